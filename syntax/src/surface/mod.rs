//! The tree as written, which [`parse`](crate::parse) builds and [`print`](crate::print()) writes.
//!
//! Equality ignores spans, so a tree equals the one read back from its printed text.
//! Parentheses and comments are not kept.
#![allow(missing_docs, reason = "a field of a tree node is told by its variant")]

mod expressions;
mod types;

pub use crate::resolved::{Comparison, Kind, Mode, Operator, Sign};
pub use expressions::*;
pub use types::*;

use crate::Span;
use crate::limits::with_stack;
use smol_str::SmolStr;
use std::fmt;

/// A piece of the tree, with its place.
pub struct Node<T> {
    pub span: Span,
    pub form: T,
}

/// A name where it is bound, or a field. An operator is kept without its parentheses.
pub type Name = Node<SmolStr>;

/// A name where it is used: `x` or `m::x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub module: Option<Name>,
    pub name: Name,
}

/// An implementation or an interface.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct File {
    pub items: Vec<Item>,
}

/// A top-level phrase.
pub type Item = Node<ItemForm>;

/// The forms of [`Item`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ItemForm {
    Open(Name),
    Types(TypeGroup),
    /// `val …` in an implementation.
    Values(Definitions),
    /// `val x: t` in an interface.
    Signature(Name, Type),
}

impl<T> Node<T> {
    /// A node at a place.
    pub fn new(span: Span, form: T) -> Self {
        Self { span, form }
    }

    /// A node that no text gave rise to.
    pub fn unplaced(form: T) -> Self {
        Self::new(Span::default(), form)
    }
}

impl Path {
    /// From the module, if there is one, to the end of the name.
    pub fn span(&self) -> Span {
        let first = self.module.as_ref().unwrap_or(&self.name);
        first.span.to(self.name.span)
    }
}

impl From<Name> for Path {
    fn from(name: Name) -> Self {
        Self { module: None, name }
    }
}

impl<T: Clone> Clone for Node<T> {
    fn clone(&self) -> Self {
        with_stack(|| Self::new(self.span, self.form.clone()))
    }
}

impl<T: PartialEq> PartialEq for Node<T> {
    fn eq(&self, other: &Self) -> bool {
        with_stack(|| self.form == other.form)
    }
}

impl<T: Eq> Eq for Node<T> {}

impl<T: fmt::Debug> fmt::Debug for Node<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| self.form.fmt(formatter))
    }
}
