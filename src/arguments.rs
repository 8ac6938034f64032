//! The arguments that several subcommands share.

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use mezzo_checker::{CheckOptions, DEFAULT_SEARCH_BUDGET};
use mezzo_syntax::{Limits, LoadOptions};
use std::path::PathBuf;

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

    pub fn check_options(&self) -> CheckOptions {
        let mut options = CheckOptions::default();
        options.search_budget = self.search_budget;
        options
    }
}
