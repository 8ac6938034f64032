//! The files of one program.

use super::library::{Library, Resolved};
use super::search::{Folder, Found, Search};
use super::{LoadError, PRELUDE};
use crate::parser::advise;
use crate::resolved::{Unit, Units};
use crate::{Diagnostic, FileId, Reference, SourceFile};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::fmt;
use std::sync::Arc;

/// The text of every file that a program has read.
#[derive(Clone)]
pub struct Sources {
    pub(super) library: Arc<Library>,
    /// The user's files, which are numbered after the library's.
    user: Vec<Arc<SourceFile>>,
}

/// A resolved root file and the interfaces that it needs. A clone shares the files.
#[derive(Clone, Debug)]
pub struct Program {
    pub(super) root: FileId,
    pub(super) sources: Sources,
    pub(super) search: Search,
    files: Vec<UserFile>,
    order: Vec<FileId>,
    /// The user's interface for each module name that has been looked up.
    pub(super) interfaces: FxHashMap<SmolStr, FileId>,
    /// The user's implementation of each interface that has been linked.
    pub(super) implementations: FxHashMap<FileId, FileId>,
    /// The interfaces that are being loaded, each for the one before.
    pub(super) pending: Vec<(FileId, SmolStr)>,
}

#[derive(Clone, Debug)]
struct UserFile {
    folder: Folder,
    resolved: Option<Arc<Resolved>>,
}

impl Sources {
    /// The file that a span points into.
    pub fn source(&self, file: FileId) -> &SourceFile {
        self.shared(file)
    }

    pub(super) fn shared(&self, file: FileId) -> &Arc<SourceFile> {
        match self.user_index(file) {
            Some(index) => &self.user[index],
            None => self.library.source(file),
        }
    }

    fn user_index(&self, file: FileId) -> Option<usize> {
        (file.0 as usize).checked_sub(self.library.file_count())
    }
}

impl fmt::Debug for Sources {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_list()
            .entries(self.user.iter().map(|source| source.name()))
            .finish()
    }
}

impl Program {
    /// The file that was asked for.
    pub fn root(&self) -> FileId {
        self.root
    }

    /// The text of the files.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The file that a span points into.
    pub fn source(&self, file: FileId) -> &SourceFile {
        self.sources.source(file)
    }

    /// A resolved file, to keep beyond the program.
    ///
    /// # Panics
    /// If the file is not one that the program has loaded.
    pub fn shared_unit(&self, file: FileId) -> &Arc<Unit> {
        &self.loaded(file).unit
    }

    /// The user's files loaded so far, each after those that it mentions.
    pub fn user_files(&self) -> &[FileId] {
        &self.order
    }

    /// Each use of a name in one of the user's files, if
    /// [`LoadOptions::keeps_references`](super::LoadOptions::keeps_references) was set.
    pub fn references(&self, file: FileId) -> &[Reference] {
        self.resolved(file).map_or(&[], |it| &it.references)
    }

    pub(super) fn new(library: Arc<Library>, search: Search) -> Self {
        Self {
            root: FileId::default(),
            sources: Sources {
                library,
                user: Vec::new(),
            },
            search,
            files: Vec::new(),
            order: Vec::new(),
            interfaces: FxHashMap::default(),
            implementations: FxHashMap::default(),
            pending: Vec::new(),
        }
    }

    /// Gives a number to a file of the user's, unless it is too large.
    pub(super) fn add(
        &mut self,
        Found {
            source,
            folder,
            size,
        }: Found,
    ) -> Result<FileId, LoadError> {
        let file = FileId((self.sources.library.file_count() + self.files.len()) as u32);
        self.sources.user.push(source.into());
        self.files.push(UserFile {
            folder,
            resolved: None,
        });
        self.search
            .limits
            .check_size(size, file)
            .map_err(|error| self.reject(*error))?;
        Ok(file)
    }

    /// Nothing for a bundled file.
    pub(super) fn folder(&self, file: FileId) -> Option<&Folder> {
        Some(&self.files[self.sources.user_index(file)?].folder)
    }

    pub(super) fn resolved(&self, file: FileId) -> Option<&Arc<Resolved>> {
        match self.sources.user_index(file) {
            Some(index) => self.files[index].resolved.as_ref(),
            None => self.sources.library.resolved(file).get(),
        }
    }

    pub(super) fn loaded(&self, file: FileId) -> &Arc<Resolved> {
        self.resolved(file)
            .expect("a file is loaded before anything refers to it")
    }

    pub(super) fn store(&mut self, file: FileId, resolved: Resolved) {
        match self.sources.user_index(file) {
            Some(index) => {
                self.files[index].resolved = Some(resolved.into());
                self.order.push(file);
            }
            // Another thread may have stored an equal one meanwhile.
            None => _ = self.sources.library.resolved(file).set(resolved.into()),
        }
    }

    pub(super) fn reject(&self, error: Diagnostic) -> LoadError {
        self.reject_all(vec![error])
    }

    /// Rejects a file for errors in its own text, with what its tokens suggest about them.
    pub(super) fn reject_with_advice(
        &self,
        mut errors: Vec<Diagnostic>,
        file: FileId,
    ) -> LoadError {
        let library = &self.sources.library;
        let is_hidden = |name: &str| {
            let own = self.interfaces.get(name);
            own.is_some() && !PRELUDE.contains(&name)
        };
        let modules = library.modules().iter().filter(|it| !is_hidden(it.name));
        advise(
            &mut errors,
            self.source(file).text(),
            &modules.collect::<Vec<_>>(),
        );
        self.reject_all(errors)
    }

    fn reject_all(&self, diagnostics: Vec<Diagnostic>) -> LoadError {
        LoadError::Rejected {
            diagnostics,
            sources: self.sources.clone(),
        }
    }
}

impl Units for Program {
    fn unit(&self, file: FileId) -> &Unit {
        self.shared_unit(file)
    }

    fn text(&self, span: crate::Span) -> Option<&str> {
        let text = self.source(span.file).text();
        text.get(span.start as usize..span.end as usize)
    }

    fn is_open(&self, module: FileId, place: crate::Span) -> bool {
        let (unit, opens) = (self.unit(module), &self.loaded(place.file).opens);
        module == place.file
            || unit.is_bundled && PRELUDE.contains(&unit.name.as_str())
            || opens
                .iter()
                .any(|(opened, at)| *opened == module && at.end <= place.start)
    }
}
