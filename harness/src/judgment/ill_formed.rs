//! Questions with one mistake that is not about permissions, and that the resolver must refuse.
//!
//! Where the mistake could do harm, the question has a client that would suffer it.

use super::cast::Cast;
use super::interfaces::{two_views, with_module};
use super::meaning::Writer;
use super::misshapen::wrong_type;
use super::rivals::{self, defined};
use super::{Question, code};
use crate::Program;
use crate::grammar::{Body, Definition, Drawer, Form, Kind, Ty, Variable};

pub fn question(drawer: &mut Drawer) -> Question {
    drawer.is_ill_formed = true;
    let question = match drawer.choices.below(28) {
        0 | 1 => None,
        16..21 | 24..28 => code::with_slip(drawer),
        21 | 22 => Some(hidden_name(drawer)),
        23 => Some(wrong_definition(drawer)),
        2 | 3 => wildcard(drawer),
        4 => Some(recursive_value(drawer)),
        5..9 => other_shape(drawer),
        9 | 10 => wrong_fields(drawer),
        11 => Some(wrong_declaration(drawer)),
        _ => wrong_type(drawer),
    };
    question.unwrap_or_else(|| ghost_variable(drawer))
}

/// A variable that exists in types only is used as an expression.
fn ghost_variable(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let (ty, ghost) = (drawer.subject().closed(), drawer.fresh(Kind::Value));
    let name = &ghost.name;
    let from = Form::Bar.of([Form::Singleton.of([ghost.ty()]), ty.at(name)]);
    let uses = [
        format!("{name}"),
        format!("let it, _ = ({name}, 0) in it"),
        format!("(Some {{ contents = {name} }}).contents"),
        format!("(fun (| consumes {name} @ {ty}) : {ty} = {name}) ()"),
        format!("if {name} == got then got else got"),
    ];
    let body = drawer.choices.among(&uses);
    let cast = match drawer.choices.below(3) {
        0 => {
            let body = format!("let flex {ghost} in assert got = {name}; {body}");
            Cast::new(drawer, ty.clone(), ty).with_body(body)
        }
        1 => {
            let body = format!("(fun [{ghost}] (consumes got: {from}) : {ty} = {body}) got");
            Cast::new(drawer, ty.clone(), ty).with_body(body)
        }
        _ => {
            drawer.scope.push(ghost.clone());
            Cast::new(drawer, from, ty).with_body(body)
        }
    };
    cast.ask("ghost-variable", drawer)
}

/// An interface or a definition leaves a part to be inferred, which each user may then choose.
fn wildcard(drawer: &mut Drawer) -> Option<Question> {
    drawer.generalise();
    let ty = drawer.subject().closed();
    let (general, variable, _) = drawer.abstract_part(&ty)?;
    let other = drawer.draw(variable.kind, 0);
    let [vague, chosen] =
        [Variable::new("_", variable.kind).ty(), other].map(|it| general.replace(&variable, it));
    (variable.kind != Kind::Value).then_some(())?;
    let types = drawer.types.spell("", "");
    let identity = Cast::new(drawer, ty.clone(), ty.clone());
    let mut cast = Cast::new(drawer, ty.clone(), chosen);
    let mut program = if drawer.choices.one_in(2) {
        let declared = Cast::new(drawer, ty, vague).ty();
        cast.body = "m::cast got".into();
        with_module(
            format!("{types}val cast: {declared}\n"),
            identity.program(&drawer.types).main,
        )
    } else {
        let alias = Definition::new(
            "vague",
            drawer.scope.clone(),
            Kind::Type,
            Body::Alias(vague),
        );
        cast.body = format!("(fun (consumes it: {0}) : {0} = it) got", alias.general());
        Program::new(format!("{types}{alias}\n"))
    };
    program.main += &format!("val {}\n", cast.definition());
    let client = cast.client(drawer);
    Some(Question::new("wildcard", program, &drawer.types, &cast.ty()).with_client(client))
}

fn recursive_value(drawer: &mut Drawer) -> Question {
    let ty = drawer.subject().closed();
    let definitions = [
        format!("rec it : {ty} = it"),
        "rec it = it".to_owned(),
        "rec it = Some { contents = it }".to_owned(),
        "rec it, twin = (twin, got)".to_owned(),
        format!("rec get () : {ty} = it and it : {ty} = get ()"),
        format!("rec it : {ty} = get () and get () : {ty} = it"),
    ];
    let body = format!("let {} in it", drawer.choices.among(&definitions));
    Cast::new(drawer, ty.clone(), ty)
        .with_body(body)
        .ask("recursive-value", drawer)
}

/// A data type has other fields, constructors or mutability in the interface.
fn other_shape(drawer: &mut Drawer) -> Option<Question> {
    let (ty, pair) = rivals::reshaped(drawer)?;
    Some(two_views(drawer, "other-shape", &ty, &pair))
}

