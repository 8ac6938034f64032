//! Laws of multiplication that Z3 is slow to find, stated for the products of a question.
//!
//! Each is true of all integers, so it changes only whether Z3 finds an answer.

use super::arithmetic::{value, visit};
use super::modes::all;
use super::{Formula, Number, Question};
use mezzo_syntax::resolved::Operator;
use z3::ast::{Bool, Int};

/// Pairs grow with the square of the products, and each law costs some of Z3's bound.
const MAX_PRODUCTS: usize = 32;
const MAX_LAWS: usize = 8;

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
        .map(|numbers| monotonicity(numbers.map(|number| value(number, &mut Vec::new()))))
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

#[cfg(test)]
mod tests {
    use super::*;
    use z3::ast::Ast;

    #[test]
    fn monotonicity_holds_of_small_integers() {
        let small = || -3..=3;
        for values in
            small().flat_map(|w| small().flat_map(move |a| small().map(move |b| [w, a, b])))
        {
            let law = monotonicity(values.map(Int::from_i64));
            assert_eq!(law.simplify().as_bool(), Some(true), "{values:?}");
        }
    }
}
