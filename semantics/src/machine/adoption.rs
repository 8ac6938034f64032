//! The rules for adoption.
//!
//! Adopter pointers are part of the heap, so an erased run tests the same ones. An adoptee's
//! evidence lies beside its pointer, and only a step that shows the adopter's token reaches it.

use super::races::ObjectPart;
use super::{Applied, Machine};
use crate::code::{Access, Operand, Register, Slot, Source};
use crate::state::{Evidence, ObjectId, Value};
use crate::trace::Change;
use crate::{FailureKind, FaultKind, Rule};

impl Machine<'_> {
    /// `give`: the adoptee's evidence, which must hold its token, goes to the adopter.
    #[inline(never)]
    pub(super) fn give(&mut self, adopter: &Access, adoptee: Operand, evidence: Source) -> Applied {
        let (adopter, adoptee) = (self.adopter(adopter)?, self.adoptee(adoptee)?);
        let evidence = self.evaluate(evidence)?;
        let is_trusted = self.is_erased || self.met_unchecked;
        if !is_trusted && !self.store.has_token(*evidence, adoptee) {
            let message = "a block is given without its permission";
            return Err(self.fault_about(FaultKind::MissingPermission, message, Some(adoptee)));
        }
        self.note_write(adopter, ObjectPart::Adoptees)?;
        self.observe(|this| Change::Deposited(adopter.0, this.tokens(*evidence)));
        let family = self.heap.adoption(adopter);
        family.adoptees += 1;
        let given_after = family.conversions.len();
        let record = self.heap.adoption(adoptee);
        (record.adopter, record.evidence, record.given_after) =
            (Some(adopter), evidence, given_after);
        Ok(Rule::Give)
    }

    /// `take`: if the adopter is the one named, the evidence comes back, at the type now adopted.
    #[inline(never)]
    pub(super) fn take_back(
        &mut self,
        adopter: &Access,
        adoptee: Operand,
        into: Option<Slot>,
    ) -> Applied {
        let (adopter, adoptee) = (self.adopter(adopter)?, self.adoptee(adoptee)?);
        self.note_write(adopter, ObjectPart::Adoptees)?;
        if self.heap.adopter(adoptee) != Some(adopter) {
            return Err(self.fail(
                FailureKind::Take,
                "the block is not adopted by this adopter",
            ));
        }
        let record = self.heap.adoption(adoptee);
        record.adopter = None;
        let (mut evidence, given_after) =
            (std::mem::take(&mut record.evidence), record.given_after);
        let family = self.heap.adoption(adopter);
        for conversion in family.conversions.iter().skip(given_after) {
            evidence = self.store.suspend(evidence, conversion.share());
        }
        family.adoptees -= 1;
        if family.adoptees == 0 {
            family.conversions.clear();
        }
        self.observe(|this| Change::Withdrawn(adopter.0, this.tokens(*evidence)));
        self.fill_if_named(into, evidence);
        Ok(Rule::Take)
    }

    /// `adopts`: the test of `take`, as a Boolean.
    #[inline(never)]
    pub(super) fn adopts(&mut self, into: Register, adopter: &Access, adoptee: Operand) -> Applied {
        let (adopter, adoptee) = (self.inspect(adopter)?.1, self.adoptee(adoptee)?);
        if let Some(adopter) = adopter {
            self.note_read(adopter, ObjectPart::Adoptees)?;
        }
        let answer = adopter.is_some() && self.heap.adopter(adoptee) == adopter;
        self.set(into, answer.into());
        Ok(Rule::Adopts)
    }

    /// Queues a conversion for the blocks that an object has adopted so far.
    pub(super) fn convert_adoptees(&mut self, adopter: ObjectId, conversion: Evidence) {
        if let Some(family) = self.heap.adoptions.get_mut(&adopter)
            && family.adoptees > 0
            && !conversion.is_nothing()
        {
            family.conversions.push(conversion);
        }
    }

    fn adopter(&mut self, access: &Access) -> Applied<ObjectId> {
        let adopter = self
            .inspect(access)?
            .1
            .ok_or_else(|| self.refuse_write(None))?;
        self.expect_mutable(adopter)?;
        Ok(adopter)
    }

    fn adoptee(&mut self, operand: Operand) -> Applied<ObjectId> {
        match self.value(operand) {
            Value::Object(adoptee) => Ok(adoptee),
            other => Err(self.not_a(other, "a block that can be adopted")),
        }
    }
}
