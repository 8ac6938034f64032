//! Subtraction: taking a permission out of the current one, and writing the proof.
//!
//! The search works through an agenda of goals. It leaves for last those that would have to guess
//! a flexible variable, and goes back to its latest choice when a goal fails.

mod abduction;
mod agenda;
mod cycles;
mod facts;
mod flexible;
mod functions;
mod goals;
mod held_types;
mod order;
mod retracing;
mod thorough;
mod unification;

pub(super) use flexible::CallTypes;
pub(super) use functions::Comparison;

use super::types::{Ty, Var};
use super::{Leniency, Search, deep};
use agenda::{Agenda, Goal};
use facts::Choice;
use mezzo_kernel::derivation::ProofId;
use std::cell::Cell;

/// What a goal comes to after one step.
enum Step {
    /// It is proved, or replaced by simpler goals.
    Done,
    /// The ways to go on, best first. With none, it has failed.
    Choose(Vec<Choice>),
}

impl Step {
    fn when(done: bool) -> Self {
        if done {
            Self::Done
        } else {
            Self::Choose(Vec::new())
        }
    }
}

impl<'u> Search<'u> {
    /// Takes `subject @ ty`, or the permission `ty` if there is no subject. On failure the state
    /// is unspecified, so callers go through [`Search::attempt`].
    pub(super) fn subtract(&mut self, subject: Option<Var>, ty: &Ty) -> Option<ProofId> {
        let hole = self.draft.new_hole();
        self.prove(Goal::new(subject, ty.clone(), hole), Vec::new())
    }

    /// The same, with solutions to be tried for flexible variables before any is guessed.
    pub(super) fn subtract_wishing(
        &mut self,
        subject: Var,
        ty: &Ty,
        wishes: Vec<(Var, Ty)>,
    ) -> Option<ProofId> {
        let hole = self.draft.new_hole();
        self.prove(Goal::new(Some(subject), ty.clone(), hole), wishes)
    }

    /// The same, but a proof counts only if `sequel` then succeeds. If not, the next is tried.
    fn subtract_then<T>(
        &mut self,
        subject: Option<Var>,
        ty: &Ty,
        sequel: impl Fn(&mut Self, ProofId) -> Option<T>,
    ) -> Option<T> {
        let (hole, outcome) = (self.draft.new_hole(), Cell::new(None));
        let sequel = |search: &mut Self| {
            let found = sequel(search, hole);
            found.map(|found| outcome.set(Some(found))).is_some()
        };
        let mut agenda = Agenda::of(Goal::new(subject, ty.clone(), hole), Vec::new());
        agenda.sequel = Some(&sequel);
        self.search(agenda).then(|| outcome.take()).flatten()
    }

    /// Proves one goal to the end, and keeps the first proof found.
    fn prove(&mut self, goal: Goal, wishes: Vec<(Var, Ty)>) -> Option<ProofId> {
        let hole = goal.hole;
        self.search(Agenda::of(goal, wishes)).then_some(hole)
    }

    fn search(&mut self, mut agenda: Agenda<'_, 'u>) -> bool {
        loop {
            self.settle();
            let is_dead = self.state.context.is_contradictory;
            let Some(mut goal) = (!is_dead).then(|| self.next_goal(&mut agenda)).flatten() else {
                return agenda.sequel.is_none_or(|sequel| sequel(self));
            };
            if !self.budget.spend() {
                return false;
            }
            self.note_need(&mut goal);
            let Step::Choose(mut choices) = self.step(&mut goal, &mut agenda) else {
                continue;
            };
            if !choices.is_empty() && self.may_postpone(&goal, &agenda) {
                choices.push(Choice::Postpone);
            }
            choices.extend(self.use_of_bottom());
            match self.choose(&goal, &choices, &mut agenda) {
                Chosen::Committed => {}
                Chosen::Finished => return true,
                Chosen::Inapplicable if self.inside.leniency == Leniency::Anything => {
                    self.excuse(&goal)
                }
                Chosen::Inapplicable | Chosen::Refuted => {
                    self.note_dead_end(goal.subject, &goal.ty);
                    return false;
                }
            }
        }
    }

    /// Tries each choice with the rest of the agenda.
    fn choose(&mut self, goal: &Goal, choices: &[Choice], agenda: &mut Agenda<'_, 'u>) -> Chosen {
        if let [only] = choices
            && self.inside.leniency == Leniency::Strict
        {
            // Whoever started the search undoes a failure.
            let mut subgoals = Vec::new();
            let applies = self.follow(only, goal, &mut subgoals);
            agenda.extend(subgoals);
            return if applies {
                Chosen::Committed
            } else {
                Chosen::Inapplicable
            };
        }
        let mut outcome = Chosen::Inapplicable;
        for (position, choice) in choices.iter().enumerate() {
            let (snapshot, horizon) = (self.snapshot(), self.state.variables.horizon());
            if self.inside.leniency != Leniency::Strict {
                self.clues.route = goal.route.clone();
            }
            let mut subgoals = Vec::new();
            if self.follow(choice, goal, &mut subgoals) {
                // A proof that guessed nothing, and took only what was asked for, is as good as any.
                let is_free = subgoals.is_empty()
                    && (!self.state.has_taken_since(&snapshot.state)
                        || matches!(choice, Choice::Exact(_)))
                    && self
                        .state
                        .changed_since(&snapshot.state)
                        .all(|var| var >= horizon);
                if is_free || position + 1 == choices.len() {
                    agenda.extend(subgoals);
                    return Chosen::Committed;
                }
                let mut rest = agenda.fork(self.budget);
                rest.extend(subgoals);
                if deep(|| self.search(rest)) {
                    return Chosen::Finished;
                }
                outcome = Chosen::Refuted;
            }
            self.restore(snapshot);
        }
        outcome
    }
}

enum Chosen {
    /// One choice was made for good, and the agenda goes on.
    Committed,
    /// One choice led to the end of the agenda.
    Finished,
    /// Some choices applied, and the rest of the agenda failed after each.
    Refuted,
    Inapplicable,
}
