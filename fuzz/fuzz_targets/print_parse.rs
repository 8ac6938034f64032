//! The tree of a program drawn from the grammar, once printed, parses back to itself.
#![no_main]

use mezzo_harness::{Kind, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzz::target(Kind::Naive, bytes));
