//! Asks Z3, within a bound on its work, and remembers its answers.

use super::cache::Cache;
use super::encode::{Logic, deny};
use super::linear::linearise;
use super::products::{self, Law, Reach};
use super::sample::nearby_counterexample;
use super::{Formula, Question, arithmetic, counterexample};
use serde::Serialize;
use strum::EnumCount;
use z3::SatResult;

/// Z3's `rlimit` for one question. It counts work and not time, so load changes no verdict.
const RESOURCE_LIMIT: u32 = 2_000_000;

/// A long-lived solver gets a small part of that, so that it settles only what a new one would.
const QUICK_RESOURCE_LIMIT: u32 = RESOURCE_LIMIT / 20;

/// A unit of nonlinear work takes far longer than any other.
const NONLINEAR_RESOURCE_LIMIT: u32 = 100_000;

/// Nonlinear search can square its numbers again and again, while `rlimit` barely moves. Only a
/// clock ends that, so there is one, set far beyond the time in which the limit is otherwise spent.
const NONLINEAR_BACKSTOP_MILLISECONDS: u32 = 5_000;

/// Linear search can do the same with its cuts, though seldom, and only on a large `rlimit`.
const LINEAR_BACKSTOP_MILLISECONDS: u32 = 30_000;

/// Finding integers is a matter of luck, so many short attempts do better than a long one.
const COUNTEREXAMPLE_ATTEMPTS: u32 = 16;

/// Z3 keeps a little of each question after `pop`, so a solver is replaced after this many.
const QUESTIONS_PER_SOLVER: u32 = 20_000;

const CACHED_ANSWERS: usize = 16_384;

/// What Z3 made of a question.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// It holds.
    Valid,
    /// It does not hold.
    Refuted,
    /// Z3 could not tell within its bound.
    Unknown,
}

/// A [`Status`], with the reason for a refutation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It holds.
    Valid,
    /// It does not hold. For arithmetic, here are values that show it, if Z3 found them.
    Refuted(Vec<(u32, String)>),
    /// Z3 could not tell within its bound.
    Unknown,
}

/// A connection to Z3, which starts at the first question. It stays on the thread that made it.
///
/// An answer does not depend on the questions asked before it.
pub struct Solver {
    structural: Option<LongLived>,
    linear: Option<LongLived>,
    statuses: Cache<Question, Status>,
    counterexamples: Cache<Question, Vec<(u32, String)>>,
    /// Whether Z3 has proved each law of products, once it has been asked to.
    proved_laws: [Option<bool>; Law::COUNT],
    queries: u64,
    arithmetic_queries: u64,
}

struct LongLived {
    solver: z3::Solver,
    questions: u32,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// A solver that has not started Z3 yet.
    pub fn new() -> Self {
        Self {
            structural: None,
            linear: None,
            statuses: Cache::new(CACHED_ANSWERS),
            counterexamples: Cache::new(CACHED_ANSWERS / 8),
            proved_laws: [None; Law::COUNT],
            queries: 0,
            arithmetic_queries: 0,
        }
    }

    /// Whether the question is valid. Cheaper than [`Self::decide`] when it is not.
    pub fn status(&mut self, question: &Question) -> Status {
        if let Some(status) = self.statuses.get(question) {
            return status;
        }
        self.queries += 1;
        self.arithmetic_queries += u64::from(matches!(question, Question::Arithmetic { .. }));
        let status = match Logic::of(question) {
            Logic::Nonlinear => self.nonlinear_status(question),
            Logic::Structural | Logic::Linear => self.decidable_status(question),
        };
        let status = status.unwrap_or(Status::Unknown);
        self.statuses.insert(question.clone(), status);
        status
    }

    /// Whether the question is valid, with a counterexample if it is arithmetic and false.
    pub fn decide(&mut self, question: &Question) -> Answer {
        match self.status(question) {
            Status::Valid => Answer::Valid,
            Status::Refuted => Answer::Refuted(self.counterexample(question)),
            Status::Unknown => Answer::Unknown,
        }
    }

    /// How many questions went to Z3 itself, and not to the cache.
    pub fn queries(&self) -> u64 {
        self.queries
    }

    /// How many of [`Self::queries`] were about arithmetic.
    pub fn arithmetic_queries(&self) -> u64 {
        self.arithmetic_queries
    }

    /// It is sought in a new context, since which model Z3 finds, or whether it does, depends on
    /// what it has seen.
    fn counterexample(&mut self, question: &Question) -> Vec<(u32, String)> {
        let Question::Arithmetic { hypotheses, goal } = question else {
            return Vec::new();
        };
        if let Some(values) = self.counterexamples.get(question) {
            return values;
        }
        let variables = arithmetic::variables(hypotheses.iter().chain([goal]));
        let first = |solver: &z3::Solver| counterexample::first(&variables, solver);
        let values = match Logic::of(question) {
            Logic::Nonlinear => self
                .ask_nonlinear(question, first)
                .or_else(|| nearby_counterexample(question)),
            _ => (0..COUNTEREXAMPLE_ATTEMPTS).find_map(|seed| {
                ask_afresh(question, &[], QUICK_RESOURCE_LIMIT, |solver| {
                    let mut parameters = z3::Params::new();
                    parameters.set_u32("random_seed", seed);
                    solver.set_params(&parameters);
                    let any = first(solver)?;
                    counterexample::smallest(&variables, solver).or(Some(any))
                })
            }),
        };
        let values = values.unwrap_or_default();
        self.counterexamples
            .insert(question.clone(), values.clone());
        values
    }

