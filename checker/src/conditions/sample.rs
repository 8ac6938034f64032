//! A quick look for integers that satisfy some formulas.
//!
//! Most branches are plainly possible, and a sample shows that without Z3. Finding none shows nothing.

use super::modes::with_stack;
use super::{Formula, Number, Question, arithmetic};
use mezzo_semantics::integers::{compare, compute_wide};
use mezzo_syntax::resolved::Comparison;
use rustc_hash::FxHashMap;

/// What the variables that nothing determines are taken to be, one after another.
const FREE_VALUES: [i128; 11] = [0, 1, -1, 1000, 2, -1000, 5, 0, 3, 10, 100];
/// How far inside its first bound a variable is put, in one try after another.
const SLACKS: [i128; 6] = [0, 0, 1, 2, 3, 5];
const TRIES: usize = 12;
/// How many points are tried as a counterexample, and how many terms may be evaluated in all.
const GRID_POINTS: usize = 1_000;
const GRID_WORK: usize = 100_000;
/// How far from zero or from a literal a variable is put, at one point after another.
const RADII: [usize; 4] = [4, 4, 4, 20];

/// Whether some integers were found for which all of these hold. The latest formula comes first.
pub(crate) fn has_sample(formulas: &[Formula]) -> bool {
    (0..TRIES).any(|stride| {
        let mut sample = Sample {
            values: FxHashMap::default(),
            turn: stride,
            stride: stride / 2,
            slack: SLACKS[stride % SLACKS.len()],
        };
        formulas.iter().rev().all(|formula| sample.satisfy(formula))
    })
}

/// Values that meet the hypotheses and break the goal. Those that no equation defines lie near zero,
/// or near a literal of the question.
pub(super) fn nearby_counterexample(question: &Question) -> Option<Vec<(u32, String)>> {
    let Question::Arithmetic { hypotheses, goal } = question else {
        return None;
    };
    let all: Vec<_> = hypotheses.iter().chain([goal]).collect();
    let variables = arithmetic::variables(all.iter().copied());
    let (mut size, mut centres) = (0, Vec::new());
    for formula in all {
        arithmetic::visit(formula, |number| {
            size += 1;
            if let Number::Literal(literal) = number {
                centres.extend([1, -1].map(|sign| sign * i128::from(*literal)));
            }
        });
    }
    let definitions = definitions(hypotheses);
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % bound
    };
    (0..GRID_POINTS.min(GRID_WORK / size.max(1))).find_map(|point| {
        let radius = RADII[point % RADII.len()];
        let mut values = Values::default();
        for variable in &variables {
            let centre = centres.get(below(2 * centres.len() + 1)).unwrap_or(&0);
            values.insert(
                *variable,
                centre + below(2 * radius + 1) as i128 - radius as i128,
            );
        }
        for (variable, term) in &definitions {
            values.insert(*variable, evaluate(term, &values)?);
        }
        let is_met = hypotheses.iter().all(|it| holds(it, &values) == Some(true));
        let shown = variables.iter().map(|it| (*it, values[it].to_string()));
        (is_met && holds(goal, &values) == Some(false)).then(|| shown.collect())
    })
}

type Values = FxHashMap<u32, i128>;

/// Each `x = e` among the hypotheses, the oldest first.
fn definitions(hypotheses: &[Formula]) -> Vec<(u32, &Number)> {
    let mut found = Vec::new();
    for hypothesis in hypotheses.iter().rev() {
        if let Formula::Compare(Comparison::Equal, Number::Variable(variable), term) = hypothesis {
            found.push((*variable, term));
        }
    }
    found
}

/// Nothing, if it divides by zero or overflows.
fn holds(formula: &Formula, values: &Values) -> Option<bool> {
    let each = |parts: &[Formula]| {
        parts
            .iter()
            .map(|it| holds(it, values))
            .collect::<Option<Vec<_>>>()
    };
    with_stack(|| match formula {
        Formula::All(parts) => Some(!each(parts)?.contains(&false)),
        Formula::Any(parts) => Some(each(parts)?.contains(&true)),
        Formula::Compare(comparison, left, right) => Some(compare(
            *comparison,
            evaluate(left, values)?,
            evaluate(right, values)?,
        )),
    })
}

