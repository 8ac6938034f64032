//! The limits that make the checker always answer. They count steps, never seconds.

use super::types::Ty;
use super::{Checker, Flow, Halt};
use std::cell::Cell;

/// The steps that the checker may take for one expression.
pub const DEFAULT_SEARCH_BUDGET: u64 = 1_000_000;

/// The most nodes that a type may have.
pub const MAX_TYPE_SIZE: u32 = 100_000;

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Search,
    TypeSize,
    Solver,
}

/// Once it is spent, every test may answer wrongly, so nothing found after that is used.
pub struct Budget {
    pub allowance: u64,
    left: Cell<u64>,
    reached: Cell<Option<Limit>>,
}

impl Budget {
    pub fn new(allowance: u64) -> Self {
        Self {
            allowance,
            left: Cell::new(allowance),
            reached: Cell::new(None),
        }
    }

    /// Takes one step, if one is left.
    pub fn spend(&self) -> bool {
        match self.left.get().checked_sub(1) {
            Some(left) => self.left.set(left),
            None => self.exhaust(Limit::Search),
        }
        !self.is_spent()
    }

    pub fn exhaust(&self, limit: Limit) {
        self.reached.set(self.reached.get().or(Some(limit)));
    }

    pub fn is_spent(&self) -> bool {
        self.reached.get().is_some()
    }

    /// Starts afresh, and tells which limit had been reached.
    pub fn refill(&self) -> Option<Limit> {
        self.left.set(self.allowance);
        self.reached.take()
    }
}

/// Runs a recursive step on more stack, if little is left.
pub fn deep<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, step)
}

impl Checker<'_> {
    pub(super) fn within_size(&self, ty: Ty) -> Ty {
        if ty.size() > MAX_TYPE_SIZE {
            self.budget.exhaust(Limit::TypeSize);
        }
        ty
    }

    /// Goes on to the next piece of work, unless a limit was reached or this point is dead.
    pub(super) fn next_step(&mut self) -> Flow<()> {
        match self.budget.refill() {
            Some(limit) => Err(Halt::GaveUp(limit)),
            None if self.context.is_contradictory => Err(Halt::Ended),
            None => Ok(()),
        }
    }
}
