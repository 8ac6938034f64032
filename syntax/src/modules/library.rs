//! The bundled library, whose files are read on first use and then shared by every program.

use super::{BundledModule, PRELUDE};
use crate::resolved::Unit;
use crate::resolver::Namespace;
use crate::{FileId, FileKind, Reference, SourceFile, Span};
use std::sync::{Arc, OnceLock};

/// A file whose names are resolved.
#[derive(Debug)]
pub(super) struct Resolved {
    pub unit: Arc<Unit>,
    /// Empty for an implementation.
    pub exported: Namespace,
    /// The interfaces that it uses, each with the place that shows it.
    pub needs: Vec<(FileId, Span)>,
    /// The interface of each `open`, with its place.
    pub opens: Vec<(FileId, Span)>,
    /// Empty unless they were asked for.
    pub references: Vec<Reference>,
}

/// Module `k` has its interface in file `2k`, and its implementation in file `2k + 1`.
#[derive(Debug)]
pub(super) struct Library {
    modules: &'static [BundledModule],
    sources: Vec<OnceLock<Arc<SourceFile>>>,
    resolved: Vec<OnceLock<Arc<Resolved>>>,
    /// The names of the first `k` modules of the prelude, for each `k`.
    pub preludes: [OnceLock<Namespace>; PRELUDE.len() + 1],
    /// The names of the whole prelude, and those of `arith` over them.
    pub arithmetic_prelude: OnceLock<Namespace>,
}

impl Library {
    pub fn new(modules: &'static [BundledModule]) -> Self {
        let files = 0..2 * modules.len();
        Self {
            modules,
            sources: files.clone().map(|_| OnceLock::new()).collect(),
            resolved: files.map(|_| OnceLock::new()).collect(),
            preludes: Default::default(),
            arithmetic_prelude: OnceLock::new(),
        }
    }

    pub fn file_count(&self) -> usize {
        self.sources.len()
    }

    pub fn modules(&self) -> &'static [BundledModule] {
        self.modules
    }

    pub fn names(&self) -> impl Iterator<Item = &'static str> {
        self.modules.iter().map(|module| module.name)
    }

    pub fn interface_at(index: usize) -> FileId {
        FileId(2 * index as u32)
    }

    pub fn interface(&self, name: &str) -> Option<FileId> {
        self.names()
            .position(|it| it == name)
            .map(Self::interface_at)
    }

    pub fn implementation(interface: FileId) -> FileId {
        FileId(interface.0 + 1)
    }

    pub fn describe(&self, file: FileId) -> (&'static BundledModule, FileKind) {
        let kind = if file.0.is_multiple_of(2) {
            FileKind::Interface
        } else {
            FileKind::Implementation
        };
        (&self.modules[file.0 as usize / 2], kind)
    }

    pub fn source(&self, file: FileId) -> &Arc<SourceFile> {
        self.sources[file.0 as usize].get_or_init(|| {
            let (module, kind) = self.describe(file);
            let text = match kind {
                FileKind::Interface => module.interface,
                FileKind::Implementation => module.implementation,
            };
            Arc::new(SourceFile::new(
                format!("<library>/{}", kind.file_name(module.name)),
                text,
            ))
        })
    }

    pub fn resolved(&self, file: FileId) -> &OnceLock<Arc<Resolved>> {
        &self.resolved[file.0 as usize]
    }
}
