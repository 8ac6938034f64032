//! Certificates that lie. Each is one change to an honest one, and each faults.

use crate::support::*;
use mezzo_semantics::certificate::*;
use mezzo_semantics::{FaultKind::*, Rule};
use mezzo_syntax::resolved::{Comparison, Operator};

/// Handle 1 has the token of `a`, and handle 2 that of `b`.
fn two_cells(rest: &str) -> Case {
    Case::new(&format!(
        "val a = Ref {{ contents = 1 }} val b = Ref {{ contents = 2 }} {rest}"
    ))
    .step("Ref { contents = 1 }", allocate(1))
    .step("Ref { contents = 2 }", allocate(2))
}

fn read_with(handle: u32, before: impl IntoIterator<Item = Operation>) -> Case {
    two_cells("val _ = print a.contents")
        .before("a.contents", before)
        .step("a.contents", access(handle))
}

#[test]
fn a_token_serves_wherever_it_has_moved() {
    read_with(1, []).run().prints("1");
    read_with(3, [bind(3, pack([moved(1), moved(2)]))])
        .run()
        .prints("1");
    read_with(5, [bind(3, pack([moved(2), moved(1)])), unpack(3, [4, 5])])
        .run()
        .prints("1");
}

#[test]
fn a_token_cannot_be_forged() {
    two_cells("val _ = print a.contents")
        .run()
        .faults(MissingPermission);
    read_with(9, []).run().faults(MissingPermission);
    read_with(3, [bind(3, Ghost::Nothing)])
        .run()
        .faults(MissingPermission);
    read_with(4, [bind(3, Ghost::Nothing), unpack(3, [4, 5])])
        .run()
        .faults(MissingPermission);
    read_with(3, [])
        .step("1", Use::Builtin(Handle(3)))
        .run()
        .faults(MissingPermission);
    read_with(3, [])
        .step("a$", allocate(3))
        .run()
        .faults(MissingPermission);
}

#[test]
fn a_token_serves_for_its_own_block_only() {
    let case = read_with(2, []);
    let allocated = case.run().faults(MissingPermission).allocated.unwrap();
    assert_eq!(case.text(allocated), "Ref { contents = 1 }");
}

#[test]
fn a_token_cannot_be_reused() {
    let case = read_with(1, []).after("2", [bind(3, pack([moved(1)]))]);
    let consumed = case.run().faults(UseAfterConsume).consumed.unwrap();
    assert_eq!((consumed.rule, case.text(consumed.span)), (Rule::Pack, "2"));
    read_with(3, [bind(3, pack([moved(1), moved(1)]))])
        .run()
        .faults(UseAfterConsume);
}

#[test]
fn a_token_cannot_be_copied() {
    read_with(3, [bind(3, copied(1))])
        .run()
        .faults(DuplicatedPermission);
    read_with(1, [bind(3, pack([pack([moved(2)])])), bind(4, copied(3))])
        .run()
        .faults(DuplicatedPermission);
}

#[test]
fn a_token_cannot_be_captured() {
    let case = two_cells("val f () : int = a.contents").step("a.contents", access(1));
    case.run().faults(DuplicatedPermission);
    let adapter = Adapter {
        itself: None,
        before: coercion(4, vec![], moved(2)),
        function: Ghost::Nothing,
        after: None,
    };
    read_with(1, [bind(3, Ghost::Adapt(Box::new(adapter)))])
        .run()
        .faults(DuplicatedPermission);
}

#[test]
fn parts_are_evaluated_from_left_to_right() {
    let nested = |first, second| {
        [
            bind(3, Ghost::Nothing),
            bind(4, pack([first, pack([second])])),
        ]
    };
    read_with(1, nested(copied(3), moved(3))).run().prints("1");
    read_with(1, nested(moved(3), copied(3)))
        .run()
        .faults(UseAfterConsume);
}

#[test]
fn a_pack_opens_at_its_own_shape_only() {
    read_with(4, [bind(3, pack([moved(1)])), unpack(3, [4, 5])])
        .run()
        .faults(Stuck);
    read_with(4, [unpack(1, [4])]).run().faults(Stuck);
}

