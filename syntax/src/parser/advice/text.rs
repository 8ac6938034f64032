//! A file as tokens, for finding one's way around an error.

use crate::parser::lexer::{Lexeme, tokens};
use crate::parser::token::Token;
use crate::{BundledModule, FileId, Span};
use std::ops::Range;

/// Tokens are known by their positions. One outside the file is [`Token::EndOfFile`].
pub struct Text<'a> {
    source: &'a str,
    lexemes: Vec<Lexeme<'a>>,
    /// For each bracket, `begin`, `match` and `end`, the one at its other side.
    partners: Vec<Option<usize>>,
    pub library: &'a [&'a BundledModule],
}

impl<'a> Text<'a> {
    pub fn new(source: &'a str, file: FileId, library: &'a [&'a BundledModule]) -> Option<Self> {
        let lexemes = tokens(source, file).ok()?;
        let (mut partners, mut open) = (vec![None; lexemes.len()], Vec::new());
        for (at, lexeme) in lexemes.iter().enumerate() {
            if let Some(closing) = closing_of(lexeme.token) {
                open.push((at, closing));
            } else if let Some((opening, _)) = open.pop_if(|(_, it)| *it == lexeme.token) {
                (partners[opening], partners[at]) = (Some(at), Some(opening));
            }
        }
        Some(Self {
            source,
            lexemes,
            partners,
            library,
        })
    }

    fn lexeme(&self, at: usize) -> &Lexeme<'a> {
        &self.lexemes[at.min(self.lexemes.len() - 1)]
    }

    pub fn all(&self) -> Range<usize> {
        0..self.lexemes.len()
    }

    pub fn token(&self, at: usize) -> Token {
        self.lexeme(at).token
    }

    /// The token just before.
    pub fn before(&self, at: usize) -> Token {
        self.token(at.wrapping_sub(1))
    }

    pub fn word(&self, at: usize) -> &'a str {
        self.lexeme(at).text
    }

    pub fn span(&self, at: usize) -> Span {
        self.lexeme(at).span
    }

    /// The place of one or more tokens.
    pub fn extent(&self, range: &Range<usize>) -> Span {
        self.span(range.start).to(self.span(range.end - 1))
    }

    pub fn source(&self, range: &Range<usize>) -> &'a str {
        let Span { start, end, .. } = self.extent(range);
        &self.source[start as usize..end as usize]
    }

    /// The spaces and comments before a token that is not the first.
    pub fn gap_before(&self, at: usize) -> &'a str {
        &self.source[self.span(at - 1).end as usize..self.span(at).start as usize]
    }

    /// The first token that starts at or after a byte.
    pub fn position(&self, offset: u32) -> usize {
        self.lexemes.partition_point(|it| it.span.start < offset)
    }

    pub fn partner(&self, at: usize) -> Option<usize> {
        *self.partners.get(at)?
    }

    /// The position after a token, or after all that it opens.
    pub fn past(&self, at: usize) -> usize {
        self.partner(at).map_or(at, |other| other.max(at)) + 1
    }

    /// The tokens from here on, without those inside brackets, up to the end of the file.
    pub fn outer(&self, start: usize) -> impl Iterator<Item = usize> {
        let positions = std::iter::successors(Some(start), |at| Some(self.past(*at)));
        positions.take_while(|at| *at < self.lexemes.len())
    }

    /// The same backwards, from the token before this one. A bracketed group counts as its first token.
    pub fn outer_before(&self, end: usize) -> impl Iterator<Item = usize> {
        let previous = |at: &usize| {
            let at = at.checked_sub(1)?;
            Some(self.partner(at).map_or(at, |other| other.min(at)))
        };
        std::iter::successors(previous(&end), previous)
    }

    /// The parts of a range between the outer tokens that pass a test.
    pub fn split(&self, range: &Range<usize>, is_cut: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let cuts = self.outer(range.start).take_while(|at| *at < range.end);
        let mut start = range.start;
        let ends = cuts.filter(|at| is_cut(*at)).chain([range.end]);
        ends.map(|end| std::mem::replace(&mut start, end + 1)..end)
            .collect()
    }

    /// The keyword that starts the definition in which a token lies.
    pub fn item_of(&self, at: usize) -> Option<usize> {
        (0..at).rfind(|at| starts_item(self.token(*at)))
    }

    pub fn is_qualified(&self, at: usize) -> bool {
        self.before(at) == Token::DoubleColon
    }

    /// The position past any `m::`.
    pub fn unqualified(&self, at: usize) -> usize {
        match (self.token(at), self.token(at + 1)) {
            (Token::Lower, Token::DoubleColon) => at + 2,
            _ => at,
        }
    }

    pub fn opens(&self, module: &str) -> bool {
        self.all()
            .any(|at| self.token(at) == Token::Open && self.word(at + 1) == module)
    }
}

pub fn starts_item(token: Token) -> bool {
    use Token::{Abstract, Alias, Data, EndOfFile, Open, Val};
    matches!(token, Val | Data | Alias | Abstract | Open | EndOfFile)
}

fn closing_of(token: Token) -> Option<Token> {
    Some(match token {
        Token::LeftParenthesis => Token::RightParenthesis,
        Token::LeftBracket => Token::RightBracket,
        Token::LeftBrace => Token::RightBrace,
        Token::Begin | Token::Match => Token::End,
        _ => return None,
    })
}
