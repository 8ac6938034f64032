//! Misuse of the library, derived from its signatures.
//!
//! A question claims a type for a value of the library, and its client takes that type at its
//! word. If the type is the declared one, a signature that promises too much makes the client
//! fault. If it has one premise dropped or one promise added, the client has exactly one mistake,
//! which the checker must not let through.

use super::Question;
use super::cast::Cast;
use super::meaning::Writer;
use super::subtyping::ordered;
use crate::Program;
use crate::grammar::{Body, Drawer, Form, Kind, Ty, library};

pub fn premise_count() -> usize {
    library().overstated.len()
}

pub fn question(drawer: &mut Drawer, premise: Option<usize>) -> Question {
    let (signatures, overstated) = (&library().signatures, &library().overstated);
    let any = &signatures[drawer.choices.below(signatures.len())];
    let mut edited = None;
    let signature = match (premise, drawer.choices.below(16)) {
        (Some(premise), _) => &overstated[premise % overstated.len()],
        (_, 0..9) => drawer.choices.any(library().primitives()).unwrap_or(any),
        (_, 9) => any,
        (_, 10) => {
            edited = Some(drawer.edit(&any.ty));
            any
        }
        (_, 11..15) => return about_an_abstract_type(drawer),
        _ => &overstated[drawer.choices.below(overstated.len())],
    };
    let claimed = edited.as_ref().unwrap_or(&signature.ty);
    let program = Program::new(format!("val claimed : {claimed} = {}\n", signature.path));
    let times = 1 + usize::from(signature.path.starts_with("arith")) * 5;
    let client = Writer::new(drawer.choices, &drawer.types).using("claimed", claimed, times);
    Question::new("signature", program, &drawer.types, claimed).with_client(client)
}

/// Claims a variance or a mode for one of the library's abstract types.
fn about_an_abstract_type(drawer: &mut Drawer) -> Question {
    let all = library().definitions.iter();
    let abstracts: Vec<_> = all
        .filter(|it| matches!(it.body, Body::Abstract(_)))
        .collect();
    let definition = drawer.choices.among(&abstracts);
    drawer.scope = definition.parameters.clone();
    let carried = |ty: Ty| match ty.kind() {
        Kind::Perm => Form::Bar.of([Ty::int(), ty]),
        Kind::Type | Kind::Value => ty,
    };
    let general = definition.general();
    let ty = carried(general.clone());
    let position = drawer.choices.below(2 * general.parts.len() + 2) / 2;
    let cast = match general.parts.get(position) {
        Some(parameter) => {
            let mut pair = ordered(drawer, parameter.kind());
            pair.rotate_left(drawer.choices.below(2));
            let [from, to] = pair.map(|it| carried(general.with_part(position, it)));
            Cast::new(drawer, from, to)
        }
        None if drawer.choices.one_in(3) => Cast::new(drawer, ty, Form::Dynamic.leaf()),
        None => {
            Cast::new(drawer, ty.clone(), Form::Tuple.of([ty.clone(), ty])).with_body("(got, got)")
        }
    };
    cast.ask("signature", drawer)
}
