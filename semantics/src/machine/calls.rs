//! The rules for functions: building them, calling them through their adapters, and returning.

use super::{Applied, Machine};
use crate::code::{
    Builtin, Call, Change, Closure, Code, Instruction, Operand, Register, Slot, Source, WRAPPER,
};
use crate::state::{
    Captured, Cell, Delivery, Demand, Evidence, Form, Heap, Kind, Look, ObjectId, Value, Word,
};
use crate::{Limit, Rule};

impl<'p> Machine<'p> {
    /// `closure`: a function may be called many times, so it captures evidence only by copy.
    #[inline(never)]
    pub(super) fn closure(&mut self, into: Register, closure: &'p Closure) -> Applied {
        let captured = self.capture(Form::Pack(None), closure)?;
        let kind = Kind::Closure(&closure.code, Captured::new(captured));
        let word = |heap: &mut Heap, it: &Register| self.thread.word(Operand::Register(*it), heap);
        let function =
            self.heap
                .allocate_with(kind, &closure.values, word, self.thread.user_span());
        self.set(into, Value::Object(function));
        Ok(Rule::Closure)
    }

    /// Boxes copies of the evidence that a piece of code mentions.
    #[inline(never)]
    pub(super) fn capture(&mut self, form: Form<'p>, closure: &Closure) -> Applied<Evidence> {
        self.with_handles(|it| it.gather(form, &closure.evidence))
    }

    /// `tie`: a recursive function captures its values again, now that its whole group is built.
    #[inline(never)]
    pub(super) fn tie(&mut self, closure: Register, values: &[Register]) -> Applied {
        if let Value::Object(function) = self.value(Operand::Register(closure)) {
            for (position, register) in (0..self.heap.length(function)).zip(values) {
                let value = self.value(Operand::Register(*register));
                self.heap.set_field(function, position, value);
            }
        }
        Ok(Rule::Tie)
    }

    /// `builtin`: the library's have their own convention. A user's is taken on trust.
    #[inline(never)]
    pub(super) fn builtin(
        &mut self,
        into: Register,
        builtin: &'p Builtin,
        evidence: Option<Slot>,
    ) -> Applied {
        self.met_unchecked |= builtin.is_unchecked;
        self.set(into, Value::Builtin(builtin));
        let trusted = if builtin.is_unchecked {
            Evidence::UNCHECKED
        } else {
            Evidence::NOTHING
        };
        self.fill_if_named(evidence, trusted);
        Ok(Rule::Builtin)
    }

    /// A call goes through the function's evidence, one layer a step, and then to the function.
    #[inline(never)]
    pub(super) fn call(&mut self, call: &'p Call) -> Applied {
        if !self.is_erased && !self.peek(call.function_evidence).is_nothing() {
            return self.call_through(call);
        }
        match self.value(call.function) {
            Value::Object(function) => self.enter_function(call, function),
            Value::Builtin(builtin) => self.call_builtin(call, builtin),
            other => Err(self.not_a(other, "a function")),
        }
    }

    /// `call` and `tail-call`: the argument's evidence moves to the callee.
    #[inline(always)]
    fn enter_function(&mut self, call: &Call, function: ObjectId) -> Applied {
        let Kind::Closure(code, captured) = &self.heap[function].kind else {
            return Err(self.not_a(Value::Object(function), "a function"));
        };
        let (code, captured) = (*code, captured.look());
        if self.thread.frame.depth as usize + usize::from(!call.is_last) > self.options.max_stack {
            return Err(self.give_up(Limit::Stack));
        }
        let argument = self.argument_evidence(call)?;
        if call.arguments.len() == code.arity && !self.options.plain {
            self.thread
                .stage_arguments(code, &call.arguments, &mut self.heap);
        } else {
            self.regroup_arguments(call, code)?;
        }
        let rule = self.activate::<true>(call, code, code.arity);
        self.pass_captured_values(function, code);
        if !self.is_erased {
            self.pass_evidence(argument, captured);
        }
        Ok(rule)
    }

