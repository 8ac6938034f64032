//! The places that hold evidence at run time, and what the types say of each.

use super::Eraser;
use mezzo_kernel::derivation::{Handle, Source};
use mezzo_semantics::certificate::{self as erased, Ghost};
use mezzo_semantics::{Mark, Marks};
use mezzo_syntax::resolved::Binder;

/// Where the evidence of a permission is at run time.
#[derive(Clone, Copy, Default)]
pub(super) enum Evidence {
    #[default]
    Nothing,
    Owned(erased::Handle),
    /// Another permission has the same place, so it is only ever copied.
    Shared(erased::Handle),
    Imported(Binder),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    pub is_moved: bool,
    pub is_shared: bool,
}

impl Eraser<'_> {
    pub(super) fn take(&mut self, source: Source) -> Ghost {
        match (source, self.evidence_of(source.handle())) {
            (_, Evidence::Nothing) => Ghost::Nothing,
            (_, Evidence::Imported(binder)) => Ghost::Import(binder),
            (Source::Move(handle), Evidence::Owned(place)) => {
                self.uses[handle.index()].is_moved = true;
                Ghost::Move(place)
            }
            (_, Evidence::Owned(place) | Evidence::Shared(place)) => Ghost::Copy(place),
        }
    }

    pub(super) fn is_weightless(&self, handle: Handle) -> bool {
        self.derivation.weightless.get(handle.index()) != Some(&false)
    }

    pub(super) fn evidence_of(&self, handle: Handle) -> Evidence {
        self.evidence
            .get(handle.index())
            .copied()
            .unwrap_or_default()
    }

    pub(super) fn set(&mut self, handle: Handle, evidence: Evidence) {
        if let Some(known) = self.evidence.get_mut(handle.index()) {
            *known = evidence;
        }
    }

    pub(super) fn place_of(&self, handle: Handle) -> Option<erased::Handle> {
        match self.evidence_of(handle) {
            Evidence::Owned(place) | Evidence::Shared(place) => Some(place),
            Evidence::Nothing | Evidence::Imported(_) => None,
        }
    }

    pub(super) fn new_place(&mut self) -> erased::Handle {
        self.places += 1;
        erased::Handle(self.places)
    }

    /// Gives a handle a place of its own, unless it needs none.
    pub(super) fn fill(&mut self, handle: Handle) -> Option<erased::Handle> {
        let place = (!self.is_weightless(handle)).then(|| self.new_place())?;
        self.set(handle, Evidence::Owned(place));
        Some(place)
    }

    /// The machine wants a place for what it passes in, even if that is nothing.
    pub(super) fn parameter(&mut self, handle: Handle) -> erased::Handle {
        self.fill(handle).unwrap_or_else(|| self.new_place())
    }

    /// A place may hold an immutable array, unless its type is known to say otherwise.
    pub(super) fn marks(&self) -> Marks {
        let mut marks = Marks::default();
        let places = (1..=self.places).map(erased::Handle);
        marks.handles.extend(places.map(|it| (it, Mark::Freezable)));
        marks
            .handles
            .extend(self.one_shot_places().map(|it| (it, Mark::OneShot)));
        for place in self.places_of(&self.ownership.owners_of_mutable_arrays) {
            marks.handles.remove(&place);
        }
        let arrays = self.places_of(&self.ownership.mutable_arrays);
        marks
            .handles
            .extend(arrays.map(|it| (it, Mark::MutableArray)));
        marks
    }

    /// A place is one-shot only if each handle that it serves is: `option a` may turn out `None`.
    fn one_shot_places(&self) -> impl Iterator<Item = erased::Handle> {
        let mut others = vec![0; self.places as usize + 1];
        let handles = (0..self.evidence.len() as u32).map(Handle);
        handles
            .filter_map(|it| self.place_of(it))
            .for_each(|it| others[it.0 as usize] += 1);
        let one_shot = || self.places_of(&self.ownership.one_shot_handles);
        one_shot().for_each(|it| others[it.0 as usize] -= 1);
        one_shot().filter(move |it| others[it.0 as usize] == 0)
    }

    fn places_of(&self, handles: &[Handle]) -> impl Iterator<Item = erased::Handle> {
        handles.iter().filter_map(|it| self.place_of(*it))
    }
}
