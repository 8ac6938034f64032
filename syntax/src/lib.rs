//! Source text, tokens, trees, names and modules of Mezzo.

mod diagnostic;
pub mod resolved;
mod span;

pub use diagnostic::{Diagnostic, Label, Phase};
pub use span::{FileId, Span};