    /// Starts an activation, whose first `count` registers have been staged.
    #[inline(always)]
    pub(super) fn activate<const HAS_GHOSTS: bool>(
        &mut self,
        call: &Call,
        code: &'p Code,
        count: usize,
    ) -> Rule {
        if self.is_tail(call) {
            self.thread.restart::<HAS_GHOSTS>(code, count);
            return Rule::TailCall;
        }
        let delivery = Delivery::Call(call.into, call.result_evidence);
        self.thread.push::<HAS_GHOSTS>(code, delivery);
        self.thread.frame.depth += u32::from(!call.is_last);
        Rule::Call
    }

    #[inline(always)]
    pub(super) fn pass_captured_values(&mut self, function: ObjectId, code: &Code) {
        let registers = &mut self.thread.registers[self.thread.frame.first_register()..];
        for (register, word) in code
            .captured_registers
            .iter()
            .zip(self.heap.words(function))
        {
            registers[register.0 as usize] = *word;
        }
    }

    /// Whether the activation at hand can end as it makes a call.
    #[inline(always)]
    fn is_tail(&self, call: &Call) -> bool {
        call.is_tail && !self.options.plain && (call.skipped.is_empty() || self.is_repeated(call))
    }

    /// Whether the activation under this one will do all that a tail call skips.
    /// See "Note: what a tail call skips".
    fn is_repeated(&self, call: &Call) -> bool {
        let caller = self.thread.callers.last();
        let waiting = caller.map(|it| &it.code.instructions[it.next.saturating_sub(1)]);
        let Some(Instruction::Call(outer)) = waiting else {
            return false;
        };
        let drops_all = matches!(&*outer.skipped, [Change::Drop(whole)] if whole.is_empty());
        let is_made_later = |change: &Change| {
            let (Change::Drop(path)
            | Change::Enclose(path)
            | Change::Disclose(path)
            | Change::Pin(path)) = change;
            let is_inspected = outer.inspected.iter().any(|it| it.0.starts_with(path));
            !is_inspected && (drops_all || outer.skipped.contains(change))
        };
        std::ptr::eq(call, &**outer)
            || (&call.skipped, &call.inspected) == (&outer.skipped, &outer.inspected)
            || call.skipped.iter().all(is_made_later)
    }

    /// Stages an argument whole or in pieces, as the function likes.
    #[inline(never)]
    fn regroup_arguments(&mut self, call: &Call, code: &'p Code) -> Applied<()> {
        let argument = self.whole_argument(call);
        match code.arity {
            1 => self.stage(code, &[argument]),
            arity => {
                let pieces = self.pieces(argument, arity)?;
                self.stage(code, &pieces);
            }
        }
        Ok(())
    }

    fn stage(&mut self, code: &Code, values: &[Value<'p>]) {
        for (register, value) in self.thread.stage(code).1.iter_mut().zip(values) {
            *register = self.heap.word(*value);
        }
    }

    /// Gives the activation at hand its argument's evidence, and copies of what it captured.
    #[inline(always)]
    pub(super) fn pass_evidence(&mut self, argument: Evidence, captured: Look) {
        let code = self.thread.frame.code;
        let cells = self.thread.own_cells();
        cells[Slot::PARAMETER.0 as usize] = Cell::live(argument);
        for (index, slot) in code.captured_slots.iter().enumerate() {
            let copy = self.store.part(captured, index).share();
            cells[slot.0 as usize] = Cell::live(copy);
        }
    }

    /// Takes the evidence of a call at the function's own convention, and keeps the argument's.
    #[inline(always)]
    pub(super) fn argument_evidence(&mut self, call: &Call) -> Applied<Evidence> {
        if self.is_erased {
            Ok(Evidence::UNCHECKED)
        } else {
            Ok(self.call_evidence(call)?.1)
        }
    }

    /// Takes the evidence of the function and that of the argument.
    #[inline(always)]
    fn call_evidence(&mut self, call: &Call) -> Applied<(Evidence, Evidence)> {
        self.with_handles(
            #[inline(always)]
            |handles| {
                handles.prepare(call.argument_evidence)?;
                Ok((
                    handles.take(call.function_evidence)?,
                    handles.take(call.argument_evidence)?,
                ))
            },
        )
    }

    pub(super) fn whole_argument(&mut self, call: &Call) -> Value<'p> {
        match *call.arguments {
            [argument] => self.value(argument),
            _ => Value::Object(self.allocate_from(Kind::Tuple, &call.arguments)),
        }
    }

