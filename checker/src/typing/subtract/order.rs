//! The order in which goals are tried: those that guess least come first.

use super::agenda::{Agenda, Goal};
use crate::typing::Search;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Ty, Var};

/// How many goals of one agenda a thorough search may put off. Each multiplies its work.
const MAX_POSTPONED: usize = 2;

/// How much a goal would have to guess. Less comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Guesswork {
    None,
    Function,
    Subject,
    Type,
    Postponed,
    Condition,
    Permission,
}

impl Search<'_> {
    pub(super) fn next_goal(&mut self, agenda: &mut Agenda) -> Option<Goal> {
        while let Some(goal) = agenda.pop() {
            if self.guesswork(&goal) == Guesswork::None {
                return Some(goal);
            }
            agenda.postponed += usize::from(goal.is_postponed);
            agenda.delayed.push(goal);
        }
        if !agenda.wishes.is_empty() {
            self.grant(&std::mem::take(&mut agenda.wishes));
        }
        self.budget.spend_on_scanning(agenda.delayed.len());
        let least = (0..agenda.delayed.len())
            .min_by_key(|position| self.guesswork(&agenda.delayed[*position]))?;
        let guesswork = self.guesswork(&agenda.delayed[least]);
        if guesswork == Guesswork::None {
            let ready = agenda
                .delayed
                .extract_if(.., |goal| self.guesswork(goal) == Guesswork::None);
            let ready: Vec<Goal> = ready.collect();
            agenda.extend(ready);
            return agenda.pop();
        }
        let position = match guesswork {
            Guesswork::Function if !self.is_thorough() => {
                self.next_function(&agenda.delayed, least)
            }
            _ => least,
        };
        let mut goal = agenda.delayed.remove(position);
        goal.is_postponed = false;
        Some(goal)
    }

    /// The function at `first`, unless it is polymorphic and the values that it will be given are
    /// at hand. Those go first, as they know more: in `map (two (r, s), (!))`, that the cells hold
    /// integers.
    fn next_function(&mut self, delayed: &[Goal], first: usize) -> usize {
        let mut described: Vec<Var> = delayed.iter().filter_map(|it| self.described(it)).collect();
        self.budget
            .spend_on_scanning(described.len() * delayed.len());
        let single_use = described.extract_if(.., |var| self.is_single_use(*var, delayed));
        let single_use = single_use.collect();
        if self.inside.comparisons.is_empty() {
            self.inside.single_use = single_use;
        }
        let waits = |goal: &Goal| {
            let ty = self.state.variables.resolve(&goal.ty);
            ty.is_function()
                && goal
                    .subject
                    .is_some_and(|it| self.is_polymorphic_function(it))
                && self.state.mentions(&ty.under_foralls().parts()[0], |var| {
                    described.contains(&var)
                })
        };
        if described.is_empty() || !waits(&delayed[first]) {
            return first;
        }
        (0..delayed.len())
            .filter(|position| !waits(&delayed[*position]))
            .min_by_key(|position| self.guesswork(&delayed[*position]))
            .unwrap_or(first)
    }

    /// The `?a` of a goal `x @ ?a`.
    fn described(&self, goal: &Goal) -> Option<Var> {
        goal.subject.and(self.state.variables.unsolved(&goal.ty))
    }

    /// Whether a variable of the call only passes one argument to one function, as `a` does in
    /// `apply (f: a -> b, x: a)`. Then it may as well be a type of that very value.
    fn is_single_use(&self, var: Var, delayed: &[Goal]) -> bool {
        let Some(call) = &self.inside.call else {
            return false;
        };
        let users = delayed
            .iter()
            .filter(|goal| self.state.occurrences(var, &goal.ty) > 0);
        users.take(3).count() == 2 && !self.is_hidden_in(var, &call.codomain)
    }

    fn is_polymorphic_function(&self, value: Var) -> bool {
        let is_written = |ty: &Ty| matches!(ty.head(), Head::Forall(bound) if !bound.is_implicit);
        let facts = self.state.context.facts(self.state.representative(value));
        facts
            .iter()
            .any(|Fact { ty, .. }| ty.is_function() && is_written(ty))
    }

    /// Whether it is worth trying the other goals first, since they may solve this one's variables
    /// better. In `set (a, 0, Some { … })`, the element knows more than an array of `None` does.
    pub(super) fn may_postpone(&self, goal: &Goal, agenda: &Agenda) -> bool {
        self.is_thorough()
            && agenda.postponed < MAX_POSTPONED
            && !agenda.is_empty()
            && goal.subject.is_some()
            && self.state.has_unsolved(&goal.ty)
    }

    fn guesswork(&self, goal: &Goal) -> Guesswork {
        let ty = self.state.variables.resolve(&goal.ty);
        let subject_is_unknown = goal.subject.is_some_and(|value| {
            self.state
                .variables
                .is_unsolved(self.state.representative(value))
        });
        match (goal.subject, ty.view()) {
            _ if goal.is_postponed => Guesswork::Postponed,
            (_, (Head::Unknown | Head::Singleton | Head::Named | Head::Bar | Head::Returns, _)) => {
                Guesswork::None
            }
            _ if subject_is_unknown && self.state.expand_alias(ty).is_none() => Guesswork::Subject,
            (Some(_), (Head::Var(var), _)) if self.state.variables.is_unsolved(var) => {
                Guesswork::Type
            }
            (None, (Head::Var(var), _)) if self.state.variables.is_unsolved(var) => {
                Guesswork::Permission
            }
            (None, (Head::Constrained(_) | Head::Compare(_) | Head::Either, _))
                if self.state.has_unsolved(ty) =>
            {
                Guesswork::Condition
            }
            (Some(_), _) if ty.is_function() => Guesswork::Function,
            _ => Guesswork::None,
        }
    }
}
