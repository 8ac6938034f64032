//! The errors of a file, and how the search comes to report one. Their wording is in `report`.

use super::report::{Blame, Need, Problem};
use super::types::{Name, Ty, Var};
use super::{Leniency, Limit, Search};
use mezzo_syntax::{Diagnostic, Span};

#[derive(Default)]
pub struct Errors {
    pub diagnostics: Vec<Diagnostic>,
    /// How many were met, reported or not.
    pub count: u32,
    /// The current definition has had its error.
    pub is_muted: bool,
    /// The latest fact that was held before that error. Later ones may rest on a pretence.
    pub last_sure_fact: u32,
}

/// An error, or nothing if it only follows from an earlier one.
pub type Report = Option<Diagnostic>;

impl Search<'_> {
    /// Notes the first thing that a lenient search pretends, while its state is there to describe.
    pub(super) fn blame(&mut self, blame: Blame) {
        if self.inside.leniency == Leniency::Strict || self.blamed.is_some() {
            return;
        }
        if let Blame::Captured(fact) = &blame {
            self.clues.out_of_reach = Some(self.state.representative(fact.anchor));
        }
        self.blamed = Some(match blame {
            _ if self.errors.is_muted => None,
            Blame::Consumed(spent) => Some(self.reporter().consumed(&spent)),
            Blame::Captured(fact) => Some(self.reporter().captured(&fact)),
            Blame::Missing(need) if self.is_poisoned(need.subject) => None,
            Blame::Missing(need) => Some(self.error_for_missing(&need)),
        });
    }

    pub(super) fn is_poisoned(&self, subject: Option<Var>) -> bool {
        let name = subject.map(|value| self.state.variables[self.state.representative(value)].name);
        // Only an error that was reported may hide another.
        name == Some(Name::Poisoned) && !self.errors.diagnostics.is_empty()
    }

    pub(super) fn report(&mut self, report: Report) {
        self.errors.count += 1;
        if let Some(mut diagnostic) = report.filter(|_| !self.errors.is_muted) {
            if let Some(defined) = self.clues.occasion.export {
                diagnostic.code = "interface-mismatch";
                diagnostic = diagnostic.label(
                    self.units.binder(defined).span,
                    "this is the implementation",
                );
            }
            self.errors.diagnostics.push(diagnostic);
            self.errors.is_muted = true;
            self.errors.last_sure_fact = self.state.ledger.facts;
        }
    }

    /// Reports a problem, perhaps with a value.
    pub(super) fn complain(&mut self, span: Span, subject: Option<Var>, problem: Problem) {
        self.clues.occasion.span = span;
        let subject = subject.map(|value| self.state.representative(value));
        let report = (!self.is_poisoned(subject) && !self.errors.is_muted).then(|| match problem {
            Problem::Lacks(ty) => self.error_for_missing(&Need { subject, ty }),
            problem => self.reporter().problem(subject, problem),
        });
        self.report(report);
    }

    /// Records what is held, at the first expression from the line that was asked about.
    pub(super) fn observe(&mut self, span: Span) {
        let is_asked = self
            .options
            .permissions_at
            .is_some_and(|line| line.file == span.file && line.start <= span.start);
        if is_asked && self.observed.is_none() {
            self.observed = Some(self.reporter().everything_held());
        }
    }

    /// Remembers a fact that does not follow inside a comparison of types, for the error about them.
    pub(super) fn note_refuted(&mut self, fact: &Ty) {
        if !self.inside.comparisons.is_empty() && self.clues.refuted.is_none() {
            self.clues.refuted = Some((
                self.state.restated_in(&self.state.context, fact),
                self.state.context.clone(),
            ));
        }
    }

    /// A fact that failed inside a comparison of types is explained by what was known there.
    fn error_for_missing(&mut self, need: &Need) -> Diagnostic {
        let error = self.reporter().missing(need);
        let is_mismatch = self.reporter().is_mismatch(need);
        let Some((fact, inner)) = self.clues.refuted.take_if(|_| is_mismatch) else {
            return error;
        };
        let outer = std::mem::replace(&mut self.state.context, inner);
        let error = self.reporter().with_refuted(error, &fact);
        self.state.context = outer;
        error
    }

    pub(super) fn give_up(&mut self, limit: Limit) {
        let error = self.reporter().limit_reached(limit);
        self.errors.diagnostics.push(error);
    }
}
