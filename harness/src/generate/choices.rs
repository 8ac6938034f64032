//! Decisions read from bytes. Zero is always the simplest answer, and is what exhausted bytes give.

use arbitrary::Unstructured;

pub struct Choices<'a> {
    bytes: &'a [u8],
}

impl<'a> Choices<'a> {
    /// Runs `decide` on the front of `source`, and leaves there the bytes that it did not read.
    pub fn reading<T>(source: &mut Unstructured<'a>, decide: impl FnOnce(Self) -> (T, Self)) -> T {
        let available = source.len();
        let bytes = source.peek_bytes(available).unwrap_or_default();
        let (result, rest) = decide(Choices { bytes });
        source.bytes(available - rest.bytes.len()).ok();
        result
    }

    /// The same answers every time: a few that are not the simplest, then zeros.
    pub fn fixed() -> Choices<'static> {
        Choices { bytes: &[1; 4] }
    }

    pub fn byte(&mut self) -> u8 {
        let (&first, rest) = self.bytes.split_first().unwrap_or((&0, &[]));
        self.bytes = rest;
        first
    }

    /// A number below `bound`, or zero if there is none.
    pub fn below(&mut self, bound: usize) -> usize {
        match bound {
            0 | 1 => 0,
            2..=64 => usize::from(self.byte()) % bound,
            _ => usize::from(u16::from_le_bytes([self.byte(), self.byte()])) % bound,
        }
    }

    /// An integer from `low` to `high`, both included.
    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        low + self.below((high - low + 1) as usize) as i64
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == odds - 1
    }

    /// One of `items`, which must not be empty.
    pub fn among<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, if there is any.
    pub fn any<T>(&mut self, items: impl Iterator<Item = T>) -> Option<T> {
        let mut items: Vec<T> = items.collect();
        (!items.is_empty()).then(|| items.swap_remove(self.below(items.len())))
    }

    /// The items in any order.
    pub fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        for position in 0..items.len() {
            let other = position + self.below(items.len() - position);
            items.swap(position, other);
        }
        items
    }

    /// One of `items`, in proportion to its weight. Some weight must be positive.
    pub fn weighted<'t, T>(&mut self, items: &'t [T], weight: impl Fn(&T) -> usize) -> &'t T {
        let mut ticket = self.below(items.iter().map(&weight).sum());
        let wins = |item: &&T| match ticket.checked_sub(weight(item)) {
            Some(rest) => {
                ticket = rest;
                false
            }
            None => true,
        };
        items.iter().find(wins).unwrap_or(&items[0])
    }
}
