//! Data types, aliases and abstract types, with what is inferred of each.

use super::{Head, Hypothesis, Level, Name, Ty, Var, Variance};
use crate::typing::{Definitions, List, State, deep};
use mezzo_syntax::resolved::{Constructor, Kind, Mode, TypeBody, TypeName};
use std::rc::Rc;

/// For each mode, by `Mode as usize`: the modes that the arguments need for the type to have it.
pub type Facts = [Option<Vec<(Mode, usize)>>; 2];

/// A named type. Its bodies lie under one binder for each parameter.
#[derive(Clone, Debug)]
pub struct Definition {
    pub parameters: Vec<Kind>,
    pub body: Body,
    pub variance: Vec<Variance>,
    pub facts: Facts,
    /// The constraints in scope at a local definition, which its facts may rely on.
    pub hypotheses: List<Hypothesis>,
    pub level: Level,
    pub is_recursive: bool,
    /// It mentions an abstract type of its own file, of which an implementation may know more.
    pub rests_on_abstract: bool,
    /// It mentions a type or a permission that is bound around it, or a flexible variable.
    pub is_open: bool,
    /// Its evidence is nothing whenever that of its arguments is.
    pub is_weightless: bool,
    /// Unfolding it tells nothing about other values, if that holds of its arguments.
    pub is_self_contained: bool,
}

#[derive(Clone, Debug)]
pub enum Body {
    /// Each branch is a block, perhaps under `Exists`, `Named` and `Constrained`.
    Data(Vec<Ty>),
    Alias(Ty),
    Abstract,
}

impl Definition {
    /// The branches of a data type, or the body of an alias.
    pub fn bodies(&self) -> &[Ty] {
        match &self.body {
            Body::Data(branches) => branches,
            Body::Alias(body) => std::slice::from_ref(body),
            Body::Abstract => &[],
        }
    }

    pub fn branches(&self) -> &[Ty] {
        match &self.body {
            Body::Data(branches) => branches,
            Body::Alias(_) | Body::Abstract => &[],
        }
    }

    /// Whether it is an alias that was defined under a constraint. It equals its body even where
    /// the constraint is unknown, so it has no facts, and its body is judged at each use.
    pub fn is_transparent(&self) -> bool {
        matches!(self.body, Body::Alias(_)) && self.hypotheses.len() > 0
    }

    /// Whether it is an alias whose body must be judged, under constraints on these subjects. Its
    /// facts speak only of its parameters, and `duplicable (ref a)` may be about a part of its body.
    pub fn is_seen_through<'t>(&self, mut subjects: impl Iterator<Item = &'t Ty>) -> bool {
        let may_be_inside = |subject: &Ty| self.is_open || subject.as_var().is_none();
        self.is_transparent() || matches!(self.body, Body::Alias(_)) && subjects.any(may_be_inside)
    }

    /// The `adopts` clause of a constructor, under the binders of its branch.
    pub fn adopts(&self, constructor: Constructor) -> Option<&Ty> {
        let block = block_of(self.branches().get(constructor.branch as usize)?).as_block()?;
        (block.adopts.head() != Head::Nobody).then_some(block.adopts)
    }
}

/// The block of a branch.
pub fn block_of(mut branch: &Ty) -> &Ty {
    while let (Head::Exists(_) | Head::Forall(_) | Head::Constrained(_), [body, ..])
    | (Head::Named, [_, body]) = branch.view()
    {
        branch = body;
    }
    branch
}

/// Moves each `| p` around a branch into its block, so that the evidence of a data type is always
/// that of a block, and gives the block the definition's `adopts` clause if it has none.
fn normal_branch(branch: &Ty, mut permissions: Vec<Ty>, adopts: &Ty) -> Ty {
    match branch.view() {
        (Head::Bar, [body, permission]) => {
            permissions.push(permission.clone());
            normal_branch(body, permissions, adopts)
        }
        (Head::Named, [name, body]) => Ty::new(
            Head::Named,
            [name.clone(), normal_branch(body, permissions, adopts)],
        ),
        (Head::Constrained(_), [body, subject]) => Ty::new(
            branch.head(),
            [normal_branch(body, permissions, adopts), subject.clone()],
        ),
        (Head::Exists(_) | Head::Forall(_), [body]) => {
            let permissions = permissions
                .iter()
                .map(|permission| permission.shifted(1))
                .collect();
            Ty::new(branch.head(), [normal_branch(body, permissions, adopts)])
        }
        (Head::Block(_), [fields @ .., own, clause]) => {
            permissions.extend((own.head() != Head::Empty).then(|| own.clone()));
            let clause = if clause.head() == Head::Nobody {
                adopts
            } else {
                clause
            };
            Ty::new(
                branch.head(),
                fields
                    .iter()
                    .cloned()
                    .chain([Ty::star(permissions), clause.clone()]),
            )
        }
        _ => branch.clone(),
    }
}

