//! The meaning of programs, apart from permissions.

use crate::support::*;
use mezzo_semantics::{FailureKind, FaultKind, Machine, Outcome};
use std::io::ErrorKind;

fn run(body: &str) -> Run {
    Case::new(&format!("val _ = {body}")).erased()
}

#[test]
fn operands_run_from_left_to_right_as_written() {
    run("Cons { tail = print 1; head = print 2 }").prints("1 2");
    run("(print 1; print) (print 2, print 3)").prints("1 2 3 ((), ())");
}

#[test]
fn a_tuple_is_passed_whole_or_in_pieces() {
    run(
        "let f (x: int, y: int) : int = x - y in let g (p: unknown) : int = f p in
         let p = (5, 2) in print (f (5, 2), f p, g (5, 2), (+) p)",
    )
    .prints("(3, 3, 3, 7)");
}

#[test]
fn closures_capture_through_several_functions() {
    run(
        "let a = 1 + 1 in let f (b: int) : unknown = fun () : unknown = fun () : int = a + b in
         let rec even (n: int) : int = if n = 0 then a else odd (n - 1)
         and odd (n: int) : int = if n = 0 then 0 else even (n - 1) in
         print (f 3 () (), even 10, even 7)",
    )
    .prints("(5, 2, 0)");
}

#[test]
fn a_retagged_block_has_its_fields_renamed() {
    run("let r = Ref { contents = 1 } in tag of r <- Box; print r.inside; print r")
        .prints("1 Box { inside = 1 }");
}

#[test]
fn long_names_are_told_apart_by_their_ends() {
    Case::new(
        "data t = T { a_rather_long_field_name_1: int; a_rather_long_field_name_2: int }
         val _ = print (T { a_rather_long_field_name_1 = 1; a_rather_long_field_name_2 = 2 }).a_rather_long_field_name_2",
    )
    .erased()
    .prints("2");
}

#[test]
fn constants_of_different_types_are_not_the_same() {
    Case::new(
        "data a = C val x = C val y = C data b = C val _ = print (x == y, x == C, (1 < 2) == True)",
    )
    .erased()
    .prints("(True, False, True)");
}

#[test]
fn printing_stops_five_blocks_deep() {
    let nest = "Ref { contents = ".repeat(5);
    run("let r = Ref { contents = () } in r.contents <- r; print r")
        .prints(&format!("{nest}...{}", " }".repeat(5)));
    run("print (vacant 0, vacant 2, print, Nil, 0 - 1)")
        .prints("([||], [| _; _ |], <fun>, Nil, -1)");
}

#[test]
fn each_failure_has_its_kind() {
    let pool = "let data mutable pool = P in let p = P in let r = P in";
    for (kind, body) in [
        (FailureKind::Fail, "fail"),
        (FailureKind::Match, "match Nil with Cons -> () end"),
        (FailureKind::Match, "let Cons { head } = Nil in head"),
        (FailureKind::Take, &format!("{pool} take r from p")),
        (
            FailureKind::Take,
            &format!("{pool} give r to p; take r from p; take r from p"),
        ),
        (FailureKind::ArrayIndex, "put (vacant 1, 1, ())"),
        (FailureKind::ArrayIndex, "put (vacant 1, -1, ())"),
        (FailureKind::ArrayIndex, "lend (vacant 1, 0)"),
        (FailureKind::ArrayIndex, "tighten (vacant 1)"),
        (FailureKind::ArrayLength, "vacant (-1)"),
        (FailureKind::DivisionByZero, "1 / 0"),
        (FailureKind::Overflow, "9223372036854775807 + 1"),
        (FailureKind::Overflow, "(-9223372036854775807 - 1) / (-1)"),
        (
            FailureKind::UnknownBuiltin,
            "let f: unknown = builtin nowhere in f ()",
        ),
    ] {
        run(body).fails(kind);
    }
}

#[test]
fn an_ill_typed_program_is_stuck() {
    for body in [
        "1 2",
        "1 + Nil",
        "(+) (1, 2, 3)",
        "Nil.head",
        "(1, 2).head",
        "if 1 then ()",
        "let x, y = (1, 2, 3) in x",
        "let () = 1 in ()",
        "(fun (x: int, y: int) : int = x) 1",
        "(Box { inside = 1 }).inside <- 2",
        "tag of (Ref { contents = 1 }) <- Nil",
        "give 1 to Ref { contents = 1 }",
        "give (Ref { contents = 1 }) to Nil",
        "lock::release (lock::new ())",
        "lock::acquire (channel::new ())",
        "spawn 1",
    ] {
        run(body).faults(FaultKind::Stuck);
    }
}

#[test]
fn a_fault_has_its_call_stack() {
    let case = Case::new("val f (x: int) : int = 1 + x.head val g () : int = 1 + f 2 val _ = g ()");
    let run = case.erased();
    let stack = run.faults(FaultKind::Stuck).location.stack.iter();
    let stack: Vec<_> = stack
        .map(|it| (&*it.function, case.text(it.span)))
        .collect();
    assert_eq!(
        stack,
        [("f", "x.head"), ("g", "f 2"), ("<module main>", "g ()")]
    );
}

#[test]
fn an_output_error_ends_the_run() {
    let case = Case::new("val rec loop () : () = print 1; loop () val _ = loop ()");
    let report = Machine::new(&case.program(true), &case.options, &mut &mut [0; 5][..]).run();
    assert_eq!(report.outcome, Outcome::OutputError(ErrorKind::WriteZero));
}

#[test]
fn integers_of_all_64_bits_outlive_collections() {
    let mut case = Case::new(
        "val rec churn (n: int, x: int) : int =
           if n = 0 then x else churn (n - 1, (Box { inside = x + 0 }).inside)
         val large = 4611686018427387904
         val held = Ref { contents = (large, 0 - large, 0 - large - 1) }
         val _ = print (churn (50000, 9223372036854775807), held.contents, large == large + 0)",
    );
    case.options.max_memory = 100_000;
    case.erased().prints(
        "(9223372036854775807, (4611686018427387904, -4611686018427387904, -4611686018427387905), True)",
    );
}
