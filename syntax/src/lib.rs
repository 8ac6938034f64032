//! Source text, tokens, trees, names and modules of Mezzo.

mod codes;
mod decode;
mod diagnostic;
mod limits;
mod modules;
mod parser;
mod printer;
pub mod resolved;
mod resolver;
mod source;
mod span;
mod suggestion;
pub mod surface;

pub use codes::CODES;
pub use diagnostic::{Diagnostic, Label, Phase};
pub use limits::Limits;
pub use modules::{BundledModule, LoadError, LoadOptions, Loader, PRELUDE, Program, Sources};
pub use parser::{FileKind, parse};
pub use printer::print;
pub use source::{Position, SourceFile};
pub use span::{FileId, Span};
