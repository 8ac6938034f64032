//! `mezzo completions`

use super::Cli;
use crate::exit::{self, Exit};
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use std::io::{self, Write};

/// Print the script that completes `mezzo` commands in a shell
#[derive(Args)]
#[command(after_help = "Example:\n  source <(mezzo completions bash)")]
pub struct Arguments {
    /// The shell that will read the script
    shell: Shell,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "mezzo", &mut script);
    io::stdout().write_all(&script)?;
    Ok(Exit::Success)
}
