//! Sequences and statements.

use super::token::Token;
use super::{Parse, Parser};
use crate::surface::*;

impl Parser<'_> {
    /// `seq | infix ("," infix)+`
    pub(super) fn expression(&mut self) -> Parse<Expr> {
        self.in_field(false, Self::last_expression)
    }

    /// An expression with no closing token of its own: it ends where what it is part of does.
    pub(super) fn last_expression(&mut self) -> Parse<Expr> {
        self.nested(|parser| Ok(parser.sequence(false)?.0))
    }

    pub(super) fn in_field<T>(
        &mut self,
        is_in_field: bool,
        part: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.is_in_field, is_in_field);
        let parsed = part(self);
        self.is_in_field = outer;
        parsed
    }

    fn at_next_field(&self) -> bool {
        self.is_in_field
            && [self.next(), self.ahead(1), self.ahead(2)]
                == [Token::Semicolon, Token::Lower, Token::Equal]
    }

    /// Whether what is next reaches as far right as it can.
    fn at_let_or_fun(&self) -> bool {
        matches!(self.next(), Token::Let | Token::Fun)
    }

    /// Whether what is next is no `infix`, but may stand for the last one of an expression.
    pub(super) fn at_open_ended(&self) -> bool {
        self.at_let_or_fun() || self.next() == Token::If
    }

    pub(super) fn at_expression(&self) -> bool {
        self.at_keyword_statement()
            || self.at_primary()
            || matches!(self.next(), Token::Let | Token::Fun | Token::Minus)
    }

    fn at_keyword_statement(&self) -> bool {
        use Token::{Assert, For, Give, If, Pack, Preserving, TagOf, Take, Taking, While};
        matches!(
            self.next(),
            If | Preserving | While | For | Give | Take | Taking | Assert | Pack | TagOf
        )
    }

    /// `(stmt ";" | "let" … "in")* (stmt | "fun" function | infix ("," infix)+)`, or with a final `;`.
    ///
    /// In a group, a first `infix` stops at its comma, and the flag says so.
    pub(super) fn sequence(&mut self, in_group: bool) -> Parse<(Expr, bool)> {
        let start = self.here();
        let mut steps = Vec::new();
        let last = loop {
            let here = self.here();
            if self.eat(Token::Let) {
                steps.push(self.in_field(false, Self::binding_step)?);
                self.close(Token::In, "`in`", here)?;
                continue;
            }
            if let Some(function) = self.after(Token::Fun, Self::function)? {
                break self.node(here, ExprForm::Function(function));
            }
            let (statement, has_comma) = self.statement_or_component()?;
            if has_comma && in_group && steps.is_empty() {
                return Ok((statement, true));
            }
            if has_comma {
                break self.bare_tuple(statement)?;
            }
            // A final `;` only ends its statement, whose value is still that of the whole.
            if self.at_next_field() || !(self.eat(Token::Semicolon) && self.at_expression()) {
                break statement;
            }
            steps.push(Statement::Do(statement));
        };
        if steps.is_empty() {
            return Ok((last, false));
        }
        Ok((
            self.node(start, ExprForm::Sequence(steps, last.into())),
            false,
        ))
    }

    /// `defs | "flex" binder | types`, after `let`
    fn binding_step(&mut self) -> Parse<Statement> {
        Ok(if self.eat(Token::Flex) {
            Statement::LetFlex(self.binding()?)
        } else if self.at_type_group() {
            Statement::Types(self.type_group()?)
        } else {
            Statement::Let(self.definitions()?)
        })
    }

    fn bare_tuple(&mut self, first: Expr) -> Parse<Expr> {
        let start = first.span;
        let parts = self.continued(first, Token::Comma, Self::later_component)?;
        Ok(self.node(start, ExprForm::Tuple(parts)))
    }

    /// `infix | "if" … | "let" … | "fun" …`
    fn later_component(&mut self) -> Parse<Expr> {
        match self.at_open_ended() {
            true => self.open_statement(),
            false => self.infix(),
        }
    }

    /// A statement that is part of another.
    pub(super) fn inner_statement(&mut self) -> Parse<Expr> {
        self.nested(|parser| Ok(parser.statement_or_component()?.0))
    }

    /// `stmt | "let" … | "fun" …`
    pub(super) fn open_statement(&mut self) -> Parse<Expr> {
        match self.at_let_or_fun() {
            true => self.last_expression(),
            false => self.inner_statement(),
        }
    }

    /// `stmt`, and whether it is an `infix` that a comma follows.
    fn statement_or_component(&mut self) -> Parse<(Expr, bool)> {
        let start = self.here();
        if self.at_keyword_statement() {
            let form = self.keyword_statement()?;
            return Ok((self.node(start, form), false));
        }
        let left = self.infix()?;
        let form = match (self.next(), left) {
            (Token::Colon, left) => {
                self.advance();
                ExprForm::Ascribe(left.into(), self.wide_type()?.into())
            }
            (Token::LeftArrow, left) => {
                let ExprForm::Read(block, field) = left.form else {
                    let error = self.unexpected("the end of the expression");
                    return Err(error
                        .help("`<-` writes a field, as in `x.f <- e`, and `:=` a reference")
                        .into());
                };
                self.advance();
                ExprForm::Write(block, field, self.open_statement()?.into())
            }
            (next, left) => return Ok((left, next == Token::Comma)),
        };
        Ok((self.node(start, form), false))
    }

    fn keyword_statement(&mut self) -> Parse<ExprForm> {
        if matches!(self.next(), Token::Preserving | Token::While | Token::For) {
            return self.loop_statement();
        }
        Ok(match self.pass(self.next()) {
            Token::If => self.conditional()?,
            Token::Give => ExprForm::Give(
                self.expression_before(Token::To, "`to`")?.into(),
                self.inner_statement()?.into(),
            ),
            Token::Take => ExprForm::Take(
                self.expression_before(Token::From, "`from`")?.into(),
                self.inner_statement()?.into(),
            ),
            Token::Taking => self.taking()?,
            Token::Assert => ExprForm::Assert(self.wide_type()?.into()),
            Token::Pack => {
                let permission = self.wide_type()?;
                self.expect(Token::Witness, "`witness`")?;
                ExprForm::Pack(permission.into(), self.wide_type()?.into())
            }
            _tag_of => {
                let block = self.access()?;
                self.expect(Token::LeftArrow, "`<-`")?;
                ExprForm::Retag(block.into(), self.constructor()?)
            }
        })
    }

    fn expression_before(&mut self, keyword: Token, expected: &str) -> Parse<Expr> {
        let expression = self.expression()?;
        self.expect(keyword, expected)?;
        Ok(expression)
    }

    /// `"explain"? expr "then" arm ("else" arm)?`, after `if`
    fn conditional(&mut self) -> Parse<ExprForm> {
        self.eat(Token::Explain);
        let condition = self.expression_before(Token::Then, "`then`")?;
        let consequent = self.arm()?;
        let alternative = self.after(Token::Else, Self::arm)?;
        Ok(ExprForm::If(
            condition.into(),
            consequent.into(),
            alternative.map(Box::new),
        ))
    }

    /// `stmt | infix ("," infix)+ | "let" … | "fun" …`
    fn arm(&mut self) -> Parse<Expr> {
        if self.at_let_or_fun() {
            return self.last_expression();
        }
        self.nested(|parser| match parser.statement_or_component()? {
            (first, true) => parser.bare_tuple(first),
            (statement, false) => Ok(statement),
        })
    }

    /// `expr "from" access "begin" expr "end"`, after `taking`
    fn taking(&mut self) -> Parse<ExprForm> {
        let adoptee = self.expression_before(Token::From, "`from`")?;
        let adopter = self.access()?;
        let opening = self.here();
        self.expect(Token::Begin, "`begin`")?;
        let body = self.expression()?;
        self.close(Token::End, "`end`", opening)?;
        Ok(ExprForm::Taking(
            adoptee.into(),
            adopter.into(),
            body.into(),
        ))
    }

    /// `("preserving" fat)? ("while" expr | "for" x "=" expr direction expr) "do" stmt`
    fn loop_statement(&mut self) -> Parse<ExprForm> {
        let preserving = self.after(Token::Preserving, Self::fat_type)?;
        let header = if self.eat(Token::While) {
            LoopHeader::While(self.expression()?)
        } else {
            self.expect(Token::For, "`while` or `for`")?;
            let index = self.name()?;
            self.expect(Token::Equal, "`=`")?;
            let (first, direction, bound) =
                (self.expression()?, self.direction()?, self.expression()?);
            LoopHeader::For {
                index,
                first,
                direction,
                bound,
            }
        };
        self.expect(Token::Do, "`do`")?;
        let body = self.inner_statement()?;
        Ok(ExprForm::Loop(Box::new(Loop {
            preserving,
            header,
            body,
        })))
    }

    fn direction(&mut self) -> Parse<Direction> {
        let direction = match self.next() {
            Token::To => Direction::To,
            Token::Downto => Direction::Downto,
            Token::Below => Direction::Below,
            Token::Above => Direction::Above,
            _ => return Err(self.unexpected("`to`, `downto`, `below` or `above`")),
        };
        Ok(self.pass(direction))
    }
}
