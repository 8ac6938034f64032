//! Resolved expressions and patterns.
//!
//! Operators, `&&`, `||`, loops, `taking` and a missing `else` have become the forms below.

use super::{Binder, Constructor, Site, Type, TypeName};
use crate::Span;
use smol_str::SmolStr;

/// An expression.
#[derive(Clone, Debug)]
pub struct Expr {
    pub site: Site,
    pub span: Span,
    pub form: ExprForm,
}

/// The forms of [`Expr`]. Operands are evaluated in the order in which they are listed.
#[derive(Clone, Debug)]
pub enum ExprForm {
    /// A variable that exists at run time, of this file or of an interface.
    Variable(Binder),
    Integer(i64),
    Fail,
    /// `builtin name`, with its declared type.
    Builtin(SmolStr, Box<Type>),
    /// `()` has no components.
    Tuple(Vec<Expr>),
    /// Every field, in the order written, with its position in the definition.
    Construct(Constructor, Vec<(usize, Expr)>),
    Read(Box<Expr>, SmolStr),
    /// `block.field <- value`
    Write(Box<Expr>, SmolStr, Box<Expr>),
    /// `tag of block <- constructor`
    Retag(Box<Expr>, Constructor),
    Function(Box<Function>),
    /// The function, then its argument.
    Call(Box<Expr>, Box<Expr>),
    /// `f [t, a = u]`
    Instantiate(Box<Expr>, Vec<TypeArgument>),
    /// A whole chain of `let … in` and `;`, flat, then its value.
    Sequence(Vec<Statement>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// There may be no arm.
    Match(Box<Expr>, Vec<(Pattern, Expr)>),
    /// `e : t`
    Ascribe(Box<Expr>, Box<Type>),
    Assert(Box<Type>),
    /// `pack permission witness w`
    Pack(Box<Type>, Box<TypeArgument>),
    /// `give adoptee to adopter`
    Give(Box<Expr>, Box<Expr>),
    /// `take adoptee from adopter`
    Take(Box<Expr>, Box<Expr>),
    /// `adopter adopts adoptee`
    Adopts(Box<Expr>, Box<Expr>),
}

/// An explicit instance of a quantifier.
#[derive(Clone, Debug)]
pub struct TypeArgument {
    /// The quantified variable, where it is given by name.
    pub name: Option<SmolStr>,
    pub kind: super::Kind,
    pub argument: Type,
}

/// A function, named or not.
#[derive(Clone, Debug)]
pub struct Function {
    /// An `Arrow`, perhaps under one `Forall`. Its binders are in scope in the body.
    pub signature: Type,
    /// The domain read as a pattern. Its variables are among the arrow's `names`.
    pub parameter: Pattern,
    pub body: Expr,
    /// It stands for a `while` or a `for`.
    pub is_loop: bool,
}

/// A step of a sequence, or a top-level phrase.
#[derive(Clone, Debug)]
pub enum Statement {
    /// `e;`, whose value must be `()`.
    Do(Expr),
    /// `let p = e`. Definitions joined by `and` follow one another, as their names are resolved.
    Let(Pattern, Expr),
    /// `let rec`. Each expression is a `Function`.
    LetRec(Vec<(Binder, Expr)>),
    LetFlex(Binder),
    /// Types defined together.
    Types(Vec<TypeName>),
}

/// A pattern.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub site: Site,
    pub span: Span,
    pub form: PatternForm,
}

/// The forms of [`Pattern`]. Parts are matched in the order in which they are listed.
#[derive(Clone, Debug)]
pub enum PatternForm {
    Any,
    Variable(Binder),
    Tuple(Vec<Pattern>),
    /// Some of the fields, each with its position in the definition.
    Construct(Constructor, Vec<(usize, Pattern)>),
    As(Box<Pattern>, Binder),
    /// `p : t`, which `let p : t = e` also stands for. `t` mentions no variable of the pattern:
    /// such an annotation has become an `assert` after the match.
    Ascribe(Box<Pattern>, Box<Type>),
}
