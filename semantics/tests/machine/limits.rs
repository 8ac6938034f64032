//! Long runs, deep structures and the limits.

use crate::support::*;
use mezzo_semantics::certificate::*;
use mezzo_semantics::{FaultKind, Limit, Rule};

/// Far more than the stack of a test could hold, were anything recursive.
const DEEP: usize = 300_000;

fn countdown(turn: &str) -> Case {
    Case::new(&format!(
        "val rec loop (n: int) : () = if 0 < n then ({turn}; loop (n - 1))  val _ = loop {DEEP}"
    ))
}

#[test]
fn the_step_limit_is_exact() {
    let mut case = Case::new("val _ = print (1 + 2)");
    let steps = case.erased().report.steps;
    case.options.max_steps = Some(steps);
    case.run().prints("3");
    case.options.max_steps = Some(steps - 1);
    case.run().gives_up(Limit::Steps);
}

#[test]
fn endless_recursion_and_endless_growth_give_up() {
    let mut case = Case::new("val rec f () : int = 1 + f () val _ = f ()");
    case.options.max_stack = 1000;
    case.erased().gives_up(Limit::Stack);
    for text in [
        "val rec f (x: unknown) : () = f (Box { inside = x }) val _ = f ()",
        "val c = channel::new () val rec f () : () = channel::send (c, 1); f () val _ = f ()",
        "val c = channel::new () val rec f () : () = spawn f; channel::receive c val _ = spawn f",
        "val rec f () : int = 1 + f () val _ = f ()",
        "val _ = vacant 18014398509481983",
    ] {
        let mut case = Case::new(text);
        case.options.max_memory = 2 << 20;
        case.erased().gives_up(Limit::Memory);
    }
}

#[test]
fn a_loop_that_drops_cycles_and_tokens_runs_in_constant_memory() {
    let mut case = countdown("let r = Ref { contents = () } in r.contents <- r")
        .step("Ref { contents = () }", allocate(1))
        .step("r.contents <- r", access(1))
        .after("r.contents <- r", [bind(2, pack([moved(1)]))]);
    (case.options.max_memory, case.options.max_stack) = (100_000, 5);
    case.run().prints("");
}

#[test]
fn repacking_a_result_leaves_a_tail_call() {
    let run = |returned| {
        let mut case = countdown("()")
            .step("loop (n - 1)", call(Ghost::Nothing, 1))
            .after(
                "loop (n - 1)",
                [unpack(1, [2, 3]), Operation::Return(returned)],
            );
        (case.options.max_memory, case.options.max_stack) = (100_000, 5);
        case.run()
    };
    run(pack([moved(2), moved(3)])).prints("");
    run(pack([moved(3), moved(2)])).gives_up(Limit::Memory);
}

#[test]
fn a_loop_that_drops_a_part_of_its_result_keeps_one_activation() {
    let mut case = countdown("()")
        .step("loop (n - 1)", call(Ghost::Nothing, 1))
        .after(
            "loop (n - 1)",
            [unpack(1, [0, 3]), Operation::Return(with(moved(3)))],
        );
    case.options.max_memory = 100_000;
    let run = case.run();
    run.prints("");
    assert_eq!(run.report.rules.get(Rule::TailCall), DEEP as u64 - 1);
}

#[test]
fn what_a_last_call_drops_does_not_reach_the_caller() {
    let returning = |result, after: Vec<Operation>| {
        Case::new(
            "val g () : () = let r = Ref { contents = 1 } in print r
            val f () : () = g ()
            val _ = f (); print 2",
        )
        .step("Ref { contents = 1 }", allocate(1))
        .after(
            "print r",
            [Operation::Return(pack([moved(1), Ghost::Nothing]))],
        )
        .step("g ()", call(Ghost::Nothing, result))
        .after("g ()", after)
        .step("f ()", call(Ghost::Nothing, 4))
        .before("print 2", [bind(5, copied(4))])
        .run()
    };
    let printed = "Ref { contents = 1 } 2";
    returning(0, vec![]).prints(printed);
    returning(
        2,
        vec![unpack(2, [0, 3]), Operation::Return(with(moved(3)))],
    )
    .prints(printed);
    returning(2, vec![Operation::Return(moved(2))]).faults(FaultKind::DuplicatedPermission);
}

#[test]
fn the_plain_mode_makes_no_tail_call() {
    let mut case = countdown("()");
    case.options.plain = true;
    let rules = case.erased().report.rules;
    assert_eq!(rules.get(Rule::TailCall), 0);
    assert!(rules.get(Rule::Jump) >= DEEP as u64);
}

/// A loop that wraps the evidence of its parameter, in handle 1, once more at each turn.
fn chain(last: &str, wrap: impl Fn(&Case) -> Ghost) -> Case {
    let body = format!("if 0 < n then loop (n - 1) else {last}");
    let mut case = Case::new(&format!(
        "abstract t a val rec loop (n: int) : () = {body}
        val _ = Ref {{ contents = () }}; loop {DEEP}"
    ));
    case.certificate
        .shapes
        .push((case.type_name("t"), Shape::Parts(vec![Shape::Parameter(0)])));
    let step = call(wrap(&case), 0);
    case.function(&body, 1, vec![]).step("loop (n - 1)", step)
}

#[test]
fn a_long_chain_of_adapters_is_called() {
    let adapter = Adapter {
        itself: None,
        before: coercion(2, vec![], moved(2)),
        function: copied(1),
        after: Some(coercion(3, vec![], Ghost::Nothing)),
    };
    let run = chain("print n", |_| Ghost::Adapt(Box::new(adapter.clone())))
        .step("print n", call_through(moved(1), Ghost::Nothing, 0))
        .run();
    run.prints("0");
    assert_eq!(run.report.rules.get(Rule::EnterAdapter), DEEP as u64);
}

#[test]
fn a_long_chain_of_conversions_is_forced() {
    let repack = coercion(2, vec![unpack(2, [3])], pack([moved(3)]));
    let run = chain("print n", |case| {
        convert(moved(1), case.type_name("t"), 1, forward(repack.clone()))
    })
    .before("print n", [unpack(1, [4]), unpack(4, [5])])
    .run();
    run.prints("0");
    assert_eq!(run.report.rules.get(Rule::ForceCoercion), DEEP as u64);
}

#[test]
fn a_token_is_found_at_the_bottom_of_deep_evidence() {
    chain("print n", |_| pack([moved(1)]))
        .step("Ref { contents = () }", allocate(9))
        .step(&format!("loop {DEEP}"), call(moved(9), 0))
        .before("print n", [bind(2, copied(1))])
        .run()
        .faults(FaultKind::DuplicatedPermission);
}

#[test]
fn ghost_code_that_never_ends_gives_up() {
    let adapter = Adapter {
        itself: Some(Handle(1)),
        before: coercion(2, vec![], moved(2)),
        function: copied(1),
        after: None,
    };
    let looping = Case::new("val _ = print 0").step(
        "print 0",
        call_through(Ghost::Adapt(Box::new(adapter)), Ghost::Nothing, 0),
    );
    let mut circular = Case::new("abstract t a val _ = print 0");
    let name = circular.type_name("t");
    circular
        .certificate
        .shapes
        .push((name, Shape::Apply(name, vec![Shape::Parameter(0)])));
    let converted = convert(
        Ghost::Nothing,
        name,
        1,
        forward(coercion(2, vec![], moved(2))),
    );
    for mut case in [
        looping,
        circular.before("print 0", [bind(1, converted), unpack(1, [])]),
    ] {
        case.options.max_ghost_steps = 10_000;
        case.run().gives_up(Limit::GhostSteps);
    }
}
