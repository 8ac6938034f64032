//! Unsound changes that can be switched on one at a time, to measure what a harness finds.
//!
//! This module exists only with the feature `planted-bugs`. The bugs are listed in the crate's
//! folder `planted/`, from which the build generates [`Bug`].

use crate::{LIBRARY, Session};
use mezzo_syntax::BundledModule;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::LazyLock;
use strum::{EnumMessage, IntoEnumIterator};

include!(concat!(env!("OUT_DIR"), "/woven/bugs.in"));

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
            switch_to(self.0);
        }
    }
    let _restore = Restore(switch_to(Some(bug)));
    work()
}

/// Gives the bug that was on before.
fn switch_to(bug: Option<Bug>) -> Option<Bug> {
    mezzo_syntax::planted::switch_to(bug.map(Bug::name));
    ON.replace(bug)
}

/// A session for the bug that is on. It keeps what it has checked, so it is of no use for another.
pub fn session() -> Session {
    Session::with_library(edited_library().unwrap_or(LIBRARY))
}

/// The text of the library under the bug that is on, if that bug edits it.
pub fn edited_library() -> Option<&'static [BundledModule]> {
    static CHANGED: LazyLock<BTreeMap<Bug, Vec<BundledModule>>> = LazyLock::new(|| {
        let in_library = Bug::all().filter(|bug| !bug.edited_files().is_empty());
        in_library.map(|bug| (bug, library_with(bug))).collect()
    });
    CHANGED.get(&ON.get()?).map(Vec::as_slice)
}

fn library_with(bug: Bug) -> Vec<BundledModule> {
    let edited = |path: String| {
        let mut files = bug.edited_files().iter();
        files.find(|file| file.0 == path).map(|file| file.1)
    };
    let with_edits = |module: &BundledModule| BundledModule {
        name: module.name,
        interface: edited(format!("library/{}.mzi", module.name)).unwrap_or(module.interface),
        implementation: edited(format!("library/{}.mz", module.name))
            .unwrap_or(module.implementation),
    };
    LIBRARY.iter().map(with_edits).collect()
}

/// Says whose file is being checked. Some bugs would have the library rejected, so that no program
/// could run.
pub(crate) fn note_file(is_bundled: bool) {
    IS_IN_LIBRARY.set(is_bundled);
}

pub(crate) fn is_on(bug: Bug) -> bool {
    ON.get() == Some(bug) && !(bug.is_outside_library() && IS_IN_LIBRARY.get())
}
