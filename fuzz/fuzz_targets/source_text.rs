//! Any text gets a verdict without a panic, and does not fault if it is accepted.
#![no_main]

use mezzo_harness::{Kind, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzz::target(Kind::SourceText, bytes));
