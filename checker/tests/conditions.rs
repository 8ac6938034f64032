//! Z3 proves true conditions and refutes false ones, of each kind.

use mezzo_checker::conditions::{
    Answer, Formula, ModeFact, Number, Question, Skeleton, Solver, Status, to_smt2,
};
use mezzo_syntax::resolved::Comparison::{self, *};
use mezzo_syntax::resolved::Mode::{self, Duplicable, Exclusive};
use mezzo_syntax::resolved::Operator::{self, *};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::cell::RefCell;

const A: Skeleton = Skeleton::Variable(0);
const X: Number = Number::Variable(0);
const Y: Number = Number::Variable(1);
const Z: Number = Number::Variable(2);

thread_local! {
    static SOLVER: RefCell<Solver> = RefCell::default();
}

/// The answer, after a check that the question's SMT-LIB text gets the same one.
fn is_valid(question: Question) -> bool {
    let status = SOLVER.with_borrow_mut(|solver| solver.status(&question));
    assert_ne!(status, Status::Unknown);
    let replay = z3::Solver::new();
    replay.from_string(to_smt2(&question));
    let is_valid = status == Status::Valid;
    assert_eq!(replay.check() == z3::SatResult::Unsat, is_valid);
    is_valid
}

fn has(hypotheses: &[(Mode, Skeleton)], mode: Mode, subject: Skeleton) -> bool {
    is_valid(Question::Mode {
        hypotheses: hypotheses.to_vec(),
        mode,
        subject,
    })
}

fn list(identity: u32, element: Skeleton) -> Skeleton {
    Skeleton::Apply {
        identity,
        facts: vec![ModeFact {
            premises: vec![(Duplicable, 0)],
            mode: Duplicable,
        }],
        arguments: vec![element],
    }
}

fn binary(left: Number, operator: Operator, right: Number) -> Number {
    Number::Binary(operator, Box::new(left), Box::new(right))
}

fn fact(left: Number, comparison: Comparison, right: Number) -> Formula {
    Formula::Compare(comparison, left, right)
}

fn follows(hypotheses: &[Formula], goal: Formula) -> Question {
    let hypotheses = hypotheses.to_vec();
    Question::Arithmetic { hypotheses, goal }
}

#[test]
fn modes_follow_the_structure_of_a_type() {
    use Skeleton::{Bar, Bottom, Mutable, Product, Shareable, Sum};
    let cases = [
        (Shareable, true, false),
        (Mutable, false, true),
        (Bottom, true, true),
        (A, false, false),
        (Product(vec![]), true, false),
        (Product(vec![Shareable, Mutable]), false, false),
        (Product(vec![Mutable]), false, false),
        (Sum(vec![Mutable, Mutable]), false, true),
        (Sum(vec![Mutable, Shareable]), false, false),
        (Bar(Mutable.into(), A.into()), false, true),
        (Bar(Shareable.into(), Mutable.into()), false, false),
        (list(0, list(1, Shareable)), true, false),
        (list(0, list(1, Mutable)), false, false),
    ];
    for (subject, is_duplicable, is_exclusive) in cases {
        let found = [Duplicable, Exclusive].map(|mode| has(&[], mode, subject.clone()));
        assert_eq!(found, [is_duplicable, is_exclusive], "{subject:?}");
    }
}

#[test]
fn a_hypothesis_counts_for_its_own_subject_and_mode() {
    assert!(has(&[(Duplicable, A)], Duplicable, list(0, A)));
    assert!(!has(&[(Exclusive, A)], Duplicable, list(0, A)));
    assert!(!has(&[(Duplicable, A)], Duplicable, Skeleton::Variable(1)));
    assert!(has(&[(Duplicable, list(0, A))], Duplicable, list(0, A)));
    let other = list(1, Skeleton::Mutable);
    assert!(!has(&[(Duplicable, list(0, A))], Duplicable, other));
}

#[test]
fn a_constraint_holds_in_its_body_only() {
    let constrained = Skeleton::Given {
        mode: Duplicable,
        subject: A.into(),
        body: A.into(),
    };
    assert!(has(&[], Duplicable, constrained.clone()));
    let beside = Skeleton::Product(vec![constrained, A]);
    assert!(!has(&[], Duplicable, beside));
}

#[test]
fn a_contradiction_needs_two_owners_or_two_tags_for_one_value() {
    let contradicts = |equalities: &[_], owned: &[_], tags: &[_]| {
        is_valid(Question::Contradiction {
            hypotheses: vec![(Exclusive, A)],
            equalities: equalities.to_vec(),
            owned: owned.to_vec(),
            tags: tags.to_vec(),
        })
    };
    let (chain, broken) = ([(0, 1), (1, 2)], [(0, 1), (3, 2)]);
    let owners = [(0, Skeleton::Mutable), (2, A)];
    assert!(contradicts(&chain, &owners, &[]));
    assert!(!contradicts(&broken, &owners, &[]));
    let one_is_affine = [(0, Skeleton::Mutable), (2, Skeleton::Variable(1))];
    assert!(!contradicts(&chain, &one_is_affine, &[]));
    assert!(contradicts(&chain, &[], &[(0, 0), (2, 1)]));
    assert!(!contradicts(&chain, &[], &[(0, 1), (2, 1)]));
    assert!(!contradicts(&broken, &[], &[(0, 0), (2, 1)]));
    assert!(!contradicts(&[], &[], &[]));
}

#[test]
fn a_call_takes_what_is_held_and_only_a_duplicable_twice() {
    let separate = |taken: &[_]| {
        is_valid(Question::Separation {
            hypotheses: vec![(Duplicable, A)],
            held: vec![0, 1],
            taken: taken.to_vec(),
        })
    };
    let block = |permission| (permission, Skeleton::Mutable);
    assert!(separate(&[block(0), block(1)]));
    assert!(separate(&[(0, A), block(1), (0, A)]));
    assert!(!separate(&[block(0), block(1), block(0)]));
    assert!(!separate(&[block(0), (2, A)]));
}

