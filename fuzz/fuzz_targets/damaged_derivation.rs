//! A damaged derivation is refused, or its program runs without a fault.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| mezzo_harness::damage::target(bytes));
