//! Noticing that an interface has changed on disk.
//!
//! The server looks for itself. Many clients watch no files, and the others only their own project.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The time and the size of each interface in a folder.
type Stamps = BTreeMap<OsString, (Option<SystemTime>, u64)>;

/// The folders in which modules are looked for, as they were last seen.
#[derive(Default)]
pub struct Disk(BTreeMap<PathBuf, Stamps>);

impl Disk {
    /// Watches just these folders from now on, and tells whether one that it knew has changed.
    pub fn has_changed(&mut self, folders: BTreeSet<&Path>) -> bool {
        let look = |folder: &Path| (folder.to_owned(), stamps(folder));
        let before = std::mem::replace(&mut self.0, folders.into_iter().map(look).collect());
        let differs = |(folder, now)| before.get(folder).is_some_and(|then| then != now);
        self.0.iter().any(differs)
    }
}

pub fn is_interface(path: &Path) -> bool {
    let extension = path.extension();
    extension.is_some_and(|it| it.eq_ignore_ascii_case("mzi"))
}

fn stamps(folder: &Path) -> Stamps {
    let stamp = |entry: DirEntry| {
        let path = Some(entry.path()).filter(|it| is_interface(it))?;
        let facts = fs::metadata(path).ok()?;
        Some((entry.file_name(), (facts.modified().ok(), facts.len())))
    };
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(stamp).collect()
}
