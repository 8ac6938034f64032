//! Checking an implementation against its interface.
//!
//! The interface is read as a client would read it. Then its names are replaced by the
//! implementation's, which leaves the shape of all evidence as the client expects it.

use super::draft::NO_SITE;
use super::recovery::Spot;
use super::report::Problem;
use super::types::{Body, Head, Name, Ty, Var};
use super::{Flow, Halt, Rule, Search, Slot};
use mezzo_kernel::derivation::Action;
use mezzo_semantics::certificate::Shape;
use mezzo_syntax::resolved::{Binder, Constructor, Exports, Mode, TypeName};
use rustc_hash::FxHashMap;

/// The implementation's name for each of the interface's.
struct Renaming {
    types: FxHashMap<TypeName, TypeName>,
    values: FxHashMap<Var, Var>,
}

impl Renaming {
    fn apply(&self, ty: &Ty) -> Ty {
        let rename = |name: TypeName| self.types.get(&name).copied().unwrap_or(name);
        let head = match ty.head() {
            Head::Apply(name) => Head::Apply(rename(name)),
            Head::Block(Constructor { owner, branch }) => Head::Block(Constructor {
                owner: rename(owner),
                branch,
            }),
            Head::Var(var) => Head::Var(self.values.get(&var).copied().unwrap_or(var)),
            other => other,
        };
        Ty::new(head, ty.map(|part| self.apply(part)).parts().to_vec())
    }
}

