//! Puts a program's modules together for the machine, with their certificates or without.

use super::{CheckOptions, INVALID_DERIVATION, REFUTED_CONDITION, Report, Session};
use mezzo_semantics::certificate::Certificate;
use mezzo_semantics::{CompiledUnit, Marks, Program as Executable, lower, lower_marked};
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{Diagnostic, FileId, LoadError, Phase, Program, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The bundled implementations, each lowered when a run first needs it.
#[derive(Default)]
pub(super) struct Library {
    certified: FxHashMap<FileId, Certified>,
    erased: FxHashMap<FileId, Arc<CompiledUnit>>,
}

struct Certified {
    module: Arc<CompiledUnit>,
    diagnostics: Vec<Diagnostic>,
}

impl Session {
    /// Links an accepted program with its certificates.
    ///
    /// It loads the implementations that a run needs, and checks them. What it finds in the user's
    /// goes into `report`.
    ///
    /// # Errors
    /// An implementation is missing, or some file is not accepted.
    pub fn link(&mut self, report: &mut Report) -> Result<Executable, LoadError> {
        refuse_errors(report.diagnostics.clone(), report)?;
        let files = self.check_implementations(report)?;
        refuse_errors(report.diagnostics.clone(), report)?;
        let executable = self.assemble(&files, report)?;
        let bundled = files.iter().filter_map(|it| self.library.certified.get(it));
        let errors = bundled.flat_map(|module| module.diagnostics.clone());
        let is_the_kernels =
            |it: &Diagnostic| [INVALID_DERIVATION, REFUTED_CONDITION].contains(&it.code);
        let errors = errors.filter(|it| report.options.uses_kernel || !is_the_kernels(it));
        refuse_errors(errors.collect(), report)?;
        Ok(executable)
    }

    /// As [`Self::link`], whatever the verdict. Where the checker missed a permission, the
    /// certificate offers stale evidence, and the machine finds out for itself.
    ///
    /// # Errors
    /// An implementation is missing, or has an error of syntax or scope.
    pub fn link_anyway(&mut self, report: &mut Report) -> Result<Executable, LoadError> {
        let files = self.check_implementations(report)?;
        self.assemble(&files, report)
    }

    /// Links a program with no permissions. Neither the checker nor Z3 takes part.
    ///
    /// # Errors
    /// An implementation is missing, or has an error of syntax or scope.
    pub fn link_erased(&mut self, program: &mut Program) -> Result<Executable, LoadError> {
        let files = program.link()?;
        let module = |&file: &FileId| {
            let erase = || compile(program, file, None);
            if program.unit(file).is_bundled {
                Arc::clone(self.library.erased.entry(file).or_insert_with(erase))
            } else {
                erase()
            }
        };
        join(files.iter().map(module), program)
    }

    /// The implementations, in the order in which they run.
    fn check_implementations(&mut self, report: &mut Report) -> Result<Vec<FileId>, LoadError> {
        let files = report.program.link()?;
        self.check_new_files(report);
        Ok(files)
    }

    fn assemble(&mut self, files: &[FileId], report: &Report) -> Result<Executable, LoadError> {
        let module = |&file: &FileId| match report.certificate(file) {
            Some(certificate) => compile(&report.program, file, Some(&certificate)),
            None => self.bundled_module(file, &report.program),
        };
        join(files.iter().map(module), &report.program)
    }

    /// The library takes the same path as any file, but with options and a report of its own.
    fn bundled_module(&mut self, file: FileId, program: &Program) -> Arc<CompiledUnit> {
        if !self.library.certified.contains_key(&file) {
            let mut report = Report::new(program.clone(), CheckOptions::default());
            report.options.find_warnings = false;
            self.check_file(file, &mut report);
            let certified = Certified {
                module: compile(program, file, report.certificate(file).as_ref()),
                diagnostics: report.diagnostics,
            };
            self.library.certified.insert(file, certified);
        }
        Arc::clone(&self.library.certified[&file].module)
    }
}

fn compile(
    program: &Program,
    file: FileId,
    certificate: Option<&(Certificate, Marks)>,
) -> Arc<CompiledUnit> {
    let unit = program.unit(file);
    Arc::new(match certificate {
        Some((certificate, marks)) => lower_marked(unit, program, certificate, marks),
        None => lower(unit, program, None),
    })
}

fn join(
    modules: impl Iterator<Item = Arc<CompiledUnit>>,
    program: &Program,
) -> Result<Executable, LoadError> {
    Executable::link(modules).map_err(|error| {
        let span = Span {
            file: program.root(),
            ..Span::default()
        };
        let error = Diagnostic::new(
            Phase::Scope,
            "missing-implementation",
            span,
            error.to_string(),
        );
        LoadError::Rejected {
            diagnostics: vec![error],
            sources: program.sources().clone(),
        }
    })
}

fn refuse_errors(diagnostics: Vec<Diagnostic>, report: &Report) -> Result<(), LoadError> {
    if diagnostics.is_empty() {
        return Ok(());
    }
    Err(LoadError::Rejected {
        diagnostics,
        sources: report.program.sources().clone(),
    })
}
