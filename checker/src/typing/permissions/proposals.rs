//! What a join proposes for each variable.
//!
//! The result chooses first, then the other variables, then their former fields. Within each round
//! folding comes first, since it needs the parts of a value before anything else takes them.

use super::join::{Join, Values};
use super::{Arm, Fact};
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Flow, Search, deep};
use mezzo_syntax::resolved::Kind;
use rustc_hash::FxHashSet;

/// How many levels of fields wait for the blocks that held them.
const ROUNDS: usize = 4;

/// One variable after the join.
#[derive(Clone)]
pub(super) struct Joined {
    pub var: Var,
    pub values: Values,
    /// The types proposed for it so far.
    tried: Vec<Ty>,
    /// Its structure in each arm, if they all have one constructor.
    structures: Option<Vec<Ty>>,
}

impl Joined {
    pub fn new(var: Var, values: Values) -> Self {
        Self {
            var,
            values,
            tried: Vec::new(),
            structures: None,
        }
    }
}

impl Search<'_> {
    pub(super) fn propose(&mut self, join: &mut Join, result: Var, hint: Option<&Ty>) -> Flow<()> {
        let mut waiting: Vec<Var> = join
            .places
            .iter()
            .map(|place| place.var)
            .filter(|var| *var < join.fork.horizon)
            .collect();
        self.propose_from(join, vec![(result, hint.cloned())])?;
        for round in 1..=ROUNDS {
            // Where a block and one of its former fields cannot both be kept, the block is.
            let structures = waiting
                .iter()
                .flat_map(|var| join.fork.before.facts(*var))
                .filter(|fact| fact.is_structure() && round < ROUNDS);
            let fields: FxHashSet<Var> = structures
                .flat_map(|fact| self.state.field_values(&fact.ty))
                .collect();
            let roots = waiting
                .extract_if(.., |var| !fields.contains(var))
                .map(|var| (var, None));
            self.propose_from(join, roots.collect())?;
        }
        Ok(())
    }

    /// Describes these variables and their fields, where that has not been done.
    fn propose_from(&mut self, join: &mut Join, mut unvisited: Vec<(Var, Option<Ty>)>) -> Flow<()> {
        unvisited.reverse();
        let mut order = Vec::new();
        while let Some((var, hint)) = unvisited.pop() {
            if let Some(position) = join.undescribed.remove(&var) {
                self.next_step()?;
                order.push(position);
                unvisited.extend(self.propose_folded(join, position, hint).into_iter().rev());
            }
        }
        for position in order {
            self.next_step()?;
            self.propose_structure(join, position);
            self.propose_facts(join, position);
            for index in self.propose_indexed(join, position) {
                deep(|| self.propose_from(join, vec![(index, None)]))?;
            }
        }
        Ok(())
    }

    /// Proposes a type that folds a value. If the arms agree on its structure instead, gives its
    /// fields to be described in turn.
    fn propose_folded(
        &mut self,
        join: &mut Join,
        position: usize,
        hint: Option<Ty>,
    ) -> Vec<(Var, Option<Ty>)> {
        let var = join.places[position].var;
        if self.state.variables[var].kind != Kind::Value {
            return Vec::new();
        }
        let hint = hint.map(|hint| self.state.resolve(&hint));
        let whole = hint
            .clone()
            .filter(|hint| hint.is_closed() && !matches!(hint.head(), Head::Tuple | Head::Unknown));
        let mut types: Vec<Ty> = whole
            .into_iter()
            .chain(self.types_given_in_arms(join, position))
            .collect();
        let structures = self.common_structure(join, position);
        if structures.is_none() {
            types.extend(self.data_types(join, position));
        }
        if types.into_iter().any(|ty| self.offer(join, position, ty)) {
            return Vec::new();
        }
        let Some(structures) = structures.or_else(|| self.unfold_in_arms(join, position)) else {
            return Vec::new();
        };
        let hints = hint
            .as_ref()
            .filter(|hint| hint.head() == Head::Tuple)
            .map_or(&[][..], Ty::parts);
        let fields = self.joined_fields(join, var, &structures);
        join.places[position].structures = Some(structures);
        fields
            .into_iter()
            .enumerate()
            .map(|(index, field)| (field, hints.get(index).cloned()))
            .collect()
    }

    /// Proposes `place @ ty`, unless it has been proposed before.
    fn offer(&mut self, join: &mut Join, position: usize, ty: Ty) -> bool {
        let place = &mut join.places[position];
        let is_value = self.state.variables[place.var].kind == Kind::Value;
        if is_value
            && place
                .tried
                .iter()
                .any(|tried| self.state.identical(tried, &ty))
        {
            return false;
        }
        place.tried.push(ty.clone());
        let (subject, values) = (is_value.then_some(place.var), place.values.clone());
        self.supply_from_all(join, (subject, ty.clone()), &|arm| {
            (subject.map(|_| values[arm]), ty.clone())
        })
    }

    /// The facts of a place that one arm can use, latest first.
    fn facts_in_arm<'j>(
        &self,
        join: &'j Join,
        position: usize,
        arm: usize,
    ) -> impl DoubleEndedIterator<Item = &'j Fact> {
        let (context, value) = (&join.arms[arm].context, join.places[position].values[arm]);
        let facts = context.facts(self.state.representative_in(context, value));
        let is_visible = |fact: &&Fact| self.state.is_visible(fact);
        facts.iter().rev().filter(is_visible)
    }

    /// The same for each arm.
    pub(super) fn facts_in_arms(&self, join: &Join, position: usize) -> Vec<Vec<Fact>> {
        let facts = |arm| self.facts_in_arm(join, position, arm).cloned().collect();
        (0..join.arms.len()).map(facts).collect()
    }

    /// Types with an existential inside, which the arms' facts alone could not bring back.
    fn types_given_in_arms(&self, join: &Join, position: usize) -> Vec<Ty> {
        let place = &join.places[position];
        let before = join
            .fork
            .before
            .entry(place.var)
            .map_or(0, |entry| entry.given_at);
        let entries = join
            .arms
            .iter()
            .zip(&place.values)
            .filter_map(|(arm, value)| arm.context.entry(*value));
        entries
            .filter(|entry| entry.given_at > before)
            .filter_map(|entry| entry.given_as.clone())
            .collect()
    }

    fn common_structure(&self, join: &Join, position: usize) -> Option<Vec<Ty>> {
        let structure = |arm| {
            let mut facts = self.facts_in_arm(join, position, arm);
            Some(facts.find(|fact| fact.is_structure())?.ty.clone())
        };
        let structures: Vec<Ty> = (0..join.arms.len()).map(structure).collect::<Option<_>>()?;
        let alike = |ty: &Ty| {
            ty.head() == structures[0].head() && ty.parts().len() == structures[0].parts().len()
        };
        structures.iter().all(alike).then_some(structures)
    }

    /// The data types that a value could be folded into, where some arm has it unfolded.
    fn data_types(&mut self, join: &Join, position: usize) -> Vec<Ty> {
        let facts = self.facts_in_arms(join, position);
        let Some(owner) = facts
            .iter()
            .flatten()
            .find_map(|fact| fact.ty.as_block())
            .map(|block| block.constructor.owner)
        else {
            return self
                .telling_type_of_folded(join, &facts)
                .into_iter()
                .collect();
        };
        let is_folded =
            |fact: &&Fact| fact.ty.head() == Head::Apply(owner) && self.state.is_visible(fact);
        let before = join
            .fork
            .before
            .facts(join.places[position].var)
            .iter()
            .filter(is_folded)
            .min_by_key(|fact| self.state.is_duplicable(fact));
        if before.is_some_and(|fact| self.state.is_copied_freely(fact)) {
            return Vec::new();
        }
        let held = before
            .into_iter()
            .chain(facts.iter().flatten().filter(is_folded))
            .map(|fact| fact.ty.clone());
        let mut types: Vec<Ty> = self
            .telling_type(join, owner, &facts)
            .into_iter()
            .chain(held)
            .collect();
        let level = self.state.variables.tick();
        types.push(self.state.apply_flexibly(owner, level));
        types
    }

    /// Unfolds a record in the arms that hold it folded, where no folded type suits them all.
    fn unfold_in_arms(&mut self, join: &mut Join, position: usize) -> Option<Vec<Ty>> {
        (0..join.arms.len())
            .flat_map(|arm| self.facts_in_arm(join, position, arm))
            .find(|fact| fact.is_structure())?;
        let facts = self.facts_in_arms(join, position);
        for (arm, facts) in join.arms.iter_mut().zip(facts) {
            self.state.context = std::mem::take(&mut arm.context);
            let folded = facts
                .iter()
                .find_map(|fact| Some((fact, self.only_constructor(fact)?)));
            if let Some((fact, constructor)) =
                folded.filter(|(_, only)| !self.state.definitions[only.owner].is_recursive)
            {
                self.unfold(fact, constructor);
                arm.steps.append(&mut self.draft.steps);
            }
            arm.context = std::mem::replace(&mut self.state.context, join.fork.before.clone());
        }
        self.common_structure(join, position)
    }

    fn joined_fields(&mut self, join: &mut Join, owner: Var, structures: &[Ty]) -> Vec<Var> {
        let field = |index: usize| {
            let value = |(arm, structure): (&Arm, &Ty)| {
                Some(self.state.representative_in(
                    &arm.context,
                    structure.fields()[index].parts()[0].as_var()?,
                ))
            };
            let values = join.arms.iter().zip(structures).filter_map(value).collect();
            let name = structures[0].as_block().map_or(Name::Anonymous, |block| {
                Name::Field(owner, block.constructor, index)
            });
            self.joined_variable(join, values, name)
        };
        (0..structures[0].fields().len()).map(field).collect()
    }

    /// Proposes the structure that all arms have, over the joined variables of its fields.
    fn propose_structure(&mut self, join: &mut Join, position: usize) {
        let Joined {
            var,
            values,
            structures: Some(structures),
            ..
        } = join.places[position].clone()
        else {
            return;
        };
        let is_untouched = |fact: &Fact| {
            fact.is_structure()
                && self.state.is_visible(fact)
                && join
                    .arms
                    .iter()
                    .all(|arm| self.is_held_in(&arm.context, fact))
        };
        if join.fork.before.facts(var).iter().any(is_untouched) {
            return;
        }
        let adopts = structures
            .iter()
            .filter_map(Ty::as_block)
            .map(|block| block.adopts)
            .max_by_key(|adopts| adopts.head() != Head::Nobody);
        let over = |fields: Vec<Ty>| match (structures[0].as_block(), adopts) {
            (Some(block), Some(adopts)) => Ty::block(block.constructor, fields, adopts.clone()),
            _ => Ty::new(Head::Tuple, fields),
        };
        let ty = over(
            self.joined_fields(join, var, &structures)
                .into_iter()
                .map(Ty::singleton)
                .collect(),
        );
        self.supply_from_all(join, (Some(var), ty), &|arm| {
            (Some(values[arm]), over(structures[arm].fields().to_vec()))
        });
    }

    /// Proposes each type that some arm holds and that was not held before the fork.
    fn propose_facts(&mut self, join: &mut Join, position: usize) {
        let Joined { var, values, .. } = join.places[position].clone();
        let before = join.fork.before.facts(var);
        let is_new = |fact: &&Fact| {
            !fact.is_structure() && !fact.is_unfolded && before.iter().all(|old| old.id != fact.id)
        };
        let mut refused = Vec::new();
        for arm in 0..join.arms.len() {
            let facts = self.facts_in_arm(join, position, arm).rev().filter(is_new);
            for ty in facts.map(|fact| fact.ty.clone()).collect::<Vec<_>>() {
                refused.extend((!self.offer(join, position, ty.clone())).then_some(ty));
            }
        }
        for ty in refused {
            if let Some(plainer) = self.state.plainer_type(&ty)
                && join
                    .supplied
                    .iter()
                    .all(|(subject, ..)| *subject != Some(var))
            {
                self.offer(join, position, plainer);
            }
        }
        let is_block = |(arm, value): (&Arm, &Var)| {
            arm.context
                .entry(*value)
                .is_some_and(|entry| entry.block_witness.is_some())
        };
        let was_block = join
            .fork
            .before
            .entry(var)
            .is_some_and(|entry| entry.block_witness.is_some());
        if !was_block && join.arms.iter().zip(&values).all(is_block) {
            self.offer(join, position, Ty::leaf(Head::Dynamic));
        }
        if var >= join.fork.horizon
            && values
                .iter()
                .any(|value| self.state.variables[*value].name == Name::Poisoned)
        {
            self.state.variables.rename(var, Name::Poisoned);
        }
    }
}
