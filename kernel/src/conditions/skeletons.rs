//! The structure of a type as far as modes depend on it. It says nothing of what the rules found.

use super::question::{ModeFact, Skeleton};
use crate::Kernel;
use crate::context::Constraint;
use crate::derivation::Form;
use crate::types::{Body, MODES, Ty, carried_constraints};
use mezzo_syntax::resolved::{Mode, TypeName};

/// A type, and how many quantifiers enclose it.
type Placed = (Ty, usize);

/// Builds the skeletons of one question.
pub(super) struct Skeletons<'k, 'p> {
    kernel: &'k Kernel<'p>,
    assumed: &'k [Constraint],
    /// The subjects of the constraints that enclosing types carry.
    carried: Vec<Placed>,
    relied_on: &'k mut Vec<TypeName>,
    /// The types that have a number, by that number. An open one loses it outside its quantifiers.
    numbered: Vec<Option<Placed>>,
    /// What the variable of each enclosing quantifier stands for, innermost last.
    bound: Vec<Skeleton>,
}

impl<'k, 'p> Skeletons<'k, 'p> {
    pub fn new(
        kernel: &'k Kernel<'p>,
        assumed: &'k [Constraint],
        relied_on: &'k mut Vec<TypeName>,
    ) -> Self {
        Self {
            kernel,
            assumed,
            carried: Vec::new(),
            relied_on,
            numbered: Vec::new(),
            bound: Vec::new(),
        }
    }

    pub fn hypotheses(&mut self) -> Vec<(Mode, Skeleton)> {
        let assumed = self.assumed.iter();
        assumed
            .map(|it| (it.mode, self.opaque(&it.subject)))
            .collect()
    }

    /// The skeleton of a type, under the constraints that it carries.
    pub fn whole(&mut self, ty: &Ty) -> Skeleton {
        let (mut carried, outer) = (Vec::new(), self.carried.len());
        if self.kernel.pay_to_state(ty).is_ok() {
            carried_constraints(ty, &mut carried);
        }
        let placed = |(_, subject): &(Mode, &Ty)| ((*subject).clone(), self.bound.len());
        self.carried.extend(carried.iter().map(placed));
        let given = |(mode, subject)| (mode, Box::new(self.opaque(subject)));
        let givens: Vec<_> = carried.into_iter().map(given).collect();
        let body = self.part(ty);
        self.carried.truncate(outer);
        givens.into_iter().fold(body, |body, (mode, subject)| {
            let body = Box::new(body);
            Skeleton::Given {
                mode,
                subject,
                body,
            }
        })
    }

    /// The subject of a constraint. Only the same type can meet it.
    fn opaque(&mut self, ty: &Ty) -> Skeleton {
        let ty = &self.kernel.unalias(ty.clone());
        match ty.form {
            Form::Var(_) | Form::Bound(_) => self.structure(ty),
            _ => self.named(ty, Vec::new(), Vec::new()),
        }
    }

    /// A type that some constraint speaks of has a mode by that constraint, or by its structure.
    fn part(&mut self, ty: &Ty) -> Skeleton {
        let structure = ty.within(|_| self.structure(ty));
        let constraints = self.assumed.len() + self.carried.len();
        if !self.kernel.spend(constraints as u32 / 8) {
            return structure;
        }
        let is_opaque = matches!(structure, Skeleton::Variable(_) | Skeleton::Apply { .. })
            && matches!(ty.form, Form::Var(_) | Form::Bound(_) | Form::Apply(_))
            && self.kernel.expand(ty).is_none();
        let is_subject = || {
            self.assumed
                .iter()
                .any(|it| self.is_same(&it.subject, 0, ty))
                || self
                    .carried
                    .iter()
                    .any(|(it, under)| self.is_same(it, *under, ty))
        };
        if is_opaque || !is_subject() {
            return structure;
        }
        let same = |mode| ModeFact {
            premises: vec![(mode, 0)],
            mode,
        };
        self.named(ty, MODES.map(same).into(), vec![structure])
    }

    fn subjects(&self) -> impl Iterator<Item = &Ty> {
        let assumed = self.assumed.iter().map(|it| &it.subject);
        assumed.chain(self.carried.iter().map(|(subject, _)| subject))
    }

