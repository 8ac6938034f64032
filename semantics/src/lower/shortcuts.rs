//! Puts quicker instructions in the place of some. The plain mode runs the original ones.

use crate::code::{Code, Instruction, Label, Operand};

/// Goes backwards, so that a jump finds its target already shortened.
pub(super) fn take(code: &mut Code) {
    for label in (0..code.instructions.len()).rev() {
        if let Some(shortcut) = shortcut(&code.instructions, label) {
            let original = std::mem::replace(&mut code.instructions[label], shortcut);
            code.originals.push((label as Label, original));
        }
    }
    code.originals.reverse();
    code.accessor = super::accessors::recognise(code);
}

fn shortcut(instructions: &[Instruction], label: usize) -> Option<Instruction> {
    use Instruction::{Assign, Jump, Return};
    match instructions[label..] {
        [Jump(target), ..] => match instructions[target as usize] {
            Jump(further) => Some(Jump(further)),
            Return(value) => Some(Return(value)),
            _ => None,
        },
        [Assign { into, value }, Return(Operand::Register(it)), ..] if it == into => {
            Some(Return(value))
        }
        _ => None,
    }
}
