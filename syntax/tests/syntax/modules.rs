//! Looking modules up, pairing them with their interfaces, and linking them.

use crate::{LIBRARY, LOADER, diagnostics, load, only_error};
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{LoadOptions, Loader, Program};
use std::path::Path;
use std::sync::Arc;

fn linked(mut program: Program) -> Vec<String> {
    let files = program.link().unwrap();
    files
        .iter()
        .map(|&file| program.source(file).name().to_owned())
        .collect()
}

/// The files that the values mentioned by the root come from.
fn origins(program: &Program) -> Vec<&str> {
    let values = program.unit(program.root()).imported_values.iter();
    values
        .map(|binder| program.source(binder.file).name())
        .collect()
}

fn write(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

#[test]
fn a_module_is_sought_beside_the_root_then_in_each_folder_then_in_the_library() {
    let top = tempfile::tempdir().unwrap();
    let root = top.path().join("root/main.mz");
    write(&root, "val x = list::length");
    let mut options = LoadOptions::default();
    options.include = ["absent", "first", "second"]
        .map(|name| top.path().join(name))
        .into();
    assert_eq!(
        origins(&LOADER.load_path(&root, &options).unwrap()),
        ["<library>/list.mzi"]
    );
    for folder in ["second", "first", "root"] {
        let path = top.path().join(folder).join("list.mzi");
        write(&path, "val length: int");
        assert_eq!(
            origins(&LOADER.load_path(&root, &options).unwrap()),
            [path.to_str().unwrap()]
        );
    }
}

#[test]
fn the_prelude_and_the_library_ignore_the_users_modules() {
    let beside = [("print.mzi", "val print: int"), ("list.mzi", "nonsense")];
    let program = load("open stack val x = print::print", &beside).unwrap();
    assert_eq!(origins(&program), ["<library>/print.mzi"]);
}

#[test]
fn checking_needs_interfaces_and_running_implementations() {
    let mut program = load("val y = m::x", &[("m.mzi", "val x: int")]).unwrap();
    assert_eq!(only_error(program.link()).code, "missing-implementation");
    assert_eq!(
        only_error(load("val y = m::x", &[("m.mz", "val x = 1")])).code,
        "missing-interface"
    );
}

#[test]
fn only_the_modules_in_use_run_each_after_what_it_needs() {
    let beside = [
        ("a.mzi", "val x: int"),
        ("a.mz", "val x = b::x"),
        ("b.mzi", "val x: int"),
        ("b.mz", "val x = 1"),
        ("unused.mzi", ""),
    ];
    let order = linked(load("open a open b", &beside).unwrap());
    assert_eq!(
        order,
        [
            "<library>/bool.mz",
            "<library>/int.mz",
            "b.mz",
            "a.mz",
            "main.mz"
        ]
    );
    assert_eq!(
        linked(load("val () = print 1", &[]).unwrap()),
        ["<library>/print.mz", "main.mz"]
    );
}

#[test]
fn interfaces_may_not_form_a_cycle() {
    let error = only_error(load("open a", &[("a.mzi", "open b"), ("b.mzi", "open a")]));
    assert_eq!(
        (error.code, &error.notes[0][..]),
        ("module-cycle", "the cycle is a -> b -> a")
    );
    assert_eq!(
        only_error(load("open main", &[("main.mzi", "")])).code,
        "module-cycle"
    );
}

#[test]
fn implementations_that_form_a_cycle_check_but_do_not_run() {
    let mut program = load(
        "open a",
        &[("main.mzi", ""), ("a.mzi", ""), ("a.mz", "open main")],
    )
    .unwrap();
    assert_eq!(
        only_error(program.link()).notes,
        ["the cycle is main -> a -> main"]
    );
}

#[test]
fn an_export_is_the_last_definition_of_its_name() {
    let main = "data t = A val x = 1 alias t = int val x = 2";
    let program = load(main, &[("main.mzi", "abstract t val x: t")]).unwrap();
    let exports = program.unit(program.root()).exports.as_ref().unwrap();
    assert_eq!(
        program.definition(exports.types[0].1).span.start as usize,
        main.rfind("t =").unwrap()
    );
    assert_eq!(
        program.binder(exports.values[0].1).span.start as usize,
        main.rfind('x').unwrap()
    );
    assert_eq!(program.user_files(), [exports.interface, program.root()]);
}

#[test]
fn an_implementation_has_the_shape_of_its_interface() {
    for (interface, implementation, code) in [
        ("val x: int", "", "missing-export"),
        ("val length: int", "open list", "missing-export"),
        ("abstract t", "val t = 1", "missing-export"),
        ("abstract t", "abstract t : perm", "export-mismatch"),
        ("abstract t a", "abstract t", "export-mismatch"),
        (
            "alias t a = ()",
            "alias t (a: perm) = ()",
            "export-mismatch",
        ),
        ("data t = A", "alias t = ()", "export-mismatch"),
        ("data t = A | B", "data t = B | A", "export-mismatch"),
        ("data t = A", "data t = mutable A", "export-mismatch"),
        (
            "data t = A { f, g: t }",
            "data t = A { g, f: t }",
            "export-mismatch",
        ),
        ("abstract t", "val x : t = 1 abstract t", "unbound-name"),
        ("val x: int val x: int", "val x = 1", "duplicate-name"),
        ("data t = A data u = A", "", "duplicate-name"),
        ("val x: _", "val x = 1", "misplaced-wildcard"),
    ] {
        assert_eq!(
            only_error(load(implementation, &[("main.mzi", interface)])).code,
            code,
            "{interface}"
        );
    }
}

#[test]
fn arithmetic_brings_its_own_operators() {
    let refined = "val f: (i: int | {0 < i}) -> ()";
    for (main, beside, origin) in [
        ("val x = 1 + 1", ("m.mzi", refined), "<library>/int.mzi"),
        (
            "val x = 1 + 1 open m",
            ("m.mzi", refined),
            "<library>/arith.mzi",
        ),
        (
            "val f = 1 + 1",
            ("main.mzi", refined),
            "<library>/arith.mzi",
        ),
        (
            "val x = 1 + 1; assert {0 < 1}",
            ("m.mzi", ""),
            "<library>/arith.mzi",
        ),
    ] {
        assert_eq!(origins(&load(main, &[beside]).unwrap()), [origin], "{main}");
    }
}

#[test]
fn bundled_files_are_shared_and_numbered_whatever_the_order() {
    let length = |program: &Program| program.unit(program.root()).imported_values[0];
    let first = load("val x = list::length", &[]).unwrap();
    let second = load("open stack val x = list::length", &[]).unwrap();
    let file = length(&first).file;
    assert!(Arc::ptr_eq(
        first.shared_unit(file),
        second.shared_unit(file)
    ));
    let apart = Loader::new(LIBRARY).load_text(
        "m.mz",
        "open arith val x = list::length",
        &LoadOptions::default(),
    );
    assert_eq!(length(&apart.unwrap()), length(&first));
}

#[test]
fn every_bundled_implementation_has_a_type_for_its_literals() {
    for (index, module) in LIBRARY.iter().enumerate() {
        let mut program = Loader::new(LIBRARY).load_bundled(index).unwrap();
        let int = program.unit(program.root()).int_type.unwrap();
        assert_eq!(int.file == program.root(), module.name == "int");
        assert_eq!(diagnostics(program.link()), []);
    }
}

#[test]
fn the_case_of_an_extension_does_not_matter() {
    let mut options = LoadOptions::default();
    let interface = LOADER.load_text("m.MZI", "val x: int", &options).unwrap();
    assert!(interface.unit(interface.root()).is_interface);
    options.siblings.push(("m.mzi".into(), "val x: int".into()));
    assert_eq!(
        only_error(LOADER.load_text("m.MZ", "", &options)).code,
        "missing-export"
    );
}
