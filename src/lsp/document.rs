//! One open buffer, and what is known of it.

use super::disk::is_interface;
use super::lines::{Encoding, Lines};
use super::uri;
use lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Uri};
use mezzo_syntax::{Diagnostic, FileKind, Program, SourceFile, Sources};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Document {
    pub uri: Uri,
    /// Nothing for a buffer that is no file.
    pub path: Option<PathBuf>,
    /// The same with no link among its folders, by which to tell that two paths are one file.
    pub real_path: Option<PathBuf>,
    pub version: i32,
    pub text: Arc<str>,
    /// It has changed since it was checked, or an interface has.
    pub is_stale: bool,
    pub findings: Findings,
    /// The latest version whose names were resolved. Half-typed text has none of its own.
    pub program: Option<Program>,
    /// That version is the one that was checked last.
    pub is_resolved: bool,
}

/// The outcome of a check.
pub enum Findings {
    /// Errors and warnings, and the files that they point into.
    Placed(Vec<Diagnostic>, Sources),
    /// Why there was no check.
    Unchecked(String),
}

impl Document {
    pub fn new(item: TextDocumentItem) -> Self {
        let path = uri::to_path(&item.uri);
        Self {
            real_path: path.as_deref().map(real_path),
            path,
            uri: item.uri,
            version: item.version,
            text: item.text.into(),
            is_stale: true,
            findings: Findings::Unchecked(String::new()),
            program: None,
            is_resolved: false,
        }
    }

    pub fn edit(&mut self, change: TextDocumentContentChangeEvent, encoding: Encoding) {
        self.text = match change.range {
            None => change.text.into(),
            Some(range) => {
                let lines = Lines::new(&self.text, encoding);
                let (one, other) = (lines.offset(range.start), lines.offset(range.end));
                let (before, after) = (&self.text[..one.min(other)], &self.text[one.max(other)..]);
                [before, &change.text, after].concat().into()
            }
        };
    }

    pub fn kind(&self) -> FileKind {
        let in_uri = Path::new(self.uri.path().as_str());
        match is_interface(self.path.as_deref().unwrap_or(in_uri)) {
            true => FileKind::Interface,
            false => FileKind::Implementation,
        }
    }

    /// The name that it has among the sources of a program.
    pub fn name(&self) -> String {
        match (&self.path, self.kind()) {
            (Some(path), _) => path.display().to_string(),
            (None, FileKind::Interface) => "<buffer>.mzi".into(),
            (None, FileKind::Implementation) => "<buffer>.mz".into(),
        }
    }

    /// The text as spans index it.
    pub fn source(&self) -> SourceFile {
        SourceFile::new(self.name(), &self.text)
    }

    pub fn folder(&self) -> Option<&Path> {
        self.path.as_deref()?.parent()
    }
}

/// Resolves the links in the folder of a file, which need not exist.
pub fn real_path(path: &Path) -> PathBuf {
    let real = || {
        Some(
            fs::canonicalize(path.parent()?)
                .ok()?
                .join(path.file_name()?),
        )
    };
    real().unwrap_or_else(|| path.to_owned())
}
