//! The tokens of the language.

use logos::{FilterResult, Lexer, Logos};

/// Why some text is no token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Flaw {
    #[default]
    InvalidCharacter,
    UnclosedComment,
}

/// The sort of a token.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(error = Flaw)]
#[logos(skip r"[ \t\n\r\x0b\x0c\u{a0}\u{2000}-\u{200a}\u{202f}\u{3000}\u{feff}]+")]
#[logos(subpattern letter = r"[a-zA-Z0-9_'α-ωΑ-Ω]")]
#[logos(subpattern symbol = r"[!~?|&=<>$@^+*/%.:-]")]
#[rustfmt::skip]
pub(super) enum Token {
    #[regex(r"[a-z_α-ω](?&letter)*", priority = 1)] Lower,
    #[regex(r"[A-ZΑ-Ω](?&letter)*")] Upper,
    #[regex("[0-9]+")] Integer,
    /// Any operator but the three below, which the grammar of types also uses.
    #[regex(r"[!~?|&=<>$@^+*/%-](?&symbol)*", priority = 1)] #[token(":=")] Operator,
    #[token("=")] Equal,
    #[token("*")] Star,
    #[token("-")] Minus,
    /// An operator in parentheses. `(*)` is one too, and opens no comment.
    #[token("(*", comment)] OperatorName,

    #[token("(")] LeftParenthesis,
    #[token(")")] RightParenthesis,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,
    #[token(",")] Comma,
    #[token(";")] Semicolon,
    #[token(".")] Dot,
    #[token(":")] Colon,
    #[token("::")] DoubleColon,
    #[token("|")] Bar,
    #[token("@")] At,
    #[token("_")] Underscore,
    #[token("<-")] LeftArrow,
    #[token("->")] #[token("→")] Arrow,
    #[token("=>")] #[token("⇒")] DoubleArrow,

    #[token("above")] Above,
    #[token("abstract")] Abstract,
    #[token("adopts")] Adopts,
    #[token("alias")] Alias,
    #[token("and")] And,
    #[token("as")] As,
    #[token("assert")] Assert,
    #[token("begin")] Begin,
    #[token("below")] Below,
    #[token("builtin")] Builtin,
    #[token("consumes")] Consumes,
    #[token("data")] Data,
    #[token("do")] Do,
    #[token("downto")] Downto,
    #[token("duplicable")] Duplicable,
    #[token("dynamic")] Dynamic,
    #[token("else")] Else,
    #[token("empty")] Empty,
    #[token("end")] End,
    #[token("exclusive")] Exclusive,
    #[token("explain")] Explain,
    #[token("fact")] Fact,
    #[token("fail")] Fail,
    #[token("flex")] Flex,
    #[token("for")] For,
    #[token("from")] From,
    #[token("fun")] #[token("λ")] Fun,
    #[token("give")] Give,
    #[token("if")] If,
    #[token("in")] In,
    #[token("let")] Let,
    #[token("match")] Match,
    #[token("mutable")] Mutable,
    #[token("open")] Open,
    #[token("pack")] Pack,
    #[token("perm")] Perm,
    #[token("preserving")] Preserving,
    #[token("rec")] Rec,
    #[token("take")] Take,
    #[token("taking")] Taking,
    #[token("then")] Then,
    #[token("to")] To,
    #[token("type")] #[token("∗")] Type,
    #[token("unknown")] Unknown,
    #[token("val")] Val,
    #[token("value")] Value,
    #[token("while")] While,
    #[token("with")] With,
    #[token("witness")] Witness,
    /// The two words `tag of`.
    TagOf,
    EndOfFile,
}

impl Token {
    pub(super) fn is_operator(self) -> bool {
        matches!(
            self,
            Self::Operator | Self::Equal | Self::Star | Self::Minus
        )
    }

    pub(super) fn is_name(self) -> bool {
        matches!(self, Self::Lower | Self::OperatorName)
    }
}

/// Skips a comment, in which others nest, or finishes the name `(*)`.
fn comment(lexer: &mut Lexer<'_, Token>) -> FilterResult<(), Flaw> {
    let text = lexer.remainder().as_bytes();
    if text.starts_with(b")") {
        lexer.bump(1);
        return FilterResult::Emit(());
    }
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 {
        (depth, at) = match text[at..] {
            [] => return FilterResult::Error(Flaw::UnclosedComment),
            [b'(', b'*', b')', ..] => (depth, at + 3),
            [b'(', b'*', ..] => (depth + 1, at + 2),
            [b'*', b')', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    lexer.bump(at);
    FilterResult::Skip
}
