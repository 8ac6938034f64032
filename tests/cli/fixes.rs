//! What is said about common mistakes, and whether the fixes in the JSON mend them.

use crate::support::Folder;
use serde_json::Value;
use std::fs;
use std::path::Path;

/// How many fixes in a row a program of `mistakes.txt` may need.
const MAX_ROUNDS: usize = 6;

fn diagnostics(text: &str) -> Vec<Value> {
    let output = Folder::with_main(text).run("mezzo check --format json main.mz");
    output.json_lines()[0]["diagnostics"]
        .as_array()
        .unwrap()
        .clone()
}

fn fixes(diagnostic: &Value) -> &[Value] {
    diagnostic["fixes"].as_array().unwrap()
}

fn offset(text: &str, line: &Value, column: &Value) -> usize {
    let [line, column] = [line, column].map(|it| it.as_u64().unwrap() as usize - 1);
    let start: usize = text.split_inclusive('\n').take(line).map(str::len).sum();
    start
        + text[start..]
            .chars()
            .take(column)
            .map(char::len_utf8)
            .sum::<usize>()
}

fn apply(fix: &Value, text: &str) -> String {
    let mut mended = text.to_owned();
    for edit in fix["edits"].as_array().unwrap().iter().rev() {
        let start = offset(text, &edit["line"], &edit["column"]);
        let end = offset(text, &edit["end_line"], &edit["end_column"]);
        mended.replace_range(start..end, edit["text"].as_str().unwrap());
    }
    mended
}

/// Applies each fix of each diagnostic by itself, and gives how many there were.
fn try_every_fix(text: &str) -> usize {
    let before = diagnostics(text);
    for diagnostic in &before {
        for fix in fixes(diagnostic) {
            let mended = apply(fix, text);
            let after = diagnostics(&mended);
            // The only fix that adds a line is an `open`, at the top.
            let added = mended.lines().count() - text.lines().count();
            let line = diagnostic["line"].as_u64().unwrap() + added as u64;
            let alike = |all: &[Value], line: &Value| {
                let is_alike =
                    |it: &&Value| it["message"] == diagnostic["message"] && it["line"] == *line;
                all.iter().filter(is_alike).count()
            };
            let is_gone = alike(&after, &line.into()) < alike(&before, &diagnostic["line"]);
            // Parsing stops at its first error, so a later habit may come to light.
            let breaks_syntax = after.iter().any(|it| {
                it["phase"] == "syntax" && (diagnostic["phase"] != "syntax" || fixes(it).is_empty())
            });
            assert!(
                is_gone && !breaks_syntax,
                "{diagnostic}\n{mended}\n{after:#?}"
            );
        }
    }
    before.iter().map(|it| fixes(it).len()).sum()
}

/// Whether each entry must be mended, the words that it must get, and its program.
fn mistakes() -> impl Iterator<Item = (bool, &'static str, &'static str)> {
    include_str!("mistakes.txt")
        .split("\n== ")
        .skip(1)
        .map(|entry| {
            let (heading, text) = entry.split_once('\n').unwrap();
            let (verb, words) = heading.split_once(": ").unwrap();
            (verb == "fix", words, text)
        })
}

#[test]
fn each_mistake_is_named() {
    for (_, words, text) in mistakes() {
        let first = &diagnostics(text)[0];
        let said = ["message", "labels", "notes", "help"].map(|key| first[key].to_string());
        assert!(said.concat().contains(words), "{words}\n{text}\n{first:#}");
    }
}

#[test]
fn following_the_fixes_leads_to_an_accepted_program() {
    for (_, _, text) in mistakes().filter(|(is_mended, ..)| *is_mended) {
        assert!(try_every_fix(text) > 0, "{text}");
        let mend = |text: &String| {
            let first = diagnostics(text).into_iter().next()?;
            let best = fixes(&first).first();
            Some(apply(
                best.unwrap_or_else(|| panic!("{text}\n{first:#}")),
                text,
            ))
        };
        let rounds = std::iter::successors(Some(text.to_owned()), mend);
        assert!(rounds.take(MAX_ROUNDS + 1).count() <= MAX_ROUNDS, "{text}");
    }
}

#[test]
fn each_fix_in_the_corpus_removes_its_diagnostic() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
    let files = mezzo_harness::corpus::files(&root).unwrap();
    let texts = files.iter().map(|file| fs::read_to_string(file).unwrap());
    let rejected = texts.filter(|text| text.contains("(* ERROR"));
    assert!(rejected.map(|text| try_every_fix(&text)).sum::<usize>() >= 10);
}
