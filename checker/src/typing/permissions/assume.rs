//! Adding a permission: it is expanded into facts, and its evidence is unpacked to match.

use super::{Evidence, Fact};
use crate::typing::types::{Head, Hypothesis, Level, Name, Ty, Var};
use crate::typing::{Checker, Rule, deep};
use mezzo_semantics::certificate::{Ghost, Operation};
use mezzo_syntax::resolved::{Kind, Mode};
use smallvec::SmallVec;

/// The evidence of a permission being added, and since when it has been held.
#[derive(Clone, Copy, Debug)]
pub struct Supply {
    pub evidence: Evidence,
    pub born: Level,
}

impl Checker<'_> {
    /// Evidence that has only now become available.
    pub(in crate::typing) fn supply(&mut self, evidence: Evidence) -> Supply {
        Supply {
            evidence,
            born: self.variables.tick(),
        }
    }

    /// Puts evidence for `ty` in a handle, unless it is bound to be nothing.
    pub(in crate::typing) fn keep_evidence(&mut self, ty: &Ty, ghost: Ghost) -> Evidence {
        let evidence = self.evidence_for(ty);
        self.code.extend(
            evidence
                .handle()
                .map(|handle| Operation::Bind(handle, ghost)),
        );
        evidence
    }

    /// A new place for evidence of `ty`.
    pub(in crate::typing) fn evidence_for(&mut self, ty: &Ty) -> Evidence {
        if self.is_weightless(ty) {
            Evidence::Nothing
        } else {
            Evidence::Owned(self.new_handle())
        }
    }

    /// Adds `x @ ty` for a value `x` that is new, unless the type names it.
    pub(in crate::typing) fn assume_some(&mut self, ty: &Ty, name: Name, supply: Supply) -> Var {
        let value = self.value_for(ty, name, supply.born);
        self.assume(Some(value), ty, supply);
        value
    }

    fn value_for(&mut self, ty: &Ty, name: Name, born: Level) -> Var {
        let named = match self.variables.resolve(ty.result()).view() {
            (Head::Singleton | Head::Named, [value, ..]) => self.value_of(value),
            _ => None,
        };
        named.unwrap_or_else(|| self.variables.rigid_at(born, Kind::Value, name))
    }

    /// Adds `subject @ ty`, or the permission `ty` if there is no subject.
    pub(in crate::typing) fn assume(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        if self.context.is_contradictory || !self.budget.spend() {
            return;
        }
        if let Some(var) = self.variables.provisional(ty) {
            self.context.held_default = Some(var);
        }
        let (ty, opened) = (self.resolve(ty), self.counters.opened);
        let subject = subject.map(|value| self.representative(value));
        deep(|| self.assume_form(subject, &ty, supply));
        if let Some(value) = subject
            && self.counters.opened > opened
            && !matches!(ty.head(), Head::Named | Head::Bar | Head::Returns)
        {
            self.note_given(value, ty);
        }
    }

    pub(super) fn note_given(&mut self, value: Var, ty: Ty) {
        let entry = self.context.entry_mut(self.representative(value));
        (entry.given_as, entry.given_at) = (Some(ty), self.counters.opened);
    }

    fn assume_form(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        match (subject, ty.view()) {
            (_, (Head::Unknown | Head::Empty, _)) => {}
            (Some(value), (Head::Singleton, [other])) => self.assume_equal(value, other, supply),
            (Some(value), (Head::Named, [other, body])) => {
                self.assume_equal(value, other, supply);
                self.assume(subject, body, supply);
            }
            (Some(value), _) if self.variables.is_unsolved(value) => {
                self.postpone(subject, ty, supply)
            }
            (_, (Head::Var(var), _)) if self.variables.is_unsolved(var) => {
                self.postpone(subject, ty, supply)
            }
            (_, (Head::Exists(_), _)) => self.open_existential(subject, ty, supply),
            (_, (Head::Constrained(mode), [body, constrained])) => {
                self.assume_constraint(mode, constrained, supply.born);
                self.assume(subject, body, supply);
            }
            (_, (Head::Bar | Head::Returns | Head::Star, parts)) => {
                self.split_conjunction(subject, parts, supply)
            }
            (None, (Head::At, [anchor, body])) => {
                if let Some(value) = self.value_of(anchor) {
                    self.assume(Some(value), body, supply);
                }
            }
            (None, (Head::Compare(_) | Head::Either, _)) => self.assume_arithmetic(ty),
            (Some(value), (Head::Dynamic, _)) => {
                self.context.entry_mut(value).block_witness = Some(ty.clone())
            }
            (Some(value), (Head::Tuple | Head::Block(_), _)) => {
                self.split_structure(value, ty, supply)
            }
            (Some(_), (Head::Forall(_), _)) if ty.under_foralls().head() == Head::Tuple => {
                self.assume(subject, &distributed(ty), supply)
            }
            _ => match self.expand_alias(ty) {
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
        self.counters.facts += 1;
        let Supply { evidence, born } = supply;
        Fact {
            id: self.counters.facts,
            anchor,
            ty,
            evidence,
            born,
            depth: self.context.depth,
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
            self.context.entry_mut(value).packed_as = Some(ty.clone());
        }
        let body = self.open(ty, |checker, bound| {
            checker.counters.opened += u32::from(bound.kind != Kind::Value);
            let name = match (bound.kind, subject) {
                (Kind::Value, _) => bound.name(),
                (_, owner) => Name::Hidden(owner.unwrap_or(Var::FLOATING), bound.origin),
            };
            checker.variables.rigid_at(supply.born, bound.kind, name)
        });
        self.assume(subject, &body, supply);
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
            depth: self.context.depth,
        };
        self.context.hypotheses = self.with_constraint(self.context.hypotheses.clone(), constraint);
    }

    /// ```text
    /// ────────────────────────── split-conjunction
    /// x @ (t | p)  ⟹  x @ t * p
    /// ```
    fn split_conjunction(&mut self, mut subject: Option<Var>, parts: &[Ty], supply: Supply) {
        self.count_applied(Rule::SplitConjunction);
        let evidence = self.unpack(supply.evidence, None, None, parts);
        for (part, evidence) in parts.iter().zip(evidence) {
            self.assume(subject.take(), part, Supply { evidence, ..supply });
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
        let parts = &ty.parts()[..ty.parts().len() - usize::from(block.is_some())];
        let token = block
            .as_ref()
            .map(|block| match self.is_mutable(block.constructor) {
                true => Evidence::Owned(self.new_handle()),
                false => Evidence::Nothing,
            });
        let evidence = self.unpack(
            supply.evidence,
            block.as_ref().map(|block| block.constructor.branch),
            token,
            parts,
        );
        let known = self.known_fields(value, ty);
        let fields: Vec<Var> = known.unwrap_or_else(|| {
            let name = |position| {
                block.as_ref().map_or(Name::Anonymous, |block| {
                    Name::Field(value, block.constructor, position)
                })
            };
            ty.fields()
                .iter()
                .enumerate()
                .map(|(position, field)| self.value_for(field, name(position), supply.born))
                .collect()
        });
        let singletons = fields.iter().copied().map(Ty::singleton);
        let structure = match &block {
            Some(block) => Ty::block(block.constructor, singletons, block.adopts.clone()),
            None => Ty::new(Head::Tuple, singletons),
        };
        let fact = self.new_fact(
            value,
            structure,
            Supply {
                evidence: token.unwrap_or(Evidence::Nothing),
                ..supply
            },
        );
        self.hold(fact);
        for (position, (part, evidence)) in parts.iter().zip(evidence).enumerate() {
            self.assume(
                fields.get(position).copied(),
                part,
                Supply { evidence, ..supply },
            );
        }
    }

    /// The fields of a value that is already known to have this structure.
    fn known_fields(&self, value: Var, ty: &Ty) -> Option<Vec<Var>> {
        let same = |fact: &&Fact| {
            fact.ty.head() == ty.head()
                && fact.ty.parts().len() == ty.parts().len()
                && self.is_visible(fact)
        };
        self.context
            .facts(value)
            .iter()
            .find(same)
            .map(|fact| self.field_values(&fact.ty))
    }

    /// Opens a pack into evidence for each of `parts`, after a block's token.
    fn unpack(
        &mut self,
        source: Evidence,
        branch: Option<u32>,
        token: Option<Evidence>,
        parts: &[Ty],
    ) -> SmallVec<[Evidence; 4]> {
        if source == Evidence::Nothing && token.and_then(Evidence::handle).is_none() {
            return SmallVec::from_elem(Evidence::Nothing, parts.len());
        }
        let evidence: SmallVec<_> = parts.iter().map(|part| self.evidence_for(part)).collect();
        let parts = token
            .iter()
            .chain(&evidence)
            .map(|evidence| evidence.handle())
            .collect();
        self.code.push(Operation::Unpack {
            source: source.moved(),
            branch,
            parts,
        });
        evidence
    }

    /// An equality with a flexible variable is a chance to solve it.
    fn assume_equal(&mut self, value: Var, other: &Ty, supply: Supply) {
        let Some(other) = self.value_of(other).filter(|other| *other != value) else {
            return;
        };
        if !self.variables.is_unsolved(value) && !self.variables.is_unsolved(other) {
            self.merge(value, other);
        } else if !self.unify(&Ty::var(value), &Ty::var(other)) {
            let (known, unknown) = if self.variables.is_unsolved(value) {
                (other, value)
            } else {
                (value, other)
            };
            self.postpone(
                Some(unknown),
                &Ty::singleton(known),
                Supply {
                    evidence: Evidence::Nothing,
                    ..supply
                },
            );
        }
    }

    /// Keeps a permission whole until its flexible variable is solved.
    fn postpone(&mut self, subject: Option<Var>, ty: &Ty, supply: Supply) {
        let permission = subject.map_or_else(|| ty.clone(), |value| Ty::at(value, ty.clone()));
        let fact = self.new_fact(Var::PENDING, permission, supply);
        self.budget.spend_on(self.context.facts(Var::PENDING).len());
        self.context.entry_mut(Var::PENDING).facts.push(fact);
    }

    /// Expands the pending permissions whose flexible variables have been solved.
    pub(in crate::typing) fn settle(&mut self) {
        while self.context.settled_at != self.variables.revision {
            self.context.settled_at = self.variables.revision;
            let is_ready = |fact: &&Fact| match fact.ty.view() {
                (Head::At, parts) => parts
                    .iter()
                    .all(|part| self.variables.unsolved(part).is_none()),
                _ => self.variables.unsolved(&fact.ty).is_none(),
            };
            let pending = self.context.facts(Var::PENDING).iter();
            self.budget.spend_on(pending.len());
            let ready: Vec<Fact> = pending
                .filter(is_ready)
                .filter(|fact| self.is_visible(fact))
                .cloned()
                .collect();
            for fact in ready {
                let supply = self.release(&fact);
                self.remove(&fact);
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
