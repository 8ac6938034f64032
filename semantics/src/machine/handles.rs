//! The only ways in which evidence enters and leaves a handle, and the checks on tokens.

use super::{Applied, Interrupt, Machine};
use crate::FaultKind;
use crate::certificate::Handle;
use crate::code::{Slot, Source};
use crate::state::{Cell, Demand, Evidence, Form, ObjectId, Right, Token};
use crate::trace::Change;

/// A token is bare, or the first part of a pack.
pub(super) const TOKEN: Demand = Demand::Parts(&[Demand::Head(None)]);

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn fill(&mut self, slot: Slot, evidence: Evidence) {
        self.observe(|this| Change::Filled(this.handle(slot), this.tokens(&evidence)));
        *self.thread.cell_mut(slot) = Cell::Live(evidence);
    }

    #[inline(always)]
    pub(super) fn fill_if_named(&mut self, slot: Option<Slot>, evidence: Evidence) {
        if let Some(slot) = slot {
            self.fill(slot, evidence);
        }
    }

    /// Evaluates a source, which has been through [`Self::prepare`].
    #[inline(always)]
    pub(super) fn take(&mut self, source: Source) -> Applied<Evidence> {
        match source {
            Source::Nothing => Ok(Evidence::Nothing),
            Source::Move(slot) => self.move_out(slot),
            Source::Copy(slot) => self.copy_out(slot),
        }
    }

    /// A move takes whatever is there, and leaves a tombstone that points at this instruction.
    #[inline(always)]
    fn move_out(&mut self, slot: Slot) -> Applied<Evidence> {
        let tombstone = Cell::Consumed(self.thread.frame.next as u32 - 1);
        let cell = self.thread.cell_mut(slot);
        let Some(evidence) = cell.evidence_mut().map(std::mem::take) else {
            return Err(self.dead_handle(slot, None));
        };
        *cell = tombstone;
        self.observe(|this| Change::Consumed(this.handle(slot), this.tokens(&evidence)));
        Ok(evidence)
    }

    /// A copy needs a live handle, no seal, and no token.
    #[inline(always)]
    fn copy_out(&mut self, slot: Slot) -> Applied<Evidence> {
        if let Cell::Live(evidence) = self.thread.cell(slot)
            && let Some(copy) = evidence.copy()
        {
            self.observe(|this| Change::Copied(this.handle(slot)));
            return Ok(copy);
        }
        Err(self.refuse_copy(slot))
    }

    #[cold]
    fn refuse_copy(&mut self, slot: Slot) -> Interrupt {
        if self.thread.cell(slot).evidence().is_none() {
            return self.dead_handle(slot, None);
        }
        self.fault(
            FaultKind::DuplicatedPermission,
            "a permission that can be used once is copied",
        )
    }

    /// Sees to it that no conversion is pending in the way of a copy.
    #[inline(always)]
    pub(super) fn prepare(&mut self, source: Source) -> Applied<()> {
        if let Source::Copy(slot) = source
            && matches!(self.thread.cell(slot), Cell::Live(evidence) if evidence.holds_tokens())
        {
            return Err(self.start_forcing(slot, Demand::Copy));
        }
        Ok(())
    }

    /// [`Self::prepare`], for evidence that the step will look into.
    #[inline(always)]
    pub(super) fn prepare_for(&mut self, source: Source, demand: Demand) -> Applied<()> {
        self.prepare(source)?;
        match source.slot() {
            Some(slot) if !self.meets(self.peek(source), demand) => {
                Err(self.start_forcing(slot, demand))
            }
            _ => Ok(()),
        }
    }

    /// Prepares and evaluates the only source of a step.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, source: Source) -> Applied<Evidence> {
        self.prepare(source)?;
        self.take(source)
    }

    /// What a source would give. A dead handle looks empty here, and faults once it is taken.
    #[inline(always)]
    pub(super) fn peek(&self, source: Source) -> &Evidence {
        let evidence = source
            .slot()
            .and_then(|slot| self.thread.cell(slot).evidence());
        evidence.unwrap_or(&Evidence::Nothing)
    }

    /// Checks that a slot has the token of a mutable block, and leaves it there.
    #[inline(always)]
    pub(super) fn show_token(&mut self, block: ObjectId, slot: Option<Slot>) -> Applied<()> {
        if self.is_erased {
            return Ok(());
        }
        let evidence = slot.and_then(|slot| self.thread.cell(slot).evidence());
        if evidence.is_some_and(|evidence| permits(self.head(evidence), block, Right::Own)) {
            self.observe(|_| Change::Shown(block.0));
            return Ok(());
        }
        Err(self.refuse_access(block, slot))
    }

    #[cold]
    fn refuse_access(&mut self, block: ObjectId, slot: Option<Slot>) -> Interrupt {
        let Some(slot) = slot else {
            return self.missing_token(block, &Evidence::Nothing);
        };
        match self.thread.cell(slot).evidence() {
            None => self.dead_handle(slot, Some(block)),
            Some(evidence) if !self.meets(evidence, TOKEN) => self.start_forcing(slot, TOKEN),
            Some(evidence) => {
                let is_another = matches!(self.head(evidence), Evidence::Token(_));
                self.lack(block, is_another)
            }
        }
    }

    /// The place of the token in a block's evidence.
    #[inline(always)]
    fn head<'e>(&'e self, evidence: &'e Evidence) -> &'e Evidence {
        match self.store.get(evidence) {
            Some(node) if matches!(node.form, Form::Pack(_)) => {
                node.parts.first().unwrap_or(evidence)
            }
            _ => evidence,
        }
    }

    /// Checks that evidence is a given token.
    pub(super) fn expect_token(
        &mut self,
        evidence: &Evidence,
        object: ObjectId,
        right: Right,
    ) -> Applied<()> {
        if permits(evidence, object, right) {
            Ok(())
        } else {
            Err(self.missing_token(object, evidence))
        }
    }

    /// Checks that evidence is a given token, and ends that token.
    pub(super) fn retire(
        &mut self,
        token: Evidence,
        object: ObjectId,
        right: Right,
    ) -> Applied<()> {
        self.expect_token(&token, object, right)?;
        if token.holds_tokens() {
            self.observe(|_| Change::Retired(object.0));
        }
        Ok(())
    }

    /// A new token. Only an allocation, or a rule that has just ended its equal, may ask for one.
    #[inline]
    pub(super) fn mint(&mut self, object: ObjectId, right: Right) -> Evidence {
        if self.is_erased {
            return Evidence::Nothing;
        }
        self.observe(|_| Change::Minted(object.0));
        Evidence::Token(Token::mint(object, right))
    }

    fn missing_token(&mut self, object: ObjectId, shown: &Evidence) -> Interrupt {
        self.lack(
            object,
            matches!(shown, Evidence::Token(token) if token.object() != object),
        )
    }

    pub(super) fn handle(&self, slot: Slot) -> Option<Handle> {
        self.thread.frame.code.handles[slot.0 as usize]
    }
}

#[inline(always)]
fn permits(evidence: &Evidence, object: ObjectId, right: Right) -> bool {
    match evidence {
        Evidence::Token(token) => token.permits(object, right),
        other => matches!(other, Evidence::Unchecked),
    }
}
