//! The error for an arithmetic fact that does not follow, in the program's own words.

use crate::conditions::{Answer, Condition, Status};
use crate::typing::Reporter;
use crate::typing::draft::NO_HANDLE;
use crate::typing::permissions::{Entailment, Stated, ask, equation};
use crate::typing::types::{Head, Name, Origin, Ty, Var};
use mezzo_syntax::resolved::Comparison;
use mezzo_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// How many hypotheses an error lists, and how many nodes those that it chooses from may have.
const MAX_HYPOTHESES: usize = 10;
const ROOM: u32 = 400;

/// With more nodes of hypotheses than this, the smallest counterexample takes too long to find.
const COUNTEREXAMPLE_ROOM: u32 = 6_000;

impl Reporter<'_, '_> {
    pub(super) fn unproved(&mut self, fact: &Ty) -> Diagnostic {
        self.with_reasons(fact, |reporter, fact| {
            let error = reporter.error("unproved-fact", format!("cannot prove `{fact}`"));
            error.label(reporter.clues.occasion.span, reporter.needed_by())
        })
    }

    /// Lists a question that no derivation will ask, since Z3 did not find it valid.
    pub(super) fn leave_open(&mut self, entailment: Entailment) {
        self.open_questions.push(Condition {
            span: self.clues.occasion.span,
            description: format!("`{}` holds", self.show(&entailment.goal)),
            question: entailment.question,
        });
    }

    /// Adds to an error about two types the fact that their comparison could not prove.
    pub(in crate::typing) fn with_refuted(&mut self, error: Diagnostic, fact: &Ty) -> Diagnostic {
        self.with_reasons(fact, |_, fact| {
            error.note(format!("that needs `{fact}`, which cannot be proved"))
        })
    }

    /// Words an error from the text of a fact, and adds the hypotheses and a counterexample.
    fn with_reasons(
        &mut self,
        fact: &Ty,
        word: impl FnOnce(&Self, String) -> Diagnostic,
    ) -> Diagnostic {
        if self.options.describe_conditions {
            let facts = self
                .state
                .without_idle(self.state.facts_near(fact, u32::MAX).0, fact);
            self.leave_open(self.state.entailment(facts, fact));
        }
        let (hypotheses, is_whole) = self.hypotheses_that_matter(fact);
        let mut values = Vec::new();
        for shown in [fact].into_iter().chain(&hypotheses) {
            self.collect_operands(shown, &mut values);
        }
        self.homonyms = self.homonyms_among(&values);
        let mut error = word(self, self.show(fact));
        let mut known: Vec<String> = hypotheses.iter().map(|it| self.show(it)).collect();
        let mut seen = FxHashSet::default();
        known.retain(|text| seen.insert(text.clone()));
        if !known.is_empty() {
            let rest = if is_whole { "" } else { ", and more" };
            error = error.note(format!("known here: `{}`{rest}", known.join("`, `")));
        } else if let Some(names) = self.list_of_unknowns(&values) {
            error = error.note(format!("nothing is known of {names}"));
        }
        for (value, _) in &self.homonyms {
            if let Some(span) = self.first_mention(*value) {
                error = error.label(span, format!("this is `{}`", self.show_value(*value)));
            }
        }
        let equations = self.counterexample(fact, &values);
        self.homonyms.clear();
        if equations.is_empty() {
            return error;
        }
        error.note(format!("it is false when {}", equations.join(", ")))
    }

    /// The facts nearest to a goal that tell the reader something, and whether they are all.
    fn hypotheses_that_matter(&mut self, goal: &Ty) -> (Vec<Ty>, bool) {
        let (facts, is_whole) = self.state.facts_near(goal, ROOM);
        let mut facts = self.state.without_idle(facts, goal);
        facts.retain(|fact| !self.is_trivial(fact) && !self.is_idle_join(fact, goal));
        let mut facts = self.state.without_idle(facts, goal);
        facts.retain(|fact| !self.restates_its_expression(fact));
        let excess = facts.len().saturating_sub(MAX_HYPOTHESES);
        let nearest = facts.into_iter().skip(excess).map(|fact| fact.ty);
        (nearest.collect(), is_whole && excess == 0)
    }