impl Search<'_> {
    /// The values need checking only if the end of the file can be reached.
    pub(super) fn check_exports(&mut self, is_reached: bool) -> Flow<()> {
        if let Some(exports) = &self.unit.exports {
            let renaming = self.renaming(exports);
            for (declared, defined) in &exports.types {
                self.errors.is_muted = false;
                self.export_type(*declared, *defined, &renaming);
            }
            for (declared, defined) in &exports.values {
                self.errors.is_muted = false;
                self.export_value(*declared, is_reached.then_some(*defined), &renaming)
                    .or_else(Halt::unless_ended)?;
            }
        }
        self.next_step().or_else(Halt::unless_ended)
    }

    fn renaming(&mut self, exports: &Exports) -> Renaming {
        let values = exports
            .values
            .iter()
            .map(|(declared, defined)| (self.state.lookup(*declared), self.state.lookup(*defined)))
            .collect();
        exports
            .types
            .iter()
            .for_each(|(declared, _)| self.state.import_type(*declared));
        Renaming {
            types: exports.types.iter().copied().collect(),
            values,
        }
    }

    fn export_type(&mut self, declared: TypeName, defined: TypeName, renaming: &Renaming) {
        let span = self.units.definition(declared).span;
        self.clues.occasion.span = span;
        let kinds = self.state.definitions[declared].parameters.clone();
        let parameters: Vec<Ty> = kinds
            .iter()
            .map(|kind| Ty::var(self.state.variables.rigid(*kind, Name::Anonymous)))
            .collect();
        let flaw = match self.state.definitions[declared].body {
            Body::Abstract => self.export_abstract(declared, defined, &parameters),
            Body::Alias(_) | Body::Data(_) => {
                self.export_definition(declared, defined, &parameters, renaming)
            }
        };
        if let Some(flaw) = flaw {
            self.complain(span, None, Problem::TypeDiffers(defined, flaw));
        }
        if !kinds.is_empty() {
            let arguments = (0..kinds.len() as u32).map(Shape::Parameter).collect();
            self.draft
                .remarks
                .shapes
                .push((declared, Shape::Apply(defined, arguments)));
        }
    }

    /// ```text
    /// the definition of t has each declared fact, and at least the declared variance
    /// ────────────────────────────────────────────────────────────────────────────── export-abstract
    /// abstract t +a  fact …
    /// ```
    fn export_abstract(
        &mut self,
        declared: TypeName,
        defined: TypeName,
        parameters: &[Ty],
    ) -> Option<&'static str> {
        let promised = self.state.definitions[declared].clone();
        let ty = Ty::new(Head::Apply(defined), parameters.to_vec());
        let keeps_facts = [Mode::Duplicable, Mode::Exclusive].into_iter().all(|mode| {
            promised.facts[mode as usize]
                .as_ref()
                .is_none_or(|premises| self.has_fact(&ty, mode, premises))
        });
        let keeps_variance = self.state.definitions[defined]
            .variance
            .iter()
            .zip(&promised.variance)
            .all(|(actual, promised)| actual.fits(*promised));
        self.count_outcome(Rule::ExportAbstract, keeps_facts && keeps_variance);
        match (keeps_facts, keeps_variance) {
            (false, _) => Some("does not have the fact that the interface declares"),
            (_, false) => Some("does not have the variance that the interface declares"),
            _ => None,
        }
    }

    fn has_fact(&mut self, ty: &Ty, mode: Mode, premises: &[(Mode, usize)]) -> bool {
        self.in_closure(|search| {
            let level = search.state.variables.tick();
            premises.iter().for_each(|(mode, position)| {
                search.assume_constraint(*mode, &ty.parts()[*position], level)
            });
            search.state.has_mode(ty, mode)
        })
    }

    /// ```text
    /// the two definitions are equal, and a constraint on either says no more than the other proves
    /// ──────────────────────────────────────────────────────────────────────────────────────────── export-definition
    /// data t a = …   alias t a = …
    /// ```
    fn export_definition(
        &mut self,
        declared: TypeName,
        defined: TypeName,
        parameters: &[Ty],
        renaming: &Renaming,
    ) -> Option<&'static str> {
        let at_parameters = |bodies: &[Ty]| {
            bodies
                .iter()
                .map(|body| body.instantiate(parameters))
                .collect::<Vec<Ty>>()
        };
        let promised = at_parameters(self.state.definitions[declared].bodies());
        let actual = match self.state.definitions[declared].body {
            Body::Alias(_) => vec![Ty::new(Head::Apply(defined), parameters.to_vec())],
            Body::Data(_) | Body::Abstract => {
                at_parameters(self.state.definitions[defined].bodies())
            }
        };
        let equal = promised
            .iter()
            .zip(&actual)
            .all(|(promised, actual)| self.already_equal(&renaming.apply(promised), actual));
        let [outer, inner] = [declared, defined].map(|name| &self.state.definitions[name]);
        let agree = matches!(outer.body, Body::Alias(_))
            || outer.needs_no_more_than(inner) && inner.needs_no_more_than(outer);
        self.count_outcome(Rule::ExportDefinition, equal && agree);
        match (equal, agree) {
            (false, _) => Some("is not defined as in the interface"),
            (_, false) => Some("is written so that its mode differs from that in the interface"),
            _ => None,
        }
    }

    /// ```text
    /// t is duplicable     x @ t holds at the end of the implementation
    /// ──────────────────────────────────────────────────────────────── export-value
    /// val x: t
    /// ```
    fn export_value(
        &mut self,
        declared: Binder,
        defined: Option<Binder>,
        renaming: &Renaming,
    ) -> Flow<()> {
        let Some(written) = self.state.definitions.signature_of(declared) else {
            return Ok(());
        };
        let (ty, errors) = (self.state.translate(written), self.errors.count);
        self.check_exportable(declared, &ty);
        if let Some(defined) = defined {
            let value = self.state.lookup(defined);
            self.clues.occasion.export = Some(defined);
            let spot = Spot::new(self.units.binder(declared).span, NO_SITE, Slot::Epilogue);
            let proof = self.require(spot, Some(value), &renaming.apply(&ty));
            self.clues.occasion.export = None;
            self.write_line(NO_SITE, Slot::Epilogue, Action::Export(proof?));
        }
        self.count_outcome(Rule::ExportValue, self.errors.count == errors);
        Ok(())
    }

    /// Any number of modules may use an exported value.
    pub(super) fn check_exportable(&mut self, binder: Binder, ty: &Ty) {
        self.clues.occasion.span = self.units.binder(binder).span;
        if !self.state.is_always_duplicable(ty) {
            self.complain(
                self.clues.occasion.span,
                None,
                Problem::NotExportable(binder, ty.clone()),
            );
        }
    }
}
