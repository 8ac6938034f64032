//! Evidence for permissions, and the store that holds its boxes.
//!
//! [`Evidence`] is neither `Clone` nor `Copy`. The one way to get two from one is
//! [`Evidence::copy`], which refuses a token and any box with a token inside.

use super::ObjectId;
use super::arena::Arena;
use crate::certificate::Shape;
use crate::code::Code;
use smallvec::{SmallVec, smallvec};

/// The one permission to do something with one object.
#[derive(Debug)]
pub(crate) struct Token(u32);

/// What a [`Token`] permits.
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

impl Token {
    /// The bits below the object's number, which hold the right.
    const RIGHT_BITS: u32 = 2;
    /// The most objects that tokens can tell apart.
    pub const MAX_OBJECTS: usize = 1 << (u32::BITS - Self::RIGHT_BITS);

    #[inline]
    pub fn mint(object: ObjectId, right: Right) -> Token {
        Token((object.0 as u32) << Self::RIGHT_BITS | right as u32)
    }

    #[inline]
    pub fn permits(&self, object: ObjectId, right: Right) -> bool {
        self.0 == Token::mint(object, right).0
    }

    pub fn object(&self) -> ObjectId {
        ObjectId((self.0 >> Self::RIGHT_BITS) as usize)
    }
}

/// The number of a box in the store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub u32);

/// The only reference to a box.
#[derive(Debug)]
pub(crate) struct Unique(NodeId);

/// Evidence that a permission is held.
#[derive(Debug, Default)]
pub(crate) enum Evidence {
    #[default]
    Nothing,
    /// What `magic` and a user's `builtin` give. It passes for anything.
    Unchecked,
    Token(Token),
    /// A box with no token inside.
    Shared(NodeId),
    /// A box that may have tokens inside.
    Owned(Unique),
}

impl Evidence {
    /// A second piece of the same evidence, unless a token may be inside.
    #[inline]
    pub fn copy(&self) -> Option<Evidence> {
        match self {
            Evidence::Nothing => Some(Evidence::Nothing),
            Evidence::Unchecked => Some(Evidence::Unchecked),
            Evidence::Shared(node) => Some(Evidence::Shared(*node)),
            Evidence::Token(_) | Evidence::Owned(_) => None,
        }
    }

    /// A copy of evidence that was built without tokens. It would be nothing otherwise.
    #[inline]
    pub fn share(&self) -> Evidence {
        self.copy().unwrap_or_default()
    }

    #[inline]
    pub fn holds_tokens(&self) -> bool {
        matches!(self, Evidence::Token(_) | Evidence::Owned(_))
    }

    #[inline]
    pub fn is_nothing(&self) -> bool {
        matches!(self, Evidence::Nothing)
    }

    #[inline]
    pub fn node(&self) -> Option<NodeId> {
        match self {
            Evidence::Shared(node) | Evidence::Owned(Unique(node)) => Some(*node),
            _ => None,
        }
    }
}

/// What the parts of a box are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Form<'p> {
    /// The parts of a tuple, a conjunction, or a block of the branch given.
    Pack(Option<u32>),
    /// One part for each cell of an array.
    #[default]
    Elements,
    /// One part without tokens, which stands for every cell of an array.
    Uniform,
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
}

pub(crate) type Parts = SmallVec<[Evidence; 4]>;

/// A box.
#[derive(Debug, Default)]
pub(crate) struct Node<'p> {
    pub form: Form<'p>,
    pub parts: Parts,
}

impl Node<'_> {
    /// The memory that it takes outside the arena.
    pub fn outside_bytes(&self) -> usize {
        if self.parts.spilled() {
            size_of_val(&self.parts[..])
        } else {
            0
        }
    }
}

/// All boxes. One with tokens is released when it is opened, and any other by the collector.
#[derive(Debug, Default)]
pub(crate) struct Store<'p> {
    pub nodes: Arena<Node<'p>>,
    /// An upper bound on the memory that they take outside the arena.
    pub outside_bytes: usize,
}

impl<'p> Store<'p> {
    #[inline]
    fn insert(&mut self, form: Form<'p>, parts: Parts) -> NodeId {
        let node = Node { form, parts };
        self.outside_bytes += node.outside_bytes();
        let index = self.nodes.reserve();
        self.nodes[index] = node;
        NodeId(index as u32)
    }

