//! Whether an implementation has an interface that is a small edit of its own.

use super::Question;
use super::cast::Cast;
use super::meaning::Writer;
use super::subtyping::ordered;
use crate::Program;
use crate::grammar::{Body, Definition, Definitions, Drawer, Form, Kind, Mode, Ty};
use crate::grammar::{binders, mode_name};

/// A program of one module, `m`, which the main file opens.
pub fn with_module(interface: String, implementation: String) -> Program {
    let mut program = Program::new("open m\n");
    program.set_file("m.mzi", interface);
    program.set_file("m.mz", implementation);
    program
}

pub fn signature_or_definition(drawer: &mut Drawer) -> Question {
    match drawer.choices.below(5) {
        0 | 1 => signature(drawer),
        2 => export(drawer),
        _ => definition(drawer),
    }
}

fn signature(drawer: &mut Drawer) -> Question {
    drawer.generalise();
    let ty = drawer.subject().closed();
    let mut cast = Cast::new(drawer, ty.clone(), ty.clone());
    if let Some(variable) = drawer
        .variable(Kind::Type)
        .filter(|_| drawer.choices.one_in(3))
    {
        cast.hypotheses.push((Mode::Duplicable, variable));
        cast.result = Form::Tuple.of([ty.clone(), ty]);
        cast.body = "(got, got)".into();
    }
    drawer.scope.clear();
    let declared = drawer.edit(&cast.ty());
    let types = &drawer.types;
    let interface = format!("{}val cast: {declared}\n", types.spell("", ""));
    let program = with_module(interface, cast.program(types).main);
    let client = Writer::new(drawer.choices, types).using("cast", &declared, 1);
    Question::new("interface", program, types, &declared).with_client(client)
}

/// A value that is not a function is exported, which copies it.
fn export(drawer: &mut Drawer) -> Question {
    let ty = drawer.subject();
    let (own, declared) = drawer.pair_from(ty);
    let (types, choices) = (&drawer.types, &mut *drawer.choices);
    let value = Writer::new(choices, types)
        .making(&own)
        .unwrap_or("  Up\n".into());
    let text = types.spell("", "");
    let implementation = format!("{text}val it : {own} =\n{value}");
    let program = with_module(format!("{text}val it: {declared}\n"), implementation);
    let client = Writer::new(choices, types).using("it", &declared, 1);
    Question::new("interface", program, types, &declared).with_client(client)
}

/// A closed instance of a new definition.
pub fn defined(drawer: &mut Drawer) -> Ty {
    let size = 1 + drawer.choices.below(3);
    let definition = drawer.invent(Kind::Type, size);
    drawer.applied(&definition, 0)
}

fn definition(drawer: &mut Drawer) -> Question {
    let ty = defined(drawer);
    drawer.room_for_definitions = 0;
    let mut pair = [drawer.types.clone(), drawer.types.clone()];
    let position = drawer.choices.below(pair[0].0.len());
    let edited = &mut pair[drawer.choices.below(2)].0[position];
    // An edit may mention what is defined before, and nothing else.
    drawer.types.0.truncate(position);
    drawer.scope = edited.parameters.clone();
    if let Some(part) = drawer.choices.any(edited.types_mut().into_iter()) {
        let new = drawer.edit(part);
        if new.constructor() == part.constructor() {
            *part = new;
        }
    }
    two_views(drawer, "interface", &ty, &pair)
}

/// The two sides of a module define a type in their own ways, and pass values of it to each other.
pub fn two_views(
    drawer: &mut Drawer,
    topic: &'static str,
    ty: &Ty,
    [own, declared]: &[Definitions; 2],
) -> Question {
    let (interface, implementation) = (declared.spell("", ""), own.spell("", ""));
    let program = with_module(interface.clone(), implementation.clone());
    let mut question = Question::new(topic, program, declared, ty);
    let uses = Writer::new(drawer.choices, own).using("got", ty, 1);
    let value = Writer::new(drawer.choices, own).making(ty);
    let exchange = ty.clone().into_function(ty.clone());
    let client = Writer::new(drawer.choices, declared).using("exchange", &exchange, 1);
    if let (Some(uses), Some(value), Some(client)) = (uses, value, client) {
        let mut meaning = with_module(
            format!("{interface}val exchange: {exchange}\n"),
            format!(
                "{implementation}val exchange (consumes got: {ty}) : {ty} = begin\n{uses}end;\n{value}"
            ),
        );
        meaning.main += &format!("val () =\n{client}");
        question.judgment.meaning = Some(meaning);
    }
    question
}