fn evaluate(number: &Number, values: &Values) -> Option<i128> {
    with_stack(|| match number {
        Number::Literal(literal) => Some(i128::from(*literal)),
        Number::Variable(variable) => values.get(variable).copied(),
        Number::Binary(operator, left, right) => {
            compute_wide(*operator, evaluate(left, values)?, evaluate(right, values)?)
        }
    })
}

/// A variable keeps the first value that it gets, so what has been satisfied stays so.
struct Sample {
    values: FxHashMap<u32, i128>,
    turn: usize,
    stride: usize,
    slack: i128,
}

impl Sample {
    fn choose(&mut self, among: usize) -> usize {
        self.turn += self.stride;
        self.turn % among.max(1)
    }

    fn satisfy(&mut self, formula: &Formula) -> bool {
        with_stack(|| match formula {
            Formula::All(parts) => parts.iter().all(|part| self.satisfy(part)),
            Formula::Any(parts) => {
                let (earlier, later) = parts.split_at(self.choose(parts.len()));
                later.iter().chain(earlier).any(|part| self.satisfy(part))
            }
            Formula::Compare(comparison, left, right) => {
                self.compare(*comparison, left, right) == Some(true)
            }
        })
    }

    fn compare(&mut self, comparison: Comparison, left: &Number, right: &Number) -> Option<bool> {
        let gap = match comparison {
            Comparison::Less => -1 - self.slack,
            Comparison::LessOrEqual => -self.slack,
            Comparison::Equal => 0,
            Comparison::GreaterOrEqual => self.slack,
            Comparison::Greater | Comparison::NotEqual => 1 + self.slack,
        };
        self.place(left, right, gap)?;
        self.place(right, left, -gap)?;
        let (left, right) = (self.value(left)?, self.value(right)?);
        Some(compare(comparison, left, right))
    }

    /// Puts a variable that has no value yet at some distance from another number.
    fn place(&mut self, number: &Number, beside: &Number, gap: i128) -> Option<()> {
        if let Number::Variable(variable) = number
            && !self.values.contains_key(variable)
        {
            let value = self.value(beside)?.checked_add(gap)?;
            self.values.entry(*variable).or_insert(value);
        }
        Some(())
    }

    fn value(&mut self, number: &Number) -> Option<i128> {
        match number {
            Number::Literal(literal) => Some(i128::from(*literal)),
            Number::Variable(variable) => {
                let free = FREE_VALUES[self.choose(FREE_VALUES.len())];
                Some(*self.values.entry(*variable).or_insert(free))
            }
            Number::Binary(operator, left, right) => {
                let (left, right) = with_stack(|| self.value(left).zip(self.value(right)))?;
                compute_wide(*operator, left, right)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::conditions::{Solver, Status};
    use mezzo_syntax::resolved::Operator;
    use proptest::prelude::*;

    fn formula() -> impl Strategy<Value = Formula> {
        use Comparison::*;
        let atom = || {
            prop_oneof![
                (-2..3i64).prop_map(Number::Literal),
                (0..3u32).prop_map(Number::Variable)
            ]
        };
        let comparison = prop::sample::select(vec![
            Equal,
            NotEqual,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
        ]);
        (comparison, atom(), atom(), atom()).prop_map(|(comparison, left, one, other)| {
            Formula::Compare(
                comparison,
                left,
                Number::Binary(Operator::Subtract, Box::new(one), Box::new(other)),
            )
        })
    }

    #[test]
    fn z3_finds_no_contradiction_where_there_is_a_sample() {
        let (mut solver, mut sampled) = (Solver::new(), 0);
        let mut runner = proptest::test_runner::TestRunner::deterministic();
        for _ in 0..200 {
            let tree = prop::collection::vec(formula(), 1..5)
                .new_tree(&mut runner)
                .unwrap();
            let hypotheses = proptest::strategy::ValueTree::current(&tree);
            if has_sample(&hypotheses) {
                sampled += 1;
                let question = Question::Arithmetic {
                    hypotheses,
                    goal: Formula::Any(Vec::new()),
                };
                assert_eq!(solver.status(&question), Status::Refuted, "{question:?}");
            }
        }
        assert!(sampled > 50, "only {sampled} had a sample");
    }
}
