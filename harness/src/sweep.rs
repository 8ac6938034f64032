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
