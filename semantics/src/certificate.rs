//! What a checker tells the machine: ghost operations that pass evidence for permissions around.
//!
//! Nothing here is trusted. Evidence follows the written shape of its type:
//!
//! | Type | Evidence |
//! |---|---|
//! | `int`, `unknown`, `dynamic`, `=x`, `empty`, `{x < y}` | nothing |
//! | `(t, u)`, `(t \| p)`, `p * q * r` | a pack with one part for each |
//! | `C { f: t \| p }`, and a data type | a pack with `C`'s branch: token, fields, then `p` |
//! | `x @ t`, `x: t`, `[a] t`, `{a} t`, `(t \| mode)`, an alias | that of `t` |
//! | `t -> u` | nothing, for the function's own convention, or an [`Adapter`] |
//!
//! The token part of an immutable block is nothing. A pack whose parts are all nothing is nothing,
//! and unpacking nothing gives nothing for each part. See [`ONE_SHOT`] for the evidence of a wand.
#![allow(
    missing_docs,
    reason = "a field of an operation is told by its variant"
)]

use mezzo_syntax::resolved::{Binder, Comparison, Operator, Site, TypeName};
use rustc_hash::FxHashMap;

/// A name for a place that holds evidence, unique in its file.
///
/// It belongs to the function, adapter or coercion that fills it (or to the top level), and may be
/// filled once on each path. An inner one that mentions it captures a copy when it is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(pub u32);

/// The branch of a pack of one part that cannot be copied, even if that part can.
///
/// It suits `{p: perm} (t | p)`. It is no part of a [`Shape`], and need not be unpacked: any step
/// that looks inside opens it. To unpack evidence that has no such pack gives that evidence.
pub const ONE_SHOT: u32 = u32::MAX;

/// An expression that builds evidence. Parts are evaluated from left to right.
#[derive(Clone, Debug, Default)]
pub enum Ghost {
    #[default]
    Nothing,
    /// Takes the evidence, whatever it is, and leaves the handle consumed.
    Move(Handle),
    /// Copies the evidence, which must have no token inside once pending coercions are applied.
    Copy(Handle),
    /// Copies the evidence that another module exports for a value of its interface.
    Import(Binder),
    /// Boxes parts. `branch` is set for a block.
    Pack {
        branch: Option<u32>,
        parts: Vec<Ghost>,
    },
    /// Evidence for a function at another type.
    Adapt(Box<Adapter>),
    /// Turns evidence for `name a…` into evidence for `name b…`, lazily, along the type's [`Shape`].
    Convert {
        subject: Box<Ghost>,
        name: TypeName,
        arguments: Vec<Conversion>,
    },
    /// Applies a coercion to the evidence of each block that a token's block has adopted.
    ConvertAdoptees {
        token: Box<Ghost>,
        coercion: Box<Coercion>,
    },
}

/// A ghost statement.
#[derive(Clone, Debug)]
pub enum Operation {
    Bind(Handle, Ghost),
    /// Opens a pack. A part without a handle is known to be nothing.
    ///
    /// `source` is a `Move`, a `Copy` or an `Import`. `branch` is set for a block.
    Unpack {
        source: Ghost,
        branch: Option<u32>,
        parts: Vec<Option<Handle>>,
    },
    /// Puts a handle behind a one-shot token: it can be moved, but no longer copied or captured.
    Seal(Handle),
    /// Sets the evidence that the current function returns. Nothing, if it is never set.
    Return(Ghost),
    /// An arithmetic fact is claimed to hold here.
    Claim(Comparison, Quantity, Quantity),
    /// The checker dismissed this point as dead.
    Unreachable,
}

/// One side of a claimed fact, over run-time values in scope.
#[derive(Clone, Debug)]
pub enum Quantity {
    Literal(i64),
    Variable(Binder),
    /// The value of an expression of the same function, evaluated earlier on this path.
    Value(Site),
    Binary(Operator, Box<Quantity>, Box<Quantity>),
}

/// Ghost code from evidence to evidence.
#[derive(Clone, Debug)]
pub struct Coercion {
    pub parameter: Handle,
    pub body: Vec<Operation>,
    pub result: Ghost,
}

