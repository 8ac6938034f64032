//! Side conditions: the questions that a derivation leaves for Z3.
//!
//! ```
//! use mezzo_checker::conditions::{Answer, Question, Skeleton, Solver};
//! use mezzo_syntax::resolved::Mode;
//!
//! // Is a pair of `a`s duplicable, if `a` is?
//! let a = Skeleton::Variable(0);
//! let question = Question::Mode {
//!     hypotheses: vec![(Mode::Duplicable, a.clone())],
//!     mode: Mode::Duplicable,
//!     subject: Skeleton::Product(vec![a.clone(), a]),
//! };
//! assert_eq!(Solver::new().decide(&question), Answer::Valid);
//! ```

mod arithmetic;
mod cache;
mod counterexample;
mod encode;
mod linear;
mod modes;
mod products;
mod sample;
mod solver;

pub(crate) use arithmetic::is_linear;
pub(crate) use encode::is_nonlinear;
pub use encode::to_smt2;
pub use mezzo_kernel::{Condition, Formula, ModeFact, Number, Question, Skeleton};
pub(crate) use sample::has_sample;
pub use solver::{Answer, Solver, Status, z3_version};
