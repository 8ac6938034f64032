//! Making and using the library's abstract types, through the functions that it has for them.
//!
//! A container always holds something, so that each use finds a value and no wait is endless. The
//! maker of a shared one keeps it, and uses it again at the end, at the type that it was made at.

use super::{Hold, Writer, put};
use crate::grammar::{Form, Mode, Name, Ty};

impl Writer<'_, '_> {
    pub(super) fn make_abstract(&mut self, ty: &Ty) -> Option<Name> {
        let made = match (ty.name(), &*self.writable_parts(ty)?) {
            ("array_core::sparse", [a]) => {
                let array = self.bind(format_args!("array_core::vacant [{a}] 2"));
                for index in 0..2 {
                    let element = self.make(a, Hold::Given)?;
                    put!(self, "array_core::put [{a}] ({array}, {index}, {element});");
                }
                array
            }
            ("array", [m, a]) => {
                let array = self.make_abstract(&Ty::apply("array_core::sparse", [a.clone()]))?;
                put!(self, "array_core::tighten [{a}, {m}] {array};");
                // Until it is frozen, the machine would let it be written.
                if m.name() == "immut" {
                    put!(self, "array_core::freeze [{a}, {m}] {array};");
                }
                array
            }
            ("array_core::lent", [m, a, index, element]) => {
                let array = self.make_abstract(&Ty::apply("array", [m.clone(), a.clone()]))?;
                self.force(index.name());
                put!(
                    self,
                    "let {element} = array_core::lend [{a}, {m}] ({array}, {index}) in"
                );
                self.scene.unmade.retain(|it| it.0 != element.name());
                self.hold(a.at(element.name()), Hold::Given);
                array
            }
            ("vector::vector", [length, a]) => {
                let element = self.make(&Form::Arrow.of([Ty::int(), a.clone()]), Hold::Given)?;
                self.bind(format_args!(
                    "vector::init [{a}, empty] ({length}, {element})"
                ))
            }
            ("channel::channel", [a]) => {
                let channel = self.bind(format_args!("channel::new [{a}] ()"));
                let message = self.make(a, Hold::Given)?;
                put!(self, "channel::send [{a}] ({channel}, {message});");
                channel
            }
            ("wref::wref", [a]) => {
                let contents = self.make(a, Hold::Given)?;
                self.bind(format_args!("wref::new [{a}] {contents}"))
            }
            ("lazy::thunk", [a]) if self.is_duplicable(a) => {
                let result = self.make(a, Hold::Given)?;
                self.bind(format_args!("lazy::constant [{a}] {result}"))
            }
            ("lock::lock", [p]) => {
                self.supply(p, Hold::Given)?;
                self.bind(format_args!("lock::new [{p}] ()"))
            }
            ("nest::punched", [a, p]) => {
                let owner = self.make(a, Hold::Given)?;
                let owner = self.bind(owner);
                self.nest(&Ty::apply("nest::nests", [Ty::value(&owner), p.clone()]))?;
                put!(self, "nest::focus [{owner}, {p}, {a}] ();");
                self.hold(p.clone(), Hold::Given);
                owner
            }
            ("lock::locked", []) => self.bind("lock::new_locked [empty] ()"),
            ("tube::inert", []) => self.bind("tube::new ()"),
            ("tube::inlet" | "tube::outlet", [a]) => {
                let tube = self.bind("tube::new ()");
                put!(self, "tube::setup [{a}] {tube};");
                if ty.name() == "tube::inlet" {
                    let message = self.make(a, Hold::Given)?;
                    put!(self, "tube::send [{a}] ({tube}, {message});");
                } else {
                    self.hold(Ty::apply("tube::inlet", [a.clone()]).at(&tube), Hold::Given);
                }
                tube
            }
            _ => return None,
        };
        if self.is_duplicable(ty) {
            self.hold(ty.at(&made), Hold::Given);
        }
        Some(made)
    }

    /// The element on loan from an array is not there until the array is made.
    fn writable_parts(&mut self, ty: &Ty) -> Option<Vec<Ty>> {
        let needed = if ty.name() == "array_core::lent" {
            2
        } else {
            ty.parts.len()
        };
        let mut parts = ty.parts.iter().take(needed);
        parts.try_for_each(|part| self.writable(part).map(drop))?;
        Some(ty.parts.to_vec())
    }

