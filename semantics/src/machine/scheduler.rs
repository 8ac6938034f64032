//! The seeded scheduler, and the rules that start, suspend and end threads.
//!
//! It looks only at counted steps, so certificates do not change its choices.

use super::{Applied, Machine};
use crate::state::{ObjectId, Thread};
use crate::{Limit, Outcome, Rule};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{RngCore, SeedableRng};
use std::collections::BTreeMap;

/// The most counted steps between two looks at the memory in use.
const PAUSE_PERIOD: u64 = 64;

/// A turn lasts up to `2^k` steps. Each seed bounds `k` below this in its own way, so that some
/// change threads at every step and others let a thread get far.
const TURN_SCALES: u64 = 8;

/// The threads other than the one that is running, and whose turn it is.
pub(super) struct Scheduler<'p> {
    random: ChaCha8Rng,
    /// The bound on `k`, drawn at the first turn.
    scales: Option<u64>,
    pub parked: BTreeMap<usize, Box<Thread<'p>>>,
    pub parked_bytes: usize,
    started: usize,
    /// The threads that can take a step, but for the one that is running.
    ready: Vec<usize>,
    /// The number of steps at which the turn ends.
    turn_end: u64,
}

impl Scheduler<'_> {
    pub fn new(seed: u64) -> Self {
        Scheduler {
            random: ChaCha8Rng::seed_from_u64(seed),
            scales: None,
            parked: BTreeMap::new(),
            parked_bytes: 0,
            started: 1,
            ready: Vec::new(),
            turn_end: 0,
        }
    }

    pub fn threads_started(&self) -> usize {
        self.started
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.random.next_u64() % bound
    }
}

impl<'p> Machine<'p> {
    /// Runs between two steps: changes threads if the turn is over, and checks the limits.
    #[cold]
    pub(super) fn pause(&mut self) {
        if self.outcome.is_none() && self.steps >= self.scheduler.turn_end {
            self.next_turn();
        }
        let max_steps = self.options.max_steps.unwrap_or(u64::MAX);
        if self.outcome.is_none() && self.make_room(0).is_ok() && self.steps >= max_steps {
            self.give_up(Limit::Steps);
        }
        self.next_pause = self
            .scheduler
            .turn_end
            .min(max_steps)
            .min(self.steps + PAUSE_PERIOD);
    }

    fn next_turn(&mut self) {
        let can_go_on = !self.thread.has_ended && self.thread.waits_for.is_none();
        let scheduler = &mut self.scheduler;
        if scheduler.ready.is_empty() {
            scheduler.turn_end = u64::MAX;
            if !can_go_on {
                self.stand_still();
            }
            return;
        }
        scheduler
            .ready
            .extend(can_go_on.then_some(self.thread.number));
        let choice = scheduler.below(scheduler.ready.len() as u64);
        let chosen = scheduler.ready.swap_remove(choice as usize);
        let scales = scheduler
            .scales
            .unwrap_or_else(|| 1 + scheduler.below(TURN_SCALES));
        scheduler.scales = Some(scales);
        let scale = scheduler.below(scales);
        scheduler.turn_end = self.steps + 1 + scheduler.below(1 << scale);
        if let Some(mut other) = scheduler.parked.remove(&chosen) {
            scheduler.parked_bytes -= other.bytes();
            std::mem::swap(&mut self.thread, &mut other);
            if !other.has_ended {
                self.park(other);
            }
        }
    }

    /// No thread can run. That is a deadlock, unless the main one has finished.
    fn stand_still(&mut self) {
        if self.threads().any(|thread| thread.number == 0) {
            self.deadlock();
        } else {
            self.outcome = Some(Outcome::Finished);
        }
    }

    /// The threads that have not ended, by number.
    pub(super) fn threads(&self) -> impl Iterator<Item = &Thread<'p>> {
        let (parked, running) = (&self.scheduler.parked, self.thread.number);
        let earlier = parked.range(..running).map(|(_, thread)| &**thread);
        let later = parked.range(running..).map(|(_, thread)| &**thread);
        earlier
            .chain([&self.thread])
            .chain(later)
            .filter(|thread| !thread.has_ended)
    }

    fn park(&mut self, thread: Box<Thread<'p>>) {
        self.scheduler.parked_bytes += thread.bytes();
        self.scheduler.parked.insert(thread.number, thread);
    }

    fn end_turn(&mut self) {
        (self.scheduler.turn_end, self.next_pause) = (0, 0);
    }

    /// A thread that comes after all that this one has done. It runs once it is [`Self::launch`]ed.
    pub(super) fn new_thread(&mut self) -> Box<Thread<'p>> {
        self.races.is_active = true;
        self.scheduler.started += 1;
        let (number, start) = (self.scheduler.started - 1, self.thread.user_span());
        Box::new(Thread::new(
            number,
            &crate::code::THREAD,
            start,
            self.publish(),
        ))
    }

    pub(super) fn launch(&mut self, thread: Box<Thread<'p>>) {
        self.scheduler.ready.push(thread.number);
        self.park(thread);
        self.end_turn();
    }

    /// `wait`: the thread sleeps, and tries its call again when it is woken.
    pub(super) fn wait(&mut self, object: ObjectId) -> Applied {
        self.thread.waits_for = Some(object);
        self.end_turn();
        Ok(Rule::Wait)
    }

    pub(super) fn wake(&mut self, number: Option<usize>) {
        if let Some(thread) = number.and_then(|number| self.scheduler.parked.get_mut(&number)) {
            thread.waits_for = None;
            thread.frame.next -= 1;
            self.scheduler.ready.push(thread.number);
            self.end_turn();
        }
    }

    /// `exit`: the thread ends, and what it held is dropped.
    pub(super) fn exit(&mut self) -> Applied {
        self.thread.has_ended = true;
        self.end_turn();
        Ok(Rule::Exit)
    }
}
