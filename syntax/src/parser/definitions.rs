//! Definitions of types and of values.

use super::token::Token;
use super::{Parse, Parser};
use crate::surface::*;

impl Parser<'_> {
    pub(super) fn at_type_group(&self) -> bool {
        matches!(self.next(), Token::Data | Token::Alias | Token::Abstract)
    }

    /// `"data" data ("and" data)* | "alias" head kind? "=" fat | "abstract" head kind? fact*`
    pub(super) fn type_group(&mut self) -> Parse<TypeGroup> {
        let keyword = self.pass(self.next());
        if keyword == Token::Data {
            let all = self.separated(Token::And, Self::data)?;
            // Each type lists its whole group, and sixteen entries take the room of one token.
            let listed = all.len().saturating_mul(all.len()) / 16;
            let remedy = "join by `and` only the types that mention each other";
            self.repeat(
                listed,
                all[0].head.name.span,
                "too many types are defined together",
                remedy,
            )?;
            return Ok(TypeGroup::Data(all));
        }
        let (head, kind) = (self.head()?, self.kind_annotation()?);
        if keyword == Token::Alias {
            self.expect(Token::Equal, "`=`")?;
            return Ok(TypeGroup::Alias(head, kind, self.fat_type()?.into()));
        }
        let mut facts = Vec::new();
        while self.eat(Token::Fact) {
            facts.push(self.fact()?);
        }
        Ok(TypeGroup::Abstract(head, kind, facts))
    }

    /// `x (("+" | "-")? (x | "(" binder ")"))*`
    fn head(&mut self) -> Parse<Head> {
        let name = self.name()?;
        let mut parameters = Vec::new();
        loop {
            let sign = match self.text() {
                "+" if self.next().is_operator() => self.pass(Some(Sign::Plus)),
                "-" if self.next().is_operator() => self.pass(Some(Sign::Minus)),
                _ => None,
            };
            let binding = match self.next() {
                Token::LeftParenthesis => self.binding()?,
                next if next.is_name() || sign.is_some() => Binding {
                    name: self.name()?,
                    kind: Kind::Type,
                },
                _ => return Ok(Head { name, parameters }),
            };
            parameters.push((sign, binding));
        }
    }

    /// `mode ("=>" mode)*`
    fn fact(&mut self) -> Parse<Fact> {
        let mut premises = Vec::new();
        loop {
            let conclusion = self.constraint()?;
            if !self.eat(Token::DoubleArrow) {
                return Ok(Fact {
                    premises,
                    conclusion,
                });
            }
            premises.push(conclusion);
        }
    }

    /// `"mutable"? head "=" "|"? branches ("adopts" fat)?`
    fn data(&mut self) -> Parse<Data> {
        let mut data = Data {
            is_mutable: self.eat(Token::Mutable),
            head: self.head()?,
            branches: Vec::new(),
            adopts: None,
        };
        self.expect(Token::Equal, "`=`")?;
        self.eat(Token::Bar);
        let mut has_branch = self.at_branch(0) || self.next().is_name();
        loop {
            if has_branch {
                let is_mutable = self.eat(Token::Mutable);
                let body = self.branch_type()?;
                data.branches.push(Branch { is_mutable, body });
            }
            data.adopts = self.adopts_clause(data.branches.last_mut())?;
            has_branch = self.eat(Token::Bar);
            if !has_branch {
                return Ok(data);
            }
        }
    }

    fn at_branch(&self, ahead: usize) -> bool {
        use Token::{LeftBrace, LeftBracket, LeftParenthesis, Mutable, Upper};
        matches!(
            self.ahead(ahead),
            Mutable | Upper | LeftBrace | LeftBracket | LeftParenthesis
        )
    }

    /// The clause that ends a definition. One that a constructor follows is the branch's own.
    fn adopts_clause(&mut self, last: Option<&mut Branch>) -> Parse<Option<Type>> {
        if !self.eat(Token::Adopts) {
            return Ok(None);
        }
        self.nested(|parser| {
            let adopted = parser.wide_type()?;
            let is_own = parser.next() == Token::Bar
                && matches!(parser.ahead(1), Token::Mutable | Token::Upper);
            match last.and_then(|branch| block_of(&mut branch.body)) {
                Some(block) if is_own && block.adopts.is_none() => {
                    block.adopts = Some(adopted);
                    Ok(None)
                }
                _ => parser.bars(adopted).map(Some),
            }
        })
    }

    /// `"rec"? def ("and" def)*`
    pub(super) fn definitions(&mut self) -> Parse<Definitions> {
        Ok(Definitions {
            is_recursive: self.eat(Token::Rec),
            definitions: self.separated(Token::And, Self::definition)?,
        })
    }

    /// `patnormal (function | (":" normal)? "=" expr | ":" normal "=" "builtin" name)`
    fn definition(&mut self) -> Parse<Definition> {
        let mut pattern = self.normal_pattern()?;
        let start = self.here();
        if self.at_mode() || matches!(self.next(), Token::LeftBracket | Token::LeftParenthesis) {
            let function = ExprForm::Function(self.function()?);
            let value = Defined::Expr(self.node(start, function));
            return Ok(Definition { pattern, value });
        }
        let annotation = self.after(Token::Colon, Self::normal_type)?.map(Box::new);
        let expected = if annotation.is_some() {
            "`=`"
        } else {
            "`=`, `:` or a parameter in parentheses"
        };
        self.expect(Token::Equal, expected)?;
        if let Some(annotation) = annotation {
            if self.eat(Token::Builtin) {
                let value = Defined::Builtin(annotation, self.name()?);
                return Ok(Definition { pattern, value });
            }
            let span = pattern.span.to(annotation.span);
            pattern = Node::new(span, PatternForm::Ascribe(pattern.into(), annotation));
        }
        let value = Defined::Expr(self.expression()?);
        Ok(Definition { pattern, value })
    }

    /// `("[" binder,* "]")? (mode "=>")* "(" fat? ")" ":" normal "=" expr`
    pub(super) fn function(&mut self) -> Parse<Box<Function>> {
        let quantifiers = match self.next() {
            Token::LeftBracket => self.bindings(Token::RightBracket)?,
            _ => Vec::new(),
        };
        let (constraints, domain) = self.chain(Self::constrained_domain)?;
        self.expect(Token::Colon, "`:` and the type of the result")?;
        let codomain = self.normal_type()?;
        self.expect(Token::Equal, "`=`")?;
        let body = self.last_expression()?;
        Ok(Box::new(Function {
            quantifiers,
            constraints,
            domain,
            codomain,
            body,
        }))
    }

    fn constrained_domain(&mut self) -> Parse<(Vec<Constraint>, Type)> {
        let mut constraints = Vec::new();
        while self.at_mode() {
            constraints.push(self.constraint()?);
            self.expect(Token::DoubleArrow, "`=>`")?;
        }
        let domain = self.parenthesised_type()?;
        constraints.iter().try_for_each(|_| self.sink())?;
        Ok((constraints, domain))
    }
}

fn block_of(mut branch: &mut Type) -> Option<&mut Block> {
    loop {
        match &mut branch.form {
            TypeForm::Block(block) => return Some(block),
            TypeForm::Exists(_, body) => branch = body,
            _ => return None,
        }
    }
}
