//! Generated programs and soundness campaigns.

pub mod generate;
