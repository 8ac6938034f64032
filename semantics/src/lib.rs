//! A small-step machine for Mezzo, with explicit permission states.
//!
//! [`certificate`] is what a checker tells it. [`Options`] sets up a run, and [`Report`] is its result.

pub mod certificate;
pub mod integers;
mod options;
mod outcome;
mod rule;
pub mod trace;

pub use options::Options;
pub use outcome::{
    Activation, Conflict, Consumption, Failure, FailureKind, Fault, FaultKind, Limit, Location,
    Outcome, Report, Wait,
};
pub use rule::{Rule, RuleCounts};
