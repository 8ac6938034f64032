//! Evidence under construction. Goals are proved in any order, each into its own hole.

use crate::typing::{Checker, deep};
use mezzo_semantics::certificate::Ghost;
use std::ops::Range;

/// The place for the evidence of one goal.
#[derive(Clone, Copy, Debug)]
pub struct Hole(usize);

pub enum Proof {
    Built(Ghost),
    /// A pack whose parts are in these holes.
    Pack(Option<u32>, Range<usize>),
}

impl Checker<'_> {
    pub(super) fn new_hole(&mut self) -> Hole {
        self.proofs.push(Proof::Built(Ghost::Nothing));
        Hole(self.proofs.len() - 1)
    }

    pub(super) fn fill(&mut self, hole: Hole, ghost: Ghost) {
        self.proofs[hole.0] = Proof::Built(ghost);
    }

    /// Fills a hole with a pack, and gives a new hole for each part.
    pub(super) fn fill_with_pack(
        &mut self,
        hole: Hole,
        branch: Option<u32>,
        parts: usize,
    ) -> impl Iterator<Item = Hole> + use<> {
        let holes = self.proofs.len()..self.proofs.len() + parts;
        self.proofs
            .resize_with(holes.end, || Proof::Built(Ghost::Nothing));
        self.proofs[hole.0] = Proof::Pack(branch, holes.clone());
        holes.map(Hole)
    }

    pub(super) fn evidence_of(&mut self, hole: Hole) -> Ghost {
        match std::mem::replace(&mut self.proofs[hole.0], Proof::Built(Ghost::Nothing)) {
            Proof::Built(ghost) => ghost,
            Proof::Pack(branch, holes) => {
                let parts: Vec<Ghost> =
                    deep(|| holes.map(|part| self.evidence_of(Hole(part))).collect());
                if parts.iter().all(|part| matches!(part, Ghost::Nothing)) {
                    Ghost::Nothing
                } else {
                    Ghost::Pack { branch, parts }
                }
            }
        }
    }

    /// Frees a hole, and all that were made after it.
    pub(super) fn forget_proofs(&mut self, from: Hole) {
        self.proofs.truncate(from.0);
    }
}
