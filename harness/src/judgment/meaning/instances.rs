//! What stands for a quantified variable: a ground instance where the code may choose, and
//! otherwise a new variable.

use super::{Hold, Writer, put};
use crate::grammar::{Binding, Form, Kind, Mode, Ty, Variable};

/// Which side of a quantifier the code is on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Opening {
    /// It chooses the instance.
    Chosen,
    /// It must do for any instance, which it can name.
    Declared,
    /// The same, but it cannot name it.
    Hidden,
}

impl Writer<'_, '_> {
    /// Opens all the leading quantifiers of one sort. Gives the body and what stands for each.
    pub(super) fn open(&mut self, ty: &Ty, opening: Opening) -> (Ty, Vec<(Ty, Binding)>) {
        let (mut body, mut variables, mut arguments) = (ty, Vec::new(), Vec::new());
        while let Form::Forall(variable, binding) | Form::Exists(variable, binding) = &body.form
            && std::mem::discriminant(&body.form) == std::mem::discriminant(&ty.form)
        {
            body = &body.parts[0];
            let argument = match (opening, variable.kind) {
                (Opening::Chosen, Kind::Type) => self.ground_type(variable, body),
                (Opening::Chosen, Kind::Perm) => self.ground_permission(variable, body),
                _ => self.new_variable(variable.kind, opening),
            };
            variables.insert(0, variable.clone());
            arguments.push((argument, *binding));
        }
        let innermost_first: Vec<_> = arguments.iter().rev().map(|it| it.0.clone()).collect();
        let body = body.substitute(&variables, &innermost_first);
        for (argument, _) in &arguments {
            if opening == Opening::Chosen && argument.kind() == Kind::Value {
                self.scene
                    .unmade
                    .push((argument.name().into(), body.clone()));
            }
        }
        (body, arguments)
    }

    fn new_variable(&mut self, kind: Kind, opening: Opening) -> Ty {
        let name = self.fresh(if kind == Kind::Value { 'v' } else { 't' });
        if kind == Kind::Value && opening != Opening::Chosen {
            self.scene.ghosts.push(name.clone());
        }
        if opening == Opening::Hidden {
            self.scene.nameless.push(name.clone());
        }
        Variable { name, kind }.ty()
    }

    /// Whether some constraint of this mode mentions the variable.
    fn is_constrained(variable: &Variable, mode: Mode, body: &Ty) -> bool {
        body.contains(&|it| {
            it.form == Form::Constrained(mode) && it.parts[1].mentions(&variable.name)
        })
    }

    /// Most instances own a block, and few have the same shape, so that mixing two up shows.
    fn ground_type(&mut self, variable: &Variable, body: &Ty) -> Ty {
        let is_array = |it: &Ty| ["array", "array_core::lent"].contains(&it.name());
        if body.contains(&|it| is_array(it) && it.parts[0] == variable.ty()) {
            return Ty::apply(self.choices.among(&["mut", "immut"]), []);
        }
        let modes = [Mode::Duplicable, Mode::Exclusive];
        if modes
            .iter()
            .all(|&mode| Self::is_constrained(variable, mode, body))
            && self.choices.one_in(2)
        {
            let any = Variable::new("any", Kind::Type);
            return any.ty().for_all(&[any]);
        }
        let is_shared = match Self::is_constrained(variable, Mode::Duplicable, body) {
            true => self.shares_under_constraint(),
            false => self.choices.one_in(6),
        };
        let shape = self.shape();
        match self.choices.below(6) {
            _ if is_shared => shape,
            5 if !Self::is_constrained(variable, Mode::Exclusive, body) => {
                Form::Tuple.of([shape, Ty::int().reference()])
            }
            _ => shape.reference(),
        }
    }

    fn shares_under_constraint(&mut self) -> bool {
        self.is_bold == self.choices.one_in(4)
    }

    /// A duplicable type. The next two are others.
    fn shape(&mut self) -> Ty {
        self.shapes += 1;
        match self.shapes % 3 {
            1 => Ty::int(),
            2 => Form::Tuple.of([Ty::int(), Ty::int()]),
            _ => Ty::unit(),
        }
    }

