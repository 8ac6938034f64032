//! The rules that keep evidence affine where its type is, though no token would stop a copy.

use super::handles::TOKEN;
use super::{Applied, Machine};
use crate::Rule;
use crate::code::{Slot, Source};
use crate::state::{Demand, Evidence, Form, Kind};
use smallvec::smallvec;

impl Machine<'_> {
    /// `seal`: from here on the handle can only be moved, so it serves once even if it is empty.
    pub(super) fn seal(&mut self, slot: Slot) -> Applied {
        let sealed = self.thread.cell_mut(slot).set_sealed(true);
        sealed
            .map(|()| Rule::Seal)
            .ok_or_else(|| self.dead_handle(slot, None))
    }

    /// `unseal`: the arm that sealed the handle did not match.
    pub(super) fn unseal(&mut self, slot: Slot) -> Applied {
        let unsealed = self.thread.cell_mut(slot).set_sealed(false);
        unsealed
            .map(|()| Rule::Unseal)
            .ok_or_else(|| self.dead_handle(slot, None))
    }

    /// `enclose`: evidence that holds no token goes in a box that counts as one.
    #[inline(never)]
    pub(super) fn enclose(&mut self, into: Slot, source: Source) -> Applied {
        let evidence = self.evaluate(source)?;
        let enclosed = self.enclosed(evidence);
        self.fill(into, enclosed);
        Ok(Rule::Enclose)
    }

    /// `disclose`: takes evidence out of such a box, if it is in one.
    #[inline(never)]
    pub(super) fn disclose(&mut self, into: Slot, source: Source) -> Applied {
        self.prepare_for(source, Demand::Owner)?;
        let evidence = self.take(source)?;
        let disclosed = self.disclosed(evidence);
        self.fill(into, disclosed);
        Ok(Rule::Disclose)
    }

    pub(super) fn enclosed(&mut self, evidence: Evidence) -> Evidence {
        if evidence.holds_tokens() || evidence.is_unchecked() {
            return evidence;
        }
        self.store.build_owned(Form::OneShot, smallvec![evidence])
    }

    pub(super) fn disclosed(&mut self, evidence: Evidence) -> Evidence {
        let Some(Form::OneShot) = self.store.form(*evidence) else {
            return evidence;
        };
        let [inside] = self.store.open_array(evidence);
        inside
    }

    /// `pin`: no copy may freeze the array whose token the handle shows.
    #[inline(never)]
    pub(super) fn pin(&mut self, slot: Slot) -> Applied {
        self.prepare_for(Source::Move(slot), TOKEN)?;
        if let Some(array) = self.store.head(self.peek(Source::Move(slot))).token_of()
            && let Kind::Array { is_pinned, .. } = &mut self.heap[array].kind
        {
            *is_pinned = true;
        }
        Ok(Rule::Pin)
    }
}
