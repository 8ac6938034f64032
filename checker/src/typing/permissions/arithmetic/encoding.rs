//! From facts to a question for Z3.

use super::known::Stated;
use crate::conditions::{Formula, Number, Question, is_linear};
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{State, deep};
use mezzo_kernel::derivation::{Handle, Proof};
use mezzo_semantics::integers::compute;
use mezzo_syntax::resolved::{Comparison, Operator};
use rustc_hash::FxHashMap;

/// An arithmetic question, with what its parts stand for.
#[derive(Clone, Debug)]
pub struct Entailment {
    pub question: Question,
    pub goal: Ty,
    /// The value behind each numbered variable.
    pub values: Vec<Var>,
    /// The hypotheses, oldest first, and whether each is still in the question.
    facts: Vec<(Handle, bool)>,
}

impl Entailment {
    pub(super) fn proof(&self) -> Proof {
        Proof::Entailed(self.facts[..].into())
    }

    /// Drops the hypotheses that multiply or divide by an unknown, and tells if there were any.
    pub(super) fn keep_linear(&mut self) -> bool {
        let Question::Arithmetic { hypotheses, .. } = &mut self.question else {
            return false;
        };
        let count = hypotheses.len();
        for (fact, hypothesis) in self.facts.iter_mut().rev().zip(&*hypotheses) {
            fact.1 = is_linear(hypothesis);
        }
        hypotheses.retain(is_linear);
        hypotheses.len() < count
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Atom {
    Literal(i64),
    Value(Var),
}

/// Numbers values in order of appearance.
#[derive(Default)]
struct Numbering {
    numbers: FxHashMap<Var, u32>,
    values: Vec<Var>,
    /// The values that a hypothesis equates with a known integer.
    fixed: FxHashMap<Var, i64>,
    /// For a value that the hypotheses compute a second time, the first result.
    repeats: FxHashMap<Var, Var>,
}

impl Numbering {
    fn of(&mut self, value: Var) -> u32 {
        *self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }
}

impl State<'_> {
    /// Asks whether `goal` follows. Its values are numbered first, then those of the latest facts.
    pub(in crate::typing) fn entailment(&self, hypotheses: Vec<Stated>, goal: &Ty) -> Entailment {
        let mut numbering = Numbering {
            fixed: self.fixed_by(&hypotheses),
            repeats: self.repeated_by(&hypotheses),
            ..Numbering::default()
        };
        let mut formula = |fact: &Ty| self.formula(fact, &mut numbering);
        let question = Question::Arithmetic {
            goal: formula(goal),
            hypotheses: hypotheses.iter().rev().map(|fact| formula(fact)).collect(),
        };
        Entailment {
            question,
            goal: goal.clone(),
            values: numbering.values,
            facts: hypotheses.iter().map(|fact| (fact.handle, true)).collect(),
        }
    }

    fn formula(&self, fact: &Ty, numbering: &mut Numbering) -> Formula {
        let (head, parts) = self.resolve_for_walk(fact).view();
        if let (Head::Compare(comparison), [left, right]) = (head, parts) {
            let (left, right) = (self.number(left, numbering), self.number(right, numbering));
            return compared(comparison, left, right);
        }
        let parts = deep(|| parts.iter().map(|it| self.formula(it, numbering)).collect());
        match head {
            Head::Either => Formula::Any(parts),
            _ => Formula::All(parts),
        }
    }

    fn number(&self, term: &Ty, numbering: &mut Numbering) -> Number {
        match (self.constant(term), term.view()) {
            (Some(literal), _) => Number::Literal(literal),
            (_, (Head::Compute(operator), [left, right])) => deep(|| {
                let [left, right] =
                    [left, right].map(|it| Box::new(self.operand(operator, it, numbering)));
                Number::Binary(operator, left, right)
            }),
            _ => Number::Variable(numbering.of(self.value_of(term).unwrap_or(Var::FLOATING))),
        }
    }

    /// A factor or a divisor is given by its value, where the hypotheses fix one. There is no
    /// negative literal, so `x / (0 - 2)` would otherwise be nonlinear.
    fn operand(&self, operator: Operator, term: &Ty, numbering: &mut Numbering) -> Number {
        let is_scaling = matches!(operator, Operator::Multiply | Operator::Divide);
        if is_scaling {
            if let Some(literal) = self.evaluated(term, &numbering.fixed) {
                return Number::Literal(literal);
            }
            if let Some(&first) = self
                .value_of(term)
                .and_then(|it| numbering.repeats.get(&it))
            {
                return Number::Variable(numbering.of(first));
            }
        }
        self.number(term, numbering)
    }

    /// The values that these facts, oldest first, define as an earlier one is defined. Z3 seldom
    /// finds for itself that products of such values are equal.
    fn repeated_by(&self, facts: &[Stated]) -> FxHashMap<Var, Var> {
        let (mut repeats, mut results) = (FxHashMap::default(), FxHashMap::default());
        for fact in facts {
            let atom = |term| match self.constant(term) {
                Some(literal) => Some(Atom::Literal(literal)),
                None => self
                    .value_of(term)
                    .map(|it| Atom::Value(*repeats.get(&it).unwrap_or(&it))),
            };
            if let Some(value) = self.defined_by(fact)
                && let (Head::Compute(operator), [left, right]) = fact.parts()[1].view()
                && let Some(operands) = atom(left).zip(atom(right))
            {
                let first = *results.entry((operator, operands)).or_insert(value);
                repeats.extend((first != value).then_some((value, first)));
            }
        }
        repeats
    }

    /// The values that some of these facts, oldest first, equate with known integers.
    fn fixed_by(&self, facts: &[Stated]) -> FxHashMap<Var, i64> {
        let mut fixed = FxHashMap::default();
        for fact in facts {
            if let (Head::Compare(Comparison::Equal), [left, right]) = fact.view()
                && let Some(integer) = self.evaluated(right, &fixed)
                && let Some(value) = self.value_of(left)
            {
                fixed.insert(value, integer);
            }
        }
        fixed
    }

    /// Looks one operator deep, which is as far as a literal with a sign goes.
    fn evaluated(&self, term: &Ty, fixed: &FxHashMap<Var, i64>) -> Option<i64> {
        let atom = |term| {
            self.constant(term)
                .or_else(|| fixed.get(&self.value_of(term)?).copied())
        };
        match term.view() {
            (Head::Compute(operator), [left, right]) => {
                compute(operator, atom(left)?, atom(right)?).ok()
            }
            _ => atom(term),
        }
    }

    /// The integer that a term is, if it is a literal or the value of one.
    pub(super) fn constant(&self, term: &Ty) -> Option<i64> {
        match term.head() {
            Head::Literal(literal) => Some(literal),
            _ => self.literal_of(self.value_of(term)?),
        }
    }
}

/// A product is zero if one of its factors is. Said that way, it needs no nonlinear reasoning.
fn compared(comparison: Comparison, left: Number, right: Number) -> Formula {
    match (comparison, left, right) {
        (Comparison::Equal, Number::Binary(Operator::Multiply, one, other), Number::Literal(0)) => {
            let is_zero = |factor| deep(|| compared(comparison, factor, Number::Literal(0)));
            Formula::Any(vec![is_zero(*one), is_zero(*other)])
        }
        (_, left, right) => Formula::Compare(comparison, left, right),
    }
}
