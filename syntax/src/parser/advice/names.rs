//! Names that mean nothing here, or not what was meant.

use super::Advice;
use super::text::Text;
use crate::parser::token::Token;
use crate::{Diagnostic, Edit, Span};

pub const TUPLE_TYPE: &str = "the type of a tuple is written `(t, u)`, and `*` joins permissions";

impl Text<'_> {
    /// A function that calls itself with no `rec`, or a name that is defined further down.
    pub(super) fn defined_too_late(&self, at: usize) -> Option<Advice> {
        let name = self.word(at);
        let defines_function = |keyword: &usize| {
            let starts_function = matches!(
                self.token(keyword + 2),
                Token::LeftParenthesis | Token::LeftBracket
            );
            self.word(keyword + 1) == name && starts_function
        };
        if let Some(keyword) = self.enclosing_definitions(at).find(defines_function) {
            let advice = Advice::new(format!(
                "a function sees itself only with `rec`: write `rec {name}`"
            ));
            return Some(advice.fix("add `rec`", [Edit::after(self.span(keyword), " rec")]));
        }
        let is_definition = |it: usize| {
            use Token::{Abstract, Alias, Data, Mutable, Rec, Val};
            self.word(it) == name
                && matches!(
                    self.before(it),
                    Val | Rec | Data | Mutable | Alias | Abstract
                )
        };
        (at + 1..self.all().end).any(is_definition).then(|| {
            Advice::new("it is defined further down, and a definition sees only those above it, or those joined to it by `and`")
        })
    }

    /// The `let` and `val` whose right side has this token in it, innermost first.
    fn enclosing_definitions(&self, at: usize) -> impl Iterator<Item = usize> {
        let (item, mut closed) = (self.item_of(at).unwrap_or(0), 0_usize);
        (item..at).rev().filter(move |it| match self.token(*it) {
            Token::In => {
                closed += 1;
                false
            }
            Token::Let if closed > 0 => {
                closed -= 1;
                false
            }
            token => matches!(token, Token::Let | Token::Val),
        })
    }

    /// A name of OCaml's that has another spelling, or no counterpart.
    pub(super) fn ocaml_name(&self, at: usize) -> Option<Advice> {
        let (name, span) = (self.word(at), self.span(at));
        if self.token(at) == Token::Upper && self.token(at + 1) == Token::Dot {
            let edit = Edit::replace(
                span.to(self.span(at + 2)),
                format!("{}::{}", name.to_lowercase(), self.word(at + 2)),
            );
            return Some(Advice::rewrite(
                "a module's name is in small letters, and `::` follows it",
                edit,
            ));
        }
        let everywhere = |meant: &str| {
            let uses = self
                .all()
                .filter(|it| self.word(*it) == name && !self.is_qualified(*it));
            let edits = uses.map(|it| Edit::replace(self.span(it), meant));
            Advice::new(format!("write `{meant}`")).fix(format!("write `{meant}`"), edits)
        };
        Some(match name {
            "unit" => everywhere("()"),
            "print_int" => everywhere("print"),
            "failwith" | "raise" | "invalid_arg" | "try" => {
                Advice::new("there are no exceptions: `fail` stops the program")
            }
            "fst" | "snd" => {
                Advice::new("take a pair apart with a pattern: `let x, y = pair in …`")
            }
            "ignore" => Advice::new("write `let _ = … in`"),
            "mod" => Advice::new(
                "there is no `mod`: write `division::remainder (a, b)`, or `a - a / b * b`",
            ),
            "string" | "char" | "float" => Advice::new("the only primitive type is `int`"),
            _ => return None,
        })
    }

    /// The `a` of `val id (x: a) : a`, which OCaml would quantify by itself.
    pub(super) fn undeclared_variable(&self, at: usize) -> Option<Advice> {
        let name = self.word(at);
        let is_short = name
            .trim_end_matches(|it: char| it.is_ascii_digit())
            .chars()
            .count()
            == 1;
        let keyword = self.enclosing_definitions(at).next()?;
        let function = keyword + 1 + usize::from(self.token(keyword + 1) == Token::Rec);
        let body = self
            .outer(function)
            .find(|it| self.token(*it) == Token::Equal)?;
        let is_value =
            |it| matches!(self.token(it), Token::At | Token::Equal) || self.token(it).is_operator();
        let is_type = self.token(at) == Token::Lower
            && (at + 1 == body || !is_value(at + 1))
            && !is_value(at - 1);
        (is_short && is_type && at < body).then_some(())?;
        let kind = if self.before(at) == Token::Bar {
            ": perm"
        } else {
            ""
        };
        let edit = match self.token(function + 1) {
            Token::LeftBracket => Edit::before(
                self.span(self.partner(function + 1)?),
                format!(", {name}{kind}"),
            ),
            Token::LeftParenthesis => Edit::after(self.span(function), format!(" [{name}{kind}]")),
            _ => return None,
        };
        let help = format!(
            "a polymorphic function lists its variables first: `{} [{name}{kind}] (…)`",
            self.word(function)
        );
        Some(Advice::new(help).fix(format!("declare `{name}`"), [edit]))
    }

    /// `ref 0`, and `int * int`.
    pub(super) fn wrong_kind(&self, at: usize, error: &Diagnostic) -> Option<Advice> {
        if self.word(at) == "ref" && error.message.starts_with("expected a value") {
            let edit = Edit::replace(self.span(at), "newref");
            return Some(Advice::rewrite(
                "`ref` is only the type of a reference",
                edit,
            ));
        }
        let end = self.position(error.span.end);
        let has_star = (at.saturating_sub(1)..=end).any(|it| self.token(it) == Token::Star);
        let follows_bar = self
            .outer_before(at)
            .take_while(|it| self.past(*it) <= at)
            .take(20)
            .any(|it| matches!(self.token(it), Token::Bar | Token::At));
        let has_permission = (at..end).any(|it| matches!(self.token(it), Token::At | Token::Bar));
        (has_star && !follows_bar && !has_permission).then(|| Advice::new(TUPLE_TYPE))
    }

    /// `int list`
    pub(super) fn postfix_type(&self, at: usize, span: Span) -> Option<Advice> {
        let is_parenthesised = self.past(at) == self.position(span.end);
        let range = at + usize::from(is_parenthesised)
            ..self.position(span.end) - usize::from(is_parenthesised);
        let takes_argument = |it: usize| {
            let is_defined_so = |at: usize| {
                matches!(
                    self.before(at),
                    Token::Data | Token::Mutable | Token::Alias | Token::Abstract
                ) && self.word(at) == self.word(it)
                    && self.token(at + 1) == Token::Lower
            };
            ["list", "option", "ref"].contains(&self.word(it)) || self.all().any(is_defined_so)
        };
        let mut heads = self.past(range.start)..range.end;
        ((1..4).contains(&heads.len())
            && heads.clone().all(takes_argument)
            && !takes_argument(range.start))
        .then_some(())?;
        let argument = self.source(&(range.start..heads.start));
        let first = format!("{} {argument}", self.word(heads.next()?));
        let meant = heads.fold(first, |inner, head| {
            format!("{} ({inner})", self.word(head))
        });
        Some(Advice::rewrite(
            "a type's name comes before its arguments",
            Edit::replace(self.extent(&range), meant),
        ))
    }
}
