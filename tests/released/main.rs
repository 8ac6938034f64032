//! What users wrote and stored with the first release still works. That release wrote the data
//! files in this folder, so never regenerate them.

mod client;

use mezzo_harness::{Program, Tester, corpus};
use serde_json::Value;
use std::process::Command;

fn json_from(arguments: &[&str]) -> Value {
    let output = Command::new(env!("CARGO_BIN_EXE_mezzo"))
        .args(arguments)
        .args(["--format", "json"])
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released"))
        .output()
        .unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

/// Everything in `old` is in `new`, which may have more fields.
fn assert_kept(old: &Value, new: &Value, path: &str) {
    match old {
        Value::Object(fields) => fields
            .iter()
            .for_each(|(name, old)| assert_kept(old, &new[name], &format!("{path}.{name}"))),
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, old)| assert_kept(old, &new[index], path)),
        _ => assert_eq!(old, new, "{path}"),
    }
}

#[test]
fn its_shards_merge_into_the_same_report() {
    let old = serde_json::from_str(include_str!("merged.json")).unwrap();
    let new = json_from(&["merge", "shard_1.json", "shard_2.json"]);
    assert_kept(&old, &new, "report");
}

#[test]
fn its_corpus_entry_still_passes() {
    let case = corpus::case(Program::new(include_str!("entry.mz"))).unwrap();
    let seen = corpus::test(&case, &mut Tester::new()).unwrap();
    assert_eq!(seen.fault().unwrap().code, "use-after-consume");
}

#[test]
fn a_diagnostic_keeps_the_fields_that_scripts_read() {
    let old: Value = serde_json::from_str(include_str!("check.json")).unwrap();
    let new = json_from(&["check", "entry.mz"]);
    assert_eq!(
        [&old["file"], &old["verdict"]],
        [&new["file"], &new["verdict"]]
    );
    for (name, old) in old["diagnostics"][0].as_object().unwrap() {
        let new = new["diagnostics"][0].get(name);
        match name.as_str() {
            "message" | "labels" | "notes" | "help" => assert!(new.is_some(), "{name}"),
            _ => assert_eq!(Some(old), new, "{name}"),
        }
    }
}
