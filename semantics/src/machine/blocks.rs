//! The rules that build, read, write and test tuples and blocks.

use super::races::ObjectPart;
use super::{Applied, Machine};
use crate::code::{Access, Label, Name, Operand, Register, Slot, Source, Tag, Test};
use crate::state::{Evidence, Form, Heap, Kind, ObjectId, Right, Value};
use crate::{FaultKind, Rule};

impl<'p> Machine<'p> {
    /// `tuple`: a tuple is immutable, and has no token.
    #[inline(never)]
    pub(super) fn tuple(&mut self, into: Register, parts: &[Operand]) -> Applied {
        let tuple = self.allocate_from(Kind::Tuple, parts);
        self.set(into, Value::Object(tuple));
        Ok(Rule::Tuple)
    }

    /// `construct`: a mutable block comes with the one token that it will ever have.
    #[inline(never)]
    pub(super) fn construct(
        &mut self,
        into: Register,
        tag: &'p Tag,
        fields: &[Operand],
        token: Option<Slot>,
    ) -> Applied {
        let mut evidence = Evidence::NOTHING;
        let mut value = Value::Constant(tag);
        if tag.is_mutable || !fields.is_empty() {
            let block = self.allocate_from(Kind::Block(tag), fields);
            value = Value::Object(block);
            if tag.is_mutable {
                evidence = self.mint(block, Right::Own);
            }
        }
        self.set(into, value);
        self.fill_if_named(token, evidence);
        Ok(Rule::Construct)
    }

    /// `read`: a field of a mutable block is read under its token.
    #[inline(never)]
    pub(super) fn read(&mut self, into: Register, access: &Access, field: &Name) -> Applied {
        let (block, position) = self.field(access, field)?;
        self.note_read(block, ObjectPart::Field(position))?;
        self.set(into, self.heap.field(block, position));
        Ok(Rule::Read)
    }

    /// `write`: a write needs a mutable block and its token.
    #[inline(never)]
    pub(super) fn write(&mut self, access: &Access, field: &Name, value: Operand) -> Applied {
        let (block, position) = self.field(access, field)?;
        self.expect_mutable(block)?;
        self.note_write(block, ObjectPart::Field(position))?;
        self.heap.set_field(block, position, self.value(value));
        Ok(Rule::Write)
    }

    /// `retag`: as a write. An immutable tag freezes the block, and the token is retired.
    #[inline(never)]
    pub(super) fn retag(&mut self, access: &Access, tag: &'p Tag) -> Applied {
        let (old, block) = self.inspect(access)?;
        let Some(block) = block else {
            return Err(self.refuse_write(None));
        };
        self.expect_mutable(block)?;
        if old.fields.len() != tag.fields.len() {
            let (old, new) = (&old.name.text, &tag.name.text);
            return Err(self.stuck(format!(
                "`{old}` and `{new}` have different numbers of fields"
            )));
        }
        self.note_write(block, ObjectPart::Tag)?;
        self.heap[block].kind = Kind::Block(tag);
        if let Some(slot) = access.token {
            self.retag_evidence(slot, block, tag)?;
        }
        Ok(Rule::Retag)
    }

    fn retag_evidence(&mut self, slot: Slot, block: ObjectId, tag: &Tag) -> Applied<()> {
        let is_pack = matches!(
            self.store.form(self.peek(Source::Move(slot))),
            Some(Form::Pack(_))
        );
        let mut evidence = self.thread.cell_mut(slot).exchange(Evidence::NOTHING);
        let mut parts = is_pack.then(|| self.store.open(std::mem::take(&mut evidence)));
        if !tag.is_mutable {
            let token = parts
                .as_mut()
                .and_then(|parts| parts.first_mut())
                .unwrap_or(&mut evidence);
            self.retire(std::mem::take(token), block, Right::Own)?;
        }
        if let Some(parts) = parts {
            evidence = self.store.build(Form::Pack(Some(tag.branch)), parts);
        }
        self.thread.cell_mut(slot).exchange(evidence);
        Ok(())
    }

    /// `if`: reads a tag. The first constructor of any type means false.
    #[inline(always)]
    pub(super) fn branch(&mut self, access: &Access, otherwise: Label) -> Applied {
        if self.inspect(access)?.0.branch == 0 {
            self.jump(otherwise)?;
        }
        Ok(Rule::If)
    }

