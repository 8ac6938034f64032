//! Arithmetic permissions: duplicable facts about integers, decided by Z3.

use crate::conditions::{Answer, Formula, Number, Question};
use crate::typing::report::Obligation;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Checker, Limit, Rule, deep};
use mezzo_semantics::certificate::{Operation, Quantity};
use mezzo_syntax::resolved::Comparison;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// An arithmetic question, with what its parts stand for.
#[derive(Clone, Debug)]
pub struct Entailment {
    pub question: Question,
    pub hypotheses: Vec<Ty>,
    pub goal: Ty,
    /// The value behind each numbered variable.
    pub values: Vec<Var>,
}

pub fn equation(left: Ty, right: Ty) -> Ty {
    Ty::new(Head::Compare(Comparison::Equal), [left, right])
}

impl Checker<'_> {
    pub(in crate::typing) fn assume_arithmetic(&mut self, fact: Ty) {
        self.context.arithmetic.push_front_mut(fact);
    }

    /// ```text
    /// the arithmetic facts in scope entail e1 < e2
    /// ──────────────────────────────────────────── prove-arithmetic
    /// {e1 < e2}
    /// ```
    pub(in crate::typing) fn prove_arithmetic(&mut self, goal: &Ty) -> bool {
        let entailment = self.entailment(goal, goal);
        let answer = self.solver.decide(&entailment.question);
        planted!(UnprovedFactIsAccepted if answer != Answer::Valid => { self.claim(goal); return true });
        match answer {
            Answer::Valid => {
                self.oblige(Obligation::Arithmetic(entailment));
                self.claim(goal);
            }
            Answer::Refuted(_) => {}
            Answer::Unknown => self.budget.exhaust(Limit::Solver),
        }
        self.judge(Rule::ProveArithmetic, answer == Answer::Valid)
    }

    /// ```text
    /// the arithmetic facts in scope have no solution
    /// ────────────────────────────────────────────── arithmetic-contradiction
    /// anything
    /// ```
    /// Only the facts added since there were `known` of them can have made it so.
    pub(in crate::typing) fn dismiss_if_infeasible(&mut self, known: usize) {
        let added = self.arithmetic_since(&self.context, known);
        if added.is_empty() {
            return;
        }
        let entailment = self.entailment(&Ty::new(Head::Either, []), &Ty::star(added));
        let is_infeasible = self.solver.decide(&entailment.question) == Answer::Valid;
        if self.judge(Rule::ArithmeticContradiction, is_infeasible) {
            self.dismiss(Obligation::Arithmetic(entailment));
        }
    }

    pub(super) fn arithmetic_since(&self, context: &super::Context, known: usize) -> Vec<Ty> {
        context
            .arithmetic
            .iter()
            .take(context.arithmetic.len() - known)
            .cloned()
            .collect()
    }

    /// Asks whether `goal` follows from the facts that share variables with `topic`.
    pub(in crate::typing) fn entailment(&self, goal: &Ty, topic: &Ty) -> Entailment {
        let hypotheses = self.facts_about(topic);
        let mut values = Vec::new();
        let question = Question::Arithmetic {
            goal: self.formula(goal, &mut values),
            hypotheses: hypotheses
                .iter()
                .map(|fact| self.formula(fact, &mut values))
                .collect(),
        };
        Entailment {
            question,
            hypotheses,
            goal: goal.clone(),
            values,
        }
    }

    /// The facts that are linked to a topic by a chain of shared variables, oldest first.
    fn facts_about(&self, topic: &Ty) -> Vec<Ty> {
        let facts: Vec<&Ty> = self.context.arithmetic.iter().collect();
        let mut mentions: FxHashMap<Var, Vec<usize>> = FxHashMap::default();
        let mut chosen = FxHashSet::default();
        for (position, fact) in facts.iter().enumerate() {
            self.each_value(fact, &mut |value| {
                mentions.entry(value).or_default().push(position)
            });
            chosen.extend((!fact.has_vars()).then_some(position));
        }
        let mut frontier = Vec::new();
        self.each_value(topic, &mut |value| frontier.push(value));
        while let Some(value) = frontier.pop() {
            for position in mentions
                .remove(&value)
                .into_iter()
                .flatten()
                .filter(|position| chosen.insert(*position))
            {
                self.each_value(facts[position], &mut |value| frontier.push(value));
            }
        }
        (0..facts.len())
            .rev()
            .filter(|position| chosen.contains(position))
            .map(|position| facts[position].clone())
            .collect()
    }

    fn each_value(&self, ty: &Ty, visit: &mut impl FnMut(Var)) {
        self.each_var(ty, &mut |var| visit(self.representative(var)));
    }

    fn formula(&self, fact: &Ty, values: &mut Vec<Var>) -> Formula {
        deep(|| match self.variables.resolve(fact).view() {
            (Head::Compare(comparison), [left, right]) => Formula::Compare(
                comparison,
                self.number(left, values),
                self.number(right, values),
            ),
            (Head::Star | Head::Empty, conjuncts) => Formula::All(
                conjuncts
                    .iter()
                    .map(|part| self.formula(part, values))
                    .collect(),
            ),
            (_, alternatives) => Formula::Any(
                alternatives
                    .iter()
                    .map(|part| self.formula(part, values))
                    .collect(),
            ),
        })
    }

    fn number(&self, term: &Ty, values: &mut Vec<Var>) -> Number {
        match term.view() {
            (Head::Literal(value), _) => Number::Literal(value),
            (Head::Compute(operator), [left, right]) => deep(|| {
                Number::Binary(
                    operator,
                    Box::new(self.number(left, values)),
                    Box::new(self.number(right, values)),
                )
            }),
            _ => {
                let value = self.value_of(term).unwrap_or(Var::FLOATING);
                let position = values
                    .iter()
                    .position(|known| *known == value)
                    .unwrap_or_else(|| {
                        values.push(value);
                        values.len() - 1
                    });
                Number::Variable(position as u32)
            }
        }
    }

    /// Whether a permission is made of arithmetic facts alone.
    pub(super) fn is_arithmetic(&self, permission: &Ty) -> bool {
        match self.variables.resolve(permission).view() {
            (Head::Compare(_) | Head::Either, _) => true,
            (Head::Star | Head::Empty, conjuncts) => deep(|| {
                conjuncts
                    .iter()
                    .all(|conjunct| self.is_arithmetic(conjunct))
            }),
            _ => false,
        }
    }

    /// Has the machine test a fact here, if its values exist at run time.
    pub(in crate::typing) fn claim(&mut self, fact: &Ty) {
        if let (Head::Compare(comparison), [left, right]) = fact.view()
            && self.comparisons.is_empty()
            && let (Some(left), Some(right)) = (self.quantity(left), self.quantity(right))
        {
            self.code.push(Operation::Claim(comparison, left, right));
        }
    }

    fn quantity(&self, term: &Ty) -> Option<Quantity> {
        match term.view() {
            (Head::Literal(value), _) => Some(Quantity::Literal(value)),
            (Head::Compute(operator), [left, right]) => deep(|| {
                Some(Quantity::Binary(
                    operator,
                    Box::new(self.quantity(left)?),
                    Box::new(self.quantity(right)?),
                ))
            }),
            _ => {
                let (depth, quantity) = &**self
                    .context
                    .entry(self.value_of(term)?)?
                    .quantity
                    .as_ref()?;
                (*depth == self.context.depth || !matches!(quantity, Quantity::Value(_)))
                    .then(|| quantity.clone())
            }
        }
    }

    /// Records where the machine finds a value, unless a name or a literal already tells.
    pub(in crate::typing) fn note_quantity(&mut self, value: Var, quantity: Quantity) {
        if !self.unit.uses_arithmetic {
            return;
        }
        let (value, depth) = (self.representative(value), self.context.depth);
        let known = self
            .context
            .entry(value)
            .and_then(|entry| entry.quantity.as_deref());
        if known.is_none_or(|(_, known)| matches!(known, Quantity::Value(_))) {
            self.context.entry_mut(value).quantity = Some(Rc::new((depth, quantity)));
        }
    }
}
