//! The store, which holds the boxes of evidence.

use super::form::{Form, Forms, Header};
use super::words::Words;
use super::{Evidence, Look, NodeId};
use crate::state::ObjectId;
use smallvec::SmallVec;
use std::collections::VecDeque;
use std::convert::Infallible;

/// The parts of a box that has been opened.
pub(crate) type Parts = SmallVec<[Evidence; 5]>;

/// All boxes. Each is a [`Header`] followed by its parts, and its number is where that lies.
///
/// One with tokens is released when it is opened, and any other by the collector.
#[derive(Debug, Default)]
pub(crate) struct Store<'p> {
    words: Words,
    forms: Forms<'p>,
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
        present: impl ExactSizeIterator<Item = Result<(usize, Evidence), E>>,
    ) -> Result<Evidence, E> {
        let (start, parts) = self.allocate(form, size);
        if present.len() < size {
            parts.fill_with(Evidence::default);
        }
        let mut union = Look::NOTHING;
        for part in present {
            let (position, part) = part?;
            union.0 |= part.0.0;
            parts[position] = part;
        }
        if union.is_nothing() && matches!(form, Form::Pack(_) | Form::Elements) {
            self.words.release(start..start + size + 1);
            return Ok(Evidence::NOTHING);
        }
        Ok(Evidence::boxed(start, union.holds_tokens()))
    }

    /// A new box, whose parts hold leftovers until each is written.
    #[inline(always)]
    fn allocate(&mut self, form: Form<'p>, size: usize) -> (usize, &mut [Evidence]) {
        let start = self.words.reserve(size + 1);
        let (header, parts) = self.words.all[start..start + size + 1].split_at_mut(1);
        header[0] = Evidence(self.forms.header(form, size).0);
        (start, parts)
    }

    #[inline(always)]
    fn header(&self, node: NodeId) -> Header {
        Header(*self.words.all[node.0])
    }

    /// The parts of a box.
    #[inline(always)]
    pub fn contents(&self, node: NodeId) -> &[Evidence] {
        &self.words.all[node.0 + 1..node.0 + self.header(node).length()]
    }

    #[inline(always)]
    fn contents_mut(&mut self, node: NodeId) -> &mut [Evidence] {
        let end = node.0 + self.header(node).length();
        &mut self.words.all[node.0 + 1..end]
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
        Evidence::boxed(self.insert(form, parts), true)
    }

    fn insert(&mut self, form: Form<'p>, mut parts: Parts) -> usize {
        let (start, places) = self.allocate(form, parts.len());
        places.swap_with_slice(&mut parts);
        start
    }

    /// The evidence of a tuple or a conjunction.
    pub fn pack<const N: usize>(&mut self, parts: [Evidence; N]) -> Evidence {
        self.build(Form::Pack(None), parts)
    }

    /// [`Store::pack`], for two parts.
    #[inline(always)]
    pub fn pair(&mut self, [first, second]: [Evidence; 2]) -> Evidence {
        let union = Look(first.0.0 | second.0.0);
        if union.is_nothing() {
            return Evidence::NOTHING;
        }
        let start = self.words.reserve(3);
        *self.words.three(start) = [Evidence(Header::PAIR.0), first, second];
        Evidence::boxed(start, union.holds_tokens())
    }

    /// Whether evidence is the only reference to a pack of two with no branch.
    #[inline(always)]
    pub fn is_owned_pair(&self, evidence: Look) -> bool {
        let is_pair = |node| self.header(node).0 == Header::PAIR.0;
        evidence.holds_tokens() && evidence.node().is_some_and(is_pair)
    }

    /// Ends such a pack, and gives its parts.
    #[inline(always)]
    pub fn open_owned_pair(&mut self, pair: Evidence) -> [Evidence; 2] {
        let NodeId(start) = pair.node().expect("it is a pair");
        let [_, first, second] = self.words.three(start);
        let parts = [std::mem::take(first), std::mem::take(second)];
        self.words.release(start..start + 3);
        parts
    }

    /// The evidence of `(| p)`.
    pub fn unit_with(&mut self, permission: Evidence) -> Evidence {
        self.pack([Evidence::NOTHING, permission])
    }

    /// A new shared cell. Its content only ever moves in and out, so copies of it copy no token.
    /// Its second part is nothing while it is full.
    pub fn nest(&mut self, content: Evidence) -> Evidence {
        let parts = Parts::from_iter([content, Evidence::NOTHING]);
        Evidence::boxed(self.insert(Form::Nest, parts), false)
    }

    /// Changes the content of a shared cell, and gives the old. Other evidence has no content.
    pub fn exchange_nested(
        &mut self,
        cell: Look,
        new: Option<Evidence>,
    ) -> Option<Option<Evidence>> {
        let node = cell
            .node()
            .filter(|_| matches!(self.form(cell), Some(Form::Nest)))?;
        let [content, vacancy] = self.contents_mut(node) else {
            return None;
        };
        let was_full = vacancy.is_nothing();
        *vacancy = Evidence(Look(new.is_none().into()));
        let old = std::mem::replace(content, new.unwrap_or_default());
        Some(was_full.then_some(old))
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
            Some(node) => Some((self.forms.form(self.header(node)), self.header(node).size())),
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
            (Some(node), _) => self
                .contents(node)
                .get(position)
                .map_or(Look::NOTHING, |it| **it),
            (_, Some(layer)) if layer.position() == position => evidence.inner(),
            _ => Look::NOTHING,
        }
    }

    /// The place of the token in a block's evidence: that evidence, or the first part of its pack.
    #[inline(always)]
    pub fn head(&self, evidence: Look) -> Look {
        match self.form(evidence) {
            Some(Form::Pack(_)) => self.part(evidence, 0),
            _ => evidence,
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
    pub fn parts_mut(&mut self, evidence: &mut Evidence) -> Option<&mut [Evidence]> {
        let node = evidence.node().filter(|_| evidence.holds_tokens())?;
        Some(self.contents_mut(node))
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
        let parts = self.contents_mut(node);
        let end = node.0 + 1 + parts.len();
        for (position, place) in wanted {
            receive(
                place,
                parts
                    .get_mut(position)
                    .map_or(Evidence::NOTHING, Evidence::extract),
            );
        }
        if evidence.holds_tokens() {
            self.words.release(node.0..end);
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
        self.words.in_use() * size_of::<Evidence>()
    }

    /// Every box has a number below this.
    pub fn bound(&self) -> usize {
        self.words.all.len()
    }

    /// Releases every box that is not marked.
    pub fn sweep(&mut self, marks: &[bool]) {
        self.words.sweep(marks, |first| Header(first).length());
    }
}
