//! Numbered storage. Nothing in it owns anything else in it, so cycles and long chains cost nothing to drop.

use std::ops::{Index, IndexMut, Range};

/// Between these sizes in bytes, a vector grows by [`LEAP`] times at once.
const LEAPING: Range<usize> = 64 << 10..64 << 20;
const LEAP: usize = 16;

/// Makes room in a vector that may not have it for `more` items. Room costs nothing until it is
/// used, whereas each move touches new pages, which the system must clear.
#[inline]
pub(crate) fn grow_early<T>(items: &mut Vec<T>, more: usize) {
    if items.capacity() - items.len() < more && LEAPING.contains(&size_of_val(&items[..])) {
        // If the system refuses so much, the vector grows in the usual way.
        _ = items.try_reserve(items.len() * (LEAP - 1));
    }
}

/// Items by number, with the numbers of dead ones ready for reuse.
#[derive(Debug, Default)]
pub(crate) struct Arena<T> {
    items: Vec<T>,
    free: Vec<u32>,
}

impl<T: Default> Arena<T> {
    /// The number of an item that is not in use, and is as it was when it was released.
    #[inline]
    pub fn reserve(&mut self) -> usize {
        self.free
            .pop()
            .map_or_else(|| self.grow(), |index| index as usize)
    }

    #[cold]
    fn grow(&mut self) -> usize {
        grow_early(&mut self.items, 1);
        self.items.push(T::default());
        self.items.len() - 1
    }

    /// Every number is below this.
    pub fn bound(&self) -> usize {
        self.items.len()
    }

    pub fn in_use(&self) -> usize {
        self.items.len() - self.free.len()
    }

    /// Releases every item that is not marked.
    pub fn sweep(&mut self, marks: &[bool]) {
        self.items.truncate(
            marks
                .iter()
                .rposition(|mark| *mark)
                .map_or(0, |last| last + 1),
        );
        self.free.clear();
        for (index, item) in self.items.iter_mut().enumerate().rev() {
            if !marks[index] {
                *item = T::default();
                self.free.push(index as u32);
            }
        }
    }
}

impl<T> Index<usize> for Arena<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: usize) -> &T {
        &self.items[index]
    }
}

impl<T> IndexMut<usize> for Arena<T> {
    #[inline]
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.items[index]
    }
}
