//! Threads: their stacks of activations, registers and handles.

use super::{Cell, Clock, Evidence, Form, Heap, ObjectId, Parts, Value, Word};
use crate::certificate::Handle;
use crate::code::{Code, Operand, Origin, Register, Slot, Sort};
use mezzo_syntax::Span;

/// What the caller does with an activation's result.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Delivery {
    /// Keeps its value, and perhaps its evidence.
    Call(Register, Option<Slot>),
    /// Puts its evidence in place of that of a slot, and tries its instruction again.
    Retry(Slot),
    Discard,
}

/// An activation.
///
/// A call copies it just after `next` has changed. That stalls unless `next` is the odd last word.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Frame<'p> {
    pub code: &'p Code,
    /// Where its registers start in the thread's.
    registers: u32,
    /// Where its slots start in the thread's cells.
    cells: u32,
    pub delivery: Delivery,
    /// How many activations an erased run would have under it.
    pub depth: u32,
    /// The next instruction. While one runs or waits, this is already past it.
    pub next: usize,
}

impl<'p> Frame<'p> {
    #[inline(always)]
    pub fn first_register(&self) -> usize {
        self.registers as usize
    }

    #[inline(always)]
    pub fn first_cell(&self) -> usize {
        self.cells as usize
    }
    /// The origin of the instruction at hand. The machine's own code has none.
    #[inline]
    pub fn origin(&self) -> Option<&'p Origin> {
        self.code.origins.get(self.next.saturating_sub(1))
    }
}

/// How far the conversions pending on evidence must be applied before a step can use it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Demand {
    /// Not at all.
    Any,
    /// At the outermost level. A block whose evidence is nothing is taken to be of this branch.
    Head(Option<u32>),
    /// At the outermost level, for as long as tokens are inside.
    Owner,
    /// Until no token is left.
    Copy { may_freeze: bool },
    /// At the outermost level, and then in the first parts of a pack.
    Parts(&'static [Demand]),
}

/// What is left to do with the evidence being forced.
#[derive(Debug)]
pub(crate) enum Task<'p> {
    /// Hand it back to the step that made the demand.
    Deliver,
    Meet(Demand),
    /// Apply the first level of a conversion along a shape.
    Distribute(Evidence, Demand),
    /// Put it back as a part of a box, and go on with the later parts.
    Rebuild {
        form: Form<'p>,
        parts: Parts,
        index: usize,
        demand: Demand,
    },
}

/// A thread.
#[derive(Debug)]
pub(crate) struct Thread<'p> {
    pub number: usize,
    pub frame: Frame<'p>,
    /// Outermost first.
    pub callers: Vec<Frame<'p>>,
    pub registers: Vec<Word>,
    pub cells: Vec<Cell>,
    pub tasks: Vec<Task<'p>>,
    pub clock: Clock,
    /// Where it was started.
    pub start: Span,
    pub waits_for: Option<ObjectId>,
    pub has_ended: bool,
}

impl<'p> Thread<'p> {
    pub fn new(number: usize, code: &'p Code, start: Span, mut clock: Clock) -> Self {
        clock.tick(number);
        Thread {
            number,
            frame: Frame {
                code,

                depth: 0,
                next: 0,
                registers: 0,
                cells: 0,
                delivery: Delivery::Discard,
            },
            callers: Vec::new(),
            registers: vec![Word::UNIT; code.registers as usize],
            cells: code.handles.iter().map(|_| Cell::default()).collect(),
            tasks: Vec::new(),
            clock,
            start,
            waits_for: None,
            has_ended: false,
        }
    }

    #[inline(always)]
    pub fn word(&self, operand: Operand, heap: &mut Heap) -> Word {
        word_of(operand, &self.registers, self.frame.first_register(), heap)
    }

