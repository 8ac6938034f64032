//! Local functions, and calls.

use super::Coder;
use super::places::{Known, Place};
use crate::grammar::{Form, Ty};

/// Polymorphic functions, each with the types of its arguments and of its result.
/// `z` and `y` stand for any types, and `r` for `ref z`.
#[rustfmt::skip]
pub(super) const HELPERS: [(&str, &str, char); 12] = [
    ("[z] (consumes it: z) : () = ()", "z", '('),
    ("[z] (consumes it: z) : () = ()", "z", '('),
    ("[z] (it: z) : () = ()", "z", '('),
    ("[z, y] (it: z, that: y) : () = ()", "zy", '('),
    ("[z] (it: z, consumes that: z) : () = ()", "zz", '('),
    ("[z] (it: ref z, consumes that: z) : () = it := that", "rz", '('),
    ("[z] (consumes it: z) : z = it", "z", 'z'),
    ("[z, y] (consumes it: z, that: y) : z = it", "zy", 'z'),
    ("[z, y] (consumes that: y, consumes it: z) : z = it", "yz", 'z'),
    ("[z] duplicable z => (it: z) : z = it", "z", 'z'),
    ("[z] (it: ref z, consumes that: z) : z = let old = !it in it := that; old", "rz", 'z'),
    ("[z] (consumes it: ref z) : z = !it", "r", 'z'),
];

/// Functions that call their first argument on their second, so that the checker has to infer what
/// it needs and what it leaves.
pub(super) const CALLERS: [&str; 6] = [
    "[z, y] (f: (consumes z) -> y, consumes it: z) : y = f it",
    "[z, y, p: perm] (f: (z | p) -> y, it: z | p) : y = let _ = f it in f it",
    "[z, y, p: perm] (f: (consumes z | p) -> y, consumes it: z | p) : y = f it",
    "[z, y, p: perm] (f: (consumes z | consumes p) -> y, consumes it: z | consumes p) : y = f it",
    "[z, y, p: perm, q: perm] (f: (z | consumes p) -> (y | q), it: z | consumes p) : (y | q) = f it",
    "[z, y, p: perm] (f: (consumes z | consumes p) -> y, consumes it: z | consumes p) : y = \
     let delayed : osf::osf z y = (fun (consumes it: z | consumes p) : y = f it) in delayed it",
];

impl Coder<'_, '_, '_> {
    /// A call of a polymorphic function, whose instance is given, named, flexible or inferred.
    pub(super) fn through_helper(&mut self, result: &Ty) -> String {
        let is_unit = *result == Ty::unit();
        let fitting = HELPERS.iter().filter(|it| (it.2 == '(') == is_unit);
        let (function, arguments, _) = self.drawer.choices.any(fitting).unwrap_or(&HELPERS[0]);
        let z = if is_unit {
            self.argument_shape()
        } else {
            result.clone()
        };
        let y = self.argument_shape();
        let argument = |letter| match letter {
            'z' => self.expression(&z),
            'y' => self.expression(&y),
            _ => self.expression(&z.clone().reference()),
        };
        let arguments = arguments
            .chars()
            .map(argument)
            .collect::<Vec<_>>()
            .join(", ");
        match self.below(8) {
            0..3 => format!("((fun {function}) [{z}] ({arguments}))"),
            3 => format!("((fun {function}) [z = {z}] ({arguments}))"),
            4 => format!("(let flex s in (fun {function}) [s] ({arguments}))"),
            _ => format!("((fun {function}) ({arguments}))"),
        }
    }

    /// The type of some place. It is never `()`, whose expressions are effects again.
    fn argument_shape(&mut self) -> Ty {
        self.telling_place().map_or(Ty::int(), |it| it.ty)
    }

    /// `let f … in`, whose name stays in scope. It may borrow, take or change the type of a variable.
    pub(super) fn function(&mut self, result: &Ty) -> (String, Place) {
        self.fuel = self.fuel.saturating_sub(1);
        let (mut bound, mut written, mut types) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..self.drawer.choices.among(&[0, 1, 1, 2]) {
            let (ty, consumes) = (self.argument_shape(), self.consumes());
            let (name, annotation) = (self.pattern_variable(&ty, &mut bound), self.annotation(&ty));
            written.push(format!("{consumes}{name}: {annotation}"));
            types.push(ty);
        }
        let outer = (types.is_empty() || self.one_in(3))
            .then(|| self.variable())
            .flatten();
        let outer = outer.filter(|it| bound.iter().all(|own| own.name != it.variable));
        let consumes = self.consumes();
        let needed = outer
            .as_ref()
            .map(|it| format!(" | {consumes}{} @ {}", it.text, it.ty));
        let inside = Vec::from_iter(outer.map(|it| it.variable));
        let domain = if let [only] = &types[..] {
            only.clone()
        } else {
            Form::Tuple.of(types)
        };
        let function = Known::new(
            &format!("v{}", self.drawer.number()),
            Form::Arrow.of([domain, result.clone()]),
        );
        let body = self.enclosed(&inside, |it| {
            it.binding(bound, |it| it.function_body(result))
        });
        let is_given_back = !consumes.is_empty() && self.one_in(2);
        let given = self
            .known
            .iter()
            .rfind(|it| is_given_back && inside.contains(&it.name));
        let given = given.map_or(String::new(), |it| format!(" | {} @ {}", it.name, it.ty));
        let (variable, ty) = (function.name.clone(), function.ty.clone());
        let header = format!(
            "{variable} ({}{}) : ({result}{given})",
            written.join(", "),
            needed.unwrap_or_default()
        );
        let definition = match self.below(6) {
            0 => format!("let rec {header} = {body} in"),
            1 => format!("let rec idle () : () = () and {header} = {body} in"),
            _ => format!("let {header} = {body} in"),
        };
        self.bind(vec![function]);
        (
            definition,
            Place {
                text: variable.to_string(),
                variable,
                ty,
            },
        )
    }

    fn consumes(&mut self) -> &'static str {
        self.drawer.choices.among(&["consumes ", ""])
    }

    fn function_body(&mut self, result: &Ty) -> String {
        match *result == Ty::unit() || self.one_in(2) {
            true => self.expression(result),
            false => format!("({}; {})", self.effect(), self.expression(result)),
        }
    }

    /// A function of this type, whose domain has no names.
    pub(super) fn closure(&mut self, ty: &Ty) -> String {
        let (domain, result) = (&ty.parts[0], &ty.parts[1]);
        let name = self.name();
        let parameter = Known::new(&name, without_consumes(domain));
        let body = self.enclosed(&[], |it| {
            it.binding(vec![parameter], |it| it.expression(result))
        });
        format!("(fun ({name}: {domain}) : {result} = {body})")
    }

    pub(super) fn call(&mut self, function: &Place) -> String {
        let domain = without_consumes(&function.ty.parts[0]);
        let argument = if domain == Ty::unit() {
            "()".into()
        } else {
            self.expression(&domain)
        };
        match self.one_in(3) {
            true => format!(
                "((fun {}) ({}, {argument}))",
                self.drawer.choices.among(&CALLERS),
                function.text
            ),
            false => format!("({} {argument})", function.text),
        }
    }
}

fn without_consumes(domain: &Ty) -> Ty {
    match domain.form {
        Form::Consumes => domain.parts[0].clone(),
        Form::Tuple | Form::Bar | Form::Star | Form::Block(_) => domain.map(without_consumes),
        _ => domain.clone(),
    }
}
