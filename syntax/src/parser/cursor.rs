//! Moving over the tokens, and the names and lists that every part of the grammar has.

use super::lexer::Lexeme;
use super::token::Token;
use super::{Parse, Parser, syntax_error};
use crate::limits::with_stack;
use crate::surface::{Name, Node, Path};
use crate::{Diagnostic, Span, codes};

/// The bound on [`Parser::repeated`].
const MAX_REPEATED_TOKENS: usize = 1_000_000;

impl<'a> Parser<'a> {
    pub(super) fn lexeme(&self, ahead: usize) -> &Lexeme<'a> {
        &self.lexemes[(self.position + ahead).min(self.lexemes.len() - 1)]
    }

    pub(super) fn ahead(&self, count: usize) -> Token {
        self.lexeme(count).token
    }

    pub(super) fn next(&self) -> Token {
        self.ahead(0)
    }

    pub(super) fn text(&self) -> &'a str {
        self.lexeme(0).text
    }

    /// The place of the next token.
    pub(super) fn here(&self) -> Span {
        self.lexeme(0).span
    }

    pub(super) fn advance(&mut self) {
        self.position += 1;
    }

    /// Passes the next token, and gives what it stands for.
    pub(super) fn pass<T>(&mut self, meaning: T) -> T {
        self.advance();
        meaning
    }

    pub(super) fn eat(&mut self, token: Token) -> bool {
        self.next() == token && self.pass(true)
    }

    pub(super) fn expect(&mut self, token: Token, expected: &str) -> Parse<()> {
        if self.eat(token) {
            Ok(())
        } else {
            Err(self.unexpected(expected))
        }
    }

    /// Expects the token that ends what `opening` began.
    pub(super) fn close(&mut self, token: Token, expected: &str, opening: Span) -> Parse<()> {
        self.expect(token, expected)
            .map_err(|error| error.label(opening, "this is still open").into())
    }

    /// What follows `token`, if that is next.
    pub(super) fn after<T>(
        &mut self,
        token: Token,
        part: impl FnOnce(&mut Self) -> Parse<T>,
    ) -> Parse<Option<T>> {
        self.eat(token).then(|| part(self)).transpose()
    }

    pub(super) fn unexpected(&self, expected: &str) -> Box<Diagnostic> {
        let found = match self.next() {
            Token::EndOfFile => "the end of the file".to_owned(),
            Token::OperatorName => format!("`({})`", self.text()),
            Token::Lower | Token::Upper | Token::Integer => format!("`{:.60}`", self.text()),
            _ if self.text().starts_with(char::is_alphabetic) => {
                format!("the keyword `{}`", self.text())
            }
            _ => format!("`{:.60}`", self.text()),
        };
        let message = format!("expected {expected}, found {found}");
        syntax_error(codes::UNEXPECTED_TOKEN, self.here(), message).into()
    }

    /// A node from `start` to the last token passed.
    pub(super) fn node<T>(&self, start: Span, form: T) -> Node<T> {
        Node::new(start.to(self.lexemes[self.position - 1].span), form)
    }

    /// Parses a part one level down in the tree.
    pub(super) fn nested<T>(&mut self, part: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.depth += 1;
        self.check_nesting(self.depth)?;
        let result = with_stack(|| self.chain(part));
        self.depth -= 1;
        result
    }

    /// Parses a part that may [`sink`](Self::sink) what it has read so far.
    pub(super) fn chain<T>(&mut self, part: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let result = part(self);
        self.deepest = self.deepest.max(outer);
        result
    }

    /// Notes that the current chain goes under a new node, as `a + b` does in `a + b + c`.
    pub(super) fn sink(&mut self) -> Parse<()> {
        self.deepest += 1;
        self.check_nesting(self.deepest)
    }

    fn check_nesting(&self, depth: usize) -> Parse<()> {
        let limit = self.limits.nesting;
        if depth <= limit {
            return Ok(());
        }
        let message = format!("this is nested more than {limit} levels deep");
        let error = syntax_error(codes::NESTING_TOO_DEEP, self.here(), message)
            .note("each link in a chain of operators, calls or `else if` is one level")
            .help("name some of the parts with `let` or `alias`");
        Err(error.giving_up().into())
    }

    /// Counts what the resolved tree will hold more than once, which could outgrow any memory.
    pub(super) fn repeat(
        &mut self,
        tokens: usize,
        span: Span,
        cause: &str,
        remedy: &str,
    ) -> Parse<()> {
        self.repeated = self.repeated.saturating_add(tokens);
        if self.repeated <= MAX_REPEATED_TOKENS {
            return Ok(());
        }
        let error = syntax_error(codes::FILE_TOO_LARGE, span, cause).note(format!(
            "written out, the file would grow by over {MAX_REPEATED_TOKENS} tokens"
        ));
        Err(error.help(remedy).giving_up().into())
    }

    /// One or more items with a separator between them.
    pub(super) fn separated<T>(
        &mut self,
        separator: Token,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let first = item(self)?;
        self.continued(first, separator, item)
    }

    /// The rest of a [`separated`](Self::separated) list.
    pub(super) fn continued<T>(
        &mut self,
        first: T,
        separator: Token,
        mut item: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut items = Vec::with_capacity(1 + usize::from(self.next() == separator));
        items.push(first);
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Fields that `;` separates or ends.
    pub(super) fn fields<T>(
        &mut self,
        mut field: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        let mut fields = Vec::new();
        while !matches!(self.next(), Token::RightBrace | Token::Bar) {
            fields.push(field(self)?);
            if !self.eat(Token::Semicolon) {
                break;
            }
        }
        Ok(fields)
    }

    /// `{ f = part; g }`, if a brace is next, where `pun` gives the part of a field alone.
    pub(super) fn assigned_fields<T>(
        &mut self,
        part: fn(&mut Self) -> Parse<Node<T>>,
        pun: fn(Name) -> T,
    ) -> Parse<Vec<(Name, Node<T>)>> {
        let opening = self.here();
        if !self.eat(Token::LeftBrace) {
            return Ok(Vec::new());
        }
        let fields = self.fields(|parser| {
            let name = parser.field_name()?;
            let part = parser.after(Token::Equal, part)?;
            let part = part.unwrap_or_else(|| Node::new(name.span, pun(name.clone())));
            Ok((name, part))
        })?;
        self.close(Token::RightBrace, "`;` or `}`", opening)?;
        Ok(fields)
    }

    /// The next token as a name, whatever its sort.
    pub(super) fn word(&mut self) -> Name {
        self.pass(Name::new(self.here(), self.text().into()))
    }

    fn word_if(&mut self, is_right: bool, expected: &str) -> Parse<Name> {
        if is_right {
            Ok(self.word())
        } else {
            Err(self.unexpected(expected))
        }
    }

    pub(super) fn name(&mut self) -> Parse<Name> {
        self.word_if(self.next().is_name(), "a name")
    }

    pub(super) fn field_name(&mut self) -> Parse<Name> {
        self.word_if(self.next() == Token::Lower, "the name of a field")
    }

    pub(super) fn module_name(&mut self) -> Parse<Name> {
        let name = self.word_if(self.next() == Token::Lower, "the name of a module")?;
        self.mentions.push(name.clone());
        Ok(name)
    }

    /// How many tokens the `m::` that is next takes: two, or none.
    pub(super) fn qualifier_length(&self) -> usize {
        2 * usize::from(self.next() == Token::Lower && self.ahead(1) == Token::DoubleColon)
    }

    /// The next token, past any `m::`.
    pub(super) fn next_unqualified(&self) -> Token {
        self.ahead(self.qualifier_length())
    }

    fn qualifier(&mut self) -> Parse<Option<Name>> {
        if self.qualifier_length() == 0 {
            return Ok(None);
        }
        let module = self.module_name()?;
        Ok(self.pass(Some(module)))
    }

    /// `x` or `m::x`
    pub(super) fn path(&mut self) -> Parse<Path> {
        let module = self.qualifier()?;
        let name = self.name()?;
        Ok(Path { module, name })
    }

    /// `C` or `m::C`
    pub(super) fn constructor(&mut self) -> Parse<Path> {
        let module = self.qualifier()?;
        let name = self.word_if(self.next() == Token::Upper, "a constructor")?;
        Ok(Path { module, name })
    }

    pub(super) fn integer(&mut self) -> Parse<i64> {
        let value = self.text().parse().map_err(|_| {
            let message = format!("this integer is above the largest, {}", i64::MAX);
            syntax_error(codes::INTEGER_TOO_LARGE, self.here(), message)
        })?;
        Ok(self.pass(value))
    }
}
