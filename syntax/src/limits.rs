//! Bounds on the input, and the stack room that makes everything below them safe.

use crate::{Diagnostic, FileId, Phase, Span, codes};

/// The bounds past which reading a file gives up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The size of one file, in bytes.
    pub file_size: usize,
    /// The height of a tree. A chain of `;` and `let … in` counts once, whatever its length.
    pub nesting: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 8 << 20,
            nesting: 2_000,
        }
    }
}

impl Limits {
    /// The limit on size, kept within what a [`Span`] can index once the text is decoded.
    pub(crate) fn largest_file(self) -> usize {
        self.file_size.min(1 << 30)
    }

    pub(crate) fn check_size(self, size: usize, file: FileId) -> Result<(), Box<Diagnostic>> {
        let limit = self.largest_file();
        if size <= limit {
            return Ok(());
        }
        let message = format!("the file is larger than the limit of {limit} bytes");
        let span = Span::start_of(file);
        let error = Diagnostic::new(Phase::Syntax, codes::FILE_TOO_LARGE, span, message);
        Err(error.help("split it into modules").giving_up().into())
    }
}

/// Runs one level of a recursion, on a new stack segment if the current one is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
