//! Source text, tokens, trees, names and modules of Mezzo.
//!
//! A [`Loader`] takes a file to the [`resolved`] tree that the checker and the machine read.
//! [`parse`] and [`print()`] go between text and the [`surface`] tree, for tools that edit programs.
//!
//! ```
//! use mezzo_syntax::resolved::Units;
//! use mezzo_syntax::{BundledModule, LoadError, LoadOptions, Loader};
//!
//! let loader = Loader::new(&[BundledModule {
//!     name: "switch",
//!     interface: "abstract state val start: state",
//!     implementation: "data state = Off | On val start = Off",
//! }]);
//! let options = LoadOptions::default();
//!
//! let mut program = loader.load_text("main.mz", "val lamp = switch::start", &options)?;
//! let files = program.link()?;
//! let modules: Vec<_> = files.iter().map(|&file| &program.unit(file).name).collect();
//! assert_eq!(modules, ["switch", "main"]);
//!
//! let misspelt = loader.load_text("main.mz", "val lamp = switch::strat", &options);
//! let Err(LoadError::Rejected { diagnostics, .. }) = misspelt else { panic!() };
//! assert_eq!(diagnostics[0].help.as_deref(), Some("did you mean `start`?"));
//! # Ok::<(), LoadError>(())
//! ```

mod codes;
mod decode;
mod diagnostic;
mod fix;
mod limits;
mod modules;
mod parser;
#[cfg(feature = "planted-bugs")]
pub mod planted;
mod printer;
mod reference;
pub mod resolved;
#[cfg(not(feature = "planted-bugs"))]
mod resolver;
mod source;
mod span;
mod suggestion;
pub mod surface;

// The resolver, from a copy that has the checker's planted bugs woven in.
#[cfg(feature = "planted-bugs")]
include!(concat!(env!("OUT_DIR"), "/woven/modules.in"));

pub use codes::CODES;
pub use diagnostic::{Diagnostic, Label, Phase, Severity};
pub use fix::{Edit, Fix};
pub use limits::Limits;
pub use modules::{BundledModule, LoadError, LoadOptions, Loader, PRELUDE, Program, Sources};
pub use parser::{FileKind, parse};
pub use printer::print;
pub use reference::{Reference, Referent};
pub use source::{Position, SourceFile};
pub use span::{FileId, Span};
