//! The kernel is shown to refuse. These tests need neither the search nor Z3, so they are quick
//! enough to run on each mutant of the kernel. `docs/kernel.md` has the format of `cases/`.

mod budget;
mod cases;
mod resolver;
mod statement;
mod types;

use crate::derivation::Derivation;
use crate::{Options, Verification, stored, verify};
use mezzo_syntax::{BundledModule, LoadOptions, Loader, PRELUDE, Program};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// What [`needs`] gives for a derivation that stands.
const NOTHING: &str = "nothing";

fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

fn read(relative: &str) -> String {
    fs::read_to_string(path(relative)).unwrap_or_else(|error| panic!("{relative}: {error}"))
}

static LOADER: LazyLock<Loader> = LazyLock::new(|| {
    let module = |&name: &&'static str| BundledModule {
        name,
        interface: read(&format!("../checker/library/{name}.mzi")).leak(),
        implementation: "",
    };
    let mut modules: Vec<_> = PRELUDE.iter().chain(&["arith"]).map(module).collect();
    modules.sort_by_key(|module| module.name);
    Loader::new(modules.leak())
});

/// A file, with its interface if that is not empty. It may use the module `exports`.
fn load(text: &str, interface: &str) -> Program {
    let mut options = LoadOptions::default();
    let siblings = [
        ("main.mzi", interface),
        ("exports.mzi", &read("cases/exports.mzi")),
    ];
    let present = siblings.iter().filter(|(_, text)| !text.is_empty());
    options.siblings = present.map(|it| (it.0.into(), it.1.into())).collect();
    let loaded = LOADER.load_text("main.mz", text, &options);
    loaded.unwrap_or_else(|error| panic!("{error}, in\n{text}\n{interface}"))
}

fn parse(program: &Program, json: &str) -> Derivation {
    let parsed = stored::from_json(program, program.root(), json.as_bytes());
    parsed.unwrap_or_else(|error| panic!("{error}, in\n{json}"))
}

fn check(program: &Program, derivation: &Derivation) -> Verification {
    let options = Options {
        budget: 20_000,
        ..Options::default()
    };
    verify(program, program.root(), derivation, &options)
}

/// The premise that does not hold.
fn needs(verification: &Verification) -> &'static str {
    let refusal = verification.refusal.as_ref();
    refusal.map_or(NOTHING, |refusal| refusal.premise)
}

fn sources(folder: &Path) -> String {
    let text = |path: PathBuf| match path.is_dir() {
        true if path.ends_with("tests") => String::new(),
        true => sources(&path),
        false => fs::read_to_string(path).unwrap(),
    };
    let entries = fs::read_dir(folder).unwrap();
    entries.map(|entry| text(entry.unwrap().path())).collect()
}

/// Each premise has words of its own, so a test that expects them has seen that very one fail.
#[test]
fn each_premise_is_seen_to_fail() {
    let source = sources(&path("src"));
    let calls = ["premise(", "refuse("].into_iter();
    let calls = calls.flat_map(|call| source.split(call).skip(1));
    let is_definition = |rest: &&str| rest.starts_with("holds: ") || rest.starts_with("clause)");
    let calls = calls.filter(|rest| !is_definition(rest));
    let mut premises: Vec<_> = calls.map(|rest| rest.split('"').nth(1).unwrap()).collect();
    premises.sort_unstable();
    assert!(premises.len() > 100);
    assert_eq!(premises.windows(2).find(|pair| pair[0] == pair[1]), None);

    let in_code = sources(&path("src/tests"));
    let in_cases = cases::all().flat_map(|case| case.trials());
    let in_cases: Vec<_> = in_cases.map(|trial| trial.needs).collect();
    premises
        .retain(|it| !in_cases.contains(&it.to_string()) && !in_code.contains(&format!("{it:?}")));
    assert_eq!(premises, [""; 0]);
}