    fn is_trivial(&mut self, fact: &Ty) -> bool {
        let alone = self.state.entailment(Vec::new(), fact);
        ask(self.solver, self.budget, &alone.question) == Status::Valid
    }

    /// Whether a join's fact only says what its results are, and nothing else speaks of them.
    fn is_idle_join(&mut self, fact: &Ty, goal: &Ty) -> bool {
        if fact.head() != Head::Either {
            return false;
        }
        let needed = self.state.values_in(goal);
        let is_idle =
            |value| !needed.contains(&value) && self.state.context.arithmetic.uses(value) == 1;
        let rest = fact.map(|alternative| {
            let mut conjuncts = match alternative.head() {
                Head::Star => alternative.parts().to_vec(),
                _ => vec![alternative.clone()],
            };
            conjuncts.retain(|conjunct| !self.state.defined_by(conjunct).is_some_and(is_idle));
            Ty::star(conjuncts)
        });
        self.is_trivial(&rest)
    }

    /// The fact about the nameless value of `i + 1` reads `{i + 1 = i + 1}`.
    pub(super) fn restates_its_expression(&self, fact: &Ty) -> bool {
        self.restated_value(fact).is_some()
    }

    fn restated_value(&self, fact: &Ty) -> Option<Var> {
        let (Head::Compare(Comparison::Equal), [left, right]) = fact.view() else {
            return None;
        };
        self.state.value_of(left).filter(|value| {
            self.is_nameless(*value)
                && matches!(right.head(), Head::Compute(_))
                && self
                    .state
                    .values_in(right)
                    .iter()
                    .all(|operand| operand < value)
                && !super::values::is_operand(&self.show_value(*value))
        })
    }

    /// The values of a fact, each once. A nameless result of arithmetic gives way to its operands.
    fn collect_operands(&self, fact: &Ty, found: &mut Vec<Var>) {
        for value in self.state.operands(fact) {
            let mut facts = self.state.context.arithmetic.on(value);
            let definition = facts.find(|it| self.restated_value(it) == Some(value));
            match definition {
                Some(definition) => self.collect_operands(&definition.parts()[1], found),
                None if self.is_nameless(value) && self.state.literal_of(value).is_some() => {}
                None => found.extend((!found.contains(&value)).then_some(value)),
            }
        }
    }

    fn list_of_unknowns(&self, values: &[Var]) -> Option<String> {
        let unknowns = values
            .iter()
            .filter(|it| self.state.literal_of(**it).is_none());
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
        let mentions = mentions.map(|it| Stated {
            ty: equation(it.clone(), it),
            handle: NO_HANDLE,
        });
        let (mut facts, true) = self.state.facts_near(goal, COUNTEREXAMPLE_ROOM) else {
            return Vec::new();
        };
        facts.extend(mentions);
        let entailment = self
            .state
            .entailment(self.state.without_idle(facts, goal), goal);
        let Answer::Refuted(model) = self.solver.decide(&entailment.question) else {
            return Vec::new();
        };
        let equation = |value: &Var| {
            let is_it =
                |(number, _): &&(u32, String)| entailment.values[*number as usize] == *value;
            let integer = match self.state.literal_of(*value) {
                Some(literal) => literal.to_string(),
                None => model.iter().find(is_it)?.1.clone(),
            };
            Some(format!("`{} = {integer}`", self.show_value(*value)))
        };
        shown.iter().filter_map(equation).collect()
    }

    /// Numbers the values that read alike, as `!r` does on each side of a write, oldest first.
    fn homonyms_among(&self, values: &[Var]) -> Vec<(Var, usize)> {
        let mut alike: BTreeMap<String, Vec<Var>> = BTreeMap::new();
        for value in values {
            alike
                .entry(self.show_value(*value))
                .or_default()
                .push(*value);
        }
        let groups = alike.into_values().filter(|group| group.len() > 1);
        let numbered = groups.flat_map(|mut group| {
            group.sort_unstable();
            group.into_iter().zip(1..)
        });
        numbered.collect()
    }

    fn first_mention(&self, value: Var) -> Option<Span> {
        let info = &self.state.variables[value];
        match (info.name, info.origin) {
            (Name::Declared(binder), _) => Some(self.units.binder(binder).span),
            (_, Origin::Expression(span)) => Some(span),
            _ => None,
        }
    }
}
