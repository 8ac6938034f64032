//! Whether a few random statements leave some values with the types that they seem to have.
//!
//! The code is written with an eye on the shapes of values, and none on who owns them. It has few
//! variables, so one value often has two roles, as in `r.contents <- drop r`. Any expression may
//! hide a statement, so each rule meets every order of events.

mod effects;
mod expressions;
mod functions;
mod patterns;
mod places;
mod shapes;

use super::Question;
use super::cast::Cast;
use super::late::SOLUTION;
use crate::grammar::{Drawer, Form, Kind, Name, Ty};
use places::Known;

const PARAMETERS: [&str; 3] = ["got", "other", "third"];

/// A mistake that the resolver must refuse.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Slip {
    /// A variable is used just outside its scope.
    OutOfScope,
    /// A pattern binds one name twice.
    BoundTwice,
    /// A type that is not mutable has an `adopts` clause.
    ImmutableAdopter,
}

/// Writes the body of a cast.
struct Coder<'d, 'c, 'b> {
    drawer: &'d mut Drawer<'c, 'b>,
    /// The variables in scope, the latest last.
    known: Vec<Known>,
    /// Those whose scope has ended, or is about to begin.
    gone: Vec<Known>,
    /// The variables that have been mentioned, to be mentioned again.
    mentioned: Vec<Name>,
    /// How many more expressions may be compound.
    fuel: usize,
    /// How many more there may be of any sort, so that writing ends whatever the choices.
    room: usize,
    /// A mistake that is still to be made.
    slip: Option<Slip>,
}

pub fn any(drawer: &mut Drawer) -> Question {
    let (cast, _) = written(drawer, None);
    match cast.body.contains(SOLUTION) {
        true => cast.inferred_late(drawer).ask("code", drawer),
        false => cast.ask_early_or_late("code", drawer),
    }
}

/// Code with one mistake of scope or shape, if it gave the chance for one.
pub fn with_slip(drawer: &mut Drawer) -> Option<Question> {
    use Slip::{BoundTwice, ImmutableAdopter, OutOfScope};
    let slip = drawer.choices.among(&[
        OutOfScope,
        OutOfScope,
        OutOfScope,
        BoundTwice,
        ImmutableAdopter,
    ]);
    let topic = match slip {
        OutOfScope => "out-of-scope",
        BoundTwice => "bound-twice",
        ImmutableAdopter => "immutable-adopter",
    };
    let mut attempts = (0..4).map(|_| {
        drawer.types.0.clear();
        drawer.scope.clear();
        written(drawer, Some(slip))
    });
    let (cast, _) = attempts.find(|(_, unmade)| unmade.is_none())?;
    Some(cast.ask(topic, drawer))
}

/// A cast, and the slip if it has not been made.
fn written(drawer: &mut Drawer, slip: Option<Slip>) -> (Cast, Option<Slip>) {
    drawer.room_for_definitions = 0;
    let mut hypotheses = Vec::new();
    if drawer.choices.one_in(3) {
        let variable = drawer.fresh(Kind::Type);
        hypotheses.extend(
            drawer
                .choices
                .one_in(3)
                .then(|| (drawer.mode(&variable.ty()), variable.ty())),
        );
        drawer.scope.push(variable);
    }
    let mut coder = Coder {
        fuel: drawer.choices.among(&[0, 1, 1, 1, 2, 2, 3, 5]),
        room: 30,
        drawer,
        known: Vec::new(),
        gone: Vec::new(),
        mentioned: Vec::new(),
        slip,
    };
    let mut parameters = coder.parameters();
    let (body, result) = coder.body();
    if body.contains("flag") {
        parameters.push(("flag", Ty::apply("bool", [])));
    }
    let cast = Cast {
        hypotheses,
        parameters,
        ..Cast::new(coder.drawer, Ty::unit(), result).with_body(body)
    };
    (cast, coder.slip)
}

impl Coder<'_, '_, '_> {
    /// Each has a new type, or that of a place in an earlier one, so that they can be mixed.
    fn parameters(&mut self) -> Vec<(&'static str, Ty)> {
        let first = match self.slip == Some(Slip::ImmutableAdopter) || self.one_in(2) {
            true => self.new_data(),
            false => self.shape(2),
        };
        let first = if self.is_affine(&first) || self.one_in(4) {
            first
        } else {
            first.reference()
        };
        let count = self.drawer.choices.among(&[1, 2, 2, 2, 3]);
        let mut parameters = Vec::new();
        for name in &PARAMETERS[..count] {
            let ty = if parameters.is_empty() {
                first.clone()
            } else {
                self.familiar_shape()
            };
            self.known.push(Known::new(name, ty.clone()));
            parameters.push((*name, ty));
        }
        parameters
    }

    /// Some statements, and then a few of the places that they touched.
    fn body(&mut self) -> (String, Ty) {
        let count = self.drawer.choices.among(&[1, 1, 1, 2, 2, 3]);
        let mut statements: Vec<_> = (0..count).map(|_| self.step()).collect();
        if self.slip == Some(Slip::OutOfScope) {
            // A variable that has left its scope does harm on a path that has not bound it.
            let (binder, path) = (self.binding(Vec::new(), Self::binder), self.below(3));
            statements.push(format!(
                "(if {} then ({binder}));",
                ["flag", "1 < 0", "0 < 1"][path]
            ));
        }
        // A claim that is wrong as well would hide a wrong statement, so some code makes none.
        let count = self.drawer.choices.among(&[1, 1, 1, 1, 2, 0]);
        let (mut texts, mut types) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let (text, ty) = self.survivor();
            if !texts.contains(&text) {
                texts.push(text);
                types.push(ty);
            }
        }
        let ty = match &types[..] {
            [only] => only.clone(),
            _ => Form::Tuple.of(types),
        };
        (
            format!("{}\n  ({})", statements.join("\n  "), texts.join(", ")),
            ty,
        )
    }

    fn one_in(&mut self, odds: usize) -> bool {
        self.drawer.choices.one_in(odds)
    }

    fn below(&mut self, bound: usize) -> usize {
        self.drawer.choices.below(bound)
    }

    /// Whether this is where a pending slip is made.
    fn slips(&mut self, slip: Slip) -> bool {
        self.slip.take_if(|it| *it == slip).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::functions::{CALLERS, HELPERS};
    use crate::{Program, Tester};

    /// One that was not would have all code that calls it rejected, and nothing would show.
    #[test]
    fn each_fixed_function_is_well_typed() {
        let mut tester = Tester::new();
        for function in HELPERS.map(|it| it.0).into_iter().chain(CALLERS) {
            let seen = tester.decide(&Program::new(format!("val fixed {function}")));
            assert!(seen.is_none(), "{function}: {seen:?}");
        }
    }
}
