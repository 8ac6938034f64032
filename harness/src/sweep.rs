//! Going through a list of fixed variants in turn, before leaving the choice to chance.
//!
//! A case depends only on its bytes, so a campaign puts its turn into the first three of them.

use arbitrary::Unstructured;

/// The first byte of a case whose next two say which variant it is.
const MARK: u8 = u8::MAX;

/// The variant that the bytes name, if they name one.
pub(crate) fn read(bytes: &mut Unstructured) -> Option<usize> {
    let [mark, low, high] = [(); 3].map(|()| bytes.arbitrary().unwrap_or(0));
    (mark == MARK).then(|| u16::from_le_bytes([low, high]).into())
}

/// Has the bytes name a variant.
pub(crate) fn name(bytes: &mut [u8], variant: u64) {
    let [low, high] = (variant as u16).to_le_bytes();
    bytes[..3].copy_from_slice(&[MARK, low, high]);
}

/// The variant of one of the first `count` turns. Each has another, in an order that the seed shifts.
pub(crate) fn variant(seed: u64, turn: u64, count: usize) -> Option<u64> {
    // It is a prime above any count, so its multiples meet every variant, and neighbours lie apart.
    const STRIDE: u64 = 1_000_003;
    let count = count as u64;
    (turn < count).then(|| (seed % count + turn) * STRIDE % count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_meets_every_variant_once_and_then_ends() {
        let named = |variant| {
            let mut bytes = [0; 3];
            name(&mut bytes, variant);
            read(&mut Unstructured::new(&bytes)).unwrap()
        };
        let mut met: Vec<_> = (0..)
            .map_while(|turn| variant(u64::MAX, turn, 700))
            .map(named)
            .collect();
        met.sort_unstable();
        assert_eq!(met, (0..700).collect::<Vec<_>>());
    }
}
