//! Counterexamples to arithmetic questions. The smallest one is the easiest to read.

use super::arithmetic::variable;
use std::collections::BTreeSet;
use z3::SatResult;
use z3::ast::{Bool, Int};

/// Only the first variables get a value: nobody reads more, and finding them takes long.
const MOST_VARIABLES: usize = 16;

/// Each variable with its value.
type Values = Vec<(u32, String)>;

/// Brings each variable in turn as close to zero as the solver's assertions allow, which must have
/// a model. It fails if Z3 cannot tell, or if a value needs more than 64 bits.
pub(super) fn smallest(variables: &BTreeSet<u32>, solver: &z3::Solver) -> Option<Values> {
    let fix = |&number: &u32| {
        let unknown = variable(number);
        let magnitude = least_magnitude(&unknown, solver)?;
        let positive = Int::from_u64(magnitude);
        let (value, sign) = if magnitude == 0 || allows(unknown.eq(&positive), solver)? {
            (positive, "")
        } else {
            (positive.unary_minus(), "-")
        };
        solver.assert(unknown.eq(value));
        Some((number, format!("{sign}{magnitude}")))
    };
    variables.iter().take(MOST_VARIABLES).map(fix).collect()
}

/// The model that a new solver finds, for a question too costly to ask many times.
pub(super) fn first(variables: &BTreeSet<u32>, solver: &z3::Solver) -> Option<Values> {
    let model = (solver.check() == SatResult::Sat)
        .then(|| solver.get_model())
        .flatten();
    let read = |&number: &u32| {
        let value = model.as_ref()?.eval(&variable(number), true)?.as_i64()?;
        Some((number, value.to_string()))
    };
    variables.iter().map(read).collect()
}

/// Doubles a bound until some model is within it, then bisects.
fn least_magnitude(unknown: &Int, solver: &z3::Solver) -> Option<u64> {
    let fits = |bound| {
        let bound = Int::from_u64(bound);
        allows(unknown.le(&bound) & unknown.ge(bound.unary_minus()), solver)
    };
    let (mut low, mut high) = (0, 0u64);
    while !fits(high)? {
        low = high.checked_add(1)?;
        high = high * 2 + 1;
    }
    while low < high {
        let middle = low.midpoint(high);
        if fits(middle)? {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    Some(low)
}

fn allows(proposition: Bool, solver: &z3::Solver) -> Option<bool> {
    solver.push();
    solver.assert(proposition);
    let result = solver.check();
    solver.pop(1);
    (result != SatResult::Unknown).then_some(result == SatResult::Sat)
}
