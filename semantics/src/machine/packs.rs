//! The rules that only rearrange the evidence of one activation: `move`, `copy`, `pack`, `unpack`.
//!
//! They are most of a run with permissions, so they see nothing but its handles and the store.

use crate::Rule;
use crate::code::Source::Move;
use crate::code::{Layout, Slot, Source};
use crate::state::{Cell, CellState, Evidence, Form, Look, Store};

/// The handles of the activation at hand.
pub(super) struct Handles<'m, 'p> {
    pub cells: &'m mut [Cell],
    pub store: &'m mut Store<'p>,
    /// The instruction at hand, at which tombstones point.
    pub instruction: usize,
    /// No shortcut is taken, so every pack gets a box.
    pub is_plain: bool,
}

/// Why one of these rules did not apply.
#[derive(Clone, Copy)]
pub(super) enum Refusal {
    /// The evidence to be copied has tokens inside, unless conversions drop them. Nothing changed.
    Unforced(Slot),
    /// The evidence to be opened is not, or not yet, a pack of this branch and size. Nothing changed.
    Unopened(Slot, Option<u32>, u32),
    /// The handle is dead, or it cannot be copied.
    Withheld(Slot),
}

impl<'p> Handles<'_, 'p> {
    /// `move` and `copy`: evidence goes to another handle.
    #[inline(always)]
    pub fn bind(&mut self, into: Slot, source: Source) -> Result<Rule, Refusal> {
        self.prepare(source)?;
        let evidence = self.take(source)?;
        self.fill(into, evidence);
        Ok(if matches!(source, Source::Copy(_)) {
            Rule::Copy
        } else {
            Rule::Move
        })
    }

    /// `pack`: parts go in one box, which later moves as a whole.
    #[inline(always)]
    pub fn pack(&mut self, into: Slot, parts: &Layout<Source>) -> Result<Rule, Refusal> {
        // Every path applies the same rule. The first two are shortcuts for the commonest packs.
        let pack = match (parts.sole, parts.pair) {
            (Some((layer, Move(slot))), _)
                if !self.is_plain && self.peek(Move(slot)).has_room() =>
            {
                self.take(Move(slot))?.wrap(layer)
            }
            (_, Some([a, b])) if !self.is_plain => {
                self.prepare(a)?;
                self.prepare(b)?;
                let pair = [self.take(a)?, self.take(b)?];
                self.store.pair(pair)
            }
            _ => self.gather(Form::Pack(parts.branch), parts)?,
        };
        self.fill(into, pack);
        Ok(Rule::Pack)
    }

    /// `unpack`: a box is opened, and each part gets a handle.
    #[inline(always)]
    pub fn unpack(&mut self, source: Source, parts: &Layout<Slot>) -> Result<Rule, Refusal> {
        if let (Move(slot), Some((layer, into))) = (source, parts.sole)
            && self.peek(Move(slot)).layer() == Some(layer)
        {
            let part = self.take(Move(slot))?.peel();
            self.fill(into, part);
        } else if let (Move(slot), Some([a, b])) = (source, parts.pair)
            && !self.is_plain
            && self.store.is_owned_pair(self.peek(Move(slot)))
        {
            let pair = self.take(Move(slot))?;
            let [first, second] = self.store.open_owned_pair(pair);
            self.fill(a, first);
            self.fill(b, second);
        } else {
            self.scatter(source, parts)?;
        }
        Ok(Rule::Unpack)
    }

    /// Evaluates sources from left to right, and boxes them.
    #[inline(always)]
    pub fn gather(&mut self, form: Form<'p>, parts: &Layout<Source>) -> Result<Evidence, Refusal> {
        for (_, source) in &parts.present {
            self.prepare(*source)?;
        }
        let present = parts.present.iter().map(|&(position, source)| {
            Ok((
                position as usize,
                take(self.cells, source, self.instruction as u32)?,
            ))
        });
        self.store.assemble(form, parts.size, present)
    }

    #[inline(always)]
    fn scatter(&mut self, source: Source, parts: &Layout<Slot>) -> Result<(), Refusal> {
        self.prepare(source)?;
        if let Some(slot) = source.slot()
            && !self
                .store
                .is_pack(self.peek(source), parts.branch, parts.size)
        {
            return Err(Refusal::Unopened(slot, parts.branch, parts.size as u32));
        }
        let pack = self.take(source)?;
        let wanted = parts
            .present
            .iter()
            .map(|(position, slot)| (*position as usize, slot.0 as usize));
        self.store.distribute(pack, wanted, |slot, part| {
            self.cells[slot] = Cell::live(part)
        });
        Ok(())
    }

    /// Checks that no token is in the way of a copy.
    #[inline(always)]
    pub fn prepare(&self, source: Source) -> Result<(), Refusal> {
        match source {
            Source::Copy(slot)
                if self.peek(source).holds_tokens()
                    && self.cells[slot.0 as usize].state() == CellState::Live =>
            {
                Err(Refusal::Unforced(slot))
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    pub fn take(&mut self, source: Source) -> Result<Evidence, Refusal> {
        take(self.cells, source, self.instruction as u32)
    }

    #[inline(always)]
    fn peek(&self, source: Source) -> Look {
        source
            .slot()
            .map_or(Look::NOTHING, |slot| self.cells[slot.0 as usize].look())
    }

    #[inline(always)]
    fn fill(&mut self, slot: Slot, evidence: Evidence) {
        self.cells[slot.0 as usize] = Cell::live(evidence);
    }
}

#[inline(always)]
fn take(cells: &mut [Cell], source: Source, by: u32) -> Result<Evidence, Refusal> {
    match source {
        Source::Nothing => Ok(Evidence::NOTHING),
        Move(slot) => cells[slot.0 as usize]
            .move_out(by)
            .ok_or(Refusal::Withheld(slot)),
        Source::Copy(slot) => cells[slot.0 as usize]
            .copy_out()
            .ok_or(Refusal::Withheld(slot)),
    }
}
