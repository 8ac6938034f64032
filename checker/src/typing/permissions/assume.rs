//! Adding a permission: it is expanded into facts, by steps that the derivation records.

use super::context::Opening;
use super::{Evidence, Fact};
use crate::typing::draft::many;
use crate::typing::types::{Head, Hypothesis, Level, Name, Ty, Var};
use crate::typing::{Rule, Search, deep};
use mezzo_kernel::derivation::{Handle, Many, Outcome, Step};
use mezzo_syntax::resolved::{Kind, Mode};

/// A permission being added, and since when it has been held.
#[derive(Clone, Copy, Debug)]
pub struct Supply {
    pub evidence: Evidence,
    pub born: Level,
    /// The handle that came to be held then.
    pub origin: Handle,
}

impl Supply {
    /// A part of the same permission.
    pub fn part(self, handle: Handle) -> Self {
        let evidence = Evidence::owned(handle);
        Self { evidence, ..self }
    }
}

/// A value that is about to be given its type.
#[derive(Clone, Copy)]
pub struct Fresh {
    /// What the derivation calls it.
    pub outcome: Outcome,
    /// The same variable, or an older one if the type names it.
    pub value: Var,
    pub supply: Supply,
}

impl Search<'_> {
    /// A permission that has only now become available.
    pub(in crate::typing) fn supply(&mut self, handle: Handle) -> Supply {
        Supply {
            evidence: Evidence::owned(handle),
            born: self.state.variables.tick(),
            origin: handle,
        }
    }

    pub(in crate::typing) fn fresh_value(&mut self, ty: &Ty, name: Name) -> Fresh {
        let handle = self.handle_for(ty);
        self.fresh_value_in(handle, ty, name)
    }

    pub(in crate::typing) fn fresh_value_in(
        &mut self,
        handle: Handle,
        ty: &Ty,
        name: Name,
    ) -> Fresh {
        let supply = self.supply(handle);
        let new = self
            .state
            .variables
            .rigid_at(supply.born, Kind::Value, name);
        Fresh {
            outcome: Outcome {
                value: new.into(),
                handle,
            },
            value: self.value_named_by(ty).unwrap_or(new),
            supply,
        }
    }

    pub(in crate::typing) fn assume_fresh(&mut self, fresh: Fresh, ty: &Ty) -> Var {
        self.assume(Some(fresh.value), ty, fresh.supply);
        fresh.value
    }

    fn value_named_by(&self, ty: &Ty) -> Option<Var> {
        match self.state.unalias(ty.result()).view() {
            (Head::Singleton | Head::Named, [value, ..]) => self.state.value_of(value),
            _ => None,
        }
    }

    /// Adds `subject @ ty`, or the permission `ty` if there is no subject.
    pub(in crate::typing) fn assume(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        if self.state.context.is_contradictory || !self.budget.spend() {
            return;
        }
        if let Some(var) = self.state.variables.provisional(ty) {
            self.state.context.held_default = Some(var);
        }
        let (ty, opened) = (self.state.resolve(ty), self.state.ledger.opened);
        let subject = subject.map(|value| self.state.representative(value));
        deep(|| self.assume_form(subject, &ty, supply));
        if let Some(value) = subject
            && self.state.ledger.opened > opened
            && !matches!(ty.head(), Head::Named | Head::Bar | Head::Returns)
        {
            self.note_given(value, ty);
        }
    }

    pub(super) fn note_given(&mut self, value: Var, ty: Ty) {
        let entry = self
            .state
            .context
            .entry_mut(self.state.representative(value));
        (entry.given_as, entry.given_at) = (Some(ty), self.state.ledger.opened);
    }

    fn assume_form(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        match (subject, ty.view()) {
            (_, (Head::Unknown | Head::Empty, _)) => {}
            (Some(value), (Head::Singleton, [other])) => self.assume_equal(value, other, supply),
            (Some(value), (Head::Named, [other, body])) => {
                self.assume_equal(value, other, supply);
                self.assume(subject, body, supply);
            }
            (_, (Head::Bar | Head::Returns | Head::Star, parts)) => {
                self.split_conjunction(subject, parts, supply)
            }
            (Some(value), _) if self.state.variables.is_unsolved(value) => {
                match self.state.expand_alias(ty) {
                    Some(body) => self.assume(subject, &body, supply),
                    None => self.postpone(subject, ty, supply),
                }
            }
            (_, (Head::Var(var), _)) if self.state.variables.is_unsolved(var) => {
                self.postpone(subject, ty, supply)
            }
            (_, (Head::Exists(_), _)) => self.open_existential(subject, ty, supply),
            (_, (Head::Constrained(mode), [body, constrained])) => {
                // It is known only from now on, however old the permission that it lay in.
                let now = self.state.variables.tick();
                self.assume_constraint(mode, constrained, now);
                self.assume(subject, body, supply);
            }
            (None, (Head::At, [anchor, body])) => {
                if let Some(value) = self.state.value_of(anchor) {
                    self.assume(Some(value), body, supply);
                }
            }
            (None, (Head::Compare(_) | Head::Either, _)) => {
                self.state.assume_arithmetic(ty, supply.evidence.handle)
            }
            (Some(value), (Head::Dynamic, _)) => {
                self.state.context.entry_mut(value).block_witness = Some(supply.evidence.handle)
            }
            (Some(value), (Head::Tuple | Head::Block(_), _)) => {
                self.split_structure(value, ty, supply)
            }
            (Some(_), (Head::Forall(_), _))
                if self.state.spelled_out(ty).under_foralls().head() == Head::Tuple =>
            {
                let (source, into) = (supply.evidence.moved(), self.draft.new_handle(false));
                self.write_step(Step::Distribute { source, into });
                let parts = distributed(&self.state.spelled_out(ty));
                self.assume(subject, &parts, supply.part(into))
            }
            _ => match self.state.expand_alias(ty) {
                Some(body) => self.assume(subject, &body, supply),
                None => {
                    let fact = self.new_fact(
                        subject.or(ty.as_var()).unwrap_or(Var::FLOATING),
                        ty.clone(),
                        supply,
                    );
                    self.hold(fact);
                }
            },
        }
    }

    pub(in crate::typing) fn new_fact(&mut self, anchor: Var, ty: Ty, supply: Supply) -> Fact {
        self.state.ledger.facts += 1;
        let Supply {
            evidence,
            born,
            origin,
        } = supply;
        Fact {
            id: self.state.ledger.facts,
            anchor,
            ty,
            evidence,
            born,
            origin,
            depth: self.state.context.depth,
            is_unfolded: false,
            was_duplicable: false,
        }
    }

    /// ```text
    /// a is new
    /// ───────────────────── open-existential
    /// x @ {a} t  ⟹  x @ t
    /// ```
    fn open_existential(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        self.count_applied(Rule::OpenExistential);
        if let (Some(value), Head::Exists(bound)) = (subject, ty.head())
            && bound.kind == Kind::Value
            && !bound.is_implicit
        {
            self.state.context.entry_mut(value).packed_as = Some(ty.clone());
        }
        let horizon = self.state.variables.horizon();
        let body = self.state.open(ty, |state, bound| {
            state.ledger.opened += u32::from(bound.kind != Kind::Value);
            let name = match (bound.kind, subject) {
                (Kind::Value, _) => bound.name(),
                (_, owner) => Name::Hidden(owner.unwrap_or(Var::FLOATING), bound.origin),
            };
            state
                .variables
                .hidden(supply.born, supply.origin, bound.kind, name)
        });
        let into = self.draft.new_handle(false);
        let witnesses = self.state.variables.many_since(horizon);
        self.state.context.openings.push(Opening {
            subject,
            ty: ty.clone(),
            witnesses,
        });
        self.write_step(Step::Open {
            source: supply.evidence.moved(),
            witnesses,
            into,
        });
        self.assume(subject, &body, supply.part(into));
    }

    /// ```text
    /// ───────────────────────────────────── assume-constraint
    /// x @ (t | mode u)  ⟹  x @ t * mode u
    /// ```
    pub(in crate::typing) fn assume_constraint(&mut self, mode: Mode, subject: &Ty, level: Level) {
        self.count_applied(Rule::AssumeConstraint);
        let constraint = Hypothesis {
            mode,
            subject: subject.clone(),
            level,
            depth: self.state.context.depth,
        };
        let outer = self.state.context.hypotheses.clone();
        let hypotheses = self.state.with_constraint(outer.clone(), constraint);
        for new in hypotheses.iter().take(hypotheses.len() - outer.len()) {
            if new.mode == Mode::Duplicable {
                self.state.variables.note_assumed_duplicable(&new.subject);
            }
        }
        self.state.context.hypotheses = hypotheses;
    }

    /// ```text
    /// ────────────────────────── split-conjunction
    /// x @ (t | p)  ⟹  x @ t * p
    /// ```
    fn split_conjunction(&mut self, mut subject: Option<Var>, conjuncts: &[Ty], supply: Supply) {
        self.count_applied(Rule::SplitConjunction);
        let (source, parts) = (supply.evidence.moved(), self.handles_for(conjuncts));
        self.write_step(Step::Split { source, parts });
        for (conjunct, handle) in conjuncts.iter().zip(parts.iter()) {
            self.assume(subject.take(), conjunct, supply.part(handle));
        }
    }

    /// ```text
    /// y is new
    /// ──────────────────────────────────────────────── split-structure
    /// x @ C { f: t | p }  ⟹  x @ C { f = y } * y @ t * p
    /// ```
    fn split_structure(&mut self, value: Var, ty: &Ty, supply: Supply) {
        self.count_applied(Rule::SplitStructure);
        let block = ty.as_block();
        let contents = &ty.parts()[..ty.parts().len() - usize::from(block.is_some())];
        let is_mutable = block
            .as_ref()
            .is_some_and(|it| self.state.definitions.is_mutable(it.constructor));
        let (token, parts) = (
            self.draft.new_handle(!is_mutable),
            self.handles_for(contents),
        );
        let horizon = self.state.variables.horizon();
        let fields = self.name_fields(value, ty, supply);
        self.write_step(Step::Destructure {
            source: supply.evidence.moved(),
            branch: block.as_ref().map(|block| block.constructor.branch),
            structure: token,
            fields: self.state.variables.many_since(horizon),
            parts,
        });
        let singletons = fields.iter().copied().map(Ty::singleton);
        let structure = match &block {
            Some(block) => Ty::block(block.constructor, singletons, block.adopts.clone()),
            None => Ty::new(Head::Tuple, singletons),
        };
        let fact = self.new_fact(value, structure, supply.part(token));
        self.hold(fact);
        for (position, (part, handle)) in contents.iter().zip(parts.iter()).enumerate() {
            self.assume(fields.get(position).copied(), part, supply.part(handle));
        }
    }

    /// Makes a variable for each field, but gives an older one where the field is known to be that.
    fn name_fields(&mut self, value: Var, ty: &Ty, supply: Supply) -> Vec<Var> {
        let (known, block) = (self.known_fields(value, ty), ty.as_block());
        let name_field = |(position, field): (usize, &Ty)| {
            let name = block.as_ref().map_or(Name::Anonymous, |block| {
                Name::Field(value, block.constructor, position)
            });
            let new = self
                .state
                .variables
                .hidden(supply.born, supply.origin, Kind::Value, name);
            let older = match &known {
                Some(known) => known.get(position).copied(),
                None => self.value_named_by(field),
            };
            older.unwrap_or(new)
        };
        ty.fields().iter().enumerate().map(name_field).collect()
    }

    fn handles_for(&mut self, types: &[Ty]) -> Many<Handle> {
        let first = self.draft.handle_count();
        types.iter().for_each(|ty| _ = self.handle_for(ty));
        many(Handle, first, first + types.len())
    }

    /// The fields of a value that is already known to have this structure.
    fn known_fields(&self, value: Var, ty: &Ty) -> Option<Vec<Var>> {
        let same = |fact: &&Fact| {
            fact.ty.head() == ty.head()
                && fact.ty.parts().len() == ty.parts().len()
                && self.state.is_visible(fact)
        };
        self.state
            .context
            .facts(value)
            .iter()
            .find(same)
            .map(|fact| self.state.field_values(&fact.ty))
    }

    /// An equality with a flexible variable is a chance to solve it.
    fn assume_equal(&mut self, value: Var, other: &Ty, supply: Supply) {
        let Some(other) = self.state.value_of(other).filter(|other| *other != value) else {
            return;
        };
        if !self.state.variables.is_unsolved(value) && !self.state.variables.is_unsolved(other) {
            self.merge(value, other);
        } else if !self.unify(&Ty::var(value), &Ty::var(other)) {
            let (known, unknown) = if self.state.variables.is_unsolved(value) {
                (other, value)
            } else {
                (value, other)
            };
            self.postpone(
                Some(unknown),
                &Ty::singleton(known),
                Supply {
                    evidence: Evidence::NONE,
                    ..supply
                },
            );
        }
    }

    /// Keeps a permission whole until its flexible variable is solved.
    fn postpone(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        let permission = Ty::permission(subject, ty.clone());
        let fact = self.new_fact(Var::PENDING, permission, supply);
        self.budget
            .spend_on(self.state.context.facts(Var::PENDING).len());
        self.state.context.entry_mut(Var::PENDING).facts.push(fact);
    }

    /// Expands the pending permissions whose flexible variables have been solved.
    pub(in crate::typing) fn settle(&mut self) {
        while self.state.context.settled_at != self.state.variables.revision {
            self.state.context.settled_at = self.state.variables.revision;
            let is_ready = |fact: &&Fact| match fact.ty.view() {
                (Head::At, parts) => parts
                    .iter()
                    .all(|part| self.state.variables.unsolved(part).is_none()),
                _ => self.state.variables.unsolved(&fact.ty).is_none(),
            };
            let pending = self.state.context.facts(Var::PENDING).iter();
            self.budget.spend_on(pending.len());
            let ready: Vec<Fact> = pending
                .filter(is_ready)
                .filter(|fact| self.state.is_visible(fact))
                .cloned()
                .collect();
            for fact in ready {
                let supply = self.release(&fact);
                self.state.remove(&fact);
                self.assume(None, &fact.ty, supply);
            }
        }
    }
}

/// One piece of evidence serves every instance, so `[a] (t, u)` gives `([a] t, [a] u)`.
fn distributed(ty: &Ty) -> Ty {
    match ty.view() {
        (Head::Forall(_), [body]) => {
            distributed(body).map(|component| Ty::new(ty.head(), [component.clone()]))
        }
        _ => ty.clone(),
    }
}
