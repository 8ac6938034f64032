//! Whether a type is duplicable or exclusive, under hypotheses about types that are like it.

use super::cast::Cast;
use super::subtyping::with_one_occurrence;
use super::{Question, twins};
use crate::grammar::{Drawer, Form, Kind, Mode, Ty};

const TWICE: &str = "let twice [z] duplicable z => (consumes it: z) : (z, z) = (it, it) in";

pub fn mode(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let size = drawer.choices.among(&[0, 0, 1, 1, 2, 2, 3]);
    let ty = match drawer.choices.below(10) {
        6 | 8 | 9 => twins::one(drawer),
        7 => beside_a_constraint(drawer),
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
    let mode = if drawer.choices.one_in(3) {
        Mode::Exclusive
    } else {
        Mode::Duplicable
    };
    let mut cast = claim(drawer, mode, &ty);
    if drawer.choices.one_in(16) {
        // Anything follows from hypotheses that no instance meets. But `[a] a` has both modes.
        cast = Cast::new(drawer, Ty::unit(), Ty::int());
        cast.hypotheses.push((drawer.mode(&ty), ty.clone()));
    }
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
        true => cast.ask_early_or_late("mode", drawer),
        false => cast.ask_with_law("mode", drawer),
    }
}

/// A variable, and somewhere beside it a constraint on it, which a value may or may not prove.
fn beside_a_constraint(drawer: &mut Drawer) -> Ty {
    let variable = drawer.fresh(Kind::Type);
    drawer.scope.push(variable.clone());
    let evidence = Form::Constrained(Mode::Duplicable).of([Ty::int(), variable.ty()]);
    let evidence = match drawer.choices.below(4) {
        0 => evidence,
        1 => Ty::apply("option", [evidence]),
        _ => drawer.around(&evidence, 1),
    };
    let layers = drawer.choices.below(2);
    let parts = vec![evidence, drawer.around(&variable.ty(), layers)];
    Form::Tuple.of(drawer.choices.shuffled(parts))
}

/// A claim that holds only if the type has the mode.
pub fn claim(drawer: &mut Drawer, mode: Mode, ty: &Ty) -> Cast {
    match mode {
        Mode::Exclusive => exclusion(drawer, ty),
        Mode::Duplicable => duplication(drawer, ty),
    }
}

fn duplication(drawer: &mut Drawer, ty: &Ty) -> Cast {
    let pair = Form::Tuple.of([ty.clone(), ty.clone()]);
    let delayed = Form::Arrow.of([Ty::unit(), ty.clone()]);
    let (result, body) = match drawer.choices.below(13) {
// A local type may mention variables that are not its parameters.
9 | 10 => (pair, format!("{TWICE} let data box = Blank | Box {{ held: {ty} }} in
  match twice [box] (Box {{ held = got }}) with Box {{ held = one }}, Box {{ held }} -> (one, held) end")),
11 => (pair, format!("{TWICE} let alias same = {ty} in twice [same] got")),
12 => (Ty::unit(), format!("{TWICE} let _ = twice [{ty}] got in ()")),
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

/// It may also hold because no value has two types at once.
fn exclusion(drawer: &mut Drawer, ty: &Ty) -> Cast {
    match drawer.choices.below(7) {
        6 => Cast::new(drawer, ty.clone(), Form::Dynamic.leaf()).with_body(format!(
            "(fun [z] exclusive z => (consumes it: z) : dynamic = it) [{ty}] got"
        )),
        choice @ (4 | 5) => {
            let [parameter, adopted, argument] = match choice {
                4 => ["z".into(), "z".into(), ty.to_string()],
                _ => [String::new(), ty.to_string(), String::new()],
            };
            Cast::new(drawer, ty.clone(), Ty::unit()).with_body(format!(
                "let data mutable owner {parameter} = Owner adopts {adopted} in
  give got to (Owner : owner {argument})"
            ))
        }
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