#[test]
fn a_callee_keeps_what_it_does_not_return() {
    let case = |returned| {
        two_cells("val f () : int = 7 val _ = f (); print a.contents")
            .function("7", 10, vec![Operation::Return(returned)])
            .step("f ()", call(moved(1), 3))
            .step("a.contents", access(3))
    };
    case(moved(10)).run().prints("1");
    case(Ghost::Nothing).run().faults(MissingPermission);
    let run = case(moved(10)).step("a.contents", access(1)).run();
    assert_eq!(
        run.faults(UseAfterConsume).consumed.unwrap().rule,
        Rule::Call
    );
}

#[test]
fn a_sealed_handle_serves_once_even_if_it_is_empty() {
    let sealed = |ghost| {
        [
            bind(3, Ghost::Nothing),
            Operation::Seal(Handle(3)),
            bind(4, ghost),
        ]
    };
    read_with(1, sealed(moved(3))).run().prints("1");
    read_with(1, sealed(copied(3)))
        .run()
        .faults(DuplicatedPermission);
}

#[test]
fn the_role_of_a_call_labels_its_fault() {
    let second_call = |role, argument| {
        let step = Use::Call {
            function: Ghost::Nothing,
            argument,
            result: Destination::Discard,
            role,
        };
        two_cells("val _ = print 7; print 8")
            .step("print 7", call(moved(1), 0))
            .step("print 8", step)
            .run()
    };
    second_call(Role::Plain, moved(1)).faults(UseAfterConsume);
    second_call(Role::Stop, pack([moved(1)])).faults(DoubleStop);
    second_call(Role::OneShot(Handle(1)), pack([moved(1)])).faults(DoubleWand);
    second_call(Role::OneShot(Handle(2)), pack([moved(2), moved(1)])).faults(UseAfterConsume);
}

#[test]
fn freezing_retires_the_token() {
    let frozen = |rest| {
        two_cells(&format!("val _ = tag of a <- Box; {rest}")).step("tag of a <- Box", access(1))
    };
    frozen("print a.inside")
        .before("a.inside", [bind(3, copied(1))])
        .run()
        .prints("1");
    frozen("a.inside <- 3")
        .step("a.inside <- 3", access(1))
        .run()
        .faults(MissingPermission);
}

#[test]
fn a_failed_arm_gives_back_what_it_opened() {
    let run = |constructor| {
        let arm = format!("Ref {{ contents = {constructor} as x }}");
        let arms = format!("{arm} -> () | _ -> print a.contents");
        Case::new(&format!(
            "val a = Ref {{ contents = Nil }} val _ = match a with {arms} end"
        ))
        .step("Ref { contents = Nil }", allocate(1))
        .after(
            "Ref { contents = Nil }",
            [bind(2, pack([moved(1), Ghost::Nothing]))],
        )
        .step(&arm, access(2))
        .after(
            &arm,
            [
                unpack(2, [3, 4]),
                Operation::Seal(Handle(4)),
                Operation::Unreachable,
            ],
        )
        .step("a.contents", access(2))
        .run()
    };
    run("Cons").prints("Nil");
    run("Nil").faults(Stuck);
}

#[test]
fn an_adoptee_goes_with_its_token_and_comes_back_with_it() {
    let case = |adopter, adoptee| {
        two_cells("val _ = give a to b; take a from b; print a.contents")
            .step(
                "give a to b",
                Use::Give {
                    adopter: Handle(adopter),
                    adoptee,
                },
            )
            .step(
                "take a from b",
                Use::Take {
                    adopter: Handle(2),
                    adoptee: Handle(3),
                },
            )
            .step("a.contents", access(3))
    };
    case(2, with(moved(1)))
        .after("take a from b", [unpack(3, [0, 4])])
        .step("a.contents", access(4))
        .run()
        .prints("1");
    case(2, moved(1))
        .step("a.contents", access(1))
        .run()
        .faults(UseAfterConsume);
    case(1, moved(1)).run().faults(MissingPermission);
    let case = case(2, Ghost::Nothing);
    assert_eq!(
        case.text(case.run().faults(MissingPermission).location.span),
        "give a to b"
    );
}

