//! Data types, aliases and abstract types, with what follows for each.

use super::{Ty, Variance};
use crate::context::Constraint;
use crate::derivation::{Form, Var};
use crate::{Flow, Kernel, deep, premise};
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{
    Binder, Constructor, Item, Kind, Mode, Type, TypeBody, TypeName, Unit, Units,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The named types that have been met, and the interfaces that they may come from.
pub struct Definitions<'p> {
    known: FxHashMap<TypeName, Rc<Definition>>,
    pub interfaces: Vec<FileId>,
    signatures: FxHashMap<FileId, FxHashMap<Binder, &'p Type>>,
    /// The concrete types whose inferred facts some condition relies on, in order of use.
    pub relied_on: Vec<TypeName>,
}

impl Definitions<'_> {
    pub fn new(units: &dyn Units, unit: &Unit) -> Self {
        Self {
            known: FxHashMap::default(),
            interfaces: interfaces_of(units, unit),
            signatures: FxHashMap::default(),
            relied_on: Vec::new(),
        }
    }
}

/// The interfaces that a file mentions, directly or through others, and its own.
pub fn interfaces_of(units: &dyn Units, root: &Unit) -> Vec<FileId> {
    let (mut found, mut met) = (Vec::new(), FxHashSet::from_iter([root.file]));
    let mut waiting = vec![root];
    while let Some(unit) = waiting.pop() {
        let types = unit.imported_types.iter().chain(&unit.int_type);
        let files = (types.chain(&unit.bool_type).map(|name| name.file))
            .chain(unit.imported_values.iter().map(|binder| binder.file))
            .chain(unit.exports.iter().map(|exports| exports.interface));
        for file in files.filter(|file| met.insert(*file)) {
            found.push(file);
            waiting.push(units.unit(file));
        }
    }
    found
}

/// A named type. Its bodies lie under one quantifier for each parameter.
#[derive(Clone)]
pub struct Definition {
    pub parameters: Vec<Kind>,
    pub body: Body,
    pub variance: Vec<Variance>,
    /// By `Mode as usize`: the modes that arguments need, by position, for the type to have it.
    pub facts: [Option<Vec<(Mode, usize)>>; 2],
    /// The constraints in scope at its definition. Only there can its values be built.
    pub constraints: Vec<Constraint>,
    /// Its evidence is nothing whenever that of its arguments is.
    pub is_weightless: bool,
    /// It mentions an abstract type of its own file, of which an implementation may know more.
    pub rests_on_abstract: bool,
    /// It mentions a type or a permission that is bound around it, or something inferred.
    pub is_open: bool,
}

#[derive(Clone)]
pub enum Body {
    /// Each branch is a block, perhaps under quantifiers, names and constraints.
    Data(Vec<Ty>),
    Alias(Ty),
    Abstract,
}

impl Definition {
    /// The branches of a data type, or the body of an alias.
    pub fn bodies(&self) -> &[Ty] {
        match &self.body {
            Body::Alias(body) => std::slice::from_ref(body),
            _ => self.branches(),
        }
    }

    pub fn is_data(&self) -> bool {
        matches!(self.body, Body::Data(_))
    }

    pub fn branches(&self) -> &[Ty] {
        match &self.body {
            Body::Data(branches) => branches,
            _ => &[],
        }
    }

    /// An alias equals its body even where the constraints at its definition are unknown. So if
    /// there are any it has no facts, and its body is judged at each use.
    pub fn is_transparent(&self) -> bool {
        matches!(self.body, Body::Alias(_)) && !self.constraints.is_empty()
    }

    /// What a constructor adopts, under the quantifiers of the parameters and of its branch.
    pub fn clause(&self, branch: u32) -> Option<&Ty> {
        self.branches().get(branch as usize)?.clause()
    }
}

/// Moves each `| p` around a branch into its block, so that the evidence of a data type is always
/// that of a block. A block with no `adopts` clause gets that of the definition.
fn gathered(branch: &Ty, mut permissions: Vec<Ty>, clause: &Ty) -> Ty {
    branch.within(|parts| match (branch.form, parts) {
        (Form::Bar, [body, permission]) => {
            permissions.push(permission.clone());
            gathered(body, permissions, clause)
        }
        (Form::Named, [name, body]) => Ty::new(
            branch.form,
            [name.clone(), gathered(body, permissions, clause)],
        ),
        (Form::Constrained(_), [body, subject]) => Ty::new(
            branch.form,
            [gathered(body, permissions, clause), subject.clone()],
        ),
        (Form::Exists(_) | Form::Forall(_), [body]) => {
            let permissions = permissions.iter().map(|it| it.shifted(1)).collect();
            Ty::new(branch.form, [gathered(body, permissions, clause)])
        }
        (Form::Block(_), [fields @ .., permission, adopts]) => {
            permissions.extend((permission.form != Form::Empty).then(|| permission.clone()));
            let adopts = if adopts.form == Form::Nobody {
                clause
            } else {
                adopts
            };
            let rest = [Ty::star(permissions), adopts.clone()];
            Ty::new(branch.form, fields.iter().cloned().chain(rest))
        }
        _ => branch.clone(),
    })
}

