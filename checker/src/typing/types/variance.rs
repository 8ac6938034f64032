//! How a named type varies with each of its parameters.

use super::{Definition, Head, Ty};
use crate::typing::{Definitions, deep};
use mezzo_syntax::resolved::Sign;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Variance {
    Unused,
    Covariant,
    Contravariant,
    Invariant,
    /// Invariant, and the type may hold evidence of its mode. Types that convert to each other can
    /// differ in that: `unknown` is duplicable, and `{a} a` is not.
    Constrained,
}

impl Variance {
    /// The variance that a parameter's sign promises.
    pub fn declared(sign: Option<Sign>) -> Self {
        match sign {
            Some(Sign::Plus) => Self::Covariant,
            Some(Sign::Minus) => Self::Contravariant,
            None => Self::Invariant,
        }
    }

    /// The same for an abstract type, which may hide a constraint. None of the library's does.
    pub fn hidden(sign: Option<Sign>, is_bundled: bool) -> Self {
        match Self::declared(sign) {
            Self::Invariant if !is_bundled => Self::Constrained,
            declared => declared,
        }
    }

    /// Whether a parameter of this variance keeps the promise of `declared`.
    pub fn fits(self, declared: Self) -> bool {
        self.and(declared) == declared
    }

    /// The variance of a parameter that occurs in both ways.
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Unused, variance) | (variance, Self::Unused) => variance,
            _ if self == other => self,
            (Self::Constrained, _) | (_, Self::Constrained) => Self::Constrained,
            _ => Self::Invariant,
        }
    }

    /// The variance of a place inside a place.
    fn then(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Unused, _) | (_, Self::Unused) => Self::Unused,
            (Self::Constrained, _) | (_, Self::Constrained) => Self::Constrained,
            (Self::Invariant, _) | (_, Self::Invariant) => Self::Invariant,
            _ if self == inner => Self::Covariant,
            _ => Self::Contravariant,
        }
    }
}

impl Definitions<'_> {
    pub(super) fn infer_variance(&self, definition: &Definition) -> Vec<Variance> {
        let mut variance = vec![Variance::Unused; definition.parameters.len()];
        for body in definition.bodies() {
            self.note_occurrences(body, Variance::Covariant, 0, &mut variance);
        }
        variance
    }

    fn note_occurrences(&self, ty: &Ty, place: Variance, depth: u32, variance: &mut [Variance]) {
        if let Head::Bound(index) = ty.head()
            && let Some(found) = index
                .checked_sub(depth)
                .and_then(|index| variance.iter_mut().rev().nth(index as usize))
        {
            *found = found.and(place);
        }
        let depth = depth + ty.head().binders();
        for (position, part) in ty
            .parts()
            .iter()
            .enumerate()
            .filter(|(_, part)| !part.is_closed())
        {
            deep(|| {
                self.note_occurrences(
                    part,
                    place.then(self.variance_of_part(ty.head(), position)),
                    depth,
                    variance,
                )
            });
        }
    }

    /// Fields are covariant even where they are mutable, as a block has one owner.
    fn variance_of_part(&self, head: Head, position: usize) -> Variance {
        match (head, position) {
            (Head::Apply(name), _) => self[name].variance[position],
            (Head::Arrow, 0) => Variance::Contravariant,
            (Head::Constrained(_), 1) => Variance::Constrained,
            (Head::Singleton | Head::Named | Head::At, 0) | (Head::Compare(_), _) => {
                Variance::Invariant
            }
            _ => Variance::Covariant,
        }
    }
}
