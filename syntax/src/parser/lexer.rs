//! From text to tokens.

use super::token::{Flaw, Token};
use super::{Parse, syntax_error};
use crate::{Diagnostic, FileId, Span, codes};
use logos::Logos;

/// A token at its place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'a> {
    pub token: Token,
    pub span: Span,
    /// The text, less the parentheses of an operator's name.
    pub text: &'a str,
}

/// The tokens of a text that is shorter than 4 GiB. The last is [`Token::EndOfFile`].
pub(super) fn tokens(source: &str, file: FileId) -> Parse<Vec<Lexeme<'_>>> {
    let mut lexemes = Vec::with_capacity((source.len() / 3).min(4096));
    let mut end = 0;
    for (token, range) in Token::lexer(source).spanned() {
        end = range.end as u32;
        let start = range.start as u32;
        let span = Span { file, start, end };
        let token = token.map_err(|flaw| match flaw {
            Flaw::InvalidCharacter => invalid_character(&source[range.start..], span),
            Flaw::UnclosedComment => unclosed_comment(span),
        })?;
        let text = if token == Token::OperatorName {
            "*"
        } else {
            &source[range]
        };
        push(&mut lexemes, Lexeme { token, span, text });
    }
    lexemes.push(Lexeme {
        token: Token::EndOfFile,
        span: Span {
            file,
            start: end,
            end,
        },
        text: "",
    });
    Ok(lexemes)
}

/// Adds a token, and joins the two that are written in pieces: `( op )` and `tag of`.
fn push<'a>(lexemes: &mut Vec<Lexeme<'a>>, last: Lexeme<'a>) {
    match (&mut lexemes[..], last.token) {
        ([.., open, operator], Token::RightParenthesis)
            if open.token == Token::LeftParenthesis && operator.token.is_operator() =>
        {
            (open.token, open.text) = (Token::OperatorName, operator.text);
            open.span.end = last.span.end;
            lexemes.pop();
        }
        ([.., tag], Token::Lower) if last.text == "of" && tag.text == "tag" => {
            (tag.token, tag.text) = (Token::TagOf, "tag of");
            tag.span.end = last.span.end;
        }
        _ => lexemes.push(last),
    }
}

fn unclosed_comment(span: Span) -> Diagnostic {
    syntax_error(
        codes::UNCLOSED_COMMENT,
        span,
        "this comment is never closed",
    )
    .note("comments nest, so each `(*` inside it needs a `*)` too")
}

fn invalid_character(rest: &str, span: Span) -> Diagnostic {
    let character = rest.chars().next().unwrap_or_default();
    let end = span.start + character.len_utf8() as u32;
    let (name, remedy) = describe(character);
    let number = format!("U+{:04X}", u32::from(character));
    let shown = match character.escape_debug().next() {
        Some('\\') if !character.is_ascii_graphic() => number,
        _ => format!("`{character}` ({number})"),
    };
    let message = format!("the {name} {shown} cannot stand outside a comment");
    let mut error = syntax_error(codes::INVALID_CHARACTER, Span { end, ..span }, message);
    error.help = remedy.map(String::from);
    error
}

/// The name and the remedy of a character that word processors and PDF files bring in.
fn describe(character: char) -> (&'static str, Option<&'static str>) {
    let (name, remedy) = match character {
        'ﬀ' => ("ligature", "write `ff`"),
        'ﬁ' => ("ligature", "write `fi`"),
        'ﬂ' => ("ligature", "write `fl`"),
        'ﬃ' => ("ligature", "write `ffi`"),
        'ﬄ' => ("ligature", "write `ffl`"),
        'ﬅ' | 'ﬆ' => ("ligature", "write `st`"),
        '‘' | '’' | '′' | '´' => ("typographic quote", "write `'`, as in `x'`"),
        '“' | '”' | '„' | '«' | '»' => ("typographic quote", "Mezzo has no strings"),
        '\'' => (
            "quote",
            "a type variable has no quote, and follows its type's name: `list a`",
        ),
        '"' => ("quote", "Mezzo has no strings"),
        '‐'..='―' | '−' => ("dash", "write `-`"),
        '←' => ("arrow", "write `<-`"),
        '≤' => ("sign", "write `<=`"),
        '≥' => ("sign", "write `>=`"),
        '≠' => ("sign", "write `<>`"),
        '×' | '⋆' | '★' => ("sign", "write `*`"),
        '\u{ad}' => ("soft hyphen", "delete it"),
        '\u{200b}'..='\u{200f}' | '\u{2060}' => ("zero-width character", "delete it"),
        '\u{fffd}' => ("undecodable character", "save the file as UTF-8"),
        '\0' => ("control character", "check that this is a text file"),
        _ if character.is_whitespace() => ("space", "write an ordinary space"),
        _ if character.is_control() => ("control character", "delete it"),
        _ if character.is_alphabetic() => {
            ("letter", "names use unaccented Latin and Greek letters")
        }
        _ => return ("character", None),
    };
    (name, Some(remedy))
}