impl<'p> Kernel<'p> {
    /// The definition of a name in a well-formed type.
    pub(crate) fn definition(&self, name: TypeName) -> &Rc<Definition> {
        &self.definitions.known[&name]
    }

    /// The definition of any name. One of an interface is read when it is first needed.
    pub(crate) fn need_definition(&mut self, name: TypeName) -> Flow<Rc<Definition>> {
        if let Some(definition) = self.definitions.known.get(&name) {
            return Ok(Rc::clone(definition));
        }
        let is_imported = self.definitions.interfaces.contains(&name.file)
            && (name.index as usize) < self.units.unit(name.file).types.len();
        premise(is_imported, "the type has been defined")?;
        deep(|| self.define(&self.units.definition(name).group, Vec::new()))?;
        Ok(Rc::clone(self.definition(name)))
    }

    /// The type that an interface declares for a value.
    pub(crate) fn signature(&mut self, binder: Binder) -> Option<&'p Type> {
        let declared = |item: &'p Item| match item {
            Item::Signature(binder, written) => Some((*binder, written)),
            Item::Statement(_) => None,
        };
        let items = &self.units.unit(binder.file).items;
        let signatures = self.definitions.signatures.entry(binder.file);
        let signatures = signatures.or_insert_with(|| items.iter().filter_map(declared).collect());
        signatures.get(&binder).copied()
    }

    /// ```text
    /// each body is well-formed     facts, variance and weight are the best that the bodies bear out
    /// ───────────────────────────────────────────────────────────────────────────────────────────── define
    /// data t a = … and …     alias t a = …     abstract t a  fact …
    /// ```
    /// Each property starts from the best case and only gets worse, so the iteration ends. An
    /// abstract type has what it declares.
    pub(crate) fn define(&mut self, group: &[TypeName], constraints: Vec<Constraint>) -> Flow {
        for name in group {
            let declared = Rc::new(self.declared(*name, constraints.clone()));
            self.definitions.known.insert(*name, declared);
        }
        let outer = self.reading.defining;
        self.reading.defining = group.first().map(|name| name.file);
        let bodies: Flow<Vec<Body>> = group.iter().map(|name| self.read_body(*name)).collect();
        self.reading.defining = outer;
        let is_recursive = self.install(group, bodies?)?;
        let mut revise_all = || {
            group
                .iter()
                .fold(false, |any, name| self.revise(*name) | any)
        };
        while revise_all() && is_recursive {}
        Ok(())
    }

    fn declared(&self, name: TypeName, constraints: Vec<Constraint>) -> Definition {
        let written = self.units.definition(name);
        let (signs, binders): (Vec<_>, Vec<_>) = written.parameters.iter().copied().unzip();
        let mut definition = Definition {
            parameters: binders
                .iter()
                .map(|it| self.units.binder(*it).kind)
                .collect(),
            body: Body::Abstract,
            variance: vec![Variance::Unused; signs.len()],
            facts: [Some(Vec::new()), Some(Vec::new())],
            constraints,
            is_weightless: true,
            rests_on_abstract: false,
            is_open: false,
        };
        if let TypeBody::Abstract(facts) = &written.body {
            let is_bundled = self.units.unit(name.file).is_bundled;
            let variance = |sign| Variance::of_abstract(sign, is_bundled);
            definition.variance = signs.into_iter().map(variance).collect();
            definition.is_weightless = Some(name) == self.unit.int_type;
            definition.rests_on_abstract = true;
            definition.facts = [None, None];
            for fact in facts {
                definition.facts[fact.mode as usize] = Some(fact.premises.clone());
            }
        }
        definition
    }

    fn read_body(&mut self, name: TypeName) -> Flow<Body> {
        let written = self.units.definition(name);
        let mut under_parameters = |read: &dyn Fn(&mut Self) -> Flow<Ty>| {
            let binders = written.parameters.iter().map(|(_, binder)| *binder);
            self.under_binders(binders, |kernel, bound| {
                let parameters: Vec<Var> = bound.iter().map(|(var, _)| *var).collect();
                Ok(read(kernel)?.abstracted(&parameters))
            })
        };
        Ok(match &written.body {
            TypeBody::Abstract(_) => Body::Abstract,
            TypeBody::Alias(body) => Body::Alias(under_parameters(&|kernel| kernel.read(body))?),
            TypeBody::Data { branches, adopts } => {
                let branches = branches.iter().map(|branch| {
                    under_parameters(&|kernel| {
                        let clause = match adopts {
                            Some(clause) if branch.is_mutable => kernel.read(clause)?,
                            _ => Ty::leaf(Form::Nobody),
                        };
                        Ok(gathered(&kernel.read(&branch.body)?, Vec::new(), &clause))
                    })
                });
                Body::Data(branches.collect::<Flow<_>>()?)
            }
        })
    }

    /// Gives a group its bodies, and tells whether it is recursive.
    fn install(&mut self, group: &[TypeName], bodies: Vec<Body>) -> Flow<bool> {
        for (name, body) in group.iter().zip(bodies) {
            self.definition_mut(*name).body = body;
        }
        let is_recursive = self.mentions(
            group,
            |it| matches!(it, Form::Apply(name) if group.contains(&name)),
        );
        let rests_on_abstract = self.mentions(group, |form| match form {
            Form::Apply(name) => {
                name.file == group[0].file && self.definition(name).rests_on_abstract
            }
            _ => false,
        });
        let is_open = self.mentions(group, |form| match form {
            Form::Apply(name) => self.definition(name).is_open,
            Form::Var(var) => {
                self.reading.is_inferred(var) || self.context.kind(var) != Kind::Value
            }
            _ => false,
        });
        for name in group {
            let body = self.checked_body(*name)?;
            premise(
                !is_recursive || !matches!(body, Body::Alias(_)),
                "no alias is recursive",
            )?;
            let definition = self.definition_mut(*name);
            (definition.body, definition.is_open) = (body, is_open);
            definition.rests_on_abstract |= rests_on_abstract;
        }
        Ok(is_recursive)
    }

    fn mentions(&self, group: &[TypeName], mut test: impl FnMut(Form) -> bool) -> bool {
        let mut bodies = group.iter().flat_map(|it| self.definition(*it).bodies());
        bodies.any(|body| self.spend(body.size) && body.contains(&mut test))
    }

    /// A definition outlives the path that it is on, so its variables can never be bound again.
    fn checked_body(&mut self, name: TypeName) -> Flow<Body> {
        let definition = Rc::clone(self.definition(name));
        let mut check = |body: &Ty| {
            let (body, kind) = (
                self.with_inferred(body.clone()),
                self.units.definition(name).kind,
            );
            self.has_kind(&body, kind, &mut definition.parameters.clone())?;
            body.each_var(|var| self.context.pin(var));
            Ok(body)
        };
        Ok(match &definition.body {
            Body::Data(branches) => Body::Data(branches.iter().map(check).collect::<Flow<_>>()?),
            Body::Alias(body) => Body::Alias(check(body)?),
            Body::Abstract => Body::Abstract,
        })
    }

    fn definition_mut(&mut self, name: TypeName) -> &mut Definition {
        let known = self.definitions.known.get_mut(&name);
        Rc::make_mut(known.expect("a group is declared before it is read"))
    }

    /// Infers a definition's properties from those assumed so far, and tells whether they changed.
    fn revise(&mut self, name: TypeName) -> bool {
        let old = Rc::clone(self.definition(name));
        if matches!(old.body, Body::Abstract) {
            return false;
        }
        let is_weightless = old.bodies().iter().all(|it| self.is_weightless(it));
        let inferred = (
            self.infer_facts(&old),
            self.infer_variance(&old),
            is_weightless,
        );
        let is_same = (&inferred.0, &inferred.1) == (&old.facts, &old.variance)
            && is_weightless == old.is_weightless;
        drop(old);
        let new = self.definition_mut(name);
        (new.facts, new.variance, new.is_weightless) = inferred;
        !is_same && self.spend(1)
    }

    /// The branch of a constructor, at some arguments of its type.
    pub(crate) fn branch_at(&self, constructor: Constructor, arguments: &[Ty]) -> Option<Ty> {
        let branches = self.definition(constructor.owner).branches();
        Some(self.substitute(branches.get(constructor.branch as usize)?, arguments))
    }

    /// What a data type adopts, if that is the same whichever constructor it has.
    pub(crate) fn common_clause(&self, ty: &Ty) -> Option<Ty> {
        let (Form::Apply(name), arguments) = ty.view() else {
            return None;
        };
        let clause = |branch| self.substitute(branch, arguments).clause().cloned();
        let mut clauses = self.definition(name).branches().iter().map(clause);
        let first = clauses.next()?.filter(Ty::is_closed)?;
        let is_common = clauses.all(|it| it.is_some_and(|it| self.identical(&it, &first)));
        is_common.then_some(first)
    }

    pub(crate) fn is_mutable(&self, constructor: Constructor) -> bool {
        self.units.branch(constructor).is_mutable
    }
}
