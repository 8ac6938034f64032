//! The answer to a small question about types stands with the kernel and the machine.
#![no_main]

use mezzo_harness::{Kind, fuzz};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| fuzz::target(Kind::Judgment, bytes));
