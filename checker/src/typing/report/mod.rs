//! What the checker says: errors, and types in the program's own names.

mod blame;
mod display;
mod held;
mod problems;
mod remedies;
mod unproved;
mod values;

pub(super) use blame::{Blame, Need, Report};
pub(super) use problems::Problem;
