//! A shortcut: one loop for the commonest steps, in their commonest cases.
//!
//! It states no rule. Each function here either does just what the rule of its name does, or
//! changes nothing and gives `None`, and then that rule is applied. The plain mode never comes here.

mod blocks;
mod calls;

use super::Machine;
use super::packs::{Handles, Refusal};
use crate::code::{Call, Code, Instruction, Operand};
use crate::state::{Captured, Frame, Heap, ObjectId, Word};
use crate::{Rule, RuleCounts};
use std::ops::ControlFlow::{self, Break, Continue};

/// All that the steps within one activation touch.
struct Quick<'m, 'p, const HAS_GHOSTS: bool> {
    registers: &'m mut [Word],
    handles: Handles<'m, 'p>,
    heap: &'m mut Heap<'p>,
    rules: &'m mut RuleCounts,
    /// How many counted steps may be taken before the next pause.
    fuel: u64,
    /// The race detector need not be told of accesses.
    is_alone: bool,
}

/// Why those steps stopped. The instruction at hand has had no effect, unless it was refused.
enum Exit<'p> {
    Pause,
    /// It calls a function whose evidence is nothing.
    Call(&'p Call, ObjectId, &'p Code, Captured),
    Return(Operand),
    Refused(Refusal),
    Other,
}

type Next<'p> = ControlFlow<Exit<'p>>;

impl<'p> Machine<'p> {
    /// Takes steps until the scheduler and the limits are to be consulted.
    #[inline(never)]
    pub(super) fn run_to_pause<const HAS_GHOSTS: bool>(&mut self) {
        // Far from the stack limit, no call need look at it.
        let deepest =
            u64::from(self.thread.frame.depth) + self.next_pause.saturating_sub(self.steps);
        let has_stack = deepest <= self.options.max_stack as u64;
        while self.steps < self.next_pause {
            if !has_stack {
                self.advance();
                continue;
            }
            let applied = match self.advance_quickly::<HAS_GHOSTS>() {
                Exit::Pause => return,
                Exit::Refused(refusal) => Err(self.answer(refusal)),
                _ => self.apply_instruction_at_hand(),
            };
            let rule = applied.unwrap_or_else(|interrupt| self.interrupted(interrupt));
            self.count(rule);
        }
    }

    /// Takes the steps ahead that are quick. Unless a pause is due, it moves past the next instruction.
    #[inline(always)]
    fn advance_quickly<const HAS_GHOSTS: bool>(&mut self) -> Exit<'p> {
        let (mut fuel, is_alone) = (self.next_pause - self.steps, !self.races.is_active);
        let exit = loop {
            let Frame { code, next, .. } = self.thread.frame;
            let (registers, cells) = self.thread.own_places::<HAS_GHOSTS>();
            let mut quick = Quick::<HAS_GHOSTS> {
                registers,
                handles: Handles {
                    cells,
                    store: &mut self.store,
                    instruction: next,
                    is_plain: false,
                },
                heap: &mut self.heap,
                rules: &mut self.rules,
                fuel,
                is_alone,
            };
            let exit = quick.run(&code.instructions);
            (fuel, self.thread.frame.next) = (quick.fuel, quick.handles.instruction + 1);
            match exit {
                Exit::Call(call, function, code, captured) => {
                    match self.enter_quickly::<HAS_GHOSTS>(call, function, code, captured) {
                        Some(rule) => self.rules.record(rule),
                        None => break Exit::Other,
                    }
                    fuel -= 1;
                    if fuel == 0 {
                        break Exit::Pause;
                    }
                }
                Exit::Return(value) => {
                    self.leave::<HAS_GHOSTS>(value);
                    self.rules.record(Rule::Return);
                }
                Exit::Pause => {
                    self.thread.frame.next -= 1;
                    break exit;
                }
                Exit::Refused(_) | Exit::Other => break exit,
            }
        };
        self.steps = self.next_pause - fuel;
        exit
    }
}

impl<'p, const HAS_GHOSTS: bool> Quick<'_, 'p, HAS_GHOSTS> {
    #[inline(always)]
    fn run(&mut self, code: &'p [Instruction]) -> Exit<'p> {
        use Instruction as I;
        loop {
            let taken = match &code[self.handles.instruction] {
                I::Pack { into, parts } if HAS_GHOSTS => self.rearrange(
                    #[inline(always)]
                    |it| it.pack(*into, parts),
                ),
                I::Unpack { source, parts } if HAS_GHOSTS => self.rearrange(
                    #[inline(always)]
                    |it| it.unpack(*source, parts),
                ),
                I::Bind { into, source } if HAS_GHOSTS => self.rearrange(
                    #[inline(always)]
                    |it| it.bind(*into, *source),
                ),
                I::Read {
                    into,
                    access,
                    field,
                } => self.read(*into, access, field),
                I::Write {
                    access,
                    field,
                    value,
                } => self.write(access, field, *value),
                I::If { access, otherwise } => self.branch(access, *otherwise),
                I::MatchBlock { test, otherwise } => self.match_block(test, *otherwise),
                I::Call(call) => self.call(call, code),
                I::Return(value) => return Exit::Return(*value),
                _ => None,
            };
            if let Break(exit) = taken.unwrap_or(Break(Exit::Other)) {
                return exit;
            }
        }
    }

    /// Applies one of the rules that only rearrange evidence.
    #[inline(always)]
    fn rearrange(
        &mut self,
        rule: impl FnOnce(&mut Handles<'_, 'p>) -> Result<Rule, Refusal>,
    ) -> Option<Next<'p>> {
        match rule(&mut self.handles) {
            Ok(rule) => self.rules.record(rule),
            Err(refusal) => return Some(Break(Exit::Refused(refusal))),
        }
        self.handles.instruction += 1;
        Some(Continue(()))
    }

    /// Counts a step, and goes on to the next instruction.
    #[inline(always)]
    fn took(&mut self, rule: Rule) -> Option<Next<'p>> {
        self.rules.record(rule);
        self.fuel -= 1;
        self.handles.instruction += 1;
        Some(if self.fuel == 0 {
            Break(Exit::Pause)
        } else {
            Continue(())
        })
    }

    /// The content of an operand that is a register.
    #[inline(always)]
    fn register(&self, operand: Operand) -> Option<Word> {
        match operand {
            Operand::Register(register) => Some(self.registers[register.0 as usize]),
            _ => None,
        }
    }

    #[inline(always)]
    fn word(&self, operand: Operand) -> Option<Word> {
        self.register(operand).or(match operand {
            Operand::Integer(integer) => Word::of_integer(integer),
            _ => Some(Word::UNIT),
        })
    }
}
