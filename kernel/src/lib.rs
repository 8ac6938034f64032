//! The type system of Mezzo, as a checker of explicit derivations.
//!
//! [`verify`] walks a file and its [`Derivation`] together, once. It never unifies, guesses or
//! backtracks. The file is well-typed if there is no [`Refusal`] and each [`Condition`] is valid.
//!
//! ```
//! use mezzo_kernel::derivation::Derivation;
//! use mezzo_kernel::{Options, verify};
//! use mezzo_syntax::{LoadOptions, Loader};
//!
//! // Definitions of types need no choices, so the empty derivation serves.
//! let refusal = |text| {
//!     let program = Loader::new(&[]).load_text("main.mz", text, &LoadOptions::default()).unwrap();
//!     verify(&program, program.root(), &Derivation::default(), &Options::default()).refusal
//! };
//! assert_eq!(refusal("data sink -a = Sink { put: (consumes a) -> () }"), None);
//! assert!(refusal("data sink +a = Sink { put: (consumes a) -> () }").is_some());
//! ```
//!
//! Each rule is one function under `rules/` or `types/`, and its doc comment is its statement.

mod conditions;
mod context;
pub mod derivation;
mod lines;
mod listing;
mod naming;
mod ownership;
mod rules;
mod show;
pub mod stored;
#[cfg(test)]
mod tests;
mod types;
mod wording;

pub use conditions::question::*;
pub use listing::Entry;
pub use naming::{Exchange, Name, Names};
pub use ownership::Ownership;
pub use wording::unwrapped;

use context::Context;
use derivation::{Derivation, Handle};
use listing::Listing;
use mezzo_syntax::resolved::{Unit, Units};
use mezzo_syntax::{FileId, Span};
use std::cell::Cell;
use types::{Definitions, Reading, Ty};

/// How to verify.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How many nodes of types may be visited, beyond an allowance for each expression.
    pub budget: u64,
    /// Words each condition in the program's own names.
    pub describes_conditions: bool,
    /// Fills [`Verification::listing`].
    pub lists: bool,
    /// Fills [`Verification::ownership`].
    pub finds_ownership: bool,
    /// Fills [`Verification::names`]. That spends from the budget.
    pub names: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            budget: 50_000_000,
            describes_conditions: false,
            lists: false,
            finds_ownership: false,
            names: false,
        }
    }
}

const BUDGET_PER_SITE: u64 = 2_000;

const TOO_LARGE: &str = "its types are small enough to check";

/// What the kernel makes of a derivation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verification {
    /// The first premise that does not hold.
    pub refusal: Option<Refusal>,
    /// The side conditions, as far as the kernel got.
    pub conditions: Vec<Condition>,
    /// The derivation in the program's own names, if that was asked for.
    pub listing: Vec<Entry>,
    /// What the machine needs to know of the types, if that was asked for.
    pub ownership: Ownership,
    /// What a trace calls the permissions, if that was asked for.
    pub names: Names,
}

/// Why a derivation does not prove its file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The construct at which it goes wrong.
    pub span: Span,
    /// What should have held, as a clause.
    pub premise: &'static str,
    /// The budget was spent, so nothing is known.
    pub gave_up: bool,
}

/// Checks that `derivation` proves `file`, but for the side conditions.
pub fn verify(
    units: &dyn Units,
    file: FileId,
    derivation: &Derivation,
    options: &Options,
) -> Verification {
    let walk = |listing| walk(units, file, derivation, options, listing);
    let mut kernel = walk(Listing::default());
    if options.lists || options.names {
        kernel = walk(kernel.listing.with_labels_only());
    }
    kernel.conditions.dedup();
    Verification {
        ownership: kernel.ownership(),
        refusal: kernel.refusal,
        conditions: kernel.conditions,
        listing: kernel.listing.entries,
        names: kernel.listing.naming.names,
    }
}

fn walk<'p>(
    units: &'p dyn Units,
    file: FileId,
    derivation: &'p Derivation,
    options: &'p Options,
    listing: Listing,
) -> Kernel<'p> {
    let unit = units.unit(file);
    let allowance = BUDGET_PER_SITE * u64::from(unit.site_count);
    let mut kernel = Kernel {
        units,
        unit,
        derivation,
        options,
        next_line: 0,
        span: Span {
            file,
            ..Span::default()
        },
        is_proof_used: vec![false; derivation.proofs.len()],
        loaded: vec![None; derivation.types.len()],
        definitions: Definitions::new(units, unit),
        reading: Reading::new(derivation),
        context: Context::new(derivation),
        taken: Vec::new(),
        budget: Cell::new(options.budget.saturating_add(allowance)),
        refusal: None,
        conditions: Vec::new(),
        listing,
        sightings: ownership::Sightings::default(),
    };
    let outcome = kernel.file();
    kernel.note_refusal(outcome);
    kernel.justify_facts();
    kernel.note_refusal(Ok(()));
    kernel
}

struct Kernel<'p> {
    units: &'p dyn Units,
    unit: &'p Unit,
    derivation: &'p Derivation,
    options: &'p Options,

    next_line: usize,
    span: Span,
    is_proof_used: Vec<bool>,
    /// The types of the derivation that have been read.
    loaded: Vec<Option<Ty>>,

    definitions: Definitions<'p>,
    reading: Reading,
    context: Context,
    /// What the current call has taken, for its separation condition.
    taken: Vec<Handle>,

    budget: Cell<u64>,
    refusal: Option<Refusal>,
    conditions: Vec<Condition>,
    listing: Listing,
    sightings: ownership::Sightings,
}

/// Why the walk does not go on past a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stop {
    /// No run does: the path has returned or failed, or is dead.
    Ended,
    /// This premise does not hold.
    Refused(&'static str),
}

type Flow<T = ()> = Result<T, Stop>;

fn premise(holds: bool, clause: &'static str) -> Flow {
    if holds { Ok(()) } else { refuse(clause) }
}

fn refuse<T>(clause: &'static str) -> Flow<T> {
    Err(Stop::Refused(clause))
}

/// The value of a path that goes on, and nothing for one that has ended.
fn unless_ended<T>(outcome: Flow<T>) -> Flow<Option<T>> {
    match outcome {
        Err(Stop::Ended) => Ok(None),
        other => other.map(Some),
    }
}

/// Runs one level of a recursion, on more stack if little is left.
fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, level)
}

impl Kernel<'_> {
    /// Pays for work on types. Once the budget is spent a test may answer wrongly, and the whole
    /// derivation is refused.
    fn spend(&self, nodes: u32) -> bool {
        self.budget
            .set(self.budget.get().saturating_sub(nodes.into()));
        self.budget.get() > 0
    }

    fn pay(&self, nodes: u32) -> Flow {
        if self.spend(nodes) {
            Ok(())
        } else {
            Err(Stop::Refused(TOO_LARGE))
        }
    }

    /// Keeps the first refusal.
    fn note_refusal(&mut self, outcome: Flow) {
        let gave_up = self.budget.get() == 0;
        let premise = match outcome {
            _ if gave_up => TOO_LARGE,
            Err(Stop::Refused(premise)) => premise,
            Ok(()) | Err(Stop::Ended) => return,
        };
        self.refusal.get_or_insert(Refusal {
            span: self.span,
            premise,
            gave_up,
        });
    }
}
