//! The typing rules.
//!
//! The checker holds one permission at each program point. `permissions` adds to it, `subtract`
//! takes from it, and `expressions` says which each expression does. All of them write the
//! certificate as they go.

mod budget;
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
use budget::{Budget, Limit, deep};
use list::List;
use mezzo_semantics::certificate::{Certificate, Note, Operation, Use};
use mezzo_syntax::resolved::{Binder, Site, Type, TypeName, Unit, Units};
use mezzo_syntax::{Diagnostic, FileId, Span};
use permissions::{Context, Entailment, Fact};
use recovery::Leniency;
use report::{Need, Relied, Report};
use revisions::Revision;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use std::rc::Rc;
use subtract::{CallTypes, Comparison, Proof};
use types::{Definition, Level, Ty, Var, Variables};

pub(crate) struct Options {
    pub search_budget: u64,
    pub describe_conditions: bool,
    pub find_counterexamples: bool,
    /// A line at which to list what is held.
    pub permissions_at: Option<Span>,
}

/// What checking one file yields. It is accepted if it has no diagnostic and its conditions hold.
pub(crate) struct Derivation {
    pub diagnostics: Vec<Diagnostic>,
    pub certificate: Certificate,
    pub conditions: Vec<Condition>,
    pub coverage: Coverage,
    pub permissions: Option<Vec<String>>,
}

pub(crate) fn check_unit(
    units: &dyn Units,
    file: FileId,
    options: &Options,
    solver: &mut Solver,
    library: &mut LibraryTypes,
) -> Derivation {
    let mut checker = Checker::new(units, file, options, solver, library);
    match checker.check_items() {
        Ok(()) | Err(Halt::Ended) => {}
        Err(Halt::GaveUp(limit)) => checker.give_up(limit),
        Err(Halt::Revised) => checker.give_up(Limit::File),
    }
    let conditions = checker.conditions();
    let Checker {
        diagnostics,
        certificate,
        coverage,
        observed,
        ..
    } = checker;
    Derivation {
        diagnostics,
        certificate,
        conditions,
        coverage,
        permissions: observed,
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

/// Where ghost code runs, around the step of an expression or a pattern.
#[derive(Clone, Copy)]
enum Slot {
    Enter,
    Before,
    After,
}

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
    handles: u32,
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
    proofs: Vec<Proof>,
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
    /// Ghost code that has no place yet. It goes to the next [`Slot`].
    code: Vec<Operation>,
    certificate: Certificate,
    /// The sites that have a note from the current run over a top-level phrase.
    noted: Vec<Site>,
    obligations: Vec<Relied>,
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
            proofs: Vec::with_capacity(32),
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
            code: Vec::new(),
            certificate: Certificate {
                notes: FxHashMap::with_capacity_and_hasher(sites as usize / 3, FxBuildHasher),
                ..Certificate::default()
            },
            noted: Vec::with_capacity(128),
            obligations: Vec::new(),
            diagnostics: Vec::new(),
            coverage: Coverage::default(),
            observed: None,
        }
    }

    /// Gives the ghost code written so far its place.
    fn flush(&mut self, site: Site, slot: Slot) {
        if self.code.is_empty() {
            return;
        }
        let code = std::mem::take(&mut self.code);
        let note = self.note_at(site);
        let place = match slot {
            Slot::Enter => &mut note.enter,
            Slot::Before => &mut note.before,
            Slot::After => &mut note.after,
        };
        if place.is_empty() {
            *place = code;
        } else {
            place.extend(code);
        }
    }

    fn note_at(&mut self, site: Site) -> &mut Note {
        self.noted.push(site);
        self.certificate.notes.entry(site).or_default()
    }

    /// Notes the evidence of a step, after the ghost code written so far.
    fn note_step(&mut self, site: Site, step: Use) {
        self.flush(site, Slot::Before);
        if !matches!(step, Use::None) {
            self.note_at(site).step = step;
        }
    }
}
