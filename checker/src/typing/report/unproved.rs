//! The error for an arithmetic fact that does not follow, in the program's own words.

use super::Obligation;
use crate::conditions::{Answer, Status};
use crate::typing::Checker;
use crate::typing::permissions::equation;
use crate::typing::types::{Head, Name, Origin, Ty, Var};
use mezzo_syntax::{Diagnostic, Span};

/// How many hypotheses an error lists, and how many nodes those that it chooses from may have.
const MAX_HYPOTHESES: usize = 10;
const ROOM: u32 = 400;

/// With more nodes of hypotheses than this, the smallest counterexample takes too long to find.
const COUNTEREXAMPLE_ROOM: u32 = 6_000;

impl Checker<'_> {
    pub(super) fn unproved(&mut self, fact: &Ty) -> Diagnostic {
        let error = self.error(
            "unproved-fact",
            format!("cannot prove `{}`", self.show(fact)),
        );
        let mut error = error.label(self.place.span, self.needed_by());
        if self.options.describe_conditions {
            let facts = self.without_idle(self.facts_near(fact, u32::MAX).0, fact);
            self.oblige(Obligation::Arithmetic(self.entailment(facts, fact)));
        }
        let (hypotheses, is_whole) = self.hypotheses_that_matter(fact);
        let known: Vec<String> = hypotheses.iter().map(|it| self.show(it)).collect();
        let rest = if is_whole { "" } else { ", and more" };
        let mut values = Vec::new();
        for shown in [fact].into_iter().chain(&hypotheses) {
            self.collect_operands(shown, &mut values);
        }
        if !known.is_empty() {
            error = error.note(format!("known here: `{}`{rest}", known.join("`, `")));
        } else if let Some(names) = self.list_of_unknowns(&values) {
            error = error.note(format!("nothing is known of {names}"));
        }
        for (span, caption) in self.homonyms(&values) {
            error = error.label(span, caption);
        }
        match self.counterexample(fact, &values) {
            equations if equations.is_empty() => error,
            equations => error.note(format!("it is false when {}", equations.join(", "))),
        }
    }

    /// The facts nearest to a goal that tell the reader something, and whether they are all.
    fn hypotheses_that_matter(&mut self, goal: &Ty) -> (Vec<Ty>, bool) {
        let (facts, is_whole) = self.facts_near(goal, ROOM);
        let mut facts = self.without_idle(facts, goal);
        facts.retain(|fact| !self.is_trivial(fact) && !self.is_idle_join(fact, goal));
        let mut facts = self.without_idle(facts, goal);
        facts.retain(|fact| !self.restates_its_expression(fact));
        let excess = facts.len().saturating_sub(MAX_HYPOTHESES);
        (facts.split_off(excess), is_whole && excess == 0)
    }

    fn is_trivial(&mut self, fact: &Ty) -> bool {
        let alone = self.entailment(Vec::new(), fact);
        self.ask(&alone.question) == Status::Valid
    }

    /// Whether a join's fact only says what its results are, and nothing else speaks of them.
    fn is_idle_join(&mut self, fact: &Ty, goal: &Ty) -> bool {
        if fact.head() != Head::Either {
            return false;
        }
        let needed = self.values_in(goal);
        let is_idle = |value| !needed.contains(&value) && self.context.arithmetic.uses(value) == 1;
        let rest = fact.map(|alternative| {
            let mut conjuncts = match alternative.head() {
                Head::Star => alternative.parts().to_vec(),
                _ => vec![alternative.clone()],
            };
            conjuncts.retain(|conjunct| !self.defined_by(conjunct).is_some_and(is_idle));
            Ty::star(conjuncts)
        });
        self.is_trivial(&rest)
    }

    /// The fact about the nameless value of `i + 1` reads `{i + 1 = i + 1}`.
    pub(super) fn restates_its_expression(&self, fact: &Ty) -> bool {
        self.defined_by(fact).is_some_and(|value| {
            self.is_nameless(value)
                && matches!(fact.parts()[1].head(), Head::Compute(_))
                && !super::values::is_operand(&self.show_value(value))
        })
    }

    /// The values of a fact, each once. A nameless result of arithmetic gives way to its operands.
    fn collect_operands(&self, fact: &Ty, found: &mut Vec<Var>) {
        for value in self.operands(fact) {
            let mut facts = self.context.arithmetic.on(value);
            let definition = facts
                .find(|it| self.defined_by(it) == Some(value) && self.restates_its_expression(it));
            match definition {
                Some(definition) => self.collect_operands(&definition.parts()[1], found),
                None if self.is_nameless(value) && self.literal_of(value).is_some() => {}
                None => found.extend((!found.contains(&value)).then_some(value)),
            }
        }
    }

    fn list_of_unknowns(&self, values: &[Var]) -> Option<String> {
        let unknowns = values.iter().filter(|it| self.literal_of(**it).is_none());
        let names: Vec<String> = unknowns.map(|it| self.show_value(*it)).collect();
        (!names.is_empty()).then(|| format!("`{}`", names.join("`, `")))
    }

    /// Values for which all the facts in scope hold, and the goal does not.
    fn counterexample(&mut self, goal: &Ty, shown: &[Var]) -> Vec<String> {
        if !self.options.find_counterexamples {
            return Vec::new();
        }
        // An equation of a value with itself gives it a number, and so a place in the answer.
        let mentions = shown.iter().rev().map(|it| Ty::var(*it));
        let mentions = mentions.map(|it| equation(it.clone(), it));
        let (mut facts, true) = self.facts_near(goal, COUNTEREXAMPLE_ROOM) else {
            return Vec::new();
        };
        facts.extend(mentions);
        let entailment = self.entailment(self.without_idle(facts, goal), goal);
        let Answer::Refuted(model) = self.solver.decide(&entailment.question) else {
            return Vec::new();
        };
        let equation = |value: &Var| {
            let is_it =
                |(number, _): &&(u32, String)| entailment.values[*number as usize] == *value;
            let integer = match self.literal_of(*value) {
                Some(literal) => literal.to_string(),
                None => model.iter().find(is_it)?.1.clone(),
            };
            Some(format!("`{} = {integer}`", self.show_value(*value)))
        };
        shown.iter().filter_map(equation).collect()
    }

    /// Where each value comes from that reads like another, as `!r` does on each side of a write.
    fn homonyms(&self, values: &[Var]) -> Vec<(Span, String)> {
        let place = |value: &Var| {
            let info = &self.variables[*value];
            let span = match (info.name, info.origin) {
                (Name::Declared(binder), _) => self.units.binder(binder).span,
                (_, Origin::Expression(span)) => span,
                _ => return None,
            };
            let text = self.show_value(*value);
            let is_alike = |other: &Var| other != value && self.show_value(*other) == text;
            let caption = format!("this `{text}` is a value of its own");
            values.iter().any(is_alike).then_some((span, caption))
        };
        values.iter().filter_map(place).collect()
    }
}
