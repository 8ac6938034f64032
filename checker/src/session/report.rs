//! What a check is asked, and what it finds.

use super::{INVALID_DERIVATION, REFUTED_CONDITION};
use crate::conditions::{Condition, Status};
use crate::erasure::{Remarks, erase};
use crate::{Coverage, DEFAULT_SEARCH_BUDGET};
use mezzo_kernel::Entry;
use mezzo_kernel::derivation::Derivation;
use mezzo_semantics::Marks;
use mezzo_semantics::certificate::Certificate;
use mezzo_syntax::resolved::{Binder, Units};
use mezzo_syntax::{Diagnostic, FileId, Label, Program, Severity, Span};
use rustc_hash::FxHashMap;
use serde::Serialize;

/// How to check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The steps that the search may take before it gives up.
    pub search_budget: u64,
    /// Words each condition in the program's own names, and lists those of a rejected file too.
    pub describe_conditions: bool,
    /// Gives values for which an unproved arithmetic fact is false. That takes many queries.
    pub find_counterexamples: bool,
    /// Finds out why a permission is missing. Without that the verdict is the same and comes sooner,
    /// but the error says little, and the program cannot be run anyway.
    pub explains_errors: bool,
    /// Looks for what belongs in [`Report::warnings`].
    pub find_warnings: bool,
    /// A line of the root, from 1, for [`Report::permissions`].
    pub permissions_at: Option<usize>,
    /// A variable, and a place where the root binds or mentions it, for [`Report::holding`].
    pub variable_at: Option<(Binder, Span)>,
    /// Has the kernel verify what the search finds. Without it "accepted" is only the search's
    /// word, which serves to try a loosened rule against the machine alone.
    pub uses_kernel: bool,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            search_budget: DEFAULT_SEARCH_BUDGET,
            describe_conditions: false,
            find_counterexamples: true,
            explains_errors: true,
            find_warnings: true,
            permissions_at: None,
            variable_at: None,
            uses_kernel: true,
        }
    }
}

/// The checker's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    /// The kernel has verified its derivation, and Z3 has discharged each side condition.
    Accepted,
    /// It has an error.
    Rejected,
    /// A stated limit was reached first.
    GaveUp,
}

impl Verdict {
    /// The verdict that these errors amount to. The first decides, as the others may follow from it.
    /// Warnings among them count for nothing.
    pub fn of(diagnostics: &[Diagnostic]) -> Self {
        match diagnostics.iter().find(|it| it.severity == Severity::Error) {
            None => Self::Accepted,
            Some(first) if first.gave_up => Self::GaveUp,
            Some(_) => Self::Rejected,
        }
    }
}

/// A side condition, and what Z3 made of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decided {
    /// The question and its place.
    pub condition: Condition,
    /// The answer.
    pub status: Status,
}

/// What is held for one variable at one point, in the program's own names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Holding {
    /// The permissions that can be used: its own, then those of what its type names or hides.
    pub permissions: Vec<String>,
    /// Where each such permission that is no longer held was consumed.
    pub losses: Vec<Label>,
    /// More to know, such as the origin of each name that the program does not have.
    pub notes: Vec<String>,
}

/// The findings on the user's files. Checking the library for a run adds nothing to them.
#[derive(Clone, Debug)]
pub struct Report {
    /// The errors, file by file.
    pub diagnostics: Vec<Diagnostic>,
    /// The warnings, file by file and in the order of their places. No verdict rests on them.
    pub warnings: Vec<Diagnostic>,
    /// The side conditions that went to Z3 or to its cache.
    pub conditions: Vec<Decided>,
    /// The rules that applied or refused.
    pub coverage: Coverage,
    /// What is held at [`CheckOptions::permissions_at`], if the checker came by that line.
    pub permissions: Option<Vec<String>>,
    /// Where each name in [`Self::permissions`] comes from, if the program does not have it.
    pub permission_notes: Vec<String>,
    /// What is held for [`CheckOptions::variable_at`], if the checker came by that place.
    pub holding: Option<Holding>,
    pub(super) program: Program,
    pub(super) options: CheckOptions,
    pub(super) derived: FxHashMap<FileId, Derived>,
}

#[derive(Clone, Debug)]
pub(super) struct Derived {
    pub derivation: Derivation,
    pub remarks: Remarks,
}

impl Report {
    pub(super) fn new(program: Program, options: CheckOptions) -> Self {
        Self {
            diagnostics: Vec::new(),
            warnings: Vec::new(),
            conditions: Vec::new(),
            coverage: Coverage::default(),
            permissions: None,
            permission_notes: Vec::new(),
            holding: None,
            program,
            options,
            derived: FxHashMap::default(),
        }
    }

    /// The program, whose files the spans point into.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The derivation that the search found for a file. After an error it has gaps.
    pub fn derivation(&self, file: FileId) -> Option<&Derivation> {
        self.derived.get(&file).map(|it| &it.derivation)
    }

    /// That derivation as the kernel reads it, in the program's own names.
    pub fn listing(&self, file: FileId) -> Option<Vec<Entry>> {
        let mut options = self.options.for_kernel();
        options.lists = true;
        Some(mezzo_kernel::verify(&self.program, file, self.derivation(file)?, &options).listing)
    }

    pub(super) fn certificate(&self, file: FileId) -> Option<(Certificate, Marks)> {
        let Derived {
            derivation,
            remarks,
        } = self.derived.get(&file)?;
        let mut options = self.options.for_kernel();
        (options.finds_ownership, options.describes_conditions) = (true, false);
        let ownership = mezzo_kernel::verify(&self.program, file, derivation, &options).ownership;
        Some(erase(
            self.program.unit(file),
            derivation,
            remarks,
            &ownership,
        ))
    }

    /// Accepted, rejected, or neither.
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.diagnostics)
    }

    /// How many conditions Z3 found valid, answers from its cache included.
    pub fn discharged(&self) -> usize {
        let is_valid = |decided: &&Decided| decided.status == Status::Valid;
        self.conditions.iter().filter(is_valid).count()
    }

    /// The error that says that the kernel refuses a derivation. For the search's own, that is a
    /// checker bug.
    pub fn refusal(&self) -> Option<&Diagnostic> {
        let mut errors = self.diagnostics.iter();
        errors.find(|error| error.code == INVALID_DERIVATION)
    }

    /// The error that says that Z3 refuted what a derivation relies on, which is a checker bug.
    pub fn refutation(&self) -> Option<&Diagnostic> {
        let mut errors = self.diagnostics.iter();
        errors.find(|error| error.code == REFUTED_CONDITION)
    }
}
