//! Leaving out the hypotheses that cannot help. To leave one out is always sound.

use super::known::Stated;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{State, deep};
use mezzo_syntax::resolved::{Comparison, Operator};
use rustc_hash::FxHashMap;

/// How many of a value's facts are searched for a goal.
const RECENT_FACTS: usize = 256;

impl State<'_> {
    /// The `z` of a fact `{z = e}`, if `e` always has a value and mentions only older, known ones.
    /// Whatever those are, some `z` satisfies such a fact.
    pub(in crate::typing) fn defined_by(&self, fact: &Ty) -> Option<Var> {
        let (Head::Compare(Comparison::Equal), [left, right]) = fact.view() else {
            return None;
        };
        let defined = self.value_of(left)?;
        let is_definition = self.literal_of(defined).is_none()
            && self
                .values_in(right)
                .iter()
                .all(|value| *value < defined && !self.variables.is_unsolved(*value))
            && !self.may_divide_by_zero(right);
        is_definition.then_some(defined)
    }

    fn may_divide_by_zero(&self, term: &Ty) -> bool {
        let is_unsafe = match term.view() {
            (Head::Compute(Operator::Divide), [_, divisor]) => {
                self.constant(divisor).is_none_or(|divisor| divisor == 0)
            }
            _ => false,
        };
        let in_a_part = || term.parts().iter().any(|it| self.may_divide_by_zero(it));
        is_unsafe || deep(in_a_part)
    }

    /// Recent facts that state a goal word for word, as those of an arm do for its join.
    pub(super) fn facts_stating(&self, goal: &Ty) -> Option<Vec<Stated>> {
        let topic = self.values_in(goal).pop().unwrap_or(Var::FLOATING);
        let mut recent = self.context.arithmetic.on(topic).take(RECENT_FACTS);
        let same = recent.find(|fact| fact.size() == goal.size() && self.identical(fact, goal));
        let mut parts = goal
            .parts()
            .iter()
            .map(|part| deep(|| self.facts_stating(part)));
        match (same, goal.head()) {
            (Some(fact), _) => Some(vec![fact.clone()]),
            (_, Head::Either) => parts.find_map(|facts| facts),
            (_, Head::Star | Head::Empty) => Some(parts.collect::<Option<Vec<_>>>()?.concat()),
            _ => None,
        }
    }

    /// Drops each definition of a value that neither the topic nor a remaining fact mentions.
    pub(in crate::typing) fn without_idle(
        &self,
        mut facts: Vec<Stated>,
        topic: &Ty,
    ) -> Vec<Stated> {
        let mut uses: FxHashMap<Var, u32> = FxHashMap::default();
        for value in facts
            .iter()
            .map(|fact| &fact.ty)
            .chain([topic])
            .flat_map(|it| self.values_in(it))
        {
            *uses.entry(value).or_default() += 1;
        }
        facts.reverse();
        facts.retain(|fact| {
            let is_idle = self.defined_by(fact).is_some_and(|value| uses[&value] == 1);
            if is_idle {
                for value in self.values_in(fact) {
                    uses.entry(value).and_modify(|count| *count -= 1);
                }
            }
            !is_idle
        });
        facts.reverse();
        facts
    }
}
