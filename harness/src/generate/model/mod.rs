//! The generator's own account of types and values. It shares no code with the checker.
//!
//! Owned values are trees, so the model needs no heap: a variable has a type and a value.

mod facts;
mod spelling;
mod types;
mod values;

pub use facts::Variance;
pub use types::{Body, Branch, Definition, Definitions, Hiding, Rigid, Ty, Wrapper};
pub use types::{EITHER, INVENTED, LIST, OPTION, REF, TREE};
pub use values::Value;
