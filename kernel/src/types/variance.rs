//! How a named type varies with each of its parameters.

use super::{Definition, Ty};
use crate::Kernel;
use crate::derivation::Form;
use mezzo_syntax::resolved::Sign;

/// What must hold of `u` and `v` for `t u` to give `t v`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variance {
    /// Nothing.
    Unused,
    /// `u ≤ v`
    Covariant,
    /// `v ≤ u`
    Contravariant,
    /// Both.
    Invariant,
    /// Both, and each is duplicable if the other is, since `t` may hold a constraint on it.
    /// That does not follow from the rest: `unknown` is duplicable, and `{a} a` is not.
    Constrained,
}

impl Variance {
    pub fn of_sign(sign: Option<Sign>) -> Self {
        match sign {
            Some(Sign::Plus) => Self::Covariant,
            Some(Sign::Minus) => Self::Contravariant,
            None => Self::Invariant,
        }
    }

    /// An abstract type may hide a constraint. None of the library's does.
    pub fn of_abstract(sign: Option<Sign>, is_bundled: bool) -> Self {
        match sign {
            None if !is_bundled => Self::Constrained,
            _ => Self::of_sign(sign),
        }
    }

    /// Whether it asks no more than `promised` does.
    pub fn is_within(self, promised: Self) -> bool {
        self.join(promised) == promised
    }

    /// The variance of a parameter that occurs in both ways.
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unused, only) | (only, Self::Unused) => only,
            (Self::Constrained, _) | (_, Self::Constrained) => Self::Constrained,
            _ if self == other => self,
            _ => Self::Invariant,
        }
    }

    /// The variance of a position inside a position.
    fn compose(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Unused, _) | (_, Self::Unused) => Self::Unused,
            (Self::Covariant, only) | (only, Self::Covariant) => only,
            (Self::Contravariant, Self::Contravariant) => Self::Covariant,
            _ => self.join(inner),
        }
    }
}

impl Kernel<'_> {
    pub(super) fn infer_variance(&self, definition: &Definition) -> Vec<Variance> {
        let mut found = vec![Variance::Unused; definition.parameters.len()];
        for body in definition.bodies() {
            self.occurs(body, Variance::Covariant, 0, &mut found);
        }
        found
    }

    /// ```text
    ///                    b is not a         N has the variances vi
    /// ─────────────      ─────────────      ─────────────────────────────────────
    /// var(a, a) = +      var(a, b) = 0      var(a, N u1 … un) = ⊔ vi · var(a, ui)
    ///
    /// ───────────────────────────────────────────────────────── variance
    /// var(a, t -> u) = − · var(a, t) ⊔ var(a, u)
    /// var(a, (t | m u)) = var(a, t) ⊔ ! · var(a, u)
    /// var(a, =x) = var(a, {… x …}) = ± · var(a, x)
    /// var(a, x: t) = var(a, x @ t) = ± · var(a, x) ⊔ var(a, t)
    /// var(a, F(t1, …, tn)) = ⊔ var(a, ti), for any other form F
    /// ```
    /// Fields are covariant even where they are mutable, as a block has one owner.
    fn occurs(&self, ty: &Ty, here: Variance, depth: u32, found: &mut [Variance]) {
        if let Form::Bound(index) = ty.form
            && let Some(parameter) = index.checked_sub(depth)
        {
            let position = found.len() - 1 - parameter as usize;
            found[position] = found[position].join(here);
        }
        let open = ty
            .parts()
            .iter()
            .enumerate()
            .filter(|(_, it)| !it.is_closed());
        for (position, part) in open.take_while(|_| self.spend(1)) {
            let inner = match (ty.form, position) {
                (Form::Apply(name), _) => self.definition(name).variance[position],
                (Form::Arrow, 0) => Variance::Contravariant,
                (Form::Constrained(_), 1) => Variance::Constrained,
                (Form::Singleton | Form::Named | Form::At, 0) | (Form::Compare(_), _) => {
                    Variance::Invariant
                }
                _ => Variance::Covariant,
            };
            ty.within(|_| self.occurs(part, here.compose(inner), depth + ty.form.binds(), found));
        }
    }
}
