//! Laws of multiplication that Z3 is slow to find, stated for the products of a question.
//!
//! A law is used only once Z3 has proved it of all integers. So it changes only whether Z3 finds
//! an answer.

use super::arithmetic::{value, visit};
use super::modes::all;
use super::{Formula, Number, Question};
use mezzo_syntax::resolved::Operator;
use std::sync::LazyLock;
use z3::ast::{Bool, Int};
use z3::{SatResult, Tactic};

/// Pairs grow with the square of the products, and each law costs some of Z3's bound.
const MAX_PRODUCTS: usize = 32;
const MAX_LAWS: usize = 8;

/// Hundreds of times what the proof of a law takes.
const PROOF_RESOURCE_LIMIT: u32 = 1_000_000;

/// A statement about a factor `w` and two integers.
type Law = fn([Int; 3]) -> Bool;

/// The only way to the law. If some version of Z3 cannot prove it, questions go without.
static MONOTONICITY: LazyLock<Option<Law>> = LazyLock::new(|| proved(monotonicity));

type Factors<'a> = [&'a Number; 2];

/// Asserts the laws for the pairs of products in a question, and tells if there were any.
pub(super) fn assert_laws(question: &Question, solver: &z3::Solver) -> bool {
    let Question::Arithmetic { hypotheses, goal } = question else {
        return false;
    };
    let laws = laws([goal].into_iter().chain(hypotheses));
    laws.iter().for_each(|law| solver.assert(law));
    !laws.is_empty()
}

fn laws<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Bool> {
    let products = products(formulas);
    let pairs = products.iter().enumerate().flat_map(|(index, later)| {
        products[..index]
            .iter()
            .map(move |earlier| (*earlier, *later))
    });
    pairs
        .flat_map(|(one, other)| instances(one, other))
        .take(MAX_LAWS)
        .map(|numbers| numbers.map(|number| value(number, &mut Vec::new())))
        .filter_map(|integers| MONOTONICITY.map(|law| law(integers)))
        .collect()
}

/// The distinct products of two unknowns. A quotient stands for its product with the divisor.
fn products<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Factors<'a>> {
    let is_unknown = |number: &Number| !matches!(number, Number::Literal(_));
    let mut found: Vec<Factors> = Vec::new();
    for formula in formulas {
        visit(formula, |number| {
            let [left, right]: Factors = match number {
                Number::Binary(Operator::Multiply, left, right) => [left, right],
                Number::Binary(Operator::Divide, _, divisor) => [number, divisor],
                _ => return,
            };
            let is_new = !found.contains(&[left, right]) && !found.contains(&[right, left]);
            if is_unknown(left) && is_unknown(right) && is_new && found.len() < MAX_PRODUCTS {
                found.push([left, right]);
            }
        });
    }
    found
}

/// The arguments of [`monotonicity`] that compare two products. Squares meet at `a * b`.
fn instances<'a>([a, b]: Factors<'a>, [c, d]: Factors<'a>) -> Vec<[&'a Number; 3]> {
    if a == b && c == d {
        return vec![[a, a, c], [c, a, c]];
    }
    let matchings = [(a, b, c, d), (a, b, d, c), (b, a, c, d), (b, a, d, c)];
    let shared = matchings.into_iter().find(|(w, _, same, _)| w == same);
    Vec::from_iter(shared.map(|(w, one, _, other)| [w, one, other]))
}

/// ```text
/// 0 <= w    a < b
/// ───────────────────
/// a * w + w <= b * w
/// ```
fn monotonicity([w, a, b]: [Int; 3]) -> Bool {
    let grows = |low: &Int, high: &Int| low.lt(high).implies((low * &w + &w).le(high * &w));
    w.ge(0).implies(all(&[grows(&a, &b), grows(&b, &a)]))
}

/// The law, if Z3 proves it. Two integers are equal, or one is the other plus `1 + d` with `0 <= d`.
///
/// Said that way, it needs nothing more of integers. So Z3's procedure for real polynomials, which
/// is complete, decides it with no heuristic.
fn proved(law: Law) -> Option<Law> {
    let holds = z3::with_z3_config(&z3::Config::new(), || {
        let [w, low, d] = ["w", "low", "d"].map(Int::new_const);
        let high = &low + 1 + &d;
        let cases = [[&low, &low], [&low, &high], [&high, &low]];
        cases.into_iter().all(|[a, b]| {
            let solver = Tactic::new("qfnra-nlsat").solver();
            let mut parameters = z3::Params::new();
            parameters.set_u32("rlimit", PROOF_RESOURCE_LIMIT);
            parameters.set_bool("ctrl_c", false);
            solver.set_params(&parameters);
            solver.assert(d.ge(0));
            solver.assert(law([&w, a, b].map(Int::clone)).not());
            solver.check() == SatResult::Unsat
        })
    });
    holds.then_some(law)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn monotonicity_is_proved() {
        assert!(MONOTONICITY.is_some());
    }

    #[test]
    fn a_false_law_is_not() {
        let for_any_factor: Law = |[w, a, b]| a.lt(&b).implies((a * &w).le(b * &w));
        let for_equals_too: Law =
            |[w, a, b]| (w.ge(0) & a.le(&b)).implies((a * &w + &w).le(b * &w));
        let in_any_order: Law = |[w, a, b]| w.ge(0).implies((a * &w).le(b * &w));
        for law in [for_any_factor, for_equals_too, in_any_order] {
            assert!(proved(law).is_none());
        }
    }
}
