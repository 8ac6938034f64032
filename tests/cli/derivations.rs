//! `mezzo derive` and `mezzo verify`

use crate::support::Folder;
use serde_json::{Value, json};

const PROGRAM: &str = include_str!("format-1/main.mz");
const STORED: &str = include_str!("format-1/main.json");
const VERIFY: &str = "mezzo verify main.mz main.json";

fn with_derivation(program: &str, derivation: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with_main(program);
    folder.write("main.json", derivation);
    folder
}

#[test]
fn what_is_derived_verifies() {
    let folder = Folder::with_main("val answer = half::half 84");
    folder.write("main.mzi", "val answer: int");
    folder.write("half.mzi", "val half: int -> int");
    let derive = "mezzo derive --format json main.mz > main.json";
    folder.run(derive).exits(0);
    folder.run(VERIFY).exits(0).prints("main.mz: verified\n");
    folder.write("half.mzi", "val half: int -> ()");
    folder.run(VERIFY).exits(1).says("[invalid-derivation]");
}

#[test]
fn a_rejected_program_has_no_derivation() {
    let folder = Folder::with_main("val n : int = ()");
    folder.run("mezzo derive main.mz").exits(1).prints("");
}

#[test]
fn one_definition_can_be_shown() {
    let folder = Folder::with_main(PROGRAM);
    let derive = |name| folder.run(&format!("mezzo derive --definition {name} main.mz"));
    let shown = derive("count").exits(0).stdout;
    let headings: Vec<_> = shown.lines().filter(|it| !it.starts_with(' ')).collect();
    assert_eq!(headings, ["val count"]);
    assert!(shown.contains(": tail @ list a"), "{shown}");
    assert!(folder.run("mezzo derive main.mz").stdout.contains(&shown));
    derive("cuont").exits(2).says("did you mean `count`?");
    derive("count --format json").exits(2).says("whole file");
}

#[test]
fn format_1_verifies_whatever_the_layout_the_comments_and_the_names() {
    with_derivation(PROGRAM, STORED).run(VERIFY).exits(0);
    let changed = PROGRAM
        .replace('\n', " (* a comment *)\r\n\n  ")
        .replace("count", "length")
        .replace("pool", "owner");
    with_derivation(&changed, STORED).run(VERIFY).exits(0);
}

#[test]
fn a_derivation_may_be_saved_in_other_ways() {
    let indented = format!("{:#}", serde_json::from_str::<Value>(STORED).unwrap());
    let marked = format!("\u{feff}{STORED}");
    let wide = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [indented.into_bytes(), marked.into_bytes(), wide] {
        with_derivation(PROGRAM, bytes).run(VERIFY).exits(0);
    }
}

#[test]
fn a_derivation_proves_no_other_program() {
    let refusals = [
        ("take node from pool", "give node to pool", "kernel refuses"),
        ("{1 < x}", "{x < 1}", "Z3 refuted"),
        (PROGRAM, "val one = 1", "which the file does not use"),
    ];
    for (old, new, words) in refusals {
        let output = with_derivation(&PROGRAM.replace(old, new), STORED).run(VERIFY);
        let output = output.exits(1).prints("main.mz: not verified\n");
        output.says("[invalid-derivation]").says(words);
    }
}

#[test]
fn what_is_no_derivation_is_refused_with_the_reason() {
    let refusals = [
        ("", "not a derivation"),
        (&STORED[..STORED.len() / 2], "EOF while parsing"),
        (&"[".repeat(1_000_000), "not a derivation"),
        (&STORED.replace("\"copy\"", "\"steal\""), "`steal`"),
        (&STORED.replace("\"format\":1", "\"format\":2"), "format 2"),
    ];
    for (text, words) in refusals {
        let output = with_derivation(PROGRAM, text).run(VERIFY);
        output.exits(1).says("[invalid-derivation]").says(words);
    }
    let folder = Folder::with_main(PROGRAM);
    folder.run(VERIFY).exits(2).says("cannot read main.json");
    let endless = folder.run("mezzo verify main.mz /dev/zero");
    endless.exits(3).says("[file-too-large]");
}

/// A derivation of `val n = 0` that first proves `{t = t}`, where `t` is a chain of sums.
fn with_sums(length: usize, operands: impl Fn(usize) -> [usize; 2]) -> Folder {
    let sums = (0..length).map(|last| json!([{"compute": "Add"}, operands(last)]));
    let mut types = vec![json!([{"literal": 1}, []])];
    types.extend(sums.chain([json!([{"compare": "Equal"}, [length, length]])]));
    let have = json!({"have": {"permission": length + 1, "proof": 0, "into": 0}});
    let derivation = json!({
        "variables": [{"plain": "value"}],
        "weightless": [true, true],
        "types": types,
        "proofs": [{"entailed": []}],
        "lines": [
            {"site": 0, "slot": "enter", "action": {"ghost": have}},
            {"site": 0, "slot": "after", "action": {"value": {"value": 0, "handle": 1}}},
        ],
    });
    let stored = json!({"format": 1, "modules": [], "derivation": derivation});
    with_derivation("val n = 0", stored.to_string())
}

#[test]
fn a_type_that_is_too_deep_or_doubles_is_given_up_on() {
    with_sums(1_000, |last| [last, 0]).run(VERIFY).exits(0);
    for folder in [
        with_sums(200_000, |last| [last, 0]),
        with_sums(60, |last| [last, last]),
    ] {
        folder.run(VERIFY).exits(3).says("[type-too-large]");
    }
}
