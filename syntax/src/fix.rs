//! Remedies that are definite edits.

use crate::Span;

/// A change to the source that removes the cause of a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// What it does, in a few words.
    pub title: String,
    /// They are in the diagnostic's file, in order, and do not overlap.
    pub edits: Vec<Edit>,
}

/// New text for a span of the source as it was checked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edit {
    /// What to replace. It is empty for an insertion.
    pub span: Span,
    /// What to put there. It is empty for a deletion.
    pub text: String,
}

impl Fix {
    /// Insertions at one place keep the order in which they are given.
    pub fn new(title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        let (title, mut edits) = (title.into(), Vec::from_iter(edits));
        edits.sort_by_key(|edit| edit.span);
        Self { title, edits }
    }
}

impl Edit {
    /// Puts `text` in the place of `span`.
    pub fn replace(span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { span, text }
    }

    /// Inserts `text` just before `span`.
    pub fn before(span: Span, text: impl Into<String>) -> Self {
        let end = span.start;
        Self::replace(Span { end, ..span }, text)
    }

    /// Inserts `text` just after `span`.
    pub fn after(span: Span, text: impl Into<String>) -> Self {
        let start = span.end;
        Self::replace(Span { start, ..span }, text)
    }
}
