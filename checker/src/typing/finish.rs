//! From a draft to a derivation: each flexible variable is replaced by its final solution.

use super::deep;
use super::draft::Draft;
use super::types::{Head, Ty, Var, Variables};
use mezzo_kernel::derivation::{self, Derivation, Form, Quantifier, TypeId};
use mezzo_syntax::resolved::{Kind, Mode};
use rustc_hash::FxHashMap;
use std::mem::take;

pub fn finish(draft: &mut Draft, variables: &mut Variables) -> Derivation {
    let mut nodes = Vec::with_capacity(3 * draft.types.len());
    nodes.resize(draft.types.len(), (Form::Unknown, Default::default()));
    let mut table = Table {
        variables,
        nodes,
        known: FxHashMap::default(),
    };
    for (position, ty) in draft.types.iter().enumerate() {
        table.nodes[position] = table.node(ty);
    }
    let mut derivation = Derivation::default();
    derivation.types = table.nodes;
    derivation.variables = variables.declarations();
    derivation.weightless = take(&mut draft.weightless);
    derivation.proofs = take(&mut draft.proofs);
    derivation.lines = take(&mut draft.lines);
    derivation
}

type Node = (Form, smallvec::SmallVec<[TypeId; 2]>);

/// The table of a derivation's types. What the search shares is shared here too.
struct Table<'v> {
    variables: &'v Variables,
    nodes: Vec<Node>,
    /// By the address of a type's parts.
    known: FxHashMap<*const Ty, TypeId>,
}

impl Table<'_> {
    fn node(&mut self, ty: &Ty) -> Node {
        let ty = self.variables.resolve(ty);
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
        let parts = self.variables.resolve(ty).parts();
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
        let info = &self.variables[var];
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
