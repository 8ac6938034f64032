//! The memory of the store: boxes of any size, end to end in one vector. No box ever moves.

use super::{Evidence, Look};
use crate::state::arena::grow_early;
use std::collections::BTreeSet;
use std::ops::Range;

/// Free stretches shorter than this are kept in one list for each length.
const SHORT: usize = 10;

/// The least growth of the vector.
const GROWTH: usize = 64;

/// The words of all boxes, and the stretches that are free.
#[derive(Debug, Default)]
pub(super) struct Words {
    pub all: Vec<Evidence>,
    in_use: usize,
    /// By length: where a free stretch ends, or 0. Its first word says the same of the next.
    short: [usize; SHORT],
    /// The length and the start of each longer one.
    long: BTreeSet<(u32, u32)>,
    /// The one that new boxes are cut from.
    current: Range<usize>,
}

impl Words {
    /// The start of a stretch that is not in use. It holds leftovers.
    #[inline(always)]
    pub fn reserve(&mut self, length: usize) -> usize {
        self.in_use += length;
        match self.short.get_mut(length) {
            Some(end) if *end != 0 => {
                let start = *end - length;
                *end = self.all[start].0.0 as usize;
                start
            }
            _ => self.cut(length),
        }
    }

    #[inline(never)]
    fn cut(&mut self, length: usize) -> usize {
        if self.current.len() < length {
            self.keep(self.current.clone());
            self.current = self.find(length);
        }
        self.current.start += length;
        self.current.start - length
    }

    /// The shortest of the long stretches that will do, or else a new one.
    fn find(&mut self, length: usize) -> Range<usize> {
        if let Some(&(found, start)) = self.long.range((length as u32, 0)..).next() {
            self.long.remove(&(found, start));
            return start as usize..start as usize + found as usize;
        }
        let start = self.all.len();
        grow_early(&mut self.all, GROWTH);
        self.all
            .resize_with(start + length.max(GROWTH), Evidence::default);
        start..self.all.len()
    }

    #[inline(always)]
    pub fn release(&mut self, stretch: Range<usize>) {
        self.in_use -= stretch.end - stretch.start;
        self.keep(stretch);
    }

    #[inline(always)]
    fn keep(&mut self, Range { start, end }: Range<usize>) {
        match self.short.get_mut(end - start) {
            _ if start == end => {}
            Some(first) => self.all[start] = Evidence(Look(std::mem::replace(first, end) as u64)),
            None => self.keep_long(start, end),
        }
    }

    #[cold]
    fn keep_long(&mut self, start: usize, end: usize) {
        self.long.insert(((end - start) as u32, start as u32));
    }

    #[inline(always)]
    pub fn three(&mut self, start: usize) -> &mut [Evidence; 3] {
        let words = &mut self.all[start..start + 3];
        words.try_into().expect("there are three")
    }

    pub fn in_use(&self) -> usize {
        self.in_use
    }

    /// Frees all but the boxes whose first words are marked. Neighbours become one stretch.
    pub fn sweep(&mut self, marks: &[bool], length_of: impl Fn(Look) -> usize) {
        *self = Words {
            all: std::mem::take(&mut self.all),
            ..Words::default()
        };
        let mut end = 0;
        while let Some(gap) = marks[end..].iter().position(|mark| *mark) {
            self.keep(end..end + gap);
            let length = length_of(*self.all[end + gap]);
            self.in_use += length;
            end += gap + length;
        }
        self.all.truncate(end);
    }
}

#[cfg(test)]
mod tests {
    use super::{Evidence, Look, Words};
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

        /// Each live stretch is filled with its length, and must stay so.
        #[test]
        fn no_two_stretches_overlap(moves in prop::collection::vec((0..8, 1..90usize), 0..200)) {
            let (mut words, mut live) = (Words::default(), Vec::<std::ops::Range<usize>>::new());
            for (choice, number) in moves {
                let length = if choice == 2 { number } else { 1 + number % 12 };
                if choice == 0 {
                    live.retain(|it| it.start % 3 != number % 3);
                    let marks: Vec<_> = (0..words.all.len()).map(|at| live.iter().any(|it| it.start == at)).collect();
                    words.sweep(&marks, |first| first.0 as usize);
                } else if choice < 6 {
                    let start = words.reserve(length);
                    words.all[start..start + length].fill_with(|| Evidence(Look(length as u64)));
                    prop_assert!(live.iter().all(|it| it.end <= start || start + length <= it.start));
                    live.push(start..start + length);
                } else if !live.is_empty() {
                    words.release(live.swap_remove(number % live.len()));
                }
                prop_assert_eq!(words.in_use(), live.iter().map(|it| it.len()).sum::<usize>());
                for stretch in &live {
                    prop_assert!(words.all[stretch.clone()].iter().all(|it| it.0.0 == stretch.len() as u64));
                }
            }
        }
    }
}
