//! Laws: what any verdicts of the checker must satisfy, whatever they are.

use super::Question;
use super::cast::Cast;
use super::namesakes::words;
use crate::Program;
use crate::grammar::{Drawer, Form, Kind};
use strum::IntoStaticStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Law {
    /// Every type is its own subtype.
    Identity,
    /// Other names, and another order of the variables, change no verdict.
    Renaming,
    /// Nor does naming a part of a type by an alias.
    Alias,
    /// Nor does a permission that nothing mentions.
    Frame,
}

impl Cast {
    /// Asks it, together with the question that one law ties to it. No law holds of a late inference.
    pub fn ask_with_law(&self, topic: &'static str, drawer: &mut Drawer) -> Question {
        if drawer.choices.one_in(6) {
            return self.inferred_late(drawer).ask(topic, drawer);
        }
        let mut question = self.ask(topic, drawer);
        question.judgment.law = match drawer.choices.below(8) {
            0..3 => Some((Law::Identity, self.identity(drawer))),
            3 => Some((Law::Renaming, self.renamed(drawer))),
            4 => Some((Law::Frame, self.framed(drawer))),
            _ => self.aliased(drawer).map(|program| (Law::Alias, program)),
        };
        question
    }

    /// A name in a parameter is in scope in the result, where `x: t` then hides it.
    fn identity(&self, drawer: &mut Drawer) -> Program {
        let ty = drawer.choices.among(&[&self.parameters[0].1, &self.result]);
        let ty = if ty.is_well_formed(&self.variables) {
            ty
        } else {
            &self.parameters[0].1
        };
        let mut identity = Cast::new(drawer, ty.clone(), ty.clone());
        identity.variables = self.variables.clone();
        identity.program(&drawer.types)
    }

    /// Each invented name ends in a number. Counting down instead reverses their order.
    fn renamed(&self, drawer: &Drawer) -> Program {
        let mut cast = self.clone();
        cast.variables.reverse();
        let text = cast.program(&drawer.types).main;
        let rename = |word: &str| {
            let digits = word.strip_prefix(|it: char| it.is_ascii_alphabetic());
            match digits.and_then(|it| it.parse::<usize>().ok()) {
                Some(number) => format!("{}{}'", &word[..1], 9999 - number),
                None => word.to_owned(),
            }
        };
        Program::new(words(&text).map(rename).collect::<String>())
    }

    fn framed(&self, drawer: &mut Drawer) -> Program {
        let mut cast = self.clone();
        let variables = match drawer.choices.one_in(2) {
            true => vec![drawer.fresh(Kind::Perm)],
            false => vec![drawer.fresh(Kind::Value), drawer.fresh(Kind::Type)],
        };
        let frame = match &variables[..] {
            [value, ty] => ty.ty().at(&value.name),
            _ => variables[0].ty(),
        };
        cast.frame = Some(
            cast.frame
                .into_iter()
                .fold(frame, |a, b| Form::Star.of([a, b])),
        );
        cast.variables.extend(variables);
        cast.program(&drawer.types)
    }

    fn aliased(&self, drawer: &mut Drawer) -> Option<Program> {
        let mut cast = self.clone();
        let whole = match drawer.choices.one_in(2) {
            true => &mut cast.result,
            false => &mut cast.parameters[0].1,
        };
        *whole = drawer.with_alias(whole)?;
        Some(cast.program(&drawer.types))
    }
}
