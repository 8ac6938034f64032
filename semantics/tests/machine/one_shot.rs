//! Evidence that holds no token, and serves once all the same.

use crate::support::*;
use mezzo_semantics::certificate::*;
use mezzo_semantics::{FaultKind::*, Mark};

fn once(evidence: Ghost) -> Ghost {
    Ghost::Pack {
        branch: Some(ONE_SHOT),
        parts: vec![evidence],
    }
}

fn open(source: u32, into: u32) -> Operation {
    Operation::Unpack {
        source: moved(source),
        branch: Some(ONE_SHOT),
        parts: vec![Some(Handle(into))],
    }
}

/// Handle 1 has a one-shot pack of nothing.
fn wand(then: impl FnOnce(&Case) -> Vec<Operation>) -> Case {
    let mut case = Case::new("abstract t a val _ = print 0");
    let shape = Shape::Parts(vec![Shape::Parameter(0)]);
    case.certificate.shapes.push((case.type_name("t"), shape));
    let operations = then(&case);
    case.before("print 0", [bind(1, once(Ghost::Nothing))])
        .before("print 0", operations)
}

fn converted(case: &Case, subject: Ghost) -> Ghost {
    let identity = forward(coercion(9, vec![], moved(9)));
    convert(subject, case.type_name("t"), 1, identity)
}

#[test]
fn a_one_shot_pack_is_not_copied_however_it_is_held() {
    let holders: [fn(&Case) -> Ghost; 3] = [
        |_| moved(1),
        |_| pack([Ghost::Nothing, moved(1)]),
        |case| converted(case, moved(1)),
    ];
    for holder in holders {
        let held = |last| wand(|case| vec![bind(2, holder(case)), bind(3, last)]).run();
        held(moved(2)).prints("0");
        held(copied(2)).faults(DuplicatedPermission);
    }
}

#[test]
fn what_a_one_shot_pack_holds_can_be_copied_once_it_is_open() {
    wand(|_| vec![open(1, 2), bind(3, copied(2))])
        .run()
        .prints("0");
    wand(|case| {
        vec![
            bind(2, converted(case, moved(1))),
            open(2, 3),
            bind(4, copied(3)),
        ]
    })
    .run()
    .prints("0");
    wand(|_| vec![open(1, 2), open(1, 3)])
        .run()
        .faults(UseAfterConsume);
}

#[test]
fn a_one_shot_pack_need_not_be_opened_or_be_there() {
    wand(|_| vec![unpack(1, [2, 3]), bind(4, copied(2))])
        .run()
        .prints("0");
    wand(|_| vec![open(1, 2), open(2, 3)]).run().prints("0");
}

#[test]
fn a_marked_handle_is_neither_copied_nor_captured() {
    let with = |last| wand(|_| vec![bind(2, Ghost::Nothing), bind(3, last)]);
    let captures = Ghost::Adapt(Box::new(Adapter {
        itself: None,
        before: coercion(8, vec![], moved(2)),
        function: Ghost::Nothing,
        after: None,
    }));
    with(moved(2)).mark(2, Mark::OneShot).run().prints("0");
    for last in [copied(2), captures] {
        with(last.clone()).run().prints("0");
        with(last)
            .mark(2, Mark::OneShot)
            .run()
            .faults(DuplicatedPermission);
    }
}
