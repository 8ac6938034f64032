//! Whether a value has a type after a statement: a join, a write, a tag update, an adoption.

use super::Question;
use super::cast::Cast;
use crate::grammar::{Body, Constructor, Drawer, Form, Kind, Ty};

/// Ways to run one of `<A>` and `<B>`, by the parameter `flag`.
const FORKS: [&str; 5] = [
    "if flag then (<A>) else (<B>)",
    "if flag then (<B>) else (<A>)",
    "match flag with None -> (<B>) | Some { contents = True } -> (<A>) | Some -> (<B>) end",
    "match flag with Some { contents = False } -> (<B>) | None -> (<B>) | Some -> (<A>) end",
    "if flag then (if force flag then (<A>) else (<B>)) else (<B>)",
];

pub fn effect(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let on_block = drawer
        .choices
        .one_in(2)
        .then(|| on_a_block(drawer))
        .flatten();
    let mut cast = on_block.unwrap_or_else(|| on_two_values(drawer));
    if cast.body.contains("flag") {
        let flag = Ty::apply("option", [Ty::apply("bool", [])]);
        cast.parameters.push(("flag", flag));
    }
    cast.ask_early_or_late("effect", drawer)
}

fn fork(drawer: &mut Drawer, one: &str, other: &str) -> String {
    let fork = drawer.choices.among(&FORKS);
    format!("({})", fork.replace("<A>", one).replace("<B>", other))
}

/// A statement that runs always, or in one arm, or in each.
fn perhaps(drawer: &mut Drawer, statement: &str) -> String {
    match drawer.choices.below(4) {
        0 | 1 => statement.to_owned(),
        2 => fork(drawer, statement, ""),
        _ => fork(drawer, statement, statement),
    }
}

/// `got` and `other` have types that are nearly the same.
fn on_two_values(drawer: &mut Drawer) -> Cast {
    let ty = drawer.subject();
    let (one, other) = drawer.pair_from(ty);
    let (one, other) = (one.closed(), other.closed());
    let claimed = drawer.choices.among(&[&one, &other]).clone();
    let (from, to, body) = match drawer.choices.below(6) {
        0 | 1 => {
            let joined = fork(drawer, "got", "other");
            match drawer.choices.one_in(3) {
                true => {
                    let both = Form::Tuple.of([claimed, one.clone()]);
                    (one, both, format!("let it = {joined} in (it, got)"))
                }
                false => (one, claimed, format!("let it = {joined} in it")),
            }
        }
        2 => {
            let write = drawer
                .choices
                .among(&["got := other", "got.contents <- other"]);
            let write = perhaps(drawer, write);
            (
                one.reference(),
                claimed.reference(),
                format!("{write}; got"),
            )
        }
        3 => {
            let eat = format!("let eat (consumes it: {claimed}) : () = () in");
            let second = drawer.choices.among(&["", "eat other"]);
            let eaten = fork(drawer, "eat got", second);
            (one.clone(), one, format!("{eat} {eaten}; got"))
        }
        4 => {
            let [same, differ] = drawer.choices.among(&[["got", "other"], ["got", "fail"]]);
            let body = match drawer.choices.below(3) {
                0 => format!("if got == other then {same} else {differ}"),
                1 => format!("if got != other then {differ} else {same}"),
                _ => "(if got == other then ()); got".to_owned(),
            };
            (one, other.clone(), body)
        }
        _ => {
            let owner = Ty::apply("owner", [claimed.reference()]);
            let body = format!(
                "let data mutable owner z = Owner adopts z in let pool : {owner} = Owner in
  let cell = newref other in give cell to pool; take cell from pool; !cell"
            );
            (one.clone(), one, body)
        }
    };
    let mut cast = Cast::new(drawer, from, to).with_body(body);
    cast.parameters.push(("other", other));
    cast
}

/// `got` has an invented data type, which it is claimed to keep, or nearly.
fn on_a_block(drawer: &mut Drawer) -> Option<Cast> {
    let size = 1 + drawer.choices.below(2);
    let definition = drawer.invent(Kind::Type, size);
    let ty = drawer.applied(&definition, 0);
    let Some(Body::Data { branches, adopts }) = drawer.types.unfold(&ty) else {
        return None;
    };
    let mut block = drawer.choices.any(branches.iter())?;
    while !matches!(block.form, Form::Block(_)) {
        block = &block.parts[0];
    }
    let constructor = block.constructor()?;
    let siblings = branches.iter().filter_map(Ty::constructor);
    let sibling = drawer.choices.any(siblings)?;
    let field = drawer
        .choices
        .any(constructor.fields.iter().zip(&*block.parts));
    let mut other = None;
    let mut like = |drawer: &mut Drawer, ty: &Ty| {
        let ty = if ty.is_well_formed(&drawer.scope) {
            ty.clone()
        } else {
            drawer.ty(0)
        };
        other = Some(drawer.pair_from(ty).0.closed());
    };
    let mut result = if drawer.choices.one_in(4) {
        drawer.edit(&ty)
    } else {
        ty.clone()
    };
    let statement = match (drawer.choices.below(5), field, &adopts) {
        (0..3, _, Some(adopted)) => {
            like(drawer, adopted);
            result = Form::Tuple.of([Form::Dynamic.leaf(), result]);
            let retag = format!("tag of got <- {}; ", sibling.name);
            let retag = drawer.choices.among(&["", &retag]);
            format!("give other to got; {retag}(other, got)")
        }
        (0 | 1, Some((field, ty)), _) if constructor.is_mutable || drawer.choices.one_in(4) => {
            like(drawer, ty);
            perhaps(drawer, &format!("got.{field} <- other")) + "; got"
        }
        (2, ..) if constructor.is_mutable || drawer.choices.one_in(4) => {
            perhaps(drawer, &format!("tag of got <- {}", sibling.name)) + "; got"
        }
        (3, Some((field, ty)), _) if ty.is_well_formed(&drawer.scope) => {
            result = Form::Tuple.of([ty.closed(), result.closed()]);
            format!("(got.{field}, got)")
        }
        _ => {
            let target = drawer.choices.among(&[constructor, constructor, sibling]);
            rebuilt(drawer, constructor, target)
        }
    };
    let body = format!("match got with {} -> {statement} end", constructor.name);
    let mut cast = Cast::new(drawer, ty, result).with_body(body);
    cast.arm = Some(constructor.name.clone());
    cast.parameters.extend(other.map(|ty| ("other", ty)));
    Some(cast)
}

/// A new block of the old one's fields, written in any order, and perhaps with two of them swapped.
fn rebuilt(drawer: &mut Drawer, old: &Constructor, new: &Constructor) -> String {
    let mut contents: Vec<_> = old
        .fields
        .iter()
        .map(|field| format!("got.{field}"))
        .collect();
    contents.resize(new.fields.len(), "0".into());
    let count = contents.len();
    if count == 0 {
        return new.name.to_string();
    }
    if drawer.choices.one_in(2) {
        contents.swap(0, drawer.choices.below(count));
    }
    let assigned = |(field, contents)| format!("{field} = {contents}");
    let mut fields: Vec<_> = new.fields.iter().zip(contents).map(assigned).collect();
    fields.rotate_left(drawer.choices.below(count));
    format!("{} {{ {} }}", new.name, fields.join("; "))
}
