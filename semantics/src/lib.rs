//! A small-step machine for Mezzo, with explicit permission states.

pub mod certificate;
