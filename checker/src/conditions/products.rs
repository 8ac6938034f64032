//! Laws of multiplication that Z3 is slow to find, stated for the products of a question.
//!
//! None is taken on trust: the solver proves [`Law::question`] before it uses an instance.

use super::arithmetic::visit;
use super::{Formula, Number, Question};
use mezzo_syntax::resolved::Comparison::{GreaterOrEqual, Less, LessOrEqual};
use mezzo_syntax::resolved::Operator::{self, Add, Divide, Multiply};
use strum::{EnumCount, EnumIter};

/// Pairs grow with the square of the products, and each law costs some of Z3's bound.
const MAX_PRODUCTS: usize = 32;
const MAX_COMPARISONS: usize = 8;
const MAX_QUOTIENTS: usize = 4;

const ZERO: Number = Number::Literal(0);

type Factors<'a> = [&'a Number; 2];

#[derive(Clone, Copy, Debug, EnumCount, EnumIter)]
pub(super) enum Law {
    Monotonicity,
    Remainder,
}

impl Law {
    /// A question that is valid only if the law holds of all integers.
    pub(super) fn question(self) -> Question {
        let [x, y, z] = [0, 1, 2].map(Number::Variable);
        let goal = match self {
            // Any `b` is `a + d` for some `d`. Z3 finds the proof at once when it is put that way.
            Self::Monotonicity => monotonicity(&x, &y, &binary(&y, Add, &z)),
            Self::Remainder => remainder(&x, &y),
        };
        let hypotheses = Vec::new();
        Question::Arithmetic { hypotheses, goal }
    }
}

/// ```text
/// 0 <= w    a < b
/// ──────────────────
/// a * w + w <= b * w
/// ```
fn monotonicity(w: &Number, a: &Number, b: &Number) -> Formula {
    let next = binary(&binary(a, Multiply, w), Add, w);
    Formula::Any(vec![
        Formula::Compare(Less, w.clone(), ZERO),
        Formula::Compare(GreaterOrEqual, a.clone(), b.clone()),
        Formula::Compare(LessOrEqual, next, binary(b, Multiply, w)),
    ])
}

/// ```text
/// 0 <= n    0 < w
/// ──────────────────────────────────
/// n / w * w <= n    n < n / w * w + w
/// ```
fn remainder(n: &Number, w: &Number) -> Formula {
    let rounded = binary(&binary(n, Divide, w), Multiply, w);
    Formula::Any(vec![
        Formula::Compare(Less, n.clone(), ZERO),
        Formula::Compare(LessOrEqual, w.clone(), ZERO),
        Formula::All(vec![
            Formula::Compare(Less, n.clone(), binary(&rounded, Add, w)),
            Formula::Compare(LessOrEqual, rounded, n.clone()),
        ]),
    ])
}

fn binary(left: &Number, operator: Operator, right: &Number) -> Number {
    Number::Binary(operator, Box::new(left.clone()), Box::new(right.clone()))
}

/// The instances that compare the pairs of products in a question, and that bound its quotients.
pub(super) fn instances(question: &Question) -> Vec<(Law, Formula)> {
    let Question::Arithmetic { hypotheses, goal } = question else {
        return Vec::new();
    };
    let products = products([goal].into_iter().chain(hypotheses));
    let pairs = products.iter().enumerate().flat_map(|(index, later)| {
        let earlier = products[..index].iter();
        earlier.flat_map(|earlier| comparisons(*earlier, *later))
    });
    let orders = pairs
        .take(MAX_COMPARISONS)
        .flat_map(|[w, a, b]| [monotonicity(w, a, b), monotonicity(w, b, a)])
        .map(|instance| (Law::Monotonicity, instance));
    let bounds = products.iter().filter_map(|factors| match factors {
        [Number::Binary(Divide, n, w), factor] if **w == **factor => {
            Some((Law::Remainder, remainder(n, w)))
        }
        _ => None,
    });
    orders.chain(bounds.take(MAX_QUOTIENTS)).collect()
}

/// The distinct products of two unknowns. A quotient stands for its product with the divisor.
fn products<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Factors<'a>> {
    let is_unknown = |number: &Number| !matches!(number, Number::Literal(_));
    let mut found: Vec<Factors> = Vec::new();
    for formula in formulas {
        visit(formula, |number| {
            let [left, right]: Factors = match number {
                Number::Binary(Multiply, left, right) => [left, right],
                Number::Binary(Divide, _, divisor) => [number, divisor],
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
fn comparisons<'a>([a, b]: Factors<'a>, [c, d]: Factors<'a>) -> Vec<[&'a Number; 3]> {
    if a == b && c == d {
        return vec![[a, a, c], [c, a, c]];
    }
    let matchings = [(a, b, c, d), (a, b, d, c), (b, a, c, d), (b, a, d, c)];
    let shared = matchings.into_iter().find(|(w, _, same, _)| w == same);
    Vec::from_iter(shared.map(|(w, one, _, other)| [w, one, other]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conditions::linear::linearise;
    use crate::conditions::{Solver, Status};
    use strum::IntoEnumIterator;

    #[test]
    fn each_law_is_proved_by_z3() {
        for law in Law::iter() {
            assert!(Solver::new().proves(law), "{law:?}");
        }
    }

    #[test]
    fn a_row_of_a_matrix_needs_no_nonlinear_reasoning() {
        let [i, n, w] = [0, 1, 2].map(Number::Variable);
        let row_end = binary(&binary(&i, Multiply, &w), Add, &w);
        let status = |comparison| {
            let question = Question::Arithmetic {
                hypotheses: vec![
                    Formula::Compare(LessOrEqual, ZERO, n.clone()),
                    Formula::Compare(Less, ZERO, w.clone()),
                    Formula::Compare(Less, i.clone(), binary(&n, Divide, &w)),
                ],
                goal: Formula::Compare(comparison, row_end.clone(), n.clone()),
            };
            let laws: Vec<_> = instances(&question).into_iter().map(|it| it.1).collect();
            Solver::new().status(&linearise(&question, &laws))
        };
        assert_eq!(status(LessOrEqual), Status::Valid);
        assert_eq!(status(Less), Status::Refuted);
    }
}
