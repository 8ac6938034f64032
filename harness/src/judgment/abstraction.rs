//! What follows from the variance or the fact that an interface declares for an abstract type.
//!
//! The question is asked outside the module. Its client is inside, where it can make and use
//! values of the type.

use super::cast::Cast;
use super::interfaces::with_module;
use super::subtyping::ordered;
use super::{Question, modes};
use crate::grammar::{Body, Definition, Drawer, Kind, Mode, Ty};

pub fn abstraction(drawer: &mut Drawer) -> Question {
    let (own, position) = representation(drawer);
    let place = drawer.types.0.len() - 1;
    let facts = Body::Abstract(Vec::new());
    let mut declared = Definition::new(&own.name, own.parameters.clone(), own.kind, facts);
    drawer.scope = own.parameters;
    // Types that rest on it are defined after it, and have no fact of their own.
    let (hole, layers) = (drawer.fresh(own.kind), drawer.choices.among(&[0, 0, 0, 1]));
    let context = drawer.around(&hole.ty(), layers);
    let whole = |ty: Ty| context.replace(&hole, ty);
    let cast = match drawer.scope[position].kind != Kind::Value && drawer.choices.one_in(3) {
        true => with_variance(drawer, &mut declared, position, whole),
        false => with_fact(drawer, &mut declared, position, whole),
    };
    let mut outside = drawer.types.clone();
    outside.0[place] = declared;
    let (interface, implementation) = (outside.spell("", ""), drawer.types.spell("", ""));
    let (main, ty) = (format!("val {}\n", cast.definition()), cast.ty());
    let mut program = with_module(interface.clone(), implementation.clone());
    program.main += &main;
    let mut question = Question::new("abstraction", program, &drawer.types, &ty);
    question.judgment.meaning = cast.client(drawer).map(|client| {
        let mut meaning = with_module(
            format!("{interface}val run: {ty} -> ()\n"),
            format!("{implementation}val run (cast: {ty}) : () =\n{client}"),
        );
        meaning.main += &format!("{main}val () = run cast\n");
        meaning
    });
    question
}

/// A new last definition, and the position of the parameter that the question is about.
fn representation(drawer: &mut Drawer) -> (Definition, usize) {
    let count = drawer.choices.among(&[1, 1, 2, 2, 3]);
    let parameters: Vec<_> = (0..count).map(|_| drawer.fresh_of_any_kind()).collect();
    let (size, position) = (drawer.choices.below(3), drawer.choices.below(count));
    let inside = match drawer.choices.below(8) {
        0..4 => drawer.around(&parameters[position].ty(), size),
        4 => drawer.under(&parameters, |it| it.permission(size)),
        _ => drawer.under(&parameters, |it| it.ty(size)).closed(),
    };
    let alias = Definition::new("hidden", parameters, inside.kind(), Body::Alias(inside));
    drawer.types.0.push(alias.clone());
    (alias, position)
}

fn with_variance(
    drawer: &mut Drawer,
    declared: &mut Definition,
    position: usize,
    whole: impl Fn(Ty) -> Ty,
) -> Cast {
    let mut pair = ordered(drawer, declared.parameters[position].kind);
    let is_contravariant = drawer.choices.one_in(3);
    pair.rotate_left(usize::from(is_contravariant != drawer.choices.one_in(8)));
    let signed = position + usize::from(drawer.choices.one_in(8));
    declared.sign = Some((signed, if is_contravariant { '-' } else { '+' }));
    let [from, to] = pair.map(|it| whole(declared.general().with_part(position, it)));
    Cast::new(drawer, from, to)
}

/// The fact is used as it stands, with a premise missing, or backwards.
fn with_fact(
    drawer: &mut Drawer,
    declared: &mut Definition,
    position: usize,
    whole: impl Fn(Ty) -> Ty,
) -> Cast {
    let general = declared.general();
    let mut premises = Vec::new();
    for (position, parameter) in general.parts.iter().enumerate() {
        if parameter.kind() != Kind::Value && !drawer.choices.one_in(3) {
            premises.push((drawer.mode(parameter), position));
        }
    }
    let mode = drawer.mode(&general);
    declared.body = Body::Abstract(vec![(mode, premises.clone())]);
    let about_parameter = |(mode, position): (Mode, usize)| (mode, general.parts[position].clone());
    let backwards = premises.iter().find(|it| it.1 == position);
    let (hypotheses, (mode, subject)) = match (drawer.choices.below(6), backwards) {
        (0 | 1, Some(&premise)) => {
            let (needed, parameter) = about_parameter(premise);
            let subject = drawer.around(&parameter, 0);
            (vec![(mode, whole(general.clone()))], (needed, subject))
        }
        (choice, _) => {
            premises.retain(|it| choice != 2 || it.1 != position);
            let hypotheses = premises.into_iter().map(about_parameter).collect();
            (hypotheses, (mode, whole(general.clone())))
        }
    };
    Cast {
        hypotheses,
        ..modes::claim(drawer, mode, &subject)
    }
}
