//! Threads: their stacks of activations, registers and handles.

use super::{Cell, Clock, Evidence, Form, ObjectId, Parts, Value};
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
    pub registers: Vec<Value<'p>>,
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
            registers: vec![Value::Unit; code.registers as usize],
            cells: code.handles.iter().map(|_| Cell::default()).collect(),
            tasks: Vec::new(),
            clock,
            start,
            waits_for: None,
            has_ended: false,
        }
    }

    #[inline]
    pub fn value(&self, operand: Operand) -> Value<'p> {
        self.value_in(&self.frame, operand)
    }

    #[inline]
    pub fn value_in(&self, frame: &Frame, operand: Operand) -> Value<'p> {
        value_of(operand, &self.registers, frame.first_register())
    }

    #[inline]
    pub fn set(&mut self, register: Register, value: Value<'p>) {
        self.registers[self.frame.first_register() + register.0 as usize] = value;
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

    /// The certificate's name for a slot.
    pub fn handle(&self, slot: Slot) -> Option<Handle> {
        self.frame.code.handles[slot.0 as usize]
    }

    /// Starts an activation with no slot filled. Its registers hold leftovers until they are written.
    #[inline(always)]
    pub fn enter(&mut self, code: &'p Code, delivery: Delivery) {
        let (registers, cells) = (self.registers_in_use(), self.cells.len());
        self.make_room(registers, code);
        self.callers.reserve(1);
        self.callers.push(self.frame);
        self.frame = Frame {
            code,
            registers: registers as u32,
            cells: cells as u32,
            delivery,
            depth: self.frame.depth,
            next: 0,
        };
    }

    /// Adds empty cells for some code, and registers from `first` on.
    #[inline(always)]
    fn make_room(&mut self, first: usize, code: &Code) {
        if self.registers.len() < first + code.registers as usize {
            self.registers
                .resize(first + code.registers as usize, Value::Unit);
        }
        if !code.handles.is_empty() {
            self.cells
                .extend(code.handles.iter().map(|_| Cell::default()));
        }
    }

    /// Starts other code in the activation at hand. The arguments must be [`in_order`].
    #[inline(always)]
    pub fn restart_with(&mut self, code: &'p Code, arguments: &[Operand]) {
        let first = self.frame.first_register();
        self.cells.truncate(self.frame.first_cell());
        self.make_room(first, code);
        for (index, operand) in arguments.iter().enumerate() {
            self.registers[first + index] = self.value(*operand);
        }
        (self.frame.code, self.frame.next) = (code, 0);
    }

    /// [`Thread::enter`], with operands of the caller in the first registers.
    #[inline(always)]
    pub fn enter_with(&mut self, code: &'p Code, delivery: Delivery, arguments: &[Operand]) {
        let caller = self.frame.first_register();
        self.enter(code, delivery);
        let (below, own) = self.registers.split_at_mut(self.frame.first_register());
        for (register, operand) in own.iter_mut().zip(arguments) {
            *register = value_of(*operand, below, caller);
        }
    }

    /// Lets the activation at hand, with its first `filled` registers, take the place of its caller.
    #[inline(always)]
    pub fn replace_caller(&mut self, filled: usize) {
        if let Some(caller) = self.callers.pop() {
            for index in 0..filled {
                self.registers[caller.first_register() + index] =
                    self.registers[self.frame.first_register() + index];
            }
            if caller.first_cell() < self.frame.first_cell() {
                self.cells
                    .drain(caller.first_cell()..self.frame.first_cell());
            }
            self.frame.registers = caller.registers;
            self.frame.cells = caller.cells;
            self.frame.delivery = caller.delivery;
        }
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

/// Whether these can be put in the first registers one by one, with none lost before it is read.
#[inline(always)]
pub(crate) fn in_order(arguments: &[Operand]) -> bool {
    (0..).zip(arguments).all(
        |(index, operand)| !matches!(operand, Operand::Register(register) if register.0 < index),
    )
}

#[inline(always)]
fn value_of<'p>(operand: Operand, registers: &[Value<'p>], base: usize) -> Value<'p> {
    match operand {
        Operand::Register(register) => registers[base + register.0 as usize],
        _ => constant(operand),
    }
}

#[cold]
fn constant<'p>(operand: Operand) -> Value<'p> {
    match operand {
        Operand::Integer(integer) => Value::Integer(integer),
        Operand::Unit | Operand::Register(_) => Value::Unit,
    }
}

/// How many activations are searched for a place, so that finding one takes constant time.
const NEARBY: usize = 8;
