//! Errors and warnings about a program, as data. The command line renders them.

use crate::{Edit, Fix, Span};
use serde::Serialize;

/// The stage that found an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    /// Decoding, tokens and grammar.
    Syntax,
    /// Names, kinds and module look-up.
    Scope,
    /// Types and permissions.
    Type,
}

/// A second place that explains an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The place.
    pub span: Span,
    /// What happened there.
    pub message: String,
}

/// Whether a diagnostic bears on the verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is not accepted.
    Error,
    /// The program is probably not what was meant, but it may be accepted.
    Warning,
}

impl Severity {
    /// `error` or `warning`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// One error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// An error, unless it comes from a list of warnings.
    pub severity: Severity,
    /// The stage that found it.
    pub phase: Phase,
    /// A stable name, which `mezzo explain` covers.
    pub code: &'static str,
    /// One sentence that names the cause.
    pub message: String,
    /// Where it is.
    pub span: Span,
    /// More places. One whose span is [`Self::span`] captions the error itself.
    pub labels: Vec<Label>,
    /// Facts that explain it.
    pub notes: Vec<String>,
    /// The usual remedy, if there is one.
    pub help: Option<String>,
    /// The remedies that are definite edits, best first. They are alternatives.
    pub fixes: Vec<Fix>,
    /// A stated limit was reached, so the program is neither accepted nor rejected.
    pub gave_up: bool,
}

impl Diagnostic {
    /// An error with no further explanation.
    pub fn new(phase: Phase, code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            phase,
            code,
            message: message.into(),
            span,
            labels: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
            gave_up: false,
        }
    }

    /// Adds a place.
    #[must_use]
    pub fn label(mut self, span: Span, message: impl Into<String>) -> Self {
        let message = message.into();
        self.labels.push(Label { span, message });
        self
    }

    /// Adds a fact.
    #[must_use]
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Sets the remedy.
    #[must_use]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds a remedy that a tool can apply.
    #[must_use]
    pub fn fix(mut self, title: impl Into<String>, edits: impl IntoIterator<Item = Edit>) -> Self {
        self.fixes.push(Fix::new(title, edits));
        self
    }

    /// Makes it a warning.
    #[must_use]
    pub fn into_warning(mut self) -> Self {
        self.severity = Severity::Warning;
        self
    }

    /// Marks the error as a limit reached.
    #[must_use]
    pub fn giving_up(mut self) -> Self {
        self.gave_up = true;
        self
    }
}
