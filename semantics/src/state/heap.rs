//! Values and the heap.

use super::arena::{Arena, grow_early};
use super::word::{Atoms, Content, Word};
use super::{Captured, Clock, Evidence};
use crate::code::{Builtin, Code, FALSE, TRUE, Tag};
use mezzo_syntax::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::ops::{Index, IndexMut, Range};

/// The address of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ObjectId(pub usize);

/// A value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Value<'p> {
    Unit,
    Integer(i64),
    /// An immutable block without fields.
    Constant(&'p Tag),
    Builtin(&'p Builtin),
    Object(ObjectId),
    /// The content of a vacant cell of an array. No expression has it as its value.
    Vacant,
}

impl From<bool> for Value<'_> {
    fn from(truth: bool) -> Self {
        Value::Constant(if truth { &TRUE } else { &FALSE })
    }
}

pub(crate) type Fields<'p> = SmallVec<[Value<'p>; 3]>;

/// Few objects have more fields than this.
const USUAL_FIELDS: usize = 16;

/// Anything with an address. What few steps need of it lies apart, so that it takes three words.
#[derive(Debug, Default)]
pub(crate) struct Object<'p> {
    pub kind: Kind<'p>,
    /// Where its fields, components, cells or captured values lie in the heap's.
    start: u32,
    length: u32,
}

/// The sorts of [`Object`].
#[derive(Debug, Default)]
pub(crate) enum Kind<'p> {
    #[default]
    Tuple,
    Block(&'p Tag),
    Closure(&'p Code, Captured),
    Array {
        vacancies: u32,
        is_frozen: bool,
        /// Its type is known to be mutable, so no copy may freeze it.
        is_pinned: bool,
    },
    Lock(Box<Lock>),
    Channel(Box<Queue<'p>>),
    Tube(Box<Queue<'p>>),
    /// Holds the content of a field that does not fit in a word. No value is its address.
    Integer(i64),
}

/// An object's part in adoption, on either side.
#[derive(Debug, Default)]
pub(crate) struct Adoption {
    pub adopter: Option<ObjectId>,
    /// Its own evidence, which only the holder of the adopter's token can reach.
    pub evidence: Evidence,
    /// How many of the adopter's conversions came before it was given.
    pub given_after: usize,
    /// How many objects it has adopted.
    pub adoptees: usize,
    /// What its adoptees' evidence has to go through when they are taken.
    pub conversions: Vec<Evidence>,
}

/// The state of a lock.
#[derive(Debug, Default)]
pub(crate) struct Lock {
    /// The thread that took it last, while it is held.
    pub holder: Option<usize>,
    /// The evidence of its invariant, while it is free.
    pub invariant: Evidence,
    /// The clock of its last release.
    pub clock: Clock,
    pub waiting: VecDeque<usize>,
}

/// The state of a channel or a tube.
#[derive(Debug, Default)]
pub(crate) struct Queue<'p> {
    pub messages: VecDeque<Message<'p>>,
    pub waiting: VecDeque<usize>,
}

/// A value in transit.
#[derive(Debug)]
pub(crate) struct Message<'p> {
    pub value: Value<'p>,
    pub evidence: Evidence,

    pub clock: Clock,
}

impl Object<'_> {
    /// Whether touching it takes its token.
    #[inline]
    pub fn is_mutable(&self) -> bool {
        match self.kind {
            Kind::Block(tag) => tag.is_mutable,
            Kind::Array { is_frozen, .. } => !is_frozen,
            Kind::Tube(_) => true,
            Kind::Tuple
            | Kind::Closure(..)
            | Kind::Lock(_)
            | Kind::Channel(_)
            | Kind::Integer(_) => false,
        }
    }

    #[inline(always)]
    fn range(&self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }

    /// The memory that it takes outside the arena, its fields aside.
    pub fn outside_bytes(&self) -> usize {
        match &self.kind {
            Kind::Lock(_) => size_of::<Lock>() + Clock::BYTES,
            Kind::Channel(queue) | Kind::Tube(queue) => {
                size_of::<Queue>() + queue.messages.len() * Message::BYTES
            }
            _ => 0,
        }
    }
}

impl Adoption {
    pub fn bytes(&self) -> usize {
        size_of::<Adoption>() + size_of_val(&self.conversions[..])
    }
}

impl Message<'_> {
    pub const BYTES: usize = size_of::<Message>() + Clock::BYTES;
}

/// All objects.
#[derive(Debug, Default)]
pub(crate) struct Heap<'p> {
    pub objects: Arena<Object<'p>>,
    /// The fields of all of them, end to end.
    fields: Vec<Word>,
    atoms: Atoms<'p>,
    /// Where each was allocated.
    origins: Vec<Span>,
    /// Of those that have adopted, or been adopted.
    pub adoptions: FxHashMap<ObjectId, Adoption>,
    /// An upper bound on the memory that they take outside the arena.
    pub outside_bytes: usize,
}

impl<'p> Heap<'p> {
    #[inline]
    pub fn allocate(
        &mut self,
        kind: Kind<'p>,
        fields: impl IntoIterator<Item = Value<'p>>,
        allocated: Span,
    ) -> ObjectId {
        self.allocate_with(kind, fields, Heap::word, allocated)
    }

