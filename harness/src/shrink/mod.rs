//! Making a program smaller while something stays true of it.
//!
//! Budgets count attempts and never seconds, so a result does not depend on the load.

mod choices;
mod expressions;
mod text;
mod types;
mod whole;

pub(crate) use choices::choices;

use crate::tree::{Forest, Offers, Part};
use crate::{Case, End, Interrupt, Observation, Program, Tester};
use mezzo_syntax::Phase;
use std::mem::discriminant;

/// How many candidates one phase of shrinking may test.
const ATTEMPTS: usize = 20_000;

/// Which changes keep a counterexample meaningful.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Freedom {
    /// Any: the property holds of every text.
    Any,
    /// Only those that keep a program well-typed.
    KeepTyping,
    /// Only those that change neither the typing nor the output that the model vouched for.
    UnusedDefinitions,
    /// None: the property is about how the program was made.
    Nothing,
}

/// Offers smaller versions of a part.
type Reduction = fn(Part, &mut Offers);

/// From the coarsest to the finest.
const REDUCTIONS: &[Reduction] = &[
    expressions::drop_item,
    expressions::drop_statements,
    expressions::keep_one_part,
    expressions::become_constant,
    expressions::inline_definition,
    expressions::drop_alternative,
    expressions::simplify_pattern,
    types::drop_from_definition,
    types::drop_from_signature,
    types::keep_one_part,
];

/// The smallest program so far that has the property.
struct Shrinker<'a, Test> {
    best: Program,
    test: Test,
    attempts_left: usize,
    interrupt: &'a Interrupt,
}

impl<Test: FnMut(&Program) -> bool> Shrinker<'_, Test> {
    fn is_spent(&self) -> bool {
        self.attempts_left == 0 || self.interrupt.stops_shrinking()
    }

    /// Keeps the candidate if it is smaller and has the property.
    fn attempt(&mut self, candidate: Program) -> bool {
        self.attempts_left = self.attempts_left.saturating_sub(1);
        let is_better = candidate.size() < self.best.size() && (self.test)(&candidate);
        if is_better {
            self.best = candidate;
        }
        is_better
    }

    fn attempt_change(&mut self, forest: &mut Forest, change: impl FnOnce(&mut Forest)) -> bool {
        if self.is_spent() {
            return false;
        }
        let mut changed = forest.clone();
        change(&mut changed);
        let is_better = changed != *forest && self.attempt(changed.print());
        if is_better {
            *forest = changed;
        }
        is_better
    }

    fn reduce(&mut self, forest: &mut Forest, reduction: Reduction) {
        let offer = |part: Part, _: &_, offers: &mut Offers| reduction(part, offers);
        let (mut index, mut count) = (0, forest.count(offer));
        while index < count && !self.is_spent() {
            if self.attempt_change(forest, |changed| changed.apply(index, offer)) {
                count = forest.count(offer);
            } else {
                index += 1;
            }
        }
    }

    fn round(&mut self, forest: &mut Forest, freedom: Freedom) {
        for module in whole::modules(forest) {
            self.attempt_change(forest, |changed| whole::drop_module(changed, &module));
        }
        match freedom {
            Freedom::Nothing => {}
            Freedom::UnusedDefinitions => self.reduce(forest, expressions::drop_definition),
            Freedom::KeepTyping => {
                self.reduce(forest, expressions::drop_last_item);
                self.reduce(forest, expressions::drop_definition);
            }
            Freedom::Any => {
                for &reduction in REDUCTIONS {
                    self.reduce(forest, reduction);
                }
                for member in whole::members(forest) {
                    self.attempt_change(forest, |changed| whole::drop_member(changed, &member));
                }
            }
        }
    }
}

/// Shrinks a program that passes `test`, through its tree, or as text if it does not parse.
pub(crate) fn tree(
    program: Program,
    freedom: Freedom,
    interrupt: &Interrupt,
    test: impl FnMut(&Program) -> bool,
) -> Program {
    let mut shrinker = Shrinker {
        best: program,
        test,
        attempts_left: ATTEMPTS,
        interrupt,
    };
    let parsed = crate::panics::catch(|| Forest::parse(&shrinker.best)).unwrap_or(None);
    let reprinted = parsed.map(|forest| (forest.print(), forest));
    match reprinted.filter(|(printed, _)| (shrinker.test)(printed)) {
        Some((printed, mut forest)) => {
            shrinker.best = printed;
            let mut size = usize::MAX;
            while shrinker.best.size() < size {
                size = shrinker.best.size();
                shrinker.round(&mut forest, freedom);
            }
        }
        None if freedom == Freedom::Any => text::shrink(&mut shrinker),
        None => {}
    }
    shrinker.best
}

/// Shrinks a program for as long as `test` holds of it. It must hold of `program`.
pub fn while_holds(program: Program, test: impl FnMut(&Program) -> bool) -> Program {
    tree(program, Freedom::Any, &Interrupt::default(), test)
}

/// Shrinks a case, keeping what goes wrong with it: its violation, or else its error with
/// the goal that failed, and its fault.
///
/// There is nothing to keep in a program that is accepted and runs to the end.
pub fn keeping_symptom(case: &Case, tester: &mut Tester) -> Option<Program> {
    if let Err(original) = tester.test(case) {
        return Some(while_holds(case.program.clone(), |program| {
            let result = tester.test(&case.with_program(program.clone()));
            result.is_err_and(|violation| violation.signature() == original.signature())
        }));
    }
    let mut symptom_of = |program: &Program| {
        let seen = tester.observe(program, case.schedule, true);
        (discriminant(&seen), codes(&seen), failed_goal(&seen))
    };
    let original = symptom_of(&case.program);
    let is_healthy = original.1.is_empty();
    (!is_healthy).then(|| while_holds(case.program.clone(), |p| symptom_of(p) == original))
}

/// The code of the first error, then that of the failure or fault.
fn codes(seen: &Observation) -> Vec<String> {
    let error = match seen {
        Observation::Accepted { .. } | Observation::Unlinked => None,
        Observation::Rejected { errors, .. } => errors.first(),
        Observation::GaveUp(stop) | Observation::Refuted(stop) | Observation::Panicked(stop) => {
            Some(stop)
        }
    };
    let end = seen.run().and_then(|run| match &run.end {
        End::Failed(stop) | End::Faulted(stop) => Some(stop),
        End::Finished | End::Cut => None,
    });
    let problems = error.into_iter().chain(end);
    problems.map(|problem| problem.code.clone()).collect()
}

/// The types and permissions that the first type error quotes, less the values that they are about.
///
/// From "expected `x @ int`, found `x @ ()`" it takes `int` and `()`.
fn failed_goal(seen: &Observation) -> Vec<String> {
    let Observation::Rejected {
        phase: Phase::Type,
        errors,
        ..
    } = seen
    else {
        return Vec::new();
    };
    // A fault shows that the error is deserved, and is the better thing to keep.
    if seen.fault().is_some() {
        return Vec::new();
    }
    let quoted = errors
        .iter()
        .take(1)
        .flat_map(|it| it.message.split('`').skip(1).step_by(2));
    let goal = |text: &str| text.split_once(" @ ").map_or(text, |it| it.1).to_owned();
    quoted.map(goal).collect()
}

/// The lengths of the pieces to try removing from something of this length: halves, then quarters…
fn piece_lengths(length: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(length.div_ceil(2)), |&piece| Some(piece / 2))
        .take_while(|&piece| piece > 0)
}
