//! A small-step machine for Mezzo, with explicit permission states.
//!
//! [`lower`] compiles a resolved file, with or without the [`certificate`] that a checker made for
//! it. [`Program::link`] joins compiled files, and a [`Machine`] runs them one [`Rule`] at a time.
//! The machine trusts no certificate: a wrong one ends in a [`Fault`].

pub mod certificate;
mod code;
pub mod integers;
mod lower;
mod machine;
mod options;
mod outcome;
mod program;
mod rule;
mod state;
pub mod trace;

pub use lower::lower;
pub use machine::Machine;
pub use options::Options;
pub use outcome::{
    Activation, Conflict, Consumption, Failure, FailureKind, Fault, FaultKind, Limit, Location,
    Outcome, Report, Wait,
};
pub use program::{CompiledUnit, LinkError, Program};
pub use rule::{Rule, RuleCounts};
