//! The search for a derivation. Nothing here is trusted: the kernel checks what it finds.
//!
//! The checker holds one permission at each program point. `permissions` adds to it, `subtract`
//! takes from it, and `expressions` says which each expression does. All of them write the
//! derivation as they go.

mod budget;
mod draft;
mod exports;
mod expressions;
mod list;
mod permissions;
mod recovery;
mod report;
mod revisions;
mod rules;
mod subtract;
mod types;
mod unit;

pub use budget::DEFAULT_SEARCH_BUDGET;
pub use rules::{Coverage, Rule};
pub(crate) use types::LibraryTypes;

use crate::conditions::{Condition, Solver};
use crate::erasure::Remarks;
use budget::{Budget, Limit, deep};
use draft::Draft;
use list::List;
use mezzo_kernel::derivation::{Derivation, Slot};
use mezzo_syntax::resolved::{Binder, Type, TypeName, Unit, Units};
use mezzo_syntax::{Diagnostic, FileId, Span};
use permissions::{Context, Entailment, Fact};
use recovery::Leniency;
use report::{Need, Report};
use revisions::Revision;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::rc::Rc;
use subtract::{CallTypes, Comparison};
use types::{Definition, Level, Ty, Var, Variables};

pub(crate) struct Options {
    pub search_budget: u64,
    pub describe_conditions: bool,
    pub find_counterexamples: bool,
    /// A line at which to list what is held.
    pub permissions_at: Option<Span>,
}

/// What the search of one file yields.
pub(crate) struct Found {
    pub diagnostics: Vec<Diagnostic>,
    /// After an error, it has steps that the kernel refuses.
    pub derivation: Derivation,
    pub remarks: Remarks,
    /// The arithmetic questions behind the errors.
    pub open_questions: Vec<Condition>,
    pub coverage: Coverage,
    pub permissions: Option<Vec<String>>,
}

pub(crate) fn check_unit(
    units: &dyn Units,
    file: FileId,
    options: &Options,
    solver: &mut Solver,
    library: &mut LibraryTypes,
) -> Found {
    let mut checker = Checker::new(units, file, options, solver, library);
    match checker.check_items() {
        Ok(()) | Err(Halt::Ended) => {}
        Err(Halt::GaveUp(limit)) => checker.give_up(limit),
        Err(Halt::Revised) => checker.give_up(Limit::File),
    }
    Found {
        derivation: checker.finish(),
        diagnostics: checker.diagnostics,
        remarks: checker.draft.remarks,
        open_questions: checker.draft.open_questions,
        coverage: checker.coverage,
        permissions: checker.observed,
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

/// The operation being checked, for messages.
#[derive(Default)]
struct Occasion {
    span: Span,
    callee: Option<Var>,
    is_return: bool,
    /// The definition that is being checked against the interface.
    export: Option<Binder>,
}

#[derive(Default)]
struct Counters {
    facts: u32,
    /// Existential types and permissions opened.
    opened: u32,
}

struct Checker<'u> {
    // The program.
    units: &'u dyn Units,
    unit: &'u Unit,
    options: &'u Options,
    library: &'u mut LibraryTypes,
    signatures: FxHashMap<FileId, FxHashMap<Binder, &'u Type>>,
    bindings: FxHashMap<Binder, Var>,
    unassumed_imports: Vec<Binder>,
    definitions: FxHashMap<TypeName, Rc<Definition>>,
    /// The file whose type definitions are being translated.
    defining: Option<FileId>,

    // The current point.
    context: Context,
    variables: Variables,
    counters: Counters,
    /// The values that local definitions of types mention.
    pinned: FxHashSet<Var>,
    /// The facts that some path has treated as affine.
    moved: FxHashSet<u32>,
    occasion: Occasion,
    /// The signature of the enclosing function, and whether that is a loop.
    enclosing: Option<(Span, bool)>,
    /// The result of the latest call, if no other name could have had it.
    last_new_result: Option<Var>,

    // The search in progress.
    solver: &'u mut Solver,
    budget: Budget,
    comparisons: Vec<Comparison>,
    unfolding: Vec<(Var, TypeName)>,
    call: Option<CallTypes>,
    /// During a join, when its paths parted. Constraints since then hold in one arm only.
    parted_at: Level,
    /// The facts that the current call has taken.
    taken: Vec<Fact>,
    /// The permissions that were defaulted to `empty` in this definition.
    provisional: Vec<Var>,
    /// What earlier runs over this definition found for some of them.
    revisions: Vec<(Var, Revision)>,

    // Errors.
    leniency: Leniency,
    /// The permission that the current operation asks for, and the part of it being proved.
    sought: Option<Need>,
    need: Option<Rc<Need>>,
    /// The first thing that a lenient search had to pretend.
    blamed: Option<Report>,
    /// The value outside the current function that it was about, if so.
    out_of_reach: Option<Var>,
    /// The fact for which the current goal's comparison of types failed, and what was known there.
    refuted: Option<(Ty, Context)>,
    /// The first question that Z3 could not decide.
    undecided: Option<Entailment>,
    /// While an error is worded, the values that read like others, each with its number among them.
    homonyms: Vec<(Var, usize)>,
    errors_met: u32,
    is_muted: bool,

    // The output.
    draft: Draft,
    diagnostics: Vec<Diagnostic>,
    coverage: Coverage,
    observed: Option<Vec<String>>,
}

impl<'u> Checker<'u> {
    fn new(
        units: &'u dyn Units,
        file: FileId,
        options: &'u Options,
        solver: &'u mut Solver,
        library: &'u mut LibraryTypes,
    ) -> Self {
        let sites = units.unit(file).site_count;
        Self {
            units,
            unit: units.unit(file),
            options,
            library,
            signatures: FxHashMap::default(),
            bindings: FxHashMap::with_capacity_and_hasher(256, FxBuildHasher),
            unassumed_imports: Vec::new(),
            definitions: FxHashMap::with_capacity_and_hasher(24, FxBuildHasher),
            defining: None,
            context: Context::default(),
            variables: Variables::new(),
            counters: Counters::default(),
            pinned: FxHashSet::default(),
            moved: FxHashSet::with_capacity_and_hasher(56, FxBuildHasher),
            occasion: Occasion {
                span: Span {
                    file,
                    start: 0,
                    end: 0,
                },
                ..Occasion::default()
            },
            enclosing: None,
            last_new_result: None,
            solver,
            budget: Budget::new(options.search_budget, sites),
            comparisons: Vec::new(),
            unfolding: Vec::new(),
            call: None,
            parted_at: Level::LATEST,
            taken: Vec::new(),
            provisional: Vec::new(),
            revisions: Vec::new(),
            leniency: Leniency::Strict,
            sought: None,
            need: None,
            blamed: None,
            out_of_reach: None,
            refuted: None,
            undecided: None,
            homonyms: Vec::new(),
            errors_met: 0,
            is_muted: false,
            draft: Draft::new(sites),
            diagnostics: Vec::new(),
            coverage: Coverage::default(),
            observed: None,
        }
    }
}
