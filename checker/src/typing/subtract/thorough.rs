//! A second search, with more choices, for a goal that the first could not prove.
//!
//! # Note: Thorough searches
//!
//! The first search makes the guesses that nearly every program wants, and seldom goes back on
//! them. Only if it fails is the goal tried again, *thoroughly*. So the further choices cost an
//! ordinary program nothing, and never change a solution that the first search finds.
//!
//! | A thorough search may | For example | Where |
//! |---|---|---|
//! | Solve a variable with less than is known | `duplicable ?t` with `?t := =r` | Here |
//! | Give a variable the type with no values | `option ?a ≤ option t`, if `?a` must be duplicable | Here |
//! | Take any goal out of a value of that type | `y @ [a] a ⊢ x @ int` | Here |
//! | Guess whom a held permission is about | `?x @ t ⊢ y @ t` | Here |
//! | Retrace how a permission came to be held | `[a] {b} b ≤ [a] {b} b` | `retracing.rs` |
//! | Put a goal off until after the others | `set (blanks, 0, Some { … })` | `order.rs` |
//! | Choose a function's instance again, when its result does not suit | `({b} b) -> () ≤ ref int -> ()` | `functions.rs` |

use super::agenda::Goal;
use super::facts::Choice;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Quantifier, Ty, Var};
use crate::typing::{Search, deep};
use mezzo_syntax::resolved::{Kind, Mode};

impl Search<'_> {
    /// Runs a search again, thoroughly. If that runs out of steps, it has merely failed too.
    pub(in crate::typing) fn thoroughly<T>(
        &mut self,
        search: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        self.inside.thorough_since = Some(self.state.variables.tick());
        let found = self.attempt(|this| search(this).filter(|_| !this.budget.is_spent()));
        self.inside.thorough_since = None;
        self.budget.refill();
        found
    }

    pub(super) fn is_thorough(&self) -> bool {
        self.inside.thorough_since.is_some()
    }

    /// Whether nothing after this search will see the solution of a variable, so that a weak one
    /// can hide no mistake. The witness of an existential goal is such a variable.
    pub(super) fn is_private(&self, var: Var) -> bool {
        let is_new = |since| self.state.variables[var].level >= since;
        self.inside.thorough_since.is_some_and(is_new)
            && self
                .inside
                .call
                .as_ref()
                .is_none_or(|call| self.state.occurrences(var, &call.domain) == 0)
    }

    /// Whether a goal asks what a callback leaves of an argument that it was given at an
    /// existential type. If it has used up what that hid, it leaves only a weak type.
    pub(super) fn is_left_by_callback(&self, goal: &Goal) -> bool {
        let entry = goal.subject.and_then(|it| self.state.context.entry(it));
        self.is_thorough()
            && self.inside.comparisons.last().is_some_and(|it| it.gathers)
            && entry.is_some_and(|it| it.given_as.is_some())
    }

    /// Whether a variable of the call must be duplicable, and its result does not mention it.
    /// Where it does, as in `array::create (n, newref 0)`, a singleton is seldom what was meant.
    pub(super) fn may_be_singleton(&self, var: Var) -> bool {
        let call = self.inside.call.as_ref().filter(|_| self.is_thorough());
        call.is_some_and(|call| {
            self.must_be_duplicable(var, &call.domain)
                && self.state.occurrences(var, call.codomain.result()) == 0
        })
    }

    pub(super) fn must_be_duplicable(&self, var: Var, domain: &Ty) -> bool {
        match domain.view() {
            (Head::Constrained(Mode::Duplicable), [_, subject])
                if self.state.occurrences(var, subject) > 0 =>
            {
                true
            }
            (Head::Constrained(_) | Head::Bar, [body, ..]) => {
                deep(|| self.must_be_duplicable(var, body))
            }
            _ => false,
        }
    }

    /// For a goal about `y`, that each `?x` of a held `?x @ t` is `y`.
    pub(super) fn guess_held_subjects(&self, goal: &Goal) -> Vec<Choice> {
        let Some(value) = goal.subject.filter(|_| self.is_thorough()) else {
            return Vec::new();
        };
        let pending = self.state.context.facts(Var::PENDING).iter();
        pending
            .filter(|fact| fact.ty.head() == Head::At)
            .filter_map(|fact| self.state.variables.unsolved(&fact.ty.parts()[0]))
            .map(|var| Choice::Guess(var, Ty::var(value)))
            .collect()
    }

    /// The last resort for any goal, where a value of `[a] a` is held.
    pub(super) fn use_of_bottom(&self) -> Option<Choice> {
        let fact = self
            .state
            .context
            .bottom
            .as_deref()
            .filter(|_| self.is_thorough())?;
        (self.state.is_held(fact) && self.state.is_visible(fact))
            .then(|| Choice::Bottom(fact.clone()))
    }

    /// ```text
    /// y @ [a] a is held     a := (unknown | p)
    /// ──────────────────────────────────────── instantiate-permission
    /// p
    /// ```
    pub(super) fn instantiate_at_goal(&mut self, fact: &Fact, goal: &Goal) -> bool {
        let (var, mut wanted) = (
            self.state.variables.horizon(),
            Ty::permission(goal.subject, goal.ty.clone()),
        );
        self.instantiate_fact(fact);
        if self.state.variables[var].kind == Kind::Type {
            wanted = Ty::new(Head::Bar, [Ty::leaf(Head::Unknown), wanted]);
        }
        self.solve(var, &wanted)
    }

    /// `[a] a`, for a type that is held, if it has to be duplicable or nobody will see it. It is a
    /// subtype of every type: the `?a` of a `None` that was copied at `option ?a` stands for no value.
    pub(super) fn bottom_for(&self, var: Var) -> Option<Ty> {
        let is_demanded = self.state.variables[var].demands[Mode::Duplicable as usize];
        (self.is_thorough() && (is_demanded || self.is_private(var))).then(|| {
            let any = Quantifier {
                kind: Kind::Type,
                origin: None,
                is_implicit: false,
            };
            Ty::new(Head::Forall(any), [Ty::leaf(Head::Bound(0))])
        })
    }
}
