//! The bytes from which a case is built.

use arbitrary::Unstructured;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};

/// The bytes of one case of a campaign. They depend on nothing but the seed and the index.
pub(crate) fn bytes_of_case(seed: u64, index: u64, length: usize) -> Vec<u8> {
    let mut generator = ChaCha8Rng::seed_from_u64(seed);
    generator.set_stream(index);
    let mut bytes = vec![0; length];
    generator.fill_bytes(&mut bytes);
    bytes
}

/// Choices that cannot fail: once the bytes run out, each is the first alternative.
pub(crate) trait Choose {
    /// A number below `bound`, or 0 if there is none.
    fn below(&mut self, bound: usize) -> usize;

    /// One of the alternatives, if there is any.
    fn one_of<'a, T>(&mut self, alternatives: &'a [T]) -> Option<&'a T> {
        alternatives.get(self.below(alternatives.len()))
    }
}

impl Choose for Unstructured<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.choose_index(bound).unwrap_or(0)
    }
}
