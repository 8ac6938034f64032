//! What the checker and the machine make of one program.

use mezzo_checker::INVALID_DERIVATION;
use mezzo_syntax::Phase;
use std::fmt;

/// An error, a failure or a fault.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// Its stable name. For a panic, the place in the Rust source.
    pub code: String,
    /// One sentence about it.
    pub message: String,
    /// Its line, if it is in the main file.
    pub line: Option<usize>,
    /// For an objection to a program that the search accepts: its run on the machine all the same.
    pub overruled: Option<Box<Run>>,
}

impl Problem {
    pub(crate) fn new(code: &str, message: impl ToString, line: Option<usize>) -> Self {
        Self {
            code: code.to_owned(),
            message: message.to_string(),
            line,
            overruled: None,
        }
    }

    /// Whether it is the kernel's refusal of the search's derivation.
    pub(crate) fn is_kernels_refusal(&self) -> bool {
        self.code == INVALID_DERIVATION
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// It ran to the end.
    Finished,
    /// It stopped in a way that is open to well-typed programs.
    Failed(Problem),
    /// It did what no accepted program may do.
    Faulted(Problem),
    /// It reached a limit of the machine.
    Cut,
}

impl End {
    /// Whether they are the same but for the place, which is read off a stack that ghost code changes.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Failed(a), Self::Failed(b)) | (Self::Faulted(a), Self::Faulted(b)) => {
                a.code == b.code
            }
            _ => self == other,
        }
    }
}

/// One run of the machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// What it printed.
    pub output: String,
    /// How it ended.
    pub end: End,
    /// It met `magic` or a `builtin` of its own, so a fault is the program's own doing.
    pub met_unchecked_evidence: bool,
    /// The same run with every shortcut of the machine off, if that was made and is not the same.
    pub plain: Option<Box<Run>>,
}

/// Everything that was seen of a program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Observation {
    /// It was accepted and run.
    Accepted {
        /// The run with permissions.
        run: Run,
        /// The run without, under the same schedule.
        erased: Run,
    },
    /// It was accepted, but uses a module that has only an interface.
    Unlinked,
    /// It was rejected.
    Rejected {
        /// The phase of the first error.
        phase: Phase,
        /// The errors, of which there is at least one.
        errors: Vec<Problem>,
        /// Its run in spite of them, if that was asked for and is possible.
        anyway: Option<Run>,
    },
    /// The checker reached a limit.
    GaveUp(Problem),
    /// The search found a derivation, but the kernel refused it or Z3 refuted one of its conditions.
    Refuted(Problem),
    /// The parser, the checker or the machine panicked.
    Panicked(Problem),
}

impl Observation {
    /// The fault of the run with permissions, if there was one.
    pub fn fault(&self) -> Option<&Problem> {
        match self.run().map(|run| &run.end) {
            Some(End::Faulted(fault)) => Some(fault),
            _ => None,
        }
    }

    /// The run with permissions, whether or not the program was accepted.
    pub fn run(&self) -> Option<&Run> {
        match self {
            Self::Accepted { run, .. } => Some(run),
            Self::Rejected { anyway, .. } => anyway.as_ref(),
            Self::Refuted(objection) => objection.overruled.as_deref(),
            Self::Unlinked | Self::GaveUp(_) | Self::Panicked(_) => None,
        }
    }
}

/// `[code] on line 3: message`, to follow a word such as `error`.
impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "[{}]", self.code)?;
        if let Some(line) = self.line {
            write!(out, " on line {line}")?;
        }
        write!(out, ": {}", self.message)
    }
}

impl fmt::Display for End {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finished => write!(out, "runs to the end"),
            Self::Failed(failure) => write!(out, "stops with failure{failure}"),
            Self::Faulted(fault) => write!(out, "stops with fault{fault}"),
            Self::Cut => write!(out, "reaches a limit of the machine"),
        }
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Accepted { run, .. } => write!(out, "it is accepted, and {}", run.end),
            Self::Unlinked => write!(out, "it is accepted, and cannot be linked"),
            Self::Rejected { errors, anyway, .. } => {
                write!(out, "it is rejected")?;
                if let Some(error) = errors.first() {
                    write!(out, " with error{error}")?;
                }
                match anyway {
                    Some(run) => write!(out, "; run anyway, it {}", run.end),
                    None => Ok(()),
                }
            }
            Self::GaveUp(limit) => write!(out, "the checker gives up with error{limit}"),
            Self::Refuted(objection) => {
                let objector = match objection.is_kernels_refusal() {
                    true => "the kernel does not",
                    false => "Z3 refutes a condition",
                };
                write!(
                    out,
                    "the search accepts it, but {objector}: error{objection}"
                )?;
                match &objection.overruled {
                    Some(run) => write!(out, "; on the machine, it {}", run.end),
                    None => Ok(()),
                }
            }
            Self::Panicked(panic) => write!(out, "there is a panic at {panic}"),
        }
    }
}
