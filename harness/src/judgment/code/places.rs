//! The variables in scope, and the paths from them.

use super::{Coder, PARAMETERS, Slip};
use crate::grammar::{Form, Name, Ty};

#[derive(Clone)]
pub(super) struct Known {
    pub name: Name,
    /// The type that it was bound at.
    pub declared: Ty,
    /// The type that it seems to have now. No join takes back what one arm did to it.
    pub ty: Ty,
    /// The function or the loop that is being written has not asked for it.
    pub is_outside: bool,
}

impl Known {
    pub fn new(name: &str, ty: Ty) -> Self {
        Self {
            name: name.into(),
            declared: ty.clone(),
            ty,
            is_outside: false,
        }
    }
}

/// A variable, or a path of fields from one.
#[derive(Clone)]
pub(super) struct Place {
    pub variable: Name,
    pub text: String,
    pub ty: Ty,
}

impl Coder<'_, '_, '_> {
    /// A name to bind: a new one, or now and then one that hides another.
    pub(super) fn name(&mut self) -> Name {
        match self.one_in(6) {
            true => self.drawer.choices.among(&PARAMETERS[..2]).into(),
            false => format!("v{}", self.drawer.number()).into(),
        }
    }

    /// Writes with more variables in scope. What `write` binds goes out of scope too.
    pub(super) fn binding<T>(&mut self, new: Vec<Known>, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.known.len();
        self.bind(new);
        let result = write(self);
        self.gone.extend(self.known.drain(outer..));
        result
    }

    pub(super) fn bind(&mut self, new: Vec<Known>) {
        self.mentioned.extend(new.iter().map(|it| it.name.clone()));
        self.known.extend(new);
    }

    /// Writes a body that is meant to use only these variables, and those that it binds.
    pub(super) fn enclosed<T>(&mut self, inside: &[Name], write: impl FnOnce(&mut Self) -> T) -> T {
        let before: Vec<_> = self.known.iter().map(|it| it.is_outside).collect();
        self.known
            .iter_mut()
            .for_each(|it| it.is_outside = !inside.contains(&it.name));
        let result = write(self);
        self.known
            .iter_mut()
            .zip(before)
            .for_each(|(it, was)| it.is_outside = was);
        result
    }

    /// Notes the new type of a place, if it is a variable. At times it forgets, as a checker might.
    pub(super) fn believe(&mut self, text: &str, ty: Ty) {
        let is_noted = !self.one_in(6);
        if let Some(known) = self
            .known
            .iter_mut()
            .rfind(|it| is_noted && it.name == text)
        {
            known.ty = ty;
        }
    }

    /// Whether a variable from this position on has the name.
    fn is_bound(&self, name: &Name, from: usize) -> bool {
        self.known[from..].iter().any(|it| it.name == *name)
    }

    /// A place that is out of scope, if that slip is still to be made.
    pub(super) fn stray(&mut self, test: impl Fn(&Place) -> bool) -> Option<Place> {
        self.slip.filter(|it| *it == Slip::OutOfScope)?;
        let gone = self.gone.iter().filter(|it| !self.is_bound(&it.name, 0));
        let place = gone.rev().flat_map(|it| self.paths(it, false)).find(test)?;
        self.slip = None;
        Some(place)
    }

    /// A place that passes the test. What has been mentioned is the likeliest.
    pub(super) fn place(&mut self, test: impl Fn(&Self, &Place) -> bool) -> Option<Place> {
        let visible = self
            .known
            .iter()
            .enumerate()
            .filter(|(at, it)| !self.is_bound(&it.name, at + 1));
        let visible: Vec<_> = visible.map(|it| it.1.clone()).collect();
        let (looks_outside, is_rash) = (self.one_in(6), self.one_in(24));
        let usable = visible.iter().filter(|it| looks_outside || !it.is_outside);
        let places = usable.flat_map(|it| self.paths(it, is_rash));
        let places: Vec<_> = places.filter(|it| test(self, it)).collect();
        let recent = &self.mentioned[self.mentioned.len().saturating_sub(3)..];
        let weight = |it: &Place| {
            (1 + 2 * usize::from(recent.contains(&it.variable)))
                * (1 + usize::from(it.text == it.variable))
        };
        let place =
            (!places.is_empty()).then(|| self.drawer.choices.weighted(&places, weight).clone())?;
        self.mentioned.push(place.variable.clone());
        Some(place)
    }

    /// Nearly always a place that owns something, as nothing can happen to the others.
    pub(super) fn telling_place(&mut self) -> Option<Place> {
        let is_any = self.one_in(8);
        self.place(|coder, it| it.ty != Ty::unit() && (is_any || coder.is_affine(&it.ty)))
    }

    pub(super) fn variable(&mut self) -> Option<Place> {
        self.place(|_, it| it.text == it.variable)
    }

    /// A variable and the paths from it. A rash one reads a field that only some constructor has.
    fn paths(&self, known: &Known, is_rash: bool) -> Vec<Place> {
        let (variable, ty) = (known.name.clone(), known.ty.clone());
        let mut places = vec![Place {
            text: variable.to_string(),
            variable,
            ty,
        }];
        for next in 0..4 {
            let Some(place) = places.get(next).cloned() else {
                break;
            };
            let mut blocks = self.blocks(&place.ty);
            let block = blocks.pop().filter(|_| is_rash || blocks.is_empty());
            for (field, ty) in block.iter().flat_map(|it| it.named_fields()) {
                let text = match place.ty.name() == "ref" && next % 2 == 0 {
                    true => format!("(!{})", place.text),
                    false => format!("{}.{field}", place.text),
                };
                places.push(Place {
                    text,
                    ty,
                    ..place.clone()
                });
            }
        }
        places
    }

    /// A place for the end of the code, and the type to claim for it.
    pub(super) fn survivor(&mut self) -> (String, Ty) {
        let stray = self.stray(|_| true);
        if let Some(stray) = stray.as_ref().filter(|_| self.one_in(2)) {
            return (stray.text.clone(), Form::Unknown.leaf());
        }
        let place = stray.or_else(|| self.telling_place());
        let Some(Place { text, ty, .. }) = place else {
            return ("()".into(), Ty::unit());
        };
        let declared = self.known.iter().rfind(|it| it.name == text);
        let ty = match (declared.map(|it| it.declared.clone()), self.below(12)) {
            (Some(declared), 0..5) => declared,
            (_, 10) if self.one_in(2) => Form::Dynamic.leaf(),
            (_, 11) if ty.form != Form::Adopts => self.drawer.edit(&ty).closed(),
            _ => ty,
        };
        (text, ty)
    }
}
