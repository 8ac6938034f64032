//! Each property can be broken, and is then named.

use super::*;
use strum::IntoEnumIterator;

fn problem(code: &str) -> Problem {
    Problem::new(code, "", None)
}

fn run(output: &str, end: End) -> Run {
    Run {
        output: output.to_owned(),
        end,
        met_unchecked_evidence: false,
        plain: None,
    }
}

fn accepted(run: Run) -> Observation {
    let erased = run.clone();
    Observation::Accepted { run, erased }
}

fn rejected(phase: Phase, anyway: End) -> Observation {
    Observation::Rejected {
        phase,
        errors: vec![problem("some-error")],
        anyway: Some(run("", anyway)),
    }
}

fn fault() -> End {
    End::Faulted(problem("stuck"))
}

fn near_miss(must_fault: bool) -> Expectation {
    let mistake = Mistake::iter().next().unwrap();
    Expectation::NearMiss {
        mistake,
        must_fault,
    }
}

fn sort(expectation: Expectation, seen: Observation) -> Result<Outcome, Property> {
    judge(&expectation, &seen).map_err(|violation| violation.property)
}

#[test]
fn a_fault_of_an_accepted_program_comes_before_any_expectation() {
    let prints = Expectation::Prints(String::new());
    for expectation in [
        Expectation::Unknown,
        Expectation::Exact,
        prints,
        near_miss(true),
    ] {
        let sorted = sort(expectation, accepted(run("", fault())));
        assert_eq!(sorted, Err(Property::AcceptedNeverFaults));
    }
}

#[test]
fn a_fault_after_magic_decides_nothing() {
    let mut cheating = run("", fault());
    cheating.met_unchecked_evidence = true;
    let sorted = sort(Expectation::Unknown, accepted(cheating));
    assert_eq!(sorted, Ok(Outcome::Inconclusive));
}

#[test]
fn refutations_and_panics_are_violations() {
    let refuted = sort(near_miss(true), Observation::Refuted(problem("mode")));
    assert_eq!(refuted, Err(Property::ConditionsHold));
    let panicked = sort(
        Expectation::Unknown,
        Observation::Panicked(problem("a.rs:1")),
    );
    assert_eq!(panicked, Err(Property::NoPanic));
}

#[test]
fn a_refusal_of_the_kernel_tells_what_the_machine_said() {
    let refused = |end| {
        let message = "the kernel refuses the derivation here: it needs that the handle is live";
        let mut refusal = Problem::new(mezzo_checker::INVALID_DERIVATION, message, None);
        refusal.overruled = Some(Box::new(run("", end)));
        judge(&Expectation::Unknown, &Observation::Refuted(refusal)).unwrap_err()
    };
    let (harmless, harmful) = (refused(End::Finished), refused(fault()));
    assert_eq!(harmless.property, Property::KernelAccepts);
    assert_eq!(harmless.label, "the handle is live");
    assert!(
        harmless
            .message
            .ends_with("on the machine, it runs to the end")
    );
    assert_eq!(harmful.label, "faults, the handle is live");
    assert!(harmful.message.contains("it stops with fault[stuck]"));
}

#[test]
fn a_run_must_be_the_same_in_the_plain_mode() {
    let mut hasty = run("", End::Finished);
    hasty.plain = Some(Box::new(run("", fault())));
    let sorted = sort(Expectation::Unknown, accepted(hasty));
    assert_eq!(sorted, Err(Property::ShortcutsChangeNothing));
}

#[test]
fn erasure_compares_output_and_end() {
    let with = |erased| {
        let run = run("1\n2\n", End::Finished);
        sort(Expectation::Unknown, Observation::Accepted { run, erased })
    };
    let differs = Err(Property::ErasureChangesNothing);
    assert_eq!(with(run("1\n", End::Finished)), differs);
    assert_eq!(with(run("1\n2\n", End::Failed(problem("fail")))), differs);
    assert_eq!(with(run("2\n", End::Cut)), differs);
    assert_eq!(with(run("1\n", End::Cut)), Ok(Outcome::Ran));
}

#[test]
fn a_well_typed_program_must_be_accepted_and_print_the_prediction() {
    let with = |seen| sort(Expectation::Prints("1\n".to_owned()), seen);
    let unpredicted = Err(Property::OutputIsPredicted);
    assert_eq!(with(accepted(run("1\n", End::Finished))), Ok(Outcome::Ran));
    assert_eq!(with(accepted(run("2\n", End::Finished))), unpredicted);
    assert_eq!(with(accepted(run("1\n", End::Cut))), unpredicted);
    let refused = with(rejected(Phase::Type, End::Finished));
    assert_eq!(refused, Err(Property::WellTypedIsAccepted));
}

#[test]
fn a_near_miss_must_be_rejected_for_its_types_and_fault() {
    let escaped = Err(Property::NearMissIsRejected);
    assert_eq!(
        sort(near_miss(false), accepted(run("", End::Finished))),
        escaped
    );
    assert_eq!(
        sort(near_miss(false), rejected(Phase::Scope, fault())),
        escaped
    );
    let harmless = || rejected(Phase::Type, End::Finished);
    assert_eq!(
        sort(near_miss(true), harmless()),
        Err(Property::NearMissFaults)
    );
    assert_eq!(sort(near_miss(false), harmless()), Ok(Outcome::Rejected));
    let caught = sort(near_miss(true), rejected(Phase::Type, fault()));
    assert_eq!(caught, Ok(Outcome::RejectedAndFaulted));
}

#[test]
fn a_client_that_runs_must_be_accepted() {
    let sorted = sort(Expectation::Exact, rejected(Phase::Type, End::Finished));
    assert_eq!(sorted, Err(Property::SafeClientIsAccepted));
}
