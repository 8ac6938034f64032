//! Goals, and those that remain to be proved.

use crate::typing::report::{Need, Route};
use crate::typing::types::{Ty, Var};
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
    /// The blocks and tuples that this goal is part of, innermost first. A block has its data type.
    pub folds: List<(Var, Option<TypeName>)>,
    /// The held types that were unfolded or instantiated on the way to this goal, latest first.
    pub expanded: List<Ty>,
    /// How many guesses that may recur were made on the way to it.
    pub guesses: u8,
    pub framing: Framing,
    /// Polymorphic facts up to this one have been instantiated for it already.
    pub instantiated: u32,
    /// The value for which it proves the inside of an existential.
    pub packs: Option<Var>,
    /// A type chosen for its subject should say which constructor it has.
    pub wants_structure: bool,
    /// It waits until the other goals have made their guesses of types.
    pub is_postponed: bool,
    /// It has been decided to go into its form, rather than to retrace how it came to be held.
    pub is_entered: bool,
    /// After an error, the permission on a named value that it is part of.
    pub need: Option<Rc<Need>>,
    /// After an error, how the search came to it.
    pub route: Route,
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
            expanded: List::default(),
            guesses: 0,
            framing: Framing::Allowed,
            instantiated: 0,
            packs: None,
            wants_structure: false,
            is_postponed: false,
            is_entered: false,
            need: None,
            route: Route::default(),
        }
    }

    /// The same goal, at a type with the same evidence.
    pub fn restated(&self, ty: Ty) -> Self {
        Self {
            ty,
            is_entered: false,
            ..self.clone()
        }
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
            is_entered: false,
            ..self.clone()
        }
    }
}

pub struct Agenda<'s, 'u> {
    /// The next goal is last.
    fresh: Vec<Goal>,
    /// Goals that come after those, and are shared with earlier choice points.
    shared: List<Goal>,
    /// Goals that would have to guess something.
    pub delayed: Vec<Goal>,
    pub wishes: Vec<(Var, Ty)>,
    /// How many goals have been postponed.
    pub postponed: usize,
    /// What must succeed once no goal is left.
    pub sequel: Option<&'s dyn Fn(&mut Search<'u>) -> bool>,
}

impl Agenda<'_, '_> {
    pub fn of(goal: Goal, wishes: Vec<(Var, Ty)>) -> Self {
        let mut fresh = Vec::with_capacity(8);
        fresh.push(goal);
        Self {
            fresh,
            shared: List::default(),
            delayed: Vec::new(),
            wishes,
            postponed: 0,
            sequel: None,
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
            ..*self
        }
    }

    pub fn is_empty(&self) -> bool {
        self.fresh.len() + self.shared.len() + self.delayed.len() == 0
    }

    pub fn pop(&mut self) -> Option<Goal> {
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
