//! Infix operators and their levels.

use super::token::Token;
use super::{Parse, Parser};
use crate::surface::{Expr, ExprForm};

/// How a chain of operators of one level groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    Neither,
}

/// How tightly an operator binds, from 0 up, or nothing for a prefix.
pub(crate) fn infix_level(operator: &str) -> Option<(u8, Associativity)> {
    use Associativity::{Left, Neither, Right};
    Some(match operator.as_bytes() {
        b"adopts" => (0, Neither),
        b":=" => (1, Neither),
        [b'|', ..] => (2, Left),
        [b'&', ..] => (3, Left),
        [b'=' | b'<' | b'>', ..] | b"!=" => (4, Left),
        [b'$', ..] => (5, Left),
        [b'@' | b'^', ..] => (6, Right),
        [b'+' | b'-', ..] => (7, Left),
        [b'*', b'*', ..] => (9, Right),
        [b'*' | b'/' | b'%', ..] => (8, Left),
        _ => return None,
    })
}

impl<'a> Parser<'a> {
    /// The text of the next token if it is an operator, and otherwise the empty text.
    pub(super) fn operator_text(&self) -> &'a str {
        let is_operator = self.next().is_operator() || self.next() == Token::Adopts;
        if is_operator { self.text() } else { "" }
    }

    pub(super) fn at_prefix(&self) -> bool {
        self.next() == Token::Operator && infix_level(self.text()).is_none()
    }

    /// `call | "-" call | infix op infix | infix "adopts" infix`
    pub(super) fn infix(&mut self) -> Parse<Expr> {
        self.chain(|parser| parser.infix_from(0))
    }

    /// `infix | "if" … | "let" … | "fun" …`
    fn right_operand(&mut self, loosest: u8) -> Parse<Expr> {
        if self.at_open_ended() {
            return self.open_statement();
        }
        self.nested(|parser| parser.infix_from(loosest))
    }

    /// An infix expression whose operators have at least the level `loosest`.
    fn infix_from(&mut self, loosest: u8) -> Parse<Expr> {
        let start = self.here();
        let mut left = match self.after(Token::Minus, Self::call)? {
            Some(operand) => self.node(start, ExprForm::Negate(operand.into())),
            None => self.call()?,
        };
        while let Some((level, associativity)) = infix_level(self.operator_text())
            && level >= loosest
        {
            let (token, operator) = (self.next(), self.word());
            let tighter = level + u8::from(associativity != Associativity::Right);
            self.sink()?;
            let right = self.right_operand(tighter)?.into();
            if associativity == Associativity::Neither && self.operator_text() == operator.form {
                let note = format!(
                    "`{}` does not associate, so one side needs parentheses",
                    operator.form
                );
                return Err(self
                    .unexpected("the end of the expression")
                    .note(note)
                    .into());
            }
            let form = match token {
                Token::Adopts => ExprForm::Adopts(left.into(), right),
                _ => ExprForm::Infix(left.into(), operator, right),
            };
            left = self.node(start, form);
        }
        Ok(left)
    }
}
