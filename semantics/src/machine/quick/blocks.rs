//! Quick reads, writes and tests of blocks.

use super::{Next, Quick};
use crate::Rule;
use crate::code::{Access, Label, Name, Operand, Register, Tag, Test};
use crate::state::{ObjectId, Right, Value};

/// A block that has an address.
pub(super) struct Block<'p> {
    pub address: ObjectId,
    pub tag: &'p Tag,
    /// The number of its first word.
    start: usize,
}

impl Block<'_> {
    /// The number of a field's word.
    #[inline(always)]
    pub fn field(&self, name: &Name) -> Option<usize> {
        Some(self.start + self.tag.position_of_short(name)?)
    }
}

impl<'p, const HAS_GHOSTS: bool> Quick<'_, 'p, HAS_GHOSTS> {
    #[inline(always)]
    pub(super) fn block(&self, operand: Operand) -> Option<Block<'p>> {
        self.is_alone.then_some(())?;
        let address = self.register(operand)?.object()?;
        let (tag, start) = self.heap.block(address)?;
        Some(Block {
            address,
            tag,
            start,
        })
    }

    /// A block whose token is shown, if it is mutable.
    #[inline(always)]
    fn inspect(&self, access: &Access) -> Option<Block<'p>> {
        let block = self.block(access.block)?;
        if HAS_GHOSTS && block.tag.is_mutable {
            let shown = self.handles.cells[access.token?.0 as usize].look();
            let token = self.handles.store.head(shown);
            token.permits(block.address, Right::Own).then_some(())?;
        }
        Some(block)
    }

    #[inline(always)]
    fn constant(&self, operand: Operand) -> Option<&'p Tag> {
        match self.heap.value(self.register(operand)?) {
            Value::Constant(tag) => Some(tag),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn read(
        &mut self,
        into: Register,
        access: &Access,
        field: &Name,
    ) -> Option<Next<'p>> {
        let field = self.inspect(access)?.field(field)?;
        self.registers[into.0 as usize] = *self.heap.word_mut(field);
        self.took(Rule::Read)
    }

    #[inline(always)]
    pub(super) fn write(
        &mut self,
        access: &Access,
        field: &Name,
        value: Operand,
    ) -> Option<Next<'p>> {
        let block = self.inspect(access).filter(|it| it.tag.is_mutable)?;
        *self.heap.word_mut(block.field(field)?) = self.word(value)?;
        self.took(Rule::Write)
    }

    #[inline(always)]
    pub(super) fn branch(&mut self, access: &Access, otherwise: Label) -> Option<Next<'p>> {
        if self.constant(access.block)?.branch == 0 {
            self.handles.instruction = otherwise as usize - 1;
        }
        self.took(Rule::If)
    }

    #[inline(always)]
    pub(super) fn match_block(&mut self, test: &Test, otherwise: Label) -> Option<Next<'p>> {
        let (tag, start) = match self.inspect(&test.access) {
            Some(block) => (block.tag, block.start),
            None => (self.constant(test.access.block)?, 0),
        };
        if !tag.matches(&test.tag) {
            self.handles.instruction = otherwise as usize - 1;
        } else if !test.fields.is_empty() {
            (tag.fields.len() == test.tag.fields.len()).then_some(())?;
            for &(position, register) in &test.fields {
                self.registers[register.0 as usize] = *self.heap.word_mut(start + position);
            }
        }
        self.took(Rule::MatchBlock)
    }
}
