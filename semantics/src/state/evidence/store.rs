//! The store, which holds the boxes of evidence.

use super::{Evidence, Look};
use crate::certificate::Shape;
use crate::code::Code;
use crate::state::ObjectId;
use crate::state::arena::Arena;
use smallvec::{SmallVec, smallvec};
use std::collections::VecDeque;
use std::convert::Infallible;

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

/// The most parts that a box holds with no allocation of its own.
const INLINE: usize = 5;

pub(crate) type Parts = SmallVec<[Evidence; INLINE]>;

/// A box.
#[derive(Debug, Default)]
pub(crate) struct Node<'p> {
    pub form: Form<'p>,
    pub parts: Parts,
}

impl Node<'_> {
    /// Gives it more parts than fit inline, all nothing, and says what memory they take.
    #[cold]
    fn widen(&mut self, size: usize) -> usize {
        self.parts = (0..size).map(|_| Evidence::NOTHING).collect();
        self.outside_bytes()
    }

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
    /// Boxes `size` parts, which are nothing but for those given with their positions.
    ///
    /// Where only the parts matter and all are nothing, so is the result.
    #[inline(always)]
    pub fn assemble<E>(
        &mut self,
        form: Form<'p>,
        size: usize,
        present: impl Iterator<Item = Result<(usize, Evidence), E>>,
    ) -> Result<Evidence, E> {
        let index = self.nodes.reserve();
        let node = &mut self.nodes[index];
        node.form = form;
        if size <= INLINE {
            node.parts = Parts::from_buf_and_len([Evidence::NOTHING; INLINE], size);
        } else {
            self.outside_bytes += node.widen(size);
        }
        let (parts, mut union) = (&mut node.parts[..], Look::NOTHING);
        for part in present {
            let (position, part) = part?;
            union.0 |= part.0.0;
            parts[position] = part;
        }
        if union.is_nothing() && matches!(form, Form::Pack(_) | Form::Elements) {
            self.nodes.release(index);
            return Ok(Evidence::NOTHING);
        }
        Ok(Evidence::boxed(index, union.holds_tokens()))
    }

    /// [`Store::assemble`], with every part given.
    pub fn build<I>(&mut self, form: Form<'p>, parts: I) -> Evidence
    where
        I: IntoIterator<Item = Evidence, IntoIter: ExactSizeIterator>,
    {
        let parts = parts.into_iter().enumerate().map(Ok::<_, Infallible>);
        let Ok(evidence) = self.assemble(form, parts.len(), parts);
        evidence
    }

    /// Boxes parts so that they can be changed in place.
    pub fn build_owned(&mut self, form: Form<'p>, parts: Parts) -> Evidence {
        Evidence::boxed(self.insert(Node { form, parts }), true)
    }

    fn insert(&mut self, node: Node<'p>) -> usize {
        let index = self.nodes.reserve();
        self.outside_bytes += node.outside_bytes();
        self.nodes[index] = node;
        index
    }

    /// The evidence of a tuple or a conjunction.
    pub fn pack<const N: usize>(&mut self, parts: [Evidence; N]) -> Evidence {
        self.build(Form::Pack(None), parts)
    }

    /// The evidence of `(| p)`.
    pub fn unit_with(&mut self, permission: Evidence) -> Evidence {
        self.pack([Evidence::NOTHING, permission])
    }

    /// A new shared cell. Its content only ever moves in and out, so copies of it copy no token.
    pub fn nest(&mut self, content: Evidence) -> Evidence {
        let cell = Node {
            form: Form::Nest,
            parts: smallvec![content],
        };
        Evidence::boxed(self.insert(cell), false)
    }

    /// The content of a shared cell.
    pub fn nested(&mut self, cell: &Evidence) -> Option<&mut Parts> {
        let node = &mut self.nodes[cell.node()?.0];
        matches!(node.form, Form::Nest).then_some(&mut node.parts)
    }

    /// Evidence with a conversion pending on it. The identity is nothing.
    pub fn suspend(&mut self, subject: Evidence, conversion: Evidence) -> Evidence {
        if conversion.is_nothing() {
            subject
        } else if subject.is_unchecked() || conversion.is_unchecked() {
            Evidence::UNCHECKED
        } else {
            self.build(Form::Pending, [subject, conversion])
        }
    }

    /// The form and the size of a box, or of a pack that needs none.
    #[inline(always)]
    pub fn outline(&self, evidence: Look) -> Option<(Form<'p>, usize)> {
        match evidence.node() {
            Some(node) => Some((self.nodes[node.0].form, self.nodes[node.0].parts.len())),
            None => evidence
                .layer()
                .map(|layer| (Form::Pack(layer.branch()), layer.size())),
        }
    }

    #[inline(always)]
    pub fn form(&self, evidence: Look) -> Option<Form<'p>> {
        self.outline(evidence).map(|(form, _)| form)
    }

    pub fn size(&self, evidence: Look) -> usize {
        self.outline(evidence).map_or(0, |(_, size)| size)
    }

    /// Whether evidence is a pack of a branch and a size. Nothing and unchecked evidence pass for any.
    #[inline(always)]
    pub fn is_pack(&self, evidence: Look, branch: Option<u32>, size: usize) -> bool {
        let Some((form, own_size)) = self.outline(evidence) else {
            return !evidence.holds_tokens();
        };
        own_size == size
            && matches!(form, Form::Pack(own) if own == branch || own.is_none() || branch.is_none())
    }

    /// One part of a box or a pack. Where there is none, it is nothing.
    #[inline(always)]
    pub fn part(&self, evidence: Look, position: usize) -> Look {
        match (evidence.node(), evidence.layer()) {
            (Some(node), _) => self.nodes[node.0]
                .parts
                .get(position)
                .map_or(Look::NOTHING, |it| **it),
            (_, Some(layer)) if layer.position() == position => evidence.inner(),
            _ => Look::NOTHING,
        }
    }

    pub fn parts(&self, evidence: Look) -> impl Iterator<Item = Look> {
        (0..self.size(evidence)).map(move |position| self.part(evidence, position))
    }

    /// Whether a token of an object lies anywhere in some evidence. The search goes level by level,
    /// so it is quick where the evidence is that object's.
    pub fn has_token(&self, evidence: Look, object: ObjectId) -> bool {
        let is_it = |part: Look| part.core().token_of() == Some(object);
        let mut boxes = VecDeque::from([evidence.core()]);
        while let Some(outer) = boxes.pop_front() {
            if is_it(outer) || self.parts(outer).any(is_it) {
                return true;
            }
            let owners = self.parts(outer).filter(|part| part.holds_tokens());
            boxes.extend(owners.map(Look::core));
        }
        false
    }

    /// The parts of a box that has no other reference.
    #[inline]
    pub fn parts_mut(&mut self, evidence: &mut Evidence) -> Option<&mut Parts> {
        let node = evidence.node().filter(|_| evidence.holds_tokens())?;
        Some(&mut self.nodes[node.0].parts)
    }

    /// Ends a box, and hands over the parts at some positions. A shared box has only copies to give.
    ///
    /// Nothing and unchecked evidence are taken for boxes of parts like themselves.
    #[inline(always)]
    pub fn distribute<T>(
        &mut self,
        evidence: Evidence,
        wanted: impl Iterator<Item = (usize, T)>,
        mut receive: impl FnMut(T, Evidence),
    ) {
        let Some(node) = evidence.node() else {
            let Some(layer) = evidence.layer() else {
                return wanted.for_each(|(_, place)| receive(place, evidence.share()));
            };
            let mut only = evidence.peel();
            return wanted.for_each(|(position, place)| {
                receive(
                    place,
                    if position == layer.position() {
                        only.extract()
                    } else {
                        Evidence::NOTHING
                    },
                )
            });
        };
        let parts = &mut self.nodes[node.0].parts[..];
        for (position, place) in wanted {
            receive(
                place,
                parts
                    .get_mut(position)
                    .map_or(Evidence::NOTHING, Evidence::extract),
            );
        }
        if evidence.holds_tokens() {
            self.nodes.release(node.0);
        }
    }

    /// The first `size` parts of a box, as [`Store::distribute`] gives them.
    pub fn open_sized(&mut self, evidence: Evidence, size: usize) -> Parts {
        let mut parts = Parts::with_capacity(size);
        self.distribute(evidence, (0..size).enumerate(), |_, part| parts.push(part));
        parts
    }

    /// All the parts of a box.
    pub fn open(&mut self, evidence: Evidence) -> Parts {
        let size = self.size(*evidence);
        self.open_sized(evidence, size)
    }

    /// The parts of a box of a known size.
    pub fn open_array<const N: usize>(&mut self, evidence: Evidence) -> [Evidence; N] {
        let mut parts = [Evidence::NOTHING; N];
        self.distribute(evidence, parts.iter_mut().enumerate(), |place, part| {
            *place = part
        });
        parts
    }

    pub fn bytes(&self) -> usize {
        self.nodes.in_use() * size_of::<Node>() + self.outside_bytes
    }
}
