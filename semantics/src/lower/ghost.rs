//! Lowering the ghost operations of a certificate.

use super::scope::Key;
use super::{Lowering, with_stack};
use crate::certificate::{Adapter, Coercion, Ghost, ONE_SHOT, Operation, Quantity};
use crate::code::{
    Call, Claim, Instruction, Layout, Operand, Postfix, Purpose, Register, Slot, Sort, Source,
};
use mezzo_syntax::resolved::TypeName;
use smallvec::SmallVec;
use smol_str::SmolStr;

impl Lowering<'_> {
    pub(super) fn operations(&mut self, operations: &[Operation]) {
        self.pin_arrays();
        for operation in operations {
            self.operation(operation);
            self.pin_arrays();
        }
    }

    fn pin_arrays(&mut self) {
        while let Some(slot) = self.scope().unpinned.pop() {
            self.emit(Instruction::Pin(slot));
        }
    }

    pub(super) fn operation(&mut self, operation: &Operation) {
        match operation {
            Operation::Bind(handle, ghost) => self.bind(ghost, |this| this.filled(*handle)),
            Operation::Return(ghost) => self.bind(ghost, Self::result_slot),
            Operation::Unpack {
                source,
                branch: Some(ONE_SHOT),
                parts,
            } if matches!(parts[..], [Some(_)]) => {
                let source = self.ghost(source);
                if let Some(into) = parts[0].map(|it| self.filled(it)) {
                    self.emit(Instruction::Disclose { into, source });
                }
            }
            Operation::Unpack {
                source,
                branch,
                parts,
            } => {
                let source = self.ghost(source);
                let parts = Layout::new(
                    *branch,
                    parts.iter().map(|part| part.map(|it| self.filled(it))),
                );
                self.emit(Instruction::Unpack { source, parts });
            }
            Operation::Seal(handle) => {
                let slot = self.mentioned(Key::Handle(*handle));
                self.emit(Instruction::Seal(slot));
            }
            Operation::Claim(comparison, left, right) => {
                let mut claim = Claim {
                    comparison: *comparison,
                    left: vec![],
                    right: vec![],
                };
                if self.quantity(left, &mut claim.left) && self.quantity(right, &mut claim.right) {
                    self.emit(Instruction::Claim(Box::new(claim)));
                }
            }
            Operation::Unreachable => {
                self.emit(Instruction::Unreachable);
            }
        }
    }

    pub(super) fn result_slot(&mut self) -> Slot {
        self.scope().may_have_result = true;
        Slot::RESULT
    }

    /// Lowers evidence so that it can be an operand.
    pub(super) fn ghost(&mut self, ghost: &Ghost) -> Source {
        self.build(ghost, Self::temporary)
            .unwrap_or_else(Source::Move)
    }

    fn bind(&mut self, ghost: &Ghost, slot: impl Fn(&mut Self) -> Slot) {
        if let Ok(source) = self.build(ghost, &slot) {
            let into = slot(self);
            self.emit(Instruction::Bind { into, source });
        }
    }

    /// Gives evidence that takes no step as it is, and builds any other in the slot chosen.
    fn build(&mut self, ghost: &Ghost, slot: impl Fn(&mut Self) -> Slot) -> Result<Source, Slot> {
        let mut instruction = match ghost {
            Ghost::Nothing => return Ok(Source::Nothing),
            Ghost::Move(handle) => return Ok(Source::Move(self.mentioned(Key::Handle(*handle)))),
            Ghost::Copy(handle) => return Ok(Source::Copy(self.copied(*handle))),
            Ghost::Import(binder) => return Ok(Source::Copy(self.mentioned(Key::Import(*binder)))),
            Ghost::Pack {
                branch: Some(ONE_SHOT),
                parts,
            } if parts.len() == 1 => Instruction::Enclose {
                into: Slot::RESULT,
                source: with_stack(|| self.ghost(&parts[0])),
            },
            Ghost::Pack { branch, parts } => {
                let parts = with_stack(|| self.ghosts(parts));
                if parts.iter().all(|part| *part == Source::Nothing) {
                    return Ok(Source::Nothing);
                }
                Instruction::Pack {
                    into: Slot::RESULT,
                    parts: Layout::of(*branch, parts),
                }
            }
            Ghost::Adapt(adapter) => with_stack(|| self.adapter(adapter)),
            Ghost::Convert {
                subject,
                name,
                arguments,
            } => {
                let coercions = arguments.iter().flat_map(|it| [&it.forward, &it.backward]);
                with_stack(|| self.convert(subject, Some(*name), coercions.map(Option::as_ref)))
            }
            Ghost::ConvertAdoptees { token, coercion } => {
                with_stack(|| self.convert(token, None, [Some(&**coercion)].into_iter()))
            }
        };
        // The slot is chosen last, so that the evidence cannot mention it as if it were filled.
        let chosen = slot(self);
        if let Instruction::Pack { into, .. }
        | Instruction::Enclose { into, .. }
        | Instruction::Adapt { into, .. }
        | Instruction::Convert { into, .. } = &mut instruction
        {
            *into = chosen;
        }
        self.emit(instruction);
        Err(chosen)
    }

    /// Lowers evidence from left to right.
    ///
    /// An operand is read only after the steps of those to its right. Where one of them mentions
    /// the same slot, the order matters, and the operand gets a step of its own.
    pub(super) fn ghosts<'g>(
        &mut self,
        ghosts: impl IntoIterator<Item = &'g Ghost>,
    ) -> SmallVec<[Source; 8]> {
        let mut sources = SmallVec::<[Source; 8]>::new();
        let mut marks = SmallVec::<[(usize, u32); 8]>::new();
        for ghost in ghosts {
            let source = self.ghost(ghost);
            sources.push(source);
            marks.push((self.here() as usize, self.mentions(source)));
        }
        for (source, (position, mentions)) in sources.iter_mut().zip(marks).rev() {
            if position < self.here() as usize && self.mentions(*source) != mentions {
                let (into, origin) = (self.temporary(), self.origin);
                let code = &mut self.scope().code;
                code.instructions.insert(
                    position,
                    Instruction::Bind {
                        into,
                        source: *source,
                    },
                );
                code.origins.insert(position, origin);
                *source = Source::Move(into);
            }
        }
        sources
    }

    fn mentions(&mut self, source: Source) -> u32 {
        source
            .slot()
            .map_or(0, |slot| self.scope().mentions[slot.0 as usize])
    }

    /// The coercions are built first: the subject may be a move of something that they capture.
    fn convert<'g>(
        &mut self,
        subject: &Ghost,
        name: Option<TypeName>,
        coercions: impl Iterator<Item = Option<&'g Coercion>>,
    ) -> Instruction {
        let parts = coercions.map(|it| it.map_or(Source::Nothing, |it| self.coercion(it)));
        let (parts, packed) = (Layout::of(None, parts), self.temporary());
        self.emit(Instruction::Pack {
            into: packed,
            parts,
        });
        let subject = self.ghost(subject);
        Instruction::Convert {
            into: Slot::RESULT,
            subject,
            name,
            coercions: Source::Move(packed),
        }
    }

    fn coercion(&mut self, coercion: &Coercion) -> Source {
        let purpose = std::mem::replace(&mut self.origin.purpose, Purpose::Other);
        self.open(SmolStr::new_static("<coercion>"), Sort::Ghost);
        self.scope()
            .name(Slot::PARAMETER, Key::Handle(coercion.parameter));
        self.conclude(coercion);
        self.emit(Instruction::Return(Operand::Unit));
        self.origin.purpose = purpose;
        let (coercion, into) = (Box::new(self.close()), self.temporary());
        self.emit(Instruction::Coercion { into, coercion });
        Source::Move(into)
    }

    fn conclude(&mut self, coercion: &Coercion) {
        self.operations(&coercion.body);
        self.bind(&coercion.result, Self::result_slot);
    }

    fn adapter(&mut self, adapter: &Adapter) -> Instruction {
        let purpose = std::mem::replace(&mut self.origin.purpose, Purpose::Other);
        self.open(SmolStr::new_static("<adapter>"), Sort::Ghost);
        self.scope().code.registers = Register::ANSWER.0 + 1;
        self.scope()
            .name(Slot::PARAMETER, Key::Handle(adapter.before.parameter));
        let itself = self.temporary();
        debug_assert_eq!(itself, Slot::FUNCTION);
        if let Some(handle) = adapter.itself {
            self.scope().name(itself, Key::Handle(handle));
        }
        self.operations(&adapter.before.body);
        let sources = self.ghosts([&adapter.before.result, &adapter.function]);
        let result = adapter
            .after
            .as_ref()
            .map_or(Slot::RESULT, |it| self.filled(it.parameter));
        let call = self.emit(Instruction::Call(Call::wrapped(
            sources[1], sources[0], result,
        )));
        self.scope().last_calls.push((call, false));
        if let Some(after) = &adapter.after {
            self.conclude(after);
        }
        self.emit(Instruction::Return(Operand::Register(Register::ANSWER)));
        self.origin.purpose = purpose;
        Instruction::Adapt {
            into: Slot::RESULT,
            adapter: Box::new(self.close()),
        }
    }

    /// Appends a term in postfix order, and says whether all of it has a value here.
    fn quantity(&mut self, quantity: &Quantity, symbols: &mut Vec<Postfix>) -> bool {
        let symbol = match quantity {
            Quantity::Literal(integer) => Some(Postfix::Operand(Operand::Integer(*integer))),
            Quantity::Value(site) => self.recorded_value(*site).map(Postfix::Operand),
            Quantity::Variable(binder) => {
                let exists =
                    binder.file == self.unit.file || self.unit.imported_values.contains(binder);
                exists
                    .then(|| self.variable(*binder))
                    .flatten()
                    .map(Postfix::Operand)
            }
            Quantity::Binary(operator, left, right) => {
                with_stack(|| self.quantity(left, symbols) && self.quantity(right, symbols))
                    .then_some(Postfix::Operator(*operator))
            }
        };
        symbols.extend(symbol);
        symbol.is_some()
    }
}
