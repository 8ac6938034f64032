//! A campaign's report does not depend on how its cases are spread.

use mezzo_harness::campaign::{self, Extent, Mix, Plan, Report, ReportError};
use mezzo_harness::generate::Mistake;
use mezzo_harness::{Expectation, Interrupt, Kind, Program};
use std::sync::atomic::{AtomicU64, Ordering};

fn plan(cases: u64, jobs: usize, shard: Option<&str>) -> Plan {
    let mut plan = Plan::new(7, Extent::Cases(cases));
    plan.jobs = jobs;
    plan.shard = shard.map(|shard| shard.parse().unwrap());
    plan
}

fn untimed(mut report: Report) -> Report {
    report.seconds = 0.0;
    report
}

/// Runs a shard, and takes its report through JSON.
fn shard(cases: u64, shard: &str) -> Report {
    let report = campaign::run(&plan(cases, 1, Some(shard)));
    Report::from_json(&serde_json::to_string(&report).unwrap()).unwrap()
}

#[test]
fn jobs_and_shards_change_nothing_in_the_report() {
    let whole = untimed(campaign::run(&plan(100, 1, None)));
    assert_eq!(whole.cases, 100);
    assert!(whole.accepted > 0 && whole.near_misses_rejected > 0 && whole.side_conditions > 0);
    assert_eq!(untimed(campaign::run(&plan(100, 3, None))), whole);
    let merged = campaign::merge(["2/3", "0/3", "1/3"].map(|part| shard(100, part)));
    assert_eq!(untimed(merged.unwrap()), whole);
}

#[test]
fn any_two_thousand_cases_make_each_reuse_thirty_times() {
    let plan = plan(0, 1, None);
    let made = (12_345..14_345).filter_map(|index| match plan.case(index).expectation {
        Expectation::NearMiss { mistake, .. } => Some(mistake),
        _ => None,
    });
    let made: Vec<_> = made.collect();
    for reuse in [
        Mistake::DoubleStop,
        Mistake::DoubleWand,
        Mistake::UseAfterConsume,
    ] {
        let count = made.iter().filter(|it| **it == reuse).count();
        assert!(count >= 30, "{reuse} is made {count} times");
    }
}

#[test]
fn only_all_the_shards_of_one_campaign_merge() {
    let (first, second) = (shard(4, "1/2"), shard(4, "2/2"));
    let refusal = |reports: &[&Report]| {
        let merged = campaign::merge(reports.iter().map(|&report| report.clone()));
        merged.unwrap_err().to_string()
    };
    assert_eq!(refusal(&[&second]), "shard 1/2 is missing");
    assert_eq!(
        refusal(&[&first, &second, &first]),
        "shard 1/2 is given twice"
    );
    assert!(refusal(&[&first, &shard(6, "2/2")]).ends_with("number of cases or time"));
    assert!(refusal(&[&first, &shard(4, "2/3")]).ends_with("number of shards"));
}

#[test]
fn a_report_of_another_format_is_refused() {
    let read = Report::from_json(r#"{"format": 2}"#);
    assert!(matches!(read, Err(ReportError::Format(2))));
}

#[test]
fn an_interrupt_keeps_what_was_tested() {
    let (interrupt, tested) = (Interrupt::default(), AtomicU64::new(0));
    let stopped = campaign::run_watched(&plan(u64::MAX, 1, None), &interrupt, &|_| {
        if tested.fetch_add(1, Ordering::Relaxed) + 1 == 30 {
            interrupt.raise();
        }
    });
    assert!(stopped.interrupted);
    assert_eq!(stopped.outcomes, campaign::run(&plan(30, 1, None)).outcomes);
}

#[test]
fn a_campaign_that_decides_nothing_is_not_clean() {
    assert!(!campaign::run(&plan(0, 1, None)).is_clean());

    let mut malformed = plan(20, 1, None);
    malformed.mix = Mix::Only(Kind::CorpusEdit);
    malformed.corpus = vec![Program::new("val () = print (nowhere + 1)")];
    let report = campaign::run(&malformed);
    assert!(report.violations.is_empty() && !report.is_clean());
    assert!(
        report
            .to_string()
            .contains("Vacuous: most cases were malformed")
    );
}

#[test]
fn every_kind_of_edit_is_made() {
    let mut plan = plan(600, 1, None);
    plan.mix = Mix::Only(Kind::CorpusEdit);
    let mut program = Program::new(include_str!("everything.mz"));
    program.set_file(
        "unused.mzi",
        "abstract box a fact duplicable a => duplicable (box a)".into(),
    );
    plan.corpus = vec![program];
    let report = campaign::run(&plan);
    assert_eq!(
        report.edits.iter().filter(|&(_, &made)| made > 0).count(),
        24,
        "{report}"
    );
}

#[test]
fn a_stored_report_of_format_1_opens_whole() {
    let stored = include_str!("report_format_1.json");
    let report = Report::from_json(stored).unwrap();
    assert_eq!(report.violations.len(), 1);
    let stored: serde_json::Value = serde_json::from_str(stored).unwrap();
    let read = serde_json::to_value(&report).unwrap();
    for (field, value) in stored.as_object().unwrap() {
        assert_eq!(&read[field], value, "{field}");
    }
}
