//! The permission held at a program point, and how it grows.

mod arithmetic;
mod assume;
mod booleans;
mod context;
mod hold;
mod indices;
mod inspect;
mod join;
mod proposals;
mod queries;
mod table;

pub(super) use arithmetic::{Entailment, Stated, ask, equation};
pub(super) use assume::Fresh;
pub(super) use context::{Context, Evidence, Fact, Spent};
pub(super) use inspect::is_polymorphic;
pub(super) use join::{Arm, Fork};
