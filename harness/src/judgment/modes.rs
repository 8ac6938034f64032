//! Whether a type is duplicable or exclusive, under hypotheses about types that are like it.

use super::Question;
use super::cast::Cast;
use super::subtyping::with_one_occurrence;
use crate::grammar::{Drawer, Form, Kind, Mode, Ty};

const TWICE: &str = "let twice [z] duplicable z => (consumes it: z) : (z, z) = (it, it) in";

pub fn mode(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let size = drawer.choices.among(&[0, 0, 1, 1, 2, 2, 3]);
    let ty = match drawer.choices.below(6) {
        0 if size > 0 => drawer.own_type(Kind::Type, size),
        0..3 => drawer.ty(size),
        3 => {
            let (definition, position) = with_one_occurrence(drawer);
            let argument = drawer.fresh(definition.parameters[position].kind);
            drawer.scope.push(argument.clone());
            drawer
                .applied(&definition, 0)
                .with_part(position, argument.ty())
        }
        _ => {
            let affine = drawer.fresh(Kind::Type);
            drawer.scope.push(affine.clone());
            drawer.around(&affine.ty(), size.max(1))
        }
    };
    // The type is written more than once, and its names must differ.
    let ty = ty.closed();
    let (mode, mut cast) = match drawer.choices.one_in(4) {
        true => (Mode::Exclusive, exclusion(drawer, &ty)),
        false => (Mode::Duplicable, duplication(drawer, &ty)),
    };
    for _ in 0..drawer.choices.among(&[0, 1, 1, 1, 2]) {
        let subject = related(drawer, &ty);
        let is_as_asked = subject.kind() == Kind::Type && !drawer.choices.one_in(3);
        let mode = if is_as_asked {
            mode
        } else {
            drawer.mode(&subject)
        };
        // Nothing meets a false hypothesis about a closed type, so few questions have one.
        let is_hopeless = subject.free().is_empty() && !drawer.types.has_mode(mode, &subject, &[]);
        if is_hopeless && !drawer.choices.one_in(4) {
            continue;
        }
        match cast.parameters.len() == 1 && drawer.choices.one_in(4) {
            true => {
                let evidence = Form::Constrained(mode).of([Ty::int(), subject]);
                cast.parameters.push(("proof", drawer.around(&evidence, 1)));
            }
            false => cast.hypotheses.push((mode, subject)),
        }
    }
    match cast.body.contains("flex") {
        true => cast.ask("mode", drawer),
        false => cast.ask_with_law("mode", drawer),
    }
}

/// A claim that holds only of a duplicable type.
fn duplication(drawer: &mut Drawer, ty: &Ty) -> Cast {
    let pair = Form::Tuple.of([ty.clone(), ty.clone()]);
    let delayed = Form::Arrow.of([Ty::unit(), ty.clone()]);
    let (result, body) = match drawer.choices.below(9) {
        0..3 => (pair, "(got, got)".to_owned()),
        3 => (delayed, format!("fun () : {ty} = got")),
        4 => (
            Form::Constrained(Mode::Duplicable).of([ty.clone(), ty.clone()]),
            "got".into(),
        ),
        5 => (pair, format!("{TWICE} twice [{ty}] got")),
        6 => (
            pair,
            format!("{TWICE} let flex s in let copy = twice [s] in copy (got : {ty})"),
        ),
        7 => (Form::Bar.of([ty.clone(), ty.at("got")]), "got".into()),
        _ => {
            let eat = format!("let eat (consumes it: {ty}) : () = () in");
            (
                ty.clone(),
                format!("{eat} (for turn = 1 to 2 do eat got); got"),
            )
        }
    };
    Cast::new(drawer, ty.clone(), result).with_body(body)
}

/// A claim that holds only of an exclusive type, or of two types that no value has at once.
fn exclusion(drawer: &mut Drawer, ty: &Ty) -> Cast {
    match drawer.choices.below(4) {
        0 => Cast::new(drawer, ty.clone(), Form::Dynamic.leaf()),
        1 => {
            let result = Form::Constrained(Mode::Exclusive).of([ty.clone(), ty.clone()]);
            Cast::new(drawer, ty.clone(), result)
        }
        _ => {
            let (_, other) = drawer.pair_from(ty.clone());
            let both = Form::Bar.of([ty.clone(), other.at("got")]);
            Cast::new(drawer, both, Ty::int()).with_body("()")
        }
    }
}

/// The type itself, a part of it, an edit of it, or a type that has one of those as a part.
fn related(drawer: &mut Drawer, ty: &Ty) -> Ty {
    let parts = ty.sites().into_iter().map(|site| site.ty);
    let is_subject = |it: &Ty| it.kind() != Kind::Value && it.is_well_formed(&drawer.scope);
    let parts: Vec<_> = parts.filter(is_subject).collect();
    let variables = parts
        .iter()
        .filter(|it| matches!(it.form, Form::Variable(_)));
    let related = match drawer.choices.below(5) {
        0 | 1 => drawer.choices.any(variables).cloned(),
        2 => drawer.choices.any(parts.iter()).cloned(),
        3 => Some(drawer.edit(ty)),
        _ => None,
    };
    let related = related.unwrap_or_else(|| ty.clone());
    match drawer.choices.one_in(3) {
        true => drawer.around(&related, 1),
        false => related,
    }
}
