//! Finding, loading and linking modules.

mod library;
mod link;
mod load;
mod lookup;
mod program;
mod search;

pub use program::{Program, Sources};

use crate::{Diagnostic, Limits};
use library::Library;
use search::{Found, Search};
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
    /// Texts that are read in the place of files, as an editor's buffers are. The file need not
    /// exist. Its path must start as the root's does, or with an `-I` folder as that is given.
    pub unsaved: Vec<(PathBuf, Arc<str>)>,
    /// Keeps what [`Program::references`] gives.
    pub keeps_references: bool,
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

/// Loads programs. It is `Sync`, a clone is cheap, and it resolves each bundled file at most once.
#[derive(Clone, Debug)]
pub struct Loader {
    library: Arc<Library>,
}

impl Loader {
    /// A loader over this library. The [`FileId`](crate::FileId) of a bundled file depends on its
    /// index alone.
    pub fn new(bundled: &'static [BundledModule]) -> Self {
        Self {
            library: Arc::new(Library::new(bundled)),
        }
    }

    /// Loads a `.mz` with its `.mzi` if there is one, or a `.mzi` alone.
    pub fn load_path(&self, path: &Path, options: &LoadOptions) -> Result<Program, LoadError> {
        let search = Search::new(path.parent(), options);
        let root = search.read(path)?;
        Program::new(self.library.clone(), search).with_root(path, root)
    }

    /// As [`Self::load_path`], but the file's bytes come from `reader`, and it need not exist.
    pub fn load_reader(
        &self,
        path: &Path,
        reader: impl std::io::Read,
        options: &LoadOptions,
    ) -> Result<Program, LoadError> {
        let search = Search::new(path.parent(), options);
        let root = search.read_from(path, Ok(reader))?;
        Program::new(self.library.clone(), search).with_root(path, root)
    }

    /// Loads text under a file name such as `main.mz`. Only `options.siblings` are beside it.
    pub fn load_text(
        &self,
        name: &str,
        text: &str,
        options: &LoadOptions,
    ) -> Result<Program, LoadError> {
        let program = Program::new(self.library.clone(), Search::new(None, options));
        program.with_root(Path::new(name), Found::in_memory(name, text))
    }

    /// Loads the implementation of the bundled module at this index as the root.
    ///
    /// # Panics
    /// If the library has no such index.
    pub fn load_bundled(&self, index: usize) -> Result<Program, LoadError> {
        let search = Search::new(None, &LoadOptions::default());
        Program::new(self.library.clone(), search).with_bundled_root(index)
    }
}