/// An abstract type is declared with a variance or a fact, on which a client then relies.
pub fn abstraction(drawer: &mut Drawer) -> Question {
    let count = drawer.choices.among(&[1, 1, 2, 2, 3]);
    let parameters: Vec<_> = (0..count).map(|_| drawer.fresh_of_any_kind()).collect();
    let size = drawer.choices.below(4);
    let position = drawer.choices.below(count);
    let inside = match drawer.choices.one_in(2) {
        true => drawer.around(&parameters[position].ty(), size),
        false => drawer.under(&parameters, |it| it.ty(size)).closed(),
    };
    let hidden = Definition {
        name: "hidden".into(),
        parameters: parameters.clone(),
        kind: Kind::Type,
        body: Body::Alias(inside.clone()),
        joins_previous: false,
    };
    let (declaration, cast) =
        match parameters[position].kind != Kind::Value && drawer.choices.one_in(2) {
            true => with_variance(drawer, &hidden, &inside, position),
            false => with_fact(drawer, &hidden, &inside),
        };
    let (types, general, binders) = (
        drawer.types.spell("", ""),
        hidden.general(),
        binders(&parameters),
    );
    let interface = format!(
        "{types}{declaration}
val hide: {binders}(consumes {inside}) -> {general}
val show: {binders}(consumes {general}) -> {inside}\n"
    );
    let implementation = format!(
        "{types}{hidden}
val hide {binders}(consumes it: {inside}) : {general} = it
val show {binders}(consumes it: {general}) : {inside} = it\n"
    );
    let mut program = with_module(interface, implementation);
    program.main += &format!("val {}\n", cast.definition());
    let client = cast.client(drawer);
    Question::new("abstraction", program, &drawer.types, &inside).with_client(client)
}

/// `function [t] [u]`
fn applied(function: &str, arguments: &[Ty]) -> String {
    arguments
        .iter()
        .fold(function.to_owned(), |text, it| format!("{text} [{it}]"))
}

fn with_variance(
    drawer: &mut Drawer,
    hidden: &Definition,
    inside: &Ty,
    position: usize,
) -> (String, Cast) {
    drawer.scope = hidden.parameters.clone();
    let mut pair = ordered(drawer, hidden.parameters[position].kind);
    let is_contravariant = drawer.choices.one_in(3);
    pair.rotate_left(is_contravariant.into());
    let mut signs = vec![""; position];
    signs.push(if is_contravariant { "-" } else { "+" });
    let [from, to] = pair.map(|it| hidden.general().with_part(position, it).parts);
    let body = format!("{} ({} got)", applied("show", &to), applied("hide", &from));
    let [from, to] = [from, to].map(|it| inside.substitute(&hidden.parameters, &it));
    let cast = Cast::new(drawer, from, to).with_body(body);
    (format!("abstract {}", hidden.head(&signs)), cast)
}

fn with_fact(drawer: &mut Drawer, hidden: &Definition, inside: &Ty) -> (String, Cast) {
    drawer.scope = hidden.parameters.clone();
    let general = hidden.general();
    let (hide, show) = (
        applied("hide", &general.parts),
        applied("show", &general.parts),
    );
    let mode = drawer.mode(&general);
    let (result, body) = match mode {
        Mode::Exclusive => (Form::Dynamic.leaf(), format!("{hide} got")),
        Mode::Duplicable => (
            Form::Tuple.of([inside.clone(), inside.clone()]),
            format!("let it = {hide} got in ({show} it, {show} it)"),
        ),
    };
    let mut cast = Cast::new(drawer, inside.clone(), result).with_body(body);
    let mut declaration = format!("abstract {} fact ", hidden.head(&[]));
    for parameter in general.parts.iter().filter(|it| it.kind() != Kind::Value) {
        if !drawer.choices.one_in(3) {
            let mode = drawer.mode(parameter);
            declaration += &format!("{} {parameter} => ", mode_name(mode));
            cast.hypotheses.push((mode, parameter.clone()));
        }
    }
    (format!("{declaration}{} {general}", mode_name(mode)), cast)
}
