//! Quick calls. One of an operation on integers, or of an accessor, needs no activation.

use super::{Exit, Machine, Next, Quick};
use crate::code::{Accessor, Call, Code, Instruction, Source};
use crate::machine::primitives::Integral;
use crate::state::{Captured, Cell, CellState, Evidence, Kind, ObjectId, Right, Value, Word};
use crate::{Rule, integers};
use std::ops::ControlFlow::Break;

impl<'p> Machine<'p> {
    /// `call` and `tail-call`, where the argument is in the pieces that the function takes.
    #[inline(always)]
    pub(super) fn enter_quickly<const HAS_GHOSTS: bool>(
        &mut self,
        call: &Call,
        function: ObjectId,
        code: &'p Code,
        captured: Captured,
    ) -> Option<Rule> {
        (call.arguments.len() == code.arity).then_some(())?;
        let at_hand = self.thread.frame.next as u32 - 1;
        let argument = match call.argument_evidence {
            Source::Move(slot) if HAS_GHOSTS => self.thread.cell_mut(slot).move_out(at_hand)?,
            Source::Copy(slot) if HAS_GHOSTS => self.thread.cell(slot).copy_out()?,
            _ => Evidence::NOTHING,
        };
        self.thread
            .stage_arguments(code, &call.arguments, &mut self.heap);
        let rule = self.activate::<HAS_GHOSTS>(call, code, code.arity);
        self.pass_captured_values(function, code);
        if HAS_GHOSTS {
            self.pass_evidence(argument, captured.look());
        }
        Some(rule)
    }
}

impl<'p, const HAS_GHOSTS: bool> Quick<'_, 'p, HAS_GHOSTS> {
    #[inline(always)]
    pub(super) fn call(&mut self, call: &'p Call, caller: &[Instruction]) -> Option<Next<'p>> {
        self.is_idle(call.function_evidence).then_some(())?;
        let callee = self.register(call.function)?;
        let Some(function) = callee.object() else {
            return self.compute(call, callee);
        };
        let Kind::Closure(code, captured) = self.heap[function].kind else {
            return None;
        };
        match &code.accessor {
            Some(accessor) => self.access(call, accessor, caller),
            None => Some(Break(Exit::Call(call, function, code, captured))),
        }
    }

    /// Whether a source gives nothing, and stays as it is.
    #[inline(always)]
    fn is_idle(&self, source: Source) -> bool {
        match source {
            _ if !HAS_GHOSTS => true,
            Source::Nothing => true,
            Source::Move(_) => false,
            Source::Copy(slot) => {
                let cell = &self.handles.cells[slot.0 as usize];
                cell.state() == CellState::Live && cell.look().is_nothing()
            }
        }
    }

    #[inline(always)]
    fn yields(&mut self, call: &Call, value: Word, evidence: Evidence) {
        self.registers[call.into.0 as usize] = value;
        if HAS_GHOSTS && let Some(slot) = call.result_evidence {
            self.handles.cells[slot.0 as usize] = Cell::live(evidence);
        }
    }

    /// `arithmetic` and `compare`.
    #[inline(always)]
    fn compute(&mut self, call: &Call, callee: Word) -> Option<Next<'p>> {
        let (Value::Builtin(builtin), &[left, right]) = (self.heap.value(callee), &*call.arguments)
        else {
            return None;
        };
        let (left, right) = (self.word(left)?.integer()?, self.word(right)?.integer()?);
        self.is_idle(call.argument_evidence).then_some(())?;
        let (value, rule) = match builtin.primitive?.integral? {
            Integral::Compute(it) => (
                Word::of_integer(integers::compute(it, left, right).ok()?)?,
                Rule::Arithmetic,
            ),
            Integral::Compare(it) => (
                Word::of_truth(integers::compare(it, left, right)),
                Rule::Compare,
            ),
        };
        self.yields(call, value, Evidence::NOTHING);
        self.took(rule)
    }

    /// All the steps of a call of an accessor. No pause may fall among them.
    #[inline(always)]
    fn access(
        &mut self,
        call: &Call,
        accessor: &Accessor,
        caller: &[Instruction],
    ) -> Option<Next<'p>> {
        let next = || &caller[self.handles.instruction + 1];
        // After a tail call, the caller's own return must stand for the callee's.
        let returns =
            !call.is_tail || call.skipped.is_empty() && matches!(next(), Instruction::Return(_));
        (self.fuel > 2 && returns).then_some(())?;
        let (block, written) = match (accessor.is_write, &*call.arguments) {
            (false, &[block]) => (block, None),
            (true, &[block, value]) => (block, Some(self.word(value)?)),
            _ => return None,
        };
        let block = self.block(block).filter(|it| it.tag.is_mutable)?;
        let field = block.field(&accessor.field)?;
        let evidence = self.lend_token(call.argument_evidence, block.address, accessor)?;
        if call.is_tail {
            self.rules.record(Rule::TailCall);
        } else {
            self.rules.record(Rule::Call);
            self.rules.record(Rule::Return);
        }
        self.fuel -= 1;
        let field = self.heap.word_mut(field);
        let Some(value) = written else {
            let value = *field;
            self.yields(call, value, evidence);
            return self.took(Rule::Read);
        };
        *field = value;
        self.yields(call, Word::UNIT, evidence);
        self.took(Rule::Write)
    }

    /// Takes a block's token as an accessor expects it, and gives it as the accessor would.
    #[inline(always)]
    fn lend_token(
        &mut self,
        source: Source,
        block: ObjectId,
        accessor: &Accessor,
    ) -> Option<Evidence> {
        if !HAS_GHOSTS {
            return Some(Evidence::NOTHING);
        }
        let Source::Move(slot) = source else {
            return None;
        };
        let cell = &mut self.handles.cells[slot.0 as usize];
        let given = cell.look();
        let is_token = given.holds_tokens() && given.core().permits(block, Right::Own);
        (is_token && given.layers() == accessor.given).then_some(())?;
        let token = cell.move_out(self.handles.instruction as u32)?;
        self.rules.add(Rule::Unpack, accessor.given.count());
        self.rules.add(Rule::Pack, accessor.returned.count());
        Some(token.relayered(accessor.returned))
    }
}
