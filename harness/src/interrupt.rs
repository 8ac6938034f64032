//! Asking a campaign to stop early, from another thread or a signal handler.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A shared request to stop. The first one ends the search, and the second ends the shrinking too.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicUsize>);

impl Interrupt {
    /// Makes one more request.
    pub fn raise(&self) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }

    /// Whether there has been a request.
    pub fn stops_search(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= 1
    }

    /// Whether there have been two.
    pub fn stops_shrinking(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= 2
    }
}
