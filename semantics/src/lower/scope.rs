//! Registers, slots and labels, and closure conversion for variables and handles.

use super::Lowering;
use crate::Mark;
use crate::certificate::Handle;
use crate::code::{
    Closure, Code, Instruction, Label, Layout, Operand, Register, Slot, Sort, Source, Variable,
};
use mezzo_syntax::resolved::{Binder, Site};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

/// Most pieces of code have no more instructions than this, and no more slots.
const USUAL_LENGTH: usize = 16;

/// A piece of code under way.
#[derive(Default)]
pub(super) struct Scope {
    pub code: Code,
    /// Tells it from the other scopes that have had its depth.
    serial: u32,
    captured: FxHashMap<Binder, Register>,
    slots: FxHashMap<Key, Slot>,
    /// The places of the enclosing scope that it captures.
    outer_values: Vec<Register>,
    outer_evidence: Vec<Source>,
    /// The positions in the code's variables of those bound on the path at hand.
    pub visible: Vec<usize>,
    /// How many times each slot has been mentioned.
    pub mentions: Vec<u32>,
    /// The result slot may have been filled on the path at hand.
    pub may_have_result: bool,
    /// The calls in tail position that ghost code follows, each with `may_have_result` there.
    pub last_calls: Vec<(Label, bool)>,
    /// The slots that have just been filled with a mutable array.
    pub unpinned: Vec<Slot>,
}

/// What a slot stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Handle(Handle),
    Import(Binder),
}

/// An operand, and the scope in which it has a meaning.
#[derive(Clone, Copy)]
pub(super) struct Placed {
    depth: u32,
    serial: u32,
    operand: Operand,
}

impl Scope {
    fn register(&mut self) -> Register {
        self.code.registers += 1;
        Register(self.code.registers - 1)
    }

    fn slot(&mut self, key: Option<Key>) -> Slot {
        let slot = Slot(self.code.handles.len() as u32);
        self.code.handles.push(None);
        self.mentions.push(0);
        if let Some(key) = key {
            self.name(slot, key);
        }
        slot
    }

    /// Makes `key` stand for `slot` from here on.
    pub fn name(&mut self, slot: Slot, key: Key) {
        self.slots.insert(key, slot);
        if let Key::Handle(handle) = key {
            self.code.handles[slot.0 as usize] = Some(handle);
        }
    }

    fn capture_value(&mut self, binder: Binder) -> Register {
        let register = self.register();
        self.captured.insert(binder, register);
        self.code.captured_registers.push(register);
        register
    }

    fn capture_evidence(&mut self, key: Key) -> Slot {
        let slot = self.slot(Some(key));
        self.code.captured_slots.push(slot);
        slot
    }
}

