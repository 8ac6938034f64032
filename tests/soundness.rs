//! The soundness properties, on cases that proptest draws from a fixed seed.
//!
//! `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for more cases, or other ones.

use mezzo_harness::campaign::{self, Extent, Mix, Plan};
use mezzo_harness::{BYTES_PER_CASE, Kind, Outcome, Property, corpus, fuzz};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};
use std::cell::RefCell;
use std::env;
use std::path::Path;

/// Tests cases of one kind, and gives their outcomes. Only violations that `matter` fail.
fn outcomes(kind: Kind, cases: u32, matters: fn(Property) -> bool) -> Vec<Outcome> {
    // The harness has already shrunk what it reports, and a saved seed goes stale.
    let mut config = Config {
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    };
    if env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if config.rng_seed == RngSeed::Random {
        config.rng_seed = RngSeed::Fixed(kind as u64);
    }
    let outcomes = RefCell::new(Vec::new());
    let bytes = prop::collection::vec(any::<u8>(), BYTES_PER_CASE).no_shrink();
    let result = TestRunner::new(config).run(&bytes, |bytes| {
        match fuzz::test(kind, &bytes) {
            Ok(outcome) => outcomes.borrow_mut().push(outcome),
            Err(found) => prop_assert!(!matters(found.violation.property), "\n{found}\n"),
        }
        Ok(())
    });
    match result {
        Ok(()) => outcomes.into_inner(),
        Err(TestError::Fail(reason, _) | TestError::Abort(reason)) => panic!("{reason}"),
    }
}

/// A test in which too few cases reach the outcome that it is about shows nothing.
fn assert_share(outcomes: &[Outcome], wanted: Outcome, percent: usize) {
    let count = outcomes
        .iter()
        .filter(|&&outcome| outcome == wanted)
        .count();
    let all = outcomes.len();
    assert!(
        count > 0 && 100 * count >= percent * all,
        "only {count} of {all} cases were {wanted:?}"
    );
}

#[test]
fn well_typed_programs_are_accepted_and_print_what_the_model_predicts() {
    assert_share(&outcomes(Kind::WellTyped, 300, |_| true), Outcome::Ran, 99);
}

#[test]
fn safe_edits_keep_a_program_accepted() {
    assert_share(&outcomes(Kind::SafeEdit, 100, |_| true), Outcome::Ran, 99);
}

#[test]
fn near_misses_are_rejected_and_fault_when_run_anyway() {
    let outcomes = outcomes(Kind::NearMiss, 450, |_| true);
    assert_share(&outcomes, Outcome::RejectedAndFaulted, 50);
}

/// An unsound checker also lets harmless mistakes through. This test looks past them, for a fault.
#[test]
fn no_near_miss_is_accepted_and_then_faults() {
    let outcomes = outcomes(Kind::NearMiss, 200, |broken| {
        broken == Property::AcceptedNeverFaults
    });
    assert_share(&outcomes, Outcome::RejectedAndFaulted, 50);
}

#[test]
fn a_second_stop_or_wand_and_a_use_after_consume_are_rejected_and_fault() {
    assert_share(
        &outcomes(Kind::Reuse, 100, |_| true),
        Outcome::RejectedAndFaulted,
        90,
    );
}

#[test]
fn about_half_of_all_judgments_are_accepted_and_mean_what_they_say() {
    let outcomes = outcomes(Kind::Judgment, 600, |_| true);
    assert_share(&outcomes, Outcome::Ran, 33);
    assert_share(&outcomes, Outcome::Rejected, 40);
}

#[test]
fn the_library_does_what_its_signatures_say_and_no_more() {
    let outcomes = outcomes(Kind::LibraryMisuse, 200, |_| true);
    assert_share(&outcomes, Outcome::Ran, 40);
    assert_share(&outcomes, Outcome::Rejected, 20);
}

#[test]
fn ill_formed_programs_are_rejected_for_their_form() {
    assert_share(
        &outcomes(Kind::IllFormed, 300, |_| true),
        Outcome::Rejected,
        100,
    );
}

#[test]
fn blindly_edited_programs_do_not_fault_if_they_are_accepted() {
    let outcomes = outcomes(Kind::BlindEdit, 400, |_| true);
    assert_share(&outcomes, Outcome::Ran, 15);
    assert_share(&outcomes, Outcome::Rejected, 15);
}

#[test]
fn programs_from_the_grammar_parse_back_and_do_not_fault() {
    let outcomes = outcomes(Kind::Naive, 1000, |_| true);
    assert_share(&outcomes, Outcome::Ran, 3);
    assert_share(&outcomes, Outcome::Rejected, 30);
}

#[test]
fn random_bytes_are_refused_without_a_panic() {
    assert_share(
        &outcomes(Kind::SourceText, 100, |_| true),
        Outcome::Malformed,
        90,
    );
}

#[test]
fn blindly_edited_corpus_entries_do_not_fault_if_they_are_accepted() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/corpus");
    let mut plan = Plan::new(1, Extent::Cases(1500));
    plan.mix = Mix::Only(Kind::CorpusEdit);
    plan.corpus = corpus::programs(&folder).unwrap();
    plan.corpus_folder = Some("tests/corpus".into());
    let report = campaign::run(&plan);
    assert!(report.is_clean(), "{report}");
}

#[test]
fn a_client_of_two_iterators_is_accepted_exactly_if_the_machine_can_run_it() {
    let report = campaign::run(&Plan::exhaustive(3));
    assert!(report.is_clean(), "{report}");
    assert!(
        0 < report.accepted && report.accepted < report.cases,
        "{report}"
    );
}
