//! `mezzo lsp`, as an editor meets it.

mod client;
mod diagnostics;
mod editors;
mod hover;
mod navigation;
mod protocol;
mod typing;
