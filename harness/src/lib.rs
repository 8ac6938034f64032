//! Tests the soundness of the Mezzo checker, on programs that it generates.
//!
//! A [`Case`] is a [`Program`] and an [`Expectation`]. A [`Tester`] takes it through the checker
//! and the machine, and [`judge`] sorts what it saw into an [`Outcome`] or a [`Violation`] of a
//! [`Property`]. A [`campaign`] does that many times over, and shrinks what it finds.
//!
//! To have a campaign in your own `cargo test`, put this in a test:
//!
//! ```
//! use mezzo_harness::campaign::{self, Extent, Plan};
//!
//! let report = campaign::run(&Plan::new(1, Extent::Cases(100)));
//! assert!(report.is_clean(), "{report}");
//! assert_eq!(report.cases, 100);
//! ```

pub mod campaign;
pub mod corpus;
pub mod damage;
pub mod fuzz;
pub mod generate;
#[cfg(feature = "planted-bugs")]
pub mod planted;
pub mod shrink;

mod blind;
mod case;
mod choices;
mod exhaustive;
mod finding;
mod grammar;
mod interrupt;
mod judging;
mod judgment;
mod naive;
mod observation;
mod other;
mod panics;
mod program;
mod property;
mod running;
mod sweep;
mod tester;
mod tree;
mod workers;

pub use case::{BYTES_PER_CASE, Case, Kind, samples};
pub use finding::Counterexample;
pub use interrupt::Interrupt;
pub use observation::{End, Observation, Problem, Run};
pub use other::{Ended, UserCommand};
pub use program::Program;
pub use property::{Expectation, Outcome, Property, Violation, judge};
pub use tester::Tester;
