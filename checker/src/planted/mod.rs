//! Unsound changes that can be switched on one at a time, to measure what a harness finds.
//!
//! This module exists only with the feature `planted-bugs`.

mod bugs;
mod library;

pub use bugs::Bug;

use crate::Session;
use std::cell::Cell;
use strum::{EnumMessage, IntoEnumIterator};

thread_local! {
    static ON: Cell<Option<Bug>> = const { Cell::new(None) };
}

impl Bug {
    /// Every bug.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::iter()
    }

    /// The name in commands and tables.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What it changes, in one sentence.
    pub fn description(self) -> &'static str {
        self.get_documentation().unwrap_or_default()
    }
}

/// Runs `work` with a bug switched on, in this thread alone.
pub fn with_bug<T>(bug: Bug, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Bug>);
    impl Drop for Restore {
        fn drop(&mut self) {
            ON.set(self.0);
        }
    }
    let _restore = Restore(ON.replace(Some(bug)));
    work()
}

/// A session for the bug that is on. It keeps what it has checked, so it is of no use for another.
pub fn session() -> Session {
    Session::with_library(ON.get().map_or(crate::LIBRARY, library::with))
}

pub(crate) fn is_on(bug: Bug) -> bool {
    ON.get() == Some(bug)
}
