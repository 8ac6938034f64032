//! Weaves in the checker's planted bugs, where they edit this crate.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "planted-bugs")]
    mezzo_weaver::build_dependency("src", "../checker/planted", "../syntax/");
}
