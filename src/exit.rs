//! How a command ends.

use crate::render;
use mezzo_checker::Verdict;
use mezzo_syntax::LoadError;
use std::io;
use std::path::Path;

/// The exit statuses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Accepted, ran to the end, or a clean campaign.
    Success = 0,
    /// Rejected, or a campaign that found a violation or was vacuous.
    Rejected = 1,
    /// Bad usage, or a file that cannot be read or written.
    Usage = 2,
    /// A stated limit was reached.
    GaveUp = 3,
    /// The program stopped in a defined way.
    Failed = 4,
    /// The machine faulted.
    Faulted = 5,
    /// A bug in `mezzo` itself.
    Crashed = 101,
    /// Nobody reads the output any more. A shell reports the same for other programs.
    ClosedPipe = 141,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Accepted => Self::Success,
            Verdict::Rejected => Self::Rejected,
            Verdict::GaveUp => Self::GaveUp,
        }
    }
}

/// Why a command stopped early.
#[derive(Debug)]
pub enum Error {
    /// Bad usage, in one sentence.
    Usage(String),
    /// Standard output could not be written.
    Output(io::Error),
    /// The program could not be loaded.
    Load(LoadError),
    /// The user has been told already.
    Reported(Exit),
}

/// What each subcommand returns.
pub type Result<T = Exit> = std::result::Result<T, Error>;

impl Error {
    /// Wraps the reason why `action`, such as "write", failed on `path`.
    pub fn file(action: &str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Usage(format!("cannot {action} {}: {error}", path.display()))
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> Exit {
        let message = match self {
            Self::Reported(exit) => return exit,
            Self::Load(LoadError::Rejected {
                diagnostics,
                sources,
            }) => {
                render::show_diagnostics(&diagnostics, &sources);
                return Verdict::of(&diagnostics).into();
            }
            Self::Load(error) => error.to_string(),
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Exit::ClosedPipe;
            }
            Self::Output(error) => format!("cannot write the output: {error}"),
            Self::Usage(message) => message,
        };
        render::show_error(&message);
        Exit::Usage
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Output(error.into())
    }
}

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Self {
        Self::Load(error)
    }
}
