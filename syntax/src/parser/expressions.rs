//! Calls, and the expressions that can be their arguments.

use super::token::Token;
use super::{Parse, Parser};
use crate::Diagnostic;
use crate::surface::{Expr, ExprForm, Name, Pattern, Type};

impl Parser<'_> {
    /// `access (access | "[" (normal | x "=" normal),+ "]")*`
    pub(super) fn call(&mut self) -> Parse<Expr> {
        self.chain(|parser| {
            let start = parser.here();
            let mut callee = parser.access()?;
            loop {
                let form = if parser.next() == Token::LeftBracket {
                    ExprForm::Instantiate(callee.into(), parser.type_arguments()?)
                } else if parser.at_primary() {
                    ExprForm::Call(callee.into(), parser.access()?.into())
                } else {
                    return Ok(callee);
                };
                parser.sink()?;
                callee = parser.node(start, form);
            }
        })
    }

    fn type_arguments(&mut self) -> Parse<Vec<(Option<Name>, Type)>> {
        let opening = self.pass(self.here());
        let arguments = self.separated(Token::Comma, |parser| {
            let mut name = None;
            if parser.next().is_name() && parser.ahead(1) == Token::Equal {
                name = Some(parser.word());
                parser.advance();
            }
            Ok((name, parser.normal_type()?))
        })?;
        self.close(Token::RightBracket, "`,` or `]`", opening)?;
        Ok(arguments)
    }

    /// `primary ("." f)*`
    pub(super) fn access(&mut self) -> Parse<Expr> {
        self.chain(|parser| {
            let start = parser.here();
            let mut block = parser.primary()?;
            while let Some(field) = parser.after(Token::Dot, Self::field_name)? {
                parser.sink()?;
                block = parser.node(start, ExprForm::Read(block.into(), field));
            }
            Ok(block)
        })
    }

    pub(super) fn at_primary(&self) -> bool {
        match self.next() {
            Token::Upper | Token::Integer | Token::Fail => true,
            Token::LeftParenthesis | Token::Begin | Token::Match => true,
            other => other.is_name() || self.at_prefix(),
        }
    }

    /// `prefixop primary | x | integer | "fail" | C{…} | "(" … ")" | "begin" … "end" | "match" …`
    fn primary(&mut self) -> Parse<Expr> {
        let start = self.here();
        let form = match self.next() {
            Token::Integer => ExprForm::Integer(self.integer()?),
            Token::Fail => self.pass(ExprForm::Fail),
            Token::LeftParenthesis if self.ahead(1) == Token::RightParenthesis => {
                self.advance();
                self.pass(ExprForm::Tuple(Vec::new()))
            }
            Token::LeftParenthesis => return self.group(Token::RightParenthesis, "`)`"),
            Token::Begin => return self.group(Token::End, "`end`"),
            Token::Match => self.match_expression()?,
            _ if self.next_unqualified() == Token::Upper => ExprForm::Construct(
                self.constructor()?,
                self.assigned_fields(Self::field_value, |name| ExprForm::Variable(name.into()))?,
            ),
            next if next.is_name() => ExprForm::Variable(self.path()?),
            _ if self.at_prefix() => {
                ExprForm::Prefix(self.word(), self.nested(Self::primary)?.into())
            }
            _ => return Err(self.not_an_expression()),
        };
        Ok(self.node(start, form))
    }

    fn field_value(&mut self) -> Parse<Expr> {
        self.in_field(true, Self::open_statement)
    }

    fn not_an_expression(&self) -> Box<Diagnostic> {
        let mut error = self.unexpected("an expression");
        if self.at_expression() {
            error.help = Some("here it needs parentheses, or `begin … end`, around it".into());
        } else if self.next() == Token::Builtin {
            error.help = Some("a builtin is declared as `val f : t = builtin name`".into());
        }
        error
    }

    /// `(infix ",")* seq`, between the token that is next and `closing`
    fn group(&mut self, closing: Token, expected: &str) -> Parse<Expr> {
        let opening = self.pass(self.here());
        let inner = self.nested(|parser| {
            let mut parts = Vec::new();
            loop {
                let (part, continues) = parser.in_field(false, |parser| parser.sequence(true))?;
                if !continues && parts.is_empty() {
                    return Ok(part);
                }
                parts.push(part);
                if !continues {
                    return Ok(parser.node(opening, ExprForm::Tuple(parts)));
                }
                parser.advance();
            }
        })?;
        self.close(closing, expected, opening)?;
        // An error is better shown at the contents of `begin … end` than at the whole.
        let is_block = closing == Token::End && !matches!(inner.form, ExprForm::Tuple(_));
        Ok(if is_block {
            inner
        } else {
            self.node(opening, inner.form)
        })
    }

    /// `"match" "explain"? expr "with" "|"? (patnormal "->" expr) separated by "|" "end"`
    fn match_expression(&mut self) -> Parse<ExprForm> {
        let opening = self.pass(self.here());
        self.eat(Token::Explain);
        let scrutinee = self.expression()?;
        self.expect(Token::With, "`with`")?;
        self.eat(Token::Bar);
        let arms = match self.next() {
            Token::End => Vec::new(),
            _ => self.separated(Token::Bar, Self::match_arm)?,
        };
        self.close(Token::End, "`|` or `end`", opening)?;
        Ok(ExprForm::Match(scrutinee.into(), arms))
    }

    fn match_arm(&mut self) -> Parse<(Pattern, Expr)> {
        let pattern = self.normal_pattern()?;
        self.expect(Token::Arrow, "`->`")?;
        Ok((pattern, self.expression()?))
    }
}
