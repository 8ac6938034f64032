//! The errors of a file, and how the search comes to report one. Their wording is in `report`.

use super::permissions::Fact;
use super::report::{Blame, Capture, Need, Problem, Route, Waypoint, ask_for_all};
use super::types::{Name, Ty, Var};
use super::{Leniency, Limit, Reporter, Search};
use mezzo_kernel::derivation::{Proof, ProofId};
use mezzo_syntax::{Diagnostic, Span};

/// How many captured permissions one remedy covers.
const MAX_CAPTURES: usize = 32;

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
        if self.inside.leniency == Leniency::Strict {
            return;
        }
        if let Blame::Captured(fact) = &blame {
            self.note_capture(fact);
        }
        if self.blamed.is_some() {
            return;
        }
        if let Blame::Captured(fact) = &blame {
            self.clues.out_of_reach = Some(self.state.representative(fact.anchor));
        }
        self.blamed = Some(match blame {
            _ if self.errors.is_muted => None,
            Blame::Consumed(spent) => Some(self.word(|it| it.consumed(&spent))),
            Blame::Captured(fact) => Some(self.word(|it| it.captured(&fact))),
            Blame::Missing(need) if self.is_poisoned(need.subject) => None,
            Blame::Missing(need) => Some(self.error_for_missing(&need)),
        });
    }

    /// Reports that a permission is missing, and not which.
    pub(super) fn complain_briefly(&mut self) {
        let error = self.reporter().error(
            "missing-permission",
            "a permission that is needed here is not held".into(),
        );
        self.report(Some(error));
    }

    /// Words an error. That takes none of the search's steps, so wording cannot change a verdict.
    fn word(&mut self, write: impl FnOnce(&mut Reporter) -> Diagnostic) -> Diagnostic {
        self.budget.unmetered(|| {
            let mut reporter = self.reporter();
            let error = write(&mut reporter);
            reporter.with_introductions(reporter.with_habits(error))
        })
    }

    /// Whether the current definition's error is about a capture, or may yet be.
    fn gathers_captures(&self) -> bool {
        let reported = self
            .errors
            .diagnostics
            .last()
            .filter(|_| self.errors.is_muted);
        reported.is_none_or(|error| error.code == "captured-permission")
    }

    fn note_capture(&mut self, fact: &Fact) {
        if !self.gathers_captures() || self.captures.len() >= MAX_CAPTURES {
            return;
        }
        let owner = self.reporter().named_owner(fact);
        let function = self.clues.enclosing;
        let is_known = |it: &Capture| {
            it.function == function && (it.owner == owner || it.covered.contains(&fact.anchor))
        };
        if !self.captures.iter().any(is_known) {
            let capture = self.budget.unmetered(|| self.reporter().capture(fact));
            self.captures.push(capture);
        }
    }

    /// At an end of a function, brings the remedy for its captures up to date.
    pub(super) fn note_exit(&mut self) {
        if self.captures.is_empty() || !self.errors.is_muted || !self.gathers_captures() {
            return;
        }
        let own = self
            .captures
            .iter_mut()
            .filter(|it| it.function == self.clues.enclosing);
        own.for_each(|capture| capture.note_exit(&self.state));
        if let Some(error) = self.errors.diagnostics.last_mut() {
            ask_for_all(error, &self.captures);
        }
    }

    /// Remembers a goal that has failed inside a comparison of types, unless one inside it has.
    pub(super) fn note_dead_end(&mut self, subject: Option<Var>, ty: &Ty) {
        if self.clues.dead_ends_left == 0
            || self.inside.comparisons.is_empty()
            || self.clues.dead_end.is_some()
        {
            return;
        }
        self.clues.dead_ends_left -= 1;
        let (need, comparisons) = (
            Need {
                subject,
                ty: ty.clone(),
            },
            std::mem::take(&mut self.inside.comparisons),
        );
        self.clues.dead_end = Some(
            self.budget
                .unmetered(|| self.reporter().dead_end(&need, &comparisons)),
        );
        self.inside.comparisons = comparisons;
    }

    /// The route of a goal that a lenient search is about to try.
    pub(super) fn route_to(
        &self,
        outer: &Route,
        subject: Option<Var>,
        ty: &Ty,
        hole: ProofId,
    ) -> Route {
        let position = match outer
            .iter()
            .next()
            .and_then(|it| self.draft.proofs.get(it.hole.index()))
        {
            Some(Proof::Structure { parts, .. } | Proof::Conjunction(parts)) => {
                let position = hole.index().checked_sub(parts.first.index());
                position.filter(|it| *it < parts.count as usize)
            }
            _ => None,
        };
        let (mut route, ty) = (outer.clone(), ty.clone());
        route.push(Waypoint {
            subject,
            ty,
            hole,
            position,
        });
        route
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
            problem => self.word(|it| it.problem(subject, problem)),
        });
        self.report(report);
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
        let error = self.word(|it| it.missing(need));
        let is_mismatch = self.reporter().is_mismatch(need);
        let Some((fact, inner)) = self.clues.refuted.take_if(|_| is_mismatch) else {
            return error;
        };
        let outer = std::mem::replace(&mut self.state.context, inner);
        let error = self.word(|it| it.with_refuted(error, &fact));
        self.state.context = outer;
        error
    }

    pub(super) fn give_up(&mut self, limit: Limit) {
        let error = self.word(|it| it.limit_reached(limit));
        self.errors.diagnostics.push(error);
    }
}