impl Definitions<'_> {
    pub(super) fn definition_mut(&mut self, name: TypeName) -> &mut Definition {
        Rc::make_mut(
            self.types
                .get_mut(&name)
                .expect("the group is declared before it is studied"),
        )
    }

    fn group_mentions(&self, group: &[TypeName], test: impl Fn(Head) -> bool) -> bool {
        let mut bodies = group.iter().flat_map(|it| self[*it].bodies());
        bodies.any(|body| body.contains(&test))
    }

    fn declare(&self, name: TypeName, level: Level, hypotheses: &List<Hypothesis>) -> Definition {
        let written = self.units.definition(name);
        let mut definition = Definition {
            parameters: written
                .parameters
                .iter()
                .map(|(_, binder)| self.units.binder(*binder).kind)
                .collect(),
            body: Body::Abstract,
            variance: vec![Variance::Unused; written.parameters.len()],
            facts: [Some(Vec::new()), Some(Vec::new())],
            hypotheses: hypotheses.clone(),
            level,
            is_recursive: false,
            rests_on_abstract: matches!(written.body, TypeBody::Abstract(_)),
            is_open: false,
            is_weightless: true,
            is_self_contained: true,
        };
        if let TypeBody::Abstract(facts) = &written.body {
            definition.variance = written
                .parameters
                .iter()
                .map(|(sign, _)| Variance::hidden(*sign, self.units.unit(name.file).is_bundled))
                .collect();
            definition.is_weightless = Some(name) == self.unit.int_type;
            definition.facts = [None, None];
            for fact in facts {
                definition.facts[fact.mode as usize] = Some(fact.premises.clone());
            }
        }
        definition
    }

    /// The name and the number of branches of a data type.
    pub(in crate::typing) fn as_data(&self, ty: &Ty) -> Option<(TypeName, usize)> {
        let Head::Apply(name) = ty.head() else {
            return None;
        };
        matches!(self[name].body, Body::Data(_)).then(|| (name, self[name].branches().len()))
    }

    pub(in crate::typing) fn is_mutable(&self, constructor: Constructor) -> bool {
        self.units.branch(constructor).is_mutable
    }
}