    #[inline(never)]
    fn call_through(&mut self, call: &Call) -> Applied {
        self.prepare_for(call.function_evidence, Demand::Head(None))?;
        self.spend_ghost_step()?;
        let (function, argument) = self.call_evidence(call)?;
        match self.store.form(*function) {
            Some(Form::Adapter(code)) => self.enter_adapter(call, code, function, argument),
            Some(Form::Port) => {
                let port = self.store.open_array(function);
                self.convert_argument(call, port, argument)
            }
            _ if function.is_unchecked() => {
                let port = [Evidence::NOTHING, Evidence::UNCHECKED, Evidence::UNCHECKED];
                self.convert_argument(call, port, argument)
            }
            _ => Err(self.misshapen("a function")),
        }
    }

    /// `enter-adapter`: runs an adapter, which makes the call itself.
    fn enter_adapter(
        &mut self,
        call: &Call,
        code: &'p Code,
        adapter: Evidence,
        argument: Evidence,
    ) -> Applied {
        self.enter_around(call, code);
        self.pass_evidence(argument, *adapter);
        *self.thread.cell_mut(Slot::FUNCTION) = Cell::live(adapter);
        Ok(Rule::EnterAdapter)
    }

    /// `convert-argument`: what goes into a function is converted against its type.
    fn convert_argument(
        &mut self,
        call: &Call,
        port: [Evidence; 3],
        argument: Evidence,
    ) -> Applied {
        let [function, incoming, outgoing] = port;
        let argument = self.store.suspend(argument, incoming);
        self.enter_around(call, &WRAPPER);
        self.fill(Slot::PARAMETER, argument);
        *self.thread.cell_mut(Slot::FUNCTION) = Cell::live(function);
        *self.thread.cell_mut(Slot::OUTGOING) = Cell::live(outgoing);
        Ok(Rule::ConvertArgument)
    }

    /// `convert-result`: what comes out of a function is converted along its type.
    #[inline(never)]
    pub(super) fn convert_result(&mut self) -> Applied {
        let result = self.take(Source::Move(Slot::RESULT))?;
        let conversion = self.take(Source::Move(Slot::OUTGOING))?;
        let result = self.store.suspend(result, conversion);
        self.fill(Slot::RESULT, result);
        Ok(Rule::ConvertResult)
    }

    fn enter_around(&mut self, call: &Call, code: &'p Code) {
        let values = [self.value(call.function), self.whole_argument(call)];
        self.stage(code, &values);
        self.activate::<true>(call, code, values.len());
    }

    /// `return`: the result's evidence moves to the caller, and all other handles end.
    #[inline(always)]
    pub(super) fn return_from(&mut self, value: Operand) -> Applied {
        self.leave::<true>(value);
        Ok(Rule::Return)
    }

    #[inline(always)]
    pub(super) fn leave<const HAS_GHOSTS: bool>(&mut self, value: Operand) {
        let value = self.thread.word(value, &mut self.heap);
        let evidence = if HAS_GHOSTS {
            self.take_result()
        } else {
            Evidence::NOTHING
        };
        self.deliver(value, evidence);
    }

    #[inline(always)]
    pub(super) fn take_result(&mut self) -> Evidence {
        let cell = self
            .thread
            .cells
            .get_mut(self.thread.frame.first_cell() + Slot::RESULT.0 as usize);
        cell.and_then(|cell| cell.move_out(0)).unwrap_or_default()
    }

    /// Ends the activation at hand with a result.
    #[inline(always)]
    pub(super) fn deliver(&mut self, value: Word, evidence: Evidence) {
        match self.thread.leave() {
            Delivery::Call(into, slot) => {
                self.thread.set(into, value);
                self.fill_if_named(slot, evidence);
            }
            Delivery::Retry(slot) => {
                self.thread.frame.next -= 1;
                self.thread.cell_mut(slot).exchange(evidence);
            }
            Delivery::Discard => {}
        }
    }
}
