//! Finds the functions that only read or write one field of their argument, as `!` and `:=` do.

use crate::code::{Accessor, Code, Instruction, Operand, Register, Slot, Source};
use crate::state::Layers;

const BLOCK: Operand = Operand::Register(Register(0));

/// The code must unpack a token, show it for the access, pack it again and return.
pub(super) fn recognise(code: &Code) -> Option<Box<Accessor>> {
    let mut rest = &code.instructions[..];
    let (mut token, mut opened, mut packed) = (Slot::PARAMETER, Vec::new(), Vec::new());
    while let [Instruction::Unpack { source, parts }, later @ ..] = rest {
        let (layer, part) = parts.sole.filter(|_| *source == Source::Move(token))?;
        opened.push(layer);
        (token, rest) = (part, later);
    }
    let (access, field, written, result) = match rest.split_off_first()? {
        Instruction::Read {
            into,
            access,
            field,
        } => (access, field, false, Operand::Register(*into)),
        Instruction::Write {
            access,
            field,
            value: Operand::Register(Register(1)),
        } => (access, field, true, Operand::Unit),
        _ => return None,
    };
    let is_erased = code.handles.is_empty();
    let shows_it = access.block == BLOCK && (is_erased || access.token == Some(token));
    while let [Instruction::Pack { into, parts }, later @ ..] = rest {
        let (layer, _) = parts.sole.filter(|(_, it)| *it == Source::Move(token))?;
        packed.push(layer);
        (token, rest) = (*into, later);
    }
    let returns_it = matches!(rest.first()?, Instruction::Return(value) if *value == result)
        && (is_erased || token == Slot::RESULT);
    let takes_it = code.arity == 1 + usize::from(written) && code.captured_registers.is_empty();
    (takes_it && shows_it && returns_it).then_some(())?;
    Some(Box::new(Accessor {
        field: (**field).clone(),
        is_write: written,
        given: Layers::around(opened.into_iter().rev())?,
        returned: Layers::around(packed)?,
    }))
}