    fn structure(&mut self, ty: &Ty) -> Skeleton {
        let kernel = self.kernel;
        match ty.view() {
            _ if !kernel.spend(1) => Skeleton::Variable(self.number(None)),
            (Form::Nobody, _) => Skeleton::Bottom,
            (Form::Block(constructor), _) if kernel.is_mutable(constructor) => Skeleton::Mutable,
            (Form::Block(_), [parts @ .., _])
            | (Form::Tuple | Form::Star | Form::Block(_), parts)
            | (Form::At, [_, parts @ ..]) => self.product(parts),
            (Form::Bar, [_, permissions @ ..]) => {
                let owner = self.part(&kernel.owner_part(ty));
                Skeleton::Bar(Box::new(owner), Box::new(self.product(permissions)))
            }
            (Form::Named, [_, body]) | (Form::Constrained(_), [body, _]) => self.part(body),
            (Form::Forall(_), [body]) => self.under(Skeleton::Bottom, body),
            (Form::Exists(_), [body]) => {
                let hidden = Skeleton::Variable(self.number(None));
                self.under(hidden, body)
            }
            (Form::Bound(index), _) => self.bound[self.bound.len() - 1 - index as usize].clone(),
            (Form::Var(_), _) => Skeleton::Variable(self.number(Some(ty))),
            (Form::Apply(name), _) if kernel.definition(name).is_seen_through(self.subjects()) => {
                let body = kernel.expand(ty).unwrap_or(Ty::leaf(Form::Unknown));
                crate::deep(|| self.whole(&body))
            }
            (Form::Apply(name), _) => self.application(name, ty),
            _ => Skeleton::Shareable,
        }
    }

    fn product(&mut self, parts: &[Ty]) -> Skeleton {
        Skeleton::Product(parts.iter().map(|part| self.part(part)).collect())
    }

    fn under(&mut self, variable: Skeleton, body: &Ty) -> Skeleton {
        let outer = self.numbered.len();
        self.bound.push(variable);
        let skeleton = self.whole(body);
        self.bound.pop();
        self.kernel.spend((self.numbered.len() - outer) as u32 / 8);
        for inner in &mut self.numbered[outer..] {
            inner.take_if(|(ty, _)| !ty.is_closed());
        }
        skeleton
    }

    fn application(&mut self, name: TypeName, ty: &Ty) -> Skeleton {
        let definition = self.kernel.definition(name);
        if !matches!(definition.body, Body::Abstract) {
            self.relied_on.push(name);
        }
        let fact = |mode: Mode| {
            let premises = definition.facts[mode as usize].clone()?;
            Some(ModeFact { premises, mode })
        };
        let facts: Vec<ModeFact> = MODES.into_iter().filter_map(fact).collect();
        // An argument that no fact speaks of is left out, so that more questions are the same.
        let argument = |(position, argument)| {
            let mut premises = facts.iter().flat_map(|fact| &fact.premises);
            match premises.any(|(_, premise)| *premise == position) {
                true => self.whole(argument),
                false => Skeleton::Shareable,
            }
        };
        let arguments = ty.parts().iter().enumerate().map(argument).collect();
        self.named(ty, facts, arguments)
    }

    fn named(&mut self, ty: &Ty, facts: Vec<ModeFact>, arguments: Vec<Skeleton>) -> Skeleton {
        Skeleton::Apply {
            identity: self.number(Some(ty)),
            facts,
            arguments,
        }
    }

    fn is_same(&self, earlier: &Ty, under: usize, ty: &Ty) -> bool {
        let depth = self.assumed.last().map_or(0, |latest| latest.depth);
        let earlier = self
            .kernel
            .shifted(earlier, self.bound.len().saturating_sub(under));
        self.kernel.alike_at(depth, &earlier, ty)
    }

    fn number(&mut self, ty: Option<&Ty>) -> u32 {
        self.kernel.spend(self.numbered.len() as u32 / 8);
        let is_same = |other: &Option<Placed>| {
            let both = ty.zip(other.as_ref());
            both.is_some_and(|(ty, (other, under))| self.is_same(other, *under, ty))
        };
        self.numbered.iter().position(is_same).unwrap_or_else(|| {
            self.numbered
                .push(ty.map(|ty| (ty.clone(), self.bound.len())));
            self.numbered.len() - 1
        }) as u32
    }
}
