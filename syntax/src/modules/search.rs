//! Finding and reading the user's files.

use super::{LoadError, LoadOptions};

use crate::{Limits, SourceFile};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where a file is.
#[derive(Clone, Debug)]
pub(super) enum Folder {
    Memory,
    Disk(PathBuf),
}

/// A file that has been read.
pub(super) struct Found {
    pub source: SourceFile,
    pub folder: Folder,
    /// The bytes read, of which there is at most one past the limit.
    pub size: usize,
}

/// The places where modules may be: beside the root, then in each `-I` folder.
#[derive(Clone, Debug)]
pub(super) struct Search {
    folders: Vec<Folder>,
    siblings: Vec<(String, String)>,
    unsaved: Vec<(PathBuf, Arc<str>)>,
    pub keeps_references: bool,
    pub limits: Limits,
}

impl Folder {
    fn of(path: &Path) -> Self {
        Self::Disk(path.parent().unwrap_or(path).into())
    }
}

impl Found {
    pub fn in_memory(name: &str, text: &str) -> Self {
        Self {
            source: SourceFile::new(name, text),
            folder: Folder::Memory,
            size: text.len(),
        }
    }
}

impl Search {
    pub fn new(beside: Option<&Path>, options: &LoadOptions) -> Self {
        let on_disk = beside
            .map(PathBuf::from)
            .into_iter()
            .chain(options.include.clone());
        Self {
            folders: std::iter::once(Folder::Memory)
                .chain(on_disk.map(Folder::Disk))
                .collect(),
            siblings: options.siblings.clone(),
            unsaved: options.unsaved.clone(),
            keeps_references: options.keeps_references,
            limits: options.limits,
        }
    }

    pub fn read(&self, path: &Path) -> Result<Found, LoadError> {
        match self.unsaved.iter().find(|(unsaved, _)| unsaved == path) {
            Some((_, text)) => Ok(Found {
                folder: Folder::of(path),
                ..Found::in_memory(&path.display().to_string(), text)
            }),
            None => self.read_from(path, std::fs::File::open(path)),
        }
    }

    /// Reads a file whose bytes come from `reader`.
    pub fn read_from(
        &self,
        path: &Path,
        reader: io::Result<impl Read>,
    ) -> Result<Found, LoadError> {
        let bytes = reader.and_then(|reader| self.bytes(reader));
        let bytes = bytes.map_err(|error| LoadError::Unreadable {
            path: path.into(),
            error,
        })?;
        Ok(Found {
            source: SourceFile::decode(path.display().to_string(), &bytes),
            folder: Folder::of(path),
            size: bytes.len(),
        })
    }

    fn bytes(&self, reader: impl Read) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(8 << 10);
        let most = self.limits.largest_file() as u64 + 1;
        reader.take(most).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The file of this name in one folder, if it is there.
    pub fn find_in(&self, folder: &Folder, file_name: &str) -> Result<Option<Found>, LoadError> {
        let Folder::Disk(folder) = folder else {
            let sibling = self.siblings.iter().find(|(name, _)| name == file_name);
            return Ok(sibling.map(|(name, text)| Found::in_memory(name, text)));
        };
        match self.read(&folder.join(file_name)) {
            Err(LoadError::Unreadable { error, .. }) if is_absent(&error) => Ok(None),
            other => other.map(Some),
        }
    }

    /// The first file of this name.
    pub fn find(&self, file_name: &str) -> Result<Option<Found>, LoadError> {
        let mut attempts = self
            .folders
            .iter()
            .map(|folder| self.find_in(folder, file_name));
        attempts.find_map(Result::transpose).transpose()
    }

    /// The modules that have an interface in some folder.
    pub fn module_names(&self) -> Vec<String> {
        let entries = self
            .disk_folders()
            .filter_map(|folder| folder.read_dir().ok())
            .flatten()
            .flatten();
        let on_disk = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let files = on_disk.chain(self.siblings.iter().map(|(name, _)| name.clone()));
        files
            .filter_map(|file| file.strip_suffix(".mzi").map(String::from))
            .collect()
    }

    pub fn disk_folders(&self) -> impl Iterator<Item = &Path> {
        self.folders.iter().filter_map(|folder| match folder {
            Folder::Memory => None,
            Folder::Disk(path) if path.as_os_str().is_empty() => Some(Path::new(".")),
            Folder::Disk(path) => Some(path.as_path()),
        })
    }
}

fn is_absent(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::InvalidFilename
    )
}
