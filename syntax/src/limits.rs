//! Bounds on the input, and the stack room that makes everything below them safe.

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
            file_size: 16 << 20,
            nesting: 2_000,
        }
    }
}

/// Runs one level of a recursion, on a new stack segment if the current one is nearly full.
pub(crate) fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
