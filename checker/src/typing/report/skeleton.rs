//! The structure of a type as far as modes depend on it. It says nothing of what the quick test
//! answered, so that Z3 gives a second opinion.

use crate::conditions::{ModeFact, Skeleton};
use crate::typing::types::{Body, Head, Hypothesis, Ty, Var};
use crate::typing::{Checker, List, deep};
use mezzo_syntax::resolved::{Mode, TypeName};

/// Builds the skeletons of one question.
pub(super) struct Skeletons<'c, 'u> {
    checker: &'c Checker<'u>,
    assumed: &'c List<Hypothesis>,
    /// The concrete types whose inferred facts were used.
    used_facts: &'c mut Vec<TypeName>,
    /// The types that have a number, by that number. One with a bound variable equals no other.
    numbered: Vec<Option<Ty>>,
    /// What each enclosing binder stands for, innermost last.
    bound: Vec<Skeleton>,
    /// The modes that any solution of a flexible variable must have.
    demanded: Vec<(Mode, Skeleton)>,
}

impl<'c, 'u> Skeletons<'c, 'u> {
    pub fn new(
        checker: &'c Checker<'u>,
        assumed: &'c List<Hypothesis>,
        used_facts: &'c mut Vec<TypeName>,
    ) -> Self {
        Self {
            checker,
            assumed,
            used_facts,
            numbered: Vec::new(),
            bound: Vec::new(),
            demanded: Vec::new(),
        }
    }

    /// The hypotheses, to be asked for after every other skeleton.
    pub fn hypotheses(&mut self) -> Vec<(Mode, Skeleton)> {
        let mut hypotheses: Vec<_> = self
            .assumed
            .iter()
            .map(|known| (known.mode, self.of(&known.subject)))
            .collect();
        hypotheses.append(&mut self.demanded);
        hypotheses
    }

    /// The skeleton of a type, under the constraints that it carries.
    pub fn of(&mut self, ty: &Ty) -> Skeleton {
        let mut carried = Vec::new();
        self.checker.carried_constraints(ty, &mut carried);
        let body = self.form(ty);
        carried
            .into_iter()
            .fold(body, |body, (mode, subject)| Skeleton::Given {
                mode,
                subject: Box::new(self.form(&subject)),
                body: Box::new(body),
            })
    }

    fn form(&mut self, ty: &Ty) -> Skeleton {
        let checker = self.checker;
        let ty = checker.variables.resolve(ty);
        if !checker.budget.spend() {
            return Skeleton::Variable(self.number(None));
        }
        deep(|| match ty.view() {
            (Head::Block(constructor), _) if checker.is_mutable(constructor) => Skeleton::Mutable,
            (Head::Block(_), [parts @ .., _])
            | (Head::Tuple | Head::Star, parts)
            | (Head::At, [_, parts @ ..]) => self.product(parts),
            (Head::Bar | Head::Returns, [_, permissions @ ..]) => Skeleton::Bar(
                Box::new(self.form(checker.owner_part(ty))),
                Box::new(self.product(permissions)),
            ),
            (Head::Named, [_, body]) | (Head::Constrained(_), [body, _]) => self.form(body),
            (Head::Forall(_), [body]) => self.under(Skeleton::Bottom, body),
            (Head::Exists(_), [body]) => {
                let hidden = Skeleton::Variable(self.number(None));
                self.under(hidden, body)
            }
            (Head::Bound(index), _) => self.bound[self.bound.len() - 1 - index as usize].clone(),
            (Head::Var(var), _) => self.variable(var, ty),
            (Head::Apply(name), _) if checker.definition(name).is_transparent() => {
                match checker.expand_alias(ty) {
                    Some(body) => self.form(&body),
                    None => Skeleton::Variable(self.number(None)),
                }
            }
            (Head::Apply(name), arguments) => self.application(name, ty, arguments),
            _ => Skeleton::Shareable,
        })
    }

    fn product(&mut self, parts: &[Ty]) -> Skeleton {
        Skeleton::Product(parts.iter().map(|part| self.form(part)).collect())
    }

    fn under(&mut self, variable: Skeleton, body: &Ty) -> Skeleton {
        self.bound.push(variable);
        let skeleton = self.of(body);
        self.bound.pop();
        skeleton
    }

    fn variable(&mut self, var: Var, ty: &Ty) -> Skeleton {
        let skeleton = Skeleton::Variable(self.number(Some(ty)));
        let modes = [Mode::Duplicable, Mode::Exclusive]
            .into_iter()
            .filter(|mode| self.checker.variables[var].demands[*mode as usize]);
        self.demanded
            .extend(modes.map(|mode| (mode, skeleton.clone())));
        skeleton
    }

    fn application(&mut self, name: TypeName, ty: &Ty, arguments: &[Ty]) -> Skeleton {
        let definition = self.checker.definition(name);
        if !matches!(definition.body, Body::Abstract) {
            self.used_facts.push(name);
        }
        let fact = |mode: Mode| {
            definition.facts[mode as usize]
                .clone()
                .map(|premises| ModeFact { premises, mode })
        };
        let facts: Vec<ModeFact> = [Mode::Duplicable, Mode::Exclusive]
            .into_iter()
            .filter_map(fact)
            .collect();
        // An argument that no fact speaks of is left out, so that more questions are the same.
        let matters = |position: usize| {
            facts
                .iter()
                .flat_map(|fact| &fact.premises)
                .any(|(_, premise)| *premise == position)
        };
        let arguments = arguments.iter().enumerate().map(|(position, argument)| {
            if matters(position) {
                self.of(argument)
            } else {
                Skeleton::Shareable
            }
        });
        let arguments = arguments.collect();
        Skeleton::Apply {
            identity: self.number(ty.is_closed().then_some(ty)),
            facts,
            arguments,
        }
    }

    fn number(&mut self, ty: Option<&Ty>) -> u32 {
        let known = ty.and_then(|ty| {
            self.numbered.iter().position(|other| {
                other
                    .as_ref()
                    .is_some_and(|other| self.checker.identical(other, ty))
            })
        });
        known.unwrap_or_else(|| {
            self.numbered.push(ty.cloned());
            self.numbered.len() - 1
        }) as u32
    }
}
