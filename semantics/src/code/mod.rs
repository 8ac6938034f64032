//! The core language: straight-line code over registers, for values, and slots, for evidence.
//!
//! Jumps only go forwards, so each register is written at most once in an activation.

mod fixed;
mod instruction;
mod tag;

pub(crate) use fixed::{FORCE, MAIN, THREAD, WRAPPER};
pub(crate) use instruction::*;
pub(crate) use tag::{FALSE, Name, TRUE, Tag};

use crate::certificate::Handle;
use crate::state::Layers;
use mezzo_syntax::resolved::{Binder, Site};
use mezzo_syntax::{FileId, Span};
use smol_str::SmolStr;

/// A place for a value in an activation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register(pub u32);

/// A place for evidence in an activation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot(pub u32);

impl Register {
    /// In an adapter: the function called.
    pub const CALLEE: Register = Register(0);
    /// In an adapter: its argument.
    pub const ARGUMENT: Register = Register(1);
    /// In an adapter: its result.
    pub const ANSWER: Register = Register(2);
}

impl Slot {
    /// The evidence that the activation returns.
    pub const RESULT: Slot = Slot(0);
    /// The evidence that it was given.
    pub const PARAMETER: Slot = Slot(1);
    /// In an adapter: the adapter itself. In [`WRAPPER`]: the evidence of the function inside.
    pub const FUNCTION: Slot = Slot(2);
    /// In [`WRAPPER`]: the conversion of the result.
    pub const OUTGOING: Slot = Slot(3);
}

/// What a piece of code is the body of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sort {
    /// A function or the top level of a module.
    Function,
    /// An adapter or a coercion.
    Ghost,
    /// A fixed piece of the machine, which has no place in the source.
    #[default]
    Fixed,
}

/// The body of a function, a module, an adapter or a coercion.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub name: SmolStr,
    pub sort: Sort,
    pub is_bundled: bool,
    pub instructions: Vec<Instruction>,
    /// The instructions that a shortcut has replaced, in order.
    pub originals: Vec<(Label, Instruction)>,
    /// One for each instruction.
    pub origins: Vec<Origin>,
    pub registers: u32,
    /// The argument fills the first register. If this is above one, its components fill that many.
    pub arity: usize,
    /// The certificate's name for each slot.
    pub handles: Vec<Option<Handle>>,
    /// The slots whose copies may freeze arrays, in order.
    pub freezable: Vec<Slot>,
    /// Where each captured or imported value goes on entry.
    pub captured_registers: Vec<Register>,
    /// Where each piece of captured or imported evidence goes on entry.
    pub captured_slots: Vec<Slot>,
    /// What it does, if that is only to read or write one field.
    pub accessor: Option<Box<Accessor>>,
    /// In the order of their binding.
    pub variables: Vec<Variable>,
}

/// A function that reads a field of its argument, or writes its second argument to a field of its first.
#[derive(Debug)]
pub(crate) struct Accessor {
    pub field: Name,
    pub is_write: bool,
    /// The packs around the block's token, in the evidence that it is given.
    pub given: Layers,
    /// The same, in the evidence that it returns.
    pub returned: Layers,
}

impl Code {
    /// The file that it comes from. The machine's own code has none.
    pub fn file(&self) -> Option<FileId> {
        self.origins.first().map(|origin| origin.span.file)
    }

    /// An instruction, as it was before any shortcut was taken.
    pub fn original(&self, label: usize) -> &Instruction {
        let found = self
            .originals
            .binary_search_by_key(&label, |(at, _)| *at as usize);
        found.map_or(&self.instructions[label], |it| &self.originals[it].1)
    }
}

/// A variable of the source, for traces.
#[derive(Debug)]
pub(crate) struct Variable {
    pub binder: Binder,
    pub value: Operand,
    /// The first instruction that runs once it is bound.
    pub start: Label,
    /// The first instruction after the arm that binds it.
    pub end: Label,
}

/// Where an instruction comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub span: Span,
    pub site: Site,
    pub purpose: Purpose,
}

/// What an instruction gathers evidence for. It chooses the wording of a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Other,
    Give,
    Call,
    /// The call of a one-shot function, with the slot of its ammunition.
    OneShot(Slot),
    Stop,
}
