//! The open documents, and checking each against the others.

use super::disk::Disk;
use super::document::{Document, Findings, real_path};
use super::uri;
use lsp_types::Uri;
use mezzo_checker::{CheckOptions, Holding, LIBRARY, Session};
use mezzo_syntax::resolved::Binder;
use mezzo_syntax::{FileKind, LoadError, LoadOptions, Program, SourceFile, Span};
use std::cell::{OnceCell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::{fs, io};
use tempfile::TempDir;

const CRASHED: &str = "the checker crashed on this text, which is a bug in mezzo";

pub struct Workspace {
    /// The one that was edited last is last.
    pub documents: Vec<Document>,
    loading: LoadOptions,
    checking: CheckOptions,
    session: RefCell<Session>,
    disk: Disk,
    /// A copy of the library for the editor to show, made when it is first needed.
    library: OnceCell<Option<TempDir>>,
}

impl Workspace {
    pub fn new(mut loading: LoadOptions, checking: CheckOptions) -> Self {
        loading.keeps_references = true;
        // A URI needs an absolute path.
        for folder in &mut loading.include {
            let absolute = fs::canonicalize(&folder).or_else(|_| std::path::absolute(&folder));
            *folder = absolute.unwrap_or(folder.clone());
        }
        Self {
            documents: Vec::new(),
            loading,
            checking,
            session: RefCell::default(),
            disk: Disk::default(),
            library: OnceCell::new(),
        }
    }

    pub fn find(&self, uri: &Uri) -> Option<usize> {
        self.documents.iter().position(|it| it.uri == *uri)
    }

    /// Adds a document, or puts back one that has been edited.
    pub fn put(&mut self, document: Document) {
        self.touch(&document);
        self.documents.push(document);
    }

    pub fn take(&mut self, uri: &Uri) -> Option<Document> {
        let document = self.documents.remove(self.find(uri)?);
        self.touch(&document);
        Some(document)
    }

    /// A check reads only the interfaces of other files. Which ones is not known if it fails early.
    fn touch(&mut self, document: &Document) {
        if document.kind() == FileKind::Interface {
            self.mark_all_stale();
        }
    }

    pub fn mark_all_stale(&mut self) {
        for document in &mut self.documents {
            document.is_stale = true;
        }
    }

    pub fn look_at_disk(&mut self) {
        let own = self.documents.iter().filter_map(Document::folder);
        let included = self.loading.include.iter().map(PathBuf::as_path);
        if self.disk.has_changed(own.chain(included).collect()) {
            self.mark_all_stale();
        }
    }

    pub fn limits(&self) -> mezzo_syntax::Limits {
        self.loading.limits
    }

    pub fn check(&mut self, index: usize) {
        let document = &self.documents[index];
        let outcome = self.with_session(|session| match self.load(document, session) {
            Ok(program) => {
                let report = session.check(&program, &self.checking);
                let all = [report.diagnostics, report.warnings].concat();
                let findings = Findings::Placed(all, program.sources().clone());
                (findings, Some(program))
            }
            Err(LoadError::Rejected {
                diagnostics,
                sources,
            }) => (Findings::Placed(diagnostics, sources), None),
            Err(error) => (Findings::Unchecked(error.to_string()), None),
        });
        let (findings, program) = outcome.unwrap_or((Findings::Unchecked(CRASHED.into()), None));
        let document = &mut self.documents[index];
        (document.findings, document.is_stale) = (findings, false);
        document.is_resolved = program.is_some();
        document.program = program.or(document.program.take());
    }

    /// Runs the search again, to see what is held for a variable as it comes by a place.
    pub fn holding(&self, program: &Program, variable: Binder, place: Span) -> Option<Holding> {
        let mut options = self.checking.clone();
        options.variable_at = Some((variable, place));
        options.uses_kernel = false;
        (options.find_warnings, options.find_counterexamples) = (false, false);
        self.with_session(|session| session.check(program, &options).holding)?
    }

    /// A bug in the checker costs one answer and the session, and not the editor's server.
    fn with_session<T>(&self, work: impl FnOnce(&mut Session) -> T) -> Option<T> {
        let session = &mut *self.session.borrow_mut();
        let outcome = catch_unwind(AssertUnwindSafe(|| work(session)));
        outcome.inspect_err(|_| *session = Session::new()).ok()
    }

    fn load(&self, document: &Document, session: &Session) -> Result<Program, LoadError> {
        let mut options = self.loading.clone();
        // The loader reads the first text that has the right path.
        let own = document.path.clone().map(|it| (it, document.text.clone()));
        options.unsaved.extend(own);
        let included = self.loading.include.iter().map(PathBuf::as_path);
        for folder in document.folder().into_iter().chain(included) {
            let real = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
            let unsaved = |other: &Document| {
                let name = other.real_path.as_ref()?.strip_prefix(&real).ok()?;
                Some((folder.join(name), other.text.clone()))
            };
            (options.unsaved).extend(self.documents.iter().filter_map(unsaved));
        }
        match &document.path {
            Some(path) => session.load_path(path, &options),
            None => session.load_text(&document.name(), &document.text, &options),
        }
    }

    /// The open document that a program knows by this name.
    pub fn document_named(&self, name: &str) -> Option<&Document> {
        let real = Some(real_path(Path::new(name)));
        self.documents.iter().find(|it| it.real_path == real)
    }

    /// A file as the editor has it, or else as the disk does.
    pub fn read(&self, path: &Path) -> Option<SourceFile> {
        let name = path.display().to_string();
        if let Some(document) = self.document_named(&name) {
            return Some(document.source());
        }
        let size = fs::metadata(path).ok().filter(|it| it.is_file())?.len();
        let bytes = (size <= self.limits().file_size as u64).then(|| fs::read(path))?;
        Some(SourceFile::decode(name, &bytes.ok()?))
    }

    /// Where the editor can find a file that a program knows by this name, and that is not open.
    pub fn uri_of(&self, name: &str) -> Option<Uri> {
        let Some(bundled) = name.strip_prefix("<library>/") else {
            return uri::from_path(Path::new(name));
        };
        let copy = self.library.get_or_init(|| copy_library().ok()).as_ref()?;
        uri::from_path(&copy.path().join(bundled))
    }

    pub fn is_in_library(&self, document: &Document) -> bool {
        let copy = self.library.get().and_then(Option::as_ref);
        copy.is_some_and(|copy| document.folder() == Some(copy.path()))
    }
}

fn copy_library() -> io::Result<TempDir> {
    let folder = TempDir::with_prefix("mezzo-library-")?;
    for module in LIBRARY {
        for (extension, text) in [("mzi", module.interface), ("mz", module.implementation)] {
            let path = folder.path().join(module.name).with_extension(extension);
            fs::write(&path, text)?;
            let mut permissions = fs::metadata(&path)?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(path, permissions)?;
        }
    }
    Ok(folder)
}
