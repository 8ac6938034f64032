//! The few pieces of code that belong to the machine itself.

use super::{Call, Code, Instruction, Operand, Register, Slot, Source};
use std::sync::LazyLock;

/// The bottom of the main thread: runs each module in turn.
pub(crate) static MAIN: LazyLock<Code> = LazyLock::new(|| fixed(vec![Instruction::StartModule]));

/// The bottom of any other thread.
pub(crate) static THREAD: LazyLock<Code> =
    LazyLock::new(|| fixed(vec![inner_call(), Instruction::Exit]));

/// Calls a function whose type was converted, then converts the result.
pub(crate) static WRAPPER: LazyLock<Code> = LazyLock::new(|| {
    let leave = Instruction::Return(Operand::Register(Register::ANSWER));
    fixed(vec![inner_call(), Instruction::ConvertResult, leave])
});

/// Applies pending conversions to the evidence in its result slot.
pub(crate) static FORCE: LazyLock<Code> = LazyLock::new(|| Code {
    instructions: vec![Instruction::Force],
    registers: 1,
    handles: vec![None],
    ..Code::default()
});

fn fixed(instructions: Vec<Instruction>) -> Code {
    Code {
        instructions,
        registers: Register::ANSWER.0 + 1,
        handles: vec![None; Slot::OUTGOING.0 as usize + 1],
        ..Code::default()
    }
}

fn inner_call() -> Instruction {
    let (function, argument) = (Source::Move(Slot::FUNCTION), Source::Move(Slot::PARAMETER));
    Instruction::Call(Call::wrapped(function, argument, Slot::RESULT))
}

impl Call {
    /// The call that an adapter makes on behalf of its caller.
    pub fn wrapped(function: Source, argument: Source, result: Slot) -> Box<Call> {
        Box::new(Call {
            function: Operand::Register(Register::CALLEE),
            arguments: Box::new([Operand::Register(Register::ARGUMENT)]),
            function_evidence: function,
            argument_evidence: argument,
            into: Register::ANSWER,
            result_evidence: Some(result),
            is_last: true,
            is_tail: false,
            skipped: Box::default(),
            inspected: Box::default(),
        })
    }
}
