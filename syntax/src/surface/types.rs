//! Types, permissions and their definitions, as written.

use super::{Comparison, Kind, Mode, Name, Node, Operator, Path, Sign};

/// A type, a permission or a value.
pub type Type = Node<TypeForm>;

/// The forms of [`Type`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeForm {
    Unknown,
    Dynamic,
    Empty,
    Wildcard,
    /// A variable, or the name of a type.
    Name(Path),
    /// A head and one or more arguments.
    Apply(Box<Type>, Vec<Type>),
    /// No components, or two or more.
    Tuple(Vec<Type>),
    Block(Box<Block>),
    /// `=x`
    Singleton(Path),
    /// `x: t`, or `_: t` without a name.
    Named(Option<Name>, Box<Type>),
    Consumes(Box<Type>),
    Arrow(Box<Type>, Box<Type>),
    Forall(Vec<Binding>, Box<Type>),
    Exists(Vec<Binding>, Box<Type>),
    /// `mode a => t`
    Implies(Box<Constraint>, Box<Type>),
    /// `t | p`. `(| p)` has `()` on the left.
    Bar(Box<Type>, Box<Type>),
    /// `t | mode a`
    Constrained(Box<Type>, Box<Constraint>),
    /// `x @ t`, and `x = y` as `x @ =y`.
    Anchored(Path, Box<Type>),
    /// Two or more permissions.
    Star(Vec<Type>),
    /// `{left < right}`
    Arithmetic(Comparison, Box<Term>, Box<Term>),
}

/// `C { fields | permission } adopts t`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub constructor: Path,
    pub fields: Vec<Field>,
    pub permission: Option<Type>,
    pub adopts: Option<Type>,
}

/// One or more fields of a [`Block`]. `f = y` is `f: =y`, and `f` is `f: =f`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub names: Vec<Name>,
    /// Written with `::`, so that each name also names its value.
    pub binds: bool,
    pub contents: Type,
}

/// A quantified variable, or a parameter of a type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Binding {
    pub name: Name,
    pub kind: Kind,
}

/// `duplicable t` or `exclusive t`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub mode: Mode,
    pub subject: Type,
}

/// One side of an arithmetic permission.
pub type Term = Node<TermForm>;

/// The forms of [`Term`]. `-t` is `0 - t`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermForm {
    /// Never negative.
    Literal(i64),
    Variable(Path),
    Binary(Operator, Box<Term>, Box<Term>),
}

/// Types defined together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TypeGroup {
    Data(Vec<Data>),
    Alias(Head, Kind, Box<Type>),
    Abstract(Head, Kind, Vec<Fact>),
}

/// The name and the parameters of a definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Head {
    pub name: Name,
    pub parameters: Vec<(Option<Sign>, Binding)>,
}

/// A data type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub is_mutable: bool,
    pub head: Head,
    pub branches: Vec<Branch>,
    pub adopts: Option<Type>,
}

/// One branch of a data type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Branch {
    pub is_mutable: bool,
    pub body: Type,
}

/// `fact premise => … => conclusion`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fact {
    pub premises: Vec<Constraint>,
    pub conclusion: Constraint,
}
