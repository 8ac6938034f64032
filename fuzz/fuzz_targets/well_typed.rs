//! A well-typed program is accepted, and prints what the model predicts.
#![no_main]

use mezzo_harness::{Kind, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzz::target(Kind::WellTyped, bytes));
