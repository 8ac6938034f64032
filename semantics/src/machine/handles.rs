//! How the other rules get at handles, and the checks on tokens.

use super::packs::{Handles, Refusal};
use super::{Applied, Interrupt, Machine};
use crate::code::{Slot, Source};
use crate::state::{Cell, Demand, Evidence, Look, ObjectId, Right};
use crate::trace::Change;

/// A token is bare, or the first part of a pack.
pub(super) const TOKEN: Demand = Demand::Parts(&[Demand::Head(None)]);

impl<'p> Machine<'p> {
    #[inline(always)]
    pub(super) fn fill(&mut self, slot: Slot, evidence: Evidence) {
        *self.thread.cell_mut(slot) = Cell::live(evidence);
    }

    #[inline(always)]
    pub(super) fn fill_if_named(&mut self, slot: Option<Slot>, evidence: Evidence) {
        if let Some(slot) = slot {
            self.fill(slot, evidence);
        }
    }

    /// Runs something that needs only the handles at hand, and answers its refusal.
    #[inline(always)]
    pub(super) fn with_handles<T>(
        &mut self,
        run: impl FnOnce(&mut Handles<'_, 'p>) -> Result<T, Refusal>,
    ) -> Applied<T> {
        let instruction = self.thread.frame.next - 1;
        let mut handles = Handles {
            cells: self.thread.own_cells(),
            store: &mut self.store,
            instruction,
            is_plain: self.options.plain,
        };
        run(&mut handles).map_err(|refusal| self.answer(refusal))
    }

    /// Pending conversions may be all that is in the way. Anything else is a fault.
    #[cold]
    pub(super) fn answer(&mut self, refusal: Refusal) -> Interrupt {
        match refusal {
            Refusal::Unforced(slot) => self.start_forcing(slot, self.demand_of_copy(slot)),
            Refusal::Unopened(slot, branch, size) => match self.peek(Source::Move(slot)) {
                found if self.meets(found, Demand::Head(branch)) => {
                    self.misshapen_pack(found, branch, size as usize)
                }
                _ => self.start_forcing(slot, Demand::Head(branch)),
            },
            Refusal::Withheld(slot) if self.thread.cell(slot).is_held() => self.one_shot_copied(),
            Refusal::Withheld(slot) => self.dead_handle(slot, None),
        }
    }

    pub(super) fn demand_of_copy(&self, slot: Slot) -> Demand {
        let may_freeze = self
            .thread
            .frame
            .code
            .freezable
            .binary_search(&slot)
            .is_ok();
        Demand::Copy { may_freeze }
    }

    /// Evaluates a source, which has been through [`Self::prepare`].
    #[inline(always)]
    pub(super) fn take(&mut self, source: Source) -> Applied<Evidence> {
        self.with_handles(|handles| handles.take(source))
    }

    /// Sees to it that no conversion is pending in the way of a copy.
    #[inline(always)]
    pub(super) fn prepare(&mut self, source: Source) -> Applied<()> {
        self.with_handles(|handles| handles.prepare(source))
    }

    pub(super) fn expect_pack(&mut self, pack: Look, size: usize) -> Applied<()> {
        if self.store.is_pack(pack, None, size) {
            Ok(())
        } else {
            Err(self.misshapen_pack(pack, None, size))
        }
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
    pub(super) fn peek(&self, source: Source) -> Look {
        source
            .slot()
            .map_or(Look::NOTHING, |slot| self.thread.cell(slot).look())
    }

    /// Checks that a slot has the token of a mutable block, and leaves it there.
    #[inline(always)]
    pub(super) fn show_token(&mut self, block: ObjectId, slot: Option<Slot>) -> Applied<()> {
        if self.is_erased {
            return Ok(());
        }
        let evidence = slot.map(|slot| self.thread.cell(slot).look());
        if evidence.is_some_and(|evidence| self.store.head(evidence).permits(block, Right::Own)) {
            self.observe(move |_| Change::Shown(block.0));
            return Ok(());
        }
        Err(self.refuse_access(block, slot))
    }

    #[cold]
    fn refuse_access(&mut self, block: ObjectId, slot: Option<Slot>) -> Interrupt {
        let Some(slot) = slot else {
            return self.lack(block, false);
        };
        match self.thread.cell(slot).look() {
            _ if !self.thread.cell(slot).is_held() => self.dead_handle(slot, Some(block)),
            evidence if !self.meets(evidence, TOKEN) => self.start_forcing(slot, TOKEN),
            evidence => {
                let is_another = self.store.head(evidence).token_of().is_some();
                self.lack(block, is_another)
            }
        }
    }

    /// Checks that evidence is a given token.
    pub(super) fn expect_token(
        &mut self,
        evidence: Look,
        object: ObjectId,
        right: Right,
    ) -> Applied<()> {
        if evidence.permits(object, right) {
            Ok(())
        } else {
            Err(self.lack(
                object,
                evidence.token_of().is_some_and(|other| other != object),
            ))
        }
    }

    /// Checks that evidence is a given token, and ends that token.
    pub(super) fn retire(
        &mut self,
        token: Evidence,
        object: ObjectId,
        right: Right,
    ) -> Applied<()> {
        self.expect_token(*token, object, right)?;
        if token.holds_tokens() {
            self.observe(|_| Change::Retired(object.0));
        }
        Ok(())
    }

    /// A new token. Only an allocation, or a rule that has just ended its equal, may ask for one.
    #[inline]
    pub(super) fn mint(&mut self, object: ObjectId, right: Right) -> Evidence {
        if self.is_erased {
            return Evidence::NOTHING;
        }
        self.observe(|_| Change::Minted(object.0));
        Evidence::mint(object, right)
    }
}
