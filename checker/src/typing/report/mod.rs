//! What the checker says: errors, types in the program's own names, and side conditions.

mod blame;
mod conditions;
mod display;
mod held;
mod problems;
mod remedies;
mod skeleton;
mod unproved;
mod values;

pub(super) use blame::{Blame, Need, Report};
pub(super) use conditions::{Obligation, Relied};
pub(super) use problems::Problem;
