//! Pictures of a state, for traces. Each takes time in proportion to the size asked for.

use super::Machine;
use super::endings::{activation, consumption};
use crate::code::Sort;
use crate::state::{CellState, Form, Frame, Kind, Look, NodeId, ObjectId, Thread, Value};
use crate::trace::{
    FrameView, HandleState, HandleView, Holder, ObjectView, Snapshot, Standing, ThreadView, Tokens,
    ValueView,
};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::format_smolstr;
use std::collections::VecDeque;

/// The most pieces of evidence looked at to list the tokens inside one.
const TOKEN_SEARCH: usize = 64;

/// How many pieces of evidence a snapshot looks at for each object that it may show.
const EVIDENCE_PER_OBJECT: usize = 32;

/// A snapshot under way.
struct Picture {
    size: usize,
    is_partial: bool,
    /// The objects to show.
    objects: Vec<ObjectId>,
    seen: FxHashSet<ObjectId>,
    /// Evidence to look into, with who holds it.
    evidence: VecDeque<(Look, Holder)>,
}

impl Picture {
    /// How many of `count` things there is room for.
    fn room(&mut self, count: usize) -> usize {
        self.is_partial |= count > self.size;
        count.min(self.size)
    }

    fn show(&mut self, object: ObjectId) {
        if !self.seen.contains(&object) && self.room(self.objects.len() + 1) > self.objects.len() {
            self.seen.insert(object);
            self.objects.push(object);
        }
    }
}

fn standing<'p>(thread: &Thread<'p>) -> Standing<'p> {
    let code = thread.frame.code;
    let next = code.origins.get(thread.frame.next);
    Standing {
        thread: thread.number,
        depth: thread.callers.len(),
        file: code.file(),
        function: (code.sort == Sort::Function).then_some(code.name.as_str()),
        next: next.map(|origin| (origin.site, origin.span)),
    }
}

impl<'p> Machine<'p> {
    /// The outermost tokens inside evidence.
    pub(super) fn tokens(&self, evidence: Look) -> Tokens {
        let mut tokens = Tokens::default();
        let mut queue = SmallVec::<[Look; TOKEN_SEARCH]>::from_slice(&[evidence]);
        let mut next = 0;
        while let Some(evidence) = queue.get(next).map(|evidence| evidence.core()) {
            next += 1;
            tokens
                .objects
                .extend(evidence.token_of().map(|object| object.0));
            if evidence.holds_tokens() {
                let room = TOKEN_SEARCH - queue.len();
                tokens.is_partial |= self.store.size(evidence) > room;
                queue.extend(
                    self.store
                        .parts(evidence)
                        .take(room)
                        .filter(|part| part.holds_tokens()),
                );
            }
        }
        tokens
    }

