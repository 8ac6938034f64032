//! What each handle stands for at this point of a run.

use super::tracer::Moment;
use crate::render::names::Names;
use mezzo_kernel::Name;
use mezzo_semantics::Rule;
use mezzo_semantics::certificate::Handle;
use mezzo_semantics::trace::{Change, Standing};
use mezzo_syntax::FileId;
use std::collections::BTreeMap;

/// One activation: its thread, its depth, and the file of its code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scope(pub usize, pub usize, pub FileId);

impl Scope {
    pub fn of(standing: &Standing) -> Option<Self> {
        Some(Self(standing.thread, standing.depth, standing.file?))
    }
}

pub struct Handles<'a> {
    pub names: &'a Names,
    /// A write leaves the token in its handle, and may change the type that goes with it.
    updated: BTreeMap<(Scope, Handle), Name>,
}

impl<'a> Handles<'a> {
    pub fn new(names: &'a Names) -> Self {
        let updated = BTreeMap::new();
        Self { names, updated }
    }

    pub fn name(&self, scope: Option<Scope>, handle: Option<Handle>) -> Option<Name> {
        let (scope, handle) = scope.zip(handle)?;
        let updated = self.updated.get(&(scope, handle)).cloned();
        updated.or_else(|| self.names.of(scope.2).handles.get(&handle).cloned())
    }

    /// The handle through which a step writes, if it does, and what that stands for afterwards.
    pub fn update(&self, moment: &Moment) -> Option<(Handle, Name)> {
        let is_update = matches!(moment.step.rule, Rule::Write | Rule::Retag);
        let (site, span) = moment.before.next.filter(|_| is_update)?;
        self.names.of(span.file).updates.get(&site).cloned()
    }

    /// Forgets what an earlier activation at this depth wrote through the handles now filled.
    pub fn note_fillings(&mut self, moment: &Moment, changes: &[Change]) {
        for change in changes {
            if let (Change::Filled(Some(handle), _), Some(scope)) = (change, moment.filling()) {
                self.updated.remove(&(scope, *handle));
            }
        }
    }

    pub fn note_update(&mut self, moment: &Moment) {
        if let Some(((handle, name), scope)) = self.update(moment).zip(moment.taking()) {
            self.updated.insert((scope, handle), name);
        }
    }
}
