//! Whether an implementation has an interface that is a small edit of its own.

use super::Question;
use super::cast::Cast;
use super::meaning::Writer;
use super::rivals;
use crate::Program;
use crate::grammar::{Definitions, Drawer, Form, Kind, Mode, Ty};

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

fn definition(drawer: &mut Drawer) -> Question {
    let (ty, pair) = rivals::edited(drawer);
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
    let exchange = match own.has_mode(Mode::Duplicable, ty, &[]) && drawer.choices.one_in(2) {
        true => Some((
            Form::Tuple.of([ty.clone(), ty.clone()]),
            "(got, got)\n".to_owned(),
        )),
        false => {
            let uses = Writer::new(drawer.choices, own).using("got", ty, 1);
            let value = Writer::new(drawer.choices, own).making(ty);
            let both = uses.zip(value);
            both.map(|(uses, value)| (ty.clone(), format!("begin\n{uses}end;\n{value}")))
        }
    };
    let (result, body) = exchange.unwrap_or_else(|| (ty.clone(), "got\n".into()));
    let exchange = ty.clone().into_function(result.clone());
    let client = Writer::new(drawer.choices, declared).using("exchange", &exchange, 1);
    question.judgment.meaning = client.map(|client| {
        let mut meaning = with_module(
            format!("{interface}val exchange: {exchange}\n"),
            format!("{implementation}val exchange (consumes got: {ty}) : {result} = {body}"),
        );
        meaning.main += &format!("val () =\n{client}");
        meaning
    });
    question
}
