//! The state of a handle.

use super::{Evidence, Look};

/// A handle. It holds nothing unless it is live or sealed.
#[derive(Debug, Default)]
pub(crate) struct Cell {
    /// One of the constants below. All-zero cells are empty, which makes a call cheap.
    state: u64,
    evidence: Evidence,
}

const EMPTY: u64 = 0;
const LIVE: u64 = 1;
const SEALED: u64 = 2;
/// Plus the instruction that consumed it.
const CONSUMED: u64 = 3;

/// What can be done with a [`Cell`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellState {
    /// It has never been filled.
    Empty,
    Live,
    /// Its evidence can be moved, but not copied.
    Sealed,
    /// Its evidence was taken, by this instruction of the same code.
    Consumed(u32),
}

impl Cell {
    #[inline(always)]
    pub fn live(evidence: Evidence) -> Cell {
        Cell {
            state: LIVE,
            evidence,
        }
    }

    #[inline(always)]
    pub fn state(&self) -> CellState {
        match self.state {
            EMPTY => CellState::Empty,
            LIVE => CellState::Live,
            SEALED => CellState::Sealed,
            tombstone => CellState::Consumed((tombstone - CONSUMED) as u32),
        }
    }

    /// Whether it is live or sealed.
    #[inline(always)]
    pub fn is_held(&self) -> bool {
        matches!(self.state, LIVE | SEALED)
    }

    #[inline(always)]
    pub fn look(&self) -> Look {
        *self.evidence
    }

    /// A move takes whatever is there, and leaves a tombstone that points at an instruction.
    #[inline(always)]
    pub fn move_out(&mut self, by: u32) -> Option<Evidence> {
        self.is_held().then(|| {
            self.state = CONSUMED + u64::from(by);
            std::mem::take(&mut self.evidence)
        })
    }

    /// A copy needs a live handle, no seal, and no token.
    #[inline(always)]
    pub fn copy_out(&self) -> Option<Evidence> {
        self.evidence.copy().filter(|_| self.state == LIVE)
    }

    /// Changes the evidence of a handle that has some, and gives the old. The state stays.
    #[inline(always)]
    pub fn exchange(&mut self, evidence: Evidence) -> Evidence {
        if self.is_held() {
            std::mem::replace(&mut self.evidence, evidence)
        } else {
            Evidence::NOTHING
        }
    }

    /// Seals or unseals a handle that has evidence.
    pub fn set_sealed(&mut self, is_sealed: bool) -> Option<()> {
        self.is_held()
            .then(|| self.state = if is_sealed { SEALED } else { LIVE })
    }
}
