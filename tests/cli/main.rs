//! The command line, as a user meets it.

mod check;
mod conditions;
mod derivations;
mod diagnostics;
mod files;
mod fixes;
mod limits;
mod links;
mod lsp;
mod manual;
mod page;
mod run;
mod setup;
mod support;
mod trace;
mod warnings;