#[test]
fn only_magic_passes_for_any_token_and_the_report_says_so() {
    let run = two_cells("val _ = magic (); print a.contents")
        .step("magic ()", call(Ghost::Nothing, 3))
        .step("a.contents", access(3))
        .run();
    run.prints("1");
    assert!(run.report.met_unchecked);
    assert!(!read_with(1, []).run().report.met_unchecked);
}

#[test]
fn a_claim_is_checked_where_it_has_a_value() {
    let claim = |relation, left: fn(&Case) -> Quantity| {
        let case = Case::new("val x = 3 + 4 val u = Nil val _ = print 0 val late = 1 + 1");
        let claim = Operation::Claim(relation, left(&case), Quantity::Literal(7));
        case.before("print 0", [claim]).run()
    };
    claim(Comparison::Equal, |case| {
        Quantity::Variable(case.variable("x"))
    })
    .prints("0");
    claim(Comparison::Less, |case| {
        Quantity::Variable(case.variable("x"))
    })
    .faults(FalseFact);
    claim(Comparison::Less, |case| Quantity::Value(case.site("3 + 4"))).faults(FalseFact);
    claim(Comparison::Equal, |case| {
        Quantity::Variable(case.variable("u"))
    })
    .prints("0");
    claim(Comparison::Equal, |case| {
        Quantity::Variable(case.variable("late"))
    })
    .prints("0");
    claim(Comparison::Equal, |_| power(2)).faults(FalseFact);
    claim(Comparison::Equal, |_| power(3)).prints("0");
}

/// A power of the greatest integer. Its cube does not fit in 128 bits.
fn power(exponent: usize) -> Quantity {
    let times = |left, right| Quantity::Binary(Operator::Multiply, Box::new(left), Box::new(right));
    vec![Quantity::Literal(i64::MAX); exponent]
        .into_iter()
        .reduce(times)
        .unwrap()
}

#[test]
fn an_adoptees_token_is_sought_at_any_depth() {
    let give = |innermost| {
        let deep = (0..200).fold(moved(innermost), |inner, _| pack([inner]));
        let step = Use::Give {
            adopter: Handle(2),
            adoptee: deep,
        };
        two_cells("val c = Ref { contents = 3 } val _ = give a to b")
            .step("Ref { contents = 3 }", allocate(3))
            .step("give a to b", step)
            .run()
    };
    give(1).prints("");
    give(3).faults(MissingPermission);
}

#[test]
fn a_pattern_that_is_called_dead_needs_its_token_too() {
    let case = |token| {
        two_cells("val _ = match a with Ref { contents = Nil } -> () | _ -> print 0 end")
            .before("Ref { contents = Nil }", [Operation::Unreachable])
            .step("Ref { contents = Nil }", access(token))
    };
    case(1).run().faults(Stuck);
    case(2).run().faults(MissingPermission);
}

/// A function that only reads a field is run with no activation of its own.
#[test]
fn an_accessor_needs_the_token_in_the_pack_that_it_expects() {
    let get = |argument| {
        let read = [Operation::Return(with(moved(4)))];
        two_cells("val get (r: unknown) : int = r.contents val _ = print (get a, a.contents)")
            .function("r.contents", 3, vec![unpack(3, [4, 0])])
            .step("r.contents", access(4))
            .after("r.contents", read)
            .step("get a", call(argument, 5))
            .after("get a", [unpack(5, [0, 6])])
            .step("a.contents", access(6))
            .run()
    };
    get(pack([moved(1), Ghost::Nothing])).prints("(1, 1)");
    get(pack([moved(2), Ghost::Nothing])).faults(MissingPermission);
    get(pack([Ghost::Nothing, moved(1)])).faults(MissingPermission);
    get(moved(1)).faults(Stuck);
}
