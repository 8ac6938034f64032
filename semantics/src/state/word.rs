//! Values as registers and fields keep them: in one word.

use super::{ObjectId, Value};
use rustc_hash::FxHashMap;
use std::ptr::from_ref;

/// A value in one word. An integer that fits is doubled. Any other has a number, over three bits
/// that say what it numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word(i64);

const OBJECT: i64 = 0b001;
/// An object that holds an integer of all 64 bits.
const LARGE_INTEGER: i64 = 0b101;
const ATOM: i64 = 0b011;
const SORT_BITS: u32 = 3;
const SORT: i64 = (1 << SORT_BITS) - 1;

/// What a word stands for.
pub(super) enum Content {
    Integer(i64),
    Object(ObjectId),
    LargeInteger(ObjectId),
    Atom(usize),
}

impl Word {
    pub const UNIT: Word = Word::numbered(ATOM, 0);
    const VACANT: Word = Word::numbered(ATOM, 1);

    #[inline(always)]
    pub fn of_truth(truth: bool) -> Word {
        Word::numbered(ATOM, 2 + usize::from(truth))
    }

    /// The word for an integer, unless it is large.
    #[inline(always)]
    pub fn of_integer(integer: i64) -> Option<Word> {
        integer.checked_add(integer).map(Word)
    }

    /// The integer, if it is one that is not large.
    #[inline(always)]
    pub fn integer(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    #[inline(always)]
    pub fn object(self) -> Option<ObjectId> {
        (self.0 & SORT == OBJECT).then_some(ObjectId(self.0 as usize >> SORT_BITS))
    }

    /// The object that it keeps alive.
    #[inline(always)]
    pub fn referent(self) -> Option<ObjectId> {
        match self.content() {
            Content::Object(object) | Content::LargeInteger(object) => Some(object),
            Content::Integer(_) | Content::Atom(_) => None,
        }
    }

    #[inline(always)]
    const fn numbered(sort: i64, number: usize) -> Word {
        Word((number as i64) << SORT_BITS | sort)
    }

    #[inline(always)]
    pub(super) fn large_integer(holder: ObjectId) -> Word {
        Word::numbered(LARGE_INTEGER, holder.0)
    }

    #[inline(always)]
    pub(super) fn content(self) -> Content {
        let number = (self.0 >> SORT_BITS) as usize;
        match self.0 & SORT {
            OBJECT => Content::Object(ObjectId(number)),
            sort if sort & 1 == 0 => Content::Integer(self.0 >> 1),
            ATOM => Content::Atom(number),
            _ => Content::LargeInteger(ObjectId(number)),
        }
    }
}

/// Numbers the values that are neither integers nor objects. A program has only so many.
#[derive(Debug)]
pub(super) struct Atoms<'p> {
    values: Vec<Value<'p>>,
    /// Of constants and builtins, by their addresses.
    numbers: FxHashMap<usize, usize>,
}

impl Default for Atoms<'_> {
    fn default() -> Self {
        Atoms {
            values: vec![Value::Unit, Value::Vacant, false.into(), true.into()],
            numbers: FxHashMap::default(),
        }
    }
}

impl<'p> Atoms<'p> {
    /// The word for a value, or else the integer that is too large for one.
    #[inline(always)]
    pub fn word(&mut self, value: Value<'p>) -> Result<Word, i64> {
        let atom = match value {
            Value::Object(object) => return Ok(Word::numbered(OBJECT, object.0)),
            Value::Integer(integer) => return Word::of_integer(integer).ok_or(integer),
            Value::Unit => return Ok(Word::UNIT),
            Value::Vacant => return Ok(Word::VACANT),
            Value::Constant(tag) => self.number(from_ref(tag).addr(), value),
            Value::Builtin(builtin) => self.number(from_ref(builtin).addr(), value),
        };
        Ok(Word::numbered(ATOM, atom))
    }

    #[inline(never)]
    fn number(&mut self, address: usize, value: Value<'p>) -> usize {
        *self.numbers.entry(address).or_insert_with(|| {
            self.values.push(value);
            self.values.len() - 1
        })
    }

    #[inline(always)]
    pub fn value(&self, number: usize) -> Value<'p> {
        self.values[number]
    }
}
