//! The search in progress, and going back: to before a failed attempt, and out of a function.

use super::draft::{Draft, Extent};
use super::errors::{Errors, Report};
use super::observation::Observed;
use super::report::{Capture, Clues};
use super::revisions::Revision;
use super::subtract::{CallTypes, Comparison};
use super::types::{Level, Var};
use super::warnings::Warnings;
use super::{Budget, Coverage, Leniency, Options, Reporter, State, deep, state};
use crate::conditions::Solver;
use mezzo_syntax::resolved::{TypeName, Unit, Units};

pub struct Search<'u> {
    // Backtracking restores these.
    pub state: State<'u>,
    pub draft: Draft,
    /// The first thing that a lenient search had to pretend.
    pub blamed: Option<Report>,
    /// What the functions of this definition have had to pretend to capture.
    pub captures: Vec<Capture>,

    pub inside: Inside,
    pub clues: Clues,

    // These change only between searches.
    pub errors: Errors,
    pub warnings: Warnings,
    /// What earlier runs over this definition found for its provisional solutions.
    pub revisions: Vec<(Var, Revision)>,
    pub observed: Observed,

    // These count all work, failed or not.
    pub budget: &'u Budget,
    pub coverage: Coverage,
    pub solver: &'u mut Solver,

    pub units: &'u dyn Units,
    pub unit: &'u Unit,
    pub options: &'u Options,
}

/// What the search is in the middle of. Whoever enters something leaves it again, even on failure.
#[derive(Default)]
pub struct Inside {
    pub comparisons: Vec<Comparison>,
    /// The values being unfolded, each with its data type.
    pub unfolding: Vec<(Var, TypeName)>,
    pub call: Option<CallTypes>,
    /// The type variables of that call that describe one argument alone.
    pub single_use: Vec<Var>,
    pub leniency: Leniency,
    /// When the thorough search began, if this is one. See Note: Thorough searches.
    pub thorough_since: Option<Level>,
}

/// A point of the search to return to.
pub struct Snapshot {
    pub state: state::Snapshot,
    draft: Extent,
    had_blame: bool,
    captures: usize,
}

impl<'u> Search<'u> {
    pub fn new(state: State<'u>, options: &'u Options, solver: &'u mut Solver) -> Self {
        let (units, unit) = (state.definitions.units, state.definitions.unit);
        Self {
            budget: state.budget,
            state,
            draft: Draft::new(unit.site_count),
            blamed: None,
            captures: Vec::new(),
            inside: Inside::default(),
            clues: Clues::new(unit.file),
            errors: Errors::default(),
            warnings: Warnings::default(),
            revisions: Vec::new(),
            observed: Observed::default(),
            coverage: Coverage::default(),
            solver,
            units,
            unit,
            options,
        }
    }

    pub fn reporter(&mut self) -> Reporter<'_, 'u> {
        Reporter {
            state: &self.state,
            clues: &self.clues,
            units: self.units,
            unit: self.unit,
            options: self.options,
            budget: self.budget,
            solver: self.solver,
            open_questions: &mut self.draft.open_questions,
            earlier_errors: self.errors.diagnostics.len(),
            homonyms: Vec::new(),
            strangers: Default::default(),
        }
    }

    /// It names every field, so that whoever adds one must say whether it backtracks.
    pub fn snapshot(&self) -> Snapshot {
        #[rustfmt::skip]
        let Self {
            state, draft, blamed, captures,
            inside: _, clues: _, errors: _, warnings: _, revisions: _, observed: _,
            budget: _, coverage: _, solver: _, units: _, unit: _, options: _,
        } = self;
        Snapshot {
            state: state.snapshot(),
            draft: draft.extent(),
            had_blame: blamed.is_some(),
            captures: captures.len(),
        }
    }

    pub fn restore(&mut self, snapshot: Snapshot) {
        let Snapshot {
            state,
            draft,
            had_blame,
            captures,
        } = snapshot;
        self.state.restore(state);
        self.draft.truncate(draft);
        self.blamed.take_if(|_| !had_blame);
        self.captures.truncate(captures);
    }

    /// Runs `action`, and leaves no trace of it if it fails.
    pub fn attempt<T>(&mut self, action: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let snapshot = self.snapshot();
        let outcome = action(self);
        if outcome.is_none() {
            self.restore(snapshot);
        }
        outcome
    }

    /// Runs `action` as the body of a function: it sees only what is duplicable here, and has
    /// ghost steps of its own. Only the variables that it solves outlast it.
    pub fn in_closure<T>(&mut self, action: impl FnOnce(&mut Self) -> T) -> T {
        self.settle();
        let (context, taken) = (self.state.context.clone(), self.state.ledger.taken.clone());
        let steps = std::mem::take(&mut self.draft.steps);
        self.state.context.depth += 1;
        self.state.context.scope_start = self.state.context.mark();
        let outcome = deep(|| action(self));
        (self.state.context, self.state.ledger.taken) = (context, taken);
        self.draft.steps = steps;
        outcome
    }
}
