//! The library, embedded so that an installed binary needs no files beside it.

use mezzo_syntax::BundledModule;

macro_rules! text {
    ($name:literal, $extension:literal) => {
        include_str!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/library/",
            $name,
            $extension
        ))
    };
}

macro_rules! module {
    ($name:literal) => {
        BundledModule {
            name: $name,
            interface: text!($name, ".mzi"),
            implementation: text!($name, ".mz"),
        }
    };
}

/// Every bundled module, in the order of their names.
pub static LIBRARY: &[BundledModule] = include!(concat!(env!("OUT_DIR"), "/library.rs"));
