//! Finds the calls after which nothing is left to do, so that loops take no stack.

use crate::code::{Call, Instruction, Label, Operand, Slot, Source};
use rustc_hash::FxHashMap;

/// The most instructions looked at after one call, which keeps lowering linear.
const HORIZON: usize = 4096;

/// Shortens chains of jumps, then makes a tail call of each of `last_calls` that can be one.
pub(super) fn optimise(instructions: &mut [Instruction], last_calls: &[(Label, bool)]) {
    for index in (0..instructions.len()).rev() {
        if let Instruction::Jump(target) = instructions[index] {
            match instructions[target as usize] {
                Instruction::Jump(further) => instructions[index] = Instruction::Jump(further),
                Instruction::Return(value) => instructions[index] = Instruction::Return(value),
                _ => {}
            }
        }
        if let [
            Instruction::Assign { into, value },
            Instruction::Return(returned),
            ..,
        ] = instructions[index..]
            && returned == Operand::Register(into)
        {
            instructions[index] = Instruction::Return(value);
        }
    }
    for &(label, may_have_result) in last_calls {
        let label = label as usize;
        let is_tail = matches!(&instructions[label], Instruction::Call(call)
            if passes_on(call, instructions, label + 1, may_have_result) == Some(true));
        if let Instruction::Call(call) = &mut instructions[label] {
            call.is_tail = is_tail;
        }
    }
}

/// Evidence, in terms of what the call returned.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Symbol {
    Nothing,
    Returned,
    /// A part of one of the packs opened.
    Part(usize, u32),
    Other,
}

/// What the ghost code after a call has done so far.
#[derive(Default)]
struct Replay {
    slots: FxHashMap<Slot, Symbol>,
    /// Each pack, with its branch and its parts.
    opened: Vec<(Symbol, Option<u32>, Vec<Symbol>)>,
}

/// Whether the code from `next` on only repacks the call's evidence and returns it.
fn passes_on(
    call: &Call,
    instructions: &[Instruction],
    mut next: usize,
    may_have_result: bool,
) -> Option<bool> {
    let mut replay = Replay::default();
    let returned = call
        .result_evidence
        .map_or(Symbol::Nothing, |_| Symbol::Returned);
    replay
        .slots
        .extend(call.result_evidence.map(|slot| (slot, returned)));
    for _ in 0..HORIZON {
        next += 1;
        match &instructions[next - 1] {
            Instruction::Jump(target) => next = *target as usize,
            Instruction::Return(value) => {
                let unset = if may_have_result {
                    Symbol::Other
                } else {
                    Symbol::Nothing
                };
                let evidence = replay.slots.get(&Slot::RESULT).copied().unwrap_or(unset);
                return Some(*value == Operand::Register(call.into) && evidence == returned);
            }
            instruction => replay.run(instruction)?,
        }
    }
    None
}

impl Replay {
    /// Follows an instruction, unless it does more than rearrange the call's evidence.
    fn run(&mut self, instruction: &Instruction) -> Option<()> {
        match instruction {
            Instruction::Bind { into, source } => {
                let symbol = self.read(*source)?;
                self.slots.insert(*into, symbol);
            }
            Instruction::Pack { into, parts, .. } => {
                let mut symbols = vec![Symbol::Nothing; parts.size];
                for (position, source) in &parts.present {
                    symbols[*position as usize] = self.read(*source)?;
                }
                let whole = self
                    .opened
                    .iter()
                    .rev()
                    .find(|(_, branch, opened)| *branch == parts.branch && *opened == symbols);
                self.slots
                    .insert(*into, whole.map_or(Symbol::Other, |(whole, ..)| *whole));
            }
            Instruction::Unpack { source, parts, .. } => {
                let (whole, pack) = (self.read(*source)?, self.opened.len());
                let mut symbols = vec![Symbol::Nothing; parts.size];
                for &(position, slot) in &parts.present {
                    let part = Symbol::Part(pack, position);
                    symbols[position as usize] = part;
                    self.slots.insert(slot, part);
                }
                self.opened.push((whole, parts.branch, symbols));
            }
            Instruction::Seal(slot) if self.slots.contains_key(slot) => {}
            _ => return None,
        }
        Some(())
    }

    fn read(&mut self, source: Source) -> Option<Symbol> {
        match source {
            Source::Nothing => Some(Symbol::Nothing),
            Source::Move(slot) => self.slots.remove(&slot),
            Source::Copy(slot) => self.slots.get(&slot).copied(),
        }
    }
}
