//! Adapters, and conversions along shapes.

use crate::support::*;
use mezzo_semantics::certificate::*;
use mezzo_semantics::{FaultKind::*, Rule};

/// From `t` to `(| t)`.
pub fn wrap() -> Coercion {
    coercion(90, vec![], with(moved(90)))
}

/// From `(| t)` to `t`.
pub fn unwrap() -> Coercion {
    coercion(91, vec![unpack(91, [0, 92])], moved(92))
}

/// A program with a cell `a`, whose token is in handle 1, and a type `t` of the shape given.
fn shaped(shape: Shape, rest: &str) -> Case {
    let mut case = Case::new(&format!(
        "abstract t x val a = Ref {{ contents = 1 }} {rest}"
    ));
    case.certificate.shapes.push((case.type_name("t"), shape));
    case.step("Ref { contents = 1 }", allocate(1))
}

fn parameter() -> Box<Shape> {
    Box::new(Shape::Parameter(0))
}

#[test]
fn a_conversion_runs_when_its_evidence_is_opened() {
    let case = |operations: Vec<Operation>| {
        let case = shaped(
            Shape::Parts(vec![Shape::Fixed, *parameter()]),
            "val _ = print 0",
        );
        let converted = convert(with(moved(1)), case.type_name("t"), 1, forward(wrap()));
        case.before("print 0", [bind(2, converted)])
            .before("print 0", operations)
            .run()
    };
    assert_eq!(
        case(vec![unpack(2, [0, 3])])
            .report
            .rules
            .get(Rule::ForceCoercion),
        0
    );
    let run = case(vec![unpack(2, [0, 3]), unpack(3, [0, 4])]);
    run.prints("0");
    assert_eq!(run.report.rules.get(Rule::ForceCoercion), 1);
}

#[test]
fn a_copy_is_allowed_if_conversions_drop_every_token() {
    let case = |result| {
        let case = shaped(Shape::Parts(vec![*parameter()]), "val _ = print 0");
        let conversion = forward(coercion(90, vec![], result));
        let converted = convert(pack([moved(1)]), case.type_name("t"), 1, conversion);
        case.before("print 0", [bind(2, converted), bind(3, copied(2))])
            .run()
    };
    case(Ghost::Nothing).prints("0");
    case(moved(90)).faults(DuplicatedPermission);
}

#[test]
fn an_unpack_chooses_the_branch_of_nothing() {
    let case = |branch| {
        let branches = [Shape::Fixed, *parameter()].map(|part| Shape::Parts(vec![part]));
        let case = shaped(Shape::Branches(branches.into()), "val _ = print 0");
        let dead = forward(coercion(90, vec![Operation::Unreachable], Ghost::Nothing));
        let source = convert(Ghost::Nothing, case.type_name("t"), 1, dead);
        let open = Operation::Unpack {
            source,
            branch: Some(branch),
            parts: vec![Some(Handle(2))],
        };
        case.before("print 0", [open, unpack(2, [])]).run()
    };
    case(0).prints("0");
    case(1).faults(Stuck);
}

/// `f` reads `a` with the bare token, and returns it. Its caller has `(| token)`, and wants the same.
fn call_at_other_type(function: impl Fn(&Case) -> Ghost) -> Run {
    let shape = Shape::Function(parameter(), parameter());
    let case = shaped(
        shape,
        "val f () : int = a.contents val _ = let n = f () in print n; print a.contents",
    );
    let function = function(&case);
    case.function("a.contents", 10, vec![])
        .step("a.contents", access(10))
        .after("a.contents", [Operation::Return(moved(10))])
        .step("f ()", call_through(function, with(moved(1)), 2))
        .after("f ()", [unpack(2, [0, 3])])
        .step("a.contents$", access(3))
        .run()
}

#[test]
fn an_adapter_runs_around_a_call() {
    let adapter = |after| Adapter {
        itself: None,
        before: unwrap(),
        function: Ghost::Nothing,
        after,
    };
    call_at_other_type(|_| Ghost::Adapt(Box::new(adapter(Some(wrap()))))).prints("1 1");
    call_at_other_type(|_| Ghost::Adapt(Box::new(adapter(None)))).faults(Stuck);
    call_at_other_type(|_| Ghost::Nothing).faults(MissingPermission);
}

#[test]
fn a_domain_is_converted_backwards() {
    let conversion = Conversion {
        forward: Some(wrap()),
        backward: Some(unwrap()),
    };
    call_at_other_type(|case| convert(Ghost::Nothing, case.type_name("t"), 1, conversion.clone()))
        .prints("1 1");
}

#[test]
fn adoptees_are_converted_if_they_were_given_before() {
    let give = |handle| Use::Give {
        adopter: Handle(3),
        adoptee: moved(handle),
    };
    let take = |handle| Use::Take {
        adopter: Handle(4),
        adoptee: Handle(handle),
    };
    let converted = Ghost::ConvertAdoptees {
        token: Box::new(moved(3)),
        coercion: Box::new(wrap()),
    };
    let body =
        "give a to p; give b to p; take a from p; take b from p; print (a.contents, b.contents)";
    shaped(
        Shape::Fixed,
        &format!("val b = Ref {{ contents = 2 }} val p = Ref {{ contents = 3 }} val _ = {body}"),
    )
    .step("Ref { contents = 2 }", allocate(2))
    .step("Ref { contents = 3 }", allocate(3))
    .step("give a to p", give(1))
    .after("give a to p", [bind(4, converted)])
    .step(
        "give b to p",
        Use::Give {
            adopter: Handle(4),
            adoptee: moved(2),
        },
    )
    .step("take a from p", take(5))
    .step("take b from p", take(6))
    .before("a.contents", [unpack(5, [0, 7])])
    .step("a.contents", access(7))
    .step("b.contents", access(6))
    .run()
    .prints("(1, 2)");
}
