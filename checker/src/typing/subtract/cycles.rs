//! Goals that would lead to ever deeper ones, and so must fail at once.

use super::agenda::Goal;
use super::functions::Comparison;
use crate::typing::permissions::Fact;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Search, deep};
use mezzo_syntax::resolved::Kind;
use std::collections::BTreeSet;

/// How often one held type may be expanded, or one pair of types compared, on the way to a goal.
const MAX_EXPANSIONS: usize = 3;

/// At how many smaller sizes one named type may have been expanded on the way to a goal.
const MAX_GROWTH: usize = 8;

/// How many guesses that may recur can lie on the way to a goal.
const MAX_GUESSES: usize = 4;

/// How many fields deep a value is searched for a part of its own type.
const MAX_PART_DEPTH: usize = 4;

/// Which blocks are looked into, beside tuples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Through {
    Records,
    AnyBlock,
}

/// Whether a named type has come back ever larger, as it does for `data t a = C { next: ref (t (a, a)) }`.
fn keeps_growing<'t>(ty: &Ty, earlier: impl Iterator<Item = &'t Ty>) -> bool {
    let is_smaller = |it: &&Ty| it.head() == ty.head() && it.size() < ty.size();
    let sizes: BTreeSet<_> = earlier.filter(is_smaller).map(Ty::size).collect();
    sizes.len() >= MAX_GROWTH
}

impl Goal {
    /// Counts a guess that may lead to another like it: one for a value that is newer than the
    /// variable, or for the witness of the value's own existential.
    pub(super) fn note_guess(&mut self, var: Var) {
        let may_recur = |value| value > var || self.packs == Some(value);
        let count = u8::from(self.subject.is_some_and(may_recur));
        self.guesses = self.guesses.saturating_add(count);
    }

    /// Whether each guess gives the value new parts to be guessed, as it does for `x @ ?a` where
    /// `x @ box (ref ?a)` is held.
    pub(super) fn keeps_guessing(&self) -> bool {
        usize::from(self.guesses) > MAX_GUESSES
    }
}

impl Search<'_> {
    /// The same goal, once a fact has been expanded for it. There is none if the fact's type keeps
    /// coming back, as in `t u ≤ t v` for `data t a = C { next: ref (t a) }`.
    pub(super) fn after_expanding(&self, goal: &Goal, fact: &Fact) -> Option<Goal> {
        self.budget.spend_on_scanning(goal.expanded.len());
        let is_same = |ty: &&Ty| ty.size() == fact.ty.size() && self.same_outline(ty, &fact.ty);
        let is_repeated = goal.expanded.iter().filter(is_same).count() >= MAX_EXPANSIONS;
        (!is_repeated && !keeps_growing(&fact.ty, goal.expanded.iter())).then(|| {
            let mut goal = goal.clone();
            goal.expanded.push(fact.ty.clone());
            goal
        })
    }

    /// Whether a comparison keeps coming back within itself, each time with new variables. It does
    /// for `data t a = {s} C { next: s -> t a }`, which hides another `s` at each turn.
    pub(super) fn keeps_comparing(&self, held: &Ty, wanted: &Ty) -> bool {
        let outer = &self.inside.comparisons;
        let is_same = |it: &&Comparison| {
            self.same_outline(&it.held, held) && self.same_outline(&it.wanted, wanted)
        };
        outer.len() >= MAX_EXPANSIONS && outer.iter().filter(is_same).count() >= MAX_EXPANSIONS
            || self.compares_ever_larger(held, wanted)
            || outer.iter().filter(|it| it.is_guess).count() > MAX_GUESSES
    }

    /// Whether a type has a flexible variable that was made within the innermost comparison.
    pub(super) fn was_just_guessed(&self, ty: &Ty) -> bool {
        self.inside.comparisons.last().is_some_and(|outer| {
            let is_new = |var| var >= outer.horizon && self.state.variables.is_unsolved(var);
            self.state.mentions(ty, is_new)
        })
    }

    /// As `keeps_comparing`, with larger arguments at each turn, as for `data t a = C { f: t (ref a) -> int }`.
    fn compares_ever_larger(&self, held: &Ty, wanted: &Ty) -> bool {
        let is_smaller = |it: &&Comparison| {
            it.held.size() + it.wanted.size() < held.size() + wanted.size()
                && self.same_but_for_arguments(&it.held, held)
        };
        let outer = &self.inside.comparisons;
        outer.len() >= MAX_GROWTH && outer.iter().filter(is_smaller).count() >= MAX_GROWTH
    }

    /// Whether two types are written alike, outside the arguments of their named types.
    fn same_but_for_arguments(&self, one: &Ty, other: &Ty) -> bool {
        let mut pairs = one.parts().iter().zip(other.parts());
        match one.head() {
            Head::Apply(_) => one.head() == other.head(),
            Head::Var(_) => other.as_var().is_some(),
            head => {
                head.is_like(other.head())
                    && self.budget.spend()
                    && deep(|| pairs.all(|(one, other)| self.same_but_for_arguments(one, other)))
            }
        }
    }

    /// Whether two types are written alike, but for which variables they have.
    fn same_outline(&self, one: &Ty, other: &Ty) -> bool {
        // A frame grows at each turn, so what it stands for does not count.
        let is_frame = |ty: &Ty| {
            ty.as_var()
                .is_some_and(|it| self.state.variables[it].kind == Kind::Perm)
        };
        if is_frame(one) && is_frame(other) {
            return true;
        }
        let (one, other) = (
            self.state.variables.resolve(one),
            self.state.variables.resolve(other),
        );
        let mut pairs = one.parts().iter().zip(other.parts());
        one.as_var().and(other.as_var()).is_some()
            || one.size() == other.size()
                && one.head().is_like(other.head())
                && self.budget.spend()
                && deep(|| pairs.all(|(one, other)| self.same_outline(one, other)))
    }

    /// Whether `y @ var` is held for some `y` inside a value. Then no finite type spells the value
    /// out as `var`: `?a` would be `(?a, int)`. Nor does a record's name, though `list ?b` may.
    pub(super) fn has_part_of_type(
        &self,
        value: Var,
        var: Var,
        through: Through,
        depth: usize,
    ) -> bool {
        if depth == MAX_PART_DEPTH || self.state.context.facts(Var::PENDING).is_empty() {
            return false;
        }
        let is_product = |fact: &&Fact| match fact.ty.head() {
            Head::Block(only) => {
                through == Through::AnyBlock || self.is_record(&Ty::leaf(Head::Apply(only.owner)))
            }
            head => head == Head::Tuple,
        };
        let has_the_type =
            |fact: &Fact| self.state.variables.unsolved(&fact.ty.parts()[1]) == Some(var);
        let product = self.state.context.facts(value).iter().find(is_product);
        product.is_some_and(|fact| {
            self.state.field_values(&fact.ty).into_iter().any(|part| {
                self.budget.spend()
                    && (self.state.pending_about(part).iter().any(has_the_type)
                        || self.has_part_of_type(part, var, through, depth + 1))
            })
        })
    }
}