    /// Where the thread that takes the next step stands.
    pub fn standing(&self) -> Standing<'p> {
        standing(&self.thread)
    }

    /// Where any thread stands. One that has ended may stand nowhere.
    pub fn standing_of(&self, thread: usize) -> Option<Standing<'p>> {
        if thread == self.thread.number {
            return Some(self.standing());
        }
        self.scheduler.parked.get(&thread).map(|it| standing(it))
    }

    /// The state, with at most `size` objects, threads, and items in any one list.
    pub fn snapshot(&self, size: usize) -> Snapshot {
        let mut picture = Picture {
            size,
            is_partial: false,
            objects: Vec::new(),
            seen: FxHashSet::default(),
            evidence: VecDeque::new(),
        };
        let count = picture.room(self.threads().take(size.saturating_add(1)).count());
        let threads = self
            .threads()
            .take(count)
            .map(|it| self.view_thread(it, &mut picture))
            .collect();
        let mut objects = Vec::new();
        let mut holders = FxHashMap::default();
        let mut visited = FxHashSet::default();
        let mut budget = size.saturating_mul(EVIDENCE_PER_OBJECT);
        loop {
            if let Some(&object) = picture.objects.get(objects.len()) {
                objects.push(self.view_object(object, &mut picture));
            } else if budget > 0
                && let Some((evidence, holder)) = picture.evidence.pop_front()
            {
                budget -= 1;
                self.find_holders(evidence, holder, &mut picture, &mut holders, &mut visited);
            } else {
                break;
            }
        }
        for view in &mut objects {
            view.holder = holders
                .get(&ObjectId(view.object))
                .copied()
                .unwrap_or(view.holder);
        }
        Snapshot {
            threads,
            objects,
            is_partial: picture.is_partial || budget == 0,
        }
    }

    fn find_holders(
        &self,
        evidence: Look,
        holder: Holder,
        picture: &mut Picture,
        holders: &mut FxHashMap<ObjectId, Holder>,
        visited: &mut FxHashSet<NodeId>,
    ) {
        let evidence = evidence.core();
        if let Some(object) = evidence.token_of() {
            holders.entry(object).or_insert(holder);
            picture.show(object);
        } else if evidence.node().is_some_and(|node| visited.insert(node)) {
            let holder = if matches!(self.store.form(evidence), Some(Form::Nest)) {
                Holder::Nested
            } else {
                holder
            };
            let parts = self
                .store
                .parts(evidence)
                .take(picture.room(self.store.size(evidence)));
            let parts = parts.filter(|part| !part.is_nothing());
            picture.evidence.extend(parts.map(|part| (part, holder)));
        }
    }

    fn view_thread(&self, thread: &Thread<'p>, picture: &mut Picture) -> ThreadView {
        let mut frames = Vec::new();
        let depths = (0..=thread.callers.len()).rev();
        let count = picture.room(thread.callers.len() + 1);
        for (frame, depth) in thread.frames().zip(depths).take(count) {
            if frame.code.sort != Sort::Fixed {
                frames.push(self.view_frame(thread, frame, frames.len(), depth, picture));
            }
        }
        thread
            .waits_for
            .into_iter()
            .for_each(|object| picture.show(object));
        ThreadView {
            thread: thread.number,
            waits_for: thread.waits_for.map(|it| it.0),
            frames,
        }
    }

    /// Where a list is too long, its latest items are kept.
    fn view_frame(
        &self,
        thread: &Thread<'p>,
        frame: &Frame<'p>,
        position: usize,
        depth: usize,
        picture: &mut Picture,
    ) -> FrameView {
        let code = frame.code;
        let is_running = std::ptr::eq(frame, &thread.frame) && thread.waits_for.is_none();
        let is_under_way = !is_running || self.outcome.is_some();
        let done = frame.next.saturating_sub(usize::from(is_under_way)) as u32;
        let bound = &code.variables[..code.variables.partition_point(|it| it.start <= done)];
        let bound = &bound[bound.len() - picture.room(bound.len())..];
        let in_scope = bound.iter().filter(|it| done < it.end);
        let variables = in_scope
            .map(|it| {
                (
                    it.binder,
                    self.view_value(thread.value_in(frame, it.value, &self.heap), picture),
                )
            })
            .collect();
        let cells = thread.cells[frame.first_cell()..].iter().zip(&code.handles);
        let mut filled: Vec<_> = cells
            .filter(|(cell, _)| cell.state() != CellState::Empty)
            .collect();
        if filled.len() > picture.size {
            // Tombstones must not crowd out the handles that own the picture's objects.
            filled.sort_by_key(|(cell, _)| cell.look().holds_tokens());
        }
        let mut handles = Vec::new();
        for &(cell, &handle) in &filled[filled.len() - picture.room(filled.len())..] {
            let evidence = cell.look();
            let state = match cell.state() {
                CellState::Live => Some(HandleState::Live(self.tokens(evidence))),
                CellState::Sealed => Some(HandleState::Sealed(self.tokens(evidence))),
                CellState::Consumed(by) if handle.is_some() => {
                    consumption(code, by).map(HandleState::Consumed)
                }
                CellState::Consumed(_) | CellState::Empty => None,
            };
            let holder = Holder::Frame {
                thread: thread.number,
                frame: position,
                handle: handles.len(),
            };
            picture
                .evidence
                .extend((!evidence.is_nothing()).then_some((evidence, holder)));
            handles.extend(state.map(|state| HandleView { handle, state }));
        }
        FrameView {
            activation: activation(frame),
            depth,
            variables,
            handles,
        }
    }

    fn view_value(&self, value: Value, picture: &mut Picture) -> ValueView {
        let Value::Object(object) = value else {
            return ValueView::Text(self.label(value));
        };
        picture.show(object);
        ValueView::Object(object.0)
    }

    fn view_object(&self, id: ObjectId, picture: &mut Picture) -> ObjectView {
        let (object, keeper) = (&self.heap[id], Holder::Object(id.0));
        let fields = self.heap.fields(id);
        let room = picture.room(fields.len());
        let mut values: Vec<_> = fields.take(room).collect();
        let mut names = &[][..];
        match &object.kind {
            Kind::Block(tag) => names = &tag.fields,
            Kind::Closure(..) => values.clear(),
            Kind::Lock(lock) => picture.evidence.push_back((*lock.invariant, keeper)),
            Kind::Channel(queue) | Kind::Tube(queue) => {
                for message in queue
                    .messages
                    .iter()
                    .take(picture.room(queue.messages.len()))
                {
                    values.push(message.value);
                    picture.evidence.push_back((*message.evidence, keeper));
                }
            }
            Kind::Tuple | Kind::Array { .. } | Kind::Integer(_) => {}
        }
        if let Some((adoption, adopter)) = self.heap.adoptions.get(&id).zip(self.heap.adopter(id)) {
            picture.show(adopter);
            picture
                .evidence
                .push_back((*adoption.evidence, Holder::Object(adopter.0)));
        }
        let name = |index: usize| {
            names
                .get(index)
                .map_or_else(|| format_smolstr!("{index}"), |it| it.text.clone())
        };
        let values = values.into_iter().enumerate();
        ObjectView {
            object: id.0,
            label: self.label(Value::Object(id)),
            allocated: self.heap.origin(id),
            fields: values
                .map(|(index, value)| (name(index), self.view_value(value, picture)))
                .collect(),
            adopter: self.heap.adopter(id).map(|adopter| adopter.0),
            holder: if object.is_mutable() {
                Holder::Nobody
            } else {
                Holder::Shared
            },
        }
    }
}