impl Lowering<'_> {
    pub(super) fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the top level stays open")
    }

    /// Starts a piece of code inside the one at hand.
    pub(super) fn open(&mut self, name: SmolStr, sort: Sort) {
        self.scopes_opened += 1;
        let code = Code {
            name,
            sort,
            is_bundled: self.unit.is_bundled,
            instructions: Vec::with_capacity(USUAL_LENGTH),
            origins: Vec::with_capacity(USUAL_LENGTH),
            ..Code::default()
        };
        let mut scope = Scope {
            code,
            serial: self.scopes_opened,
            ..Scope::default()
        };
        if self.certificate.is_some() {
            scope.slots.reserve(USUAL_LENGTH - 2);
            scope.mentions.reserve(USUAL_LENGTH);
            scope.code.handles.reserve(USUAL_LENGTH);
            for _ in [Slot::RESULT, Slot::PARAMETER] {
                scope.slot(None);
            }
        }
        self.scopes.push(scope);
    }

    /// Ends the piece of code at hand.
    pub(super) fn close(&mut self) -> Closure {
        let mut scope = self.scopes.pop().expect("each scope is closed once");
        let slots = (0..).map(Slot).zip(&scope.code.handles);
        let freezable = slots.filter(|(_, it)| {
            self.marks.is_none() || it.and_then(|it| self.mark(it)) == Some(Mark::Freezable)
        });
        scope.code.freezable = freezable.map(|(slot, _)| slot).collect();
        super::shortcuts::take(&mut scope.code);
        let is_erased = self.certificate.is_none();
        super::tail::mark(&mut scope.code.instructions, &scope.last_calls, is_erased);
        Closure {
            code: scope.code,
            values: scope.outer_values.into(),
            evidence: Layout::of(None, scope.outer_evidence),
        }
    }

    pub(super) fn register(&mut self) -> Register {
        self.scope().register()
    }

    /// A slot that the certificate has no name for.
    pub(super) fn temporary(&mut self) -> Slot {
        self.scope().slot(None)
    }

    /// The label of the next instruction.
    pub(super) fn here(&mut self) -> Label {
        self.scope().code.instructions.len() as Label
    }

    pub(super) fn emit(&mut self, instruction: Instruction) -> Label {
        let (label, origin) = (self.here(), self.origin);
        let code = &mut self.scope().code;
        code.instructions.push(instruction);
        code.origins.push(origin);
        label
    }

    /// Makes the instruction at `label` jump to the next one emitted.
    pub(super) fn land(&mut self, label: Label) {
        let here = self.here();
        if let Instruction::Jump(target)
        | Instruction::If {
            otherwise: target, ..
        }
        | Instruction::MatchBlock {
            otherwise: target, ..
        } = &mut self.scope().code.instructions[label as usize]
        {
            *target = here;
        }
    }

    fn placed(&mut self, operand: Operand) -> Option<Placed> {
        Some(Placed {
            depth: self.scopes.len() as u32 - 1,
            serial: self.scope().serial,
            operand,
        })
    }

    fn is_in_scope(&self, placed: &Placed) -> bool {
        self.scopes
            .get(placed.depth as usize)
            .is_some_and(|it| it.serial == placed.serial)
    }

    pub(super) fn bind_variable(&mut self, binder: Binder, operand: Operand) {
        self.variables[binder.index as usize] = self.placed(operand);
        let variable = Variable {
            binder,
            value: operand,
            start: self.here(),
            end: Label::MAX,
        };
        let scope = self.scope();
        scope.visible.push(scope.code.variables.len());
        scope.code.variables.push(variable);
    }

    /// Ends the scope of all but the first `count` visible variables.
    pub(super) fn hide_variables(&mut self, count: usize) {
        let end = self.here();
        let scope = self.scope();
        for index in scope.visible.drain(count..) {
            scope.code.variables[index].end = end;
        }
    }

    pub(super) fn record_value(&mut self, site: Site, operand: Operand) {
        let placed = self.placed(operand);
        if let Some(entry) = self.values.get_mut(site.0 as usize) {
            *entry = placed;
        }
    }

    /// The value of an earlier expression of the same function.
    pub(super) fn recorded_value(&mut self, site: Site) -> Option<Operand> {
        let placed = (*self.values.get(site.0 as usize)?)?;
        (placed.serial == self.scope().serial).then_some(placed.operand)
    }

    /// The value of a variable. Each function between its binding and here captures it.
    pub(super) fn variable(&mut self, binder: Binder) -> Option<Operand> {
        let (home, operand) = if binder.file == self.unit.file {
            let placed = (*self.variables.get(binder.index as usize)?)?;
            self.is_in_scope(&placed)
                .then_some((placed.depth as usize, placed.operand))?
        } else {
            (0, Operand::Register(self.imported_value(binder)))
        };
        let Operand::Register(mut register) = operand else {
            return Some(operand);
        };
        let inner = &mut self.scopes[home + 1..];
        if inner
            .last()
            .is_some_and(|scope| scope.code.sort == Sort::Ghost)
        {
            return None;
        }
        let reached = inner
            .iter()
            .rposition(|scope| scope.captured.contains_key(&binder));
        for scope in &mut inner[reached.unwrap_or(0)..] {
            register = scope.captured.get(&binder).copied().unwrap_or_else(|| {
                scope.outer_values.push(register);
                scope.capture_value(binder)
            });
        }
        Some(Operand::Register(register))
    }

    fn imported_value(&mut self, binder: Binder) -> Register {
        let top = &mut self.scopes[0];
        top.captured.get(&binder).copied().unwrap_or_else(|| {
            self.imported_values.push(binder);
            top.capture_value(binder)
        })
    }

    /// The slot of a handle that the code at hand fills.
    pub(super) fn filled(&mut self, handle: Handle) -> Slot {
        let key = Key::Handle(handle);
        let slot = self.local_slot(handle);
        let slot = slot.unwrap_or_else(|| self.scope().slot(Some(key)));
        if self.mark(handle) == Some(Mark::MutableArray) {
            self.scope().unpinned.push(slot);
        }
        slot
    }

    fn mark(&self, handle: Handle) -> Option<Mark> {
        self.marks?.handles.get(&handle).copied()
    }

    /// The slot of a handle that is copied.
    pub(super) fn copied(&mut self, handle: Handle) -> Slot {
        let slot = self.mentioned(Key::Handle(handle));
        self.seal_if_one_shot(Key::Handle(handle), self.scopes.len() - 1, slot);
        slot
    }

    /// A seal matters only to a copy, so it is put off until one is about to be made.
    fn seal_if_one_shot(&mut self, key: Key, depth: usize, slot: Slot) {
        if matches!(key, Key::Handle(handle) if self.mark(handle) == Some(Mark::OneShot)) {
            let code = &mut self.scopes[depth].code;
            code.instructions.push(Instruction::Seal(slot));
            code.origins.push(self.origin);
        }
    }

    pub(super) fn local_slot(&mut self, handle: Handle) -> Option<Slot> {
        self.scope().slots.get(&Key::Handle(handle)).copied()
    }

    /// The slot of something mentioned. Each piece of code between its own and here captures it.
    /// A handle that nothing has filled gets a slot that stays empty.
    pub(super) fn mentioned(&mut self, key: Key) -> Slot {
        let mut scopes = self.scopes.iter().enumerate().rev();
        let found = scopes.find_map(|(depth, scope)| Some((depth, *scope.slots.get(&key)?)));
        let (home, mut slot) = match (found, key) {
            (Some(found), _) => found,
            (None, Key::Handle(_)) => return self.temporary(),
            (None, Key::Import(binder)) => {
                self.imported_evidence.push(binder);
                (0, self.scopes[0].capture_evidence(key))
            }
        };
        self.scopes[home].mentions[slot.0 as usize] += 1;
        if home + 1 < self.scopes.len() {
            self.seal_if_one_shot(key, home, slot);
        }
        for scope in &mut self.scopes[home + 1..] {
            scope.outer_evidence.push(Source::Copy(slot));
            slot = scope.capture_evidence(key);
        }
        slot
    }
}