/// A block is built with a field missing, repeated or unknown.
fn wrong_fields(drawer: &mut Drawer) -> Option<Question> {
    let ty = defined(drawer);
    let branches = drawer.types.get(ty.name())?.branches().iter();
    let constructors = branches
        .filter_map(Ty::constructor)
        .filter(|it| !it.fields.is_empty());
    let constructor = drawer.choices.any(constructors)?.clone();
    let copied = |field| format!("{field} = got.{field}");
    let mut fields: Vec<_> = constructor.fields.iter().map(copied).collect();
    let position = drawer.choices.below(fields.len());
    match drawer.choices.below(5) {
        4 if fields.len() > 1 => {
            fields[position] = format!("{} = Up", constructor.fields[(position + 1) % fields.len()])
        }
        0 => fields.push(format!("{} = Up", constructor.fields[position])),
        1 => fields.push("extra = 0".into()),
        _ => _ = fields.remove(position),
    }
    let (name, fields) = (&constructor.name, fields.join("; "));
    let block = if fields.is_empty() {
        name.to_string()
    } else {
        format!("{name} {{ {fields} }}")
    };
    let cast = Cast::new(drawer, ty.clone(), ty);
    Some(
        cast.with_body(format!("match got with {name} -> {block} end"))
            .ask("wrong-fields", drawer),
    )
}

/// A client uses a value, a type or a constructor that the interface does not have.
fn hidden_name(drawer: &mut Drawer) -> Question {
    let ty = drawer.subject().closed();
    let types = drawer.types.spell("", "");
    let value = Writer::new(drawer.choices, &drawer.types).making(&ty);
    let value = value.unwrap_or("  fail\n".into());
    let (declared, hidden) = drawer.choices.among(&[
        ("", "it"),
        ("", "m::it"),
        ("abstract box\n", "(m::Box { held = () }).held"),
        ("", "(Box { held = it }).held"),
        (
            "abstract box\nval boxed: () -> box\n",
            "(let Box { held } = boxed () in held)",
        ),
        ("val boxed: () -> unknown\n", "(boxed () : box).held"),
    ]);
    let mut program = with_module(
        format!("{types}{declared}"),
        format!(
            "{types}data box = Box {{ held: {ty} }}\nval make () : {ty} =\n{value}\
             val boxed () : box = Box {{ held = make () }}\nval it = make ()\n"
        ),
    );
    program.main += &format!("val got = {hidden}\n");
    let client = Writer::new(drawer.choices, &drawer.types).using("got", &ty, 1);
    Question::new("hidden-name", program, &drawer.types, &ty).with_client(client)
}

/// A definition has no meaning, or is used outside its scope, and would let `got` change its type.
fn wrong_definition(drawer: &mut Drawer) -> Question {
    const BODIES: [&str; 9] = [
        "(let data box = Box { held: <F> } in ()); (Box { held = got }).held",
        "(let alias same = <F> in ()); (got : same)",
        "let never duplicable <F> => () : () = let data box = Blank | Box { held: <F> } in () in let it = (fun [z] duplicable z => (it: z) : z = it) (Box { held = got }) in got",
        "let alias same = same in ((got : same) : <T>)",
        "let data box = Box { held: <F>; held: <T> } in let Box { held } = Box { held = got; held = got } in held",
        "let data box = Box { held: <F> } | Box { held: <T> } in match (Box { held = got } : box) with Box { held } -> held end",
        "let data box = [z] Box { held: z } in let Box { held } = (Box { held = got } : box) in held",
        "let data box z z = Box { held: z } in (Box { held = got } : box <F> <T>).held",
        "let data box = Box { held: <F> } and box = Other { held: <T> } in (Box { held = got } : box).held",
    ];
    let ty = drawer.subject();
    let [from, to] = <[Ty; 2]>::from(drawer.pair_from(ty)).map(|it| it.closed());
    let body = drawer.choices.among(&BODIES);
    let body = body
        .replace("<F>", &from.to_string())
        .replace("<T>", &to.to_string());
    Cast::new(drawer, from, to)
        .with_body(body)
        .ask("wrong-definition", drawer)
}

/// An interface declares a type with other parameters, or with a fact of a form that has no meaning.
fn wrong_declaration(drawer: &mut Drawer) -> Question {
    const DECLARATIONS: [&str; 12] = [
        "abstract box a b fact exclusive (box a b) fact exclusive a => exclusive (box a b)",
        "abstract box a b fact duplicable a => duplicable (box b a)",
        "abstract box a b abstract box a b",
        "abstract box a",
        "abstract box a b c",
        "abstract box a (b: perm)",
        "abstract box a b : perm",
        "abstract box a b fact duplicable (box int b)",
        "abstract box a b fact duplicable a => duplicable (box a a)",
        "abstract box a b fact duplicable (option a) => duplicable (box a b)",
        "abstract box a b fact duplicable a",
        "abstract box a b val missing: int",
    ];
    let parameters = ["a", "b"].map(|name| Variable::new(name, Kind::Type));
    let ty = drawer.under(&parameters, Drawer::subject);
    let types = drawer.types.spell("", "");
    let interface = format!("{types}{}\n", drawer.choices.among(&DECLARATIONS));
    let program = with_module(interface, format!("{types}alias box a b = {ty}\n"));
    Question::new("wrong-declaration", program, &drawer.types, &ty)
}
