//! The limits that make the checker always answer. They count steps, never seconds.

use super::types::Ty;
use super::{Flow, Halt, Search, State};
use std::cell::Cell;

/// The steps that the checker may take for one expression.
pub const DEFAULT_SEARCH_BUDGET: u64 = 1_000_000;

/// A whole file may take this many times the steps of one expression, and as many more for each
/// of its expressions as follows. That stops work that grows faster than the file.
const ALLOWANCES_PER_FILE: u64 = 20;
const STEPS_PER_SITE: u64 = 500;

const STEPS_PER_MESSAGE: u64 = 200_000;

/// Copying so many parts of a type takes about the memory of one step.
const COPIES_PER_STEP: usize = 8;

/// Looking at so many takes about its time.
const LOOKS_PER_STEP: usize = 32;

/// The most nodes that a type may have.
pub const MAX_TYPE_SIZE: u32 = 100_000;

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Search,
    File,
    TypeSize,
    Solver,
}

/// Once it is spent, every test may answer wrongly, so nothing found after that is used.
pub struct Budget {
    pub allowance: u64,
    left: Cell<u64>,
    left_for_file: Cell<u64>,
    reached: Cell<Option<Limit>>,
}

impl Budget {
    pub fn new(allowance: u64, sites: u32) -> Self {
        let for_sites = STEPS_PER_SITE * u64::from(sites);
        Self {
            allowance,
            left: Cell::new(allowance),
            left_for_file: Cell::new(
                allowance
                    .saturating_mul(ALLOWANCES_PER_FILE)
                    .saturating_add(for_sites),
            ),
            reached: Cell::new(None),
        }
    }

    /// Takes one step, if one is left.
    pub fn spend(&self) -> bool {
        self.spend_on(1)
    }

    /// Takes a step for each of so many items.
    pub fn spend_on(&self, items: usize) -> bool {
        match self.left.get().checked_sub(items as u64) {
            Some(left) => self.left.set(left),
            None => self.exhaust(Limit::Search),
        }
        !self.is_spent()
    }

    /// Pays for a copy, which a choice point may keep.
    pub fn spend_on_copying(&self, items: usize) {
        self.spend_on(items / COPIES_PER_STEP);
    }

    /// Pays for a pass over something that grows with the search.
    pub fn spend_on_scanning(&self, items: usize) {
        self.spend_on(items / LOOKS_PER_STEP);
    }

    pub fn exhaust(&self, limit: Limit) {
        self.reached.set(self.reached.get().or(Some(limit)));
    }

    pub fn is_spent(&self) -> bool {
        self.reached.get().is_some()
    }

    /// Runs `work` on steps of its own, and takes none for it.
    pub fn apart<T>(&self, work: impl FnOnce() -> T) -> T {
        let (left, reached) = (
            self.left.replace(DEFAULT_SEARCH_BUDGET),
            self.reached.take(),
        );
        let outcome = work();
        self.left.set(left);
        self.reached.set(reached.or(self.reached.get()));
        outcome
    }

    /// Runs `work` on so many steps of its own, and tells whether they were enough. The search does
    /// not notice either way.
    pub fn aside<T>(&self, steps: u64, work: impl FnOnce() -> T) -> (T, bool) {
        let (left, reached) = (self.left.replace(steps), self.reached.take());
        let outcome = work();
        self.left.set(left);
        (outcome, self.reached.replace(reached).is_none())
    }

    /// The same, for wording a message, which is worth having even if it is cut short.
    pub fn unmetered<T>(&self, work: impl FnOnce() -> T) -> T {
        self.aside(STEPS_PER_MESSAGE, work).0
    }

    /// Starts afresh, and tells which limit had been reached.
    pub fn refill(&self) -> Option<Limit> {
        let used = self.allowance - self.left.replace(self.allowance);
        match self.left_for_file.get().checked_sub(used) {
            Some(left) => self.left_for_file.set(left),
            None => self.exhaust(Limit::File),
        }
        self.reached.take()
    }
}

/// Runs a recursive step on more stack, if little is left.
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, step)
}

impl State<'_> {
    /// Accounts for a type that has just been built.
    pub(super) fn within_size(&self, ty: Ty) -> Ty {
        if ty.size() > MAX_TYPE_SIZE {
            self.budget.exhaust(Limit::TypeSize);
        }
        self.budget.spend_on_copying(ty.size() as usize);
        ty
    }

    /// Looks through solved variables, and pays for a walk over the solution. Solutions share
    /// their parts, so such walks can be exponential in the size of a type.
    pub(super) fn resolve_for_walk<'t>(&'t self, ty: &'t Ty) -> &'t Ty {
        let solution = self.variables.resolve(ty);
        let is_free = ty.as_var().is_none() || solution.parts().is_empty();
        if is_free || self.budget.spend_on(solution.size() as usize) {
            solution
        } else {
            ty
        }
    }
}

impl Search<'_> {
    /// Goes on to the next piece of work, unless a limit was reached or this point is dead.
    pub(super) fn next_step(&mut self) -> Flow<()> {
        match self.budget.refill() {
            Some(limit) => Err(Halt::GaveUp(limit)),
            None if self.state.context.is_contradictory => Err(Halt::Ended),
            None => Ok(()),
        }
    }
}
