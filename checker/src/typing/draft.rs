//! The derivation as it is being written. Its types may still hold flexible variables.

use super::types::{Ty, Var};
use super::{Search, State};
use crate::conditions::Condition;
use crate::erasure::Remarks;
use mezzo_kernel::derivation::{Action, Handle, Line, Many, Proof, ProofId, Slot, Step, TypeId};
use mezzo_syntax::resolved::Site;

/// A handle that is never introduced. After an error, it stands for what could not be found.
pub const NO_HANDLE: Handle = Handle(0);

/// The site of the lines that belong to no expression.
pub const NO_SITE: Site = Site(0);

#[derive(Default)]
pub struct Draft {
    /// Ghost steps that have no place yet. They go to the next slot that is flushed.
    pub steps: Vec<Step>,
    pub lines: Vec<Line>,
    /// Goals are proved in any order, each into its own place here.
    pub proofs: Vec<Proof>,
    pub types: Vec<Ty>,
    /// By handle. See Note: Weightless permissions, in `types/shapes.rs`.
    pub weightless: Vec<bool>,
    pub remarks: Remarks,
    /// The arithmetic questions behind an error, for `mezzo conditions`.
    pub open_questions: Vec<Condition>,
}

/// How far a draft had got. Handles are not taken back, so a number never gets two meanings.
#[derive(Clone, Copy)]
pub struct Extent {
    steps: usize,
    lines: usize,
    proofs: usize,
    types: usize,
    open_questions: usize,
}

/// The numbers from `first` up to `end`.
pub fn many<T>(number: fn(u32) -> T, first: usize, end: usize) -> Many<T> {
    Many {
        first: number(first as u32),
        count: (end - first) as u32,
    }
}

impl Draft {
    /// Room that is never used costs nothing, whereas a table that grows is written twice.
    pub fn new(sites: u32) -> Self {
        let room = 2 * sites as usize;
        Self {
            lines: Vec::with_capacity(room),
            proofs: Vec::with_capacity(room),
            types: Vec::with_capacity(room),
            weightless: vec![true],
            ..Self::default()
        }
    }

    pub fn extent(&self) -> Extent {
        Extent {
            steps: self.steps.len(),
            lines: self.lines.len(),
            proofs: self.proofs.len(),
            types: self.types.len(),
            open_questions: self.open_questions.len(),
        }
    }

    pub fn truncate(&mut self, extent: Extent) {
        self.steps.truncate(extent.steps);
        self.lines.truncate(extent.lines);
        self.proofs.truncate(extent.proofs);
        self.types.truncate(extent.types);
        self.open_questions.truncate(extent.open_questions);
    }

    pub fn new_handle(&mut self, is_weightless: bool) -> Handle {
        self.weightless.push(is_weightless);
        Handle(self.weightless.len() as u32 - 1)
    }

    pub fn handle_count(&self) -> usize {
        self.weightless.len()
    }

    pub fn mention(&mut self, ty: Ty) -> TypeId {
        self.types.push(ty);
        TypeId(self.types.len() as u32 - 1)
    }

    pub fn mention_all(&mut self, vars: impl Iterator<Item = Var>) -> Many<TypeId> {
        let first = self.types.len();
        self.types.extend(vars.map(Ty::var));
        many(TypeId, first, self.types.len())
    }

    pub fn add_proof(&mut self, proof: Proof) -> ProofId {
        self.proofs.push(proof);
        ProofId(self.proofs.len() as u32 - 1)
    }

    pub fn add_proofs(&mut self, proofs: impl Iterator<Item = Proof>) -> Many<ProofId> {
        let first = self.proofs.len();
        self.proofs.extend(proofs);
        many(ProofId, first, self.proofs.len())
    }

    /// The place for the proof of one goal.
    pub fn new_hole(&mut self) -> ProofId {
        self.add_proof(Proof::Missing)
    }

    pub fn new_holes(&mut self, count: usize) -> Many<ProofId> {
        self.add_proofs(std::iter::repeat_n(Proof::Missing, count))
    }

    pub fn fill(&mut self, hole: ProofId, proof: Proof) {
        self.proofs[hole.index()] = proof;
    }

    /// Gives the ghost steps written so far their place.
    pub fn flush(&mut self, site: Site, slot: Slot) {
        let line = |step| Line {
            site,
            slot,
            action: Action::Ghost(step),
        };
        if !self.steps.is_empty() {
            self.lines.extend(self.steps.drain(..).map(line));
        }
    }
}

impl Search<'_> {
    /// Writes a ghost step. Nothing is written on a path that is known to be dead.
    pub(super) fn write_step(&mut self, step: Step) {
        if !self.state.context.is_contradictory {
            self.draft.steps.push(step);
        }
    }

    /// Writes the line of a construct, after the ghost steps so far.
    pub(super) fn write_line(&mut self, site: Site, slot: Slot, action: Action) {
        let ghost_slot = if slot == Slot::Own {
            Slot::Before
        } else {
            slot
        };
        self.draft.flush(site, ghost_slot);
        if !self.state.context.is_contradictory {
            self.draft.lines.push(Line { site, slot, action });
        }
    }

    /// A handle for a permission, which has no evidence if its type needs none.
    pub(super) fn handle_for(&mut self, ty: &Ty) -> Handle {
        let is_weightless = self.state.is_weightless(ty);
        self.draft.new_handle(is_weightless)
    }

    /// Opens the leading quantifiers at new flexible variables, which the derivation will name.
    pub(super) fn open_flexibly(&mut self, ty: &Ty) -> (Ty, Many<TypeId>) {
        let horizon = self.state.variables.horizon();
        let body = self.state.open(ty, |state, bound| {
            state.variables.flexible(bound.kind, bound.name())
        });
        (
            body,
            self.draft.mention_all(self.state.variables.since(horizon)),
        )
    }

    /// Runs translations, and gives what the derivation is to say of each `_` in them.
    pub(super) fn with_wildcards<T>(
        &mut self,
        translate: impl FnOnce(&mut State) -> T,
    ) -> (T, Many<TypeId>) {
        let horizon = self.state.variables.horizon();
        let translated = translate(&mut self.state);
        let made = self.state.variables.since(horizon);
        let wildcards = made.filter(|var| self.state.variables[*var].is_wildcard);
        (translated, self.draft.mention_all(wildcards))
    }

    /// Holds on to what a proof proves, under a new handle.
    pub(super) fn have(&mut self, permission: Ty, proof: Proof) -> Handle {
        let into = self.handle_for(&permission);
        let (permission, proof) = (self.draft.mention(permission), self.draft.add_proof(proof));
        self.write_step(Step::Have {
            permission,
            proof,
            into,
        });
        into
    }
}
