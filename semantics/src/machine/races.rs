//! A happens-before race detector. It knows nothing of permissions, so it is a second oracle.
//!
//! Starting a thread, releasing then taking a lock, and sending then receiving a message order
//! accesses. Nothing else does.

use super::{Applied, Machine};
use crate::Conflict;
use crate::state::{Clock, ObjectId};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A part of an object that is read or written on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum ObjectPart {
    /// A block's tag, or an array as a whole.
    Tag,
    Field(usize),
    /// The set of blocks that it has adopted.
    Adoptees,
}

/// The accesses that a later one could race with.
#[derive(Default)]
pub(super) struct Detector {
    /// Set by the first `spawn`, which every earlier access comes before.
    pub is_active: bool,
    /// For each place: its last write, and the reads since that no later read covers.
    pub history: FxHashMap<(ObjectId, ObjectPart), SmallVec<[Event; 2]>>,
}

/// An access, and the time of its thread.
#[derive(Clone, Copy)]
pub(super) struct Event {
    access: Conflict,
    time: u64,
}

impl Event {
    fn precedes(&self, clock: &Clock) -> bool {
        self.time <= clock.time_of(self.access.thread)
    }
}

impl Detector {
    pub fn bytes(&self) -> usize {
        self.history.len() * size_of::<((ObjectId, ObjectPart), SmallVec<[Event; 2]>)>()
    }
}

impl Machine<'_> {
    /// A read must come after the last write.
    #[inline(always)]
    pub(super) fn note_read(&mut self, object: ObjectId, place: ObjectPart) -> Applied<()> {
        if self.races.is_active {
            self.note_access(object, place, false)
        } else {
            Ok(())
        }
    }

    /// A write must come after the last write, and after every read since.
    #[inline(always)]
    pub(super) fn note_write(&mut self, object: ObjectId, place: ObjectPart) -> Applied<()> {
        if self.races.is_active {
            self.note_access(object, place, true)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn note_access(&mut self, object: ObjectId, place: ObjectPart, is_write: bool) -> Applied<()> {
        let (thread, clock) = (self.thread.number, &self.thread.clock);
        let mut earlier = self
            .races
            .history
            .get(&(object, place))
            .into_iter()
            .flatten();
        let races = |event: &&Event| (is_write || event.access.is_write) && !event.precedes(clock);
        if let Some(&Event { access, .. }) = earlier.find(races) {
            return Err(self.data_race(object, is_write, access));
        }
        if self.heap[object].is_mutable() {
            let access = Conflict {
                thread,
                span: self.thread.user_span(),
                is_write,
            };
            let events = self.races.history.entry((object, place)).or_default();
            events.retain(|event| !is_write && (event.access.is_write || !event.precedes(clock)));
            events.push(Event {
                access,
                time: clock.time_of(thread),
            });
        }
        Ok(())
    }

    /// The thread's past, for another to come after.
    pub(super) fn publish(&mut self) -> Clock {
        let past = self.thread.clock.clone();
        self.thread.clock.tick(self.thread.number);

        past
    }
}
