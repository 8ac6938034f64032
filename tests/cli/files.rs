//! Files as editors and other systems write them.

use crate::support::Folder;
use serde_json::json;

/// Its error is on line 3, at column 18.
const TEXT: &str = "(* café *)\nval one = 1\n\tval x = (* é *) absent";

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}")
        .encode_utf16()
        .flat_map(to_bytes)
        .collect()
}

#[test]
fn every_encoding_and_line_end_gives_the_same_place() {
    let latin1 = TEXT.chars().map(|it| it as u8).collect();
    let encodings: [Vec<u8>; 7] = [
        TEXT.into(),
        format!("\u{feff}{TEXT}").into(),
        TEXT.replace('\n', "\r\n").into(),
        TEXT.replace('\n', "\r").into(),
        utf16(TEXT, u16::to_le_bytes),
        utf16(TEXT, u16::to_be_bytes),
        latin1,
    ];
    for bytes in encodings {
        let folder = Folder::with_main(bytes);
        let lines = folder
            .run("mezzo check --format json main.mz")
            .exits(1)
            .json_lines();
        let error = &lines[0]["diagnostics"][0];
        let found = json!([error["code"], error["line"], error["column"]]);
        assert_eq!(found, json!(["unbound-name", 3, 18]));
        folder.run("mezzo check main.mz").says("main.mz:3:18");
    }
}

#[test]
fn an_empty_file_is_a_program() {
    let folder = Folder::with_main("");
    folder.run("mezzo run main.mz").exits(0).prints("");
    folder.run("mezzo trace --html page.html main.mz").exits(0);
}

#[test]
fn an_error_at_the_very_end_shows_its_line() {
    for text in ["val n =", "val n =\n"] {
        Folder::with_main(text)
            .run("mezzo check main.mz")
            .exits(1)
            .says("val n =");
    }
}

#[test]
fn a_path_may_have_spaces_and_accents() {
    let folder = Folder::new();
    folder.write("mes données/été 1.mz", "val () = print 1");
    folder
        .run("mezzo run 'mes données/été 1.mz'")
        .exits(0)
        .prints("1\n");
    folder
        .run("mezzo check 'mes données'")
        .prints("mes données/été 1.mz: accepted\n");
}

#[test]
fn a_pasted_character_works_or_is_named() {
    for (text, name) in [
        ("val\u{a0}n = 1", "U+00A0"),
        ("val n\u{2019} = 1", "U+2019"),
        ("val \u{fb01}rst = 1", "U+FB01"),
    ] {
        let output = Folder::with_main(text).run("mezzo check main.mz");
        if output.status != Some(0) {
            output.exits(1).says(name);
        }
    }
}

#[test]
fn a_binary_file_is_rejected_without_writing_controls_to_the_terminal() {
    let bytes: Vec<u8> = (0..=255).cycle().take(4096).collect();
    let output = Folder::with_main(bytes).run("mezzo check main.mz").exits(1);
    assert!(
        !output
            .stderr
            .contains(|it: char| it.is_control() && it != '\n')
    );
}
