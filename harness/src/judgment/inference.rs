//! Subtypings in which flexible variables stand for parts of the types.

use super::Question;
use super::cast::Cast;
use super::subtyping::drawn;
use crate::grammar::{Drawer, Form, Kind, Name, Ty, Variable, binders};

/// Parts of the types are left for the checker to infer, so that it takes and converts
/// permissions whose modes it does not know yet.
pub fn inferred(drawer: &mut Drawer) -> Question {
    if drawer.choices.one_in(4)
        && let Some(cast) = about_itself(drawer)
    {
        return cast.ask("inference", drawer);
    }
    let cast = drawn(drawer);
    let mut both = Form::Arrow.of([cast.parameters[0].1.clone(), cast.result.clone()]);
    let mut unknowns: Vec<Variable> = Vec::new();
    for _ in 0..1 + drawer.choices.below(3) {
        if let Some((general, variable, _)) = drawer.under(&unknowns, |it| it.abstract_part(&both))
            && general.form == Form::Arrow
        {
            both = general;
            unknowns.push(variable);
        }
    }
    let (from, to) = (&both.parts[0], &both.parts[1]);
    let flexible: String = unknowns
        .iter()
        .map(|it| format!("let flex {it} in "))
        .collect();
    let spare = unknowns
        .iter()
        .find(|it| it.kind == Kind::Perm && drawer.choices.one_in(2));
    let spare = spare.map_or("empty", |it| &it.name);
    let arm = constructor_of(drawer, &cast.parameters[0].1);
    let finish = match &arm {
        Some(constructor) => format!("match got with {constructor} -> step (); got end"),
        None => "step (); got".to_owned(),
    };
    let header = format!("let step (| consumes (got @ {from} * {spare})) : (| got @ {to})");
    let binders = binders(&unknowns);
    let body = match drawer.choices.below(6) {
        0 => format!("{flexible}assert got @ {from}; assert got @ {to}; got"),
        1 => format!("let step {binders}(consumes it: {from}) : {to} = it in step got"),
        2 => format!("{flexible}let step (consumes it: {from}) : {to} = it in step got"),
        3 => format!("{flexible}{header} = () in {finish}"),
        4 => format!(
            "{flexible}{header} = assert got @ {} in {finish}",
            cast.result
        ),
        _ => format!("{flexible}let step () : {to} = (got : {from}) in let _ = step () in step ()"),
    };
    Cast { arm, body, ..cast }.ask("inference", drawer)
}

fn constructor_of(drawer: &mut Drawer, ty: &Ty) -> Option<Name> {
    let branches = drawer.types.get(ty.name())?.branches();
    let branch = drawer
        .choices
        .any(branches.iter().chain(branches).map(Some).chain([None]))??;
    Some(branch.constructor()?.name.clone())
}

/// A flexible permission turns out to be about the very value that is being converted, so that
/// the conversion needs a fact that it has already moved or unfolded.
fn about_itself(drawer: &mut Drawer) -> Option<Cast> {
    let parameters = [Kind::Perm, Kind::Type, Kind::Type].map(|kind| drawer.fresh(kind));
    let definition = drawer.invent_over(parameters.to_vec(), Kind::Type, 0);
    let branches = definition.branches().iter().filter_map(Ty::constructor);
    let constructor = drawer.choices.any(branches)?;
    let fields = constructor.fields.iter().map(|_| Form::Unknown.leaf());
    let block = Form::Block(constructor.clone()).of(fields.chain([Form::Empty.leaf()]));
    let spare = drawer.fresh(Kind::Perm);
    let mut flexible = format!("let flex {spare} in ");
    let (mut given, mut from, mut to) = (
        vec![Form::Empty.leaf()],
        vec![spare.ty()],
        vec![block.at("got")],
    );
    for _ in 0..2 {
        let (argument, unknown) = (drawer.ty(0), drawer.fresh(Kind::Type));
        flexible += &format!("let flex {unknown} in ");
        from.push(drawer.choices.among(&[unknown.ty(), argument.clone()]));
        to.push(
            drawer
                .choices
                .among(&[Form::Unknown.leaf(), argument.clone()]),
        );
        given.push(argument);
    }
    let [given, from, to] = [given, from, to].map(|it| definition.applied(it));
    let body = format!(
        "{flexible}let step (| consumes (got @ {from} * {})) : () = assert got @ {to} in
  match got with {} -> step () end",
        spare.name, constructor.name
    );
    let arm = Some(constructor.name.clone());
    Some(Cast {
        arm,
        body,
        ..Cast::new(drawer, given, Ty::unit())
    })
}
