//! A session saves time, and changes no result.

use mezzo_checker::{CheckOptions, Report, Session, Verdict};
use mezzo_semantics::{Machine, Options, Outcome, Program as Executable};
use mezzo_syntax::{LoadOptions, Program};

const CLIENT: &str = "
    val add (a: ref int, b: ref int) : int = !a + !b
    val () = print (add (counter::start (), newref (list::length list::Nil)))";

fn with_counter(session: &Session, text: &str, implementation: &str) -> Program {
    let mut options = LoadOptions::default();
    options.siblings = vec![
        ("counter.mzi".into(), "val start: () -> ref int".into()),
        ("counter.mz".into(), implementation.into()),
    ];
    session.load_text("main.mz", text, &options).unwrap()
}

fn check(session: &mut Session, text: &str, implementation: &str) -> Report {
    let program = with_counter(session, text, implementation);
    session.check(&program, &CheckOptions::default())
}

fn run(executable: &Executable) -> (String, Outcome) {
    let mut output = Vec::new();
    let report = Machine::new(executable, &Options::default(), &mut output).run();
    (String::from_utf8(output).unwrap(), report.outcome)
}

#[test]
fn a_result_does_not_depend_on_earlier_programs() {
    let observe = |session: &mut Session, start: i64| {
        let implementation = format!("val start () : ref int = newref {start}");
        let mut report = check(session, CLIENT, &implementation);
        let certified = run(&session.link(&mut report).unwrap());
        let erased = run(&session.link_erased(&mut report.program().clone()).unwrap());
        assert_eq!(certified, (format!("{start}\n"), Outcome::Finished));
        assert_eq!(certified, erased);
        assert!(report.discharged() > 0);
        format!("{:?} {:?}", report.conditions, report.coverage)
    };
    let mut used = Session::new();
    observe(&mut used, 1);
    assert_eq!(observe(&mut used, 2), observe(&mut Session::new(), 2));
}

#[test]
fn a_counterexample_does_not_depend_on_earlier_programs() {
    let text =
        |bound: i64| format!("val f (x: int, y: int | {{{bound} < x + y}}) : (| {{x = y}}) = ()");
    let mut used = Session::new();
    for bound in 0..20 {
        check(&mut used, &text(bound), "");
    }
    let errors = check(&mut used, &text(100), "").diagnostics;
    assert_eq!(errors[0].code, "unproved-fact");
    assert_eq!(
        errors,
        check(&mut Session::new(), &text(100), "").diagnostics
    );
}

#[test]
fn a_counterexample_is_given_even_if_the_smallest_is_hard_to_find() {
    let text = "
        val f (a: int, b: int, c: int, d: int, e: int, g: int, h: int, i: int, j: int
          | {8 * i + 7 * g + 9 * c + 58 = 5 * h + 2 * j} * {8 * e + 6 * d + 4 * i + 231 = 7 * j + 2 * d}
          * {7 * h + 3 * j + 9 * d + 127 = 8 * e + 4 * a} * {4 * h + 3 * e + 2 * j + 179 <= 4 * h + 9 * e}
          * {9 * e + 2 * i + 6 * b + 262 < 7 * h + 3 * b} * {4 * i + 3 * a + 8 * b + 142 = 5 * e + 5 * d}
          * {3 * g + 7 * e + 9 * a + 262 = 6 * a + 6 * c}) : () =
          assert {8 * g + 4 * d + 9 * i + 6 * e < 5 * g + 2 * d + 8 * c}";
    let mut used = Session::new();
    check(&mut used, &text.replace("58", "59"), "");
    let errors = check(&mut used, text, "").diagnostics;
    let has_values = |note: &String| note.starts_with("it is false when");
    assert!(errors[0].notes.iter().any(has_values), "{errors:?}");
    assert_eq!(errors, check(&mut Session::new(), text, "").diagnostics);
}

#[test]
fn linking_checks_the_modules_that_a_check_only_trusted() {
    let mut session = Session::new();
    let mut report = check(&mut session, CLIENT, "val start () : int = 0");
    assert_eq!(report.verdict(), Verdict::Accepted);
    assert!(session.link(&mut report).is_err());
    assert_eq!(report.verdict(), Verdict::Rejected);
    let (_, outcome) = run(&session.link_anyway(&mut report).unwrap());
    assert!(matches!(outcome, Outcome::Faulted(_)), "{outcome:?}");
}

#[test]
fn an_erased_run_asks_z3_nothing() {
    let mut session = Session::new();
    let mut program = with_counter(&session, CLIENT, "val start () : ref int = newref 7");
    assert_eq!(run(&session.link_erased(&mut program).unwrap()).0, "7\n");
    assert_eq!(session.solver().queries(), 0);
}

#[test]
fn the_first_file_to_use_the_library_pays_no_more_than_the_next() {
    let text = "val same [a] (consumes v: list::list a) : list::list a = list::rev (list::rev v)";
    let verdict = |session: &mut Session, budget| {
        let mut options = CheckOptions::default();
        options.search_budget = budget;
        let program = with_counter(session, text, "");
        session.check(&program, &options).verdict()
    };
    let mut used = Session::new();
    let least = (1..1000).find(|budget| verdict(&mut used, *budget) == Verdict::Accepted);
    let least = least.unwrap();
    assert_eq!(verdict(&mut Session::new(), least), Verdict::Accepted);
    assert_eq!(verdict(&mut Session::new(), least - 1), Verdict::GaveUp);
}

#[test]
fn the_library_has_no_warning() {
    let mut session = Session::new();
    for (index, module) in mezzo_checker::LIBRARY.iter().enumerate() {
        let program = session.loader().load_bundled(index).unwrap();
        let report = session.check(&program, &CheckOptions::default());
        assert_eq!(report.warnings, [], "{}", module.name);
    }
}

#[test]
fn warnings_are_kept_apart_from_errors() {
    let mut session = Session::new();
    let text = "val get (o: option int) : int = match o with Some { contents } -> contents end";
    let program = session
        .load_text("main.mz", text, &Default::default())
        .unwrap();
    let mut report = session.check(&program, &CheckOptions::default());
    assert_eq!((report.diagnostics.len(), report.warnings.len()), (0, 1));
    assert!(session.link(&mut report).is_ok());
}
