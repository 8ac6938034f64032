//! `mezzo conditions`

use crate::support::{Folder, Output, tool};
use std::collections::BTreeSet;

/// It has a condition of each kind.
const PROGRAM: &str = "\
data mutable cell = Cell { contents: int }

val twice [a] duplicable a => (x: a) : (a, a) = (x, x)
val pair = twice (1, Some { contents = 2 })

val add (a: ref int, b: ref int) : int = !a + !b
val sum (a: ref int, b: ref int) : int = add (a, b)

val absurd (a: cell, b: cell | a = b) : () = assert a @ int

val half (n: int | {0 <= n}) : (r: int | {r <= n}) = n / 2
";

#[test]
fn each_kind_is_listed_with_its_place() {
    let folder = Folder::with_main(PROGRAM);
    let entries = folder
        .run("mezzo conditions --format json main.mz")
        .exits(0)
        .json_lines();
    let kinds: BTreeSet<_> = entries
        .iter()
        .filter_map(|it| it["kind"].as_str())
        .collect();
    assert_eq!(
        Vec::from_iter(kinds),
        ["arithmetic", "contradiction", "mode", "separation"]
    );
    for entry in &entries {
        assert_eq!(entry["status"], "valid");
        assert_ne!(entry["description"], "");
    }
    let fact = entries
        .iter()
        .find(|it| it["kind"] == "arithmetic")
        .unwrap();
    assert_eq!(
        (&fact["file"], &fact["line"]),
        (&"main.mz".into(), &11.into())
    );
    let text = folder.run("mezzo conditions main.mz").exits(0).stdout;
    assert!(text.ends_with(&format!("{0} conditions, {0} valid\n", entries.len())));
}

#[test]
fn the_z3_command_agrees_with_each_script() {
    let Some(z3) = tool(&["z3"]) else { return };
    let folder = Folder::with_main(PROGRAM);
    let listed = folder
        .run("mezzo conditions --format json --smt2 out main.mz")
        .exits(0);
    let count = listed.json_lines().len();
    assert!(count >= 4);
    for number in 1..=count {
        let script = format!("out/main-{number:04}.smt2");
        Output::of(folder.command(&z3).arg(script)).prints("unsat\n");
    }
}

#[test]
fn a_program_without_arithmetic_permissions_asks_about_none() {
    let folder = Folder::with_main("val f (n: int) : int = if n < 2 then n + 1 else n / 2");
    let listed = folder.run("mezzo conditions main.mz").exits(0);
    assert!(!listed.stdout.contains("arithmetic"), "{}", listed.stdout);
}

#[test]
fn a_question_that_z3_cannot_decide_is_listed() {
    let folder = Folder::with_main(include_str!("../corpus/arithmetic/undecided.mz"));
    let listed = folder
        .run("mezzo conditions --format json main.mz")
        .exits(3);
    assert_eq!(listed.json_lines().last().unwrap()["status"], "unknown");
}

#[test]
fn old_scripts_are_replaced_and_other_files_are_kept() {
    let folder = Folder::with_main(PROGRAM);
    folder.run("mezzo conditions --smt2 out main.mz").exits(0);
    folder.write("main.mz", "val one : (n: int | {0 < n}) = 1");
    folder.write("out/notes.smt2", "mine");
    let listed = folder
        .run("mezzo conditions --format json --smt2 out main.mz")
        .exits(0);
    let files = || {
        std::fs::read_dir(folder.path().join("out"))
            .unwrap()
            .count()
    };
    assert_eq!(files(), listed.json_lines().len() + 1);

    folder.write("out/main-0001.smt2", "mine");
    let before = files();
    folder.run("mezzo conditions --smt2 out main.mz").exits(2);
    assert_eq!(files(), before);
    assert_eq!(folder.read("out/main-0001.smt2"), "mine");
}

#[test]
fn trivial_conditions_are_shown_only_on_request() {
    let folder = Folder::with_main(format!("{PROGRAM}val both (n: int) : (int, int) = twice n"));
    let short = folder.run("mezzo conditions main.mz").exits(0).stdout;
    let whole = folder.run("mezzo conditions --all main.mz").exits(0).stdout;
    assert!(whole.contains("`int` is duplicable") && !short.contains("`int` is duplicable"));
    assert!(short.contains("`a` is duplicable") && short.contains("`--all`"));
    let apart = short.lines().find(|it| it.contains("separation")).unwrap();
    assert!(
        apart.contains("`a @ ") && apart.contains("`b @ "),
        "{apart}"
    );
}
