//! Using facts: finding what an operation needs of a value, and taking it.

use super::{Evidence, Fact, Spent};
use crate::typing::report::Blame;
use crate::typing::types::{Head, Ty, Var};
use crate::typing::{Leniency, Rule, Search};
use mezzo_kernel::derivation::{Action, Source, Step};
use mezzo_syntax::resolved::{Constructor, Mode};
use smallvec::SmallVec;
use std::rc::Rc;

impl Search<'_> {
    /// ```text
    /// p is duplicable
    /// ─────────────── copy-permission        ─────────── consume-permission
    /// p  ⊢  p * p                            p * q  ⊢  p, leaving q
    /// ```
    pub(in crate::typing) fn take(&mut self, fact: &Fact) -> Option<Source> {
        if !self.is_at_hand(fact) {
            return self.count_found(Rule::ConsumePermission, None);
        }
        if !self.is_plainly_shareable(&fact.ty) {
            self.state.ledger.taken.push(fact.clone());
        }
        let is_duplicable = self.state.is_duplicable(fact);
        if self.count_outcome(Rule::CopyPermission, is_duplicable) {
            self.suspect(fact);
            return Some(fact.evidence.copied());
        }
        self.count_applied(Rule::ConsumePermission);
        let evidence = self.reach(fact);
        if self.state.is_held(fact) {
            self.consume(fact);
        }
        Some(evidence.moved())
    }

    /// Whether a fact that was found a moment ago may be used now. Solving a variable in between
    /// can unfold it, or show that it is affine and outside the current function.
    pub(in crate::typing) fn is_at_hand(&self, fact: &Fact) -> bool {
        fact.was_duplicable
            || self.inside.leniency != Leniency::Strict
            || self.state.is_visible(fact)
                && (self.state.is_held(fact) || self.state.is_copied_freely(fact))
    }

    fn consume(&mut self, fact: &Fact) {
        self.state.remove(fact);
        let spent = Spent {
            fact: fact.clone(),
            span: self.clues.occasion.span,
            callee: self.clues.occasion.callee,
            is_partial: false,
            route: self.clues.route.clone(),
        };
        let anchor = self.state.representative(fact.anchor);
        // Its type may have been found exclusive only since it was added.
        let is_block = self.state.is_exclusive(fact);
        let entry = self.state.context.entry_mut(anchor);
        entry.spent = Some(Rc::new(spent));
        if is_block {
            entry.block_witness = Some(fact.evidence.handle);
        }
    }

    /// The evidence of an affine fact.
    pub(in crate::typing) fn reach(&mut self, fact: &Fact) -> Evidence {
        self.suspect(fact);
        self.state.moved.insert(fact.id);
        if fact.depth == self.state.context.depth {
            fact.evidence
        } else {
            fact.evidence.shared()
        }
    }

    /// After an error, using a fact that is gone or outside the current function gets the blame.
    fn suspect(&mut self, fact: &Fact) {
        if self.inside.leniency == Leniency::Strict {
            return;
        }
        let entry = self
            .state
            .context
            .entry(self.state.representative(fact.anchor));
        match entry.and_then(|entry| entry.spent.clone()) {
            Some(spent) if spent.fact.id == fact.id && !self.state.is_held(fact) => {
                self.blame(Blame::Consumed(spent))
            }
            _ if !self.state.is_visible(fact) => self.blame(Blame::Captured(fact.clone())),
            _ => {}
        }
    }

    /// Types that are duplicable by their very form.
    fn is_plainly_shareable(&self, ty: &Ty) -> bool {
        let holds_only_names = || {
            ty.fields()
                .iter()
                .all(|field| field.head() == Head::Singleton)
        };
        match ty.head() {
            Head::Apply(name) => Some(name) == self.unit.int_type,
            Head::Tuple => holds_only_names(),
            Head::Block(constructor) => {
                !self.state.definitions.is_mutable(constructor) && holds_only_names()
            }
            _ => ty.is_function(),
        }
    }

    /// The first usable fact of a value that passes a test, if need be after unfolding a type of
    /// one constructor or instantiating a polymorphic one.
    pub(in crate::typing) fn expose(
        &mut self,
        value: Var,
        test: &dyn Fn(&Self, &Fact) -> bool,
    ) -> Option<Fact> {
        self.settle();
        if self.usable_facts(value).is_empty() {
            self.demand_capture(value);
        }
        let mut tried = Vec::new();
        while self.budget.spend() {
            let (facts, search) = (self.usable_facts(value), &*self);
            let held_or_stale = |is_held: bool| {
                facts.iter().filter(move |fact| {
                    is_held == (search.state.is_held(fact) && search.state.is_visible(fact))
                })
            };
            let is_closed = |fact: &Fact| {
                !tried.contains(&fact.id)
                    && (self.only_constructor(fact).is_some() || is_polymorphic(&fact.ty))
            };
            let next = [true, false].into_iter().find_map(|is_held| {
                held_or_stale(is_held)
                    .find(|fact| test(self, fact))
                    .or_else(|| held_or_stale(is_held).find(|fact| is_closed(fact)))
            })?;
            if test(self, next) {
                return Some(next.clone());
            }
            tried.push(next.id);
            match self.only_constructor(next) {
                Some(constructor) => self.unfold(next, constructor),
                None => self.instantiate_fact(next),
            }
            self.settle();
        }
        None
    }

    /// Brings into view a fact from outside the current function, if its type is duplicable once its
    /// flexible variables are. Tells whether there was one.
    pub(in crate::typing) fn demand_capture(&mut self, value: Var) -> bool {
        let facts = self
            .state
            .context
            .facts(self.state.representative(value))
            .to_vec();
        facts.iter().any(|fact| self.demand_capture_of(fact))
    }

    /// The same, for one fact.
    pub(in crate::typing) fn demand_capture_of(&mut self, fact: &Fact) -> bool {
        if self.state.is_visible(fact) {
            return false;
        }
        let known = self.state.context.hypotheses.iter();
        let known = known.filter(|it| it.depth <= fact.depth);
        let needs = self.state.needs(&fact.ty, Mode::Duplicable, known);
        let needs = needs.filter(|needs| !needs.is_empty());
        for (mode, var) in needs.iter().flatten() {
            self.state.variables.demand(*var, *mode);
        }
        needs.is_some()
    }

    /// The constructor of a folded fact whose type has no other.
    pub(in crate::typing) fn only_constructor(&self, fact: &Fact) -> Option<Constructor> {
        let (owner, branches) = self.state.definitions.as_data(&fact.ty)?;
        (branches == 1 && !fact.is_unfolded).then_some(Constructor { owner, branch: 0 })
    }

    /// ```text
    /// ───────────────────────────── instantiate-permission
    /// x @ [a] t  ⟹  x @ t[?a/a]
    /// ```
    pub(in crate::typing) fn instantiate_fact(&mut self, fact: &Fact) {
        self.count_applied(Rule::InstantiatePermission);
        let source = self.release(fact).evidence.moved();
        let (body, instance) = self.open_flexibly(&fact.ty);
        let into = self.draft.new_handle(false);
        self.write_step(Step::Instantiate {
            source,
            instance,
            into,
        });
        let supply = self.supply(into);
        let subject = (fact.anchor != Var::FLOATING).then_some(fact.anchor);
        self.assume(subject, &body, supply);
    }

    /// The line by which an expression or a pattern looks into the block that this fact describes.
    pub(in crate::typing) fn access(&mut self, fact: &Fact) -> Action {
        if !self.state.is_duplicable(fact) {
            self.reach(fact);
        }
        let owner = match fact.ty.head() {
            Head::Block(Constructor { owner, .. }) | Head::Apply(owner) => Some(owner),
            _ => None,
        };
        let branches = owner.map_or(&[][..], |it| self.units.definition(it).branches());
        Action::Access {
            handle: fact.evidence.handle,
            shows_token: branches.iter().any(|branch| branch.is_mutable),
        }
    }

    /// The facts that can be used for a variable, latest first. After an error, those that were
    /// consumed or are out of reach follow, for the machine to find out.
    pub(in crate::typing) fn usable_facts(&self, var: Var) -> SmallVec<[Fact; 2]> {
        let Some(entry) = self.state.context.entry(self.state.representative(var)) else {
            return SmallVec::new();
        };
        self.budget.spend_on(entry.facts.len());
        let mut usable = SmallVec::new();
        for fact in entry
            .facts
            .iter()
            .rev()
            .filter(|it| self.state.is_visible(it))
        {
            usable.push(fact.clone());
        }
        // Beside an exclusive fact, an outer one is from before a write, and explains nothing.
        let is_owned = |fact: &Fact| self.state.is_exclusive(fact);
        if self.inside.leniency >= Leniency::Stale {
            let is_superseded = usable.iter().any(is_owned);
            usable.extend(entry.spent.iter().map(|spent| spent.fact.clone()));
            usable.extend(
                entry
                    .facts
                    .iter()
                    .rev()
                    .filter(|fact| !is_superseded && !self.state.is_visible(fact))
                    .cloned(),
            );
        }
        usable
    }
}

/// Whether a type is quantified and is not a function's, which a call instantiates itself.
pub(in crate::typing) fn is_polymorphic(ty: &Ty) -> bool {
    matches!(ty.head(), Head::Forall(_)) && !ty.is_function()
}
