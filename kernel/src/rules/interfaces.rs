//! How an implementation meets its interface.

use crate::context::Permission;
use crate::derivation::{Action, Form, Slot, Var};
use crate::lines::{WHOLE_FILE, choices};
use crate::types::{Body, MODES, Ty};
use crate::{Flow, Kernel, premise, refuse};
use mezzo_syntax::resolved::{Binder, Constructor, Exports, Item, Kind, Mode, Type, TypeName};
use rustc_hash::FxHashMap;

/// The implementation's name for each of the interface's.
#[derive(Default)]
struct Renaming {
    types: FxHashMap<TypeName, TypeName>,
    values: FxHashMap<Var, Var>,
}

impl Kernel<'_> {
    /// The interface is read as a client reads it, and its names are then replaced by the
    /// implementation's. So all evidence has the shape that a client expects.
    pub(super) fn exports(&mut self, exports: &Exports) -> Flow {
        self.list_heading("exports");
        let mut renaming = Renaming::default();
        renaming.types.extend(exports.types.iter().copied());
        for (declared, defined) in &exports.values {
            renaming
                .values
                .insert(self.variable_of(*declared)?, self.variable(*defined)?);
        }
        for (declared, defined) in &exports.types {
            self.export_type(*declared, *defined, &renaming)?;
        }
        let interface = self.units.unit(exports.interface);
        let values = interface
            .items
            .iter()
            .filter(|it| matches!(it, Item::Signature(..)));
        let is_whole =
            (exports.types.len(), exports.values.len()) == (interface.types.len(), values.count());
        premise(
            is_whole,
            "everything that the interface declares is defined",
        )?;
        let mut values = exports.values.iter();
        values.try_for_each(|(declared, defined)| self.export_value(*declared, *defined, &renaming))
    }

    fn export_type(&mut self, declared: TypeName, defined: TypeName, renaming: &Renaming) -> Flow {
        let written = [declared, defined].map(|name| self.units.definition(name));
        self.span = written[0].span;
        let [outer, inner] = [
            self.need_definition(declared)?,
            self.need_definition(defined)?,
        ];
        let is_alike = outer.parameters == inner.parameters && written[0].kind == written[1].kind;
        premise(
            is_alike,
            "the type has the kind that the interface declares",
        )?;
        let parameters = self.fresh_parameters(&outer).into_iter().map(Ty::var);
        let own = Ty::new(Form::Apply(defined), parameters);
        match outer.body {
            Body::Abstract => self.export_abstract(declared, defined, &own),
            Body::Alias(_) | Body::Data(_) => {
                self.export_definition(declared, defined, &own, renaming)
            }
        }
    }

    /// ```text
    /// the definition has m (N a), given F    each of its variances is at most the declared one
    /// ──────────────────────────────────────────────────────────────────────────────────────── export-abstract
    /// abstract N +a  fact F => m (N a)
    /// ```
    fn export_abstract(&mut self, declared: TypeName, defined: TypeName, own: &Ty) -> Flow {
        let promised = self.need_definition(declared)?;
        let mut variances = self
            .definition(defined)
            .variance
            .iter()
            .zip(&promised.variance);
        let is_kept = variances.all(|(actual, promised)| actual.is_within(*promised));
        premise(
            is_kept,
            "the type has the variance that the interface declares",
        )?;
        let mut facts = MODES
            .iter()
            .filter_map(|it| Some((*it, promised.facts[*it as usize].as_ref()?)));
        facts.try_for_each(|(mode, premises)| {
            self.enclosed(|kernel| {
                for (mode, position) in premises {
                    kernel.assume_constraint(*mode, &own.parts()[*position]);
                }
                kernel.prove_constraint(mode, own)
            })
        })
    }

    /// ```text
    /// the two definitions are equal, and have the same constructors
    /// what `invert-constraint` reads into either, the fact of the other asks for
    /// ────────────────────────────────────────────────────────────────────────── export-definition
    /// data N a = …    alias N a = …
    /// ```
    fn export_definition(
        &self,
        declared: TypeName,
        defined: TypeName,
        own: &Ty,
        renaming: &Renaming,
    ) -> Flow {
        let [outer, inner] = [declared, defined].map(|name| self.definition(name));
        let at_parameters = |body: &Ty| self.substitute(body, own.parts());
        let actual: Vec<Ty> = match outer.body {
            Body::Alias(_) => vec![own.clone()],
            _ => inner.branches().iter().map(at_parameters).collect(),
        };
        let promised = outer
            .bodies()
            .iter()
            .map(|it| renaming.apply(&at_parameters(it)));
        let are_equal = outer.bodies().len() == actual.len()
            && promised
                .zip(&actual)
                .all(|(promised, actual)| self.equal(&promised, actual));
        premise(are_equal, "the type is defined as in the interface")?;
        let agree = inner.is_data()
            && self.have_same_constructors(declared, defined)
            && outer.reads_no_more_than(inner)
            && inner.reads_no_more_than(outer);
        premise(
            agree || !outer.is_data(),
            "the constructors and the modes are those of the interface",
        )
    }

    fn have_same_constructors(&self, one: TypeName, other: TypeName) -> bool {
        let branches = |name| self.units.definition(name).branches().iter();
        let outline = |name| branches(name).map(|it| (&it.name, it.is_mutable, &it.fields));
        outline(one).eq(outline(other))
    }

    /// ```text
    /// t is duplicable     ⊢ x @ t at the end of the implementation
    /// ──────────────────────────────────────────────────────────── export-value
    /// val x: t
    /// ```
    fn export_value(&mut self, declared: Binder, defined: Binder, renaming: &Renaming) -> Flow {
        let Some(written) = self.signature(declared) else {
            return refuse("the interface declares the value");
        };
        let ty = renaming.apply(&self.exportable(declared, written)?);
        self.while_reachable(|kernel| {
            choices!(
                kernel,
                "export-value",
                WHOLE_FILE,
                Slot::Epilogue,
                &Action::Export(proof)
            );
            let value = kernel.variable(defined)?;
            kernel.prove(Permission::at(value, ty), proof)
        })
    }

    /// Any number of modules may use an exported value.
    pub(super) fn exportable(&mut self, binder: Binder, written: &Type) -> Flow<Ty> {
        self.span = self.units.binder(binder).span;
        let ty = self.written(written, Kind::Type)?;
        premise(
            self.has_mode_under(&[], &ty, Mode::Duplicable),
            "an exported type is duplicable",
        )?;
        if !self.is_plain_type(&ty) {
            self.state_mode(0, Mode::Duplicable, &ty);
        }
        Ok(ty)
    }
}

impl Renaming {
    fn apply(&self, ty: &Ty) -> Ty {
        let rename = |name| self.types.get(&name).copied().unwrap_or(name);
        let form = match ty.form {
            Form::Apply(name) => Form::Apply(rename(name)),
            Form::Block(Constructor { owner, branch }) => Form::Block(Constructor {
                owner: rename(owner),
                branch,
            }),
            Form::Var(var) => Form::Var(self.values.get(&var).copied().unwrap_or(var)),
            other => other,
        };
        ty.within(|parts| Ty::new(form, parts.iter().map(|part| self.apply(part))))
    }
}
