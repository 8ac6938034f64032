//! Past a limit the answer is a refusal, and below it nothing overflows a test thread's stack.

use crate::{LOADER, diagnostics, load, only_error, parse};
use mezzo_syntax::{Limits, LoadOptions, print};

/// Each shape is a start, a part that repeats, a middle, and a second part that repeats.
const SHAPES: &[[&str; 4]] = &[
    ["val x = ", "(", "1", ")"],
    ["val x = ", "(1, ", "1", ")"],
    ["val x = 1", "", "", " + 1"],
    ["val x = 1", "", "", " && 1"],
    ["val (^) = 1 val x = 1", "", "", " ^ 1"],
    ["val (!) = 1 val x = ", "! ", "1", ""],
    ["val x = print", "", "", " 1"],
    ["val x = print", "", "", ".f"],
    ["val x = ", "if 1 then 1 else ", "1", ""],
    ["val x = ", "for i = 0 to 1 do ", "()", ""],
    ["val x = ", "fun () : () = ", "()", ""],
    ["val x = ", "let y = ", "1", " in y"],
    ["val x = ", "match 1 with _ -> ", "1", " end"],
    ["val x = ", "taking 1 from 1 begin ", "1", " end"],
    ["val f ", "duplicable int => ", "() : () = ()", ""],
    ["val ", "(_, ", "_", ")"],
    ["val (_", " : int", ")", ""],
    ["alias t = ", "int -> ", "int", ""],
    ["alias t = ", "list::list (x: ", "int", ")"],
    ["alias t = ", "[a] ", "int", ""],
    ["alias t = int", "", "", " | empty"],
    ["alias t : perm = empty", "", "", " * empty"],
    ["alias t : perm = {0 < 1", " + 1", "}", ""],
    ["alias t : perm = {0 < ", "- ", "1}", ""],
    ["abstract t ", "(", "a", ")"],
];

fn nest([start, opening, middle, closing]: &[&str; 4], depth: usize) -> String {
    let end = if start.starts_with("val (_") || *start == "val " {
        " = 1"
    } else {
        ""
    };
    format!(
        "{start}{}{middle}{}{end}",
        opening.repeat(depth),
        closing.repeat(depth)
    )
}

#[track_caller]
fn assert_gives_up(text: &str, code: &str) {
    let error = only_error(load(text, &[]));
    assert_eq!((error.code, error.gave_up), (code, true), "{text:.40}");
}

#[test]
fn every_shape_works_just_below_the_limit() {
    for shape in SHAPES {
        let levels_per_part = 1 + usize::from(shape[1].contains("x:"));
        let text = nest(shape, (Limits::default().nesting - 10) / levels_per_part);
        assert_eq!(diagnostics(load(&text, &[])), [], "{shape:?}");
        let tree = parse(&text);
        assert!(parse(&print(&tree.clone())) == tree, "{shape:?}");
    }
}

#[test]
fn every_shape_is_refused_above_it() {
    for shape in SHAPES {
        assert_gives_up(
            &nest(shape, Limits::default().nesting + 1),
            "nesting-too-deep",
        );
    }
    assert_gives_up(&nest(&SHAPES[0], 1_000_000), "nesting-too-deep");
}

#[test]
fn chains_inside_chains_add_up() {
    let closing = format!("{})", " + 1".repeat(100));
    assert_gives_up(
        &nest(&["val x = ", "(", "1", &closing], 100),
        "nesting-too-deep",
    );
}

#[test]
fn a_sequence_is_flat() {
    let text = nest(
        &["val x = ", "let y = 1 + 1 in print y; ", "()", ""],
        50_000,
    );
    assert_eq!(diagnostics(load(&text, &[])), []);
    assert_eq!(print(&parse(&text)).lines().count(), 100_002);
}

#[test]
fn what_would_grow_faster_than_its_text_is_refused() {
    assert_gives_up(
        &nest(&["alias t = ", "A { f, g: ", "int", " }"], 64),
        "file-too-large",
    );
    assert_gives_up(
        &nest(&["data t = A", " and t = A", "", ""], 5_000),
        "file-too-large",
    );
}

#[test]
fn a_file_may_reach_the_size_limit_but_not_pass_it() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "val x = 1").unwrap();
    let mut options = LoadOptions::default();
    options.limits.file_size = 9;
    assert_eq!(diagnostics(LOADER.load_path(file.path(), &options)), []);
    options.limits.file_size = 8;
    let error = only_error(LOADER.load_path(file.path(), &options));
    assert_eq!((error.code, error.gave_up), ("file-too-large", true));
}

#[test]
fn a_chain_of_modules_may_be_long() {
    const LENGTH: usize = 2_000;
    let mut options = LoadOptions::default();
    for index in 0..LENGTH {
        let interface = if index == 0 {
            String::new()
        } else {
            format!("open m{}", index - 1)
        };
        options.siblings.extend([
            (format!("m{index}.mzi"), interface),
            (format!("m{index}.mz"), String::new()),
        ]);
    }
    let mut program = LOADER
        .load_text("main.mz", &format!("open m{}", LENGTH - 1), &options)
        .unwrap();
    assert_eq!(program.link().unwrap().len(), LENGTH + 1);
}
