//! The marks and the header of a corpus entry.

use mezzo_harness::{Program, Tester, corpus};

const WRONG: &str = "val () =\n  let r = newref () in\n  incr r";

fn test(text: &str) -> Result<(), String> {
    corpus::test(&corpus::case(Program::new(text))?, &mut Tester::new()).map(drop)
}

#[test]
fn an_error_must_be_marked_on_its_own_line() {
    assert_eq!(test(&format!("{WRONG} (* ERROR *)")), Ok(()));
    for wrongly_marked in [
        WRONG.to_owned(),
        format!("(* ERROR *)\n{WRONG}"),
        format!("{WRONG} (* ERROR another-code *)"),
        format!("{WRONG} (* FAILURE *)"),
    ] {
        assert!(
            test(&wrongly_marked)
                .unwrap_err()
                .starts_with("no `(* ERROR *)` marks this")
        );
    }
}

#[test]
fn a_mark_must_have_its_error() {
    let complaint = test("val x = 1 (* ERROR *)").unwrap_err();
    assert_eq!(
        complaint,
        "line 1 is marked ERROR, but it is accepted, and runs to the end"
    );
}

#[test]
fn an_unknown_format_is_refused() {
    assert!(
        test("(* corpus format 2 *)")
            .unwrap_err()
            .contains("has format 2")
    );
}

#[test]
fn a_saved_entry_reads_back_with_its_modules_marks_and_seed() {
    let mut program = Program::new("val () = incr store::limit");
    program.set_file("store.mzi", "val limit: int".into());
    program.set_file("store.mz", "val limit = 3".into());
    let (folder, tester) = (tempfile::tempdir().unwrap(), &mut Tester::new());
    let path = corpus::save(folder.path(), &program, 9, None, tester).unwrap();

    let case = corpus::case(Program::read(&path, &[]).unwrap()).unwrap();
    assert_eq!((case.schedule, &case.program.beside), (9, &program.beside));
    assert!(case.program.main.contains("store::limit (* ERROR "));
    corpus::test(&case, tester).unwrap();
}
