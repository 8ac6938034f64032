//! The tree after name resolution, which the checker and the machine both read.
//!
//! Every name points at its definition, every type is well-kinded, and sugar is gone.
#![allow(missing_docs, reason = "a field of a tree node is told by its variant")]

mod expressions;
mod types;

pub use expressions::*;
pub use types::*;

use crate::{FileId, Span};
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// A variable of any kind: a program variable, a quantified one, or a parameter of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Binder {
    pub file: FileId,
    /// An index into [`Unit::binders`].
    pub index: u32,
}

/// A data type, an alias or an abstract type, at the top level or local.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct TypeName {
    pub file: FileId,
    /// An index into [`Unit::types`].
    pub index: u32,
}

/// One branch of a data type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Constructor {
    pub owner: TypeName,
    pub branch: u32,
}

/// The number of an expression or a pattern, unique in its file. Certificates are keyed by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Site(pub u32);

/// What is known of a [`Binder`].
#[derive(Clone, Debug)]
pub struct BinderInfo {
    /// Empty for a variable that only sugar introduced.
    pub name: SmolStr,
    pub kind: Kind,
    pub span: Span,
}

/// One resolved file.
#[derive(Clone, Debug)]
pub struct Unit {
    pub file: FileId,
    /// The module's name.
    pub name: SmolStr,
    pub is_interface: bool,
    /// It is part of the bundled library, so its `builtin`s are the machine's own rules.
    pub is_bundled: bool,
    pub binders: Vec<BinderInfo>,
    pub types: Vec<TypeDefinition>,
    pub items: Vec<Item>,
    /// Every [`Site`] of the file is below this.
    pub site_count: u32,
    /// The values of other files' interfaces that this file mentions, without repeats.
    pub imported_values: Vec<Binder>,
    /// The types of other files that this file mentions, by name or by a constructor.
    pub imported_types: Vec<TypeName>,
    /// The type of integer literals. Every implementation but that of `int` imports it.
    pub int_type: Option<TypeName>,
    /// The prelude's `bool`, which is the type of an `adopts` test.
    pub bool_type: Option<TypeName>,
    /// It has an arithmetic permission, or imports an interface that has one.
    pub uses_arithmetic: bool,
    /// How an implementation meets its interface, if it has one.
    pub exports: Option<Exports>,
}

/// Pairs each name of an interface with the implementation's last definition of it.
///
/// Paired types have the same kind and parameter kinds. Paired data types have the same
/// constructors, with the same fields and mutability, in the same order.
#[derive(Clone, Debug)]
pub struct Exports {
    pub interface: FileId,
    /// The interface's name, then the implementation's.
    pub types: Vec<(TypeName, TypeName)>,
    /// The interface's name, then the implementation's.
    pub values: Vec<(Binder, Binder)>,
}

/// A top-level phrase.
#[derive(Clone, Debug)]
pub enum Item {
    /// A phrase of an implementation, or the types of an interface.
    Statement(Statement),
    /// `val x: t` in an interface.
    Signature(Binder, Type),
}

/// Access to resolved files.
pub trait Units {
    /// The file, which some other unit at hand mentions.
    fn unit(&self, file: FileId) -> &Unit;

    /// The source of a span, if it is at hand.
    fn text(&self, _span: Span) -> Option<&str> {
        None
    }

    /// Whether the code at `place` can use the names of `module` with no `module::` before them.
    fn is_open(&self, module: FileId, place: Span) -> bool {
        module == place.file
    }

    /// The name, kind and place of a variable.
    fn binder(&self, binder: Binder) -> &BinderInfo {
        &self.unit(binder.file).binders[binder.index as usize]
    }

    /// The definition of a type.
    fn definition(&self, name: TypeName) -> &TypeDefinition {
        &self.unit(name.file).types[name.index as usize]
    }

    /// The definition of a constructor.
    fn branch(&self, constructor: Constructor) -> &Branch {
        &self.definition(constructor.owner).branches()[constructor.branch as usize]
    }
}
