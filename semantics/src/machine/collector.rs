//! The collector, which reclaims unreachable objects and evidence, and the memory limit.

use super::{Applied, Machine};
use crate::Limit;
use crate::state::{
    Evidence, Heap, Kind, Look, NodeId, ObjectId, Store, Task, Thread, Value, Word,
};

/// The least allocation between two collections, in bytes.
pub(super) const MIN_GROWTH: usize = 1 << 20;

/// From this many live bytes on, memory matters more than time, and the collector runs sooner.
const LARGE: usize = 64 << 20;

/// No option allows more.
const MAX_MEMORY: usize = (4usize << 20).saturating_mul(1 << 10);

impl Machine<'_> {
    /// Collects if it is time, and gives up if `extra` more bytes do not fit.
    ///
    /// A step may call this only while everything that it needs is still in the state.
    #[inline]
    pub(super) fn make_room(&mut self, extra: usize) -> Applied<()> {
        if self.bytes().saturating_add(extra) <= self.next_collection {
            return Ok(());
        }
        self.collect();
        let needed = self.bytes().saturating_add(extra);
        let limit = self.options.max_memory.min(MAX_MEMORY);
        let headroom = self.headroom();
        if needed > limit || headroom < MIN_GROWTH {
            return Err(self.give_up(Limit::Memory));
        }
        let swept = self.heap.objects.bound() + self.store.bound() / 4;
        let growth = (needed.min(LARGE).max(needed / 4))
            .max(swept * size_of::<Evidence>())
            .max(MIN_GROWTH.min(limit));
        // Near the limit it collects sooner, but never so often that time becomes quadratic.
        self.next_collection = needed + growth.min((limit - needed).max(limit / 8)).min(headroom);
        Ok(())
    }

    /// Half of the bytes that would surely fit before evidence runs out of numbers.
    fn headroom(&self) -> usize {
        let objects = Evidence::MAX_OBJECTS.saturating_sub(self.heap.objects.in_use());
        let boxes = Evidence::MAX_BOXES.saturating_sub(self.store.bound());
        (objects * 16).min(boxes * 4)
    }

    #[inline]
    fn bytes(&self) -> usize {
        let threads = self.thread.bytes() + self.scheduler.parked_bytes;
        self.heap.bytes() + self.store.bytes() + threads + self.races.bytes()
    }

    #[cold]
    fn collect(&mut self) {
        self.thread.drop_leftovers();
        let mut marks = Marks::new(&self.heap, &self.store);
        self.threads().for_each(|thread| marks.thread(thread));
        for (value, evidence) in &self.exports {
            marks.value(*value);
            marks.evidence(evidence);
        }
        self.heap.outside_bytes = marks.close(&self.heap, &self.store);
        self.heap.sweep(&marks.objects);
        self.store.sweep(&marks.nodes);
        self.races
            .history
            .retain(|(object, _), _| marks.objects[object.0]);
    }
}

/// What has been reached, and what has yet to be looked into.
struct Marks {
    objects: Vec<bool>,
    nodes: Vec<bool>,
    pending_objects: Vec<ObjectId>,
    pending_nodes: Vec<NodeId>,
}

impl Marks {
    fn new(heap: &Heap, store: &Store) -> Marks {
        Marks {
            objects: vec![false; heap.objects.bound()],
            nodes: vec![false; store.bound()],
            pending_objects: Vec::new(),
            pending_nodes: Vec::new(),
        }
    }

    fn object(&mut self, object: ObjectId) {
        if !std::mem::replace(&mut self.objects[object.0], true) {
            self.pending_objects.push(object);
        }
    }

    fn value(&mut self, value: Value) {
        if let Value::Object(object) = value {
            self.object(object);
        }
    }

    fn words(&mut self, words: &[Word]) {
        let referents = words.iter().filter_map(|word| word.referent());
        referents.for_each(|object| self.object(object));
    }

    /// A token keeps its object, whose number must not go to another while the token lives.
    fn evidence(&mut self, evidence: &Look) {
        let evidence = evidence.core();
        if let Some(object) = evidence.token_of() {
            self.object(object);
        } else if let Some(node) = evidence.node()
            && !std::mem::replace(&mut self.nodes[node.0], true)
        {
            self.pending_nodes.push(node);
        }
    }

    fn thread(&mut self, thread: &Thread) {
        self.words(&thread.registers);
        thread
            .cells
            .iter()
            .for_each(|cell| self.evidence(&cell.look()));
        for task in &thread.tasks {
            match task {
                Task::Deliver | Task::Meet(_) => {}
                Task::Distribute(conversion, _) => self.evidence(conversion),
                Task::Rebuild { parts, .. } => parts.iter().for_each(|it| self.evidence(it)),
            }
        }
    }

    /// Marks all that can be reached, and measures what it takes outside the heap's arena.
    fn close(&mut self, heap: &Heap, store: &Store) -> usize {
        let mut heap_bytes = 0;
        loop {
            if let Some(object) = self.pending_objects.pop() {
                heap_bytes += heap[object].outside_bytes() + self.adoption(heap, object);
                self.contents(heap, object);
            } else if let Some(node) = self.pending_nodes.pop() {
                store
                    .contents(node)
                    .iter()
                    .for_each(|part| self.evidence(part));
            } else {
                return heap_bytes;
            }
        }
    }

    /// Marks what an object's part in adoption holds, and measures that.
    fn adoption(&mut self, heap: &Heap, object: ObjectId) -> usize {
        let Some(adoption) = heap.adoptions.get(&object) else {
            return 0;
        };
        if let Some(adopter) = adoption.adopter {
            self.object(adopter);
        }
        self.evidence(&adoption.evidence);
        adoption.conversions.iter().for_each(|it| self.evidence(it));
        adoption.bytes()
    }

    fn contents(&mut self, heap: &Heap, object: ObjectId) {
        self.words(heap.words(object));
        match &heap[object].kind {
            Kind::Tuple | Kind::Block(_) | Kind::Array { .. } | Kind::Integer(_) => {}
            Kind::Closure(_, captured) => self.evidence(&captured.look()),
            Kind::Lock(lock) => self.evidence(&lock.invariant),
            Kind::Channel(queue) | Kind::Tube(queue) => {
                for message in &queue.messages {
                    self.value(message.value);
                    self.evidence(&message.evidence);
                }
            }
        }
    }
}
