//! What happens when a rule's premises do not hold: an error, and a way to go on, so that the
//! machine can be shown the mistake.
//!
//! # Note: Leniency
//!
//! A search that has failed does not say why. So it is run again, and allowed to pretend: first
//! that consumed permissions are still held, then that anything is. Its *leniency* is how much it
//! may pretend. The first pretence that it needs is the error, and the steps that it writes let
//! `run --anyway` reach the mistake. The kernel refuses those steps.
//!
//! ```text
//! free r; !r    fails if Strict; succeeds if Stale, so `r @ ref int` "was consumed"
//! !0            succeeds only if Anything, so `0 @ ref ?a` is missing
//! ```

use super::report::{Need, Problem};
use super::types::{Ty, Var};
use super::{Flow, Halt, Limit, Search, Slot};
use mezzo_kernel::derivation::ProofId;
use mezzo_syntax::Span;
use mezzo_syntax::resolved::Site;

/// How many failures inside comparisons of types are worded, in the search for one error.
const MAX_DEAD_ENDS: u32 = 64;

/// What a search may pretend to have. See Note: Leniency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Leniency {
    #[default]
    Strict,
    /// Permissions that were consumed, or are held outside the current function.
    Stale,
    /// Any permission, with no evidence for it.
    Anything,
}

/// Where something is needed: in the source, and in the derivation.
#[derive(Clone, Copy)]
pub struct Spot {
    pub span: Span,
    pub site: Site,
    pub slot: Slot,
}

impl Spot {
    pub fn new(span: Span, site: Site, slot: Slot) -> Self {
        Self { span, site, slot }
    }

    pub fn before(span: Span, site: Site) -> Self {
        Self::new(span, site, Slot::Before)
    }

    pub fn after(span: Span, site: Site) -> Self {
        Self::new(span, site, Slot::After)
    }
}

impl Search<'_> {
    /// Subtracts a permission, or reports why it is missing.
    pub(super) fn require(&mut self, spot: Spot, subject: Option<Var>, ty: &Ty) -> Flow<ProofId> {
        self.clues.sought = Some(Need {
            subject,
            ty: ty.clone(),
        });
        let found = self.insist(
            spot,
            |search| search.subtract(subject, ty),
            || (subject, Problem::Lacks(ty.clone())),
        )?;
        self.clues.sought = None;
        Ok(found.unwrap_or_else(|| self.draft.new_hole()))
    }

    /// Runs a search that the program needs to succeed. If it does not, there is an error, and the
    /// outcome is whatever a lenient search finds.
    pub(super) fn insist<T>(
        &mut self,
        spot: Spot,
        search: impl Fn(&mut Self) -> Option<T>,
        problem: impl FnOnce() -> (Option<Var>, Problem),
    ) -> Flow<Option<T>> {
        (self.clues.occasion.span, self.clues.undecided) = (spot.span, None);
        self.clues.occasion.site = Some(spot.site);
        let found = self.attempt(&search);
        if let Some(limit) = self.budget.refill() {
            let found = (limit == Limit::Search).then(|| self.thoroughly(&search));
            return found.flatten().map(Some).ok_or(Halt::GaveUp(limit));
        }
        if found.is_some() {
            return Ok(found);
        }
        if self.is_dismissed_as_infeasible() {
            self.draft.flush(spot.site, spot.slot);
            return Err(Halt::Ended);
        }
        self.revise_defaults(&search)?;
        if let Some(found) = self.thoroughly(&search) {
            return Ok(Some(found));
        }
        if !self.options.explains_errors && self.clues.undecided.is_none() {
            self.complain_briefly();
            return Err(Halt::Ended);
        }
        self.clues.out_of_reach = None;
        let found = [Leniency::Stale, Leniency::Anything]
            .into_iter()
            .find_map(|leniency| self.leniently(leniency, &search));
        let blamed = self.blamed.take();
        self.guard_by_default()?;
        match blamed {
            Some(error) => self.report(error),
            None => {
                let (subject, problem) = problem();
                self.complain(spot.span, subject, problem);
            }
        }
        Ok(found)
    }

    /// Whether what is held may have been pretended. A contradiction then proves nothing: if `f`
    /// is wrongly lent `x @ ref bool`, it hands that back beside `x @ ref int`, and the run goes on.
    pub(super) fn may_be_pretending(&self) -> bool {
        self.errors.is_muted || self.inside.leniency != Leniency::Strict
    }

    fn leniently<T>(
        &mut self,
        leniency: Leniency,
        search: impl Fn(&mut Self) -> Option<T>,
    ) -> Option<T> {
        (self.inside.leniency, self.blamed, self.clues.need) = (leniency, None, None);
        let explains = leniency == Leniency::Anything && !self.errors.is_muted;
        self.clues.dead_ends_left = if explains { MAX_DEAD_ENDS } else { 0 };
        let found = self.attempt(search);
        self.inside.leniency = Leniency::Strict;
        (self.clues.route, self.clues.dead_end) = Default::default();
        self.clues.dead_ends_left = 0;
        self.budget.refill();
        found
    }
}
