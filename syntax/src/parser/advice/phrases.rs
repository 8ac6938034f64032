//! Phrases of OCaml that the grammar does not have.

use super::Advice;
use super::names::TUPLE_TYPE;
use super::text::Text;
use crate::parser::token::Token;
use crate::{Diagnostic, Edit};

impl Text<'_> {
    /// Advice on the token at which the parser stopped.
    pub(super) fn phrase(&self, at: usize, error: &Diagnostic) -> Option<Advice> {
        self.other_keyword(at, error)
            .or_else(|| self.remark(at, error).map(Advice::new))
    }

    fn other_keyword(&self, at: usize, error: &Diagnostic) -> Option<Advice> {
        let rewrite =
            |reason, text: &str| Some(Advice::rewrite(reason, Edit::replace(self.span(at), text)));
        let is_top_level = error.message.starts_with("expected `val`");
        match (self.before(at), self.token(at)) {
            (_, Token::Let) if is_top_level => {
                rewrite("a top-level definition has no `let`", "val")
            }
            (_, Token::Type) if is_top_level => {
                let equal = self.outer(at).find(|it| self.token(*it) == Token::Equal)?;
                match self.token(equal + 1) {
                    Token::Upper | Token::Bar | Token::LeftBrace => {
                        rewrite("this defines a data type", "data")
                    }
                    _ => rewrite("this gives another name to a type", "alias"),
                }
            }
            (Token::Semicolon, Token::Semicolon) => Some(self.without_double_semicolon(at - 1)),
            (_, Token::Semicolon) if self.token(at + 1) == Token::Semicolon => {
                Some(self.without_double_semicolon(at))
            }
            (Token::Open, Token::Upper) => rewrite(
                "a module's name is in small letters",
                &self.word(at).to_lowercase(),
            ),
            _ => None,
        }
    }

    fn without_double_semicolon(&self, at: usize) -> Advice {
        Advice::new("nothing stands between two definitions: remove `;;`").fix(
            "remove `;;`",
            [Edit::replace(self.extent(&(at..at + 2)), "")],
        )
    }

    fn remark(&self, at: usize, error: &Diagnostic) -> Option<&'static str> {
        let expects = |what: &str| {
            error
                .message
                .strip_prefix("expected ")
                .is_some_and(|it| it.starts_with(what))
        };
        let item = self.item_of(at).unwrap_or(0);
        let follows = |word: &str| (item..at).any(|it| self.word(it) == word);
        let is_in_data = self.token(item) == Token::Data;
        Some(match (self.before(at), self.token(at)) {
            (_, Token::Bar | Token::Arrow) if follows("function") => {
                "there is no `function`: name the parameter, as in `fun (x: t) : u = match x with … end`"
            }
            (_, Token::With) if follows("try") => {
                "there are no exceptions: `fail` stops the program"
            }
            (Token::Fun, _) | (_, Token::Arrow)
                if expects("a parameter") || expects("`:` and the type of the result") =>
            {
                "an anonymous function is written `fun (x: t) : u = …`"
            }
            (_, Token::Lower) if expects("`=`, `:` or a parameter") => {
                "a function has one tuple of parameters, and states its types: `f (x: t, y: u) : v = …`"
            }
            (_, Token::LeftParenthesis) if expects("`:` and the type of the result") => {
                "a function has one tuple of parameters: `(x: t, y: u)`"
            }
            (_, Token::Lower) if self.word(at) == "when" => {
                "an arm has no guard: put an `if` in its body"
            }
            (_, Token::Bar) if expects("`->`") => {
                "an arm has one pattern: write an arm for each, or end with `| _ -> …`"
            }
            (_, Token::Integer | Token::Minus) if expects("a pattern") => {
                "an integer is not a pattern: compare it with `if`"
            }
            (Token::Dot, Token::LeftParenthesis) => {
                "an array is read by `array::get (a, i)`, and written by `array::set (a, i, x)`"
            }
            _ if [at, at + 1].iter().any(|it| {
                self.before(*it) == Token::LeftBracket && self.word(*it).starts_with('|')
            }) =>
            {
                "arrays have no syntax of their own: use `array::create` or `array::init`"
            }
            (_, Token::Mutable) if expects("the name of a field") => {
                "a whole block is mutable, or none of it: write `data mutable`"
            }
            (_, Token::LeftBrace) if expects("an expression") || expects("a pattern") => {
                "a record starts with its constructor, as in `Point { x = 1 }`"
            }
            _ if is_in_data
                && (item..at).any(|it| {
                    self.token(it) == Token::LeftBrace
                        && self.before(it) == Token::Equal
                        && self.past(it) > at
                }) =>
            {
                "a record needs a constructor, as in `data point = Point { x: int }`"
            }
            (_, Token::Star)
                if expects("`=`") || expects("`;`, `|` or `}`") || expects("`val`") =>
            {
                TUPLE_TYPE
            }
            (_, Token::Else) if follows("then") && follows(";") => {
                "an arm of `if` is one statement: put several in `begin … end`"
            }
            _ if expects("`|` or `end`") => "every `match` is closed by `end`",
            _ => return None,
        })
    }
}
