//! Laws of multiplication that Z3 is slow to find, stated for the products of a question.
//!
//! None is taken on trust: the solver proves [`Law::question`] before it uses an instance.

use super::arithmetic::visit;
use super::{Formula, Number, Question};
use mezzo_syntax::resolved::Comparison::{
    Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual,
};
use mezzo_syntax::resolved::Operator::{self, Add, Divide, Multiply, Subtract};
use strum::{EnumCount, EnumIter};

/// Pairs grow with the square of the products, and each law costs some of Z3's bound.
const MAX_PRODUCTS: usize = 32;
const MAX_COMPARISONS: usize = 8;
const MAX_QUOTIENTS: usize = 4;

const ZERO: Number = Number::Literal(0);

type Operands<'a> = [&'a Number; 2];

#[derive(Clone, Copy, Debug, EnumCount, EnumIter)]
pub(super) enum Law {
    Monotonicity,
    Remainder,
    Antitonicity,
    Congruence,
    SignedRemainder,
    SmallQuotient,
    QuotientCongruence,
    QuotientBound,
}

impl Law {
    /// A question that is valid only if the law holds of all integers.
    pub(super) fn question(self) -> Question {
        let [x, y, z, t] = [0, 1, 2, 3].map(Number::Variable);
        let goal = match self {
            // Any `b` is `a + d` for some `d`. Z3 finds the proof at once when it is put that way.
            Self::Monotonicity => monotonicity(&x, &y, &binary(&y, Add, &z)),
            Self::Remainder => remainder(&x, &y),
            Self::Antitonicity => antitonicity(&x, &y, &binary(&y, Add, &z)),
            Self::Congruence => congruence(&x, &y, &z),
            Self::SignedRemainder => signed_remainder(&x, &y),
            Self::SmallQuotient => small_quotient(&x, &y),
            Self::QuotientBound => quotient_bound(&x, &y),
            Self::QuotientCongruence => quotient_congruence([&x, &y], [&z, &t]),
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

/// ```text
/// w <= 0    a < b
/// ──────────────────
/// b * w <= a * w + w
/// ```
fn antitonicity(w: &Number, a: &Number, b: &Number) -> Formula {
    let next = binary(&binary(a, Multiply, w), Add, w);
    Formula::Any(vec![
        Formula::Compare(Greater, w.clone(), ZERO),
        Formula::Compare(GreaterOrEqual, a.clone(), b.clone()),
        Formula::Compare(LessOrEqual, binary(b, Multiply, w), next),
    ])
}

/// ```text
/// a = b
/// ─────────────
/// a * w = b * w
/// ```
fn congruence(w: &Number, a: &Number, b: &Number) -> Formula {
    Formula::Any(vec![
        Formula::Compare(NotEqual, a.clone(), b.clone()),
        Formula::Compare(Equal, binary(a, Multiply, w), binary(b, Multiply, w)),
    ])
}

/// ```text
/// w <> 0    r = n - n / w * w
/// ──────────────────────────────────────────
/// |r| < |w|    r is 0, or has the sign of n
/// ```
fn signed_remainder(n: &Number, w: &Number) -> Formula {
    let rest = binary(n, Subtract, &binary(&binary(n, Divide, w), Multiply, w));
    let compare =
        |one: &Number, how, other: &Number| Formula::Compare(how, one.clone(), other.clone());
    let between =
        |low, high| Formula::All(vec![compare(low, Less, &rest), compare(&rest, Less, high)]);
    let negated = binary(&ZERO, Subtract, w);
    let bounds = Formula::All(vec![
        Formula::Any(vec![between(&negated, w), between(w, &negated)]),
        Formula::Any(vec![
            compare(n, Less, &ZERO),
            compare(&rest, GreaterOrEqual, &ZERO),
        ]),
        Formula::Any(vec![
            compare(n, Greater, &ZERO),
            compare(&rest, LessOrEqual, &ZERO),
        ]),
    ]);
    Formula::Any(vec![compare(w, Equal, &ZERO), bounds])
}

/// ```text
/// |n| < |w|     n = w <> 0     n = -w <> 0
/// ─────────     ──────────     ───────────
/// n / w = 0     n / w = 1      n / w = -1
/// ```
fn small_quotient(n: &Number, w: &Number) -> Formula {
    let compare = |how, other: &Number| Formula::Compare(how, n.clone(), other.clone());
    let unless = |[one, other]: [Formula; 2], quotient| {
        let is = Formula::Compare(Equal, binary(n, Divide, w), Number::Literal(quotient));
        Formula::Any(vec![one, other, is])
    };
    let negated = binary(&ZERO, Subtract, w);
    let outside = |low, high| [compare(LessOrEqual, low), compare(GreaterOrEqual, high)];
    let other_than = |it| [compare(NotEqual, it), compare(Equal, &ZERO)];
    Formula::All(vec![
        unless(outside(&negated, w), 0),
        unless(outside(w, &negated), 0),
        unless(other_than(w), 1),
        unless(other_than(&negated), -1),
    ])
}

/// ```text
/// w = 1         w = -1         1 < |w|
/// ─────────     ──────────     ──────────────────
/// n / w = n     n / w = -n     2 * |n / w| <= |n|
/// ```
fn quotient_bound(n: &Number, w: &Number) -> Formula {
    let (quotient, negated) = (binary(n, Divide, w), binary(&ZERO, Subtract, n));
    let divisor = |how, literal| Formula::Compare(how, w.clone(), Number::Literal(literal));
    let is = |it: &Number| Formula::Compare(Equal, quotient.clone(), it.clone());
    let twice = binary(&quotient, Add, &quotient);
    let between = |low: &Number, high: &Number| {
        Formula::All(vec![
            Formula::Compare(LessOrEqual, low.clone(), twice.clone()),
            Formula::Compare(LessOrEqual, twice.clone(), high.clone()),
        ])
    };
    Formula::Any(vec![
        divisor(Equal, 0),
        Formula::All(vec![divisor(Equal, 1), is(n)]),
        Formula::All(vec![divisor(Equal, -1), is(&negated)]),
        Formula::All(vec![
            Formula::Any(vec![divisor(Less, -1), divisor(Greater, 1)]),
            Formula::Any(vec![between(&negated, n), between(n, &negated)]),
        ]),
    ])
}

/// ```text
/// n = m    w = v <> 0
/// ───────────────────
/// n / w = m / v
/// ```
fn quotient_congruence([n, w]: Operands, [m, v]: Operands) -> Formula {
    Formula::Any(vec![
        Formula::Compare(NotEqual, n.clone(), m.clone()),
        Formula::Compare(NotEqual, w.clone(), v.clone()),
        Formula::Compare(Equal, w.clone(), ZERO),
        Formula::Compare(Equal, binary(n, Divide, w), binary(m, Divide, v)),
    ])
}

fn binary(left: &Number, operator: Operator, right: &Number) -> Number {
    Number::Binary(operator, Box::new(left.clone()), Box::new(right.clone()))
}

/// Which instances of the laws are stated.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// Those for numbers that are not negative, which is what indices need.
    Natural,
    /// Those for any signs too. They take several times the work.
    Signed,
}

/// The instances that compare the pairs of products in a question, and that bound its quotients.
pub(super) fn instances(question: &Question, reach: Reach) -> Vec<(Law, Formula)> {
    let Question::Arithmetic { hypotheses, goal } = question else {
        return Vec::new();
    };
    let products = products([goal].into_iter().chain(hypotheses), reach);
    let pairs = products.iter().enumerate().flat_map(|(index, later)| {
        let earlier = products[..index].iter();
        earlier.flat_map(|earlier| comparisons(*earlier, *later))
    });
    // Comparing a product with `0 * w` gives its sign.
    let zero = ZERO;
    let signs = products
        .iter()
        .flat_map(|&[a, b]| [[a, b, &zero], [b, a, &zero]]);
    let signs = signs
        .filter(|_| reach == Reach::Signed)
        .take(2 * MAX_COMPARISONS);
    let mut instances = Vec::new();
    for [w, a, b] in pairs.take(MAX_COMPARISONS).chain(signs) {
        instances.extend([(a, b), (b, a)].map(|(a, b)| (Law::Monotonicity, monotonicity(w, a, b))));
        if reach == Reach::Signed {
            instances
                .extend([(a, b), (b, a)].map(|(a, b)| (Law::Antitonicity, antitonicity(w, a, b))));
            instances.push((Law::Congruence, congruence(w, a, b)));
        }
    }
    let quotients = products.iter().filter_map(|factors| match factors {
        [Number::Binary(Divide, n, w), factor] if **w == **factor => Some([&**n, &**w]),
        _ => None,
    });
    let room = match reach {
        Reach::Natural => MAX_QUOTIENTS,
        Reach::Signed => 2 * MAX_QUOTIENTS,
    };
    let quotients: Vec<Operands> = quotients.take(room).collect();
    for (index, &[n, w]) in quotients.iter().enumerate() {
        if reach == Reach::Natural {
            instances.push((Law::Remainder, remainder(n, w)));
            continue;
        }
        instances.push((Law::SignedRemainder, signed_remainder(n, w)));
        instances.push((Law::SmallQuotient, small_quotient(n, w)));
        instances.push((Law::QuotientBound, quotient_bound(n, w)));
        let earlier = quotients[..index].iter();
        instances
            .extend(earlier.map(|it| (Law::QuotientCongruence, quotient_congruence(*it, [n, w]))));
    }
    instances
}

/// The distinct products of two unknowns, and for signs those of one too, as `3 * w` bounds `a * w`.
/// A quotient stands for its product with the divisor.
fn products<'a>(
    formulas: impl IntoIterator<Item = &'a Formula>,
    reach: Reach,
) -> Vec<Operands<'a>> {
    let is_unknown = |number: &Number| !matches!(number, Number::Literal(_));
    let mut found: Vec<Operands> = Vec::new();
    for formula in formulas {
        visit(formula, |number| {
            let [left, right]: Operands = match number {
                Number::Binary(Multiply, left, right) => [left, right],
                Number::Binary(Divide, _, divisor) => [number, divisor],
                _ => return,
            };
            let is_new = !found.contains(&[left, right]) && !found.contains(&[right, left]);
            let unknowns = [left, right]
                .into_iter()
                .filter(|it| is_unknown(it))
                .count();
            let is_wanted =
                unknowns == 2 || unknowns == 1 && reach == Reach::Signed && left != number;
            if is_wanted && is_new && found.len() < MAX_PRODUCTS {
                found.push([left, right]);
            }
        });
    }
    found
}

/// The arguments of [`monotonicity`] that compare two products. Squares meet at `a * b`.
fn comparisons<'a>([a, b]: Operands<'a>, [c, d]: Operands<'a>) -> Vec<[&'a Number; 3]> {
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
            let laws: Vec<_> = instances(&question, Reach::Natural)
                .into_iter()
                .map(|it| it.1)
                .collect();
            Solver::new().status(&linearise(&question, &laws))
        };
        assert_eq!(status(LessOrEqual), Status::Valid);
        assert_eq!(status(Less), Status::Refuted);
    }
}
