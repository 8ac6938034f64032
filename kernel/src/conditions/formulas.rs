//! From arithmetic facts to a question for Z3, in a form that it finds easy.

use super::question::{Formula, Number, Question};
use crate::derivation::{Form, Var};
use crate::types::Ty;
use crate::{Flow, Kernel, deep};
use mezzo_syntax::resolved::{Comparison, Operator};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Atom {
    Literal(i64),
    Value(Var),
}

#[derive(Default)]
struct Names {
    /// Values are numbered in order of appearance, so that equal questions are equal.
    numbers: FxHashMap<Var, u32>,
    /// The values that a fact equates with an integer.
    fixed: FxHashMap<Var, i64>,
    /// For a value that the facts compute a second time, the first result.
    repeated: FxHashMap<Var, Var>,
}

impl Kernel<'_> {
    /// The goal is numbered first, then the latest facts.
    pub(super) fn entailment(&self, facts: &[(Ty, bool)], goal: &Ty) -> Flow<Question> {
        let mut all = facts.iter().map(|(fact, _)| fact).chain([goal]);
        all.try_for_each(|fact| self.pay_to_state(fact))?;
        let mut names = self.factors(facts.iter().map(|(fact, _)| fact));
        let goal = self.formula(goal, &mut names)?;
        let mut hypotheses = Vec::new();
        for (fact, is_stated) in facts.iter().rev() {
            let formula = self.formula(fact, &mut names)?;
            hypotheses.extend(is_stated.then_some(formula));
        }
        Ok(Question::Arithmetic { hypotheses, goal })
    }

    /// ```text
    /// {x = e} is among the facts, and e comes to n       {x = a op b} and {y = a op b} are among them
    /// ────────────────────────────────────────────       ──────────────────────────────────────────── equal-factors
    /// in a product or a quotient, n stands for x         in a product or a quotient, x stands for y
    /// ```
    /// The first keeps `x / (0 - 2)` linear. Z3 seldom finds the second for itself.
    fn factors<'t>(&self, facts: impl Iterator<Item = &'t Ty>) -> Names {
        let (mut names, mut results) = (Names::default(), FxHashMap::default());
        for fact in facts {
            let (Form::Compare(Comparison::Equal), [left, right]) = fact.view() else {
                continue;
            };
            let Ok(Atom::Value(value)) = self.atom(left) else {
                continue;
            };
            names
                .fixed
                .extend(self.evaluated(right, &names).map(|it| (value, it)));
            if let (Form::Compute(operator), [one, other]) = right.view()
                && let (Ok(one), Ok(other)) = (self.first(one, &names), self.first(other, &names))
            {
                let first = *results.entry((operator, one, other)).or_insert(value);
                names
                    .repeated
                    .extend((first != value).then_some((value, first)));
            }
        }
        names
    }

    /// The integer that a term is, if it is a literal or the value of one.
    fn constant(&self, term: &Ty) -> Option<i64> {
        match term.form {
            Form::Literal(literal) => Some(literal),
            _ => self.context.literal(self.value_of(term).ok()?),
        }
    }

    fn atom(&self, term: &Ty) -> Flow<Atom> {
        match self.constant(term) {
            Some(literal) => Ok(Atom::Literal(literal)),
            None => Ok(Atom::Value(self.context.root(self.value_of(term)?))),
        }
    }

    fn first(&self, term: &Ty, names: &Names) -> Flow<Atom> {
        self.atom(term).map(|atom| match atom {
            Atom::Value(value) => Atom::Value(*names.repeated.get(&value).unwrap_or(&value)),
            literal => literal,
        })
    }

    /// Looks one operator deep, which is as far as a literal with a sign goes.
    fn evaluated(&self, term: &Ty, names: &Names) -> Option<i64> {
        let known = |term| match self.atom(term).ok()? {
            Atom::Literal(literal) => Some(literal),
            Atom::Value(value) => names.fixed.get(&value).copied(),
        };
        let (Form::Compute(operator), [left, right]) = term.view() else {
            return known(term);
        };
        let operation = match operator {
            Operator::Add => i64::checked_add,
            Operator::Subtract => i64::checked_sub,
            Operator::Multiply => i64::checked_mul,
            Operator::Divide => i64::checked_div,
        };
        operation(known(left)?, known(right)?)
    }

    fn formula(&self, fact: &Ty, names: &mut Names) -> Flow<Formula> {
        if let (Form::Compare(comparison), [left, right]) = fact.view() {
            return Ok(compared(
                comparison,
                self.number(left, names)?,
                self.number(right, names)?,
            ));
        }
        let parts: Flow<_> =
            fact.within(|it| it.iter().map(|it| self.formula(it, names)).collect());
        parts.map(if fact.form == Form::Either {
            Formula::Any
        } else {
            Formula::All
        })
    }

    fn number(&self, term: &Ty, names: &mut Names) -> Flow<Number> {
        let (Form::Compute(operator), [left, right]) = term.view() else {
            return Ok(names.number(self.atom(term)?));
        };
        let mut operand = |term| match operator {
            Operator::Multiply | Operator::Divide => self.factor(term, names).map(Box::new),
            Operator::Add | Operator::Subtract => self.number(term, names).map(Box::new),
        };
        term.within(|_| Ok(Number::Binary(operator, operand(left)?, operand(right)?)))
    }

    fn factor(&self, term: &Ty, names: &mut Names) -> Flow<Number> {
        match (self.evaluated(term, names), self.first(term, names)) {
            (Some(literal), _) => Ok(Number::Literal(literal)),
            (_, Ok(atom)) => Ok(names.number(atom)),
            _ => self.number(term, names),
        }
    }
}

impl Names {
    fn number(&mut self, atom: Atom) -> Number {
        let next = self.numbers.len() as u32;
        match atom {
            Atom::Literal(literal) => Number::Literal(literal),
            Atom::Value(value) => Number::Variable(*self.numbers.entry(value).or_insert(next)),
        }
    }
}

/// ```text
/// ──────────────────────────────────────── zero-product
/// {a * b = 0} is {a = 0} or {b = 0}
/// ```
/// Said that way, it needs no nonlinear reasoning.
fn compared(comparison: Comparison, left: Number, right: Number) -> Formula {
    match (comparison, left, right) {
        (Comparison::Equal, Number::Binary(Operator::Multiply, one, other), Number::Literal(0)) => {
            let is_zero =
                |factor: Box<Number>| deep(|| compared(comparison, *factor, Number::Literal(0)));
            Formula::Any([one, other].map(is_zero).into())
        }
        (_, left, right) => Formula::Compare(comparison, left, right),
    }
}