    /// Boxes parts. Where only parts matter and all are nothing, so is the result.
    #[inline]
    pub fn build(&mut self, form: Form<'p>, parts: Parts) -> Evidence {
        if parts.iter().any(Evidence::holds_tokens) {
            self.build_owned(form, parts)
        } else if matches!(form, Form::Pack(_) | Form::Elements | Form::Uniform)
            && parts.iter().all(Evidence::is_nothing)
        {
            Evidence::Nothing
        } else {
            Evidence::Shared(self.insert(form, parts))
        }
    }

    /// Boxes parts so that they can be changed in place.
    #[inline]
    pub fn build_owned(&mut self, form: Form<'p>, parts: Parts) -> Evidence {
        Evidence::Owned(Unique(self.insert(form, parts)))
    }

    /// The evidence of a tuple or a conjunction.
    pub fn pack<const N: usize>(&mut self, parts: [Evidence; N]) -> Evidence {
        self.build(Form::Pack(None), parts.into_iter().collect())
    }

    /// The evidence of `(| p)`.
    pub fn unit_with(&mut self, permission: Evidence) -> Evidence {
        self.pack([Evidence::Nothing, permission])
    }

    /// A new shared cell. Its content only ever moves in and out, so copies of it copy no token.
    pub fn nest(&mut self, content: Evidence) -> Evidence {
        Evidence::Shared(self.insert(Form::Nest, smallvec![content]))
    }

    /// The content of a shared cell.
    pub fn nested(&mut self, cell: &Evidence) -> Option<&mut Parts> {
        let node = &mut self.nodes[cell.node()?.0 as usize];
        matches!(node.form, Form::Nest).then_some(&mut node.parts)
    }

    /// Evidence with a conversion pending on it. The identity is nothing.
    pub fn suspend(&mut self, subject: Evidence, conversion: Evidence) -> Evidence {
        match (subject, conversion) {
            (subject, Evidence::Nothing) => subject,
            (Evidence::Unchecked, _) | (_, Evidence::Unchecked) => Evidence::Unchecked,
            (subject, conversion) => self.build(Form::Pending, smallvec![subject, conversion]),
        }
    }

    #[inline]
    pub fn get(&self, evidence: &Evidence) -> Option<&Node<'p>> {
        evidence.node().map(|node| &self.nodes[node.0 as usize])
    }

    #[inline]
    pub fn form(&self, evidence: &Evidence) -> Option<Form<'p>> {
        self.get(evidence).map(|node| node.form)
    }

    /// The parts of a box that has no other reference.
    #[inline]
    pub fn parts_mut(&mut self, evidence: &mut Evidence) -> Option<&mut Parts> {
        match evidence {
            Evidence::Owned(Unique(node)) => Some(&mut self.nodes[node.0 as usize].parts),
            _ => None,
        }
    }

    /// Takes the parts out of a box, or copies them if it is shared.
    #[inline]
    pub fn open(&mut self, evidence: Evidence) -> Parts {
        match evidence {
            Evidence::Owned(Unique(node)) => {
                self.nodes.release(node.0 as usize);
                let node = &mut self.nodes[node.0 as usize];
                self.outside_bytes = self.outside_bytes.saturating_sub(node.outside_bytes());
                std::mem::take(&mut node.parts)
            }
            Evidence::Shared(node) => self.nodes[node.0 as usize]
                .parts
                .iter()
                .map(Evidence::share)
                .collect(),
            _ => Parts::new(),
        }
    }

    /// [`Store::open`], for a box of a known size.
    pub fn open_array<const N: usize>(&mut self, evidence: Evidence) -> [Evidence; N] {
        let mut parts = self.open(evidence).into_iter();
        std::array::from_fn(|_| parts.next().unwrap_or_default())
    }

    /// A copy of one part of a pack without tokens.
    #[inline]
    pub fn shared_part(&self, pack: &Evidence, index: usize) -> Evidence {
        let part = self.get(pack).and_then(|node| node.parts.get(index));
        part.map_or(Evidence::Nothing, Evidence::share)
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes_in_use() + self.outside_bytes
    }
}
