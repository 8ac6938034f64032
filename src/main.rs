//! The `mezzo` command: arguments and output only.

mod arguments;
mod builds;
mod campaigns;
mod commands;
mod exit;
mod lsp;
mod render;
mod running;
mod trace;

use clap::Parser;
use commands::Cli;
use exit::Exit;
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;

/// Checking is mostly small allocations, which this does in half the time of the system's.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Room for the deepest input that the limits let in. Only what is used takes memory.
const STACK_SIZE: usize = 512 << 20;

fn main() -> ExitCode {
    let (sender, receiver) = mpsc::channel();
    let work = move || {
        let _ = sender.send(execute());
        // Ending the thread would take Z3 apart, which is slower than most checks.
        loop {
            thread::park();
        }
    };
    let exit = match thread::Builder::new().stack_size(STACK_SIZE).spawn(work) {
        Ok(_) => receiver.recv().unwrap_or(Exit::Crashed),
        Err(_) => execute(),
    };
    ExitCode::from(exit as u8)
}

fn execute() -> Exit {
    let result = Cli::parse().execute();
    result.unwrap_or_else(exit::Error::report)
}
