//! Vector clocks. Copies share what they have in common, so thousands of threads stay cheap.

use std::rc::Rc;

/// The base in which the numbers of threads are written.
const WIDTH: usize = 8;

/// How far each thread is known to have gone: a trie on the digits of its number, lowest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock(Option<Rc<Trie>>);

#[derive(Clone, Debug, Default)]
struct Trie {
    /// The times of the threads whose number has one digit left.
    times: [u64; WIDTH],
    /// Those of the others.
    rest: [Clock; WIDTH],
}

impl Clock {
    /// About the memory that a copy takes once it has ticked.
    pub const BYTES: usize = 2 * size_of::<Trie>();

    pub fn time_of(&self, thread: usize) -> u64 {
        self.0.as_ref().map_or(0, |trie| match thread {
            ..WIDTH => trie.times[thread],
            _ => trie.rest[thread % WIDTH].time_of(thread / WIDTH),
        })
    }

    /// Starts a new stretch of a thread's history, which earlier copies of the clock do not cover.
    pub fn tick(&mut self, thread: usize) {
        let trie = Rc::make_mut(self.0.get_or_insert_default());
        match thread {
            ..WIDTH => trie.times[thread] += 1,
            _ => trie.rest[thread % WIDTH].tick(thread / WIDTH),
        }
    }

    /// Learns all that `other` knows.
    pub fn join(&mut self, other: &Clock) {
        let (Some(own), Some(theirs)) = (&self.0, &other.0) else {
            self.0 = self.0.take().or_else(|| other.0.clone());
            return;
        };
        if Rc::ptr_eq(own, theirs) {
            return;
        }
        let mut joined = Trie::clone(own);
        for digit in 0..WIDTH {
            joined.times[digit] = joined.times[digit].max(theirs.times[digit]);
            joined.rest[digit].join(&theirs.rest[digit]);
        }
        let known = [theirs, own]
            .into_iter()
            .find(|trie| trie.is_copy_of(&joined));
        self.0 = Some(known.cloned().unwrap_or_else(|| Rc::new(joined)));
    }

    fn address(&self) -> Option<*const Trie> {
        self.0.as_ref().map(Rc::as_ptr)
    }
}

impl Trie {
    fn is_copy_of(&self, other: &Trie) -> bool {
        self.times == other.times
            && self
                .rest
                .iter()
                .map(Clock::address)
                .eq(other.rest.iter().map(Clock::address))
    }
}

#[cfg(test)]
mod tests {
    use super::Clock;
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    const THREADS: usize = 200;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn clocks_agree_with_plain_vectors(steps in vec((0..3usize, 0..3usize, 0..THREADS), 0..60)) {
            let mut clocks: [Clock; 3] = Default::default();
            let mut vectors = [[0; THREADS]; 3];
            for (own, other, thread) in steps {
                let (clock, vector) = (clocks[other].clone(), vectors[other]);
                clocks[own].join(&clock);
                clocks[own].tick(thread);
                vectors[own] = std::array::from_fn(|it| vectors[own][it].max(vector[it]));
                vectors[own][thread] += 1;
            }
            let times = clocks.map(|clock| std::array::from_fn(|thread| clock.time_of(thread)));
            prop_assert_eq!(times, vectors);
        }
    }
}
