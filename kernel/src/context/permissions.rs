//! The permissions that are held, each under its handle.

use super::{Change, Context, Time};
use crate::derivation::{Form, Handle, Var};
use crate::types::Ty;
use crate::{Flow, premise, refuse};
use mezzo_syntax::resolved::Constructor;
use smallvec::SmallVec;
use std::rc::Rc;

/// `subject @ ty`, or the permission `ty` if there is no subject.
#[derive(Clone)]
pub struct Permission {
    pub subject: Option<Var>,
    pub ty: Ty,
}

impl Permission {
    pub fn at(value: Var, ty: Ty) -> Self {
        let subject = Some(value);
        Self { subject, ty }
    }

    pub fn bare(ty: Ty) -> Self {
        Self { subject: None, ty }
    }

    /// Another type, of the same subject.
    pub fn with(&self, ty: Ty) -> Self {
        let subject = self.subject;
        Self { subject, ty }
    }
}

/// `value ↦ C(fields) adopts t`: one block, or one tuple, and none of its fields.
#[derive(Clone)]
pub struct Structure {
    pub value: Var,
    /// A tuple has none.
    pub constructor: Option<Constructor>,
    pub fields: SmallVec<[Var; 4]>,
    pub adopts: Ty,
}

impl Structure {
    /// One that has adopted nothing.
    pub fn new(value: Var, constructor: Option<Constructor>, fields: SmallVec<[Var; 4]>) -> Self {
        Self {
            value,
            constructor,
            fields,
            adopts: Ty::leaf(Form::Nobody),
        }
    }

    /// The permission that says the same.
    fn spelled_out(&self) -> Permission {
        let singleton = |field: &Var| Ty::new(Form::Singleton, [Ty::var(*field)]);
        let fields = self.fields.iter().map(singleton);
        let rest = [Ty::leaf(Form::Empty), self.adopts.clone()];
        let ty = match self.constructor {
            Some(constructor) => Ty::new(Form::Block(constructor), fields.chain(rest)),
            None => Ty::new(Form::Tuple, fields),
        };
        Permission::at(self.value, ty)
    }
}

/// What a handle names.
pub struct Held {
    content: Content,
    /// How many functions and coercions enclose the place where it came to be held.
    pub depth: u32,
    pub provenance: Provenance,
    since: Time,
}

/// What a permission inherits from the one that a step made it of.
#[derive(Clone, Copy)]
pub struct Provenance {
    /// The handle out of which it was taken by steps that involve no choice, or else its own.
    pub origin: Handle,
    /// It may be moved but not copied, whatever its mode.
    pub is_sealed: bool,
}

impl Provenance {
    pub fn new(origin: Handle) -> Self {
        let is_sealed = false;
        Self { origin, is_sealed }
    }

    /// For the same evidence, at a type that has only now been chosen.
    pub fn since(self, origin: Handle) -> Self {
        Self { origin, ..self }
    }
}

enum Content {
    Permission(Permission),
    Structure(Structure),
}

impl Held {
    pub fn permission(&self) -> Flow<&Permission> {
        match &self.content {
            Content::Permission(permission) => Ok(permission),
            Content::Structure(_) => refuse("the permission is not a bare structure"),
        }
    }

    pub fn structure(&self) -> Flow<&Structure> {
        match &self.content {
            Content::Structure(structure) => Ok(structure),
            Content::Permission(_) => refuse("the permission is a structure"),
        }
    }

    pub fn subject(&self) -> Option<Var> {
        match &self.content {
            Content::Permission(permission) => permission.subject,
            Content::Structure(structure) => Some(structure.value),
        }
    }

    /// What it says, whether or not it is a structure.
    pub fn spelled_out(&self) -> Permission {
        match &self.content {
            Content::Permission(permission) => permission.clone(),
            Content::Structure(structure) => structure.spelled_out(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    /// It was not introduced on this path.
    Absent,
    Live,
    Spent,
}

impl Context {
    pub fn hold(&mut self, handle: Handle, permission: Permission, provenance: Provenance) -> Flow {
        self.introduce(handle, Content::Permission(permission), provenance)
    }

    pub fn hold_structure(&mut self, handle: Handle, structure: Structure) -> Flow {
        self.introduce(
            handle,
            Content::Structure(structure),
            Provenance::new(handle),
        )
    }

    fn introduce(&mut self, handle: Handle, content: Content, provenance: Provenance) -> Flow {
        let (since, depth) = (self.tick(), self.depth);
        let Some(was_introduced @ false) = self.was_introduced.get_mut(handle.index()) else {
            return refuse("the handle is declared, and introduced at one place");
        };
        *was_introduced = true;
        self.held[handle.index()] = Some(Rc::new(Held {
            content,
            depth,
            provenance,
            since,
        }));
        self.change(Change::Status(handle, Status::Live));
        Ok(())
    }

    fn status(&self, handle: Handle) -> Status {
        let status = self.statuses.get(handle.index());
        status.copied().unwrap_or(Status::Absent)
    }

    pub fn is_live(&self, handle: Handle) -> bool {
        self.status(handle) == Status::Live
    }

    /// What a handle named at some time on this path. It may since have been moved.
    pub fn once_held(&self, handle: Handle) -> Flow<Rc<Held>> {
        match self.held.get(handle.index()) {
            Some(Some(held)) if self.status(handle) != Status::Absent => Ok(Rc::clone(held)),
            _ => refuse("the handle was introduced on this path"),
        }
    }

    pub fn live(&self, handle: Handle) -> Flow<Rc<Held>> {
        let held = self.once_held(handle)?;
        premise(self.is_live(handle), "the permission has not been moved")?;
        Ok(held)
    }

    /// When a handle was introduced on this path, or 0.
    pub(super) fn held_since(&self, handle: Handle) -> Time {
        self.once_held(handle).map_or(0, |held| held.since)
    }

    pub fn spend(&mut self, handle: Handle) {
        self.change(Change::Status(handle, Status::Spent));
    }

    /// The handles that have been moved since a mark.
    pub fn spent_since(&self, mark: usize) -> impl Iterator<Item = Handle> {
        self.trail[mark..].iter().filter_map(|change| match change {
            Change::Status(handle, Status::Live) => Some(*handle),
            _ => None,
        })
    }
}
