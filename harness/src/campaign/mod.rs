//! Many cases on all cores, summed up in a report.
//!
//! Case `i` depends on nothing but the plan and `i`, and every figure of a report is a sum, so the
//! report is the same however the cases are spread over threads and machines.

mod counts;
mod merge;
mod mix;
mod plan;
mod report;
mod text;

pub use counts::{Counts, RuleUse};
pub use merge::{ReportError, merge};
pub use plan::{Extent, Mix, Plan, Shard};
pub use report::{Finding, Identity, Report};

use crate::finding::Recipe;
use crate::workers::in_parallel;
use crate::{Interrupt, Outcome, Property};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

/// How far a campaign has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// One more case has been tested.
    Tested {
        /// Whether it broke a property.
        is_violation: bool,
    },
    /// A thread has met a violation that is new to it. The report will have it, shrunk.
    Found {
        /// The index of the case, for [`Extent::Only`].
        case: u64,
        /// The property that it breaks.
        property: Property,
    },
    /// The search is over, and counterexamples are being shrunk.
    Shrinking,
}

/// Runs a campaign to its end.
pub fn run(plan: &Plan) -> Report {
    run_watched(plan, &Interrupt::default(), &|_| {})
}

/// Runs a campaign that tells of its progress, from any of its threads, and can be interrupted.
pub fn run_watched(
    plan: &Plan,
    interrupt: &Interrupt,
    watch: &(dyn Fn(Progress) + Sync),
) -> Report {
    let start = Instant::now();
    let taken = AtomicU64::new(0);
    let next_case = || {
        let is_over = interrupt.stops_search() || plan.is_out_of_time(start);
        plan.index_of((!is_over).then(|| taken.fetch_add(1, Ordering::Relaxed))?)
    };
    let mut report = Report::new(plan);
    for part in in_parallel(plan.useful_jobs(), || search(plan, next_case, watch)) {
        report.add(part);
    }
    report.seconds = start.elapsed().as_secs_f64();
    report.interrupted = interrupt.stops_search();
    report.conclude();
    let findings = report.findings();
    if !findings.is_empty() {
        watch(Progress::Shrinking);
        shrink_all(plan, findings, interrupt);
    }
    report
}

/// One worker's share of the search.
fn search(plan: &Plan, next_case: impl Fn() -> Option<u64>, watch: &dyn Fn(Progress)) -> Report {
    let mut tester = plan.tester();
    let mut report = Report::new(plan);
    while let Some(index) = next_case() {
        let (kind, (case, result)) =
            plan.with_recipe(index, |recipe| (recipe.kind, recipe.test(&mut tester)));
        let is_violation = result
            .as_ref()
            .is_err_and(|it| !it.property.is_listed_apart());
        let outcome = match &result {
            Ok(outcome) => Some(*outcome),
            Err(_) => (!is_violation).then_some(Outcome::ListedApart),
        };
        report.count(kind, &case, outcome);
        if let Err(violation) = result {
            let (property, known) = (violation.property, report.violations.len());
            report.keep(Finding::new(plan, index, kind, case, violation));
            if report.violations.len() > known {
                watch(Progress::Found {
                    case: index,
                    property,
                });
            }
        }
        watch(Progress::Tested { is_violation });
    }
    report.count_work(&tester.work());
    report
}

fn shrink_all(plan: &Plan, findings: Vec<&mut Finding>, interrupt: &Interrupt) {
    let jobs = plan.useful_jobs().min(findings.len());
    let waiting = Mutex::new(findings.into_iter());
    in_parallel(jobs, || {
        let mut tester = plan.tester();
        while let Some(finding) = waiting.lock().ok().and_then(|mut rest| rest.next()) {
            let shrink = |recipe: Recipe| {
                finding
                    .counterexample
                    .shrink(recipe, &mut tester, interrupt)
            };
            plan.with_recipe(finding.case, shrink);
        }
    });
}