    #[inline(always)]
    pub fn value_in(&self, frame: &Frame, operand: Operand, heap: &Heap<'p>) -> Value<'p> {
        match operand {
            Operand::Register(it) => {
                heap.value(self.registers[frame.first_register() + it.0 as usize])
            }
            Operand::Integer(integer) => Value::Integer(integer),
            Operand::Unit => Value::Unit,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, word: Word) {
        self.registers[self.frame.first_register() + register.0 as usize] = word;
    }

    #[inline]
    pub fn cell(&self, slot: Slot) -> &Cell {
        &self.cells[self.frame.first_cell() + slot.0 as usize]
    }

    #[inline]
    pub fn cell_mut(&mut self, slot: Slot) -> &mut Cell {
        &mut self.cells[self.frame.first_cell() + slot.0 as usize]
    }

    /// The cells of the activation at hand.
    #[inline(always)]
    pub fn own_cells(&mut self) -> &mut [Cell] {
        &mut self.cells[self.frame.first_cell()..]
    }

    /// The registers and the cells of the activation at hand.
    #[inline(always)]
    pub fn own_places<const HAS_GHOSTS: bool>(&mut self) -> (&mut [Word], &mut [Cell]) {
        (
            &mut self.registers[self.frame.first_register()..],
            if HAS_GHOSTS {
                &mut self.cells[self.frame.first_cell()..]
            } else {
                &mut []
            },
        )
    }

    /// The certificate's name for a slot.
    pub fn handle(&self, slot: Slot) -> Option<Handle> {
        self.frame.code.handles[slot.0 as usize]
    }

    /// Starts an activation with no slot filled. Its registers hold leftovers until they are written.
    #[inline(always)]
    pub fn enter(&mut self, code: &'p Code, delivery: Delivery) {
        self.stage(code);
        self.push::<true>(code, delivery);
    }

    /// Makes room for the registers of some code above those in use, and gives both.
    #[inline(always)]
    pub fn stage(&mut self, code: &Code) -> (&[Word], &mut [Word]) {
        let top = self.registers_in_use();
        if self.registers.len() < top + code.registers as usize {
            self.registers
                .resize(top + code.registers as usize, Word::UNIT);
        }
        let (in_use, staged) = self.registers.split_at_mut(top);
        (in_use, staged)
    }

    /// Stages the registers of a function, with operands of the caller in the first.
    #[inline(always)]
    pub fn stage_arguments(&mut self, code: &Code, arguments: &[Operand], heap: &mut Heap) {
        let caller = self.frame.first_register();
        let (in_use, staged) = self.stage(code);
        for (register, operand) in staged.iter_mut().zip(arguments) {
            *register = word_of(*operand, in_use, caller, heap);
        }
    }

    /// Starts an activation on the registers that are staged.
    #[inline(always)]
    pub fn push<const HAS_GHOSTS: bool>(&mut self, code: &'p Code, delivery: Delivery) {
        let frame = Frame {
            code,
            registers: self.registers_in_use() as u32,
            cells: self.cells.len() as u32,
            delivery,
            depth: self.frame.depth,
            next: 0,
        };
        self.callers
            .extend_from_slice(std::slice::from_ref(&self.frame));
        self.frame = frame;
        if HAS_GHOSTS {
            self.add_cells(code);
        }
    }

    /// Starts other code in the activation at hand, with the first `count` registers that are staged.
    #[inline(always)]
    pub fn restart<const HAS_GHOSTS: bool>(&mut self, code: &'p Code, count: usize) {
        let staged = self.frame.code.registers as usize;
        let registers = &mut self.registers[self.frame.first_register()..][..staged + count];
        for index in 0..count {
            registers[index] = registers[staged + index];
        }
        (self.frame.code, self.frame.next) = (code, 0);
        if HAS_GHOSTS {
            self.cells.truncate(self.frame.first_cell());
            self.add_cells(code);
        }
    }

    #[inline(always)]
    fn add_cells(&mut self, code: &Code) {
        self.cells
            .extend(code.handles.iter().map(|_| Cell::default()));
    }

    /// Ends the activation at hand.
    #[inline]
    pub fn leave(&mut self) -> Delivery {
        let delivery = self.frame.delivery;
        if let Some(caller) = self.callers.pop() {
            self.cells.truncate(self.frame.first_cell());
            self.frame = caller;
        }
        delivery
    }

    #[inline(always)]
    fn registers_in_use(&self) -> usize {
        self.frame.first_register() + self.frame.code.registers as usize
    }

    /// Forgets the registers of activations that have ended, before what they point at is collected.
    pub fn drop_leftovers(&mut self) {
        self.registers.truncate(self.registers_in_use());
    }

    /// Its activations, from the inside out.
    pub fn frames(&self) -> impl Iterator<Item = &Frame<'p>> {
        std::iter::once(&self.frame).chain(self.callers.iter().rev())
    }

    /// The expression at hand.
    pub fn span(&self) -> Span {
        self.frames()
            .take(NEARBY)
            .find_map(Frame::origin)
            .map_or(self.start, |origin| origin.span)
    }

    /// The expression at hand or, if that is in the library, the user's call that led to it.
    #[inline]
    pub fn user_span(&self) -> Span {
        let is_users = |frame: &&Frame| frame.code.sort == Sort::Function && !frame.code.is_bundled;
        let origin = self
            .frames()
            .take(NEARBY)
            .find(is_users)
            .and_then(Frame::origin);
        origin.map_or_else(|| self.span(), |origin| origin.span)
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.callers[..])
            + size_of_val(&self.registers[..])
            + size_of_val(&self.cells[..])
            + size_of_val(&self.tasks[..])
            + Clock::BYTES
    }
}

#[inline(always)]
fn word_of(operand: Operand, registers: &[Word], first: usize, heap: &mut Heap) -> Word {
    if let Operand::Register(register) = operand {
        return registers[first + register.0 as usize];
    }
    match operand {
        Operand::Integer(integer) => heap.word(Value::Integer(integer)),
        _ => Word::UNIT,
    }
}

/// How many activations are searched for a place, so that finding one takes constant time.
const NEARBY: usize = 8;
