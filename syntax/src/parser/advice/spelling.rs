//! OCaml's ways to build and match data, in Mezzo's spelling: `Some x`, `[x; y]` and `x :: xs`.

use super::Advice;
use super::text::Text;
use crate::Edit;
use crate::parser::infix_level;
use crate::parser::token::Token;
use std::ops::Range;

/// Longer code is not rewritten, which also bounds the depth of the recursion.
const MAX_TOKENS: usize = 120;

/// The level of `@`. OCaml's `::` binds just more tightly.
const APPEND_LEVEL: u8 = 6;

const NO_LIST_SYNTAX: &str = "lists have no syntax of their own";

impl Text<'_> {
    /// `Some 1`, with the constructor here.
    pub(super) fn juxtaposed(&self, at: usize) -> Option<Advice> {
        let range = at..self.atom_end(at + 1)?;
        (range.len() <= MAX_TOKENS).then_some(())?;
        let edit = Edit::replace(self.extent(&range), self.construction(at)?);
        Some(Advice::rewrite("a constructor has named fields", edit))
    }

    /// `Some x` in a pattern, where the error is at its argument or just after that.
    pub(super) fn juxtaposed_pattern(&self, at: usize) -> Option<Advice> {
        let mut candidates = self.outer_before(at).take(2);
        candidates.find_map(|at| self.juxtaposed(at))
    }

    /// `[1; 2]`, where the error is at its bracket or inside it.
    pub(super) fn list_literal(&self, at: usize) -> Option<Advice> {
        let nearby = [at]
            .into_iter()
            .chain(self.outer_before(at))
            .take(MAX_TOKENS);
        let opening = nearby
            .filter(|it| self.past(*it) > at)
            .find(|it| self.is_list(*it))?;
        // `f [list int]` is right as it is, and an error in it is about its type.
        let mut inside = self
            .outer(opening + 1)
            .take_while(|it| *it < self.past(opening));
        let is_no_type = |it| matches!(self.token(it), Token::Semicolon | Token::Integer);
        (at <= opening + 1 || inside.any(is_no_type)).then_some(())?;
        self.respelled(
            self.operands_around(opening)
                .filter(|it| self.has_cons(it))
                .unwrap_or(opening..self.past(opening)),
        )
    }

    /// `1 :: xs` or `x :: xs`, where the error is at the `::` or just after it.
    pub(super) fn cons_near(&self, at: usize) -> Option<Advice> {
        let mut candidates = [at, at.wrapping_sub(1)].into_iter();
        let cons = candidates.find(|it| self.is_cons(*it))?;
        (self.token(self.item_of(at)?) == Token::Val).then_some(())?;
        self.respelled(self.operands_around(cons)?)
    }

    /// `x :: xs`, which reads as the `xs` of a module `x`.
    pub(super) fn cons_for_a_module(&self, at: usize) -> Option<Advice> {
        self.cons_near(at + 1)
    }

    fn respelled(&self, range: Range<usize>) -> Option<Advice> {
        if range.len() > MAX_TOKENS {
            return Some(Advice::new(format!(
                "{NO_LIST_SYNTAX}: use `list::Cons` and `list::Nil`"
            )));
        }
        let text = self.spell(&range)?;
        let is_glued = range.start > 0
            && self.gap_before(range.start).is_empty()
            && self.before(range.start).is_name();
        let edit = Edit::replace(
            self.extent(&range),
            format!("{}{text}", if is_glued { " " } else { "" }),
        );
        Some(Advice::rewrite(NO_LIST_SYNTAX, edit))
    }

    /// Whether these are brackets around elements, rather than around quantifiers or types.
    fn is_list(&self, opening: usize) -> bool {
        let mut inside = self
            .outer(opening + 1)
            .take_while(|it| *it < self.past(opening));
        self.token(opening) == Token::LeftBracket
            && self.partner(opening).is_some()
            && !inside.any(|it| matches!(self.token(it), Token::Comma | Token::Colon | Token::Bar))
            && !self.word(opening + 1).starts_with('|')
    }

    /// Whether this is a `::` that follows no module: it has spaces around it, or follows a variable.
    fn is_cons(&self, at: usize) -> bool {
        if self.token(at) != Token::DoubleColon || self.before(at) != Token::Lower {
            return at > 0 && self.token(at) == Token::DoubleColon;
        }
        let name = self.word(at - 1);
        let is_variable = |it: usize| {
            self.word(it) == name
                && self.token(it + 1) != Token::DoubleColon
                && self.before(it) != Token::Open
        };
        let is_spaced = !self.gap_before(at).is_empty() || !self.gap_before(at + 1).is_empty();
        let mut nearby = at.saturating_sub(MAX_TOKENS)..at + MAX_TOKENS;
        self.library.iter().all(|module| module.name != name)
            && (is_spaced || self.token(at + 2) == Token::Arrow || nearby.any(is_variable))
    }

    fn has_cons(&self, range: &Range<usize>) -> bool {
        self.split(range, |it| self.is_cons(it)).len() > 1
    }

    /// Whether a token binds more loosely than `::`, and so ends its operands.
    fn is_loose(&self, at: usize) -> bool {
        use Token::{
            Begin, Dot, DoubleColon, Fail, Integer, LeftBrace, LeftBracket, LeftParenthesis, Match,
            Underscore, Upper,
        };
        match self.token(at) {
            LeftParenthesis | LeftBracket | LeftBrace | Begin | Match => self.partner(at).is_none(),
            Upper | Integer | Underscore | Fail | Dot | DoubleColon => false,
            token if token.is_operator() => {
                infix_level(self.word(at)).is_some_and(|(level, _)| level <= APPEND_LEVEL)
            }
            token => !token.is_name(),
        }
    }

    /// The longest run around a token in which nothing binds more loosely than `::`.
    fn operands_around(&self, at: usize) -> Option<Range<usize>> {
        let is_outside = |it: &usize| self.is_loose(*it) || self.past(*it) > at;
        let start = self
            .outer_before(at)
            .take_while(|it| !is_outside(it))
            .last();
        Some(start.unwrap_or(at)..self.outer(at).find(|it| self.is_loose(*it))?)
    }

    /// The end of what could be a constructor's argument in OCaml.
    fn atom_end(&self, at: usize) -> Option<usize> {
        let name = if self.is_cons(at + 1) {
            at
        } else {
            self.unqualified(at)
        };
        let mut end = match self.token(name) {
            Token::LeftParenthesis | Token::LeftBracket => self.partner(name)? + 1,
            Token::Upper if self.token(name + 1) == Token::LeftBrace => self.past(name + 1),
            Token::Lower | Token::Upper | Token::Integer | Token::Underscore => name + 1,
            Token::Operator if self.word(at) == "!" && self.word(at + 1) != "!" => {
                self.atom_end(at + 1)?
            }
            _ => return None,
        };
        while self.token(end) == Token::Dot && self.token(end + 1) == Token::Lower {
            end += 2;
        }
        Some(end)
    }

    /// A constructor and the argument after it, with the fields named.
    fn construction(&self, at: usize) -> Option<String> {
        (self.token(at) == Token::Upper).then_some(())?;
        let (name, argument) = (self.word(at), at + 1..self.atom_end(at + 1)?);
        let fields = self.fields_of(name)?;
        let parts = match self.components(&argument) {
            _ if self.source(&argument) == "_" => return Some(name.into()),
            parts if parts.len() == fields.len() => parts,
            _ if fields.len() == 1 => vec![argument],
            _ => return None,
        };
        let field = |(field, part)| Some(format!("{field} = {}", self.spell(part)?));
        let fields: Vec<String> = fields
            .iter()
            .zip(&parts)
            .map(field)
            .collect::<Option<_>>()?;
        Some(format!("{name} {{ {} }}", fields.join("; ")))
    }

    /// The parts of `(a, b)` or of `(a)`, and otherwise the whole.
    fn components(&self, range: &Range<usize>) -> Vec<Range<usize>> {
        let is_group = self.token(range.start) == Token::LeftParenthesis
            && self.past(range.start) == range.end;
        let inside = range.start + 1..range.end - 1;
        let needs_parentheses = |it| {
            matches!(
                self.token(it),
                Token::Semicolon | Token::Let | Token::Fun | Token::Colon
            )
        };
        match is_group && !inside.is_empty() && self.split(&inside, needs_parentheses).len() == 1 {
            true => self.split(&inside, |it| self.token(it) == Token::Comma),
            false => vec![range.clone()],
        }
    }

    /// A range of code, with each of these habits in it rewritten.
    fn spell(&self, range: &Range<usize>) -> Option<String> {
        (!range.is_empty()).then_some(())?;
        let (mut text, mut at) = (String::new(), range.start);
        while at < range.end {
            if at > range.start {
                text += self.gap_before(at);
            }
            let loose = self
                .outer(at)
                .find(|it| *it >= range.end || self.is_loose(*it))?;
            let (piece, end) = match self
                .split(&(at..loose), |it| self.is_cons(it))
                .split_last()?
            {
                (_, []) => self.spell_first(at, range.end)?,
                (tail, heads) => (self.spell_list(heads, self.spell(tail)?)?, loose),
            };
            (text, at) = (text + &piece, end);
        }
        Some(text)
    }

    /// The first token or group of some code, and the position after it.
    fn spell_first(&self, at: usize, limit: usize) -> Option<(String, usize)> {
        let (end, inside) = (self.past(at), at + 1..self.past(at) - 1);
        if let Some(end) = self.atom_end(at + 1).filter(|end| *end <= limit)
            && let Some(construction) = self.construction(at)
        {
            return Some((construction, end));
        }
        let text = if self.is_list(at) {
            let mut elements = self.split(&inside, |it| self.token(it) == Token::Semicolon);
            elements.pop_if(|last| last.start >= last.end);
            self.spell_list(&elements, self.of_list("Nil"))?
        } else if self.token(at) == Token::LeftParenthesis && !inside.is_empty() {
            format!("({})", self.spell(&inside)?)
        } else {
            self.source(&(at..end)).into()
        };
        Some((text, end))
    }

    fn spell_list(&self, heads: &[Range<usize>], tail: String) -> Option<String> {
        let cons = self.of_list("Cons");
        heads.iter().try_rfold(tail, |tail, head| {
            Some(format!(
                "{cons} {{ head = {}; tail = {tail} }}",
                self.spell(head)?
            ))
        })
    }

    fn of_list(&self, constructor: &str) -> String {
        let qualifier = if self.opens("list") { "" } else { "list::" };
        format!("{qualifier}{constructor}")
    }
}
