//! The arguments that several subcommands share.

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use mezzo_checker::{CheckOptions, DEFAULT_SEARCH_BUDGET, Session};
use mezzo_syntax::{Diagnostic, Limits, LoadError, LoadOptions, Program};
use std::io;
use std::path::{Path, PathBuf};

/// Each level takes kilobytes of stack, so the flag itself has a bound.
const DEEPEST_NESTING: u64 = 50_000;

/// The form of the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// One JSON object a line
    Json,
}

/// How to read and check a program.
#[derive(Args, Debug)]
pub struct Checking {
    /// Look for modules in DIR too, after the file's own folder
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Give up on a file larger than this
    #[arg(long, value_name = "BYTES", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().file_size)]
    max_file_size: usize,

    /// Give up on syntax nested deeper than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().nesting)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=DEEPEST_NESTING))]
    max_nesting: usize,

    /// Give up on an expression after this many steps of search
    #[arg(long, value_name = "STEPS", help_heading = "Limits")]
    #[arg(default_value_t = DEFAULT_SEARCH_BUDGET)]
    search_budget: u64,
}

impl Checking {
    pub fn load_options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.include = self.include.clone();
        options.limits.file_size = self.max_file_size;
        options.limits.nesting = self.max_nesting;
        options
    }

    /// Loads a file, or standard input if the path is `-`.
    pub fn load(&self, path: &Path, session: &Session) -> Result<Program, LoadError> {
        let (loader, options) = (session.loader(), self.load_options());
        if is_standard_input(path) {
            return loader.load_reader(shown(path), io::stdin().lock(), &options);
        }
        loader.load_path(path, &options)
    }

    pub fn check_options(&self) -> CheckOptions {
        let mut options = CheckOptions::default();
        options.search_budget = self.search_budget;
        options
    }
}

/// What to do about warnings.
#[derive(Args, Debug)]
pub struct Warnings {
    /// Exit with status 1 if there is a warning
    #[arg(long)]
    deny_warnings: bool,

    /// Do not look for warnings
    #[arg(long, conflicts_with = "deny_warnings")]
    no_warnings: bool,
}

impl Warnings {
    pub fn are_wanted(&self) -> bool {
        !self.no_warnings
    }

    pub fn deny(&self, found: &[Diagnostic]) -> bool {
        self.deny_warnings && !found.is_empty()
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name under which messages show a path of the command line.
pub fn shown(path: &Path) -> &Path {
    match is_standard_input(path) {
        true => Path::new("<stdin>"),
        false => path,
    }
}
