//! The ways in which a run ends.

use crate::certificate::Handle;
use crate::{Rule, RuleCounts};
use mezzo_syntax::{FileId, Span};
use serde::Serialize;
use smol_str::SmolStr;
use strum::{EnumIter, IntoEnumIterator, IntoStaticStr};

/// What a whole run came to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How it ended.
    pub outcome: Outcome,
    /// It met `magic` or a `builtin` of the user's, so a fault proves nothing about the checker.
    pub met_unchecked: bool,
    /// The number of counted steps.
    pub steps: u64,
    /// The number of threads that it started, the main one included.
    pub threads: usize,
    /// How many times each rule was applied.
    pub rules: RuleCounts,
}

impl Report {
    /// Whether two runs of one program under one seed ended alike, as they must with
    /// [`Options::plain`](crate::Options::plain) and without: after as many counted steps, and in the
    /// same kind of outcome. Places are not compared, as a tail call leaves no activation.
    ///
    /// A run that used up its memory or its ghost steps agrees with any other.
    pub fn agrees_with(&self, other: &Report) -> bool {
        use Outcome::{Failed, Faulted, GaveUp};
        let is_alike = match (&self.outcome, &other.outcome) {
            (GaveUp(Limit::Memory | Limit::GhostSteps, _), _)
            | (_, GaveUp(Limit::Memory | Limit::GhostSteps, _)) => return true,
            (Failed(one), Failed(other)) => one.kind == other.kind,
            (Faulted(one), Faulted(other)) => one.kind == other.kind,
            (GaveUp(one, _), GaveUp(other, _)) => one == other,
            (one, other) => one == other,
        };
        is_alike && self.steps == other.steps
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The main thread finished, and no other can run.
    Finished,
    /// It stopped in a defined way, open to well-typed programs.
    Failed(Box<Failure>),
    /// It did what no accepted program does.
    Faulted(Box<Fault>),
    /// It reached a limit.
    GaveUp(Limit, Box<Location>),
    /// The writer of its output returned an error.
    OutputError(std::io::ErrorKind),
}

/// A defined way to stop.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Which way.
    pub kind: FailureKind,
    /// One sentence, without a place.
    pub message: String,
    /// Where it happened.
    pub location: Location,
    /// For a deadlock, each blocked thread.
    pub waits: Vec<Wait>,
}

/// A breach of the permission discipline, or a state to which no rule applies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fault {
    /// Which breach.
    pub kind: FaultKind,
    /// One sentence, without a place.
    pub message: String,
    /// Where it happened.
    pub location: Location,
    /// The step that had consumed the handle.
    pub consumed: Option<Consumption>,
    /// Where the block concerned was allocated.
    pub allocated: Option<Span>,
    /// For a data race, the earlier access.
    pub conflict: Option<Conflict>,
    /// The handle that had been consumed, and the file whose certificate has it.
    #[serde(skip)]
    pub handle: Option<(FileId, Handle)>,
}

/// A point of a run.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The thread. The main one is 0, and the others are numbered as they start.
    pub thread: usize,
    /// The expression at hand. It may lie in the bundled library.
    pub span: Span,
    /// The innermost activations, from the inside out. Tail calls leave none.
    pub stack: Vec<Activation>,
    /// How many outer activations are left out.
    pub omitted: usize,
}

/// One entry of a call stack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Activation {
    /// The function's name, or a description in angle brackets.
    pub function: SmolStr,
    /// The expression at hand in it.
    pub span: Span,
    /// It belongs to the bundled library.
    pub is_bundled: bool,
}

/// The step that consumed a handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Consumption {
    /// Its rule. Evidence gathered for a call or a `give` counts as consumed by that.
    pub rule: Rule,
    /// Its place.
    pub span: Span,
}

/// An access that is not ordered with a later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The thread that made it.
    pub thread: usize,
    /// Its place.
    pub span: Span,
    /// It was a write.
    pub is_write: bool,
}

/// A blocked thread.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Wait {
    /// The thread.
    pub thread: usize,
    /// Where it waits.
    pub span: Span,
    /// What it waits for, as in "a lock that thread 1 holds".
    pub cause: String,
    /// Where that lock, channel or tube was made.
    pub allocated: Span,
}

/// The kinds of [`Failure`].
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumIter, IntoStaticStr, Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FailureKind {
    /// `fail` was evaluated.
    Fail,
    /// No pattern matched.
    Match,
    /// `take` named the wrong adopter.
    Take,
    /// An array has no element at an index.
    ArrayIndex,
    /// An array cannot have the length asked for.
    ArrayLength,
    /// A divisor was zero.
    DivisionByZero,
    /// A result does not fit in 64 bits.
    Overflow,
    /// The main thread is blocked, and no thread can run.
    Deadlock,
    /// A `builtin` that the machine does not have was called.
    UnknownBuiltin,
}

/// The kinds of [`Fault`].
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumIter, IntoStaticStr, Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FaultKind {
    /// A consumed handle was used.
    UseAfterConsume,
    /// A one-shot function was called when its ammunition was spent.
    DoubleWand,
    /// An iterator that had ended was stopped.
    DoubleStop,
    /// A permission was never held, or was held for another block.
    MissingPermission,
    /// Evidence with a token inside was copied or captured.
    DuplicatedPermission,
    /// Two threads touched one place, one of them writing, with no order between them.
    DataRace,
    /// A claimed arithmetic fact does not hold.
    FalseFact,
    /// No rule applies.
    Stuck,
}

/// The limits of [`Options`](crate::Options).
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumIter, IntoStaticStr, Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Limit {
    /// `max_steps`
    Steps,
    /// `max_memory`
    Memory,
    /// `max_stack`
    Stack,
    /// `max_ghost_steps`
    GhostSteps,
}

macro_rules! named {
    ($($kind:ident),*) => {$(
        impl $kind {
            /// Every one of them.
            pub fn all() -> impl Iterator<Item = Self> {
                Self::iter()
            }

            /// The name that messages use.
            pub fn name(self) -> &'static str {
                self.into()
            }
        }
    )*};
}
named!(FailureKind, FaultKind, Limit);
