//! The rules that meet a goal with a fact.

use super::agenda::{Framing, Goal};
use crate::typing::draft::NO_HANDLE;
use crate::typing::permissions::{Fact, is_polymorphic};
use crate::typing::types::{Head, Name, Ty, Var, Variance};
use crate::typing::{Rule, Search};
use mezzo_kernel::derivation::{self, Conversion, Many, Proof, Source};
use mezzo_syntax::resolved::{Constructor, Kind, TypeName};

/// How often one value may be folded into one type within a goal. More means a cycle in the heap.
const MAX_REFOLDS: usize = 2;

/// One way to go on with a goal.
pub enum Choice {
    Exact(Fact),
    /// The same, with the demand that the fact be duplicable.
    Share(Fact),
    /// A fact, with so many of its quantifiers instantiated.
    Instance(Fact, usize),
    Convert(Fact),
    Adapt(Fact),
    /// The comparison of functions, by its position among those in progress.
    Recur(usize),
    Structure(Fact),
    Fold(Constructor),
    Unfold(Fact, Constructor),
    Instantiate(Fact),
    /// Instantiates `[a] a` so that it gives the goal.
    Bottom(Fact),
    /// Solves a variable, then tries the goal again.
    Guess(Var, Ty),
    /// Solves a permission as `empty`, until a later use says better.
    Default(Var),
    /// Proves an existential with the witnesses that it was opened at.
    Repack(Many<derivation::Var>),
    /// Takes the quantifiers off the type of a function, before any fact is instantiated for it.
    Generalise,
    /// Goes into the goal's form.
    Enter,
    /// Tries the other goals first.
    Postpone,
}

