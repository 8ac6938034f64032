//! The last word on a file is the kernel's, and Z3's.

use super::report::Derived;
use super::{CheckOptions, Decided, Report, Session, discharge};
use crate::DEFAULT_SEARCH_BUDGET;
use crate::conditions::{Condition, Status};
use mezzo_kernel::derivation::Derivation;
use mezzo_kernel::{Options, Refusal};
use mezzo_syntax::{Diagnostic, FileId, Phase, Program};

/// The code of the error for a derivation that the kernel refuses.
pub const INVALID_DERIVATION: &str = "invalid-derivation";

/// Whose derivation the kernel is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Author {
    Search,
    Caller,
}

impl Session {
    /// Runs the kernel and Z3 alone, with no search, on a derivation of the root.
    ///
    /// The user's interfaces are checked too. They hold only types, so they need no derivation.
    pub fn verify(
        &mut self,
        program: &Program,
        derivation: Derivation,
        options: &CheckOptions,
    ) -> Report {
        let mut report = Report::new(program.clone(), options.clone());
        for &file in program
            .user_files()
            .iter()
            .filter(|it| **it != program.root())
        {
            self.judge(file, &Derivation::default(), Author::Caller, &mut report);
        }
        self.judge(program.root(), &derivation, Author::Caller, &mut report);
        report
    }

    /// Puts another derivation in the place of the root's, and verifies that. If it stands, the
    /// report can be linked and run with it.
    pub fn replace_derivation(&mut self, report: &mut Report, derivation: Derivation) {
        let root = report.program.root();
        self.judge(root, &derivation, Author::Caller, report);
        let old = report.derived.remove(&root);
        let remarks = old.map(|it| it.remarks).unwrap_or_default();
        report.derived.insert(
            root,
            Derived {
                derivation,
                remarks,
            },
        );
    }

    /// Adds to the report what the kernel and Z3 have against a derivation.
    pub(super) fn judge(
        &mut self,
        file: FileId,
        derivation: &Derivation,
        author: Author,
        report: &mut Report,
    ) {
        let verification = mezzo_kernel::verify(
            &report.program,
            file,
            derivation,
            &report.options.for_kernel(),
        );
        let decided = match author {
            Author::Search => discharge::decide(verification.conditions, &mut self.solver),
            Author::Caller if verification.refusal.is_some() => Vec::new(),
            Author::Caller => self.decide_while_valid(verification.conditions),
        };
        let refusal = verification
            .refusal
            .map(|refusal| objection(&refusal, author));
        report.diagnostics.extend(refusal);
        report
            .diagnostics
            .extend(discharge::objections(&decided, author));
        report.conditions.extend(decided);
    }

    /// A caller's derivation may hold any number of hard questions, and one settles the verdict.
    fn decide_while_valid(&mut self, conditions: Vec<Condition>) -> Vec<Decided> {
        let mut decided = Vec::new();
        for condition in conditions {
            let status = self.solver.status(&condition.question);
            decided.push(Decided { condition, status });
            if status != Status::Valid {
                break;
            }
        }
        decided
    }
}

impl CheckOptions {
    /// The kernel's budget grows with the search's.
    pub(super) fn for_kernel(&self) -> Options {
        let mut options = Options::default();
        let factor = self.search_budget.div_ceil(DEFAULT_SEARCH_BUDGET);
        options.budget = options.budget.saturating_mul(factor.max(1));
        options.describes_conditions = self.describe_conditions;
        options
    }
}

fn objection(refusal: &Refusal, author: Author) -> Diagnostic {
    let error = |code, message| Diagnostic::new(Phase::Type, code, refusal.span, message);
    if refusal.gave_up {
        let message = "the kernel gave up here, as the derivation's types are too large";
        return error("type-too-large", message.to_owned()).giving_up();
    }
    let error = error(
        INVALID_DERIVATION,
        format!(
            "the kernel refuses the derivation here: it needs that {}",
            refusal.premise
        ),
    );
    match author {
        Author::Search => error.note("this is a bug in the checker"),
        Author::Caller => {
            error.help("`mezzo derive --format json` makes a derivation for this file")
        }
    }
}
