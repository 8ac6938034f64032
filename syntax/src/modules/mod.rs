//! Finding, loading and linking modules.

use crate::resolved::{Unit, Units};
use crate::{Diagnostic, FileId, Limits, SourceFile};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// The modules that are open in every file, in order.
pub const PRELUDE: [&str; 8] = [
    "info",
    "bool",
    "physical",
    "int",
    "option",
    "ref",
    "print",
    "autoarray",
];

/// A module of the library that is embedded in the binary.
#[derive(Clone, Copy, Debug)]
pub struct BundledModule {
    /// The name of the module.
    pub name: &'static str,
    /// The text of its `.mzi`.
    pub interface: &'static str,
    /// The text of its `.mz`.
    pub implementation: &'static str,
}

/// Where to look for modules, and how much to read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The `-I` folders, in order.
    pub include: Vec<PathBuf>,
    /// Files that stand beside the root without being on disk: a name such as `m.mzi`, and a text.
    pub siblings: Vec<(String, String)>,
    /// The bounds on each file.
    pub limits: Limits,
}

/// Why there is no program.
#[derive(Debug, thiserror::Error)]
pub enum LoadError {
    /// A file could not be read.
    #[error("cannot read {}: {error}", path.display())]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// The reason.
        error: std::io::Error,
    },
    /// The text is at fault, or is past a limit.
    #[error("{}", diagnostics[0].message)]
    Rejected {
        /// One or more errors.
        diagnostics: Vec<Diagnostic>,
        /// The files that their spans point into.
        sources: Sources,
    },
}

/// The text of every file that a program has read.
#[derive(Clone, Debug)]
pub struct Sources {}

impl Sources {
    /// The file that a span points into.
    pub fn source(&self, _file: FileId) -> &SourceFile {
        todo!()
    }
}

/// Loads programs. It is `Sync`, a clone is cheap, and it resolves each bundled file at most once.
#[derive(Clone, Debug)]
pub struct Loader {}

impl Loader {
    /// A loader over this library. The [`FileId`] of a bundled file depends on its index alone.
    pub fn new(_bundled: &'static [BundledModule]) -> Self {
        Self {}
    }

    /// Loads a `.mz` with its `.mzi` if there is one, or a `.mzi` alone.
    pub fn load_path(&self, _path: &Path, _options: &LoadOptions) -> Result<Program, LoadError> {
        todo!()
    }

    /// Loads text under a file name such as `main.mz`. Only `options.siblings` are beside it.
    pub fn load_text(
        &self,
        _name: &str,
        _text: &str,
        _options: &LoadOptions,
    ) -> Result<Program, LoadError> {
        todo!()
    }

    /// Loads the implementation of the bundled module at this index as the root.
    pub fn load_bundled(&self, _index: usize) -> Result<Program, LoadError> {
        todo!()
    }
}

/// A resolved root file and the interfaces that it needs. A clone shares the files.
#[derive(Clone, Debug)]
pub struct Program {}

impl Program {
    /// The file that was asked for.
    pub fn root(&self) -> FileId {
        todo!()
    }

    /// The text of the files.
    pub fn sources(&self) -> &Sources {
        todo!()
    }

    /// The file that a span points into.
    pub fn source(&self, file: FileId) -> &SourceFile {
        self.sources().source(file)
    }

    /// A resolved file, to keep beyond the program.
    pub fn shared_unit(&self, _file: FileId) -> &Arc<Unit> {
        todo!()
    }

    /// The user's files loaded so far, each after those that it mentions.
    pub fn user_files(&self) -> &[FileId] {
        todo!()
    }

    /// Loads the implementations that a run needs, and lists them in the order in which they run.
    ///
    /// The root is last. Each other one names its interface in [`Unit::exports`].
    pub fn link(&mut self) -> Result<Vec<FileId>, LoadError> {
        todo!()
    }
}

impl Units for Program {
    fn unit(&self, file: FileId) -> &Unit {
        self.shared_unit(file)
    }
}
