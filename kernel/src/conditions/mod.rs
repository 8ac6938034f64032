//! Stating side conditions, from the kernel's own context.
//!
//! On modes, contradictions and separation, Z3 is a second opinion on what a rule has found. On
//! arithmetic it is the only one.

mod formulas;
pub mod question;
mod skeletons;

use crate::context::{Constraint, Held, Permission};
use crate::derivation::{Form, Handle};
use crate::show::mode_name;
use crate::types::{MODES, Ty};
use crate::{Flow, Kernel};
use mezzo_syntax::resolved::{Mode, TypeName};
use question::{Condition, Question, Skeleton};
use rustc_hash::{FxHashMap, FxHashSet};
use skeletons::Skeletons;

/// The largest type or fact of a question. Whoever hashes or drops one recurses over it.
const MAX_NODES: u32 = 2_000_000;
const MAX_HEIGHT: u32 = 200_000;

impl Kernel<'_> {
    fn pay_to_state(&self, ty: &Ty) -> Flow {
        if ty.size > MAX_NODES || ty.height > MAX_HEIGHT {
            self.budget.set(0);
        }
        self.pay(ty.size)
    }

    fn state(&mut self, question: Question, describe: impl FnOnce(&Self) -> String) {
        let description = self.options.describes_conditions.then(|| describe(self));
        self.conditions.push(Condition {
            span: self.span,
            question,
            description: description.unwrap_or_default(),
        });
    }

    /// Builds a question about modes, under the oldest so many constraints.
    fn about_modes(
        &mut self,
        known: usize,
        build: impl FnOnce(&mut Skeletons, Vec<(Mode, Skeleton)>) -> Question,
    ) -> Question {
        let mut relied_on = std::mem::take(&mut self.definitions.relied_on);
        let assumed = &self.context.constraints[..known];
        let mut skeletons = Skeletons::new(self, assumed, &mut relied_on);
        // They come first, as a number that is given under a quantifier may not outlast it.
        let hypotheses = skeletons.hypotheses();
        let question = build(&mut skeletons, hypotheses);
        self.definitions.relied_on = relied_on;
        question
    }

    pub(crate) fn state_mode(&mut self, known: usize, mode: Mode, ty: &Ty) {
        let question = self.about_modes(known, |skeletons, hypotheses| Question::Mode {
            subject: skeletons.whole(ty),
            mode,
            hypotheses,
        });
        self.state(question, |it| {
            format!("`{}` is {}", it.show(ty), mode_name(mode))
        });
    }

    /// Two permissions for one value.
    pub(crate) fn state_contradiction(&mut self, owned: [Permission; 2]) {
        let tags = match owned.each_ref().map(|it| it.ty.form) {
            [Form::Block(one), Form::Block(other)] if one.owner == other.owner => {
                vec![(0, one.branch), (0, other.branch)]
            }
            _ => Vec::new(),
        };
        let question = self.about_modes(self.context.constraints.len(), |skeletons, hypotheses| {
            Question::Contradiction {
                tags,
                owned: owned
                    .iter()
                    .map(|it| (0, skeletons.whole(&it.ty)))
                    .collect(),
                equalities: Vec::new(),
                hypotheses,
            }
        });
        self.state(question, |kernel| {
            let [one, other] = owned.each_ref().map(|it| kernel.show_permission(it));
            format!("`{one}` contradicts `{other}`")
        });
    }

    pub(crate) fn note_taken(&mut self, handle: Handle, held: &Held) {
        if !self.is_plainly_duplicable(held) {
            self.taken.push(handle);
        }
    }

    /// Runs the proof of a call's argument. What it takes must have been held before it, and be
    /// taken once unless it is duplicable.
    pub(crate) fn held_apart(&mut self, proof: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let mark = self.context.mark();
        self.taken.clear();
        proof(self)?;
        if self.taken.len() < 2 {
            return Ok(());
        }
        let moved: FxHashSet<Handle> = self.context.spent_since(mark).collect();
        let (mut numbers, mut held, mut taken) = (FxHashMap::default(), Vec::new(), Vec::new());
        for handle in &self.taken {
            let next = numbers.len() as u32;
            let number = *numbers.entry(*handle).or_insert(next);
            let was_held = self.context.is_live(*handle) || moved.contains(handle);
            held.extend(was_held.then_some(number));
            taken.push((number, self.context.once_held(*handle)?.spelled_out()));
        }
        let question = self.about_modes(self.context.constraints.len(), |skeletons, hypotheses| {
            Question::Separation {
                taken: taken
                    .iter()
                    .map(|(number, it)| (*number, skeletons.whole(&it.ty)))
                    .collect(),
                held,
                hypotheses,
            }
        });
        self.state(question, |kernel| {
            let shown: Vec<_> = taken
                .iter()
                .map(|(_, it)| kernel.show_permission(it))
                .collect();
            format!("`{}` are held apart", shown.join("`, `"))
        });
        Ok(())
    }

    pub(crate) fn state_entailment(&mut self, facts: &[(Ty, bool)], goal: &Ty) -> Flow {
        let question = self.entailment(facts, goal)?;
        self.state(question, |kernel| match goal.view() {
            (Form::Either, []) => "the arithmetic facts are contradictory".into(),
            _ => format!("`{}` holds", kernel.show(goal)),
        });
        Ok(())
    }

    /// States each inferred fact that a condition has relied on.
    pub(crate) fn justify_facts(&mut self) {
        let mut justified = FxHashSet::default();
        while let Some(name) = self.definitions.relied_on.pop() {
            if justified.insert(name) {
                MODES
                    .into_iter()
                    .for_each(|mode| self.justify_fact(name, mode));
            }
        }
    }

    /// A fact must give its mode to every branch, with the facts of recursive uses assumed.
    fn justify_fact(&mut self, name: TypeName, mode: Mode) {
        let definition = self.definition(name).clone();
        let Some(premises) = &definition.facts[mode as usize] else {
            return;
        };
        let written = self.units.definition(name);
        let vars = self.fresh_parameters(&definition);
        for (var, (_, binder)) in vars.iter().zip(&written.parameters) {
            self.label_name(*var, *binder);
        }
        let ty = Ty::new(Form::Apply(name), vars.into_iter().map(Ty::var));
        self.context.constraints = definition.constraints.clone();
        self.context
            .constraints
            .extend(premises.iter().map(|(mode, position)| Constraint {
                mode: *mode,
                subject: ty.parts()[*position].clone(),
                depth: 0,
            }));
        let at_parameters = |body| self.substitute(body, ty.parts());
        let bodies: Vec<Ty> = definition.bodies().iter().map(at_parameters).collect();
        let question = self.about_modes(self.context.constraints.len(), |skeletons, hypotheses| {
            Question::Mode {
                subject: Skeleton::Sum(bodies.iter().map(|body| skeletons.whole(body)).collect()),
                mode,
                hypotheses,
            }
        });
        self.span = written.span;
        self.state(question, |kernel| {
            let (ty, mode) = (kernel.show(&ty), mode_name(mode));
            format!("`{ty}` has its inferred fact about being {mode}")
        });
    }
}
