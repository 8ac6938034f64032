//! A small-step machine for Mezzo, with explicit permission states.
//!
//! [`lower`] compiles a resolved file, with or without the [`certificate`] that a checker made for
//! it. [`Program::link`] joins compiled files, and a [`Machine`] runs them one [`Rule`] at a time.
//! The machine trusts no certificate: a wrong one ends in a [`Fault`].
//!
//! # Example
//!
//! A certificate that says nothing about a mutable block does not get to read it.
//!
//! ```
//! use mezzo_semantics::certificate::Certificate;
//! use mezzo_semantics::{FaultKind, Machine, Options, Outcome, Program, lower};
//! use mezzo_syntax::resolved::Units;
//! use mezzo_syntax::{BundledModule, LoadOptions, Loader, PRELUDE};
//! use std::sync::Arc;
//!
//! // The real library comes with the checker. Here each module of the prelude has one type.
//! let text = "abstract int";
//! let library = PRELUDE.map(|name| BundledModule { name, interface: text, implementation: text });
//! let source = "data mutable cell = Cell { n: int }  val n = (Cell { n = 1 }).n";
//! let loader = Loader::new(Vec::leak(library.into()));
//! let mut files = loader.load_text("main.mz", source, &LoadOptions::default())?;
//! let order = files.link()?;
//!
//! let run = |certificate: Option<&Certificate>| {
//!     let units = order.iter().map(|file| Arc::new(lower(files.unit(*file), &files, certificate)));
//!     let program = Program::link(units).expect("every unit is there");
//!     Machine::new(&program, &Options::default(), &mut std::io::sink()).run().outcome
//! };
//! assert_eq!(run(None), Outcome::Finished);
//! let outcome = run(Some(&Certificate::default()));
//! assert!(matches!(outcome, Outcome::Faulted(fault) if fault.kind == FaultKind::MissingPermission));
//! # Ok::<(), mezzo_syntax::LoadError>(())
//! ```

pub mod certificate;
mod code;
pub mod integers;
mod lower;
mod machine;
mod marks;
mod options;
mod outcome;
mod program;
mod rule;
mod state;
pub mod trace;

pub use lower::{lower, lower_marked};
pub use machine::Machine;
pub use marks::{Mark, Marks};
pub use options::Options;
pub use outcome::{
    Activation, Conflict, Consumption, Failure, FailureKind, Fault, FaultKind, Limit, Location,
    Outcome, Report, Wait,
};
pub use program::{CompiledUnit, LinkError, Program};
pub use rule::{Rule, RuleCounts};
