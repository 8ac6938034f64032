//! How arrays, locks, channels, tubes and nests move evidence.

use crate::conversions::{unwrap, wrap};
use crate::support::*;
use mezzo_semantics::FaultKind::*;
use mezzo_semantics::Mark;
use mezzo_semantics::certificate::Ghost::Nothing;
use mezzo_semantics::certificate::*;

/// A cell `a`, with its token in handle 1, is read at the end with handle 9.
fn around_a_cell(types: &str, body: &str) -> Case {
    Case::new(&format!(
        "{types} val a = Ref {{ contents = 1 }} val _ = {body}; print a.contents"
    ))
    .step("Ref { contents = 1 }", allocate(1))
    .step("a.contents", access(9))
}

fn both_ways() -> Conversion {
    Conversion {
        forward: Some(wrap()),
        backward: Some(unwrap()),
    }
}

/// The cell goes into an array, whose evidence is then in handle 4.
fn array(rest: &str) -> Case {
    around_a_cell(
        "alias t = array () ()",
        &format!("let r = vacant 2 in put (r, 1, a); {rest}"),
    )
    .step("vacant 2", call(Nothing, 2))
    .step(
        "put (r, 1, a)",
        call(pack([moved(2), Nothing, moved(1)]), 3),
    )
    .after("put (r, 1, a)", [unpack(3, [0, 4])])
}

#[test]
fn an_array_keeps_and_converts_the_evidence_of_its_elements() {
    let case = array("lend (r, 1)");
    let converted = convert(moved(4), case.type_name("array"), 2, forward(wrap()));
    case.step("lend (r, 1)", call(pack([converted, Nothing]), 5))
        .after("lend (r, 1)", [unpack(5, [6, 7]), unpack(6, [0, 9])])
        .run()
        .prints("1");
}

#[test]
fn a_shared_array_converts_only_the_element_that_is_read() {
    let case =
        Case::new("alias t = array () () val r = vacant 100000 val _ = put (r, 1, 7); lend (r, 1)");
    let adapter = Adapter {
        itself: None,
        before: wrap(),
        function: Nothing,
        after: None,
    };
    let adapt = forward(coercion(80, vec![], Ghost::Adapt(Box::new(adapter))));
    let name = case.type_name("array");
    let twice = convert(convert(copied(3), name, 2, adapt), name, 2, forward(wrap()));
    let mut case = case
        .step("vacant 100000", call(Nothing, 1))
        .step("put (r, 1, 7)", call(pack([moved(1), Nothing, Nothing]), 2))
        .after("put (r, 1, 7)", [unpack(2, [0, 3])])
        .step("lend (r, 1)", call(pack([twice, Nothing]), 4))
        .after("lend (r, 1)", [unpack(4, [5, 0]), unpack(5, [0, 6])]);
    case.options.max_memory = 2_000_000;
    case.run().prints("");
    let fault = case.after("lend (r, 1)", [unpack(6, [])]).run();
    assert!(
        fault.faults(Stuck).message.ends_with("is opaque"),
        "the adapter is inside the pack"
    );
}

#[test]
fn an_element_is_lent_once() {
    array("lend (r, 1); lend (r, 0 + 1)")
        .step("lend (r, 1)", call(pack([moved(4), Nothing]), 5))
        .after("lend (r, 1)", [unpack(5, [0, 6])])
        .step("lend (r, 0 + 1)", call(pack([moved(6), Nothing]), 7))
        .after("lend (r, 0 + 1)", [unpack(7, [9, 0])])
        .run()
        .faults(MissingPermission);
}

