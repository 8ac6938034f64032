//! The search for a derivation. Nothing here is trusted: the kernel checks what it finds.
//!
//! The search holds one permission at each program point. `permissions` adds to it, `subtract`
//! takes from it, and `expressions` says which each expression does. All of them write the
//! derivation as they go.
//!
//! | Part | Holds | May touch |
//! |---|---|---|
//! | [`Definitions`] | The program, and what its names stand for | Nothing else |
//! | [`State`] | What backtracks: variables and permissions | The definitions |
//! | [`Search`] | The goals in progress, the draft of the derivation, the errors | The state |
//! | [`Reporter`] | The wording of errors | The state, to read it |
//!
//! These words are explained once each, in a note at the top of a file:
//!
//! | Word | File |
//! |---|---|
//! | anchor | `permissions/context.rs` |
//! | horizon | `types/variables.rs` |
//! | leniency | `recovery.rs` |
//! | provisional | `revisions.rs` |
//! | route | `report/claims.rs` |
//! | thorough | `subtract/thorough.rs` |
//! | weightless | `types/shapes.rs` |
//! | wish | `expressions/hints.rs` |

mod budget;
mod definitions;
mod draft;
mod errors;
mod exports;
mod expressions;
mod finish;
mod list;
mod observation;
mod permissions;
mod recovery;
mod report;
mod revisions;
mod rules;
mod search;
mod state;
mod subtract;
mod types;
mod unit;
mod warnings;

pub use budget::DEFAULT_SEARCH_BUDGET;
pub use rules::{Coverage, Rule};
pub(crate) use types::LibraryTypes;

use crate::Holding;
use crate::conditions::{Condition, Solver};
use crate::erasure::Remarks;
use budget::{Budget, Limit, deep};
use definitions::Definitions;
use list::List;
use mezzo_kernel::derivation::{Derivation, Slot};
use mezzo_syntax::resolved::{Binder, Units};
use mezzo_syntax::{Diagnostic, FileId, Span};
use recovery::Leniency;
use report::Reporter;
use search::Search;
use state::State;

pub(crate) struct Options {
    pub search_budget: u64,
    pub describe_conditions: bool,
    pub find_counterexamples: bool,
    pub explains_errors: bool,
    pub find_warnings: bool,
    /// A line at which to list what is held.
    pub permissions_at: Option<Span>,
    /// A variable, and a place at which to tell what is held for it.
    pub variable_at: Option<(Binder, Span)>,
}

/// What the search of one file yields.
pub(crate) struct Found {
    pub diagnostics: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    /// After an error, it has steps that the kernel refuses.
    pub derivation: Derivation,
    pub remarks: Remarks,
    /// The arithmetic questions behind the errors.
    pub open_questions: Vec<Condition>,
    pub coverage: Coverage,
    pub permissions: Option<Vec<String>>,
    pub permission_notes: Vec<String>,
    pub holding: Option<Holding>,
}

pub(crate) fn check_unit(
    units: &dyn Units,
    file: FileId,
    options: &Options,
    solver: &mut Solver,
    library: &mut LibraryTypes,
) -> Found {
    let budget = Budget::new(options.search_budget, units.unit(file).site_count);
    let state = State::new(Definitions::new(units, file, library), &budget);
    let mut search = Search::new(state, options, solver);
    match search.check_items() {
        Ok(()) | Err(Halt::Ended) => {}
        Err(Halt::GaveUp(limit)) => search.give_up(limit),
        Err(Halt::Revised) => search.give_up(Limit::File),
    }
    Found {
        derivation: finish::finish(&mut search.draft, &mut search.state.variables),
        diagnostics: search.errors.diagnostics,
        warnings: search.warnings.in_order(),
        remarks: search.draft.remarks,
        open_questions: search.draft.open_questions,
        coverage: search.coverage,
        permissions: search.observed.permissions,
        permission_notes: search.observed.permission_notes,
        holding: search.observed.holding,
    }
}

/// Why checking does not go on past a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Halt {
    /// No run does: the path has returned or failed, or is dead.
    Ended,
    /// A default was revised, so the definition must be checked again.
    Revised,
    GaveUp(Limit),
}

impl Halt {
    fn unless_ended(self) -> Flow<()> {
        if self == Self::Ended {
            Ok(())
        } else {
            Err(self)
        }
    }
}

type Flow<T> = Result<T, Halt>;
