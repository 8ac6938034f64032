//! Joins: what is held after a conditional.
//!
//! A join proposes permissions, and subtracts each from every arm. A poor proposal can lose
//! precision, but not soundness.

use super::proposals::Joined;
use super::{Context, Fact, Spent};
use crate::typing::types::{Level, Name, Ty, Var};
use crate::typing::{Flow, Halt, Rule, Search, Slot};
use mezzo_kernel::derivation::{self, Action, Handle, Proof, Step};
use mezzo_syntax::resolved::{Kind, Site};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The state where the paths part.
pub struct Fork {
    pub before: Context,
    mark: usize,
    /// The first variable made after it.
    pub(super) horizon: Var,
    /// Whatever has a later level did not exist yet.
    pub(super) level: Level,
    /// A scrutinee that nothing can mention afterwards.
    temporary: Option<Var>,
}

/// The state at the end of one path.
pub struct Arm {
    pub context: Context,
    /// Its last expression, and the steps by which it supplies the join after that.
    pub site: Site,
    pub steps: Vec<Step>,
    /// Where its lines start in the draft.
    pub first_line: usize,
    pub value: Var,
    /// The first variable made after it.
    pub horizon: Var,
}

/// What one variable after the join stands for in each arm.
pub(super) type Values = SmallVec<[Var; 2]>;

pub(super) struct Join<'f> {
    pub fork: &'f Fork,
    pub arms: Vec<Arm>,
    /// The variable for each combination of values met so far.
    pub joined: FxHashMap<Values, Var>,
    pub places: Vec<Joined>,
    /// The position among those of each variable that nothing has been proposed for.
    pub undescribed: FxHashMap<Var, usize>,
    /// What every arm has supplied.
    pub supplied: Vec<(Option<Var>, Ty, Handle)>,
}

impl Join<'_> {
    fn add_place(&mut self, var: Var, values: Values) {
        self.joined.insert(values.clone(), var);
        self.undescribed.insert(var, self.places.len());
        self.places.push(Joined::new(var, values));
    }
}