impl Search<'_> {
    pub(super) fn choices(&mut self, goal: &Goal) -> Vec<Choice> {
        let anchor = goal.subject.or(goal.ty.as_var()).unwrap_or(Var::FLOATING);
        let facts = self.usable_facts(anchor);
        let mut choices = Vec::new();
        if goal.ty.is_function() {
            choices = self.function_choices(anchor, &facts, &goal.ty);
        }
        for fact in &facts {
            self.add_direct_choices(goal, fact, &mut choices);
        }
        // A folded type that is held as such needs no folding.
        choices.sort_by_key(
            |choice| matches!(choice, Choice::Fold(constructor) if !self.state.definitions.is_mutable(*constructor)),
        );
        choices.extend(self.guess_held_type(goal));
        choices.extend(self.guess_held_subjects(goal));
        let polymorphic = facts
            .iter()
            .filter(|fact| is_polymorphic(&fact.ty) && fact.id > goal.instantiated);
        choices.extend(polymorphic.cloned().map(Choice::Instantiate));
        if self.is_thorough()
            && matches!(goal.ty.head(), Head::Forall(_))
            && facts.iter().any(|fact| is_polymorphic(&fact.ty))
        {
            choices.push(Choice::Generalise);
        }
        // Where a frame is being tried, it can supply the fact with no demand on its type.
        if choices.is_empty() && goal.framing != Framing::Never && self.demand_capture(anchor) {
            return self.choices(goal);
        }
        self.count_outcome(Rule::UseFact, !choices.is_empty());
        choices
    }

    fn add_direct_choices(&self, goal: &Goal, fact: &Fact, choices: &mut Vec<Choice>) {
        let only = self.only_constructor(fact);
        match (fact.ty.head(), goal.ty.head()) {
            (Head::Var(held), Head::Var(wanted)) if held == wanted => {
                choices.push(Choice::Exact(fact.clone()))
            }
            (Head::Apply(_), Head::Apply(_)) if self.state.identical(&fact.ty, &goal.ty) => {
                choices.push(Choice::Exact(fact.clone()))
            }
            (Head::Apply(held), Head::Apply(wanted)) if held == wanted => match only {
                // Unfolding is the finer comparison, but would never end on a recursive type.
                Some(only) if !self.state.definitions[held].is_recursive => {
                    let mut both = [
                        Choice::Exact(fact.clone()),
                        Choice::Unfold(fact.clone(), only),
                    ];
                    if self.would_tie_to_a_name(&fact.ty, &goal.ty) {
                        both.reverse();
                    }
                    choices.extend(both);
                }
                _ => self.add_conversions(fact, &goal.ty, choices),
            },
            (Head::Block(held), Head::Apply(wanted)) if held.owner == wanted => {
                choices.push(Choice::Fold(held))
            }
            (Head::Apply(_), Head::Block(wanted)) if only == Some(wanted) => {
                choices.push(Choice::Unfold(fact.clone(), wanted))
            }
            (held, wanted)
                if held == wanted
                    && fact.is_structure()
                    && fact.ty.parts().len() == goal.ty.parts().len() =>
            {
                choices.push(Choice::Structure(fact.clone()));
            }
            _ => {}
        }
    }

    /// A Boolean's facts go to a quantifier of the callee. Any other flexible permission is likely
    /// to be shared with other Booleans, so it is first taken to be empty.
    fn add_conversions(&self, fact: &Fact, wanted: &Ty, choices: &mut Vec<Choice>) {
        let keep = Choice::Convert(fact.clone());
        let forget = |var| Choice::Guess(var, Ty::leaf(Head::Empty));
        match self.state.forgettable(&fact.ty, wanted) {
            None => choices.push(keep),
            Some(var) if self.state.variables[var].name == Name::Anonymous => {
                choices.extend([forget(var), keep])
            }
            Some(var) => choices.extend([keep, forget(var)]),
        }
    }

    /// Applies a choice, and tells whether it could be applied.
    pub(super) fn follow(
        &mut self,
        choice: &Choice,
        goal: &Goal,
        subgoals: &mut Vec<Goal>,
    ) -> bool {
        let wanted = self.state.resolve(&goal.ty);
        let proof = match choice {
            Choice::Exact(fact) => self.use_exact(fact, goal.subject, &wanted),
            Choice::Share(fact) => self.share(fact, goal),
            Choice::Instance(fact, count) => self.use_instance(fact, *count, &wanted),
            Choice::Repack(witnesses) => {
                subgoals.push(self.repack(goal, *witnesses));
                return true;
            }
            Choice::Generalise => {
                let (body, hole) = self.prove_universal(goal);
                subgoals.push(Goal {
                    hole,
                    instantiated: 0,
                    ..goal.restated(body)
                });
                return true;
            }
            Choice::Enter | Choice::Postpone => {
                subgoals.push(Goal {
                    is_entered: true,
                    is_postponed: matches!(choice, Choice::Postpone),
                    ..goal.clone()
                });
                return true;
            }
            Choice::Convert(fact) => return self.convert(fact, goal, &wanted, subgoals),
            Choice::Adapt(fact) => self.adapt(fact, &wanted),
            Choice::Recur(position) => self.recur(*position, &wanted),
            Choice::Structure(fact) => return self.prove_structure(fact, goal, &wanted, subgoals),
            Choice::Fold(constructor) => return self.fold(*constructor, goal, &wanted, subgoals),
            Choice::Unfold(fact, constructor) => {
                let Some(goal) = self.after_expanding(goal, fact) else {
                    return false;
                };
                self.unfold(fact, *constructor);
                subgoals.push(goal);
                return true;
            }
            Choice::Instantiate(fact) => {
                let Some(goal) = self.after_expanding(goal, fact) else {
                    return false;
                };
                subgoals.push(Goal {
                    instantiated: self.state.ledger.facts,
                    is_entered: false,
                    ..goal
                });
                self.instantiate_fact(fact);
                return true;
            }
            Choice::Bottom(fact) => {
                let again = self.after_expanding(goal, fact);
                subgoals.extend(again.map(|goal| Goal {
                    is_entered: false,
                    ..goal
                }));
                return !subgoals.is_empty() && self.instantiate_at_goal(fact, goal);
            }
            Choice::Guess(var, ty) => {
                subgoals.push(Goal {
                    wants_structure: self.wants_structure(*var, goal),
                    is_entered: false,
                    ..goal.clone()
                });
                return self.solve(*var, ty);
            }
            Choice::Default(var) => self.default_to_empty(*var).then_some(Proof::Trivial),
        };
        self.settle_goal(goal, proof)
    }

    /// ```text
    /// x @ t is held    t = u
    /// ────────────────────── use-fact
    /// x @ u
    /// ```
    pub(super) fn use_exact(
        &mut self,
        fact: &Fact,
        subject: Option<Var>,
        wanted: &Ty,
    ) -> Option<Proof> {
        let wanted = match subject {
            Some(value) if fact.anchor == Var::PENDING => Ty::at(value, wanted.clone()),
            _ => wanted.clone(),
        };
        self.unify(&fact.ty, &wanted).then_some(())?;
        if fact.anchor == Var::PENDING {
            self.demand_capture_of(fact);
        }
        self.take(fact).map(|source| match source.handle() {
            NO_HANDLE => Proof::Trivial,
            _ => Proof::Use(source),
        })
    }

    /// ```text
    /// x @ t u is held    u ≤ v where t is covariant, and v ≤ u where it is contravariant
    /// ────────────────────────────────────────────────────────────────────────────────── convert
    /// x @ t v
    /// ```
    /// If `t v` needs no evidence, `x @ t u` is kept. Otherwise, if it is duplicable, `x @ t v` is.
    fn convert(&mut self, fact: &Fact, goal: &Goal, wanted: &Ty, subgoals: &mut Vec<Goal>) -> bool {
        let Head::Apply(name) = wanted.head() else {
            return false;
        };
        let pairs = fact.ty.parts().iter().zip(wanted.parts()).enumerate();
        let arguments: Option<Box<[Conversion]>> = pairs
            .map(|(position, (held, wanted))| self.convert_argument(name, position, held, wanted))
            .collect();
        let Some(arguments) = self.count_found(Rule::Convert, arguments) else {
            return false;
        };
        // Solving a variable for one argument may have unfolded the fact. Its parts are still held.
        if !self.is_at_hand(fact) {
            subgoals.push(goal.clone());
            return true;
        }
        let proof = self.converted(fact, wanted, name, arguments);
        self.settle_goal(goal, proof)
    }

    fn converted(
        &mut self,
        fact: &Fact,
        wanted: &Ty,
        name: TypeName,
        arguments: Box<[Conversion]>,
    ) -> Option<Proof> {
        let changes_evidence = arguments.iter().any(|it| *it != Conversion::default());
        let subject = Some(fact.anchor).filter(|it| *it != Var::FLOATING);
        let permission = || Ty::permission(subject, wanted.clone());
        let from = |source| Proof::Convert {
            source,
            name,
            arguments,
        };
        if changes_evidence && self.state.is_weightless(wanted) {
            let source = self.reach(fact).moved();
            return Some(Proof::Use(Source::Copy(
                self.have(permission(), from(source)),
            )));
        }
        let converted = from(self.take(fact)?);
        if !changes_evidence
            || self.state.is_duplicable(fact)
            || !self.state.is_always_duplicable(wanted)
        {
            return Some(converted);
        }
        // A callee does not hand back what is duplicable, so the caller must not give its only copy.
        let kept = self.have(permission(), converted);
        let mut supply = self.supply(kept);
        supply.evidence = supply.evidence.shared();
        self.assume(subject, wanted, supply);
        Some(Proof::Use(Source::Copy(kept)))
    }

    fn convert_argument(
        &mut self,
        name: TypeName,
        position: usize,
        held: &Ty,
        wanted: &Ty,
    ) -> Option<Conversion> {
        let definition = &self.state.definitions[name];
        let (kind, variance) = (
            definition.parameters[position],
            definition.variance[position],
        );
        let mut conversion = Conversion::default();
        if self.unify(held, wanted) || variance == Variance::Unused {
            return Some(conversion);
        }
        if kind == Kind::Value {
            return self
                .prove_equal_integers(held, wanted)
                .then_some(conversion);
        }
        if variance != Variance::Contravariant {
            conversion.forward = Some(self.coerce(kind, held, wanted)?);
        }
        if variance != Variance::Covariant {
            conversion.backward = Some(self.coerce(kind, wanted, held)?);
        }
        (variance != Variance::Constrained || self.prove_same_modes(held, wanted))
            .then_some(conversion)
    }

    /// ```text
    /// x @ C { f = y } adopts u is held    y @ t    p    u ≤ v
    /// ─────────────────────────────────────────────────────── prove-structure
    /// x @ C { f: t | p } adopts v
    /// ```
    fn prove_structure(
        &mut self,
        fact: &Fact,
        goal: &Goal,
        wanted: &Ty,
        subgoals: &mut Vec<Goal>,
    ) -> bool {
        let fields = fact.ty.fields();
        let (held, block) = (fact.ty.as_block(), wanted.as_block());
        let branch = block.as_ref().map(|block| block.constructor.branch);
        let Some(source) = self.take(fact) else {
            return self.count_outcome(Rule::ProveStructure, false);
        };
        let mut adoptees = None;
        if let (Some(held), Some(block)) = (held, &block)
            && held.adopts.head() != Head::Nobody
            && !self.unify(held.adopts, block.adopts)
        {
            let Some(coercion) = self.coerce(Kind::Type, held.adopts, block.adopts) else {
                return self.count_outcome(Rule::ProveStructure, false);
            };
            adoptees = Some(Box::new(coercion));
        }
        let holes = self
            .draft
            .new_holes(fields.len() + usize::from(block.is_some()));
        let proof = Proof::Structure {
            source,
            branch,
            adoptees,
            parts: holes,
        };
        self.draft.fill(goal.hole, proof);
        let mut goal = goal.clone();
        let owner = block.as_ref().map(|block| block.constructor.owner);
        goal.folds
            .push((self.state.representative(fact.anchor), owner));
        let parts = wanted
            .fields()
            .iter()
            .chain(block.map(|block| block.permission));
        subgoals.extend(
            parts
                .zip(holes.iter())
                .enumerate()
                .map(|(position, (part, hole))| {
                    let value = fields.get(position).and_then(|it| self.state.value_of(it));
                    goal.part(value, part.clone(), hole)
                }),
        );
        self.count_outcome(Rule::ProveStructure, true)
    }

    /// ```text
    /// data t a = … | C { … } | …     x @ C { … }[u/a], without using this very goal
    /// ───────────────────────────────────────────────────────────────────────────── fold
    /// x @ t u
    /// ```
    fn fold(
        &mut self,
        constructor: Constructor,
        goal: &Goal,
        wanted: &Ty,
        subgoals: &mut Vec<Goal>,
    ) -> bool {
        let Some(value) = goal.subject else {
            return false;
        };
        let key = (self.state.representative(value), Some(constructor.owner));

        // A cycle goes ever deeper, so on a long path it is enough to look now and then.
        let is_due = goal.folds.len() < 64 || goal.folds.len().is_power_of_two();
        let is_cyclic =
            is_due && goal.folds.iter().filter(|fold| **fold == key).count() >= MAX_REFOLDS;
        if !is_cyclic {
            let branch = self.state.branch_at(constructor, wanted.parts());
            let hole = self.draft.new_hole();
            self.draft
                .fill(goal.hole, Proof::Fold(constructor.branch, hole));
            subgoals.push(Goal {
                hole,
                framing: goal.framing.inside(),
                ..goal.restated(branch)
            });
        }
        self.count_outcome(Rule::Fold, !is_cyclic)
    }
}
