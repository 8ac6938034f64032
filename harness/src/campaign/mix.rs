//! Which kind of case each index of a standard campaign has.
//!
//! Indices come in rounds, and each round has every kind in its exact share. So no kind is diluted
//! by chance, and a case knows how many of its kind come before it.

use crate::Kind::{self, *};

/// Of the cases of one round, how many are of each kind.
const SHARES: [(Kind, u64); 9] = [
    (Judgment, 17),
    (NearMiss, 8),
    (Reuse, 3),
    (WellTyped, 3),
    (LibraryMisuse, 3),
    (BlindEdit, 2),
    (SafeEdit, 1),
    (CorpusEdit, 1),
    (IllFormed, 2),
];

const ROUND: u64 = 40;

/// The kind of a case, and its turn among the cases of that kind.
pub(super) fn place(index: u64) -> (Kind, u64) {
    // Steps of 9 interleave the kinds. Each round starts elsewhere, so any shard gets them all.
    let round = index / ROUND;
    let start = round.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    let mut slot = (index % ROUND * 9 + start) % ROUND;
    for (kind, share) in SHARES {
        if slot < share {
            return (kind, round * share + slot);
        }
        slot -= share;
    }
    unreachable!("the shares add up to a round")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_takes_each_of_its_turns_once() {
        for (kind, share) in SHARES {
            let places = (0..10 * ROUND).map(place).filter(|it| it.0 == kind);
            let mut turns: Vec<_> = places.map(|it| it.1).collect();
            turns.sort_unstable();
            assert_eq!(turns, (0..10 * share).collect::<Vec<_>>(), "{kind}");
        }
    }
}
