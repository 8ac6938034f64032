//! What the names in a file stand for, for tools that navigate.

use crate::resolved::{Binder, Constructor, TypeName};
use crate::{FileId, Span};

/// One use of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// The name alone. The `m` of `m::x` is a reference of its own.
    pub span: Span,
    /// What it stands for.
    pub referent: Referent,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Referent {
    /// A variable of any kind.
    Variable(Binder),
    /// A data type, an alias or an abstract type.
    Type(TypeName),
    /// A branch of a data type.
    Constructor(Constructor),
    /// The module that has this interface.
    Module(FileId),
}
