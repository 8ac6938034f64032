//! Why every type is a subtype of itself.
//!
//! Adding `x @ t` takes `t` apart, and subtracting it goes into the same forms in the same order.
//! Only at a quantifier does that need a guess, and a thorough search first tries the one that
//! retraces the adding:
//!
//! ```text
//! {a} t    was opened at some b     so it is proved at that b
//! [a] t    was kept whole           so it is used whole, or at the instance that the goal is
//! ```
//!
//! Every other leaf of `t` is held as it stands: a fact, an equality or a constraint.

use super::agenda::Goal;
use super::facts::Choice;
use crate::typing::permissions::{Fact, is_polymorphic};
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Rule, Search};
use mezzo_kernel::derivation::{self, Many, Proof, Source, Step};

impl Search<'_> {
    /// The ways to meet a goal from the quantified permissions of its subject, if there are any.
    /// Going into the goal's own form is one of them.
    pub(super) fn retracings(&mut self, goal: &Goal) -> Option<Vec<Choice>> {
        let is_trivial = matches!(goal.ty.head(), Head::Unknown | Head::Empty);
        if !(self.is_thorough() || is_polymorphic(&goal.ty))
            || goal.is_entered
            || is_trivial
            || self.state.variables.unsolved(&goal.ty).is_some()
        {
            return None;
        }
        let (mut choices, repackings_at_others) = self.repackings(goal);
        let facts = self.usable_facts(goal.subject.unwrap_or(Var::FLOATING));
        for fact in &facts {
            // Even the first search tries the whole, or `[a] {b} b` would be its own witness for ever.
            let counts = 0..=quantifiers(&fact.ty) * usize::from(self.is_thorough());
            if matches!(fact.ty.head(), Head::Forall(_)) {
                choices.extend(counts.map(|count| Choice::Instance(fact.clone(), count)));
            }
        }
        let mut later = repackings_at_others;
        later.extend(self.guess_whole_type(goal));
        if choices.is_empty() && later.is_empty() {
            return None;
        }
        choices.push(Choice::Enter);
        choices.append(&mut later);
        // A goal such as `=y` or `(t | p)` never looks for a fact, but may lie inside one.
        let is_untried = |fact: &Fact| is_polymorphic(&fact.ty) && fact.id > goal.instantiated;
        if self.is_thorough() {
            choices.extend(
                facts
                    .into_iter()
                    .filter(is_untried)
                    .map(Choice::Instantiate),
            );
        }
        Some(choices)
    }

    /// The witnesses at which the subject was opened: from this very type, and from others.
    fn repackings(&mut self, goal: &Goal) -> (Vec<Choice>, Vec<Choice>) {
        let (mut same, mut others) = (Vec::new(), Vec::new());
        if !matches!(goal.ty.head(), Head::Exists(_)) {
            return (same, others);
        }
        let openings = self.state.context.openings.clone();
        self.budget.spend_on_scanning(openings.len());
        for opening in openings.iter() {
            let count = opening.witnesses.count as usize;
            if opening.subject.map(|it| self.state.representative(it)) != goal.subject
                || count > quantifiers(&goal.ty)
            {
                continue;
            }
            let mut pairs = leading(&opening.ty).zip(leading(&goal.ty)).take(count);
            if self.already_equal(&opening.ty, &goal.ty) {
                same.push(Choice::Repack(opening.witnesses));
            } else if goal.subject.is_some() && pairs.all(|(one, other)| one.is_like(other)) {
                others.push(Choice::Repack(opening.witnesses));
            }
        }
        (same, others)
    }

    /// ```text
    /// x @ {a} t was opened at b     x @ t[b/a]
    /// ──────────────────────────────────────── prove-existential
    /// x @ {a} t
    /// ```
    pub(super) fn repack(&mut self, goal: &Goal, witnesses: Many<derivation::Var>) -> Goal {
        self.count_applied(Rule::ProveExistential);
        let (vars, hole) = (witnesses.iter().map(Var::from), self.draft.new_hole());
        let body = self.state.instantiated(&goal.ty, vars.clone());
        let witnesses = self.draft.mention_all(vars);
        self.draft.fill(goal.hole, Proof::Witness(witnesses, hole));
        Goal {
            hole,
            framing: goal.framing.inside(),
            ..goal.restated(body)
        }
    }

    /// ```text
    /// x @ [a] t is held     t[?a/a] = u
    /// ───────────────────────────────── instantiate-permission
    /// x @ u
    /// ```
    pub(super) fn use_instance(&mut self, fact: &Fact, count: usize, wanted: &Ty) -> Option<Proof> {
        let (mut ty, mut vars) = (&fact.ty, Vec::new());
        while let (Head::Forall(bound), [body]) = ty.view()
            && vars.len() < count
        {
            vars.push(self.state.variables.flexible(bound.kind, bound.name()));
            ty = body;
        }
        let body = self.state.instantiated(&fact.ty, vars.iter().copied());
        self.unify(&body, wanted).then_some(())?;
        let source = self.take(fact)?;
        if vars.is_empty() {
            return Some(Proof::Use(source));
        }
        self.count_applied(Rule::InstantiatePermission);
        let (instance, into) = (
            self.draft.mention_all(vars.into_iter()),
            self.draft.new_handle(false),
        );
        self.write_step(Step::Instantiate {
            source,
            instance,
            into,
        });
        Some(Proof::Use(Source::Move(into)))
    }
}

/// The quantifiers of one sort that a type starts with.
fn leading(ty: &Ty) -> impl Iterator<Item = Head> {
    let sort = std::mem::discriminant(&ty.head());
    std::iter::successors(Some(ty), |ty| ty.parts().first())
        .map(Ty::head)
        .take_while(move |head| head.binders() > 0 && std::mem::discriminant(head) == sort)
}

fn quantifiers(ty: &Ty) -> usize {
    leading(ty).count()
}
