//! Measuring the harness: how soon it finds each bug that is planted in the checker.
//!
//! A trial is an ordinary campaign on one thread, which does not know which bug is on.

pub use mezzo_checker::planted::Bug;

use crate::campaign::{Extent, Mix, Plan};
use crate::workers::in_parallel;
use crate::{
    Counterexample, Interrupt, Observation, Outcome, Program, Property, Tester, Violation,
};
use mezzo_checker::planted::{session, with_bug};
use serde::Serialize;
use std::sync::Mutex;
use std::time::Instant;

/// Whether it took a run to give a bug away. [`Detector`] tells more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Oracle {
    /// A generated program was accepted, and then faulted.
    Machine,
    /// Z3 refuted a condition, or the kernel refused the derivation that it would have come from.
    Z3,
}

/// The first to object to a program that the search accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Detector {
    /// The kernel refused its derivation.
    Kernel,
    /// Z3 refuted a condition.
    Z3,
    /// It faulted.
    Machine,
}

/// A trial that found its bug.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Found {
    /// How, in the terms of the first release.
    #[serde(skip)]
    pub oracle: Oracle,
    /// How.
    #[serde(rename = "oracle")]
    pub detector: Detector,
    /// Whether the program faults on the machine, and so exploits the bug.
    pub faults: bool,
    /// Whether the kernel or Z3 refuses its derivation. They are asked even after a trial without them.
    pub kernel_refuses: bool,
    /// The seed of the trial.
    pub seed: u64,
    /// How many cases it took.
    pub cases: u64,
    /// How long it took, the start of Z3 and the checking of the library included.
    pub seconds: f64,
}

fn detector(result: &Result<Outcome, Violation>) -> Option<Detector> {
    match result.as_ref().err()?.property {
        Property::AcceptedNeverFaults => Some(Detector::Machine),
        Property::KernelAccepts => Some(Detector::Kernel),
        Property::ConditionsHold => Some(Detector::Z3),
        _ => None,
    }
}

/// Searches for one bug. A case that also fails without the bug does not count.
pub fn trial(bug: Bug, plan: &Plan) -> Option<Found> {
    let start = Instant::now();
    let mut tester = with_bug(bug, || Tester::over(session)).with_kernel(plan.uses_kernel);
    let mut control = plan.tester();
    let indices = (0..).map_while(|position| plan.index_of(position));
    for index in indices.take_while(|_| !plan.is_out_of_time(start)) {
        let (case, result) = with_bug(bug, || plan.with_recipe(index, |it| it.test(&mut tester)));
        let seconds = start.elapsed().as_secs_f64();
        if let Some(by) = detector(&result)
            && detector(&control.test(&case)).is_none()
        {
            let mut tester = tester.with_kernel(true);
            let seen = with_bug(bug, || tester.observe(&case.program, case.schedule, false));
            return Some(Found {
                oracle: match by {
                    Detector::Machine => Oracle::Machine,
                    Detector::Kernel | Detector::Z3 => Oracle::Z3,
                },
                detector: by,
                faults: by == Detector::Machine || seen.fault().is_some(),
                kernel_refuses: matches!(seen, Observation::Refuted(_)),
                seed: plan.seed,
                cases: index + 1,
                seconds,
            });
        }
    }
    None
}

/// The shrunk counterexample of a trial of the standard mix.
pub fn counterexample(bug: Bug, found: Found) -> Option<Counterexample> {
    let plan = Plan::new(found.seed, Extent::Cases(found.cases));
    with_bug(bug, || {
        let tester = &mut Tester::over(session).with_kernel(found.detector != Detector::Machine);
        plan.with_recipe(found.cases.checked_sub(1)?, |recipe| {
            let (case, result) = recipe.test(tester);
            let mut counterexample = Counterexample::new(case, result.err()?);
            counterexample.shrink(recipe, tester, &Interrupt::default());
            Some(counterexample)
        })
    })
}

/// What becomes of a program when a bug is on.
pub fn observe(bug: Bug, program: &Program) -> Observation {
    with_bug(bug, || Tester::over(session).observe(program, 0, false))
}

/// Whether the search accepts a program when a bug is on, whatever the kernel would say.
pub fn search_accepts(bug: Bug, program: &Program) -> bool {
    let verdict = with_bug(bug, || {
        Tester::over(session).with_kernel(false).verdict(program)
    });
    matches!(verdict, Ok((mezzo_checker::Verdict::Accepted, _)))
}

/// How to try each bug.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trials {
    /// The first trial. Each later one has the next seed.
    pub plan: Plan,
    /// How many there are.
    pub count: u64,
    /// When a trial of the naive generator ends, if that is to be tried too.
    pub baseline: Option<Extent>,
}

/// How one bug fared.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// The bug.
    pub bug: Bug,
    /// Each trial, with what it found.
    pub trials: Vec<Option<Found>>,
    /// The trials of the naive generator, up to the first that found nothing.
    pub baseline: Vec<Option<Found>>,
}

impl Trials {
    /// `count` trials like `plan`, with no baseline.
    pub fn new(plan: Plan, count: u64) -> Self {
        Self {
            plan,
            count,
            baseline: None,
        }
    }

    /// Tries each bug, several at once, and gives the rows in the order of the bugs.
    pub fn run(&self, bugs: &[Bug], on_row: &(dyn Fn(&Row) + Sync)) -> Vec<Row> {
        let waiting = Mutex::new(bugs.iter());
        let next = || waiting.lock().ok()?.next();
        let rows = in_parallel(self.plan.jobs.min(bugs.len()), || {
            let rows = std::iter::from_fn(next).map(|&bug| self.row(bug));
            rows.inspect(on_row).collect::<Vec<_>>()
        });
        let mut rows: Vec<_> = rows.into_iter().flatten().collect();
        rows.sort_by_key(|row| row.bug);
        rows
    }

    fn row(&self, bug: Bug) -> Row {
        let plan = |number| Plan {
            seed: self.plan.seed.wrapping_add(number),
            corpus: Vec::new(),
            ..self.plan.clone()
        };
        let trials = (0..self.count)
            .map(|number| trial(bug, &plan(number)))
            .collect();
        let mut baseline: Vec<Option<Found>> = Vec::new();
        while let Some(extent) = self.baseline
            && (baseline.len() as u64) < self.count
            && baseline.iter().all(Option::is_some)
        {
            let naive = Plan {
                extent,
                mix: Mix::Only(crate::Kind::Naive),
                ..plan(baseline.len() as u64)
            };
            baseline.push(trial(bug, &naive));
        }
        Row {
            bug,
            trials,
            baseline,
        }
    }
}
