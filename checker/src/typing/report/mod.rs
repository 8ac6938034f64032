//! What the checker says: errors, and types in the program's own names.

mod askers;
mod blame;
mod borrowing;
mod captures;
mod claims;
mod display;
mod habits;
mod held;
mod holding;
mod introductions;
mod mismatch;
mod problems;
mod providers;
mod remedies;
mod source;
mod unproved;
mod values;

pub(super) use blame::{Blame, Need};
pub(super) use captures::{Capture, ask_for_all};
pub(super) use claims::{Route, Waypoint};
pub(super) use problems::Problem;
pub(super) use source::children;

use super::permissions::{Context, Entailment};
use super::types::{Ty, Var};
use super::{Budget, Options, State};
use crate::conditions::{Condition, Solver};
use mezzo_syntax::resolved::{Binder, Site, Unit, Units};
use mezzo_syntax::{FileId, Span};
use std::cell::RefCell;
use std::rc::Rc;

/// Words one message. It can read the state, and cannot change it.
pub(super) struct Reporter<'r, 'u> {
    pub state: &'r State<'u>,
    pub clues: &'r Clues,
    pub units: &'u dyn Units,
    pub unit: &'u Unit,
    pub options: &'u Options,
    pub budget: &'u Budget,
    /// For counterexamples, and to leave out hypotheses that say nothing.
    pub solver: &'r mut Solver,
    pub open_questions: &'r mut Vec<Condition>,
    pub earlier_errors: usize,
    /// The values that read like others in this message, each with its number among them.
    pub homonyms: Vec<(Var, usize)>,
    /// The variables shown so far under a name that the user did not give them, each with that name.
    pub strangers: RefCell<Vec<(Var, String)>>,
}

/// What the search leaves behind to explain a failure, which it must therefore outlast. No verdict
/// rests on it.
#[derive(Default)]
pub(super) struct Clues {
    pub occasion: Occasion,
    /// The position of the top-level phrase being checked.
    pub item: usize,
    /// The signature of the enclosing function, and whether that is a loop.
    pub enclosing: Option<(Span, bool)>,
    /// The permission that the current operation asks for.
    pub sought: Option<Need>,
    /// The part of it that is being proved.
    pub need: Option<Rc<Need>>,
    /// How a lenient search came to its current goal.
    pub route: Route,
    /// Why the current goal's comparison of types failed.
    pub dead_end: Option<mismatch::DeadEnd>,
    /// How many more dead ends may be worded. It is 0 unless the search is looking for an error.
    pub dead_ends_left: u32,
    /// The value outside the current function that a lenient search pretended to have.
    pub out_of_reach: Option<Var>,
    /// The fact for which the current goal's comparison of types failed, and what was known there.
    pub refuted: Option<(Ty, Context)>,
    /// The first question that Z3 could not decide.
    pub undecided: Option<Entailment>,
}

/// The operation being checked.
#[derive(Default)]
pub(super) struct Occasion {
    pub span: Span,
    /// The expression or the pattern of the latest search.
    pub site: Option<Site>,
    pub callee: Option<Var>,
    pub is_return: bool,
    /// The definition that is being checked against the interface.
    pub export: Option<Binder>,
}

impl Clues {
    pub fn new(file: FileId) -> Self {
        let mut clues = Self::default();
        clues.occasion.span.file = file;
        clues
    }
}
