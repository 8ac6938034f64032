//! Inferring frames. Where a flexible permission is held, it can be made to contain what is
//! missing: that is how the `ammo` of a wand and the state of a callback are found.

use super::Step;
use super::agenda::{Framing, Goal};
use super::facts::Choice;
use crate::typing::types::{Head, Name, Ty, Var};
use crate::typing::{Rule, Search, deep};
use mezzo_kernel::derivation::ProofId;
use mezzo_syntax::resolved::Kind;

impl Framing {
    /// For a goal that restates one already considered for the frame.
    pub fn inside(self) -> Self {
        if self == Self::Never {
            Self::Never
        } else {
            Self::OnlyParts
        }
    }
}

impl Search<'_> {
    /// The innermost flexible permission that is held here.
    fn frame(&self) -> Option<Var> {
        let own = self
            .state
            .context
            .facts(Var::PENDING)
            .iter()
            .filter(|fact| fact.depth == self.state.context.depth);
        own.filter_map(|fact| self.state.variables.unsolved(&fact.ty))
            .max()
    }

    /// Whether a goal is a solved variable that holds the frame. Adding its parts to the frame
    /// would only make the goal grow.
    pub(super) fn stems_from_frame(&self, ty: &Ty) -> bool {
        ty.as_var().is_some()
            && self
                .frame()
                .is_some_and(|frame| self.state.occurrences(frame, ty) > 0)
    }

    /// A frame that a function only consumes, beside something else, is best found part by part,
    /// since that something may lie inside what is missing. One that it hands back must be general
    /// enough to describe every state, as the written type does.
    pub(super) fn choose_framing(&mut self, arrow: &Ty) {
        let Some(frame) = self.frame() else { return };
        let own = self
            .state
            .context
            .touched_since(self.state.context.scope_start)
            .into_iter()
            .filter(|var| *var != Var::PENDING);
        let holds_more = own
            .flat_map(|var| self.state.context.facts(var))
            .any(|fact| fact.depth == self.state.context.depth && !self.state.is_duplicable(fact));
        let frames_parts = holds_more && self.state.occurrences(frame, arrow) == 1;
        if let Some(comparison) = self.inside.comparisons.last_mut() {
            comparison.frames_parts = frames_parts;
        }
    }

    /// Where a wand is compared with `(?a | ?p) -> …`, the guess that `?a` be all that it takes but its
    /// ammunition. Otherwise the frame `?p` would take all of it, and with it what the wand has lent.
    pub(super) fn all_but_ammunition(&self, held: &Ty, wanted: &Ty) -> Option<Choice> {
        let ((Head::Arrow, [takes, _]), (Head::Arrow, [domain, _])) = (held.view(), wanted.view())
        else {
            return None;
        };
        let ((Head::Bar, [argument, frame]), (Head::Bar, [value, needed])) =
            (domain.view(), takes.view())
        else {
            return None;
        };
        self.state.variables.unsolved(frame)?;
        let var = self.state.variables.unsolved(argument)?;
        let is_ammunition = |ty: &&Ty| self.state.variables.is_opened(ty);
        let conjuncts = (needed.head() == Head::Star).then(|| needed.parts())?;
        let (ammunition, rest): (Vec<&Ty>, Vec<&Ty>) = conjuncts.iter().partition(is_ammunition);
        (!ammunition.is_empty() && !rest.is_empty()).then(|| {
            let rest = Ty::star(rest.into_iter().cloned().collect());
            Choice::Guess(var, Ty::new(Head::Bar, [value.clone(), rest]))
        })
    }

    /// Proves a goal with the help of the frame, if there is one that could hold it.
    pub(super) fn frame_goal(&mut self, goal: &Goal) -> Option<Step> {
        let frame = self.frame().filter(|_| goal.framing == Framing::Allowed)?;
        let is_compound = goal.subject.is_none()
            && (self.state.expand_alias(&goal.ty).is_some() || goal.ty.head().binders() > 0);
        if is_compound
            || goal
                .subject
                .is_some_and(|value| !self.state.is_expressible(frame, &Ty::var(value)))
        {
            return None;
        }
        let mut ways = [Self::frame_whole, Self::frame_parts];
        if self
            .inside
            .comparisons
            .last()
            .is_none_or(|comparison| comparison.frames_parts)
        {
            ways.reverse();
        }
        let proof = self
            .attempt(|search| search.prove_apart(goal, Framing::Never))
            .or_else(|| {
                ways.into_iter()
                    .find_map(|way| self.attempt(|search| way(search, goal, frame)))
            });
        Some(Step::when(proof.is_some()))
    }

    fn frame_whole(&mut self, goal: &Goal, frame: Var) -> Option<ProofId> {
        self.abduce(frame, Ty::permission(goal.subject, goal.ty.clone()))?;
        self.prove_apart(goal, Framing::Never)
    }

    /// Goes into a value's structure, which the frame supplies if it is mutable and held outside.
    fn frame_parts(&mut self, goal: &Goal, frame: Var) -> Option<ProofId> {
        let value = goal.subject?;
        let structure = self
            .state
            .context
            .facts(value)
            .iter()
            .rfind(|fact| fact.is_structure())?
            .clone();
        if !self.state.is_visible(&structure) {
            self.abduce(frame, Ty::at(value, structure.ty))?;
        }
        self.prove_apart(goal, Framing::OnlyParts)
    }

    fn prove_apart(&mut self, goal: &Goal, framing: Framing) -> Option<ProofId> {
        deep(|| {
            self.prove(
                Goal {
                    framing,
                    ..goal.clone()
                },
                Vec::new(),
            )
        })
    }

    /// ```text
    /// ?p is held    ?p := q * ?r
    /// ────────────────────────── abduce-frame
    /// q is held
    /// ```
    fn abduce(&mut self, frame: Var, missing: Ty) -> Option<()> {
        let rest = self.state.variables.flexible_at(
            self.state.variables[frame].level,
            Kind::Perm,
            Name::Anonymous,
        );
        let solved = self.solve(frame, &Ty::new(Head::Star, [missing, Ty::var(rest)]));
        self.count_outcome(Rule::AbduceFrame, solved).then_some(())
    }
}
