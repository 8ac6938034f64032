//! Source text, tokens, trees, names and modules of Mezzo.

mod diagnostic;
mod limits;
mod modules;
pub mod resolved;
mod source;
mod span;
pub mod surface;

pub use diagnostic::{Diagnostic, Label, Phase};
pub use limits::Limits;
pub use modules::{BundledModule, LoadError, LoadOptions, Loader, PRELUDE, Program, Sources};
pub use source::{Position, SourceFile};
pub use span::{FileId, Span};

/// Which of the two grammars a file follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A `.mz` file.
    Implementation,
    /// A `.mzi` file.
    Interface,
}

/// Reads a file into its tree, with spans in `file`.
pub fn parse(
    _text: &str,
    _file: FileId,
    _kind: FileKind,
    _limits: Limits,
) -> Result<surface::File, Box<Diagnostic>> {
    todo!()
}

/// Writes a tree as text that parses back to an equal tree.
pub fn print(_file: &surface::File) -> String {
    todo!()
}

/// The code of every diagnostic that this crate can report.
pub const CODES: &[&str] = &[];
