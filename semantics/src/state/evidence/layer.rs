//! Small packs in which one part alone is something. Most packs are of this sort, and they need
//! no box: their outline rides in the spare bits of that part.

use std::num::NonZeroU8;

/// The branch and the size of such a pack, and the position of its part, in one byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layer(pub(super) NonZeroU8);

impl Layer {
    /// The most parts. A size and a position take two bits each.
    const MAX_SIZE: usize = 4;
    /// What the four high bits hold for a pack that is not a block. A block has its branch plus one.
    const NO_BRANCH: u8 = 15;

    /// The layer of a pack, if it is small enough.
    pub fn new(branch: Option<u32>, size: usize, position: usize) -> Option<Layer> {
        let high = match branch {
            Some(branch) => {
                u8::try_from(branch)
                    .ok()
                    .filter(|it| *it < Self::NO_BRANCH - 1)?
                    + 1
            }
            None => Self::NO_BRANCH,
        };
        let low =
            (position < size && size <= Self::MAX_SIZE).then(|| (size - 1) << 2 | position)?;
        NonZeroU8::new(high << 4 | low as u8).map(Layer)
    }

    pub(super) fn branch(self) -> Option<u32> {
        let high = self.0.get() >> 4;
        (high != Self::NO_BRANCH).then(|| u32::from(high) - 1)
    }

    pub(super) fn size(self) -> usize {
        usize::from(self.0.get() >> 2 & 3) + 1
    }

    pub(super) fn position(self) -> usize {
        usize::from(self.0.get() & 3)
    }
}

/// All the layers around some evidence, the outermost lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layers(pub(super) u32);

impl Layers {
    /// These layers, from the inside out, if there is room for them.
    pub fn around(layers: impl IntoIterator<Item = Layer>) -> Option<Layers> {
        let wrap =
            |inner: u32, layer: Layer| Some(inner.checked_mul(256)? | u32::from(layer.0.get()));
        layers.into_iter().try_fold(0, wrap).map(Layers)
    }

    #[inline(always)]
    pub fn count(self) -> u64 {
        (u32::BITS - self.0.leading_zeros())
            .div_ceil(u8::BITS)
            .into()
    }
}

#[cfg(test)]
mod tests {
    use super::Layer;

    #[test]
    fn a_layer_gives_back_what_it_was_made_of() {
        let mut made = 0;
        for branch in (0..300).map(Some).chain([None, Some(u32::MAX)]) {
            for (size, position) in (0..6).flat_map(|size| (0..6).map(move |it| (size, it))) {
                if let Some(layer) = Layer::new(branch, size, position) {
                    assert_eq!(
                        (layer.branch(), layer.size(), layer.position()),
                        (branch, size, position)
                    );
                    made += 1;
                }
            }
        }
        assert_eq!(made, 15 * (1 + 2 + 3 + 4));
    }
}
