//! An expression of a given type. Each is an atom.

use super::Coder;
use crate::grammar::{Form, Kind, Ty, Variable};

impl Coder<'_, '_, '_> {
    pub(super) fn expression(&mut self, ty: &Ty) -> String {
        let Some(room) = self.room.checked_sub(1) else {
            return if *ty == Ty::unit() { "()" } else { "fail" }.into();
        };
        self.room = room;
        if self.fuel == 0 || !self.one_in(2) {
            return self.simple(ty);
        }
        self.compound(ty)
    }

    pub(super) fn compound(&mut self, ty: &Ty) -> String {
        self.fuel = self.fuel.saturating_sub(1);
        match self.below(20) {
            0..5 | 16.. => self.binding(Vec::new(), |it| {
                format!("({} {})", it.step(), it.expression(ty))
            }),
            5..8 => self.conditional(ty),
            8..11 => self.matching(ty),
            11 => format!("({} : {})", self.expression(ty), self.annotation(ty)),
            12 => self.binding(Vec::new(), |it| {
                let (definition, name) = it.function(ty);
                format!("({definition} {})", it.call(&name))
            }),
            _ => self.through_helper(ty),
        }
    }

    /// A place, a call, or a new value. For `()`, an effect.
    fn simple(&mut self, ty: &Ty) -> String {
        if *ty == Ty::unit() {
            return if self.one_in(3) {
                "()".into()
            } else {
                self.effect()
            };
        }
        if let Some(place) = self.stray(|it| it.ty == *ty) {
            return place.text;
        }
        let found = match self.below(8) {
            0..6 => self.place(|_, it| it.ty == *ty).map(|it| it.text),
            6 => {
                let gives_it =
                    |it: &Ty| it.form == Form::Arrow && it.parts[1] == *ty && it.parts[0] != *ty;
                self.place(|_, it| gives_it(&it.ty))
                    .map(|it| self.call(&it))
            }
            _ => None,
        };
        found.unwrap_or_else(|| self.construction(ty))
    }

    fn construction(&mut self, ty: &Ty) -> String {
        let mut blocks = self.blocks(ty);
        blocks.retain(|it| self.fuel > 0 || !it.fields.contains(ty));
        match (&ty.form, self.drawer.choices.any(blocks.into_iter())) {
            (_, Some(_)) if ty.name() == "ref" && self.one_in(2) => {
                format!("(newref {})", self.expression(&ty.parts[0]))
            }
            (_, Some(block)) if block.fields.is_empty() => block.constructor.name.into(),
            (_, Some(block)) => {
                self.fuel = self.fuel.saturating_sub(block.fields.contains(ty).into());
                let fields = self.drawer.choices.shuffled(block.named_fields());
                let field = |(name, ty): &(_, Ty)| format!("{name} = {}", self.expression(ty));
                let fields: Vec<_> = fields.iter().map(field).collect();
                format!("({} {{ {} }})", block.constructor.name, fields.join("; "))
            }
            (Form::Tuple, _) if ty.introduced().is_empty() => {
                let parts: Vec<_> = ty.parts.iter().map(|it| self.expression(it)).collect();
                format!("({})", parts.join(", "))
            }
            (Form::Arrow, _) if ty.parts[0].introduced().is_empty() => self.closure(ty),
            (Form::Dynamic, _) => {
                let block = self.place(|coder, it| !coder.blocks(&it.ty).is_empty());
                block.map_or("(newref 0)".into(), |it| it.text)
            }
            _ if *ty == Ty::int() && self.one_in(4) => {
                format!("({} + {})", self.expression(ty), self.expression(ty))
            }
            _ if *ty == Ty::int() => "1".into(),
            _ => self
                .place(|_, it| it.ty == *ty)
                .map_or("fail".into(), |it| it.text),
        }
    }

    fn conditional(&mut self, ty: &Ty) -> String {
        let (condition, one) = (self.condition(), self.expression(ty));
        match *ty == Ty::unit() && self.one_in(3) {
            true => format!("(if {condition} then {one})"),
            false if self.one_in(8) => format!("(if {condition} then {one} else fail)"),
            false => format!("(if {condition} then {one} else {})", self.expression(ty)),
        }
    }

    /// Something with two constructors.
    pub(super) fn condition(&mut self) -> String {
        let found = match self.below(12) {
            0 | 1 => self.place(|_, _| true).map(|one| {
                let (operator, other) = (
                    self.drawer.choices.among(&["==", "!="]),
                    self.expression(&one.ty),
                );
                format!("({} {operator} {other})", one.text)
            }),
            2 | 3 => self
                .place(|coder, it| coder.blocks(&it.ty).len() > 1)
                .map(|it| it.text),
            4 => self.adopter().map(|(adopter, adopted)| {
                format!("({adopter} adopts {})", self.expression(&adopted))
            }),
            5 if self.fuel > 0 => {
                self.fuel -= 1;
                let (one, operator) = (self.condition(), self.drawer.choices.among(&["&&", "||"]));
                Some(format!("({one} {operator} ({}; flag))", self.effect()))
            }
            6 => Some("(not flag)".into()),
            _ => None,
        };
        found.unwrap_or("flag".into())
    }

    /// The type, or that with a part left to be inferred, or a small edit of it.
    pub(super) fn annotation(&mut self, ty: &Ty) -> Ty {
        match self.below(16) {
            0..3 => match self.drawer.abstract_part(ty) {
                Some((general, part, _)) if part.kind == Kind::Type => {
                    general.replace(&part, Variable::new("_", Kind::Type).ty())
                }
                _ => ty.clone(),
            },
            3 => self.drawer.edit(ty).closed(),
            _ => ty.clone(),
        }
    }
}