    pub(super) fn use_abstract(&mut self, value: &str, ty: &Ty, hold: Hold) -> Option<()> {
        let is_given = hold == Hold::Given;
        match (ty.name(), &*self.writable(ty)?.parts) {
            ("array_core::sparse", [a]) => {
                // A new array is vacant, and reading it would end the run.
                let element = self.make(a, Hold::Given)?;
                put!(self, "array_core::put [{a}] ({value}, 0, {element});");
            }
            ("array", [m, a]) => self.use_array(value, m, a),
            ("array_core::lent", [m, a, index, element]) if is_given => {
                self.take(&a.at(element.name()), Hold::Given)?;
                put!(
                    self,
                    "array_core::restore [{a}, {m}] ({value}, {index}, {element});"
                );
                self.use_array(value, m, a);
            }
            ("vector::vector", [length, a]) => {
                let (element, back) = (self.fresh('v'), self.fresh('f'));
                put!(
                    self,
                    "if 0 < vector::length [{length}, {a}] {value} then begin"
                );
                put!(
                    self,
                    "let {element}, {back} = vector::borrow ({value}, 0) in"
                );
                self.use_in_scope(&element, a, Hold::Lent);
                put!(self, "{back} () end;");
            }
            ("channel::channel", [a]) => {
                if let Some(message) = self.attempt(|it| it.make(a, Hold::Given)) {
                    put!(self, "channel::send [{a}] ({value}, {message});");
                }
                let message = self.bind(format_args!("channel::receive [{a}] {value}"));
                self.use_value(&message, a, Hold::Given);
            }
            ("wref::wref", [a]) => {
                let new = self.make(a, Hold::Given)?;
                let old = self.bind(format_args!("wref::swap [{a}] ({value}, {new})"));
                self.use_value(&old, a, Hold::Given);
            }
            ("lazy::thunk", [a]) => {
                let result = self.bind(format_args!("lazy::force [{a}] {value}"));
                self.use_value(&result, a, Hold::Given);
            }
            ("lock::lock", [p]) => {
                put!(self, "if lock::try_acquire [{p}] {value} then begin");
                self.use_permission_in_scope(p);
                put!(self, "lock::release [{p}] {value} end;");
            }
            ("lock::locked", []) if is_given => {
                let invariant = self.invariant_of(value)?;
                self.supply(&invariant, Hold::Given)?;
                put!(self, "lock::release [{invariant}] {value};");
            }
            ("tube::inert", []) => {
                put!(
                    self,
                    "tube::setup [int] {value}; tube::send [int] ({value}, 1);"
                );
                put!(self, "let _ = tube::receive [int] {value} in");
            }
            ("tube::outlet", [a]) if is_given => {
                let message = self.make(a, Hold::Given)?;
                put!(self, "tube::send [{a}] ({value}, {message});");
            }
            ("tube::inlet", [a]) if is_given => {
                let message = self.bind(format_args!("tube::receive [{a}] {value}"));
                self.use_value(&message, a, Hold::Given);
            }
            ("nest::punched", [a, p]) if is_given => {
                self.supply(p, Hold::Given)?;
                put!(self, "nest::defocus [{value}, {p}, {a}] ();");
                self.use_value(value, a, Hold::Given);
            }
            ("list::iterator" | "vector::iterator", [a, post]) if is_given => {
                let module = ty.name().split("::").next()?;
                put!(self, "{module}::stop [{a}, {post}] {value};");
                self.use_permission(post, Hold::Given);
            }
            _ => {}
        }
        Some(())
    }

    fn use_array(&mut self, array: &str, m: &Ty, a: &Ty) {
        let index = self.bind(0);
        let element = self.bind(format_args!(
            "array_core::lend [{a}, {m}] ({array}, {index})"
        ));
        self.use_in_scope(&element, a, Hold::Lent);
        put!(
            self,
            "array_core::restore [{a}, {m}] ({array}, {index}, {element});"
        );
        if m.name() == "mut"
            && let Some(element) = self.attempt(|it| it.make(a, Hold::Given))
        {
            put!(self, "array_core::set [{a}] ({array}, 0, {element});");
        }
    }

    fn use_permission_in_scope(&mut self, permission: &Ty) {
        self.scope(|it| {
            it.use_permission(permission, Hold::Lent);
            Some(())
        });
    }

    fn invariant_of(&self, lock: &str) -> Option<Ty> {
        let held = self.holding(|held, ty| held == lock && ty.name() == "lock::lock");
        Some(held.first()?.1.parts[0].clone())
    }

    /// Supplies `value @ ty`, where that is a state into which a call puts the value.
    pub(super) fn acquire(&mut self, value: &str, ty: &Ty) -> Option<()> {
        (ty.name() == "lock::locked").then_some(())?;
        let invariant = self.invariant_of(value)?;
        put!(self, "lock::acquire [{invariant}] {value};");
        self.use_permission(&invariant, Hold::Given);
        Some(())
    }

    /// Supplies `nests x p`.
    pub(super) fn nest(&mut self, permission: &Ty) -> Option<()> {
        let ("nest::nests", [owner, p]) = (permission.name(), &*self.writable(permission)?.parts)
        else {
            return None;
        };
        self.supply(p, Hold::Given)?;
        put!(self, "nest::nest [{owner}, {p}] ();");
        self.hold(permission.clone(), Hold::Given);
        Some(())
    }

    /// Uses `nests x p`.
    pub(super) fn focus(&mut self, permission: &Ty) -> Option<()> {
        let ("nest::nests", [owner, p]) = (permission.name(), &*self.writable(permission)?.parts)
        else {
            return None;
        };
        let is_exclusive = |ty: &Ty| self.types.has_mode(Mode::Exclusive, ty, &self.scene.modes);
        let (_, a) = self
            .holding(|held, ty| held == owner.name() && is_exclusive(ty))
            .pop()?;
        put!(self, "nest::focus [{owner}, {p}, {a}] ();");
        self.use_permission_in_scope(p);
        put!(self, "nest::defocus [{owner}, {p}, {a}] ();");
        Some(())
    }
}
