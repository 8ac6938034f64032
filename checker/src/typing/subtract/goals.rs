//! The rules that follow from the form of a goal alone.

use super::Step;
use super::agenda::{Agenda, Framing, Goal};
use super::facts::Choice;
use crate::typing::report::{Blame, Need};
use crate::typing::types::{Head, Level, Name, Ty, Var};
use crate::typing::{Leniency, Rule, Search};
use mezzo_kernel::derivation::{self, Proof, ProofId, Source};
use mezzo_syntax::resolved::Mode;
use std::rc::Rc;

impl Search<'_> {
    pub(super) fn step(&mut self, goal: &mut Goal, agenda: &mut Agenda) -> Step {
        self.draft.fill(goal.hole, Proof::Trivial);
        let ty = self.state.resolve(&goal.ty);
        let subject = goal.subject.map(|value| self.state.representative(value));
        if self.stems_from_frame(&goal.ty) {
            goal.framing = Framing::Never;
        }
        (goal.subject, goal.ty) = (subject, ty.clone());
        if let Some(choices) = self.retracings(goal) {
            return Step::Choose(choices);
        }
        match (subject, ty.view()) {
            (_, (Head::Unknown | Head::Empty, _)) => Step::Done,
            (Some(value), (Head::Singleton, [other])) => {
                Step::when(self.prove_singleton(value, other))
            }
            (Some(value), (Head::Named, [other, body])) => {
                let is_named_so = self.prove_singleton(value, other);
                agenda.push(goal.restated(body.clone()));
                Step::when(is_named_so)
            }
            (_, (Head::Bar | Head::Returns | Head::Star, parts)) => {
                self.prove_conjunction(goal, parts, agenda)
            }
            (None, (Head::At, [anchor, body])) => {
                agenda.push(goal.part(self.state.value_of(anchor), body.clone(), goal.hole));
                Step::Done
            }
            (None, (Head::Constrained(mode), [body, constrained]))
                if body.head() == Head::Empty =>
            {
                Step::when(self.prove_constraint(mode, constrained))
            }
            (_, (Head::Constrained(_), [body, constrained])) => {
                let constraint = Ty::new(ty.head(), [Ty::leaf(Head::Empty), constrained.clone()]);
                agenda.extend([
                    goal.restated(body.clone()),
                    goal.part(None, constraint, self.draft.new_hole()),
                ]);
                Step::Done
            }
            (None, (Head::Compare(_) | Head::Either, _)) => match self.state.guess_operand(&ty) {
                Some((var, values)) => {
                    let guess = |value| Choice::Guess(var, Ty::var(value));
                    Step::Choose(values.into_iter().map(guess).collect())
                }
                None => {
                    let proof = self
                        .prove_arithmetic(&ty)
                        .map(|it| Proof::Use(Source::Copy(it)));
                    Step::when(self.settle_goal(goal, proof))
                }
            },
            (Some(value), _) if self.state.variables.is_unsolved(value) => {
                match self.state.expand_alias(&ty) {
                    Some(body) => {
                        agenda.push(goal.restated(body));
                        Step::Done
                    }
                    None => Step::Choose(self.guess_subject(value, &ty)),
                }
            }
            (_, (Head::Var(var), _)) if self.state.variables.is_unsolved(var) => {
                goal.note_guess(var);
                Step::Choose(self.guess_type(var, goal, agenda))
            }
            _ => self
                .frame_goal(goal)
                .unwrap_or_else(|| self.step_inside(goal, agenda)),
        }
    }

    /// Records the proof of a goal, and tells whether there was one.
    pub(super) fn settle_goal(&mut self, goal: &Goal, proof: Option<Proof>) -> bool {
        proof
            .map(|proof| self.draft.fill(goal.hole, proof))
            .is_some()
    }

    /// Goes into a goal that is not to be added to a frame as it is written.
    fn step_inside(&mut self, goal: &Goal, agenda: &mut Agenda) -> Step {
        // A subject of flexible type takes the goal as it is written, aliases and all.
        if let Some(choices) = self.choices_for_flexible_fact(goal) {
            return Step::Choose(choices);
        }
        let (restated, hole) = match (goal.subject, goal.ty.head()) {
            (Some(value), Head::Dynamic) if self.prove_dynamic(value, goal) => return Step::Done,
            (_, Head::Exists(_)) => self.prove_existential(goal),
            (_, Head::Forall(_)) if !goal.ty.is_function() => self.prove_universal(goal),
            _ => match self.state.expand_alias(&goal.ty) {
                Some(body) => (body, goal.hole),
                None => return Step::Choose(self.choices(goal)),
            },
        };
        let framing = if goal.subject.is_some() {
            goal.framing.inside()
        } else {
            goal.framing
        };
        let packs = if matches!(goal.ty.head(), Head::Exists(_)) {
            goal.subject
        } else {
            goal.packs
        };
        // A new variable is a new reason to instantiate what is held.
        let is_general = matches!(goal.ty.head(), Head::Forall(_));
        agenda.push(Goal {
            framing,
            packs,
            hole,
            instantiated: if is_general { 0 } else { goal.instantiated },
            ..goal.restated(restated)
        });
        Step::Done
    }

    /// ```text
    /// x = y
    /// ─────── prove-singleton
    /// x @ =y
    /// ```
    fn prove_singleton(&mut self, value: Var, other: &Ty) -> bool {
        let value = Ty::var(value);
        let equal = self.unify(&value, other) || self.prove_equal_integers(&value, other);
        self.count_outcome(Rule::ProveSingleton, equal)
    }

    /// ```text
    /// x @ t, and p out of what that leaves
    /// ──────────────────────────────────── prove-conjunction
    /// x @ (t | p)
    /// ```
    fn prove_conjunction(&mut self, goal: &Goal, parts: &[Ty], agenda: &mut Agenda) -> Step {
        self.count_applied(Rule::ProveConjunction);
        let mut subject = goal.subject;
        let holes = self.draft.new_holes(parts.len());
        self.draft.fill(goal.hole, Proof::Conjunction(holes));
        agenda.extend(
            parts
                .iter()
                .zip(holes.iter())
                .map(|(part, hole)| goal.part(subject.take(), part.clone(), hole)),
        );
        Step::Done
    }

    /// ```text
    /// t has the mode, by the facts and the constraints in scope
    /// ───────────────────────────────────────────────────────── prove-constraint
    /// mode t
    /// ```
    fn prove_constraint(&mut self, mode: Mode, subject: &Ty) -> bool {
        let holds = self.state.demand_mode(subject, mode, Level::LATEST);
        self.count_outcome(Rule::ProveConstraint, holds)
    }

    /// ```text
    /// x has, or once had, an exclusive type
    /// ───────────────────────────────────── prove-dynamic
    /// x @ dynamic
    /// ```
    fn prove_dynamic(&mut self, value: Var, goal: &Goal) -> bool {
        let mut facts = self.state.context.facts(value).iter();
        let held = facts.find(|fact| self.state.is_exclusive(fact));
        let witness = held
            .map(|fact| fact.evidence.handle)
            .or_else(|| self.state.context.entry(value)?.block_witness);
        let is_dynamic = self.settle_goal(goal, witness.map(Proof::Dynamic));
        self.count_outcome(Rule::ProveDynamic, is_dynamic)
    }

    /// ```text
    /// x @ t[?a/a]
    /// ─────────── prove-existential
    /// x @ {a} t
    /// ```
    fn prove_existential(&mut self, goal: &Goal) -> (Ty, ProofId) {
        self.count_applied(Rule::ProveExistential);
        let ((body, witnesses), hole) = (self.open_flexibly(&goal.ty), self.draft.new_hole());
        self.draft.fill(goal.hole, Proof::Witness(witnesses, hole));
        (body, hole)
    }

    /// ```text
    /// x @ t    a is new
    /// ───────────────── prove-universal
    /// x @ [a] t
    /// ```
    pub(super) fn prove_universal(&mut self, goal: &Goal) -> (Ty, ProofId) {
        self.count_applied(Rule::ProveUniversal);
        let ((body, vars), hole) = (self.state.open_rigidly(&goal.ty), self.draft.new_hole());
        vars.iter()
            .for_each(|var| self.write_step(derivation::Step::Generic(var)));
        self.draft.fill(goal.hole, Proof::Generalise(vars, hole));
        (body, hole)
    }

    /// After an error, keeps track of which permission a message would speak of.
    pub(super) fn note_need(&mut self, goal: &mut Goal) {
        self.clues.dead_end = None;
        if self.inside.leniency == Leniency::Strict {
            return;
        }
        self.clues.refuted = None;
        let subject = goal.subject.map(|value| self.state.representative(value));
        let ty = self.state.resolve(&goal.ty);
        goal.route = self.route_to(&goal.route, subject, &ty, goal.hole);
        self.clues.route = goal.route.clone();
        let is_named = subject
            .is_some_and(|value| matches!(self.state.variables[value].name, Name::Declared(_)));
        let is_plumbing = matches!(
            ty.head(),
            Head::Named | Head::Bar | Head::Returns | Head::Constrained(_) | Head::Tuple
        );
        let need = goal.need.clone().unwrap_or_else(|| {
            Rc::new(Need {
                subject,
                ty: ty.clone(),
            })
        });
        if !is_plumbing
            && self.state.variables.unsolved(&ty).is_none()
            && (is_named || subject.is_some() && ty.head() != Head::Singleton)
        {
            goal.need = Some(Rc::clone(&need));
        }
        self.clues.need = Some(need);
    }

    /// After an error, goes past a goal that nothing meets, with no evidence for it.
    pub(super) fn excuse(&mut self, goal: &Goal) {
        let (subject, ty) = (
            goal.subject.map(|value| self.state.representative(value)),
            self.state.resolve(&goal.ty),
        );
        self.draft.fill(goal.hole, Proof::Missing);
        self.claim(&ty);
        (self.clues.need, self.clues.route) = (goal.need.clone(), goal.route.clone());
        self.blame(Blame::Missing(Need { subject, ty }));
    }
}
