//! A program with one mistake is rejected, and faults when it is run anyway.
#![no_main]

use mezzo_harness::{Kind, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzz::target(Kind::NearMiss, bytes));
