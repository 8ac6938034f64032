//! Tests of the crate through its public interface, over a small library of their own.

mod errors;
mod grammar;
mod limits;
mod modules;
mod outline;
mod printing;
mod sugar;
mod text;
mod trees;

use mezzo_syntax::{
    BundledModule, Diagnostic, FileId, FileKind, Limits, LoadError, LoadOptions, Loader, Program,
    surface,
};
use std::sync::LazyLock;

const fn module(
    name: &'static str,
    interface: &'static str,
    implementation: &'static str,
) -> BundledModule {
    BundledModule {
        name,
        interface,
        implementation,
    }
}

const BOOL: &str = "data bool = False | True";

const LIBRARY: &[BundledModule] = &[
    module("bool", BOOL, BOOL),
    module(
        "int",
        "abstract int fact duplicable int
         val (+): (int, int) -> int    val (-): (int, int) -> int
         val (<): (int, int) -> bool   val (<=): (int, int) -> bool
         val (>): (int, int) -> bool   val (>=): (int, int) -> bool",
        "abstract int fact duplicable int
         val (+): (int, int) -> int = builtin add    val (-) = (+)
         val (<): (int, int) -> bool = builtin less  val (<=), (>), (>=) = (<), (<), (<)",
    ),
    module(
        "print",
        "val print: [a] a -> ()",
        "val print: [a] a -> () = builtin print",
    ),
    module(
        "list",
        "data list a = Nil | Cons { head: a; tail: list a } val length: [a] list a -> int",
        "data list a = Nil | Cons { head: a; tail: list a } val length [a] (xs: list a) : int = 0",
    ),
    module(
        "stack",
        "alias stack a = list::list a",
        "alias stack a = list::list a",
    ),
    module(
        "arith",
        "val (+): (x: int, y: int) -> (z: int | {z = x + y})",
        "val (+): (x: int, y: int) -> (z: int | {z = x + y}) = builtin add",
    ),
];

static LOADER: LazyLock<Loader> = LazyLock::new(|| Loader::new(LIBRARY));

/// Loads `main.mz`, with other files beside it.
fn load(main: &str, siblings: &[(&str, &str)]) -> Result<Program, LoadError> {
    let mut options = LoadOptions::default();
    options.siblings = siblings
        .iter()
        .map(|&(name, text)| (name.into(), text.into()))
        .collect();
    LOADER.load_text("main.mz", main, &options)
}

#[track_caller]
fn diagnostics<T>(result: Result<T, LoadError>) -> Vec<Diagnostic> {
    match result {
        Err(LoadError::Rejected { diagnostics, .. }) => diagnostics,
        Err(other) => panic!("{other}"),
        Ok(_) => Vec::new(),
    }
}

#[track_caller]
fn only_error<T>(result: Result<T, LoadError>) -> Diagnostic {
    let mut all = diagnostics(result);
    assert_eq!(all.len(), 1, "{all:#?}");
    all.remove(0)
}

fn parse_as(kind: FileKind, text: &str) -> Result<surface::File, Box<Diagnostic>> {
    mezzo_syntax::parse(text, FileId(0), kind, Limits::default())
}

#[track_caller]
fn parse(text: &str) -> surface::File {
    parse_as(FileKind::Implementation, text)
        .unwrap_or_else(|error| panic!("{text}: {}", error.message))
}
