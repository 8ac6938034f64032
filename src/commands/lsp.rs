//! `mezzo lsp`

use crate::arguments::Checking;
use crate::{exit, lsp};
use clap::Args;

/// Serve an editor, by the Language Server Protocol on standard input and output
#[derive(Args)]
#[command(after_help = "Example, as an editor starts it:\n  mezzo lsp -I lib")]
pub struct Arguments {
    /// Some clients pass this to every server. There is no other channel.
    #[arg(long, hide = true)]
    stdio: bool,

    #[command(flatten)]
    checking: Checking,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let checking = &arguments.checking;
    lsp::serve(checking.load_options(), checking.check_options())
}
