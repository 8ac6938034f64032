//! Types in which one part occurs exactly once.
//!
//! A traversal that misses a case is wrong only where nothing else gives the same answer. In
//! `(a, a -> int)`, it may overlook the second `a` and still be right, thanks to the first.

use super::{Body, Constructor, Definition, Drawer, Form, Kind, Ty, Variable};

impl Drawer<'_, '_> {
    /// A type with `inner` at one place, under about this many forms.
    pub fn around(&mut self, inner: &Ty, layers: usize) -> Ty {
        let outer = std::mem::take(&mut self.scope);
        let mut ty = inner.clone();
        for _ in 0..layers {
            ty = (0..4).find_map(|_| self.layer(&ty)).unwrap_or(ty);
        }
        self.scope = outer;
        match ty.kind() {
            Kind::Type => ty.closed(),
            Kind::Perm => Form::Bar.of([Ty::int(), ty]),
            Kind::Value => Form::Singleton.of([ty]),
        }
    }

    fn layer(&mut self, inner: &Ty) -> Option<Ty> {
        let hole = self.fresh(inner.kind());
        let (defined, room) = (self.types.0.len(), self.room_for_definitions);
        let context = self.under(std::slice::from_ref(&hole), |it| it.ty(1));
        let places = context.sites().into_iter().filter(|it| it.ty == hole.ty());
        let Some(place) = self.choices.any(places) else {
            self.types.0.truncate(defined);
            self.room_for_definitions = room;
            return None;
        };
        let filler = match hole.kind {
            Kind::Type => Ty::int(),
            Kind::Perm => Form::Empty.leaf(),
            Kind::Value => Ty::value("none"),
        };
        Some(
            context
                .replace(&hole, filler)
                .with(&place.path, inner.closed()),
        )
    }

    /// Defines a data type with one field of this type, among other fields, branches and parameters.
    pub fn data_around(&mut self, parameter: &Variable, field: &Ty) -> Definition {
        let is_mutable = self.choices.one_in(4);
        let branch = |drawer: &mut Self, mut types: Vec<Ty>| {
            let constructor = Constructor {
                name: format!("C{}", drawer.number()).into(),
                is_mutable,
                fields: types
                    .iter()
                    .map(|_| format!("f{}", drawer.number()).into())
                    .collect(),
            };
            types.push(Form::Empty.leaf());
            Form::Block(constructor.into()).of(types)
        };
        let types = self.among_others(field.clone(), |_| Ty::int());
        let holder = branch(self, types);
        let branches = self.among_others(holder, |it| branch(it, Vec::new()));
        let name = format!("t{}", self.number());
        let parameters = self.among_others(parameter.clone(), |it| it.fresh(Kind::Type));
        let adopts = None;
        let definition = Definition::new(
            &name,
            parameters,
            Kind::Type,
            Body::Data { branches, adopts },
        );
        self.types.0.push(definition.clone());
        definition
    }

    fn among_others<T>(&mut self, item: T, mut other: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let count = self.choices.among(&[0, 1, 1, 2, 3]);
        let mut items: Vec<_> = (0..count).map(|_| other(self)).collect();
        items.insert(self.choices.below(count + 2).min(count), item);
        items
    }
}
