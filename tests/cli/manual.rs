//! Runs the examples of the manual.
//!
//! A `mezzo` block whose first line is `(* NAME *)` is a file. A `console` block has commands after
//! `$ `, each with its output, in which `...` at the end of a line stands for any text. With
//! `INSTA_UPDATE=always`, an output that has no `...` is brought up to date, as snapshots are.

use crate::support::Folder;
use mezzo_semantics::{FailureKind, FaultKind};
use std::collections::BTreeSet;
use std::path::Path;
use std::{env, fs};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(page: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(page)).unwrap()
}

/// Each fenced block, with its language.
fn blocks(markdown: &str) -> impl Iterator<Item = (&str, &str)> {
    let fenced = markdown.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.split_once('\n'))
}

fn matches(expected: &str, actual: &str) -> bool {
    let Some((start, rest)) = expected.split_once("...\n") else {
        return expected == actual;
    };
    actual.strip_prefix(start).is_some_and(|actual| {
        let mut line_starts = actual.match_indices('\n').map(|(at, _)| at + 1);
        matches(rest, actual) || line_starts.any(|at| matches(rest, &actual[at..]))
    })
}

/// A command with its output, as a page has it and as it is.
struct Complaint {
    written: String,
    actual: String,
}

/// Follows some Markdown in a folder, and gives a complaint for each output that differs.
fn follow(markdown: &str, folder: &Folder) -> Vec<Complaint> {
    let mut complaints = Vec::new();
    for (language, text) in blocks(markdown) {
        let first_line = text.lines().next().unwrap_or_default();
        let name = first_line
            .strip_prefix("(* ")
            .and_then(|it| it.strip_suffix(" *)"));
        match (language, name) {
            ("mezzo", Some(name)) => folder.write(name, text),
            ("console", _) => {
                for exchange in text
                    .replace("\n$ ", "\n\0")
                    .trim_start_matches("$ ")
                    .split('\0')
                {
                    let (command, expected) = exchange.split_once('\n').unwrap();
                    let actual = folder.run(&format!("exec 2>&1; {command}")).stdout;
                    if !matches(expected, &actual) {
                        complaints.push(Complaint {
                            written: format!("$ {exchange}"),
                            actual: format!("$ {command}\n{actual}"),
                        });
                    }
                }
            }
            _ => {}
        }
    }
    complaints
}

#[track_caller]
fn assert_none(complaints: &[Complaint]) {
    for Complaint { written, actual } in complaints {
        eprintln!("--- written\n{written}--- actual\n{actual}");
    }
    assert_eq!(complaints.len(), 0);
}

/// Updates a page if that is asked for, and gives the complaints that remain.
fn update(page: &str, mut complaints: Vec<Complaint>) -> Vec<Complaint> {
    if env::var("INSTA_UPDATE").is_ok_and(|setting| setting == "always") {
        for complaint in complaints.extract_if(.., |it| !it.written.contains("...\n")) {
            let text = read(page).replacen(&complaint.written, &complaint.actual, 1);
            fs::write(root().join(page), text).unwrap();
        }
    }
    complaints
}

#[test]
fn a_wrong_example_is_noticed() {
    let example = |output| format!("```console\n$ echo a; echo b; echo c\n{output}```");
    let count = |output| follow(&example(output), &Folder::new()).len();
    assert_eq!(["a\nb\nc\n", "a...\n", "...\nc\n"].map(count), [0; 3]);
    assert_eq!(["a\nb\n", "b...\n", "...\nb\n"].map(count), [1; 3]);
}

#[test]
fn the_pages_show_what_their_commands_print() {
    let pages = [
        "tutorial",
        "commands",
        "diagnostics",
        "side-conditions",
        "traces",
    ];
    let paths = pages.map(|page| format!("docs/{page}.md"));
    let mut complaints = Vec::new();
    for path in paths.iter().map(String::as_str).chain(["README.md"]) {
        let folder = Folder::new();
        let link = format!("ln -s '{}' papers", root().join("papers").display());
        folder.run(&link).exits(0);
        complaints.extend(update(path, follow(&read(path), &folder)));
    }
    assert_none(&complaints);
}

/// The README's first two commands build, which a test cannot do from inside `cargo test`. So they
/// run with a `cargo` that goes straight to the binary, and `.ci/run` runs them as they are.
#[test]
fn the_readme_starts_with_a_campaign_and_the_tests() {
    let readme = read("README.md");
    let (_, commands) = blocks(&readme).next().unwrap();
    let commands = commands
        .lines()
        .map(|line| line.split('#').next().unwrap().trim());
    let [campaign, tests] = commands.collect::<Vec<_>>()[..] else {
        panic!("two commands are expected");
    };
    for command in [campaign, tests] {
        assert!(read(".ci/run").contains(command), "{command}");
    }
    let campaign = campaign.replace("cargo run --", "mezzo");
    let campaign = campaign.replace("--cases 2000", "--cases 100");
    Folder::new()
        .run(&format!("'{}'/{campaign}", root().display()))
        .exits(0);
}

/// Each code that `mezzo explain` covers, with its section.
fn sections() -> Vec<(String, String)> {
    let mut sections = Vec::new();
    for entry in fs::read_dir(root().join("docs/codes")).unwrap() {
        for section in read(entry.unwrap().path()).split("\n## ").skip(1) {
            let (code, text) = section.split_once('\n').unwrap();
            sections.push((code.to_owned(), text.to_owned()));
        }
    }
    sections
}

#[test]
fn each_explanation_has_an_example_that_gives_its_code() {
    let mut complaints = Vec::new();
    for (code, text) in sections() {
        let folder = Folder::new();
        let explanation = folder.run(&format!("mezzo explain {code}")).exits(0).stdout;
        // Only a bug in the checker can bring that one about.
        if code != mezzo_checker::REFUTED_CONDITION {
            assert!(explanation.contains(&format!("[{code}]: ...")), "{code}");
        }
        complaints.extend(follow(&text, &folder));
    }
    assert_none(&complaints);
}

/// The literals that the typing rules pass to `error` and to `warning`.
fn typing_codes() -> Vec<&'static str> {
    let line = "find checker/src/typing -name '*.rs' -exec cat {} + | tr -d '[:space:]'";
    let source = Folder::new()
        .run(&format!("cd '{}'; {line}", root().display()))
        .stdout;
    let source = source.replace("warning(\"", "error(\"");
    let calls = source.leak().split("error(\"").skip(1);
    calls.filter_map(|call| call.split('"').next()).collect()
}

#[test]
fn every_code_has_an_explanation() {
    let explained: BTreeSet<_> = sections().into_iter().map(|(code, _)| code).collect();
    let mut codes = mezzo_syntax::CODES.to_vec();
    codes.extend(typing_codes());
    assert!(codes.contains(&"bad-variance"));
    codes.extend(FaultKind::all().map(FaultKind::name));
    codes.extend(FailureKind::all().map(FailureKind::name));
    codes.retain(|code| !explained.contains(*code));
    assert_eq!(codes, [""; 0]);
}
