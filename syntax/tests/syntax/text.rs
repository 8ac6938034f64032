//! Files as editors and other programs save them.

use crate::{LOADER, load, only_error, parse};
use mezzo_syntax::{LoadError, LoadOptions, Position, SourceFile};

/// The name `oops` is on line 3, in column 17.
const SAMPLE: &str = "(* déjà vu *)\nval x = 1\n\tval y (* é *) =oops";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn utf32(text: &str, bytes: fn(u32) -> [u8; 4]) -> Vec<u8> {
    text.chars().map(u32::from).flat_map(bytes).collect()
}

#[test]
fn every_encoding_gives_the_same_place() {
    let marked = format!("\u{feff}{SAMPLE}");
    let mut forms = vec![
        SAMPLE.chars().map(|character| character as u8).collect(),
        SAMPLE.replace('\n', "\r\n").into_bytes(),
        SAMPLE.replace('\n', "\r").into_bytes(),
        SAMPLE.replace(' ', "\u{a0}").into_bytes(),
        format!("{SAMPLE}\n").into_bytes(),
    ];
    for text in [SAMPLE, &marked] {
        forms.extend([utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        forms.extend([utf32(text, u32::to_le_bytes), utf32(text, u32::to_be_bytes)]);
        forms.push(text.into());
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mon été.mz");
    for bytes in forms {
        std::fs::write(&path, &bytes).unwrap();
        let Err(LoadError::Rejected {
            diagnostics,
            sources,
        }) = LOADER.load_path(&path, &LoadOptions::default())
        else {
            panic!("not rejected: {bytes:?}");
        };
        let span = diagnostics[0].span;
        assert_eq!(diagnostics[0].code, "unbound-name", "{bytes:?}");
        assert_eq!(
            sources.source(span.file).position(span.start),
            Position {
                line: 3,
                column: 17
            }
        );
    }
}

#[test]
fn a_stray_byte_spoils_no_other_character() {
    let bytes = [b"(* \xe9 \x93 *) ", "α".as_bytes()].concat();
    assert_eq!(SourceFile::decode("", &bytes).text(), "(* é “ *) α");
}

#[test]
fn lines_are_looked_up_by_number() {
    let source = SourceFile::new("", "ab\r\nc\n");
    let lines = [0, 1, 2, 3, 4].map(|line| source.line(line));
    assert_eq!(lines, [None, Some("ab"), Some("c"), Some(""), None]);
    assert_eq!(source.position(5), Position { line: 3, column: 1 });
}

#[test]
fn a_file_may_be_empty() {
    for text in ["", "\n", "(* nothing *)"] {
        assert!(parse(text).items.is_empty());
    }
}

#[test]
fn a_pasted_character_is_named() {
    for (text, name) in [
        ("val ﬁlter = 1", "ligature `ﬁ` (U+FB01)"),
        ("val x’ = 1", "typographic quote `’` (U+2019)"),
        ("val x = 2 − 1", "dash `−` (U+2212)"),
        ("val x\u{200b} = 1", "zero-width character U+200B"),
        ("val x = \u{1b}", "control character U+001B"),
        ("val café = 1", "letter `é`"),
        ("val x = \"a\"", "quote `\"`"),
    ] {
        let error = only_error(load(text, &[]));
        assert!(error.message.contains(name), "{}", error.message);
    }
}

#[test]
fn an_unreadable_file_is_no_verdict() {
    let folder = tempfile::tempdir().unwrap();
    for path in [folder.path().join("absent.mz"), folder.path().into()] {
        let result = LOADER.load_path(&path, &LoadOptions::default());
        assert!(matches!(result, Err(LoadError::Unreadable { path: named, .. }) if named == path));
    }
}