    /// [`Heap::allocate`], with a way to find the word for each field.
    #[inline(always)]
    pub fn allocate_with<T>(
        &mut self,
        kind: Kind<'p>,
        fields: impl IntoIterator<Item = T>,
        word: impl Fn(&mut Self, T) -> Word,
        allocated: Span,
    ) -> ObjectId {
        grow_early(&mut self.fields, USUAL_FIELDS);
        grow_early(&mut self.origins, 1);
        let start = self.fields.len() as u32;
        for field in fields {
            let word = word(self, field);
            self.fields.push(word);
        }
        self.add(kind, start, allocated)
    }

    /// Adds an object whose fields are the last, from `start` on.
    fn add(&mut self, kind: Kind<'p>, start: u32, allocated: Span) -> ObjectId {
        let length = self.fields.len() as u32 - start;
        // The sweep passes over an object with no field, so its range must stay good.
        let start = if length == 0 { 0 } else { start };
        let object = Object {
            kind,
            start,
            length,
        };
        self.outside_bytes += object.outside_bytes();
        let index = self.objects.reserve();
        self.objects[index] = object;
        match self.origins.get_mut(index) {
            Some(origin) => *origin = allocated,
            None => self.origins.push(allocated),
        }
        ObjectId(index)
    }

    /// Where an object was allocated.
    pub fn origin(&self, object: ObjectId) -> Span {
        self.origins[object.0]
    }

    pub fn adopter(&self, object: ObjectId) -> Option<ObjectId> {
        self.adoptions.get(&object)?.adopter
    }

    #[inline(always)]
    pub fn word(&mut self, value: Value<'p>) -> Word {
        let word = self.atoms.word(value);
        word.unwrap_or_else(|integer| self.hold(integer))
    }

    #[cold]
    #[inline(never)]
    fn hold(&mut self, integer: i64) -> Word {
        Word::large_integer(self.allocate(Kind::Integer(integer), [], Span::default()))
    }

    #[inline(always)]
    pub fn value(&self, word: Word) -> Value<'p> {
        match word.content() {
            Content::Object(object) => Value::Object(object),
            Content::Integer(integer) => Value::Integer(integer),
            Content::Atom(number) => self.atoms.value(number),
            Content::LargeInteger(holder) => self.held(holder),
        }
    }

    #[cold]
    fn held(&self, holder: ObjectId) -> Value<'p> {
        match self[holder].kind {
            Kind::Integer(integer) => Value::Integer(integer),
            _ => unreachable!("`hold` has allocated it"),
        }
    }

    /// How many fields it has.
    #[inline(always)]
    pub fn length(&self, object: ObjectId) -> usize {
        self[object].length as usize
    }

    /// Its fields, components, cells or captured values.
    #[inline(always)]
    pub fn fields(&self, object: ObjectId) -> impl ExactSizeIterator<Item = Value<'p>> {
        self.words(object).iter().map(|word| self.value(*word))
    }

    /// The same, as they are kept.
    #[inline(always)]
    pub fn words(&self, object: ObjectId) -> &[Word] {
        &self.fields[self[object].range()]
    }

    /// A block's tag, and the number of its first word among those of all objects.
    #[inline(always)]
    pub fn block(&self, object: ObjectId) -> Option<(&'p Tag, usize)> {
        match self[object] {
            Object {
                kind: Kind::Block(tag),
                start,
                ..
            } => Some((tag, start as usize)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn word_mut(&mut self, number: usize) -> &mut Word {
        &mut self.fields[number]
    }

    /// One field, at a position that the object has.
    #[inline(always)]
    pub fn field(&self, object: ObjectId, position: usize) -> Value<'p> {
        self.value(self.fields[self[object].start as usize + position])
    }

    /// Changes one field, at a position that the object has.
    #[inline(always)]
    pub fn set_field(&mut self, object: ObjectId, position: usize, value: Value<'p>) {
        let place = self[object].start as usize + position;
        self.fields[place] = self.word(value);
    }

    /// Releases every object that is not marked, and closes the gaps between the fields of the rest.
    pub fn sweep(&mut self, marks: &[bool]) {
        self.objects.sweep(marks);
        self.origins.truncate(self.objects.bound());
        self.adoptions.retain(|object, _| marks[object.0]);
        let live = (0..self.objects.bound()).filter(|index| marks[*index]);
        let mut order = Vec::with_capacity(self.objects.in_use());
        let with_fields = live.filter(|index| self.objects[*index].length > 0);
        order.extend(with_fields.map(|index| (self.objects[index].start, index as u32)));
        order.sort();
        let mut end = 0;
        for (_, index) in order {
            let object = &mut self.objects[index as usize];
            if object.start != end {
                self.fields.copy_within(object.range(), end as usize);
            }
            (object.start, end) = (end, end + object.length);
        }
        self.fields.truncate(end as usize);
    }

    pub fn adoption(&mut self, object: ObjectId) -> &mut Adoption {
        self.adoptions.entry(object).or_insert_with(|| {
            self.outside_bytes += size_of::<Adoption>();
            Adoption::default()
        })
    }

    pub fn bytes(&self) -> usize {
        let objects = self.objects.in_use() * (size_of::<Object>() + size_of::<Span>());
        objects + size_of_val(&self.fields[..]) + self.outside_bytes
    }
}

impl<'p> Index<ObjectId> for Heap<'p> {
    type Output = Object<'p>;

    #[inline]
    fn index(&self, object: ObjectId) -> &Object<'p> {
        &self.objects[object.0]
    }
}

impl IndexMut<ObjectId> for Heap<'_> {
    #[inline]
    fn index_mut(&mut self, object: ObjectId) -> &mut Self::Output {
        &mut self.objects[object.0]
    }
}
