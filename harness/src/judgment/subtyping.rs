//! Whether a value of one type has another, which is a small edit of it.

use super::Question;
use super::cast::Cast;
use crate::generate::routes;
use crate::grammar::{Binding, Definition, Drawer, Form, Kind, Ty, Variable};

pub fn drawn(drawer: &mut Drawer) -> Cast {
    drawer.generalise();
    let (mut from, mut to) = match drawer.choices.one_in(8) {
        true => with_rival_binders(drawer).into(),
        false => {
            let ty = drawer.subject();
            drawer.pair_from(ty)
        }
    };
    for ty in [&mut from, &mut to] {
        if drawer.choices.one_in(8) {
            *ty = drawer.with_alias(ty).unwrap_or_else(|| ty.clone());
        }
    }
    if drawer.choices.one_in(4) {
        let (hole, layers) = (drawer.fresh(Kind::Type), 1 + drawer.choices.below(2));
        let context = drawer.around(&hole.ty(), layers);
        [from, to] = [from, to].map(|it| context.replace(&hole, it.closed()));
    }
    Cast::new(drawer, from, to)
}

/// Two types under the same nested quantifiers, which differ in the variable that one place has,
/// or in the order of the quantifiers. An alias between the quantifiers has a bound argument.
pub fn with_rival_binders(drawer: &mut Drawer) -> [Ty; 2] {
    let kind = drawer
        .choices
        .among(&[Kind::Type, Kind::Type, Kind::Perm, Kind::Value]);
    let count = drawer.choices.among(&[2, 2, 2, 3]);
    let variables: Vec<_> = (0..count).map(|_| drawer.fresh(kind)).collect();
    let mut mention = || {
        let variable = drawer.choices.among(&variables);
        drawer.around(&variable.ty(), 0)
    };
    let [given, taken, other] = [(); 3].map(|()| mention());
    let mut pair = match drawer.choices.below(5) {
        3 => [given, other],
        4 => [&given, &other]
            .map(|it| Form::Tuple.of([taken.clone().into_function(Ty::int()), it.clone()])),
        0 => [&given, &other]
            .map(|it| Form::Tuple.of([it.clone(), taken.clone().into_function(Ty::int())])),
        1 => [&taken, &other].map(|it| given.clone().into_function(it.clone())),
        _ => [&given, &other].map(|it| it.clone().into_function(taken.clone())),
    };
    let quantifier = |variable: Variable| match drawer.choices.one_in(3) {
        true => Form::Exists(variable, Binding::Written),
        false => Form::Forall(variable, Binding::Written),
    };
    let one: Vec<_> = variables.into_iter().map(quantifier).collect();
    let mut other = one.clone();
    other.rotate_left(drawer.choices.one_in(4).into());
    for quantifiers in one.into_iter().zip(other) {
        let hole = drawer.fresh(Kind::Type);
        let context = match drawer.choices.below(4) {
            0 | 1 => hole.ty(),
            2 => Form::Arrow.of([Ty::unit(), hole.ty()]),
            _ => drawer.around(&hole.ty(), 1),
        };
        for (ty, quantifier) in pair.iter_mut().zip(<[Form; 2]>::from(quantifiers)) {
            let mut quantified = quantifier.of([ty.clone()]);
            if drawer.choices.one_in(4) {
                quantified = drawer.with_alias(&quantified).unwrap_or(quantified);
            }
            *ty = context.replace(&hole, quantified);
        }
    }
    pair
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
    if drawer.choices.one_in(3) {
        return through_tail_call(drawer).ask("route", drawer);
    }
    let cast = drawn(drawer);
    let (from, to) = (&cast.parameters[0].1, &cast.result);
    let body = routes::body(drawer.choices, &from.to_string(), &to.to_string());
    cast.with_body(body).ask("route", drawer)
}

/// A conversion is left pending inside a block, and a polymorphic function, which cannot see it,
/// hands it to a last call. That call's result is converted in its turn.
fn through_tail_call(drawer: &mut Drawer) -> Cast {
    let (hole, layers) = (drawer.fresh(Kind::Type), drawer.choices.below(3));
    let held = drawer.around(&hole.ty(), layers);
    let [from, to] = match drawer.choices.one_in(3) {
        true => {
            let ty = drawer.subject();
            <[Ty; 2]>::from(drawer.pair_from(ty)).map(|it| it.closed())
        }
        false => ordered(drawer, Kind::Type),
    };
    let [given, wanted] = [&from, &to].map(|it| held.replace(&hole, it.clone()));
    let local = Form::Arrow.of([Ty::unit(), Ty::unit()]).at("idle");
    let last = match drawer.choices.below(6) {
        0 => wanted.clone(),
        1 => drawer.edit(&wanted),
        2 => Form::Bar.of([wanted.clone(), Ty::known_permission()]),
        _ => Form::Bar.of([wanted.clone(), local]),
    };
    let mutable = drawer.choices.among(&["mutable ", "mutable ", ""]);
    Cast::new(drawer, given, wanted).with_body(format!(
        "let data {mutable}cell {hole} = Blank | Cell {{ held: {held} }} in
  let open_ [{hole}] (consumes it: cell {hole}) : {held} = match it with Cell {{ held }} -> held end in
  let idle () : () = () in
  let last (consumes it: cell {to}) : {last} = open_ it in
  let it : cell {from} = Cell {{ held = got }} in let it = last it in it"
    ))
}
