//! A recursive-descent parser. It never backtracks, and each function has its production.

mod advice;
mod arithmetic;
mod cursor;
mod definitions;
mod expressions;
mod lexer;
mod operators;
mod patterns;
mod statements;
mod token;
mod types;

pub(crate) use advice::advise;
pub(crate) use operators::{Associativity, infix_level};

use crate::surface::{File, Item, ItemForm, Name};
use crate::{Diagnostic, FileId, Limits, Phase, Span, codes};
use lexer::Lexeme;
use token::Token;

type Parse<T> = Result<T, Box<Diagnostic>>;

/// Which of the two grammars a file follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// A `.mz` file.
    Implementation,
    /// A `.mzi` file.
    Interface,
}

impl FileKind {
    pub(crate) fn file_name(self, module: &str) -> String {
        match self {
            Self::Implementation => format!("{module}.mz"),
            Self::Interface => format!("{module}.mzi"),
        }
    }
}

/// A tree, and what must be known of it before its names are resolved.
pub(crate) struct Parsed {
    pub tree: File,
    /// Every `open m` and `m::`, in order.
    pub mentions: Vec<Name>,
    pub has_arithmetic: bool,
}

struct Parser<'a> {
    lexemes: Vec<Lexeme<'a>>,
    position: usize,
    limits: Limits,
    /// How far below the root the current node is.
    depth: usize,
    /// How far below the root the lowest node of the current chain is.
    deepest: usize,
    /// How many more tokens the file would have if each `f, g: t` were written out.
    repeated: usize,
    mentions: Vec<Name>,
    has_arithmetic: bool,
    /// Nothing but a field's end closes the current sequence, so `; f =` starts the next field.
    is_in_field: bool,
}

/// Reads a file into its tree, with spans in `file`.
///
/// # Errors
/// The first error in the tokens or the grammar, or a limit that the text is past.
pub fn parse(
    text: &str,
    file: FileId,
    kind: FileKind,
    limits: Limits,
) -> Result<File, Box<Diagnostic>> {
    parse_module(text, file, kind, limits).map(|parsed| parsed.tree)
}

pub(crate) fn parse_module(
    text: &str,
    file: FileId,
    kind: FileKind,
    limits: Limits,
) -> Parse<Parsed> {
    limits.check_size(text.len(), file)?;
    let mut parser = Parser {
        lexemes: lexer::tokens(text, file)?,
        position: 0,
        limits,
        depth: 0,
        deepest: 0,
        repeated: 0,
        mentions: Vec::new(),
        has_arithmetic: false,
        is_in_field: false,
    };
    let mut items = Vec::new();
    while parser.next() != Token::EndOfFile {
        items.push(parser.item(kind)?);
    }
    Ok(Parsed {
        tree: File { items },
        mentions: parser.mentions,
        has_arithmetic: parser.has_arithmetic,
    })
}

fn syntax_error(code: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
    debug_assert!(codes::CODES.contains(&code));
    Diagnostic::new(Phase::Syntax, code, span, message)
}

impl Parser<'_> {
    /// `types | "open" m | "val" defs`, and in an interface `"val" x ":" fat`
    fn item(&mut self, kind: FileKind) -> Parse<Item> {
        let start = self.here();
        let form = if self.at_type_group() {
            ItemForm::Types(self.type_group()?)
        } else if self.eat(Token::Open) {
            ItemForm::Open(self.module_name()?)
        } else if self.eat(Token::Val) {
            match kind {
                FileKind::Implementation => ItemForm::Values(self.definitions()?),
                FileKind::Interface => self.signature()?,
            }
        } else {
            return Err(self.not_an_item(kind));
        };
        Ok(self.node(start, form))
    }

    fn signature(&mut self) -> Parse<ItemForm> {
        let name = self.name()?;
        self.expect(Token::Colon, "`:` and the type of the value")?;
        Ok(ItemForm::Signature(name, self.fat_type()?))
    }

    fn not_an_item(&self, kind: FileKind) -> Box<Diagnostic> {
        let mut error = self.unexpected("`val`, `data`, `alias`, `abstract` or `open`");
        let help = match (self.next(), kind) {
            (Token::Type, _) => Some("a type is defined by `data`, `alias` or `abstract`"),
            (Token::Mutable, _) => Some("write `data mutable`"),
            (Token::Equal, FileKind::Interface) => Some("an interface gives types only"),
            _ => None,
        };
        error.help = help.map(String::from);
        error
    }
}
