//! Types, and what can be said of them with no permission at hand.

mod arrows;
mod constraints;
mod defining;
mod definitions;
mod equality;
mod kinds;
mod modes;
mod reading;
mod tree;
mod variance;
mod weight;

pub use definitions::{Body, Definition, Definitions, interfaces_of};
pub use modes::{MODES, carried_constraints};
pub use reading::Reading;
pub use tree::Ty;
pub use variance::Variance;
