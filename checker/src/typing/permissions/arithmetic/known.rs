//! The arithmetic facts in scope, indexed by the values that they mention.

use crate::typing::permissions::Context;
use crate::typing::types::{Head, Origin, Ty, Var};
use crate::typing::{List, State, deep};
use mezzo_kernel::derivation::Handle;
use rpds::RedBlackTreeMap;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

/// How many facts are claimed about a value when it is first read.
const RECLAIMED: usize = 16;

/// An arithmetic fact, with the handle under which the derivation holds it.
#[derive(Clone, Debug)]
pub struct Stated {
    pub ty: Ty,
    pub handle: Handle,
}

impl std::ops::Deref for Stated {
    type Target = Ty;

    fn deref(&self) -> &Ty {
        &self.ty
    }
}

/// The conjunction of some facts.
pub fn all_of(facts: impl IntoIterator<Item = Stated>) -> Ty {
    Ty::star(facts.into_iter().map(|fact| fact.ty).collect())
}

#[derive(Clone, Default)]
pub struct Known {
    /// Latest first.
    facts: List<Stated>,
    /// The facts on each value, with their positions. Those on no definite value are `FLOATING`.
    mentions: RedBlackTreeMap<Var, List<(usize, Stated)>>,
    /// How many of the facts the machine has been asked to test.
    pub(super) claimed: usize,
    /// The positions of the facts that came with entering the latest branch.
    pub(super) guard: Range<usize>,
}

impl Known {
    pub fn len(&self) -> usize {
        self.facts.len()
    }

    /// The facts added since there were `count` of them, oldest first.
    pub fn since(&self, count: usize) -> Vec<Stated> {
        let latest = self.facts.iter().take(self.len() - count);
        let mut facts: Vec<Stated> = latest.cloned().collect();
        facts.reverse();
        facts
    }

    /// The other arms have ended, so what the latest guard said is now plain knowledge.
    pub fn outlive_guard(&mut self) {
        self.guard = 0..0;
    }

    /// The facts that mention a value.
    pub fn on(&self, value: Var) -> impl Iterator<Item = &Stated> {
        self.mentions_of(value).map(|(_, fact)| fact)
    }

    fn mentions_of(&self, value: Var) -> impl Iterator<Item = &(usize, Stated)> {
        self.mentions.get(&value).into_iter().flat_map(List::iter)
    }

    /// The latest facts on a value, among those whose turn to be claimed has passed.
    pub(super) fn claimed_on(&self, value: Var) -> Vec<Stated> {
        let latest = self.mentions_of(value);
        let claimed = latest.take(RECLAIMED).filter(|it| it.0 < self.claimed);
        claimed.map(|(_, fact)| fact.clone()).collect()
    }

    /// How many facts mention a value.
    pub fn uses(&self, value: Var) -> usize {
        self.mentions.get(&value).map_or(0, List::len)
    }

    /// Files under `heir` each fact that mentions `value`.
    pub(super) fn pass_on(&mut self, value: Var, heir: Var) {
        let mentions = self.mentions.get(&value).cloned();
        for mention in mentions.iter().flat_map(List::iter) {
            self.index(heir, mention.clone());
        }
    }

    fn index(&mut self, value: Var, mention: (usize, Stated)) {
        let mut mentions = self.mentions.get(&value).cloned().unwrap_or_default();
        mentions.push(mention);
        self.mentions.insert_mut(value, mentions);
    }
}

impl State<'_> {
    pub(in crate::typing) fn assume_arithmetic(&mut self, fact: &Ty, handle: Handle) {
        let ty = self.restated_in(&self.context, fact);
        let fact = Stated { ty, handle };
        let mut values = self.values_in(&fact);
        if values.is_empty() || values.iter().any(|it| self.variables.is_unsolved(*it)) {
            values.push(Var::FLOATING);
        }
        let known = &mut self.context.arithmetic;
        for value in values {
            known.index(value, (known.len(), fact.clone()));
        }
        known.facts.push(fact);
    }

    /// A type with each variable replaced by its representative in a context.
    pub(in crate::typing) fn restated_in(&self, context: &Context, ty: &Ty) -> Ty {
        let ty = self.resolve_for_walk(ty);
        match ty.as_var() {
            Some(var) => Ty::var(self.representative_in(context, var)),
            None if ty.has_vars() => ty.map(|part| self.restated_in(context, part)),
            None => ty.clone(),
        }
    }

    /// The integer that a variable stands for, if it is the value of a literal.
    pub(in crate::typing) fn literal_of(&self, value: Var) -> Option<i64> {
        match self.variables[value].origin {
            Origin::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The values that a fact mentions, each once and oldest first.
    pub(in crate::typing) fn operands(&self, fact: &Ty) -> Vec<Var> {
        let mut values = Vec::new();
        self.collect_values(fact, &mut values);
        values.sort_unstable();
        values.dedup();
        values
    }

    /// The same, but for those of literals.
    pub(in crate::typing) fn values_in(&self, fact: &Ty) -> Vec<Var> {
        let mut values = self.operands(fact);
        values.retain(|value| self.literal_of(*value).is_none());
        values
    }

    fn collect_values(&self, ty: &Ty, values: &mut Vec<Var>) {
        let ty = self.resolve_for_walk(ty);
        values.extend(ty.as_var().map(|var| self.representative(var)));
        for part in ty.parts().iter().filter(|part| part.has_vars()) {
            deep(|| self.collect_values(part, values));
        }
    }

    /// The facts that the shortest chains of shared values link to a topic, oldest first and of
    /// `room` nodes at most, and whether they are all that any chain does.
    pub(in crate::typing) fn facts_near(&self, topic: &Ty, mut room: u32) -> (Vec<Stated>, bool) {
        let mut frontier = VecDeque::from(self.values_in(topic));
        frontier.push_back(Var::FLOATING);
        let mut met: FxHashSet<Var> = frontier.iter().copied().collect();
        let (mut chosen, mut is_whole) = (BTreeMap::new(), true);
        while let Some(value) = frontier.pop_front() {
            for (position, fact) in self.context.arithmetic.mentions_of(value) {
                if chosen.contains_key(position) {
                    continue;
                }
                let Some(left) = room.checked_sub(fact.size()) else {
                    is_whole = false;
                    break;
                };
                room = left;
                chosen.insert(*position, fact.clone());
                frontier.extend(
                    self.values_in(fact)
                        .into_iter()
                        .filter(|it| met.insert(*it)),
                );
            }
        }
        (chosen.into_values().collect(), is_whole)
    }

    /// Whether a permission is made of arithmetic facts alone.
    pub(in crate::typing) fn is_arithmetic(&self, permission: &Ty) -> bool {
        match self.resolve_for_walk(permission).view() {
            (Head::Compare(_) | Head::Either, _) => true,
            (Head::Star | Head::Empty, conjuncts) => {
                deep(|| conjuncts.iter().all(|it| self.is_arithmetic(it)))
            }
            _ => false,
        }
    }

    pub(in crate::typing) fn is_integer(&self, value: Var) -> bool {
        self.integer_in(&self.context, value).is_some()
    }

    /// The handle of `value @ int`, if that is held.
    pub(in crate::typing) fn integer_in(&self, context: &Context, value: Var) -> Option<Handle> {
        let int = self.definitions.unit.int_type.map(Head::Apply);
        let facts = context.facts(self.representative_in(context, value));
        let fact = facts.iter().find(|fact| Some(fact.ty.head()) == int)?;
        Some(fact.evidence.handle)
    }
}
