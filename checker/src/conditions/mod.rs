//! Side conditions: the questions that a derivation leaves for Z3.

mod question;

pub use question::*;