    /// `match-tuple`: names the components of a tuple of the right size.
    #[inline(never)]
    pub(super) fn match_tuple(&mut self, subject: Operand, first: Register, arity: u32) -> Applied {
        let pieces = self.pieces(self.value(subject), arity as usize)?;
        for (register, piece) in (first.0..).zip(pieces) {
            self.set(Register(register), piece);
        }
        Ok(Rule::MatchTuple)
    }

    /// `match-block`: reads a tag and, if it is the pattern's, the fields that the pattern lists.
    #[inline(never)]
    pub(super) fn match_block(&mut self, test: &Test, otherwise: Label) -> Applied {
        let (tag, block) = self.inspect(&test.access)?;
        if !tag.matches(&test.tag) {
            self.jump(otherwise)?;
            return Ok(Rule::MatchBlock);
        }
        for &(position, register) in &test.fields {
            let Some(block) = block.filter(|_| position < tag.fields.len()) else {
                return Err(self.no_field(tag, &test.tag.fields[position]));
            };
            self.note_read(block, ObjectPart::Field(position))?;
            self.set(register, self.heap.field(block, position));
        }
        Ok(Rule::MatchBlock)
    }

    /// `assign`: the value of an arm becomes that of its branch.
    #[inline(always)]
    pub(super) fn assign(&mut self, into: Register, value: Operand) -> Applied {
        let word = self.thread.word(value, &mut self.heap);
        self.thread.set(into, word);
        Ok(Rule::Assign)
    }

    /// `jump`: skips the other arms.
    #[inline(always)]
    pub(super) fn jump(&mut self, target: Label) -> Applied {
        self.thread.frame.next = target as usize;
        Ok(Rule::Jump)
    }

    #[inline(always)]
    pub(super) fn allocate_from(&mut self, kind: Kind<'p>, operands: &[Operand]) -> ObjectId {
        let word = |heap: &mut Heap, operand: &Operand| self.thread.word(*operand, heap);
        self.heap
            .allocate_with(kind, operands, word, self.thread.user_span())
    }

    #[inline]
    pub(super) fn allocate(
        &mut self,
        kind: Kind<'p>,
        fields: impl IntoIterator<Item = Value<'p>>,
    ) -> ObjectId {
        self.heap.allocate(kind, fields, self.thread.user_span())
    }

    /// The tag of a block, and its address unless it is a constant.
    #[inline(always)]
    fn as_block(&mut self, block: Operand) -> Applied<(&'p Tag, Option<ObjectId>)> {
        let value = self.value(block);
        match value {
            Value::Constant(tag) => return Ok((tag, None)),
            Value::Object(block) => {
                if let Kind::Block(tag) = self.heap[block].kind {
                    return Ok((tag, Some(block)));
                }
            }
            _ => {}
        }
        Err(self.not_a(value, "a block"))
    }

    /// Reads the tag of a block. That takes its token, if it is mutable.
    #[inline(always)]
    pub(super) fn inspect(&mut self, access: &Access) -> Applied<(&'p Tag, Option<ObjectId>)> {
        let (tag, block) = self.as_block(access.block)?;
        if let Some(block) = block {
            if tag.is_mutable {
                self.show_token(block, access.token)?;
            }
            self.note_read(block, ObjectPart::Tag)?;
        }
        Ok((tag, block))
    }

    #[inline(always)]
    fn field(&mut self, access: &Access, field: &Name) -> Applied<(ObjectId, usize)> {
        let (tag, block) = self.inspect(access)?;
        block
            .zip(tag.position(field))
            .ok_or_else(|| self.no_field(tag, field))
    }

    #[inline(always)]
    pub(super) fn expect_mutable(&mut self, object: ObjectId) -> Applied<()> {
        if self.heap[object].is_mutable() {
            Ok(())
        } else {
            Err(self.refuse_write(Some(object)))
        }
    }

    #[cold]
    pub(super) fn refuse_write(&mut self, object: Option<ObjectId>) -> super::Interrupt {
        let kind = if self.is_erased {
            FaultKind::Stuck
        } else {
            FaultKind::MissingPermission
        };
        self.fault_about(kind, "this changes a block that is immutable", object)
    }

    #[cold]
    fn no_field(&mut self, tag: &Tag, field: &Name) -> super::Interrupt {
        self.stuck(format!("`{}` has no field `{}`", tag.name.text, field.text))
    }
}
