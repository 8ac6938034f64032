//! Asks Z3, within a bound on its work, and remembers its answers.

use super::cache::Cache;
use super::encode::{Logic, deny};
use super::{Question, arithmetic, counterexample, products};
use serde::Serialize;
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
        let status = self.ask(question, |solver| match solver.check() {
            SatResult::Unsat => Some(Status::Valid),
            SatResult::Sat => Some(Status::Refuted),
            SatResult::Unknown => None,
        });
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

    fn counterexample(&mut self, question: &Question) -> Vec<(u32, String)> {
        let Question::Arithmetic { hypotheses, goal } = question else {
            return Vec::new();
        };
        if let Some(values) = self.counterexamples.get(question) {
            return values;
        }
        let variables = arithmetic::variables(hypotheses.iter().chain([goal]));
        let find = match Logic::of(question) {
            Logic::Nonlinear => counterexample::first,
            _ => counterexample::smallest,
        };
        let values = self.ask(question, |solver| Some(find(&variables, solver)));
        let values = values.unwrap_or_default();
        self.counterexamples
            .insert(question.clone(), values.clone());
        values
    }

    /// Runs `read` on a solver that holds the denial of the question.
    ///
    /// How hard Z3 finds a question depends on what it has seen. So whatever is not plainly easy
    /// goes to a new context, which has seen nothing.
    fn ask<T: Send + Sync>(
        &mut self,
        question: &Question,
        read: impl Fn(&z3::Solver) -> Option<T> + Send + Sync,
    ) -> Option<T> {
        let logic = Logic::of(question);
        let read_denial = |solver: &z3::Solver| {
            solver.push();
            deny(question, solver);
            let result = read(solver);
            solver.pop(1);
            result
        };
        if let Some(result) = self.long_lived(logic).and_then(read_denial) {
            return Some(result);
        }
        let resource_limit = if logic == Logic::Nonlinear {
            NONLINEAR_RESOURCE_LIMIT
        } else {
            // One of them was stopped halfway.
            (self.structural, self.linear) = (None, None);
            RESOURCE_LIMIT
        };
        let ask_afresh = |wants_laws: bool| {
            z3::with_z3_config(&z3::Config::new(), || {
                let solver = bounded_solver(logic, resource_limit);
                let has_laws = wants_laws && products::assert_laws(question, &solver);
                (read_denial(&solver), has_laws)
            })
        };
        match ask_afresh(true) {
            // The laws help a proof along, and now and then keep Z3 from a counterexample.
            (None, true) => ask_afresh(false).0,
            (result, _) => result,
        }
    }

    fn long_lived(&mut self, logic: Logic) -> Option<&z3::Solver> {
        let place = match logic {
            Logic::Structural => &mut self.structural,
            Logic::Linear => &mut self.linear,
            Logic::Nonlinear => return None,
        };
        place.take_if(|old| old.questions >= QUESTIONS_PER_SOLVER);
        let current = place.get_or_insert_with(|| LongLived {
            solver: bounded_solver(logic, QUICK_RESOURCE_LIMIT),
            questions: 0,
        });
        current.questions += 1;
        Some(&current.solver)
    }
}

fn bounded_solver(logic: Logic, resource_limit: u32) -> z3::Solver {
    let mut parameters = z3::Params::new();
    parameters.set_u32("rlimit", resource_limit);
    // Otherwise Z3 takes over the interrupt signal during each check, and answers `unknown` to it.
    parameters.set_bool("ctrl_c", false);
    let solver = logic.solver();
    solver.set_params(&parameters);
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
