//! Runs the Mezzo programs of `papers/`, `tests/library/` and `tests/programs/`, and the examples
//! of the manual, through the binary.
//!
//! Each `.mz` file is a test, and says in its comments what is expected of it (see [`marks`]).

mod exports;
mod marks;
mod verify;

use libtest_mimic::{Arguments, Failed, Trial};
use marks::Marks;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const FOLDERS: [&str; 3] = ["papers", "tests/library", "tests/programs"];
const PAGES: [&str; 4] = [
    "docs/arithmetic.md",
    "docs/differences.md",
    "docs/language.md",
    "docs/library.md",
];

fn main() {
    let mut trials: Vec<Trial> = FOLDERS.into_iter().flat_map(programs).collect();
    trials.extend(PAGES.into_iter().flat_map(examples));
    trials.extend(failing_calls());
    trials.push(Trial::test("every_export_is_tested", exports::are_tested));
    trials.push(Trial::test("every_export_is_listed", exports::are_listed));
    trials.push(Trial::test("only_primitives_are_trusted", exports::trust));
    trials.push(Trial::test("stop_takes_constant_time", constant_time_stop));
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

/// The files of a folder of the project that have this extension, in order.
fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join(folder)).expect("the folder exists");
    let mut paths: Vec<PathBuf> = entries
        .map(|entry| entry.expect("the folder can be read").path())
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    paths.sort();
    paths
}

fn stem(path: &Path) -> String {
    let stem = path.file_stem().expect("a file has a name");
    stem.to_string_lossy().into_owned()
}

fn programs(folder: &str) -> impl Iterator<Item = Trial> {
    files(folder, "mz").into_iter().map(move |path| {
        Trial::test(format!("{folder}/{}", stem(&path)), move || {
            let marks = Marks::read(&fs::read_to_string(&path)?)?;
            meets(&path, &marks, path.with_extension("mzi").exists())
        })
    })
}

/// The blocks of Mezzo in a page of the manual. One with no marks need only be accepted.
fn examples(page: &str) -> Vec<Trial> {
    let text = fs::read_to_string(Path::new(ROOT).join(page)).expect("the page exists");
    let blocks = text.split("```mezzo\n").skip(1);
    let trial = |(number, block): (u32, &str)| {
        let code = block.split("```").next().unwrap_or_default().to_owned();
        Trial::test(format!("{page}, example {number}"), move || {
            let (_folder, path) = scratch_program(&code)?;
            let marks = Marks::read(&code)?;
            meets(&path, &marks, marks.output.is_empty())
        })
    };
    (1..).zip(blocks).map(trial).collect()
}

fn meets(path: &Path, marks: &Marks, is_module: bool) -> Result<(), Failed> {
    match marks.error_line {
        Some(line) => verify::is_rejected(path, line, marks.fault.as_deref()),
        None if is_module => verify::is_accepted(path),
        None => verify::prints(path, &marks.output, marks.schedules),
    }
}

/// Writes a program that only one test needs.
fn scratch_program(text: &str) -> Result<(tempfile::TempDir, PathBuf), Failed> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("scratch.mz");
    fs::write(&path, text)?;
    Ok((folder, path))
}

fn failing_calls() -> impl Iterator<Item = Trial> {
    let lines = include_str!("../library/failures.txt").lines();
    lines.filter(|line| !line.starts_with('#')).map(|call| {
        Trial::test(format!("fails: {call}"), move || {
            let (_folder, path) = scratch_program(&format!("open fixture\nval _ = {call}\n"))?;
            verify::fails(&path, &Path::new(ROOT).join("tests/library"))
        })
    })
}

/// Counts the steps of a program with and without its final `stop`, after few and many elements.
fn constant_time_stop() -> Result<(), Failed> {
    let cost_after = |elements: u32| -> Result<u64, Failed> {
        let steps = |ending: &str| {
            let (_folder, path) = scratch_program(&format!(
                "open either open tree_iterator
                 val rec skip [post: perm] (consumes it: tree_iterator int post, n: int) : () =
                   if n = 0 then {ending}
                   else match next it with
                   | Left {{ contents = (_, release) }} -> release (); skip (it, n - 1)
                   end
                 val () = skip (new (sample::numbers (1, 30)), {elements})"
            ))?;
            verify::steps(&path, &Path::new(ROOT).join("papers"))
        };
        Ok(steps("stop it")? - steps("()")?)
    };
    match (cost_after(1)?, cost_after(25)?) {
        (early, late) if early > 0 && early == late => Ok(()),
        (early, late) => Err(format!("{early} steps after 1 element, {late} after 25").into()),
    }
}
