//! The derivation as it is being written. Its types may still hold flexible variables.

use super::types::{Head, Ty, Var};
use super::{Checker, deep};
use crate::conditions::Condition;
use crate::erasure::Remarks;
use mezzo_kernel::derivation::{
    self, Action, Derivation, Form, Handle, Line, Many, Proof, ProofId, Quantifier, Slot, Step,
    TypeId,
};
use mezzo_syntax::resolved::{Kind, Mode, Site};
use rustc_hash::FxHashMap;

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
    proofs: Vec<Proof>,
    types: Vec<Ty>,
    weightless: Vec<bool>,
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
    pub fn new(sites: u32) -> Self {
        Self {
            lines: Vec::with_capacity(sites as usize),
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

    pub fn mentioned_since(&self, extent: Extent) -> Many<TypeId> {
        many(TypeId, extent.types, self.types.len())
    }

    pub fn mention_all(&mut self, vars: impl Iterator<Item = Var>) -> Many<TypeId> {
        let extent = self.extent();
        self.types.extend(vars.map(Ty::var));
        self.mentioned_since(extent)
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

impl Checker<'_> {
    /// Writes a ghost step. Nothing is written on a path that is known to be dead.
    pub(super) fn write_step(&mut self, step: Step) {
        if !self.context.is_contradictory {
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
        if !self.context.is_contradictory {
            self.draft.lines.push(Line { site, slot, action });
        }
    }

    /// A handle for a permission, which has no evidence if its type needs none.
    pub(super) fn handle_for(&mut self, ty: &Ty) -> Handle {
        let is_weightless = self.is_weightless(ty);
        self.draft.new_handle(is_weightless)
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

    /// The derivation, with each flexible variable replaced by its final solution.
    pub(super) fn finish(&mut self) -> Derivation {
        let mentioned = std::mem::take(&mut self.draft.types);
        let mut table = Table {
            checker: self,
            nodes: vec![(Form::Unknown, Default::default()); mentioned.len()],
            known: FxHashMap::default(),
        };
        for (position, ty) in mentioned.iter().enumerate() {
            table.nodes[position] = table.node(ty);
        }
        let mut derivation = Derivation::default();
        derivation.types = table.nodes;
        derivation.variables = self.variables.declarations();
        derivation.weightless = std::mem::take(&mut self.draft.weightless);
        derivation.proofs = std::mem::take(&mut self.draft.proofs);
        derivation.lines = std::mem::take(&mut self.draft.lines);
        derivation
    }
}

type Node = (Form, smallvec::SmallVec<[TypeId; 2]>);

/// The table of a derivation's types. What the search shares is shared here too.
struct Table<'c, 'u> {
    checker: &'c Checker<'u>,
    nodes: Vec<Node>,
    /// By the address of a type's parts.
    known: FxHashMap<*const Ty, TypeId>,
}

impl Table<'_, '_> {
    fn node(&mut self, ty: &Ty) -> Node {
        let ty = self.checker.variables.resolve(ty);
        match ty.view() {
            (Head::Var(var), _) => self.variable(var),
            (head, []) => (form(head), Default::default()),
            (head, parts) => (
                form(head),
                deep(|| parts.iter().map(|it| self.id(it)).collect()),
            ),
        }
    }

    fn id(&mut self, ty: &Ty) -> TypeId {
        let parts = self.checker.variables.resolve(ty).parts();
        let address = (!parts.is_empty()).then_some(parts.as_ptr());
        if let Some(id) = address.and_then(|address| self.known.get(&address)) {
            return *id;
        }
        let node = self.node(ty);
        let id = self.add(node);
        self.known.extend(address.map(|address| (address, id)));
        id
    }

    fn add(&mut self, node: Node) -> TypeId {
        self.nodes.push(node);
        TypeId(self.nodes.len() as u32 - 1)
    }

    /// One that was never solved stays arbitrary, unless a mode was demanded of it.
    fn variable(&mut self, var: Var) -> Node {
        let info = &self.checker.variables[var];
        let is_demanded = |mode: Mode| info.demands[mode as usize];
        let leaf = |form| (form, Default::default());
        match (
            is_demanded(Mode::Duplicable),
            is_demanded(Mode::Exclusive),
            info.kind,
        ) {
            (false, false, _) | (_, _, Kind::Value) => leaf(Form::Var(var.into())),
            (true, false, Kind::Type) => leaf(Form::Unknown),
            (true, false, Kind::Perm) => leaf(Form::Empty),
            // `[a] a` has every mode.
            (_, true, kind) => {
                let body = self.add(leaf(Form::Bound(0)));
                (
                    Form::Forall(Quantifier { kind, binder: None }),
                    [body][..].into(),
                )
            }
        }
    }
}

fn form(head: Head) -> Form {
    let quantifier = |bound: super::types::Quantifier| Quantifier {
        kind: bound.kind,
        binder: bound.origin,
    };
    match head {
        Head::Unknown => Form::Unknown,
        Head::Dynamic => Form::Dynamic,
        Head::Empty => Form::Empty,
        Head::Nobody => Form::Nobody,
        Head::Bound(index) => Form::Bound(index),
        Head::Var(var) => Form::Var(derivation::Var::from(var)),
        Head::Apply(name) => Form::Apply(name),
        Head::Tuple => Form::Tuple,
        Head::Block(constructor) => Form::Block(constructor),
        Head::Singleton => Form::Singleton,
        Head::Named => Form::Named,
        Head::Arrow => Form::Arrow,
        Head::Forall(bound) => Form::Forall(quantifier(bound)),
        Head::Exists(bound) => Form::Exists(quantifier(bound)),
        Head::Bar | Head::Returns => Form::Bar,
        Head::Constrained(mode) => Form::Constrained(mode),
        Head::At => Form::At,
        Head::Star => Form::Star,
        Head::Consumes => Form::Consumes,
        Head::Compare(comparison) => Form::Compare(comparison),
        Head::Either => Form::Either,
        Head::Literal(literal) => Form::Literal(literal),
        Head::Compute(operator) => Form::Compute(operator),
    }
}
