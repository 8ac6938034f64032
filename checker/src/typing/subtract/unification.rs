//! Making types equal by solving flexible variables. Equal types have the same evidence.

use crate::typing::types::{Head, Level, Ty, Var};
use crate::typing::{Rule, Search, deep};
use mezzo_syntax::resolved::Mode;

impl Search<'_> {
    /// Makes two types equal by solving flexible variables, or changes nothing.
    pub(in crate::typing) fn unify(&mut self, left: &Ty, right: &Ty) -> bool {
        let mark = self.state.variables.mark();
        let equal = self.equal(left, right);
        if !equal {
            self.state.variables.undo(mark);
        }
        equal
    }

    /// Whether two types are equal as they stand.
    pub(in crate::typing) fn already_equal(&mut self, left: &Ty, right: &Ty) -> bool {
        let mark = self.state.variables.mark();
        let equal = self.equal(left, right) && self.state.variables.mark() == mark;
        self.state.variables.undo(mark);
        equal
    }

    fn equal(&mut self, left: &Ty, right: &Ty) -> bool {
        if left.is_shared_with(right) {
            return true;
        }
        // A default is passed on as itself, so that its uses can be recognised.
        let default = self
            .state
            .variables
            .provisional(left)
            .or_else(|| self.state.variables.provisional(right))
            .map(Ty::var);
        let (left, right) = (self.state.canonical(left), self.state.canonical(right));
        match (
            self.state.variables.unsolved(&left),
            self.state.variables.unsolved(&right),
        ) {
            _ if !self.budget.spend() => false,
            (Some(one), Some(other)) => {
                one == other || self.solve(one.max(other), &Ty::var(one.min(other)))
            }
            (Some(var), None) => self.solve(var, default.as_ref().unwrap_or(&right)),
            (None, Some(var)) => self.solve(var, default.as_ref().unwrap_or(&left)),
            (None, None) => {
                deep(|| self.equal_parts(&left, &right) || self.equal_expansions(&left, &right))
            }
        }
    }

    fn equal_parts(&mut self, left: &Ty, right: &Ty) -> bool {
        let same_head = left.head().is_like(right.head());
        let mark = self.state.variables.mark();
        let equal = same_head
            && left.parts().len() == right.parts().len()
            && left
                .parts()
                .iter()
                .zip(right.parts())
                .all(|(one, other)| self.equal(one, other));
        if !equal {
            self.state.variables.undo(mark);
        }
        equal
    }

    fn equal_expansions(&mut self, left: &Ty, right: &Ty) -> bool {
        match (
            self.state.expand_alias(left),
            self.state.expand_alias(right),
        ) {
            (None, None) => false,
            (Some(left), Some(right)) => self.equal(&left, &right),
            (Some(left), None) => self.equal(&left, right),
            (None, Some(right)) => self.equal(left, &right),
        }
    }

    /// ```text
    /// ?a ∉ t    t is no younger than ?a    t has the modes demanded of ?a
    /// ──────────────────────────────────────────────────────────────────── solve-variable
    /// ?a := t
    /// ```
    pub(in crate::typing) fn solve(&mut self, var: Var, ty: &Ty) -> bool {
        let mark = self.state.variables.mark();
        let (level, demands) = (
            self.state.variables[var].level,
            self.state.variables[var].demands,
        );
        let mut younger = Vec::new();
        let expressed = (self.state.can_stand_for(var, ty) && !self.would_lose_a_copy(var, ty))
            .then(|| self.state.expressed_for(var, ty, &mut younger))
            .flatten();
        for other in younger {
            self.state.variables.change(other).level = level;
        }
        let known_at = level.min(self.state.ledger.parted_at);
        let solution = expressed.filter(|solution| {
            [Mode::Duplicable, Mode::Exclusive].into_iter().all(|mode| {
                !demands[mode as usize] || self.state.demand_mode(solution, mode, known_at)
            })
        });
        let solved = solution.is_some();
        match solution {
            Some(solution) => {
                if self.state.variables[var].was_assumed_duplicable {
                    self.state.variables.note_assumed_duplicable(&solution);
                }
                self.state.variables.change(var).solution = Some(self.state.within_size(solution))
            }
            None => self.state.variables.undo(mark),
        }
        self.count_outcome(Rule::SolveVariable, solved)
    }

    /// Whether `x @ ?a` may have been copied, and the solution would not allow that. With
    /// `?a := (t | exclusive u)`, what is held is `x @ t`, of which a hypothesis on the whole says nothing.
    fn would_lose_a_copy(&self, var: Var, ty: &Ty) -> bool {
        let info = &self.state.variables[var];
        if !info.demands[Mode::Duplicable as usize] && !info.was_assumed_duplicable {
            return false;
        }
        let inside = |ty: &Ty| match ty.view() {
            (Head::Constrained(_), [body, _]) | (Head::Named, [_, body]) => {
                Some(self.state.unalias(body))
            }
            _ => None,
        };
        let held = std::iter::successors(inside(&self.state.unalias(ty)), inside).last();
        held.is_some_and(|it| {
            self.state
                .needs(&it, Mode::Duplicable, self.state.context.hypotheses.iter())
                .is_none()
        }) && !self.state.is_always_duplicable(ty)
    }

    /// Whether evidence of the mode of either type may stand for that of the other.
    pub(in crate::typing) fn prove_same_modes(&mut self, one: &Ty, other: &Ty) -> bool {
        self.state.has_mode(one, Mode::Exclusive) == self.state.has_mode(other, Mode::Exclusive)
            && self.prove_duplicable_if(one, other)
            && self.prove_duplicable_if(other, one)
    }

    pub(in crate::typing) fn prove_duplicable_if(&mut self, goal: &Ty, given: &Ty) -> bool {
        let outer = self.state.context.hypotheses.clone();
        self.assume_constraint(Mode::Duplicable, given, Level::default());
        let holds = self.prove_by_parts(Mode::Duplicable, goal);
        self.state.context.hypotheses = outer;
        holds
    }

    /// A hypothesis that can never hold is met only in the parts, where no fact stands in the way.
    pub(in crate::typing) fn prove_by_parts(&mut self, mode: Mode, goal: &Ty) -> bool {
        if self.state.has_mode(goal, mode) {
            return true;
        }
        let parts = self.state.implied_by(mode, &self.state.resolve(goal));
        !parts.is_empty()
            && deep(|| {
                parts
                    .iter()
                    .all(|(mode, part)| self.prove_by_parts(*mode, part))
            })
    }
}
