//! The kernel gives up, and never accepts, when its work would be too much.

use super::cases::Case;
use super::{load, parse};
use crate::derivation::{Derivation, Form, TypeId};
use crate::{Options, Verification, verify};
use mezzo_syntax::Program;

fn within(budget: u64, program: &Program, derivation: &Derivation) -> Verification {
    let options = Options {
        budget,
        ..Options::default()
    };
    verify(program, program.root(), derivation, &options)
}

fn gave_up(verification: &Verification) -> bool {
    verification.refusal.as_ref().is_some_and(|it| it.gave_up)
}

/// A file with no expression has no allowance, so it can run out at any point.
#[test]
fn with_any_budget_it_gives_up_or_states_every_condition() {
    let program = load(
        "data t a = T { x: (a, a) }",
        "abstract t a fact duplicable a => duplicable (t a)",
    );
    let outcome = |budget| within(budget, &program, &Derivation::default());
    let enough = (0..1_000)
        .find(|budget| !gave_up(&outcome(*budget)))
        .unwrap();
    assert_eq!(outcome(enough).refusal, None);
    assert_eq!(outcome(enough).conditions, outcome(u64::MAX).conditions);
}

#[test]
fn a_type_that_doubles_is_given_up_on() {
    let case = Case::named("weightless");
    let program = load(&case.program, "");
    let mut derivation = parse(&program, &case.derivation);
    let mut pair = derivation.types[2].clone();
    for _ in 0..60 {
        let half = TypeId(derivation.types.len() as u32);
        derivation.types.push(pair);
        pair = (Form::Tuple, [half, half].into());
    }
    derivation.types[2] = pair;
    assert!(gave_up(&within(0, &program, &derivation)));
}
