//! What is known and held at a program point.
//!
//! Every change goes on a trail. Leaving an arm or a function rewinds the trail, so nothing that
//! was learnt there outlives it unless a rule says so.

mod permissions;
mod variables;

pub use permissions::{Held, Permission, Provenance, Structure};
pub use variables::Meaning;

use crate::derivation::{Derivation, Handle, Var, Variable};
use crate::types::Ty;
use crate::{Flow, Kernel, deep, unless_ended};
use mezzo_syntax::resolved::{Binder, Constructor, Mode, TypeName};
use permissions::Status;
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::swap;
use std::rc::Rc;
use variables::{Declared, Known};

/// A point in the order in which variables and permissions come to be. 0 is before everything.
pub type Time = u32;

#[derive(Default)]
pub struct Context {
    declared: Vec<Declared>,
    known: Vec<Known>,
    bindings: FxHashMap<Binder, Meaning>,
    held: Vec<Option<Rc<Held>>>,
    /// On any path.
    was_introduced: Vec<bool>,
    statuses: Vec<Status>,
    pub constraints: Vec<Constraint>,
    /// The types of this file whose constructors may be used here.
    local_types: FxHashSet<TypeName>,
    trail: Vec<Change>,

    now: Time,
    /// How many functions and coercions enclose this point.
    pub depth: u32,
    /// When the current run of ghost steps began. No call, branch, function or definition of a
    /// type lies within one.
    pub run_start: Time,
    /// The value and the constructor of a test that has just succeeded.
    pub tested: Option<(Var, Constructor)>,
    /// A pattern is being matched, so a later test may still fail.
    pub is_matching: bool,
}

/// A mode that a type is assumed to have.
#[derive(Clone)]
pub struct Constraint {
    pub mode: Mode,
    pub subject: Ty,
    /// The depth at which it was assumed.
    pub depth: u32,
}

/// What to put in the place of a part of the context. Applying it twice changes nothing.
pub enum Change {
    Known(Var, Known),
    Binding(Binder, Option<Meaning>),
    Status(Handle, Status),
    /// Pushes this constraint, or pops one.
    Constraint(Option<Constraint>),
    LocalType(TypeName),
}

impl Context {
    pub fn new(derivation: &Derivation) -> Self {
        let handles = derivation.weightless.len();
        let mut context = Self {
            declared: Vec::with_capacity(derivation.variables.len() + 256),
            known: Vec::with_capacity(derivation.variables.len() + 256),
            trail: Vec::with_capacity(handles + derivation.variables.len()),
            held: vec![None; handles],
            was_introduced: vec![false; handles],
            statuses: vec![Status::Absent; handles],
            now: 1,
            ..Self::default()
        };
        let declare = |variable: &Variable| _ = context.declare(*variable);
        derivation.variables.iter().for_each(declare);
        context
    }

    fn tick(&mut self) -> Time {
        self.now += 1;
        self.now
    }

    /// Ends the current run of ghost steps.
    pub fn interrupt(&mut self) {
        (self.run_start, self.tested) = (self.tick(), None);
    }

    pub fn change(&mut self, mut change: Change) {
        self.exchange(&mut change);
        self.trail.push(change);
    }

    fn exchange(&mut self, change: &mut Change) {
        match change {
            Change::Known(var, known) => swap(&mut self.known[var.index()], known),
            Change::Status(handle, status) => swap(&mut self.statuses[handle.index()], status),
            Change::Binding(binder, meaning) => {
                *meaning = match *meaning {
                    Some(meaning) => self.bindings.insert(*binder, meaning),
                    None => self.bindings.remove(binder),
                }
            }
            Change::Constraint(constraint) => match constraint.take() {
                Some(constraint) => self.constraints.push(constraint),
                None => *constraint = self.constraints.pop(),
            },
            Change::LocalType(name) => {
                _ = self.local_types.remove(name) || self.local_types.insert(*name)
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Goes back to a mark for good.
    pub fn rewind(&mut self, mark: usize) {
        while self.trail.len() > mark
            && let Some(mut change) = self.trail.pop()
        {
            // Nothing can name it again, so this only frees memory.
            if let Change::Status(handle, Status::Absent) = change {
                self.held[handle.index()] = None;
            }
            self.exchange(&mut change);
        }
    }

    /// Goes back to a mark, and gives the changes that lead from there to here.
    pub fn set_aside(&mut self, mark: usize) -> Vec<Change> {
        let mut changes = self.trail.split_off(mark);
        changes.iter_mut().rev().for_each(|it| self.exchange(it));
        changes
    }

    pub fn resume(&mut self, changes: Vec<Change>) {
        changes.into_iter().for_each(|change| self.change(change));
    }

    /// Makes every change so far final. Only the top level may.
    pub fn commit(&mut self) {
        self.trail.clear();
    }

    pub fn has_local_type(&self, name: TypeName) -> bool {
        self.local_types.contains(&name)
    }
}

impl Kernel<'_> {
    /// Checks code that may run later and many times: a function's body, or a coercion. It can
    /// only copy what is held around it, and leaves no trace.
    pub(crate) fn enclosed(&mut self, body: impl FnOnce(&mut Self) -> Flow) -> Flow {
        let context = &mut self.context;
        let outer = (context.run_start, context.tested, context.is_matching);
        let (mark, taken) = (context.mark(), self.taken.len());
        (context.depth, context.is_matching) = (context.depth + 1, false);
        context.interrupt();
        let outcome = self.indented(|kernel| deep(|| body(kernel)));
        let context = &mut self.context;
        context.rewind(mark);
        context.depth -= 1;
        (context.run_start, context.tested, context.is_matching) = outer;
        self.taken.truncate(taken);
        unless_ended(outcome).map(drop)
    }
}
