//! Inventing data types and aliases, whose bodies come from the whole grammar.

use super::{Binding, Body, Constructor, Definition, Drawer, Form, Kind, Ty, Variable};
use std::sync::Arc;

impl Drawer<'_, '_> {
    /// A type that the case defines, old or new, at some arguments.
    pub fn own_type(&mut self, kind: Kind, size: usize) -> Ty {
        let visible = &self.types.0[..self.visible.unwrap_or(self.types.0.len())];
        let old = self
            .choices
            .any(visible.iter().filter(|it| it.kind == kind));
        let may_invent = self.room_for_definitions > 0 && self.visible.is_none();
        let definition = match old.cloned() {
            Some(old) if !may_invent || self.choices.one_in(2) => old,
            None if !may_invent => return self.draw(kind, 0),
            _ => self.invent(kind, 1 + size.min(2)),
        };
        self.applied(&definition, size.saturating_sub(1))
    }

    /// Adds a definition, which mentions no variable but its parameters.
    pub fn invent(&mut self, kind: Kind, size: usize) -> Definition {
        let count = self.choices.among(&[1, 1, 1, 1, 0, 2, 2, 3]);
        let parameters = (0..count).map(|_| self.fresh_of_any_kind()).collect();
        self.invent_over(parameters, kind, size)
    }

    pub fn invent_over(
        &mut self,
        parameters: Vec<Variable>,
        kind: Kind,
        size: usize,
    ) -> Definition {
        self.room_for_definitions = self.room_for_definitions.saturating_sub(1);
        let name = format!("t{}", self.number());
        let mut head = Definition::new(&name, parameters.clone(), kind, Body::Abstract(Vec::new()));
        if !self.is_ill_formed && self.choices.one_in(16) {
            head.sign = Some((
                self.choices.below(parameters.len()),
                self.choices.among(&['+', '+', '-']),
            ));
        }
        let outer = std::mem::replace(&mut self.scope, parameters);
        let definition = match kind == Kind::Perm || self.choices.one_in(4) {
            true => self.alias(head, size),
            false => self.data(head, size),
        };
        self.scope = outer;
        definition
    }

    /// An alias cannot be part of a recursive group, so it goes before the one that is open.
    fn alias(&mut self, mut alias: Definition, size: usize) -> Definition {
        self.visible = self.open_group;
        alias.body = Body::Alias(self.draw(alias.kind, size));
        self.visible = None;
        let position = self.open_group.unwrap_or(self.types.0.len());
        self.types.0.insert(position, alias.clone());
        self.open_group = self.open_group.map(|start| start + 1);
        alias
    }

    fn data(&mut self, mut data: Definition, size: usize) -> Definition {
        data.joins_previous = self.open_group.is_some();
        self.open_group.get_or_insert(self.types.0.len());
        self.types.0.push(data.clone());
        let mutability = self.choices.below(6);
        let count = self.choices.among(&[1, 1, 2, 2, 2, 2, 3, 4]);
        let mut branches = Vec::new();
        for size in self.split(size, count) {
            let is_mutable = mutability == 5 || (mutability >= 3 && self.choices.one_in(2));
            branches.push(self.branch(is_mutable, size, branches.last()));
        }
        let is_mutable = |it: &Ty| it.constructor().is_some_and(|it| it.is_mutable);
        let adopts = branches.iter().all(is_mutable) && self.choices.one_in(3);
        let adopts = adopts.then(|| self.adoptee(size / 2));
        data.body = Body::Data { branches, adopts };
        for it in self.types.0.iter_mut().filter(|it| it.name == data.name) {
            it.body = data.body.clone();
        }
        if !data.joins_previous {
            self.open_group = None;
        }
        data
    }

    /// A type for an `adopts` clause. Most are exclusive, as they must be.
    pub(super) fn adoptee(&mut self, size: usize) -> Ty {
        match !self.is_ill_formed && self.choices.one_in(4) {
            true => self.ty(size + 1),
            false => self.ty(size).reference(),
        }
    }

    fn branch(&mut self, is_mutable: bool, size: usize, previous: Option<&Ty>) -> Ty {
        let count = self
            .choices
            .among(&[0, 1, 1, 1, 2, 2, 3, 4])
            .max(size.min(1));
        let shared = previous
            .and_then(Ty::constructor)
            .map(|it| it.fields.clone());
        let shared = shared.filter(|it| !it.is_empty() && self.choices.one_in(3));
        let names = self.names(shared.as_ref().map_or(count, Vec::len));
        // A field that has the name of its value is written `f:: t`.
        let field = |name: &Option<Variable>| match name {
            Some(name) if self.choices.one_in(2) => name.name.clone(),
            _ => format!("f{}", self.number()).into(),
        };
        let fields = match shared {
            Some(shared) => self.choices.shuffled(shared),
            None => names.iter().map(field).collect(),
        };
        let constructor = Constructor {
            fields,
            name: format!("C{}", self.number()).into(),
            is_mutable,
        };
        let count = self.choices.below(16).saturating_sub(12).div_ceil(2);
        let hidden: Vec<_> = (0..count).map(|_| self.fresh_of_any_kind()).collect();
        let block = self.under(&hidden, |it| {
            let block = it.block(constructor.into(), &names, size);
            match it.choices.below(16) {
                14 => Form::Bar.of([block, it.permission(0)]),
                15 => it.constrained(block),
                _ => block,
            }
        });
        let hide = |block, it| Form::Exists(it, Binding::Written).of([block]);
        hidden.into_iter().fold(block, hide)
    }

    pub(super) fn block(
        &mut self,
        constructor: Arc<Constructor>,
        names: &[Option<Variable>],
        size: usize,
    ) -> Ty {
        let bound: Vec<_> = names.iter().flatten().cloned().collect();
        self.under(&bound, |drawer| {
            let mut parts = drawer.named_parts(size, names);
            let has_subject = drawer.scope.iter().any(|it| it.kind != Kind::Type);
            parts.push(match has_subject && drawer.choices.one_in(2) {
                true => drawer.permission(size.min(2)),
                false => Form::Empty.leaf(),
            });
            Form::Block(constructor).of(parts)
        })
    }
}
