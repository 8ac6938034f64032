//! What the search knows at one point, and how it goes back to an earlier one.

use super::permissions::{Context, Fact};
use super::types::{Level, Var, Variables};
use super::{Budget, Definitions, List};
use rustc_hash::{FxBuildHasher, FxHashSet};

pub struct State<'u> {
    /// The permission held on the current path. Each arm of a conditional has its own.
    pub context: Context,
    pub variables: Variables,
    pub ledger: Ledger,
    /// The facts that some path has treated as affine.
    pub moved: FactSet,
    pub definitions: Definitions<'u>,
    /// Each walk over a type pays for itself here. A step is never given back.
    pub budget: &'u Budget,
}

/// What is kept from one arm to the next, and is small enough to be copied at each choice.
#[derive(Clone)]
pub struct Ledger {
    /// How many facts have been made.
    pub facts: u32,
    /// How many existential types and permissions have been opened.
    pub opened: u32,
    /// The facts that the current call has taken.
    pub taken: List<Fact>,
    /// The permissions that were defaulted to `empty` in this definition.
    pub provisional: List<Var>,
    /// During a join, when its paths parted. Constraints since then hold in one arm only.
    pub parted_at: Level,
    /// The result of the latest call, if no other name could have had it.
    pub last_new_result: Option<Var>,
}

/// A state to return to.
pub struct Snapshot {
    context: Context,
    variables: usize,
    ledger: Ledger,
    moved: usize,
}

impl<'u> State<'u> {
    pub fn new(definitions: Definitions<'u>, budget: &'u Budget) -> Self {
        Self {
            context: Context::default(),
            variables: Variables::new(definitions.unit.site_count),
            ledger: Ledger {
                facts: 0,
                opened: 0,
                taken: List::default(),
                provisional: List::default(),
                parted_at: Level::LATEST,
                last_new_result: None,
            },
            moved: FactSet {
                members: FxHashSet::with_capacity_and_hasher(56, FxBuildHasher),
                trail: Vec::new(),
            },
            definitions,
            budget,
        }
    }

    /// Both this and [`Self::restore`] name every field, so a new one cannot be forgotten.
    pub fn snapshot(&self) -> Snapshot {
        let Self {
            context,
            variables,
            ledger,
            moved,
            definitions: _,
            budget: _,
        } = self;
        Snapshot {
            context: context.clone(),
            variables: variables.mark(),
            ledger: ledger.clone(),
            moved: moved.trail.len(),
        }
    }

    pub fn restore(&mut self, snapshot: Snapshot) {
        let Snapshot {
            context,
            variables,
            ledger,
            moved,
        } = snapshot;
        (self.context, self.ledger) = (context, ledger);
        self.variables.undo(variables);
        self.moved.undo(moved);
    }

    pub fn has_taken_since(&self, snapshot: &Snapshot) -> bool {
        self.ledger.taken.len() > snapshot.ledger.taken.len()
    }

    /// The variables that have been solved or constrained since.
    pub fn changed_since(&self, snapshot: &Snapshot) -> impl Iterator<Item = Var> + '_ {
        self.variables.changed_since(snapshot.variables)
    }
}

/// A set of facts, by their numbers, whose latest members can be taken out again.
pub struct FactSet {
    members: FxHashSet<u32>,
    trail: Vec<u32>,
}

impl FactSet {
    pub fn insert(&mut self, fact: u32) {
        if self.members.insert(fact) {
            self.trail.push(fact);
        }
    }

    pub fn contains(&self, fact: u32) -> bool {
        self.members.contains(&fact)
    }

    fn undo(&mut self, mark: usize) {
        for fact in self.trail.drain(mark..) {
            self.members.remove(&fact);
        }
    }
}
