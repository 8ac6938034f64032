//! The subcommands. Each has a file with its `Arguments` and its `execute`.

mod check;
mod completions;
mod conditions;
mod derive;
mod diff;
mod explain;
mod generate;
mod lsp;
mod merge;
#[cfg(feature = "planted-bugs")]
mod planted;
mod run;
mod shrink;
mod soundness;
mod trace;
mod verify;

use crate::exit;
use clap::{Parser, Subcommand};
use mezzo_checker::conditions::z3_version;
use std::sync::LazyLock;

static VERSION: LazyLock<String> =
    LazyLock::new(|| format!("{} (Z3 {})", env!("CARGO_PKG_VERSION"), z3_version()));

const AFTER_HELP: &str = "\
Examples:
  mezzo check tree.mz               Check a program
  mezzo run tree.mz                 Check it, then run it with permission states
  mezzo run --anyway mistake.mz     Run a rejected program up to its fault
  mezzo soundness --cases 2000      Test the checker on generated programs

Exit status:
  0  accepted, ran to the end, or clean    3  gave up at a stated limit
  1  rejected, or a violation was found    4  the program failed in a defined way
  2  bad usage, or an unreadable file      5  the machine faulted";

/// Check Mezzo programs, run them with their permissions in view, and test the checker's soundness
#[derive(Parser)]
#[command(name = "mezzo", version = VERSION.as_str(), after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Run(run::Arguments),
    Trace(trace::Arguments),
    Conditions(conditions::Arguments),
    Derive(derive::Arguments),
    Verify(verify::Arguments),
    Explain(explain::Arguments),
    Generate(generate::Arguments),
    Soundness(soundness::Arguments),
    Merge(merge::Arguments),
    Shrink(shrink::Arguments),
    Diff(diff::Arguments),
    #[cfg(feature = "planted-bugs")]
    Planted(planted::Arguments),
    Lsp(lsp::Arguments),
    Completions(completions::Arguments),
}

impl Cli {
    pub fn execute(self) -> exit::Result {
        match self.command {
            Command::Check(arguments) => check::execute(&arguments),
            Command::Run(arguments) => run::execute(&arguments),
            Command::Trace(arguments) => trace::execute(&arguments),
            Command::Conditions(arguments) => conditions::execute(&arguments),
            Command::Derive(arguments) => derive::execute(&arguments),
            Command::Verify(arguments) => verify::execute(&arguments),
            Command::Explain(arguments) => explain::execute(&arguments),
            Command::Generate(arguments) => generate::execute(&arguments),
            Command::Soundness(arguments) => soundness::execute(&arguments),
            Command::Merge(arguments) => merge::execute(&arguments),
            Command::Shrink(arguments) => shrink::execute(&arguments),
            Command::Diff(arguments) => diff::execute(&arguments),
            #[cfg(feature = "planted-bugs")]
            Command::Planted(arguments) => planted::execute(&arguments),
            Command::Lsp(arguments) => lsp::execute(&arguments),
            Command::Completions(arguments) => completions::execute(&arguments),
        }
    }
}
