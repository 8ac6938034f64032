//! The language server.
//!
//! One thread reads messages. The other answers them in order, and checks a changed document only
//! when none is waiting, so a burst of keystrokes costs one check.

mod abilities;
mod definition;
mod diagnostics;
mod disk;
mod document;
mod hover;
mod lines;
mod names;
mod places;
mod server;
mod symbols;
mod transport;
mod uri;
mod workspace;

pub use server::serve;
