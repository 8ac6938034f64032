//! The health of judgments: what they reach, and that a wrong answer would show.

use super::*;
use crate::campaign::{Extent, Mix, Plan};
use crate::choices::bytes_of_case;
use crate::grammar::{Kind as Sort, library};
use crate::{Kind, Observation, Tester};
use arbitrary::Unstructured;
use std::collections::BTreeSet;

fn with_choices<T>(index: u64, work: impl FnOnce(&mut Choices) -> T) -> T {
    let bytes = bytes_of_case(1, index, 1024);
    Choices::reading(&mut Unstructured::new(&bytes), |mut it| (work(&mut it), it))
}

#[test]
fn every_form_of_type_is_drawn_inside_every_form_that_holds_a_type() {
    const HOLDERS: [&str; 13] = [
        "apply",
        "tuple",
        "block",
        "named",
        "consumes",
        "arrow",
        "bar",
        "constrained",
        "anchored",
        "forall-type",
        "forall-value",
        "exists-perm",
        "exists-value",
    ];
    const TYPES: [&str; 16] = [
        "unknown",
        "dynamic",
        "type-variable",
        "apply",
        "tuple",
        "block",
        "singleton",
        "arrow",
        "bar",
        "constrained",
        "forall-type",
        "forall-perm",
        "forall-value",
        "exists-type",
        "exists-perm",
        "exists-value",
    ];
    let mut met = BTreeSet::new();
    for index in 0..20_000 {
        with_choices(index, |choices| {
            let drawer = &mut Drawer::new(choices);
            drawer.generalise();
            let ty = drawer.draw(Sort::Type, 5);
            assert!(ty.is_well_formed(&drawer.scope), "{ty}");
            drawer.types.visit_with(&ty, &mut |it| {
                met.extend(
                    it.parts
                        .iter()
                        .map(|part| (it.form_name(), part.form_name())),
                );
            });
        });
    }
    let pairs = HOLDERS
        .into_iter()
        .flat_map(|holder| TYPES.map(|part| (holder, part)));
    assert_eq!(pairs.filter(|it| !met.contains(it)).collect::<Vec<_>>(), []);
}

/// A checker that said yes to everything would have run these clients.
#[test]
fn the_meaning_of_a_rejected_judgment_often_faults() {
    let mut plan = Plan::new(1, Extent::Cases(0));
    plan.mix = Mix::Only(Kind::Judgment);
    let mut tester = Tester::new();
    let cases = (0..600).map(|index| plan.case(index));
    let rejected: Vec<_> = cases
        .filter(|it| tester.decide(&it.program).is_some())
        .collect();
    let meanings = rejected.iter().filter_map(|it| it.meaning());
    let faults = meanings.filter(|it| tester.observe(it, 0, true).fault().is_some());
    let faults = faults.count();
    assert!(
        3 * faults > rejected.len(),
        "{faults} of {}",
        rejected.len()
    );
}

/// With the claimed type taken on trust, nothing else is wrong with the client.
#[test]
fn a_misuse_of_the_library_has_exactly_one_mistake() {
    let mut tester = Tester::new();
    let (mut misuses, mut exact, mut primitives) = (0, 0, BTreeSet::new());
    for (premise, signature) in library().overstated.iter().enumerate() {
        let question = with_choices(premise as u64, |it| about_library(it, Some(premise)));
        let Some(seen) = tester.decide(&question.program) else {
            continue;
        };
        assert!(
            matches!(
                seen,
                Observation::Rejected {
                    phase: mezzo_syntax::Phase::Type,
                    ..
                }
            ),
            "{seen}"
        );
        misuses += 1;
        let Some(mut meaning) = question.judgment.meaning else {
            continue;
        };
        let claim = format!("= {}\n", signature.path);
        meaning.main = meaning.main.replacen(&claim, "= builtin trusted\n", 1);
        if tester.decide(&meaning).is_none() {
            exact += 1;
            primitives.insert(&signature.path);
        }
    }
    assert!(10 * exact >= 9 * misuses, "{exact} of {misuses}");
    let all = library().primitives();
    let missed: Vec<_> = all
        .map(|it| &it.path)
        .filter(|it| !primitives.contains(it))
        .collect();
    assert!(primitives.len() > 40 && missed.len() <= 2, "{missed:?}");
}
