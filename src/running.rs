//! The arguments that `run` and `trace` share, and the program that they describe.

use crate::arguments::{Checking, Warnings};
use crate::exit::{self, Error, Exit};
use crate::render::{self, names::Names};
use clap::Args;
use mezzo_checker::{Session, Verdict};
use mezzo_semantics::{Options, Program as Executable};
use mezzo_syntax::Program;
use std::path::PathBuf;

/// Which program to run, and how.
#[derive(Args, Debug)]
pub struct Running {
    /// A `.mz` file, or `-` for standard input
    pub file: PathBuf,

    /// Run with no checker and no permissions
    #[arg(long, conflicts_with = "anyway")]
    erase: bool,

    /// Run a program that the checker rejects, up to the step where that matters
    #[arg(long)]
    anyway: bool,

    /// Take none of the machine's shortcuts, which must not change the result
    #[arg(long)]
    plain: bool,

    /// Chooses the interleaving of threads
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Give up on a thread with more calls in progress
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Options::default().max_stack)]
    max_stack: usize,

    /// Give up on a run with more live heap, evidence and stacks
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    #[arg(default_value_t = Options::default().max_memory)]
    max_memory: usize,

    /// Give up on a step that needs more conversions of evidence
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Options::default().max_ghost_steps)]
    max_ghost_steps: u64,

    #[command(flatten)]
    warnings: Warnings,

    #[command(flatten)]
    checking: Checking,
}

impl Running {
    pub fn options(&self, max_steps: u64) -> Options {
        let mut options = Options::default();
        options.seed = self.seed;
        options.plain = self.plain;
        options.max_steps = Some(max_steps);
        options.max_stack = self.max_stack;
        options.max_memory = self.max_memory;
        options.max_ghost_steps = self.max_ghost_steps;
        options
    }

    /// Loads, checks and links. With `--anyway`, it shows the errors and goes on.
    pub fn link(&self) -> exit::Result<(Program, Executable, Names)> {
        if self.file.extension().is_some_and(|it| it == "mzi") {
            let file = self.file.display();
            let message = format!("{file} is an interface, and only a .mz file can run");
            return Err(Error::Usage(message));
        }
        let mut session = Session::new();
        let mut program = self.checking.load(&self.file, &session)?;
        if self.erase {
            let executable = session.link_erased(&mut program)?;
            return Ok((program, executable, Names::default()));
        }
        let mut options = self.checking.check_options();
        options.find_warnings = self.warnings.are_wanted();
        let mut report = session.check(&program, &options);
        let executable = if self.anyway {
            session.link_anyway(&mut report)?
        } else {
            session.link(&mut report)?
        };
        let all = [&report.diagnostics[..], &report.warnings].concat();
        render::show_diagnostics(&all, report.program().sources());
        if self.warnings.deny(&report.warnings) {
            return Err(Error::Reported(Exit::Rejected));
        }
        match report.verdict() {
            Verdict::Accepted => {}
            Verdict::Rejected => render::show_note("the program is rejected; running it anyway"),
            Verdict::GaveUp => return Err(Error::Reported(Exit::GaveUp)),
        }
        let program = report.program().clone();
        Ok((program, executable, Names::new(session, report)))
    }
}