#[test]
fn a_copy_freezes_an_array_only_where_it_is_asked_to() {
    array("print 0")
        .mark(4, Mark::Freezable)
        .before("print 0", [bind(5, copied(4))])
        .run()
        .faults(DuplicatedPermission);
    let write = |evidence| {
        Case::new("val _ = put (vacant 1, 0, 0)")
            .step("vacant 1", call(Nothing, 1))
            .step(
                "put (vacant 1, 0, 0)",
                call(pack([evidence, Nothing, Nothing]), 0),
            )
    };
    write(moved(1)).run().prints("");
    write(Nothing).run().faults(MissingPermission);
    write(copied(1)).run().faults(MissingPermission);
    write(copied(1))
        .mark(2, Mark::Freezable)
        .run()
        .faults(DuplicatedPermission);
    let frozen = write(copied(1)).mark(1, Mark::Freezable).run();
    assert_eq!(
        frozen.faults(MissingPermission).message,
        "this changes a block that is immutable"
    );
    write(copied(2))
        .mark(1, Mark::MutableArray)
        .after("vacant 1", [bind(2, moved(1))])
        .mark(2, Mark::Freezable)
        .run()
        .faults(DuplicatedPermission);
}

#[test]
fn a_lock_lends_its_invariant_and_needs_its_own_right_back() {
    let case = |locked| {
        let body = "let l = lock::new () in lock::acquire l; lock::release l; lock::acquire (l)";
        let case = around_a_cell("alias t = lock::lock empty", body);
        let port = convert(Nothing, case.type_name("lock"), 1, both_ways());
        case.step("lock::new ()", call(with(moved(1)), 0))
            .step("lock::acquire l", call(port.clone(), 2))
            .after(
                "lock::acquire l",
                [unpack(2, [0, 3]), unpack(3, [4, 5]), unpack(4, [0, 6])],
            )
            .step(
                "lock::release l",
                call(pack([port, pack([with(moved(6)), locked])]), 0),
            )
            .step("lock::acquire (l)", call(Nothing, 7))
            .after("lock::acquire (l)", [unpack(7, [0, 8]), unpack(8, [9, 0])])
            .run()
    };
    case(moved(5)).prints("1");
    case(Nothing).faults(MissingPermission);
}

#[test]
fn a_message_carries_its_evidence() {
    let case = |message| {
        around_a_cell(
            "",
            "let c = channel::new () in channel::send (c, a); channel::receive c",
        )
        .step("channel::send (c, a)", call(with(message), 0))
        .step("channel::receive c", call(Nothing, 9))
        .run()
    };
    case(moved(1)).prints("1");
    case(Nothing).faults(MissingPermission);
}

#[test]
fn the_ends_of_a_tube_are_not_interchangeable() {
    let case = |outlet, inlet| {
        around_a_cell(
            "",
            "let c = tube::new () in tube::setup c; tube::send (c, a); tube::receive c",
        )
        .step("tube::new ()", call(Nothing, 2))
        .step("tube::setup c", call(moved(2), 3))
        .after("tube::setup c", [unpack(3, [0, 4]), unpack(4, [5, 6])])
        .step(
            "tube::send (c, a)",
            call(pack([moved(outlet), moved(1)]), 0),
        )
        .step("tube::receive c", call(moved(inlet), 7))
        .after("tube::receive c", [unpack(7, [9, 8])])
        .run()
    };
    case(5, 6).prints("1");
    case(6, 5).faults(MissingPermission);
}

#[test]
fn a_nested_permission_is_borrowed_once() {
    let body = "Ref { contents = 2 }; nest::nest (); nest::focus (); nest::focus (())";
    let case = around_a_cell("", body)
        .step("Ref { contents = 2 }", allocate(2))
        .step("nest::nest ()", call(with(moved(1)), 3))
        .after("nest::nest ()", [unpack(3, [0, 4])])
        .step("nest::focus ()", call(with(pack([moved(2), copied(4)])), 5))
        .after("nest::focus ()", [unpack(5, [0, 6]), unpack(6, [7, 9])])
        .step(
            "nest::focus (())",
            call(with(pack([moved(7), copied(4)])), 0),
        );
    assert_eq!(
        case.text(case.run().faults(MissingPermission).location.span),
        "nest::focus (())"
    );
}
