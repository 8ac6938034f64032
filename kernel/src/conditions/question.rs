//! Side conditions as data. Variables are numbered in order of appearance, so that equal questions
//! are equal values.
#![allow(missing_docs, reason = "a field of a question is told by its variant")]

use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Comparison, Mode, Operator};
use serde::Serialize;

/// A question, where it arose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Condition {
    pub span: Span,
    pub question: Question,
    /// The question in the program's own names. Empty unless descriptions were asked for.
    pub description: String,
}

/// Something that must be valid.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case", tag = "kind")]
#[non_exhaustive]
pub enum Question {
    /// `subject` has the mode, if the hypotheses hold.
    Mode {
        hypotheses: Vec<(Mode, Skeleton)>,
        mode: Mode,
        subject: Skeleton,
    },
    /// No heap satisfies all of this. Values are numbered.
    Contradiction {
        hypotheses: Vec<(Mode, Skeleton)>,
        equalities: Vec<(u32, u32)>,
        /// Separately held permissions. Two exclusive ones are for distinct values.
        owned: Vec<(u32, Skeleton)>,
        /// A value, and the branch of its constructor.
        tags: Vec<(u32, u32)>,
    },
    /// Each permission taken is held, and one taken twice is duplicable. Permissions are numbered.
    Separation {
        hypotheses: Vec<(Mode, Skeleton)>,
        held: Vec<u32>,
        taken: Vec<(u32, Skeleton)>,
    },
    /// The goal follows from the hypotheses, over the integers.
    Arithmetic {
        hypotheses: Vec<Formula>,
        goal: Formula,
    },
}

/// The structure of a type or a permission, as far as modes depend on it.
///
/// Equal skeletons stand for equal types only where they are `Variable` or `Apply`, so only there
/// can a hypothesis be used as it is.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Skeleton {
    /// `unknown`, `dynamic`, `empty`, `=x`, a function or an arithmetic fact: duplicable only.
    Shareable,
    /// A variable under `[a]`, which can be chosen at will: it has every mode.
    Bottom,
    /// A type of which only the hypotheses tell anything.
    Variable(u32),
    /// A tuple, an immutable block, `p * q` or `x @ t`: duplicable if all its parts are.
    Product(Vec<Skeleton>),
    /// A mutable block: exclusive only.
    Mutable,
    /// `t | p`: duplicable if both are, and exclusive if `t` is.
    Bar(Box<Skeleton>, Box<Skeleton>),
    /// A data type's branches: it has each mode that they all have.
    Sum(Vec<Skeleton>),
    /// `body | mode subject`: has a mode if `body` has it under the constraint.
    Given {
        mode: Mode,
        subject: Box<Skeleton>,
        body: Box<Skeleton>,
    },
    /// A named type: has a mode if one of its facts gives it, or a hypothesis on the same `identity`.
    Apply {
        identity: u32,
        facts: Vec<ModeFact>,
        arguments: Vec<Skeleton>,
    },
}

/// A named type has `mode` if the arguments at these positions have these modes.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct ModeFact {
    pub premises: Vec<(Mode, usize)>,
    pub mode: Mode,
}

/// A statement about integers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Formula {
    Compare(Comparison, Number, Number),
    All(Vec<Formula>),
    /// With no alternative, it is false.
    Any(Vec<Formula>),
}

/// An integer. Division rounds toward zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Number {
    Literal(i64),
    Variable(u32),
    Binary(Operator, Box<Number>, Box<Number>),
}

impl Question {
    /// `mode`, `contradiction`, `separation` or `arithmetic`.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Mode { .. } => "mode",
            Self::Contradiction { .. } => "contradiction",
            Self::Separation { .. } => "separation",
            Self::Arithmetic { .. } => "arithmetic",
        }
    }
}
