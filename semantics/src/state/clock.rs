//! Vector clocks.

/// How far each thread is known to have gone. Threads not heard of are left out.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clock(Vec<(usize, u64)>);

impl Clock {
    fn position(&self, thread: usize) -> Result<usize, usize> {
        self.0.binary_search_by_key(&thread, |(thread, _)| *thread)
    }

    pub fn time_of(&self, thread: usize) -> u64 {
        self.position(thread).map_or(0, |index| self.0[index].1)
    }

    /// Starts a new stretch of a thread's history, which earlier copies of the clock do not cover.
    pub fn tick(&mut self, thread: usize) {
        match self.position(thread) {
            Ok(index) => self.0[index].1 += 1,
            Err(index) => self.0.insert(index, (thread, 1)),
        }
    }

    /// Learns all that `other` knows.
    pub fn join(&mut self, other: &Clock) {
        self.0.extend(&other.0);
        self.0
            .sort_by_key(|&(thread, time)| (thread, std::cmp::Reverse(time)));
        self.0.dedup_by_key(|(thread, _)| *thread);
    }

    pub fn bytes(&self) -> usize {
        self.0.capacity() * size_of::<(usize, u64)>()
    }
}
