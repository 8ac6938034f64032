//! Expressions and patterns, as written.

use super::{Binding, Constraint, Name, Node, Path, Type, TypeGroup};

/// An expression.
pub type Expr = Node<ExprForm>;

/// The forms of [`Expr`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ExprForm {
    Variable(Path),
    /// Never negative.
    Integer(i64),
    Fail,
    /// No components, or two or more.
    Tuple(Vec<Expr>),
    /// A field `f` alone is `f = f`.
    Construct(Path, Vec<(Name, Expr)>),
    Read(Box<Expr>, Name),
    /// `block.field <- value`
    Write(Box<Expr>, Name, Box<Expr>),
    /// `tag of block <- constructor`
    Retag(Box<Expr>, Path),
    Function(Box<Function>),
    Call(Box<Expr>, Box<Expr>),
    /// `f [t, a = u]`
    Instantiate(Box<Expr>, Vec<(Option<Name>, Type)>),
    /// `!e`
    Prefix(Name, Box<Expr>),
    /// `-e`
    Negate(Box<Expr>),
    /// `left operator right`, `&&` and `||` included.
    Infix(Box<Expr>, Name, Box<Expr>),
    /// One or more `let … in` and `e;`, flat, then the value. A final `;` is not kept.
    Sequence(Vec<Statement>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    Loop(Box<Loop>),
    /// `e : t`
    Ascribe(Box<Expr>, Box<Type>),
    Assert(Box<Type>),
    /// `pack permission witness w`
    Pack(Box<Type>, Box<Type>),
    /// `give adoptee to adopter`
    Give(Box<Expr>, Box<Expr>),
    /// `take adoptee from adopter`
    Take(Box<Expr>, Box<Expr>),
    /// `taking adoptee from adopter begin body end`
    Taking(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `adopter adopts adoptee`
    Adopts(Box<Expr>, Box<Expr>),
}

/// `[quantifiers] constraints => (domain) : codomain = body`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub quantifiers: Vec<Binding>,
    pub constraints: Vec<Constraint>,
    pub domain: Type,
    pub codomain: Type,
    pub body: Expr,
}

/// A `while` or a `for`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loop {
    pub preserving: Option<Type>,
    pub header: LoopHeader,
    pub body: Expr,
}

/// What decides how often a [`Loop`] runs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoopHeader {
    While(Expr),
    For {
        index: Name,
        first: Expr,
        direction: Direction,
        bound: Expr,
    },
}

/// The keyword before the bound of a `for`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    To,
    Downto,
    Below,
    Above,
}

/// A step of a sequence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    /// `e;`
    Do(Expr),
    Let(Definitions),
    LetFlex(Binding),
    Types(TypeGroup),
}

/// Definitions joined by `and`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definitions {
    pub is_recursive: bool,
    pub definitions: Vec<Definition>,
}

/// `p = e`. `f (x: t) : u = e` is `f = fun (x: t) : u = e`, and `p : t = e` is `(p : t) = e`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub pattern: Pattern,
    pub value: Defined,
}

/// The right side of a [`Definition`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defined {
    Expr(Expr),
    /// `: t = builtin name`
    Builtin(Box<Type>, Name),
}

/// A pattern.
pub type Pattern = Node<PatternForm>;

/// The forms of [`Pattern`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PatternForm {
    Any,
    Variable(Name),
    /// No components, or two or more.
    Tuple(Vec<Pattern>),
    /// A field `f` alone is `f = f`.
    Construct(Path, Vec<(Name, Pattern)>),
    As(Box<Pattern>, Name),
    Ascribe(Box<Pattern>, Box<Type>),
}
