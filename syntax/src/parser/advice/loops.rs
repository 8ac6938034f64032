//! OCaml's `do … done`. Here the body of a loop is one statement, and `done` is an ordinary name.

use super::Advice;
use super::text::Text;
use crate::parser::token::Token;
use crate::{Diagnostic, Edit, codes};

impl Text<'_> {
    /// Each `done` that closes a `do`, after that `do`.
    fn bodies(&self) -> Vec<(usize, usize)> {
        let (mut open, mut bodies) = (Vec::new(), Vec::new());
        for at in self.all() {
            match self.word(at) {
                "do" => open.push(at),
                "done" => bodies.extend(open.pop().map(|start| (start, at))),
                _ => {}
            }
        }
        bodies
    }

    /// It mends every loop, as an unbound name is reported only once.
    fn without_done(&self, bodies: Vec<(usize, usize)>) -> Advice {
        let edits = bodies.into_iter().flat_map(|(start, end)| {
            [
                Edit::after(self.span(start), " begin"),
                Edit::replace(self.span(end), "end"),
            ]
        });
        Advice::new("a loop has no `done`: its body is one statement, so write `do begin … end`")
            .fix("write `do begin … end`", edits)
    }

    /// An unbound `done`.
    pub(super) fn stray_done(&self, at: usize) -> Option<Advice> {
        let bodies = (self.word(at) == "done").then(|| self.bodies())?;
        bodies
            .iter()
            .any(|(_, end)| *end == at)
            .then(|| self.without_done(bodies))
    }

    /// A body that starts with `let`, or a `done` that nothing can be applied to.
    pub(super) fn loop_up_to_done(&self, at: usize) -> Option<Advice> {
        let bodies = self.bodies();
        let is_cause = |(start, end): &(usize, usize)| {
            *end == at || *start + 1 == at && self.token(at) == Token::Let
        };
        bodies
            .iter()
            .any(is_cause)
            .then(|| self.without_done(bodies))
    }

    /// In `for i = 1 to 3 do f i; g i done`, the second `i` is unbound only because of the `done`.
    pub(super) fn drop_echoes_of_done(&self, errors: &mut Vec<Diagnostic>) {
        let place = |error: &Diagnostic| {
            (error.code == codes::UNBOUND_NAME).then(|| self.position(error.span.start))
        };
        if !errors
            .iter()
            .filter_map(place)
            .any(|at| self.stray_done(at).is_some())
        {
            return;
        }
        let bodies = self.bodies();
        let is_index = |at: usize| {
            let mut around = bodies
                .iter()
                .filter(|(start, end)| (*start..*end).contains(&at));
            around.any(|(start, _)| {
                let header = self
                    .outer_before(*start)
                    .find(|it| matches!(self.token(*it), Token::For | Token::While));
                header.is_some_and(|it| {
                    self.token(it) == Token::For && self.word(it + 1) == self.word(at)
                })
            })
        };
        errors.retain(|error| !place(error).is_some_and(is_index));
    }
}
