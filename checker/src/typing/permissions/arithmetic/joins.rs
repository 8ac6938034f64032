//! What is known of integers after a conditional.

use super::equation;
use super::known::Stated;
use crate::typing::Search;
use crate::typing::permissions::Arm;
use crate::typing::permissions::join::Join;
use crate::typing::types::{Head, Ty, Var};
use mezzo_kernel::derivation::{Action, Handle, Line, Proof, Slot, Source, Step};
use rustc_hash::FxHashSet;

/// The most nodes of arithmetic that a joined Boolean carries for each of its values. Without a
/// bound, a chain of conditionals could double them at each link.
const MAX_CARRIED_SIZE: u32 = 600;

/// What one arm has learnt.
#[derive(Default)]
pub struct Learnt {
    /// They define values that only this arm has, so they may as well hold after any other.
    definitions: Vec<(Var, Stated)>,
    /// They hold only if this arm was taken.
    pub conditions: Vec<Stated>,
    is_more_than_its_guard: bool,
}

impl Search<'_> {
    /// The facts of one arm hold, whichever it was.
    pub(in crate::typing::permissions) fn join_arithmetic(&mut self, join: &mut Join) {
        if !self.unit.uses_arithmetic {
            return;
        }
        let (mut alternatives, mut defining, mut is_news) = (Vec::new(), Vec::new(), false);
        for arm in 0..join.arms.len() {
            let learnt = self.learnt_in_arm(join, arm);
            for (value, definition) in learnt.definitions {
                self.carry_definition(join, arm, (value, definition), &mut defining);
            }
            let equations = self.equations_of_arm(join, arm);
            is_news |= learnt.is_more_than_its_guard || !equations.is_empty();
            let conditions = learnt
                .conditions
                .into_iter()
                .map(|it| (it.ty, held(it.handle)));
            let equations = equations.into_iter().map(|it| (it, Proof::Reflexivity));
            alternatives.push(conditions.chain(equations).collect::<Vec<_>>());
        }
        self.write_definitions(join, defining);
        // That one of the guards holds is seldom more than the excluded middle.
        if is_news && !alternatives.iter().any(Vec::is_empty) {
            self.carry_alternatives(join, alternatives);
        }
    }

    /// Defines each value before anything else in the arm can mention it. A flexible variable may
    /// come to stand for a value of an earlier arm, so those are defined at the arm's very start.
    fn write_definitions(&mut self, join: &mut Join, mut defining: Vec<(usize, Var, Step)>) {
        defining.sort_by_key(|(arm, value, _)| (*arm, *value));
        // The last arm first, so that the lines of the others stay where they are.
        for steps in defining.chunk_by(|one, other| one.0 == other.0).rev() {
            let arm = &mut join.arms[steps[0].0];
            let (earlier, later) = steps.split_at(steps.partition_point(|it| it.1 < arm.horizon));
            arm.steps.splice(..0, later.iter().map(|it| it.2));
            let line = |(_, _, step): &(_, _, Step)| Line {
                site: arm.site,
                slot: Slot::Enter,
                action: Action::Ghost(*step),
            };
            let start = arm.first_line..arm.first_line;
            self.draft.lines.splice(start, earlier.iter().map(line));
        }
    }

    /// Holds one arm's definition of a value after the join. The other arms define it alike.
    fn carry_definition(
        &mut self,
        join: &mut Join,
        own: usize,
        (value, definition): (Var, Stated),
        defining: &mut Vec<(usize, Var, Step)>,
    ) {
        let term = self.draft.mention(definition.parts()[1].clone());
        let handle = self.supply_outright(join, (None, definition.ty.clone()), |search, arm| {
            if arm == own {
                return held(definition.handle);
            }
            let (var, into) = (value.into(), search.draft.new_handle(true));
            defining.push((arm, value, Step::Define { var, term, into }));
            held(into)
        });
        self.state.assume_arithmetic(&definition, handle);
    }

    /// Holds that the facts of some arm do. Each fact comes with its proof in that arm.
    fn carry_alternatives(&mut self, join: &mut Join, mut alternatives: Vec<Vec<(Ty, Proof)>>) {
        let conjunction =
            |facts: &Vec<(Ty, Proof)>| Ty::star(facts.iter().map(|it| it.0.clone()).collect());
        let either = Ty::new(Head::Either, alternatives.iter().map(conjunction));
        let handle = self.supply_outright(join, (None, either.clone()), |search, arm| {
            let parts = search
                .draft
                .add_proofs(alternatives[arm].drain(..).map(|it| it.1));
            let all = match parts.count {
                1 => parts.first,
                _ => search.draft.add_proof(Proof::Conjunction(parts)),
            };
            Proof::Alternative(arm as u32, all)
        });
        self.state.assume_arithmetic(&either, handle);
    }

    pub(in crate::typing::permissions) fn learnt_in_arm(&self, join: &Join, arm: usize) -> Learnt {
        let context = &join.arms[arm].context;
        let (mut learnt, mut defined) = (Learnt::default(), FxHashSet::default());
        let (start, guard) = (join.fork.before.arithmetic.len(), &context.arithmetic.guard);
        for (position, fact) in (start..).zip(context.arithmetic.since(start)) {
            let ty = self.state.restated_in(context, &fact);
            let fact = Stated { ty, ..fact };
            let is_own = |var: &Var| {
                self.belongs_to_arm(*var, join, arm) && !self.state.variables[*var].is_pinned
            };
            match self.state.defined_by(&fact).filter(is_own) {
                Some(value) if defined.insert(value) => learnt.definitions.push((value, fact)),
                _ => {
                    learnt.is_more_than_its_guard |= guard.start != start || position >= guard.end;
                    learnt.conditions.push(fact);
                }
            }
        }
        learnt
    }

    /// Whether a value came to exist in this arm. A field that the arm only opened is older than
    /// its variable, and a flexible variable may bring in that of another arm.
    fn belongs_to_arm(&self, var: Var, join: &Join, arm: usize) -> bool {
        let earlier = arm.checked_sub(1).map(|it| join.arms[it].horizon);
        let made = earlier.unwrap_or(join.fork.horizon)..join.arms[arm].horizon;
        let info = &self.state.variables[var];
        made.contains(&var) && info.level > join.fork.level && !info.is_flexible
    }

    /// What the outer variables and the joined integers are equal to, in one arm.
    fn equations_of_arm(&self, join: &Join, arm: usize) -> Vec<Ty> {
        let is_numeric = |(arm, value): (&Arm, &Var)| {
            self.state.integer_in(&arm.context, *value).is_some()
                || arm.context.arithmetic.uses(*value) > 0
        };
        let joined = join
            .places
            .iter()
            .filter(|place| place.var >= join.fork.horizon)
            .filter(|place| join.arms.iter().zip(&place.values).any(is_numeric))
            .map(|place| (place.var, place.values[arm]));
        let outer = self.equalities_of_arm(join, arm).into_iter();
        outer
            .filter(|(_, younger)| *younger < join.fork.horizon)
            .chain(joined)
            .map(|(one, other)| equation(Ty::var(one), Ty::var(other)))
            .collect()
    }

    /// A permission that follows from each of these conjunctions.
    pub(in crate::typing::permissions) fn one_of(&self, mut alternatives: Vec<Vec<Ty>>) -> Ty {
        let is_disjunction = alternatives.len() != 1;
        let arithmetic = alternatives.iter().flatten();
        let arithmetic = arithmetic.filter(|fact| self.state.is_arithmetic(fact));
        let is_too_large = arithmetic.map(Ty::size).fold(0, u32::saturating_add) > MAX_CARRIED_SIZE;
        for facts in &mut alternatives {
            facts.retain(|fact| match self.state.is_arithmetic(fact) {
                true if is_disjunction => !is_too_large && fact.head() != Head::Empty,
                true => !is_too_large,
                false => !is_disjunction,
            });
        }
        if !is_disjunction {
            return Ty::star(alternatives.remove(0));
        }
        if !self.unit.uses_arithmetic || alternatives.iter().any(Vec::is_empty) {
            return Ty::leaf(Head::Empty);
        }
        Ty::new(Head::Either, alternatives.into_iter().map(Ty::star))
    }
}

fn held(fact: Handle) -> Proof {
    Proof::Use(Source::Copy(fact))
}