#[test]
fn a_false_fact_gets_its_smallest_counterexample() {
    let known = [fact(X, Less, Number::Literal(-6)), fact(Y, Greater, X)];
    let next = binary(X, Add, Number::Literal(1));
    assert!(is_valid(follows(
        &known,
        fact(next.clone(), LessOrEqual, Y)
    )));
    assert_eq!(
        Solver::new().decide(&follows(&known, fact(next, Less, Y))),
        Answer::Refuted(vec![(0, "-7".into()), (1, "-6".into())])
    );
}

#[test]
fn a_law_of_products_does_not_say_that_a_division_has_a_result() {
    let known = [fact(binary(Z, Multiply, Y), Equal, X)];
    let quotient = || binary(X, Divide, Y);
    assert!(!is_valid(follows(
        &known,
        fact(quotient(), Equal, quotient())
    )));
}

#[test]
fn division_by_zero_proves_nothing() {
    let by_zero = || binary(X, Divide, Number::Literal(0));
    let known = [fact(Y, Equal, by_zero())];
    assert!(!is_valid(follows(&[], fact(by_zero(), Equal, by_zero()))));
    assert!(!is_valid(follows(&known, Formula::Any(vec![]))));
    assert!(!is_valid(follows(
        &known,
        fact(Y, Equal, Number::Literal(0))
    )));
    let quotient = || fact(Z, Equal, binary(X, Divide, Y));
    assert!(is_valid(follows(&[quotient()], quotient())));
}

#[test]
fn a_nonlinear_fact_is_proved_or_refuted() {
    let square = || binary(X, Multiply, X);
    assert!(is_valid(follows(
        &[],
        fact(square(), GreaterOrEqual, Number::Literal(0))
    )));
    let known = [fact(X, Less, Number::Literal(0))];
    assert_eq!(
        Solver::new().decide(&follows(
            &known,
            fact(square(), NotEqual, Number::Literal(4))
        )),
        Answer::Refuted(vec![(0, "-2".into())])
    );
}

#[test]
fn a_hard_question_is_unknown() {
    let cube = |n: Number| binary(binary(n.clone(), Multiply, n.clone()), Multiply, n);
    let positive = [X, Y, Z].map(|n| fact(n, Greater, Number::Literal(0)));
    let fermat = fact(binary(cube(X), Add, cube(Y)), NotEqual, cube(Z));
    let answer = Solver::new().decide(&follows(&positive, fermat));
    assert_eq!(answer, Answer::Unknown);
}

#[test]
fn a_wide_question_is_within_the_bound() {
    let width = 10_000;
    let blocks: Vec<_> = (0..width).map(|it| (it, Skeleton::Mutable)).collect();
    let separation = Question::Separation {
        hypotheses: Vec::new(),
        held: (0..width).collect(),
        taken: blocks.clone(),
    };
    let contradiction = Question::Contradiction {
        hypotheses: Vec::new(),
        equalities: vec![(0, width - 1)],
        owned: blocks,
        tags: Vec::new(),
    };
    for question in [separation, contradiction] {
        assert_eq!(Solver::new().status(&question), Status::Valid);
    }
}

#[test]
fn a_repeated_question_is_not_sent_again() {
    let mut solver = Solver::new();
    for _ in 0..3 {
        assert_eq!(
            solver.decide(&follows(&[], fact(X, Equal, X))),
            Answer::Valid
        );
    }
    assert_eq!((solver.queries(), solver.arithmetic_queries()), (1, 1));
}

fn edge_value() -> impl Strategy<Value = i64> {
    let near = |centre: i64| (-3i64..=3).prop_map(move |offset| centre.saturating_add(offset));
    prop_oneof![3 => -8i64..=8, 1 => near(i64::MIN), 1 => near(i64::MAX), 1 => near(1 << 32)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), ..ProptestConfig::default() })]

    /// Z3 proves the result that the machine computes, and no result where that fails.
    #[test]
    fn the_encoding_agrees_with_the_machine(
        left in edge_value(),
        right in edge_value(),
        operator in prop::sample::select(vec![Add, Subtract, Multiply, Divide]),
    ) {
        let computed = mezzo_semantics::integers::compute(operator, left, right);
        let known = [fact(X, Equal, Number::Literal(left))];
        let result = |comparison, value| {
            fact(binary(X, operator, Number::Literal(right)), comparison, Number::Literal(value))
        };
        let status = |goal| SOLVER.with_borrow_mut(|solver| solver.status(&follows(&known, goal)));
        if let Ok(value) = computed {
            prop_assert_eq!(status(result(Equal, value)), Status::Valid);
            prop_assert_eq!(status(result(NotEqual, value)), Status::Refuted);
        } else {
            let fits = vec![result(GreaterOrEqual, i64::MIN), result(LessOrEqual, i64::MAX)];
            prop_assert_eq!(status(Formula::All(fits)), Status::Refuted);
        }
    }
}

/// `scripts/with-recent-z3` names the version that it has put in place.
#[test]
fn the_z3_in_use_is_the_one_that_was_asked_for() {
    let version = mezzo_checker::conditions::z3_version();
    let numbers: Vec<u32> = version.split('.').map_while(|it| it.parse().ok()).collect();
    assert!(numbers >= vec![4, 8, 12], "{version}");
    if let Ok(expected) = std::env::var("MEZZO_EXPECT_Z3") {
        assert!(expected.starts_with(version), "{version}, not {expected}");
    }
}