/// How one argument of a type changes. An absent coercion is the identity.
#[derive(Clone, Debug, Default)]
pub struct Conversion {
    /// From the old argument to the new.
    pub forward: Option<Coercion>,
    /// From the new argument to the old, for places under a domain.
    pub backward: Option<Coercion>,
}

/// Ghost code around each call of a function. Handles filled by `before` are there for `after`.
#[derive(Clone, Debug)]
pub struct Adapter {
    /// Receives this adapter itself, where the code needs it.
    pub itself: Option<Handle>,
    /// From the caller's evidence to the function's.
    pub before: Coercion,
    /// The function's evidence at its old type.
    pub function: Ghost,
    /// From the function's result to the caller's. If absent, the result is passed on as it is.
    pub after: Option<Coercion>,
}

/// Where a type's parameters lie in its evidence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// No parameter occurs.
    Fixed,
    Parameter(u32),
    /// A pack.
    Parts(Vec<Shape>),
    /// One `Parts` for each constructor.
    Branches(Vec<Shape>),
    /// A domain and a codomain.
    Function(Box<Shape>, Box<Shape>),
    /// A token, with the shape of what its block adopts.
    Adopter(Box<Shape>),
    Apply(TypeName, Vec<Shape>),
    /// Every element of an array. The machine uses it for its own types.
    Elements(Box<Shape>),
}

/// Chooses the label of a fault in the evidence of a call, and nothing else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Plain,
    /// A one-shot function: if this handle is already consumed, the fault is `double-wand`.
    OneShot(Handle),
    /// The end of an iteration: a consumed handle is `double-stop`.
    Stop,
}

/// The evidence that an expression's own step takes and gives.
#[derive(Clone, Debug, Default)]
pub enum Use {
    #[default]
    None,
    /// Constructing a mutable block puts its new token here.
    Allocate(Handle),
    /// A read, a write, an `if`, an `adopts` test or a tag update finds the block's token here,
    /// bare or as the first part of a pack. A tag update that freezes the block retires it.
    Access(Handle),
    Call {
        function: Ghost,
        argument: Ghost,
        result: Destination,
        role: Role,
    },
    /// A function puts its argument's evidence here, then matches its parameter after `entry`.
    Function {
        parameter: Handle,
        entry: Vec<Operation>,
    },
    /// Stores the adoptee's evidence with the adopter's token.
    Give { adopter: Handle, adoptee: Ghost },
    /// Takes the adoptee's evidence back from the adopter's token.
    Take { adopter: Handle, adoptee: Handle },
    /// The evidence of a `builtin`: nothing in the bundled library, and unchecked elsewhere.
    Builtin(Handle),
}

/// Where the evidence of a call's result goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// It is known to be nothing.
    Discard,
    Handle(Handle),
    /// It is what the current function returns: a tail call, after which no ghost code runs.
    Return,
}

/// The ghost code of one expression, or of one pattern.
///
/// For an expression: `enter`, its operands, `before`, its own step, and `after` once it has its
/// value. A function's body and the arms of a branch are expressions with notes of their own.
///
/// For a pattern: `before`, the test of its constructor (with `Access`), `after`, then its parts.
/// Those hold only `Unpack`, `Seal` and `Unreachable`, which the machine undoes if a later test of
/// the same arm fails. The `enter` of an arm's whole pattern runs once all of it has matched.
#[derive(Clone, Debug, Default)]
pub struct Note {
    pub enter: Vec<Operation>,
    pub before: Vec<Operation>,
    pub step: Use,
    pub after: Vec<Operation>,
}

/// The certificate of one implementation.
#[derive(Clone, Debug, Default)]
pub struct Certificate {
    /// Runs before the first top-level definition.
    pub prologue: Vec<Operation>,
    /// A site without a note has no ghost code.
    pub notes: FxHashMap<Site, Note>,
    /// Runs after the last top-level definition.
    pub epilogue: Vec<Operation>,
    /// The evidence for each value of the interface, built after the epilogue.
    pub exports: Vec<(Binder, Ghost)>,
    /// The shapes of the types with parameters that this file and its interface define.
    ///
    /// A type with none is abstract in its implementation: one of the machine's, or opaque.
    pub shapes: Vec<(TypeName, Shape)>,
}