impl Search<'_> {
    pub(in crate::typing) fn fork(&mut self, temporary: Option<Var>) -> Fork {
        self.settle();
        Fork {
            mark: self.state.context.mark(),
            before: self.state.context.clone(),
            horizon: self.state.variables.horizon(),
            level: self.state.variables.tick(),
            temporary,
        }
    }

    /// ```text
    /// each arm that ends holds p
    /// ────────────────────────── join
    /// p is held after them all
    /// ```
    pub(in crate::typing) fn join(
        &mut self,
        site: Site,
        fork: &Fork,
        mut arms: Vec<Arm>,
        hint: Option<&Ty>,
    ) -> Flow<Var> {
        if arms.len() <= 1 {
            let only = arms.pop().ok_or(Halt::Ended)?;
            self.state.context = only.context;
            self.state.context.arithmetic.outlive_guard();
            return Ok(only.value);
        }
        self.count_applied(Rule::Join);
        for arm in &mut arms {
            self.state.context = std::mem::take(&mut arm.context);
            self.settle();
            arm.steps.append(&mut self.draft.steps);
            arm.context = std::mem::take(&mut self.state.context);
        }
        self.state.context = fork.before.clone();
        let mut join = Join {
            fork,
            arms,
            joined: FxHashMap::default(),
            places: Vec::new(),
            undescribed: FxHashMap::default(),
            supplied: Vec::new(),
        };
        self.place_outer_variables(&mut join);
        let results = join
            .arms
            .iter()
            .map(|arm| self.state.representative_in(&arm.context, arm.value))
            .collect();
        let result = self.joined_variable(&mut join, results, Name::Anonymous);
        self.state.ledger.parted_at = fork.level;
        let proposed = self.propose(&mut join, result, hint);
        self.state.ledger.parted_at = Level::LATEST;
        proposed?;
        self.state.context = self.retained(&join);
        let proposals = join.supplied.clone();
        self.join_arithmetic(&mut join);
        self.write_join(site, join, result);
        // The latest facts are tried first, and the first proposals are the best.
        for (subject, ty, handle) in proposals.into_iter().rev() {
            let supply = self.supply(handle);
            self.assume(subject, &ty, supply);
        }
        Ok(result)
    }

    fn write_join(&mut self, site: Site, join: Join, result: Var) {
        let mention =
            |(subject, ty, handle)| (self.draft.mention(Ty::permission(subject, ty)), handle);
        let join = derivation::Join {
            permissions: join.supplied.into_iter().map(mention).collect(),
            result: self.draft.mention(Ty::var(result)),
            arms: join
                .arms
                .into_iter()
                .map(|it| (it.site, it.steps))
                .collect(),
        };
        self.write_line(site, Slot::Own, Action::Join(Box::new(join)));
    }

    /// Has every arm supply a weightless permission, by the proof that `prove` gives for it.
    pub(super) fn supply_outright(
        &mut self,
        join: &mut Join,
        (subject, ty): (Option<Var>, Ty),
        mut prove: impl FnMut(&mut Self, usize) -> Proof,
    ) -> Handle {
        for (position, arm) in join.arms.iter_mut().enumerate() {
            let proof = prove(self, position);
            arm.steps.push(Step::Supply(self.draft.add_proof(proof)));
        }
        let handle = self.draft.new_handle(true);
        join.supplied.push((subject, ty, handle));
        handle
    }

    /// The variables from before the fork whose entries changed in some arm.
    fn changed_variables(&self, join: &Join) -> Vec<Var> {
        let mut changed: Vec<Var> = join
            .arms
            .iter()
            .flat_map(|arm| arm.context.touched_since(join.fork.mark))
            .filter(|var| *var < join.fork.horizon)
            .collect();
        changed.sort_unstable();
        changed.dedup();
        changed
    }

    pub(super) fn values_of(&self, join: &Join, var: Var) -> Values {
        join.arms
            .iter()
            .map(|arm| self.state.representative_in(&arm.context, var))
            .collect()
    }

    fn place_outer_variables(&mut self, join: &mut Join) {
        for var in self.changed_variables(join) {
            let values = self.values_of(join, var);
            match join.joined.get(&values) {
                _ if var == Var::PENDING || Some(var) == join.fork.temporary => {}
                Some(&equal) => {
                    self.supply_outright(join, (Some(var), Ty::singleton(equal)), |_, _| {
                        Proof::Trivial
                    });
                }
                None => join.add_place(var, values),
            }
        }
    }

    /// The variable that stands for these values after the join.
    pub(super) fn joined_variable(&mut self, join: &mut Join, values: Values, name: Name) -> Var {
        if let Some(var) = join.joined.get(&values) {
            return *var;
        }
        let is_outer =
            values[0] < join.fork.horizon && values.iter().all(|value| *value == values[0]);
        let var = if is_outer {
            values[0]
        } else {
            let var = self.state.variables.rigid(Kind::Value, name);
            for (arm, value) in join.arms.iter_mut().zip(&values) {
                let (var, value) = (var.into(), self.draft.mention(Ty::var(*value)));
                arm.steps.push(Step::Alias { var, value });
            }
            var
        };
        join.add_place(var, values);
        var
    }

    /// Subtracts from every arm the permission that `wanted` gives for its position, or from none.
    pub(super) fn supply_from_all(
        &mut self,
        join: &mut Join,
        (subject, ty): (Option<Var>, Ty),
        wanted: &dyn Fn(usize) -> (Option<Var>, Ty),
    ) -> bool {
        let outcomes = self.attempt(|search| {
            let prove = |(position, arm): (usize, &Arm)| {
                search.state.context = arm.context.clone();
                let (subject, ty) = wanted(position);
                let proof = search.subtract(subject, &ty)?;
                search.write_step(Step::Supply(proof));
                let steps = std::mem::take(&mut search.draft.steps);
                Some((steps, std::mem::take(&mut search.state.context)))
            };
            let arms = join.arms.iter().enumerate();
            arms.map(prove).collect::<Option<Vec<_>>>()
        });
        let Some(outcomes) = self.count_found(Rule::SupplyJoin, outcomes) else {
            return false;
        };
        self.state.context = join.fork.before.clone();
        for (arm, (steps, context)) in join.arms.iter_mut().zip(outcomes) {
            arm.context = context;
            arm.steps.extend(steps);
        }
        let handle = self.handle_for(&ty);
        join.supplied.push((subject, ty, handle));
        true
    }

    pub(super) fn is_held_in(&self, context: &Context, fact: &Fact) -> bool {
        context
            .facts(self.state.representative_in(context, fact.anchor))
            .iter()
            .any(|held| held.id == fact.id)
    }

    /// The permission before the fork, without the affine facts that some arm no longer holds.
    fn retained(&mut self, join: &Join) -> Context {
        self.state.context = join.fork.before.clone();
        for var in self.changed_variables(join) {
            for fact in join.fork.before.facts(var) {
                let keepers = join
                    .arms
                    .iter()
                    .filter(|arm| self.is_held_in(&arm.context, fact))
                    .count();
                if keepers < join.arms.len() && !self.state.is_copied_freely(fact) {
                    self.state.remove(fact);
                    self.state.context.entry_mut(var).spent = Some(Rc::new(self.loss(join, fact)));
                }
            }
        }
        std::mem::take(&mut self.state.context)
    }

    /// Where a fact that does not outlast the join was lost.
    fn loss(&self, join: &Join, fact: &Fact) -> Spent {
        let entries = join.arms.iter().filter_map(|arm| {
            arm.context
                .entry(self.state.representative_in(&arm.context, fact.anchor))
        });
        let losses: Vec<&Spent> = entries.filter_map(|entry| entry.spent.as_deref()).collect();
        let (span, callee) = losses
            .first()
            .map_or((self.clues.occasion.span, None), |spent| {
                (spent.span, spent.callee)
            });
        Spent {
            fact: fact.clone(),
            span,
            callee,
            is_partial: losses.len() < join.arms.len(),
            route: Default::default(),
        }
    }

    pub(super) fn equalities_of_arm(&self, join: &Join, position: usize) -> Vec<(Var, Var)> {
        let equalities = &join.arms[position].context.equalities;
        equalities
            .iter()
            .take(equalities.len() - join.fork.before.equalities.len())
            .copied()
            .collect()
    }
}
