//! The forms of boxes, and the one word at the start of a box that gives its form and its size.

use super::Look;
use crate::certificate::Shape;
use crate::code::Code;
use rustc_hash::FxHashMap;
use std::mem::discriminant;
use std::ptr::from_ref;

/// What the parts of a box are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Form<'p> {
    /// The parts of a tuple, a conjunction, or a block of the branch given.
    Pack(Option<u32>),
    /// One part for each cell of an array.
    #[default]
    Elements,
    /// The elements of an array, without tokens, and a conversion for each one that is read.
    Mapped,
    /// Evidence, and a conversion that has yet to be applied to it.
    Pending,
    /// The evidence of a function, a lock or the like, then the conversions of what goes in and
    /// of what comes out.
    Port,
    /// The evidence captured by an adapter.
    Adapter(&'p Code),
    /// A conversion: the evidence captured by a coercion.
    Coercion(&'p Code),
    /// A conversion along a shape, against it if `flipped`. Its part is a pack with a forward and
    /// a backward conversion for each parameter.
    Along { shape: &'p Shape, flipped: bool },
    /// A cell that its copies share. It has one part, or none while that is borrowed.
    Nest,
    /// Evidence with no token inside, which all the same cannot be copied.
    OneShot,
}

/// The forms that are their own numbers.
const BARE: [Form<'static>; 6] = [
    Form::Elements,
    Form::Mapped,
    Form::Pending,
    Form::Port,
    Form::Nest,
    Form::OneShot,
];

/// The first word of a box.
#[derive(Clone, Copy)]
pub(super) struct Header(pub Look);

/// The size lies under this bit. Above it is a pack's branch plus one, or another form's number.
const NOT_A_PACK: u64 = 1 << 31;

impl Header {
    /// Of a pack of two with no branch.
    pub const PAIR: Header = Header(Look(2));

    #[inline(always)]
    pub fn size(self) -> usize {
        (self.0.0 & (NOT_A_PACK - 1)) as usize
    }

    /// The words of its box.
    #[inline(always)]
    pub fn length(self) -> usize {
        self.size() + 1
    }
}

/// Numbers the forms that point into the program.
#[derive(Debug, Default)]
pub(super) struct Forms<'p> {
    known: Vec<Form<'p>>,
    numbers: FxHashMap<(usize, bool), usize>,
}

impl<'p> Forms<'p> {
    #[inline(always)]
    pub fn header(&mut self, form: Form<'p>, size: usize) -> Header {
        let high = match form {
            Form::Pack(branch) => u64::from(branch.map_or(0, |it| it.wrapping_add(1))) << 32,
            _ => (self.number(form) as u64) << 32 | NOT_A_PACK,
        };
        Header(Look(high | size as u64))
    }

    fn number(&mut self, form: Form<'p>) -> usize {
        let key = match form {
            Form::Adapter(code) => (from_ref(code).addr(), false),
            Form::Coercion(code) => (from_ref(code).addr(), true),
            Form::Along { shape, flipped } => (from_ref(shape).addr(), flipped),
            _ => {
                let is_it = |it: &Form| discriminant(it) == discriminant(&form);
                return BARE
                    .iter()
                    .position(is_it)
                    .expect("every other form is listed");
            }
        };
        *self.numbers.entry(key).or_insert_with(|| {
            self.known.push(form);
            BARE.len() + self.known.len() - 1
        })
    }

    #[inline(always)]
    pub fn form(&self, Header(Look(word)): Header) -> Form<'p> {
        let high = (word >> 32) as usize;
        match high.checked_sub(BARE.len()) {
            _ if word & NOT_A_PACK == 0 => Form::Pack((high as u32).checked_sub(1)),
            Some(index) => self.known[index],
            None => BARE[high],
        }
    }
}
