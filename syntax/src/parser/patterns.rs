//! Patterns.

use super::token::Token;
use super::{Parse, Parser};
use crate::surface::{Pattern, PatternForm};

impl Parser<'_> {
    /// `patnormal (":" normal)*`
    fn pattern(&mut self) -> Parse<Pattern> {
        self.chain(|parser| {
            let start = parser.here();
            let mut pattern = parser.normal_pattern()?;
            while let Some(annotation) = parser.after(Token::Colon, Self::normal_type)? {
                parser.sink()?;
                pattern = parser.node(
                    start,
                    PatternForm::Ascribe(pattern.into(), annotation.into()),
                );
            }
            Ok(pattern)
        })
    }

    /// `patatom ("," patatom)* ("as" x)*`
    pub(super) fn normal_pattern(&mut self) -> Parse<Pattern> {
        self.nested(|parser| {
            let start = parser.here();
            let mut pattern = parser.atomic_pattern()?;
            if parser.next() == Token::Comma {
                let parts = parser.continued(pattern, Token::Comma, Self::atomic_pattern)?;
                pattern = parser.node(start, PatternForm::Tuple(parts));
            }
            while let Some(name) = parser.after(Token::As, Self::name)? {
                parser.sink()?;
                pattern = parser.node(start, PatternForm::As(pattern.into(), name));
            }
            Ok(pattern)
        })
    }

    /// `"(" pattern? ")" | x | "_" | C ("{" (f "=" pattern | f);* "}")?`
    fn atomic_pattern(&mut self) -> Parse<Pattern> {
        let start = self.here();
        let form = match self.next() {
            Token::Underscore => self.pass(PatternForm::Any),
            Token::LeftParenthesis => {
                self.advance();
                let form = match self.next() {
                    Token::RightParenthesis => PatternForm::Tuple(Vec::new()),
                    _ => self.pattern()?.form,
                };
                self.close(Token::RightParenthesis, "`)`", start)?;
                form
            }
            next if next == Token::Upper || self.qualifier_length() > 0 => PatternForm::Construct(
                self.constructor()?,
                self.assigned_fields(Self::pattern, PatternForm::Variable)?,
            ),
            next if next.is_name() => PatternForm::Variable(self.word()),
            _ => return Err(self.unexpected("a pattern")),
        };
        Ok(self.node(start, form))
    }
}
