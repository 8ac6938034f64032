//! Whether a value of one type has another, which is a small edit of it.

use super::Question;
use super::cast::Cast;
use crate::generate::routes;
use crate::grammar::{Definition, Drawer, Form, Kind, Name, Ty, Variable, binders};

fn drawn(drawer: &mut Drawer) -> Cast {
    drawer.generalise();
    let ty = drawer.subject();
    let (mut from, mut to) = drawer.pair_from(ty);
    if drawer.choices.one_in(4) {
        let (hole, layers) = (drawer.fresh(Kind::Type), 1 + drawer.choices.below(2));
        let context = drawer.around(&hole.ty(), layers);
        [from, to] = [from, to].map(|it| context.replace(&hole, it.closed()));
    }
    Cast::new(drawer, from, to)
}

pub fn plain(drawer: &mut Drawer) -> Question {
    let mut cast = drawn(drawer);
    if drawer.choices.one_in(6)
        && let Some(variable) = drawer.variable(Kind::Type)
    {
        cast.hypotheses.push((drawer.mode(&variable), variable));
    }
    cast.ask_with_law("subtyping", drawer)
}

/// Two arguments, of which one says strictly more than the other.
pub fn ordered(drawer: &mut Drawer, kind: Kind) -> [Ty; 2] {
    let variable = drawer.fresh(kind);
    drawer.scope.push(variable.clone());
    let weaker = match kind {
        Kind::Type => Form::Unknown.leaf(),
        Kind::Perm => Form::Empty.leaf(),
        Kind::Value => {
            let other = drawer.fresh(kind);
            drawer.scope.push(other.clone());
            other.ty()
        }
    };
    [variable.ty(), weaker]
}

/// A new data type, and the position of a parameter that occurs in it once.
pub fn with_one_occurrence(drawer: &mut Drawer) -> (Definition, usize) {
    let (parameter, layers) = (
        drawer.fresh_of_any_kind(),
        drawer.choices.among(&[1, 1, 2, 2, 3]),
    );
    let field = drawer.around(&parameter.ty(), layers);
    let definition = drawer.data_around(&parameter, &field);
    let position = definition.parameters.iter().position(|it| *it == parameter);
    (definition, position.unwrap_or(0))
}

/// The edit is in one argument of a new definition, so the answer rests on its variance.
pub fn variance(drawer: &mut Drawer) -> Question {
    let (definition, position) = match drawer.choices.among(&[0, 0, 0, 0, 2, 3, 4]) {
        0 => with_one_occurrence(drawer),
        size => {
            let definition = drawer.invent(Kind::Type, size);
            let position = drawer.choices.below(definition.parameters.len());
            (definition, position)
        }
    };
    let whole = drawer.applied(&definition, 0);
    let (from, to) = match definition.parameters.get(position) {
        None => drawer.pair_from(whole),
        Some(parameter) => {
            let mut pair = ordered(drawer, parameter.kind);
            pair.rotate_left(drawer.choices.below(2));
            pair.map(|argument| whole.with_part(position, argument))
                .into()
        }
    };
    Cast::new(drawer, from, to).ask_with_law("variance", drawer)
}

/// The claim is made by one of the other rules that compare types.
pub fn routed(drawer: &mut Drawer) -> Question {
    let cast = drawn(drawer);
    let (from, to) = (&cast.parameters[0].1, &cast.result);
    let body = match drawer.choices.one_in(4) {
        true => through_tail_call(drawer, from, to),
        false => routes::body(drawer.choices, &from.to_string(), &to.to_string()),
    };
    cast.with_body(body).ask("route", drawer)
}

/// A conversion is left pending inside a block, and a polymorphic function, which cannot see it,
/// hands it to a last call. That call's result is converted in its turn.
fn through_tail_call(drawer: &mut Drawer, from: &Ty, to: &Ty) -> String {
    let last = match drawer.choices.below(3) {
        0 => to.clone(),
        1 => drawer.edit(to),
        _ => Form::Bar.of([to.clone(), Ty::known_permission()]),
    };
    let mutable = drawer.choices.among(&["mutable ", ""]);
    format!(
        "let data {mutable}cell z = Blank | Cell {{ held: z }} in
  let open_ [z] (consumes it: cell z) : z = match it with Cell {{ held }} -> held end in
  let last (consumes it: cell {to}) : {last} = open_ it in
  let it : cell {from} = Cell {{ held = got }} in last it"
    )
}

/// Parts of the types are left for the checker to infer, so that it takes and converts
/// permissions whose modes it does not know yet.
pub fn inferred(drawer: &mut Drawer) -> Question {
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
