//! Evidence for permissions.
//!
//! [`Evidence`] is neither `Clone` nor `Copy`, and its representation is private to this file and
//! to the store. The one way to get two from one is [`Look::copy`], which refuses a token and
//! any box with a token inside.

mod form;
mod layer;
mod store;
mod words;

pub(crate) use form::Form;
pub(crate) use layer::{Layer, Layers};
pub(crate) use store::{Parts, Store};

use super::ObjectId;
use std::num::NonZeroU8;
use std::ops::Deref;

/// What a token permits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Right {
    /// To read and write a block or an array, or to set up a tube.
    Own,
    /// To release a lock.
    Release,
    /// To send on a tube.
    Send,
    /// To receive from a tube.
    Receive,
}

/// The number of a box in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub usize);

/// Evidence that a permission is held.
#[derive(Debug, Default)]
pub(crate) struct Evidence(Look);

/// What some evidence looks like. It can be copied, and cannot be turned into evidence.
///
/// The high half is a stack of [`Layer`]s, the outermost lowest, around the core in the low half:
///
/// | Core | Flags | Above them |
/// |---|---|---|
/// | Nothing | | |
/// | Unchecked | `UNCHECKED` | |
/// | A token: the one permission to do something with one object | `OWNED` | The object, and a [`Right`] |
/// | A box with no token inside | `BOXED` | Its number |
/// | The only reference to a box that may have tokens inside | `BOXED`, `OWNED` | Its number |
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Look(u64);

/// What a closure has captured: nothing, or a box with no token inside. It takes half a word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Captured(u32);

impl Captured {
    pub fn new(copies: Evidence) -> Captured {
        Captured(copies.share().0.0 as u32)
    }

    #[inline(always)]
    pub fn look(self) -> Look {
        Look(self.0.into())
    }
}

const UNCHECKED: u64 = 1;
const BOXED: u64 = 2;
const OWNED: u64 = 4;
const FLAG_BITS: u32 = 3;
const RIGHT_BITS: u32 = 2;
const CORE_BITS: u32 = 32;
const CORE: u64 = (1 << CORE_BITS) - 1;

impl Evidence {
    pub const NOTHING: Evidence = Evidence(Look::NOTHING);

    /// What `magic` and a user's `builtin` give. It passes for anything.
    pub const UNCHECKED: Evidence = Evidence(Look(UNCHECKED));

    /// The most objects that evidence can tell apart.
    pub const MAX_OBJECTS: usize = 1 << (CORE_BITS - FLAG_BITS - RIGHT_BITS);

    /// The most numbers that it has for boxes.
    pub const MAX_BOXES: usize = 1 << (CORE_BITS - FLAG_BITS);

    /// A new token.
    #[inline(always)]
    pub fn mint(object: ObjectId, right: Right) -> Evidence {
        Evidence(Look::token(object, right))
    }

    #[inline(always)]
    fn boxed(node: usize, is_owned: bool) -> Evidence {
        Evidence(Look(
            (node as u64) << FLAG_BITS | BOXED | if is_owned { OWNED } else { 0 },
        ))
    }

    /// The evidence, moved out if it holds tokens and copied if not.
    #[inline(always)]
    pub fn extract(&mut self) -> Evidence {
        self.copy().unwrap_or_else(|| std::mem::take(self))
    }

    /// The pack of which this is the one part. It needs [`Look::has_room`].
    #[inline(always)]
    pub fn wrap(self, layer: Layer) -> Evidence {
        let layers = (self.0.0 >> CORE_BITS) << u8::BITS | u64::from(layer.0.get());
        if self.is_nothing() {
            self
        } else {
            Evidence(Look(layers << CORE_BITS | self.0.0 & CORE))
        }
    }

    /// The same core, which must not be nothing, in other layers.
    #[inline(always)]
    pub fn relayered(self, layers: Layers) -> Evidence {
        Evidence(Look(u64::from(layers.0) << CORE_BITS | self.core().0))
    }

    /// The one part of a pack that has a [`Look::layer`].
    #[inline(always)]
    pub fn peel(self) -> Evidence {
        Evidence(self.inner())
    }
}

impl Deref for Evidence {
    type Target = Look;

    #[inline(always)]
    fn deref(&self) -> &Look {
        &self.0
    }
}

impl Look {
    pub const NOTHING: Look = Look(0);

    #[inline(always)]
    fn token(object: ObjectId, right: Right) -> Look {
        Look(((object.0 as u64) << RIGHT_BITS | right as u64) << FLAG_BITS | OWNED)
    }

    /// A second piece of the same evidence, unless a token may be inside.
    #[inline(always)]
    pub fn copy(self) -> Option<Evidence> {
        (!self.holds_tokens()).then_some(Evidence(self))
    }

    /// A copy of evidence that was built without tokens. It would be nothing otherwise.
    #[inline(always)]
    pub fn share(self) -> Evidence {
        self.copy().unwrap_or_default()
    }

    /// Whether it is a given token, or passes for it.
    #[inline(always)]
    pub fn permits(self, object: ObjectId, right: Right) -> bool {
        self == Look::token(object, right) || self.is_unchecked()
    }

    #[inline(always)]
    pub fn holds_tokens(self) -> bool {
        self.0 & OWNED != 0
    }

    #[inline(always)]
    pub fn is_nothing(self) -> bool {
        self == Look::NOTHING
    }

    #[inline(always)]
    pub fn is_unchecked(self) -> bool {
        self.0 == UNCHECKED
    }

    /// The object, if this is a bare token.
    #[inline(always)]
    pub fn token_of(self) -> Option<ObjectId> {
        let object = ObjectId((self.0 >> (FLAG_BITS + RIGHT_BITS)) as usize);
        (self.0 & (!CORE | BOXED | OWNED) == OWNED).then_some(object)
    }

    /// The box, if this is a bare one.
    #[inline(always)]
    pub fn node(self) -> Option<NodeId> {
        (self.0 & (!CORE | BOXED) == BOXED).then_some(NodeId((self.0 >> FLAG_BITS) as usize))
    }

    /// The outermost layer.
    #[inline(always)]
    pub fn layer(self) -> Option<Layer> {
        NonZeroU8::new((self.0 >> CORE_BITS) as u8).map(Layer)
    }

    #[inline(always)]
    pub fn layers(self) -> Layers {
        Layers((self.0 >> CORE_BITS) as u32)
    }

    /// Whether it can take one more layer.
    #[inline(always)]
    pub fn has_room(self) -> bool {
        self.0 >> (u64::BITS - u8::BITS) == 0
    }

    /// What lies under the outermost layer.
    #[inline(always)]
    fn inner(self) -> Look {
        Look(self.0 >> (CORE_BITS + u8::BITS) << CORE_BITS | self.0 & CORE)
    }

    /// What lies under every layer.
    #[inline(always)]
    pub fn core(self) -> Look {
        Look(self.0 & CORE)
    }
}
