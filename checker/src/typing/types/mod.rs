//! Types and what can be said of them without a permission at hand.

mod arrows;
mod constraints;
mod definitions;
mod equality;
mod imports;
mod modes;
mod shapes;
mod translate;
mod tree;
mod variables;
mod variance;

pub(super) use constraints::Hypothesis;
pub(super) use definitions::{Body, Definition, block_of};
pub(crate) use imports::LibraryTypes;
pub(super) use tree::{Head, Quantifier, Ty};
pub(super) use variables::{Level, Name, Origin, Var, Variables};
pub(super) use variance::Variance;
