//! Finds the calls after which nothing is left to do, so that loops take no stack.
//!
//! # Note: what a tail call skips
//!
//! The ghost code after `f ()` may open the result `(() | p)` and pack it again with nothing for
//! the `()`. That is not the identity: the part that it drops may have a conversion pending, which
//! the caller must never see. But it is enough to do so once. So such a call keeps its activation,
//! unless the activation under it is waiting to make the same [`Change`]s. A loop then keeps one.
//!
//! That activation must also not look inside what was to be changed. If it takes a result apart
//! before it drops the parts, it counts on the shape that the skipped code would have given it.

use crate::code::{
    Call, Change, Inspection, Instruction, Label, Layout, Operand, Path, Slot, Source,
};
use rustc_hash::FxHashMap;

/// The most instructions looked at after one call, which keeps lowering linear.
const HORIZON: usize = 4096;

/// The most packs, one inside the other, that are followed.
const MAX_DEPTH: usize = 16;

/// Makes a tail call of each of `last_calls` that can be one.
pub(super) fn mark(
    instructions: &mut [Instruction],
    last_calls: &[(Label, bool)],
    is_erased: bool,
) {
    for &(label, may_have_result) in last_calls {
        let label = label as usize;
        if let Instruction::Call(call) = &instructions[label]
            && let Some((changes, inspected)) =
                changes_after(call, instructions, label + 1, may_have_result)
            && let Instruction::Call(call) = &mut instructions[label]
        {
            call.is_tail = true;
            if !is_erased {
                (call.skipped, call.inspected) = (changes.into(), inspected.into());
            }
        }
    }
}

/// What the code from `next` on does to the call's evidence, if it only repacks and returns it,
/// and where it looks inside that.
fn changes_after(
    call: &Call,
    instructions: &[Instruction],
    mut next: usize,
    may_have_result: bool,
) -> Option<(Vec<Change>, Vec<Inspection>)> {
    let mut replay = Replay::default();
    let whole = |slot| (slot, Some(Path::new()));
    replay.slots.extend(call.result_evidence.map(whole));
    for _ in 0..HORIZON {
        next += 1;
        match &instructions[next - 1] {
            Instruction::Jump(target) => next = *target as usize,
            Instruction::Return(value) if *value == Operand::Register(call.into) => {
                let changes = match replay.slots.get(&Slot::RESULT) {
                    Some(Some(path)) => path.is_empty().then_some(replay.changes)?,
                    None if may_have_result => return None,
                    Some(None) | None => vec![Change::Drop(Path::new())],
                };
                return Some((changes, replay.inspected));
            }
            instruction => replay.run(instruction)?,
        }
    }
    None
}

/// A part of what the call returned, or else nothing.
type Symbol = Option<Path>;

/// What the ghost code after a call has done so far.
#[derive(Default)]
struct Replay {
    slots: FxHashMap<Slot, Symbol>,
    /// The branch and the size of each pack that has been opened.
    opened: FxHashMap<Path, (Option<u32>, usize)>,
    changes: Vec<Change>,
    inspected: Vec<Inspection>,
}

impl Replay {
    /// Follows an instruction, unless it does more than rearrange the call's evidence.
    fn run(&mut self, instruction: &Instruction) -> Option<()> {
        match instruction {
            Instruction::Bind { into, source } => {
                let symbol = self.take(*source)?;
                self.slots.insert(*into, symbol);
            }
            Instruction::Pack { into, parts } => {
                let symbol = self.pack(parts)?;
                self.slots.insert(*into, symbol);
            }
            Instruction::Unpack { source, parts } => {
                let whole = self.take(*source)?.filter(|it| it.len() < MAX_DEPTH)?;
                for &(position, slot) in &parts.present {
                    self.slots.insert(slot, Some(part_of(&whole, position)));
                }
                let shape = Some((parts.branch, parts.size));
                self.inspected.push((whole.clone(), shape));
                self.opened.insert(whole, (parts.branch, parts.size));
            }
            Instruction::Enclose { into, source } => {
                self.change(*into, *source, Change::Enclose)?
            }
            Instruction::Disclose { into, source } => {
                self.change(*into, *source, Change::Disclose)?
            }
            Instruction::Pin(slot) => self.change(*slot, Source::Move(*slot), Change::Pin)?,
            Instruction::Seal(slot) if self.slots.contains_key(slot) => {}
            _ => return None,
        }
        Some(())
    }

    fn change(&mut self, into: Slot, source: Source, change: fn(Path) -> Change) -> Option<()> {
        let path = self.take(source)??;
        self.changes.push(change(path.clone()));
        self.inspected.push((path.clone(), None));
        self.slots.insert(into, Some(path));
        Some(())
    }

    /// Each part that is something must go back where it came from.
    fn pack(&mut self, layout: &Layout<Source>) -> Option<Symbol> {
        let mut parts = vec![None; layout.size];
        for (position, source) in &layout.present {
            parts[*position as usize] = self.take(*source)?;
        }
        let Some(first) = parts.iter().flatten().next() else {
            return Some(None);
        };
        let whole = Path::from_slice(first.split_last()?.1);
        (self.opened.get(&whole)? == &(layout.branch, layout.size)).then_some(())?;
        for (position, part) in (0..).zip(parts) {
            match part {
                Some(path) => (path == part_of(&whole, position)).then_some(())?,
                None => self.changes.push(Change::Drop(part_of(&whole, position))),
            }
        }
        Some(Some(whole))
    }

    /// A copy is a check, which may fault, so it is never skipped.
    fn take(&mut self, source: Source) -> Option<Symbol> {
        match source {
            Source::Nothing => Some(None),
            Source::Move(slot) => self.slots.remove(&slot),
            Source::Copy(_) => None,
        }
    }
}

fn part_of(whole: &Path, position: u32) -> Path {
    whole.iter().copied().chain([position]).collect()
}
