//! From text to a verdict, and from there to a program that the machine can run.

mod discharge;
mod link;
mod names;
mod report;
mod verify;

pub use discharge::{REFUTED_CONDITION, SOLVER_LIMIT};
pub use names::PermissionNames;
pub use report::{CheckOptions, Decided, Holding, Report, Verdict};
pub use verify::INVALID_DERIVATION;

use crate::conditions::Solver;
use crate::{LIBRARY, typing};
use mezzo_syntax::{BundledModule, FileId, LoadError, LoadOptions, Loader, Program, Span};
use report::Derived;
use std::path::Path;
use verify::Author;

/// What one worker keeps from one program to the next: the library, and Z3.
///
/// It saves time and changes no result. It stays on the thread that made it.
pub struct Session {
    loader: Loader,
    solver: Solver,
    library_types: typing::LibraryTypes,
    library: link::Library,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Session {
    /// A session over the bundled library. Nothing is read or started until it is needed.
    pub fn new() -> Self {
        Self::with_library(LIBRARY)
    }

    /// A session over another library, which must have the modules of the prelude.
    pub fn with_library(library: &'static [BundledModule]) -> Self {
        Self {
            loader: Loader::new(library),
            solver: Solver::new(),
            library_types: typing::LibraryTypes::default(),
            library: link::Library::default(),
        }
    }

    /// Reads a `.mz` or `.mzi` file, and the interfaces that it needs.
    pub fn load_path(&self, path: &Path, options: &LoadOptions) -> Result<Program, LoadError> {
        self.loader.load_path(path, options)
    }

    /// Reads text as if from a file called `name`, with `options.siblings` beside it.
    pub fn load_text(
        &self,
        name: &str,
        text: &str,
        options: &LoadOptions,
    ) -> Result<Program, LoadError> {
        self.loader.load_text(name, text, options)
    }

    /// The loader behind [`Self::load_path`] and [`Self::load_text`].
    pub fn loader(&self) -> &Loader {
        &self.loader
    }

    /// The connection to Z3, with its counts of queries.
    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Checks the root and the user's interfaces that it needs, with the kernel and Z3 behind it.
    pub fn check(&mut self, program: &Program, options: &CheckOptions) -> Report {
        let mut report = Report::new(program.clone(), options.clone());
        self.check_new_files(&mut report);
        report
    }

    /// Adds to the report each of the user's files that it does not cover yet.
    fn check_new_files(&mut self, report: &mut Report) {
        let program = report.program.clone();
        for &file in program.user_files().iter().chain([&program.root()]) {
            if !report.derived.contains_key(&file) {
                self.check_file(file, report);
            }
        }
    }

    fn check_file(&mut self, file: FileId, report: &mut Report) {
        let program = &report.program;
        let line = report.options.permissions_at;
        let options = typing::Options {
            search_budget: report.options.search_budget,
            describe_conditions: report.options.describe_conditions,
            find_counterexamples: report.options.find_counterexamples,
            explains_errors: report.options.explains_errors,
            find_warnings: report.options.find_warnings,
            permissions_at: line
                .filter(|_| file == program.root())
                .and_then(|line| root_line(program, line)),
            variable_at: report.options.variable_at.filter(|it| it.1.file == file),
        };
        let found = typing::check_unit(
            program,
            file,
            &options,
            &mut self.solver,
            &mut self.library_types,
        );
        if found.diagnostics.is_empty() {
            if report.options.uses_kernel {
                self.judge(file, &found.derivation, Author::Search, report);
            }
        } else if options.describe_conditions {
            // Nothing rests on the conditions of a failed derivation, so they are only for show.
            let options = report.options.for_kernel();
            let stated =
                mezzo_kernel::verify(program, file, &found.derivation, &options).conditions;
            let conditions = [stated, found.open_questions].concat();
            report
                .conditions
                .extend(discharge::decide(conditions, &mut self.solver));
        }
        report.diagnostics.extend(found.diagnostics);
        report.warnings.extend(found.warnings);
        report.coverage.merge(&found.coverage);
        report.permissions = found.permissions.or(report.permissions.take());
        report.permission_notes.extend(found.permission_notes);
        report.holding = found.holding.or(report.holding.take());
        let (derivation, remarks) = (found.derivation, found.remarks);
        report.derived.insert(
            file,
            Derived {
                derivation,
                remarks,
            },
        );
    }
}

/// The bytes of a line of the root, if it has that line.
fn root_line(program: &Program, line: usize) -> Option<Span> {
    let file = program.root();
    let source = program.source(file);
    let start = source.line_start(line)?;
    let end = start + u32::try_from(source.line(line)?.len()).ok()?;
    Some(Span { file, start, end })
}
