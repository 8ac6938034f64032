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
    static IS_IN_LIBRARY: Cell<bool> = const { Cell::new(false) };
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

/// Says whose file is being checked. A bug whose sentence starts with "Outside the library" would
/// have the library rejected, so that no program could run.
pub(crate) fn note_file(is_bundled: bool) {
    IS_IN_LIBRARY.set(is_bundled);
}

pub(crate) fn is_on(bug: Bug) -> bool {
    let is_spared = || IS_IN_LIBRARY.get() && bug.description().starts_with("Outside the library");
    ON.get() == Some(bug) && !is_spared()
}
