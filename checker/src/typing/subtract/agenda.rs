//! Goals, and the order in which they are tried.

use crate::typing::report::Need;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Budget, List, Search};
use mezzo_kernel::derivation::ProofId;
use mezzo_syntax::resolved::TypeName;
use std::rc::Rc;

/// `subject @ ty`, or the permission `ty`.
#[derive(Clone)]
pub struct Goal {
    pub subject: Option<Var>,
    pub ty: Ty,
    /// Where its proof goes.
    pub hole: ProofId,
    /// The blocks that this goal is part of, with their data types, innermost first.
    pub folds: List<(Var, TypeName)>,
    pub framing: Framing,
    /// Polymorphic facts up to this one have been instantiated for it already.
    pub instantiated: u32,
    /// The value for which it proves the inside of an existential.
    pub packs: Option<Var>,
    /// A type chosen for its subject should say which constructor it has.
    pub wants_structure: bool,
    /// After an error, the permission on a named value that it is part of.
    pub need: Option<Rc<Need>>,
}

/// Whether a goal that cannot be met may be added to a flexible permission in scope.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    Allowed,
    OnlyParts,
    Never,
}

impl Goal {
    pub fn new(subject: Option<Var>, ty: Ty, hole: ProofId) -> Self {
        Self {
            subject,
            ty,
            hole,
            folds: List::default(),
            framing: Framing::Allowed,
            instantiated: 0,
            packs: None,
            wants_structure: false,
            need: None,
        }
    }

    /// The same goal, at a type with the same evidence.
    pub fn restated(&self, ty: Ty) -> Self {
        Self { ty, ..self.clone() }
    }

    /// A part of this goal.
    pub fn part(&self, subject: Option<Var>, ty: Ty, hole: ProofId) -> Self {
        let framing = if self.framing == Framing::Never {
            Framing::Never
        } else {
            Framing::Allowed
        };
        Self {
            subject,
            ty,
            hole,
            framing,
            instantiated: 0,
            ..self.clone()
        }
    }
}

/// How much a goal would have to guess. Less comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Guesswork {
    None,
    Function,
    Subject,
    Type,
    Condition,
    Permission,
}

pub struct Agenda {
    /// The next goal is last.
    fresh: Vec<Goal>,
    /// Goals that come after those, and are shared with earlier choice points.
    shared: List<Goal>,
    delayed: Vec<Goal>,
    wishes: Vec<(Var, Ty)>,
}

impl Agenda {
    pub fn of(goal: Goal, wishes: Vec<(Var, Ty)>) -> Self {
        let mut fresh = Vec::with_capacity(8);
        fresh.push(goal);
        Self {
            fresh,
            shared: List::default(),
            delayed: Vec::new(),
            wishes,
        }
    }

    /// A second agenda with the same goals, for a choice that may fail.
    pub fn fork(&mut self, budget: &Budget) -> Self {
        self.fresh.drain(..).for_each(|goal| self.shared.push(goal));
        // A choice point keeps its copy, so paying for it is what bounds the memory of a search.
        budget.spend_on(self.delayed.len() + self.wishes.len());
        Self {
            fresh: Vec::new(),
            shared: self.shared.clone(),
            delayed: self.delayed.clone(),
            wishes: self.wishes.clone(),
        }
    }

    fn pop(&mut self) -> Option<Goal> {
        self.fresh.pop().or_else(|| self.shared.pop())
    }

    pub fn push(&mut self, goal: Goal) {
        self.fresh.push(goal);
    }

    /// Adds goals to be tried first, in their order.
    pub fn extend(&mut self, goals: impl IntoIterator<Item = Goal>) {
        let older = self.fresh.len();
        self.fresh.extend(goals);
        self.fresh[older..].reverse();
    }
}

impl Search<'_> {
    pub(super) fn next_goal(&mut self, agenda: &mut Agenda) -> Option<Goal> {
        while let Some(goal) = agenda.pop() {
            if self.guesswork(&goal) == Guesswork::None {
                return Some(goal);
            }
            agenda.delayed.push(goal);
        }
        if !agenda.wishes.is_empty() {
            self.grant(&std::mem::take(&mut agenda.wishes));
        }
        self.budget.spend_on_scanning(agenda.delayed.len());
        let least = (0..agenda.delayed.len())
            .min_by_key(|position| self.guesswork(&agenda.delayed[*position]))?;
        if self.guesswork(&agenda.delayed[least]) == Guesswork::None {
            let ready = agenda
                .delayed
                .extract_if(.., |goal| self.guesswork(goal) == Guesswork::None);
            let ready: Vec<Goal> = ready.collect();
            agenda.extend(ready);
            return agenda.fresh.pop();
        }
        Some(agenda.delayed.remove(least))
    }

    fn guesswork(&self, goal: &Goal) -> Guesswork {
        let ty = self.state.variables.resolve(&goal.ty);
        let subject_is_unknown = goal.subject.is_some_and(|value| {
            self.state
                .variables
                .is_unsolved(self.state.representative(value))
        });
        match (goal.subject, ty.view()) {
            (_, (Head::Unknown | Head::Singleton | Head::Named | Head::Bar | Head::Returns, _)) => {
                Guesswork::None
            }
            _ if subject_is_unknown => Guesswork::Subject,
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