    fn decidable_status(&mut self, question: &Question) -> Option<Status> {
        let solver = self.long_lived(Logic::of(question));
        solver.push();
        deny(question, solver);
        let status = check(solver);
        solver.pop(1);
        status.or_else(|| {
            // It was stopped halfway. How hard Z3 finds a question depends on what it has seen,
            // so whatever is not plainly easy goes to a context that has seen nothing.
            (self.structural, self.linear) = (None, None);
            ask_afresh(question, &[], RESOURCE_LIMIT, check)
        })
    }

    /// Most valid ones follow from a few laws by linear reasoning, and most others are false of
    /// some integers near their literals. Neither depends on the version of Z3.
    fn nonlinear_status(&mut self, question: &Question) -> Option<Status> {
        let mut follows = |reach| {
            let linear = linearise(question, &self.laws_for(question, reach));
            self.decidable_status(&linear) == Some(Status::Valid)
        };
        if follows(Reach::Natural) {
            Some(Status::Valid)
        } else if nearby_counterexample(question).is_some() {
            Some(Status::Refuted)
        } else if follows(Reach::Signed) {
            Some(Status::Valid)
        } else {
            self.ask_nonlinear(question, check)
        }
    }

    /// The laws help a proof along, and now and then keep Z3 from a counterexample.
    fn ask_nonlinear<T: Send + Sync>(
        &mut self,
        question: &Question,
        read: impl Fn(&z3::Solver) -> Option<T> + Send + Sync,
    ) -> Option<T> {
        let laws = self.laws_for(question, Reach::Natural);
        let ask = |laws| ask_afresh(question, laws, NONLINEAR_RESOURCE_LIMIT, &read);
        ask(&laws).or_else(|| if laws.is_empty() { None } else { ask(&[]) })
    }

    /// No law is used until Z3 has proved it.
    fn laws_for(&mut self, question: &Question, reach: Reach) -> Vec<Formula> {
        let mut instances = products::instances(question, reach);
        instances.retain(|(law, _)| self.proves(*law));
        instances
            .into_iter()
            .map(|(_, instance)| instance)
            .collect()
    }

    pub(super) fn proves(&mut self, law: Law) -> bool {
        let status = || ask_afresh(&law.question(), &[], NONLINEAR_RESOURCE_LIMIT, check);
        *self.proved_laws[law as usize].get_or_insert_with(|| status() == Some(Status::Valid))
    }

    fn long_lived(&mut self, logic: Logic) -> &z3::Solver {
        let place = match logic {
            Logic::Structural => &mut self.structural,
            Logic::Linear | Logic::Nonlinear => &mut self.linear,
        };
        place.take_if(|old| old.questions >= QUESTIONS_PER_SOLVER);
        let current = place.get_or_insert_with(|| LongLived {
            solver: bounded_solver(logic, QUICK_RESOURCE_LIMIT),
            questions: 0,
        });
        current.questions += 1;
        &current.solver
    }
}

fn check(solver: &z3::Solver) -> Option<Status> {
    match solver.check() {
        SatResult::Unsat => Some(Status::Valid),
        SatResult::Sat => Some(Status::Refuted),
        SatResult::Unknown => None,
    }
}

/// Runs `read` on a solver in a new context, which holds these laws and the denial of the question.
fn ask_afresh<T: Send + Sync>(
    question: &Question,
    laws: &[Formula],
    resource_limit: u32,
    read: impl Fn(&z3::Solver) -> Option<T> + Send + Sync,
) -> Option<T> {
    z3::with_z3_config(&z3::Config::new(), || {
        let solver = bounded_solver(Logic::of(question), resource_limit);
        laws.iter()
            .for_each(|law| solver.assert(arithmetic::law(law)));
        // This puts Z3 in the incremental mode that a long-lived solver is in.
        solver.push();
        deny(question, &solver);
        read(&solver)
    })
}

fn bounded_solver(logic: Logic, resource_limit: u32) -> z3::Solver {
    let mut parameters = z3::Params::new();
    parameters.set_u32("rlimit", resource_limit);
    // Otherwise Z3 takes over the interrupt signal during each check, and answers `unknown` to it.
    parameters.set_bool("ctrl_c", false);
    let solver = logic.solver();
    solver.set_params(&parameters);
    if logic == Logic::Linear && resource_limit > QUICK_RESOURCE_LIMIT {
        parameters.set_u32("timeout", LINEAR_BACKSTOP_MILLISECONDS);
        solver.set_params(&parameters);
    }
    if logic == Logic::Nonlinear {
        parameters.set_u32("timeout", NONLINEAR_BACKSTOP_MILLISECONDS);
        solver.set_params(&parameters);
        // The procedure for real polynomials hardly counts its work, and so can run for ever.
        parameters.set_bool("arith.nl.nra", false);
        solver.set_params(&parameters);
    }
    solver
}

/// The version of the Z3 library in use, such as `4.8.12.0`.
pub fn z3_version() -> &'static str {
    z3::full_version().trim_start_matches("Z3 ")
}
