//! Resolved types, permissions and their definitions.

use super::{Binder, Constructor, TypeName};
use crate::Span;
use serde::{Deserialize, Serialize};
use smol_str::SmolStr;

/// What a variable or a type expression stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Type,
    Perm,
    Value,
}

/// A mode that a constraint or a fact can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Duplicable,
    Exclusive,
}

/// A type, a permission or a value, as written.
#[derive(Clone, Debug)]
pub struct Type {
    pub span: Span,
    pub form: TypeForm,
}

/// The forms of [`Type`].
#[derive(Clone, Debug)]
pub enum TypeForm {
    Unknown,
    Dynamic,
    Empty,
    /// `_`, at the kind that its place asks for.
    Wildcard(Kind),
    /// A variable of any kind.
    Variable(Binder),
    /// A named type, with all its arguments.
    Apply(TypeName, Vec<Type>),
    /// `()` has no components.
    Tuple(Vec<Type>),
    /// `C { fields | permission } adopts t`, with every field, in the order of the definition.
    Block {
        constructor: Constructor,
        fields: Vec<Type>,
        permission: Option<Box<Type>>,
        adopts: Option<Box<Type>>,
    },
    /// `=x`
    Singleton(Binder),
    /// `x: t`. An enclosing `Arrow` or `Exists` binds `x`.
    Named(Binder, Box<Type>),
    /// Only in a domain, and never nested.
    Consumes(Box<Type>),
    /// `names` are the `x:` of the domain, universal over both sides.
    Arrow {
        names: Vec<Binder>,
        domain: Box<Type>,
        codomain: Box<Type>,
    },
    Forall(Vec<Binder>, Box<Type>),
    /// Written, or made for the `x:` below it.
    Exists(Vec<Binder>, Box<Type>),
    /// `t | p`. `(| p)` has `()` on the left.
    Bar(Box<Type>, Box<Type>),
    /// `body | mode subject`, which `mode subject => body -> u` also stands for.
    Constrained {
        body: Box<Type>,
        mode: Mode,
        subject: Box<Type>,
    },
    /// `x @ t`, and `x = y` as `x @ =y`.
    Anchored(Binder, Box<Type>),
    /// `p * q * …`: one written chain, of two or more.
    Star(Vec<Type>),
    /// `{left < right}`
    Arithmetic(Comparison, Box<Term>, Box<Term>),
}

/// The relation in an arithmetic permission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Comparison {
    /// How it is written.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

/// An operation in an arithmetic permission.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// One side of an arithmetic permission.
#[derive(Clone, Debug)]
pub enum Term {
    Literal(i64),
    Variable(Binder),
    Binary(Operator, Box<Term>, Box<Term>),
}

/// A written `+` or `-` on a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Plus,
    Minus,
}

/// The definition behind a [`TypeName`].
#[derive(Clone, Debug)]
pub struct TypeDefinition {
    pub name: SmolStr,
    /// The place of the name.
    pub span: Span,
    pub parameters: Vec<(Option<Sign>, Binder)>,
    pub kind: Kind,
    /// The types joined to it by `and`, itself included.
    pub group: Vec<TypeName>,
    pub body: TypeBody,
}

/// The three sorts of definition.
#[derive(Clone, Debug)]
pub enum TypeBody {
    Data {
        branches: Vec<Branch>,
        /// The clause that ends the definition. It holds for every branch without its own.
        adopts: Option<Type>,
    },
    Alias(Type),
    Abstract(Vec<DeclaredFact>),
}

/// One constructor of a data type.
#[derive(Clone, Debug)]
pub struct Branch {
    pub name: SmolStr,
    pub is_mutable: bool,
    pub fields: Vec<SmolStr>,
    /// A `Block` of this constructor, perhaps under `Exists`, `Named`, `Bar` and `Constrained`.
    pub body: Type,
}

/// `fact m1 a1 => … => mode (t …)`, where each `ai` is the parameter of that position.
#[derive(Clone, Debug)]
pub struct DeclaredFact {
    pub span: Span,
    pub premises: Vec<(Mode, usize)>,
    pub mode: Mode,
}

impl TypeDefinition {
    /// The constructors, of which only a data type has any.
    pub fn branches(&self) -> &[Branch] {
        match &self.body {
            TypeBody::Data { branches, .. } => branches,
            TypeBody::Alias(_) | TypeBody::Abstract(_) => &[],
        }
    }
}
