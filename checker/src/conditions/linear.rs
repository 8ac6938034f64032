//! From a nonlinear question to a linear one, in which each product or quotient of unknowns is an
//! unknown of its own. If that is valid, so is the original.
//!
//! ```text
//! x * y < n   ⊢   y * x <= n      becomes      p < n   ⊢   p <= n
//! ```

use super::arithmetic::{is_nonlinear_step, variables};
use super::modes::with_stack;
use super::{Formula, Number, Question};
use mezzo_syntax::resolved::{Comparison, Operator};
use rustc_hash::FxHashMap;

/// The question with some laws among its hypotheses.
pub(super) fn linearise(question: &Question, laws: &[Formula]) -> Question {
    let Question::Arithmetic { hypotheses, goal } = question else {
        return question.clone();
    };
    let used = variables(hypotheses.iter().chain([goal]));
    let mut unknowns = Unknowns {
        first: used.last().map_or(0, |last| u64::from(*last) + 1),
        numbers: FxHashMap::default(),
    };
    let hypotheses = hypotheses.iter().chain(laws);
    let linear = Question::Arithmetic {
        hypotheses: hypotheses.map(|it| unknowns.formula(it, false)).collect(),
        goal: unknowns.formula(goal, true),
    };
    match u32::try_from(unknowns.first + unknowns.numbers.len() as u64) {
        Ok(_) => linear,
        // No number was left for a new unknown, so ask something that is false.
        Err(_) => Question::Arithmetic {
            hypotheses: Vec::new(),
            goal: Formula::Any(Vec::new()),
        },
    }
}

struct Unknowns {
    first: u64,
    numbers: FxHashMap<(Operator, Number, Number), u32>,
}

impl Unknowns {
    /// A fact with a quotient also says that the division has a result. A hypothesis can forget
    /// that, and a goal must keep it.
    fn formula(&mut self, formula: &Formula, is_goal: bool) -> Formula {
        let mut each = |parts: &[Formula]| {
            with_stack(|| parts.iter().map(|it| self.formula(it, is_goal)).collect())
        };
        match formula {
            Formula::All(parts) => Formula::All(each(parts)),
            Formula::Any(parts) => Formula::Any(each(parts)),
            Formula::Compare(comparison, left, right) => {
                let mut divisors = Vec::new();
                let [left, right] = [left, right].map(|it| self.number(it, &mut divisors));
                let is_not_zero =
                    |it| Formula::Compare(Comparison::NotEqual, it, Number::Literal(0));
                let demands = divisors.into_iter().filter(|_| is_goal).map(is_not_zero);
                Formula::All(
                    demands
                        .chain([Formula::Compare(*comparison, left, right)])
                        .collect(),
                )
            }
        }
    }

    fn number(&mut self, number: &Number, divisors: &mut Vec<Number>) -> Number {
        let Number::Binary(operator, left, right) = number else {
            return number.clone();
        };
        let [left, right] = [left, right].map(|it| with_stack(|| self.number(it, divisors)));
        if !is_nonlinear_step(number) {
            return Number::Binary(*operator, Box::new(left), Box::new(right));
        }
        if *operator == Operator::Divide {
            divisors.push(right.clone());
        } else if let Some(swapped) = self.numbers.get(&(*operator, right.clone(), left.clone())) {
            return Number::Variable(*swapped);
        }
        let next = (self.first + self.numbers.len() as u64) as u32;
        Number::Variable(*self.numbers.entry((*operator, left, right)).or_insert(next))
    }
}
