//! Equality of types, and solving for flexible variables. Equal types have the same evidence.

use super::{Body, Head, Level, Ty, Var};
use crate::typing::{Checker, Rule, deep};
use mezzo_syntax::resolved::{Kind, Mode};

impl Checker<'_> {
    /// Makes two types equal by solving flexible variables, or changes nothing.
    pub(in crate::typing) fn unify(&mut self, left: &Ty, right: &Ty) -> bool {
        let mark = self.variables.mark();
        let equal = self.equal(left, right);
        if !equal {
            self.variables.undo(mark);
        }
        equal
    }

    /// Whether two types are equal as they stand.
    pub(in crate::typing) fn already_equal(&mut self, left: &Ty, right: &Ty) -> bool {
        let mark = self.variables.mark();
        let equal = self.equal(left, right) && self.variables.mark() == mark;
        self.variables.undo(mark);
        equal
    }

    fn equal(&mut self, left: &Ty, right: &Ty) -> bool {
        if left.is_shared_with(right) {
            return true;
        }
        // A default is passed on as itself, so that its uses can be recognised.
        let default = self
            .variables
            .provisional(left)
            .or_else(|| self.variables.provisional(right))
            .map(Ty::var);
        let (left, right) = (self.canonical(left), self.canonical(right));
        match (
            self.variables.unsolved(&left),
            self.variables.unsolved(&right),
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
        let same_head = match (left.head(), right.head()) {
            (Head::Forall(one), Head::Forall(other)) | (Head::Exists(one), Head::Exists(other)) => {
                one.kind == other.kind
            }
            (Head::Bar | Head::Returns, Head::Bar | Head::Returns) => true,
            (one, other) => one == other,
        };
        let mark = self.variables.mark();
        let equal = same_head
            && left.parts().len() == right.parts().len()
            && left
                .parts()
                .iter()
                .zip(right.parts())
                .all(|(one, other)| self.equal(one, other));
        if !equal {
            self.variables.undo(mark);
        }
        equal
    }

    fn equal_expansions(&mut self, left: &Ty, right: &Ty) -> bool {
        match (self.expand_alias(left), self.expand_alias(right)) {
            (None, None) => false,
            (Some(left), Some(right)) => self.equal(&left, &right),
            (Some(left), None) => self.equal(&left, right),
            (None, Some(right)) => self.equal(left, &right),
        }
    }

    /// Looks through solved variables, and through the equalities that hold between values.
    fn canonical(&self, ty: &Ty) -> Ty {
        let ty = self.variables.resolve(ty);
        match ty.as_var() {
            Some(var) if self.variables[var].kind == Kind::Value => {
                match self.representative(var) {
                    oldest if oldest == var => ty.clone(),
                    oldest => Ty::var(oldest),
                }
            }
            _ => ty.clone(),
        }
    }

    /// Whether two types are written alike, whatever holds between values.
    pub(in crate::typing) fn identical(&self, left: &Ty, right: &Ty) -> bool {
        let (left, right) = (self.variables.resolve(left), self.variables.resolve(right));
        left.is_shared_with(right)
            || left.head() == right.head()
                && left.parts().len() == right.parts().len()
                && self.budget.spend()
                && deep(|| {
                    left.parts()
                        .iter()
                        .zip(right.parts())
                        .all(|(one, other)| self.identical(one, other))
                })
    }

    /// ```text
    /// ?a ∉ t    t is no younger than ?a    t has the modes demanded of ?a
    /// ──────────────────────────────────────────────────────────────────── solve-variable
    /// ?a := t
    /// ```
    pub(in crate::typing) fn solve(&mut self, var: Var, ty: &Ty) -> bool {
        let mark = self.variables.mark();
        let (level, demands) = (self.variables[var].level, self.variables[var].demands);
        let solution = self
            .can_stand_for(var, ty)
            .then(|| self.expressed_for(var, level, ty))
            .flatten()
            .filter(|solution| {
                [Mode::Duplicable, Mode::Exclusive].into_iter().all(|mode| {
                    !demands[mode as usize]
                        || self.demand_mode(solution, mode, level.min(self.parted_at))
                })
            });
        let solved = solution.is_some();
        match solution {
            Some(solution) => {
                self.variables.change(var).solution = Some(self.within_size(solution))
            }
            None => self.variables.undo(mark),
        }
        self.count_outcome(Rule::SolveVariable, solved)
    }

    /// A value is a variable, never a sum. A block that has adopted nothing has no type of adoptees.
    fn can_stand_for(&self, var: Var, ty: &Ty) -> bool {
        let kind = self.variables[var].kind;
        match ty.head() {
            Head::Nobody | Head::Literal(_) | Head::Compute(_) => false,
            _ => ty.is_closed() && self.kind_of(ty) == kind,
        }
    }

    /// Whether a type could be the solution of a flexible variable.
    pub(in crate::typing) fn is_expressible(&mut self, var: Var, ty: &Ty) -> bool {
        let mark = self.variables.mark();
        let expressible = self
            .expressed_for(var, self.variables[var].level, ty)
            .is_some();
        self.variables.undo(mark);
        expressible
    }

    /// Writes a type with only what was known at `level`, and without `var`.
    fn expressed_for(&mut self, var: Var, level: Level, ty: &Ty) -> Option<Ty> {
        if ty
            .as_var()
            .is_some_and(|found| self.variables[found].is_provisional)
        {
            return Some(ty.clone());
        }
        let ty = self.canonical(ty);
        match ty.head() {
            _ if !self.budget.spend() => None,
            Head::Var(found) if found == var => None,
            Head::Var(found) if self.variables[found].level <= level => Some(ty),
            Head::Var(found) if self.variables[found].is_flexible => {
                self.variables.change(found).level = level;
                Some(ty)
            }
            Head::Var(_) => None,
            Head::Apply(name) if self.definition(name).level > level => {
                match self.definition(name).body {
                    Body::Alias(_) => self
                        .expand_alias(&ty)
                        .and_then(|body| self.expressed_for(var, level, &body)),
                    Body::Data(_) | Body::Abstract => None,
                }
            }
            Head::Block(constructor) if self.definition(constructor.owner).level > level => None,
            _ => {
                let mut expressible = true;
                let expressed = ty.map(|part| {
                    let expressed = expressible
                        .then(|| self.expressed_for(var, level, part))
                        .flatten();
                    expressible = expressed.is_some();
                    expressed.unwrap_or_else(|| part.clone())
                });
                expressible.then_some(expressed)
            }
        }
    }
}
