//! Questions in which one name has two meanings.

use super::cast::Cast;
use super::interfaces::with_module;
use super::meaning::Writer;
use super::{Question, rivals};
use crate::Program;
use crate::generate::choices::Choices;
use crate::generate::routes;
use crate::grammar::{Drawer, Kind, Ty};

/// Whether a type is the same after the names in it have been defined again.
pub fn redefined(drawer: &mut Drawer) -> Question {
    let (hole, layers) = (drawer.fresh(Kind::Type), drawer.choices.below(3));
    let room = std::mem::take(&mut drawer.room_for_definitions);
    let context = drawer.around(&hole.ty(), layers);
    drawer.room_for_definitions = room;
    let reshaped = drawer.choices.one_in(2).then(|| rivals::reshaped(drawer));
    let (ty, [old, new]) = reshaped.flatten().unwrap_or_else(|| rivals::edited(drawer));
    let ty = context.replace(&hole, ty);
    let body = routes::body(drawer.choices, "old", &ty.to_string());
    let cast = Cast::new(drawer, Ty::apply("old", []), ty.clone()).with_body(body);
    let value = Writer::new(drawer.choices, &old).making(&ty);
    let uses = Writer::new(drawer.choices, &new).using("it", &ty, 1);
    let client = value.as_ref().and(uses);
    let client = client.map(|uses| format!("  let it = cast (make ()) in\n{uses}"));

    let first = format!("{}alias old = {ty}\n", old.spell("", ""));
    let make = format!(
        "val make () : old =\n{}",
        value.as_deref().unwrap_or("fail\n")
    );
    let second = cast.program(&new).main;
    let program = match drawer.choices.below(3) {
        0 => Program::new(format!("{first}{make}{second}")),
        1 => {
            let mut program = with_module(format!("{first}val make: () -> old\n"), first + &make);
            program.main += &second;
            program
        }
        // The interface is held to the last definition of each name.
        _ => with_module(
            format!(
                "{}abstract old\nval make: () -> old\nval cast: (consumes old) -> {ty}\n",
                new.spell("", "")
            ),
            format!(
                "{first}{make}{}val cast (consumes got: old) : old = got\n",
                new.spell("", "")
            ),
        ),
    };
    Question::new("namesakes", program, &new, &ty).with_client(client)
}

/// Gives one name to two variables, types, constructors or fields of any question.
///
/// One then hides the other, or they clash. The client may no longer fit, which does no harm.
pub fn confused(choices: &mut Choices, mut question: Question) -> Question {
    let files = question.program.files();
    let mut names: Vec<_> = files.flat_map(|(_, text)| words(text)).collect();
    names.retain(|it| it.len() > 2 && it[1..].bytes().all(|it| it.is_ascii_digit()));
    names.sort_unstable();
    names.dedup();
    let is_of_one_sort = |pair: &&[&str]| pair[0][..1] == pair[1][..1];
    let Some(&[kept, lost]) = choices.any(names.windows(2).filter(is_of_one_sort)) else {
        return question;
    };
    let (kept, lost) = (kept.to_owned(), lost.to_owned());
    let programs = [&mut question.program]
        .into_iter()
        .chain(&mut question.judgment.meaning);
    for text in programs.flat_map(|it| it.beside.values_mut().chain([&mut it.main])) {
        *text = words(text)
            .map(|it| if it == lost { &kept } else { it })
            .collect();
    }
    question.judgment.topic = "namesakes";
    question.judgment.law = None;
    question
}

/// A text cut into its words and what lies between them.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    let is_in_word = |it: char| it.is_alphanumeric() || it == '_';
    std::iter::from_fn(move || {
        let is_word = is_in_word(text.chars().next()?);
        let end = text.find(|it| is_in_word(it) != is_word);
        let (piece, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        Some(piece)
    })
}
