//! Data types, aliases and abstract types, with what follows for each.

use super::{Ty, Variance};
use crate::context::Constraint;
use crate::derivation::Form;
use crate::{Flow, Kernel, deep, premise};
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{Binder, Constructor, Item, Kind, Mode, Type, TypeName, Unit, Units};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The named types that have been met, and the interfaces that they may come from.
pub struct Definitions<'p> {
    pub(super) known: FxHashMap<TypeName, Rc<Definition>>,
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

    /// Whether it is an alias whose body must be judged, under constraints on these subjects. Its
    /// facts speak only of its parameters, and `duplicable (ref a)` may be about a part of its body.
    pub fn is_seen_through<'t>(&self, mut subjects: impl Iterator<Item = &'t Ty>) -> bool {
        let may_be_inside = |subject: &Ty| self.is_open || !matches!(subject.form, Form::Var(_));
        self.is_transparent() || matches!(self.body, Body::Alias(_)) && subjects.any(may_be_inside)
    }

    /// What a constructor adopts, under the quantifiers of the parameters and of its branch.
    pub fn clause(&self, branch: u32) -> Option<&Ty> {
        self.branches().get(branch as usize)?.clause()
    }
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
