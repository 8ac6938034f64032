//! Judgments: cases of a few lines, each of which asks the checker one question.
//!
//! Nobody knows the answer beforehand. Three oracles judge the checker's: the kernel, the
//! [laws](laws::Law), and the [meaning] of the types, which is tried on the machine.

mod abstraction;
mod arithmetic;
mod cast;
mod code;
mod effects;
mod escapes;
mod ill_formed;
mod inference;
mod interfaces;
mod late;
mod laws;
mod meaning;
mod misshapen;
mod modes;
mod namesakes;
mod rivals;
mod signatures;
mod subtyping;
mod twins;

pub use laws::Law;
pub use signatures::premise_count;

use crate::Program;
use crate::generate::choices::Choices;
use crate::grammar::{Definitions, Drawer, Ty};

/// What a case has beside its question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Judgment {
    /// What sort of question it is.
    pub topic: &'static str,
    /// The forms of type that it has, each once.
    pub forms: Vec<&'static str>,
    /// The question with a client that relies on the answer being yes.
    pub meaning: Option<Program>,
    /// A law, and the other question that it is about.
    pub law: Option<(Law, Program)>,
}

pub struct Question {
    pub program: Program,
    pub judgment: Judgment,
}

impl Question {
    fn new(topic: &'static str, program: Program, types: &Definitions, ty: &Ty) -> Self {
        let mut forms = Vec::new();
        types.visit_with(ty, &mut |it| forms.push(it.form_name()));
        forms.sort_unstable();
        forms.dedup();
        let judgment = Judgment {
            topic,
            forms,
            meaning: None,
            law: None,
        };
        Self { program, judgment }
    }

    /// Adds a client at the end of the main file.
    fn with_client(mut self, client: Option<String>) -> Self {
        self.judgment.meaning = client.map(|client| Program {
            main: format!("{}val () =\n{client}", self.program.main),
            beside: self.program.beside.clone(),
        });
        self
    }
}

type Ask = fn(&mut Drawer) -> Question;

/// Each sort of question, with its weight.
const QUESTIONS: [(Ask, usize); 13] = [
    (subtyping::plain, 12),
    (subtyping::variance, 7),
    (subtyping::routed, 4),
    (twins::twins, 9),
    (inference::inferred, 5),
    (modes::mode, 10),
    (effects::effect, 5),
    (code::any, 18),
    (escapes::escape, 3),
    (interfaces::signature_or_definition, 5),
    (abstraction::abstraction, 5),
    (namesakes::redefined, 2),
    (arithmetic::entailment, 9),
];

/// A question of any sort, of which about half are to be answered yes.
pub fn any(choices: &mut Choices) -> Question {
    let ask = choices.weighted(&QUESTIONS, |it| it.1).0;
    let question = ask(&mut Drawer::new(choices));
    match choices.one_in(48) {
        true => namesakes::confused(choices, question),
        false => question,
    }
}

/// Whether something of the library has its own type, or that type less one premise.
///
/// `premise` picks one among those of the primitives, where the choices would otherwise.
pub fn about_library(choices: &mut Choices, premise: Option<usize>) -> Question {
    signatures::question(&mut Drawer::new(choices), premise)
}

/// A question with one mistake of scope, kind or shape, which the resolver must refuse.
pub fn ill_formed(choices: &mut Choices) -> Question {
    ill_formed::question(&mut Drawer::new(choices))
}

#[cfg(test)]
mod tests;
