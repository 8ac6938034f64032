//! Comparing types as they stand, and what a flexible variable could stand for.

use super::{Body, Head, Ty, Var};
use crate::typing::{State, deep};
use mezzo_syntax::resolved::Kind;

impl State<'_> {
    /// Looks through solved variables, and through the equalities that hold between values.
    pub(in crate::typing) fn canonical(&self, ty: &Ty) -> Ty {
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

    /// Expands the aliases under a type's quantifiers, since `[a] parser a` may be a function's.
    pub(in crate::typing) fn spelled_out(&self, ty: &Ty) -> Ty {
        match ty.head() {
            Head::Forall(_) if !ty.is_function() => {
                ty.map(|body| self.spelled_out(&self.unalias(body)))
            }
            _ => ty.clone(),
        }
    }

    /// Whether two types are written alike, whatever holds between values.
    pub(in crate::typing) fn identical(&self, left: &Ty, right: &Ty) -> bool {
        let (left, right) = (self.variables.resolve(left), self.variables.resolve(right));
        left.is_shared_with(right)
            || left.head().is_like(right.head())
                && left.parts().len() == right.parts().len()
                && self.budget.spend()
                && deep(|| {
                    left.parts()
                        .iter()
                        .zip(right.parts())
                        .all(|(one, other)| self.identical(one, other))
                })
    }

    /// Whether two types are the same, but for aliases and for values that the functions down to
    /// `depth` equate. It solves nothing.
    pub(in crate::typing) fn alike_at(&self, depth: u32, left: &Ty, right: &Ty) -> bool {
        let (left, right) = (self.unalias(left), self.unalias(right));
        let oldest = |mut var: Var| {
            while let Some(entry) = self.context.entry(var).filter(|it| it.merged_at <= depth)
                && let Some(older) = entry.equal_to
            {
                var = older;
            }
            var
        };
        if let (Some(one), Some(other)) = (left.as_var(), right.as_var()) {
            return one == other || oldest(one) == oldest(other);
        }
        let mut pairs = left.parts().iter().zip(right.parts());
        left.is_shared_with(&right)
            || left.head().is_like(right.head())
                && left.parts().len() == right.parts().len()
                && self.budget.spend()
                && deep(|| pairs.all(|(one, other)| self.alike_at(depth, one, other)))
    }

    /// A value is a variable, never a sum. A block that has adopted nothing has no type of adoptees.
    pub(in crate::typing) fn can_stand_for(&self, var: Var, ty: &Ty) -> bool {
        let kind = self.variables[var].kind;
        match ty.head() {
            Head::Nobody | Head::Literal(_) | Head::Compute(_) => false,
            _ => ty.is_closed() && self.kind_of(ty) == kind,
        }
    }

    /// Whether a type could be the solution of a flexible variable.
    pub(in crate::typing) fn is_expressible(&self, var: Var, ty: &Ty) -> bool {
        self.expressed_for(var, ty, &mut Vec::new()).is_some()
    }

    /// Writes a type without `var`, and with only what was known when `var` was made. Flexible
    /// variables that are younger go to `younger`: they may stay, if they take the level of `var`.
    pub(in crate::typing) fn expressed_for(
        &self,
        var: Var,
        ty: &Ty,
        younger: &mut Vec<Var>,
    ) -> Option<Ty> {
        let level = self.variables[var].level;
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
                younger.push(found);
                Some(ty)
            }
            Head::Var(_) => None,
            Head::Apply(name) if self.definitions[name].level > level => {
                match self.definitions[name].body {
                    Body::Alias(_) => self
                        .expand_alias(&ty)
                        .and_then(|body| self.expressed_for(var, &body, younger)),
                    Body::Data(_) | Body::Abstract => None,
                }
            }
            Head::Block(constructor) if self.definitions[constructor.owner].level > level => None,
            _ => {
                let mut expressible = true;
                let expressed = ty.map(|part| {
                    let expressed = expressible
                        .then(|| self.expressed_for(var, part, younger))
                        .flatten();
                    expressible = expressed.is_some();
                    expressed.unwrap_or_else(|| part.clone())
                });
                expressible.then_some(expressed)
            }
        }
    }
}