    fn ground_permission(&mut self, variable: &Variable, body: &Ty) -> Ty {
        let is_shared = match Self::is_constrained(variable, Mode::Duplicable, body) {
            true => self.shares_under_constraint(),
            false => self.choices.one_in(8),
        };
        if is_shared {
            return Form::Empty.leaf();
        }
        let cell = self.fresh('v');
        let permission = Ty::int().reference().at(&cell);
        self.scene.unmade.push((cell, permission.clone()));
        permission
    }

    /// Makes a value that was put off, at the first type that is asked of it.
    pub(super) fn force(&mut self, value: &str) {
        let Some(position) = self.scene.unmade.iter().position(|it| it.0 == value) else {
            return;
        };
        let (name, context) = self.scene.unmade.remove(position);
        let is_counted = context.contains(&|it| {
            let counts = matches!(it.form, Form::Fact(_)) || it.name() == "vector::vector";
            counts && it.mentions(value)
        });
        let wish = match wished_type(value, &context) {
            Some(wish) => wish,
            None if is_counted => Ty::int(),
            None if self.choices.one_in(3) => Ty::int().reference(),
            None => self.shape(),
        };
        // A value cannot be made of itself.
        self.scene.ghosts.push(name.clone());
        self.scene.nameless.push(name.clone());
        let made = match wish == Ty::int() {
            true => None,
            false => self.attempt(|it| it.make(&wish, Hold::Given)),
        };
        self.reveal(value);
        let (expression, ty) = made.map(|it| (it, wish)).unwrap_or_else(|| {
            let number = self.integer(value, &context);
            self.scene.integers.push((name.clone(), number));
            (Form::Literal(number).leaf().to_string(), Ty::int())
        });
        put!(self, "let {name} = {expression} in");
        self.hold(ty.at(value), Hold::Given);
    }

    pub(super) fn reveal(&mut self, value: &str) {
        self.scene.ghosts.retain(|it| it != value);
        self.scene.nameless.retain(|it| it != value);
    }

    /// A small integer that breaks none of the facts that must be supplied with it.
    fn integer(&mut self, value: &str, context: &Ty) -> i64 {
        let mut facts = Vec::new();
        supplied(context).visit(&mut |it| {
            if matches!(it.form, Form::Fact(_)) && it.mentions(value) {
                facts.push(it);
            }
        });
        let is_arithmetic = context.contains(&|it| matches!(it.form, Form::Fact(_)));
        if !is_arithmetic {
            return self.choices.among(&[1, 1, 1, 0]);
        }
        let fits = |&number: &i64| {
            let value_of = |name: &str| match name == value {
                true => Some(number.into()),
                false => self.integer_of(name),
            };
            facts.iter().all(|fact| fact.evaluate(&value_of) != Some(0))
        };
        // Two equal integers are where a strict comparison differs from the other.
        let last = self.scene.integers.last().map_or(1, |it| it.1);
        let fitting: Vec<_> = [1, 2, last, last, last, 0, 3, -1, -2, -3]
            .into_iter()
            .filter(fits)
            .collect();
        self.choices.any(fitting.into_iter()).unwrap_or(1)
    }

    pub(super) fn integer_of(&self, value: &str) -> Option<i128> {
        let known = self.scene.integers.iter().find(|it| it.0 == value);
        known.map(|it| it.1.into())
    }
}

/// The part of a type that the code makes, when it chooses the type's variables.
fn supplied(context: &Ty) -> &Ty {
    match context.form {
        Form::Arrow => &context.parts[0],
        _ => context,
    }
}

/// The `t` of the outermost `value @ t`, among those that mention nothing bound further in.
fn wished_type(value: &str, context: &Ty) -> Option<Ty> {
    let is_outer = |variable: &Variable| {
        let binds_it = |it: &Ty| matches!(&it.form, Form::Forall(it, _) | Form::Exists(it, _) if it == variable);
        !context.contains(&binds_it)
    };
    let mut level = vec![supplied(context)];
    while !level.is_empty() {
        let is_wish = |it: &&&Ty| {
            it.form == Form::Anchored
                && it.parts[0].name() == value
                && it.parts[1].form != Form::Unknown
                && it.free().iter().all(is_outer)
        };
        if let Some(wish) = level.iter().find(is_wish) {
            return Some(wish.parts[1].clone());
        }
        level = level.iter().flat_map(|it| it.parts.iter()).collect();
    }
    None
}
