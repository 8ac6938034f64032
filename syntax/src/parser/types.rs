//! Types and permissions, from the loosest level to the tightest.

use super::token::Token;
use super::{Parse, Parser};
use crate::Diagnostic;
use crate::surface::*;

impl Parser<'_> {
    /// `wide | fat "|" wide | "|" wide | fat "|" mode`
    pub(super) fn fat_type(&mut self) -> Parse<Type> {
        self.chain(|parser| {
            let first = match parser.next() {
                Token::Bar => Node::new(parser.here(), TypeForm::Tuple(Vec::new())),
                _ => parser.wide_type()?,
            };
            parser.bars(first)
        })
    }

    /// The rest of a fat type.
    pub(super) fn bars(&mut self, mut left: Type) -> Parse<Type> {
        let start = left.span;
        while self.eat(Token::Bar) {
            let form = if self.at_mode() {
                TypeForm::Constrained(left.into(), self.constraint()?.into())
            } else {
                TypeForm::Bar(left.into(), self.wide_type()?.into())
            };
            self.sink()?;
            left = self.node(start, form);
        }
        Ok(left)
    }

    /// `owned | owned ("*" owned)+ | owned ("," owned)+`
    pub(super) fn wide_type(&mut self) -> Parse<Type> {
        self.chain(|parser| {
            let start = parser.here();
            let first = parser.owned_type()?;
            let form = match parser.next() {
                Token::Comma => {
                    TypeForm::Tuple(parser.continued(first, Token::Comma, Self::owned_type)?)
                }
                Token::Star => TypeForm::Star(parser.continued(first, Token::Star, |parser| {
                    parser.sink()?;
                    parser.owned_type()
                })?),
                _ => return Ok(first),
            };
            Ok(parser.node(start, form))
        })
    }

    /// `"consumes"? loose`
    fn owned_type(&mut self) -> Parse<Type> {
        let start = self.here();
        match self.after(Token::Consumes, Self::loose_type)? {
            Some(inner) => Ok(self.node(start, TypeForm::Consumes(inner.into()))),
            None => self.loose_type(),
        }
    }

    /// `normal | x "@" normal | x "=" y | x ":" normal | "_" ":" normal`
    fn loose_type(&mut self) -> Parse<Type> {
        let start = self.here();
        let qualifier = self.qualifier_length();
        let first = self.ahead(qualifier);
        let form = match self.ahead(qualifier + 1) {
            Token::At if first.is_name() => {
                let subject = self.path()?;
                self.advance();
                TypeForm::Anchored(subject, self.normal_type()?.into())
            }
            Token::Equal if first.is_name() => {
                TypeForm::Anchored(self.path()?, self.singleton()?.into())
            }
            Token::Colon if qualifier == 0 && (first.is_name() || first == Token::Underscore) => {
                let name = Some(self.word()).filter(|_| first.is_name());
                self.advance();
                TypeForm::Named(name, self.normal_type()?.into())
            }
            _ => return self.normal_type(),
        };
        Ok(self.node(start, form))
    }

    /// `tight | tight "->" normal | quantifier normal | mode "=>" normal | C{…} "adopts" normal`
    pub(super) fn normal_type(&mut self) -> Parse<Type> {
        self.normal_type_where(true)
    }

    /// A normal type that leaves a final `adopts` to the definition.
    pub(super) fn branch_type(&mut self) -> Parse<Type> {
        self.normal_type_where(false)
    }

    fn normal_type_where(&mut self, may_adopt: bool) -> Parse<Type> {
        self.nested(|parser| {
            let start = parser.here();
            let rest = |parser: &mut Self| parser.normal_type_where(may_adopt).map(Box::new);
            let form = match parser.next() {
                Token::LeftBracket => {
                    TypeForm::Forall(parser.bindings(Token::RightBracket)?, rest(parser)?)
                }
                Token::LeftBrace if !parser.at_arithmetic() => {
                    TypeForm::Exists(parser.bindings(Token::RightBrace)?, rest(parser)?)
                }
                Token::Duplicable | Token::Exclusive => {
                    let constraint = parser.constraint()?;
                    parser.expect(Token::DoubleArrow, "`=>`")?;
                    TypeForm::Implies(constraint.into(), rest(parser)?)
                }
                _ => {
                    let may_adopt = may_adopt && parser.next_unqualified() == Token::Upper;
                    let mut tight = parser.tight_type()?;
                    if parser.eat(Token::Arrow) {
                        TypeForm::Arrow(tight.into(), rest(parser)?)
                    } else if let TypeForm::Block(block) = &mut tight.form
                        && may_adopt
                    {
                        block.adopts = parser.after(Token::Adopts, Self::normal_type)?;
                        tight.form
                    } else {
                        return Ok(tight);
                    }
                }
            };
            Ok(parser.node(start, form))
        })
    }

    /// `(atom | "=" x) atom*`
    fn tight_type(&mut self) -> Parse<Type> {
        let start = self.here();
        let head = match self.next() {
            Token::Equal => self.singleton()?,
            _ => self.atomic_type()?,
        };
        let mut arguments = Vec::new();
        while self.at_atomic_type() {
            arguments.push(self.atomic_type()?);
        }
        if self.next() == Token::Integer {
            return Err(self.not_an_argument());
        }
        if arguments.is_empty() {
            return Ok(head);
        }
        Ok(self.node(start, TypeForm::Apply(head.into(), arguments)))
    }

    /// `"=" x`
    fn singleton(&mut self) -> Parse<Type> {
        let start = self.pass(self.here());
        let form = TypeForm::Singleton(self.path()?);
        Ok(self.node(start, form))
    }

    fn at_atomic_type(&self) -> bool {
        match self.next() {
            Token::LeftParenthesis | Token::Underscore | Token::Upper => true,
            Token::Unknown | Token::Dynamic | Token::Empty => true,
            Token::LeftBrace => self.at_arithmetic(),
            other => other.is_name(),
        }
    }

    /// `"(" fat? ")" | "unknown" | "dynamic" | "empty" | "_" | x | C{…} | "{" comparison "}"`
    fn atomic_type(&mut self) -> Parse<Type> {
        let start = self.here();
        let form = match self.next() {
            Token::LeftParenthesis => return self.parenthesised_type(),
            Token::Unknown => self.pass(TypeForm::Unknown),
            Token::Dynamic => self.pass(TypeForm::Dynamic),
            Token::Empty => self.pass(TypeForm::Empty),
            Token::Underscore => self.pass(TypeForm::Wildcard),
            Token::LeftBrace => self.arithmetic()?,
            _ if self.next_unqualified() == Token::Upper => TypeForm::Block(self.block()?),
            next if next.is_name() => TypeForm::Name(self.path()?),
            _ => return Err(self.unexpected("a type")),
        };
        Ok(self.node(start, form))
    }

    /// `"(" fat? ")"`
    pub(super) fn parenthesised_type(&mut self) -> Parse<Type> {
        let start = self.here();
        self.expect(Token::LeftParenthesis, "a parameter in parentheses")?;
        let form = match self.next() {
            Token::RightParenthesis => TypeForm::Tuple(Vec::new()),
            _ => self.fat_type()?.form,
        };
        if matches!(self.text(), "+" | "-" | "/") {
            return Err(self.not_an_argument());
        }
        self.close(Token::RightParenthesis, "`)`", start)?;
        Ok(self.node(start, form))
    }

    fn not_an_argument(&self) -> Box<Diagnostic> {
        let advice = "a type takes an integer only as a variable, as in `{m: value} (vector m a | {m = n + 1})`";
        self.unexpected("a type").help(advice).into()
    }

    /// `C ("{" fields ("|" wide)? "}")?`
    fn block(&mut self) -> Parse<Box<Block>> {
        let mut block = Box::new(Block {
            constructor: self.constructor()?,
            fields: Vec::new(),
            permission: None,
            adopts: None,
        });
        let opening = self.here();
        if self.eat(Token::LeftBrace) {
            block.fields = self.fields(Self::field)?;
            block.permission = self.after(Token::Bar, Self::wide_type)?;
            self.close(Token::RightBrace, "`;`, `|` or `}`", opening)?;
        }
        Ok(block)
    }

    /// `f,+ ":" normal | f,+ "::" normal | f "=" x | f`
    fn field(&mut self) -> Parse<Field> {
        let names = self.separated(Token::Comma, Self::field_name)?;
        let binds = self.next() == Token::DoubleColon;
        let contents = match (self.next(), &names[..]) {
            (Token::Colon | Token::DoubleColon, _) => self.shared_type(names.len())?,
            (Token::Equal, [_]) => self.singleton()?,
            (_, [name]) => Node::new(name.span, TypeForm::Singleton(name.clone().into())),
            _ => return Err(self.unexpected("`:` and the type of these fields")),
        };
        Ok(Field {
            names,
            binds,
            contents,
        })
    }

    /// The type of `count` fields, after its colon.
    fn shared_type(&mut self, count: usize) -> Parse<Type> {
        self.advance();
        let before = self.position + self.repeated;
        let contents = self.normal_type()?;
        let size = self.position + self.repeated - before;
        let cause = "too many fields share large types";
        self.repeat(
            size.saturating_mul(count - 1),
            contents.span,
            cause,
            "name the type with `alias`",
        )?;
        Ok(contents)
    }

    pub(super) fn at_mode(&self) -> bool {
        matches!(self.next(), Token::Duplicable | Token::Exclusive)
    }

    /// `("duplicable" | "exclusive") atom`
    pub(super) fn constraint(&mut self) -> Parse<Constraint> {
        let mode = match self.next() {
            Token::Duplicable => self.pass(Mode::Duplicable),
            Token::Exclusive => self.pass(Mode::Exclusive),
            _ => return Err(self.unexpected("`duplicable` or `exclusive`")),
        };
        let subject = self.nested(Self::atomic_type)?;
        Ok(Constraint { mode, subject })
    }

    /// `binder,*` between the bracket that is next and `closing`
    pub(super) fn bindings(&mut self, closing: Token) -> Parse<Vec<Binding>> {
        let opening = self.pass(self.here());
        if self.eat(closing) {
            return Ok(Vec::new());
        }
        let bindings = self.separated(Token::Comma, Self::binding)?;
        let expected = if closing == Token::RightBrace {
            "`,` or `}`"
        } else {
            "`,` or `]`"
        };
        self.close(closing, expected, opening)?;
        Ok(bindings)
    }

    /// `x (":" kind)? | "(" binder ")"`
    pub(super) fn binding(&mut self) -> Parse<Binding> {
        self.in_any_parentheses(|parser| {
            let (name, kind) = (parser.name()?, parser.kind_annotation()?);
            Ok(Binding { name, kind })
        })
    }

    /// `(":" kind)?`
    pub(super) fn kind_annotation(&mut self) -> Parse<Kind> {
        if !self.eat(Token::Colon) {
            return Ok(Kind::Type);
        }
        self.in_any_parentheses(|parser| match parser.next() {
            Token::Type => Ok(parser.pass(Kind::Type)),
            Token::Perm => Ok(parser.pass(Kind::Perm)),
            Token::Value => Ok(parser.pass(Kind::Value)),
            _ => Err(parser.unexpected("`type`, `perm` or `value`")),
        })
    }

    fn in_any_parentheses<T>(&mut self, part: fn(&mut Self) -> Parse<T>) -> Parse<T> {
        let opening = self.here();
        if !self.eat(Token::LeftParenthesis) {
            return part(self);
        }
        let inner = self.nested(|parser| parser.in_any_parentheses(part))?;
        self.close(Token::RightParenthesis, "`)`", opening)?;
        Ok(inner)
    }
}