impl State<'_> {
    /// Defines types that may mention one another, and infers what follows for them.
    pub(in crate::typing) fn define(
        &mut self,
        group: &[TypeName],
        level: Level,
        hypotheses: &List<Hypothesis>,
    ) {
        let outer = std::mem::replace(
            &mut self.definitions.defining,
            group.first().map(|name| name.file),
        );
        for name in group {
            let declared = self.definitions.declare(*name, level, hypotheses);
            self.definitions.types.insert(*name, Rc::new(declared));
        }
        for name in group {
            self.definitions.definition_mut(*name).body = self.translate_body(*name);
        }
        self.definitions.defining = outer;
        let is_recursive = self.definitions.group_mentions(
            group,
            |head| matches!(head, Head::Apply(name) if group.contains(&name)),
        );
        let rests_on_abstract = self.definitions.group_mentions(group, |head| match head {
            Head::Apply(name) => {
                name.file == group[0].file && self.definitions[name].rests_on_abstract
            }
            _ => false,
        });
        let is_open = self.definitions.group_mentions(group, |head| match head {
            Head::Apply(name) => self.definitions[name].is_open,
            Head::Var(var) => {
                self.variables[var].is_flexible || self.variables[var].kind != Kind::Value
            }
            _ => false,
        });
        for name in group {
            let definition = self.definitions.definition_mut(*name);
            (definition.is_recursive, definition.is_open) = (is_recursive, is_open);
            definition.rests_on_abstract |= rests_on_abstract;
        }
        // Each property starts from the best case and only gets worse, so this ends.
        while group
            .iter()
            .fold(false, |changed, name| self.revise(*name) | changed)
            && is_recursive
        {}
    }

    fn translate_body(&mut self, name: TypeName) -> Body {
        let written = self.definitions.units.definition(name);
        let parameters: Vec<Var> = written
            .parameters
            .iter()
            .map(|(_, binder)| self.placeholder(*binder))
            .collect();
        match &written.body {
            TypeBody::Abstract(_) => Body::Abstract,
            TypeBody::Alias(body) => Body::Alias(self.translate(body).abstracted(&parameters)),
            TypeBody::Data { branches, adopts } => {
                let adopts = adopts
                    .as_ref()
                    .map_or(Ty::leaf(Head::Nobody), |clause| self.translate(clause));
                let nobody = Ty::leaf(Head::Nobody);
                let branches = branches.iter().map(|branch| {
                    let adopts = if branch.is_mutable { &adopts } else { &nobody };
                    normal_branch(&self.translate(&branch.body), Vec::new(), adopts)
                        .abstracted(&parameters)
                });
                Body::Data(branches.collect())
            }
        }
    }

    /// Infers a definition's properties from those assumed so far, and tells whether they changed.
    fn revise(&mut self, name: TypeName) -> bool {
        let old = Rc::clone(&self.definitions.types[&name]);
        if matches!(old.body, Body::Abstract) {
            return false;
        }
        let facts = self.infer_facts(&old);
        let variance = self.definitions.infer_variance(&old);
        let is_weightless = old
            .bodies()
            .iter()
            .all(|body| self.is_weightless_under(body, 0));
        let is_self_contained = old.bodies().iter().all(|body| self.is_self_contained(body));
        let changed = (&facts, &variance, is_weightless, is_self_contained)
            != (
                &old.facts,
                &old.variance,
                old.is_weightless,
                old.is_self_contained,
            );
        *self.definitions.definition_mut(name) = Definition {
            facts,
            variance,
            is_weightless,
            is_self_contained,
            ..(*old).clone()
        };
        changed && !self.budget.is_spent()
    }

    /// Whether expanding `x @ ty` would speak of nothing but the parts of `x`, so that it can wait.
    pub(in crate::typing) fn is_self_contained(&self, ty: &Ty) -> bool {
        let ty = self.variables.resolve(ty);
        let all = |parts: &[Ty]| {
            self.budget.spend() && deep(|| parts.iter().all(|part| self.is_self_contained(part)))
        };
        match ty.view() {
            (Head::Apply(name), arguments) => {
                let definition = &self.definitions[name];
                let types = arguments
                    .iter()
                    .zip(&definition.parameters)
                    .filter(|(_, kind)| **kind == Kind::Type);
                definition.bodies().len() != 1
                    || definition.is_self_contained
                        && types
                            .into_iter()
                            .all(|(argument, _)| all(std::slice::from_ref(argument)))
            }
            (Head::Block(_), [fields @ .., permission, _]) => {
                permission.head() == Head::Empty && all(fields)
            }
            (Head::Tuple, components) => all(components),
            (
                Head::Unknown
                | Head::Dynamic
                | Head::Var(_)
                | Head::Bound(_)
                | Head::Arrow
                | Head::Forall(_),
                _,
            ) => true,
            _ => false,
        }
    }

    /// The body of an alias, at the type's arguments.
    pub(in crate::typing) fn expand_alias(&self, ty: &Ty) -> Option<Ty> {
        let (Head::Apply(name), arguments) = ty.view() else {
            return None;
        };
        let Body::Alias(body) = &self.definitions[name].body else {
            return None;
        };
        self.budget
            .spend()
            .then(|| self.within_size(body.instantiate(arguments)))
    }

    /// The type, with the solved variables and the aliases at its head looked through.
    pub(in crate::typing) fn unalias(&self, ty: &Ty) -> Ty {
        let mut ty = self.resolve(ty);
        while let Some(body) = self.expand_alias(&ty) {
            ty = self.resolve(&body);
        }
        ty
    }

    /// The branch of a constructor, at some arguments of its type.
    pub(in crate::typing) fn branch_at(&self, constructor: Constructor, arguments: &[Ty]) -> Ty {
        let branch = &self.definitions[constructor.owner].branches()[constructor.branch as usize];
        self.within_size(branch.instantiate(arguments))
    }

    /// A named type at new flexible arguments.
    pub(in crate::typing) fn apply_flexibly(&mut self, name: TypeName, level: Level) -> Ty {
        let definition = Rc::clone(&self.definitions.types[&name]);
        let arguments = definition
            .parameters
            .iter()
            .map(|kind| Ty::var(self.variables.flexible_at(level, *kind, Name::Anonymous)));
        Ty::new(Head::Apply(name), arguments)
    }
}
