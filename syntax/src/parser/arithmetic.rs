//! Arithmetic permissions.

use super::token::Token;
use super::{Parse, Parser};
use crate::Diagnostic;
use crate::surface::{Comparison, Node, Operator, Term, TermForm, TypeForm};

impl Parser<'_> {
    /// Whether the brace that is next opens `{x < y}` rather than the binders of `{x} t`.
    pub(super) fn at_arithmetic(&self) -> bool {
        let past =
            |from: usize, token| (from..).find(|&at| self.ahead(at) != token).unwrap_or(from);
        let first = past(1, Token::LeftParenthesis);
        match self.ahead(first) {
            Token::Integer | Token::Minus => true,
            name if name.is_name() => {
                let next = self.ahead(past(first + 1, Token::RightParenthesis));
                next.is_operator() || matches!(next, Token::DoubleColon | Token::LeftArrow)
            }
            _ => false,
        }
    }

    /// `"{" sum ("=" | "<>" | "<" | "<=" | ">" | ">=") sum "}"`
    pub(super) fn arithmetic(&mut self) -> Parse<TypeForm> {
        self.has_arithmetic = true;
        let opening = self.pass(self.here());
        let left = self.sum()?;
        let comparison = match self.operator_text() {
            "=" => Comparison::Equal,
            "<>" => Comparison::NotEqual,
            "<" => Comparison::Less,
            "<=" => Comparison::LessOrEqual,
            ">" => Comparison::Greater,
            ">=" => Comparison::GreaterOrEqual,
            _ => return Err(self.advised(self.unexpected("`=`, `<>`, `<`, `<=`, `>` or `>=`"))),
        };
        self.advance();
        let right = self.sum()?;
        self.close(Token::RightBrace, "`}`", opening)
            .map_err(|error| self.advised(error))?;
        Ok(TypeForm::Arithmetic(comparison, left.into(), right.into()))
    }

    /// Adds advice, where the next token would be right in an expression and is not in a fact.
    fn advised(&self, error: Box<Diagnostic>) -> Box<Diagnostic> {
        let advice = match (self.next(), self.text()) {
            (_, "<" | "<=" | ">" | ">=" | "=" | "<>" | "&&") => {
                "a fact has one comparison; write two as `{0 <= i} * {i < n}`"
            }
            (_, "==" | "!=") => "a fact compares with `=` and `<>`",
            (next, _) if next.is_name() || next == Token::LeftParenthesis => {
                "a fact cannot call a function; name its result, as `vector n a` names a length"
            }
            _ => return error,
        };
        error.help(advice).into()
    }

    /// `product (("+" | "-") product)*`
    fn sum(&mut self) -> Parse<Term> {
        self.terms(
            [("+", Operator::Add), ("-", Operator::Subtract)],
            Self::product,
        )
    }

    /// `factor (("*" | "/") factor)*`
    fn product(&mut self) -> Parse<Term> {
        self.terms(
            [("*", Operator::Multiply), ("/", Operator::Divide)],
            Self::factor,
        )
    }

    fn terms(
        &mut self,
        operators: [(&str, Operator); 2],
        operand: fn(&mut Self) -> Parse<Term>,
    ) -> Parse<Term> {
        self.chain(|parser| {
            let start = parser.here();
            let mut left = operand(parser)?;
            while let Some(&(_, operator)) =
                operators.iter().find(|it| it.0 == parser.operator_text())
            {
                parser.advance();
                let form = TermForm::Binary(operator, left.into(), operand(parser)?.into());
                parser.sink()?;
                left = parser.node(start, form);
            }
            Ok(left)
        })
    }

    /// `integer | x | "-" factor | "(" sum ")"`
    fn factor(&mut self) -> Parse<Term> {
        let start = self.here();
        let form = match self.next() {
            Token::Integer => TermForm::Literal(self.integer()?),
            Token::Minus => {
                let zero = self.pass(Node::new(start, TermForm::Literal(0)));
                TermForm::Binary(
                    Operator::Subtract,
                    zero.into(),
                    self.nested(Self::factor)?.into(),
                )
            }
            Token::LeftParenthesis => {
                self.advance();
                let inner = self.nested(Self::sum)?;
                self.close(Token::RightParenthesis, "`)`", start)?;
                inner.form
            }
            next if next.is_name() => TermForm::Variable(self.path()?),
            _ => return Err(self.unexpected("an integer or a variable")),
        };
        Ok(self.node(start, form))
    }
}
