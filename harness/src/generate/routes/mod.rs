//! Routes: the many ways in which a program can claim that a value of one type has another.
//!
//! A route wraps the value in a few covariant contexts, converts the whole by one of the rules that
//! compare types, and unwraps it. So one false claim reaches each rule, at each position.

mod contexts;
mod rules;
mod shape;

pub use rules::body;

use super::builder::Builder;
use super::catalogue::Feature;
use contexts::Context;

/// That an expression of one type has another. Both types are atoms.
pub struct Claim<'t> {
    pub value: &'t str,
    pub from: &'t str,
    pub to: &'t str,
    /// The expression needs no affine permission, so a function may delay it.
    pub is_closed: bool,
    pub is_false: bool,
}

/// An expression that gives the claim's value at the type claimed.
pub(super) fn convert(b: &mut Builder, claim: &Claim) -> String {
    b.note(Feature::Subtyping);
    let mut context = Context::empty();
    for _ in 0..b.choices.among(&[0, 0, 1, 1, 1, 2]) {
        context = context.extended(b, claim.is_closed);
    }
    let whole = Claim {
        value: &context.wrap(claim.value, claim.from),
        from: &context.ty(claim.from),
        to: &context.ty(claim.to),
        ..*claim
    };
    context.unwrap(&rules::convert(b, &whole), claim.to)
}
