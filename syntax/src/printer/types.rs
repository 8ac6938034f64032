//! Types and permissions.

use super::{Doc, Printer, is_just, starts_with_of};
use crate::surface::*;
use pretty::DocAllocator;

/// The levels of the grammar, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Fat,
    Wide,
    Owned,
    Loose,
    Normal,
    Tight,
    /// The head of an application.
    Head,
    Atom,
}

fn level(form: &TypeForm) -> Level {
    match form {
        TypeForm::Bar(..) | TypeForm::Constrained(..) => Level::Fat,
        TypeForm::Star(_) => Level::Wide,
        TypeForm::Consumes(_) => Level::Owned,
        TypeForm::Named(..) | TypeForm::Anchored(..) => Level::Loose,
        TypeForm::Arrow(..)
        | TypeForm::Implies(..)
        | TypeForm::Forall(..)
        | TypeForm::Exists(..) => Level::Normal,
        TypeForm::Block(block) if block.adopts.is_some() => Level::Normal,
        TypeForm::Apply(..) => Level::Tight,
        TypeForm::Singleton(_) => Level::Head,
        TypeForm::Name(path) if starts_with_of(path) => Level::Head,
        TypeForm::Block(block) if starts_with_of(&block.constructor) => Level::Head,
        _ => Level::Atom,
    }
}

/// The part that a normal type ends with.
pub(super) fn last_part(mut whole: &Type) -> &TypeForm {
    loop {
        match &whole.form {
            TypeForm::Arrow(_, rest)
            | TypeForm::Implies(_, rest)
            | TypeForm::Forall(_, rest)
            | TypeForm::Exists(_, rest) => whole = rest,
            last => return last,
        }
    }
}

impl<'a> Printer<'a> {
    /// A type where anything may stand.
    pub(super) fn fat_type(&self, whole: &'a Type) -> Doc<'a> {
        self.type_at(Level::Wide, whole)
    }

    pub(super) fn type_at(&self, least: Level, whole: &'a Type) -> Doc<'a> {
        self.nested(level(&whole.form) < least, || self.type_form(&whole.form))
    }

    /// A type in parentheses, once.
    pub(super) fn parenthesised_type(&self, whole: &'a Type) -> Doc<'a> {
        self.nested(!matches!(whole.form, TypeForm::Tuple(_)), || {
            self.type_form(&whole.form)
        })
    }

    fn type_form(&self, form: &'a TypeForm) -> Doc<'a> {
        let normal = |part| self.type_at(Level::Normal, part);
        match form {
            TypeForm::Unknown => self.text("unknown"),
            TypeForm::Dynamic => self.text("dynamic"),
            TypeForm::Empty => self.text("empty"),
            TypeForm::Wildcard => self.text("_"),
            TypeForm::Name(path) => self.path(path),
            TypeForm::Apply(head, arguments) => self.type_application(head, arguments),
            TypeForm::Tuple(parts) if parts.is_empty() => self.text("()"),
            TypeForm::Tuple(parts) => self.enclosed("(", self.components(parts), ")"),
            TypeForm::Block(block) => self.block_type(block),
            TypeForm::Singleton(path) => self.text("=") + self.path(path),
            TypeForm::Named(name, inner) => {
                name.as_ref().map_or(self.text("_"), |it| self.name(it)) + ": " + normal(inner)
            }
            TypeForm::Consumes(inner) => self.text("consumes ") + self.type_at(Level::Loose, inner),
            TypeForm::Arrow(domain, codomain) => {
                self.type_at(Level::Tight, domain) + " -> " + normal(codomain)
            }
            TypeForm::Forall(bindings, body) => {
                self.bindings(bindings).brackets() + " " + normal(body)
            }
            TypeForm::Exists(bindings, body) => {
                self.bindings(bindings).braces() + " " + normal(body)
            }
            TypeForm::Implies(constraint, body) => {
                self.constraint(constraint) + " => " + normal(body)
            }
            TypeForm::Bar(left, right) => self.before_bar(left) + "| " + self.after_bar(right),
            TypeForm::Constrained(left, constraint) => {
                self.before_bar(left) + "| " + self.constraint(constraint)
            }
            TypeForm::Anchored(subject, inner) => match &inner.form {
                TypeForm::Singleton(other) => self.path(subject) + " = " + self.path(other),
                _ => self.path(subject) + " @ " + normal(inner),
            },
            TypeForm::Star(parts) => self
                .separated(" *", parts.iter().map(|it| self.type_at(Level::Owned, it)))
                .group(),
            TypeForm::Arithmetic(comparison, left, right) => {
                (self.term(0, left) + " " + comparison.symbol() + " " + self.term(0, right))
                    .braces()
            }
        }
    }

    fn type_application(&self, head: &'a Type, arguments: &'a [Type]) -> Doc<'a> {
        // A brace after a constructor would be read as its fields.
        let mut previous = head;
        let arguments = arguments.iter().map(|argument| {
            let follows_block = matches!(
                std::mem::replace(&mut previous, argument).form,
                TypeForm::Block(_)
            );
            match argument.form {
                TypeForm::Arithmetic(..) if follows_block => {
                    self.text(" ") + self.parenthesised_type(argument)
                }
                _ => self.text(" ") + self.type_at(Level::Atom, argument),
            }
        });
        self.type_at(Level::Head, head) + self.arena.concat(arguments)
    }

    fn components(&self, parts: &'a [Type]) -> Doc<'a> {
        self.separated(
            ",",
            parts.iter().map(|part| self.type_at(Level::Owned, part)),
        )
    }

    fn before_bar(&self, left: &'a Type) -> Doc<'a> {
        match &left.form {
            TypeForm::Tuple(parts) if parts.is_empty() => self.arena.nil(),
            TypeForm::Tuple(parts) => self.components(parts) + self.line(),
            _ => self.type_at(Level::Fat, left) + self.line(),
        }
    }

    /// A mode just after a bar would be read as a constraint.
    fn after_bar(&self, right: &'a Type) -> Doc<'a> {
        let first = match &right.form {
            TypeForm::Star(parts) => parts.first().unwrap_or(right),
            _ => right,
        };
        match first.form {
            TypeForm::Implies(..) => self.parenthesised_type(right),
            _ => self.type_at(Level::Wide, right),
        }
    }

    fn block_type(&self, block: &'a Block) -> Doc<'a> {
        let fields = (!block.fields.is_empty())
            .then(|| self.separated(";", block.fields.iter().map(|it| self.field(it))));
        let permission = block
            .permission
            .as_ref()
            .map(|it| self.text("| ") + self.type_at(Level::Wide, it));
        let contents = fields
            .into_iter()
            .chain(permission)
            .reduce(|fields, permission| fields + self.line() + permission);
        let adopts = block
            .adopts
            .as_ref()
            .map(|it| self.text(" adopts ") + self.type_at(Level::Normal, it));
        self.block(&block.constructor, contents) + adopts
    }

    fn field(&self, field: &'a Field) -> Doc<'a> {
        let names = self
            .arena
            .intersperse(field.names.iter().map(|name| self.name(name)), ", ");
        match (&field.names[..], field.binds, &field.contents.form) {
            ([name], false, TypeForm::Singleton(value)) if is_just(value, &name.form) => names,
            ([_], false, TypeForm::Singleton(value)) => names + " = " + self.path(value),
            (_, binds, _) => {
                names
                    + if binds { ":: " } else { ": " }
                    + self.type_at(Level::Normal, &field.contents)
            }
        }
    }

    pub(super) fn constraint(&self, constraint: &'a Constraint) -> Doc<'a> {
        let mode = match constraint.mode {
            Mode::Duplicable => "duplicable ",
            Mode::Exclusive => "exclusive ",
        };
        self.text(mode) + self.type_at(Level::Atom, &constraint.subject)
    }

    pub(super) fn bindings(&self, bindings: &'a [Binding]) -> Doc<'a> {
        self.arena
            .intersperse(bindings.iter().map(|it| self.binding(it)), ", ")
    }

    pub(super) fn binding(&self, binding: &'a Binding) -> Doc<'a> {
        self.name(&binding.name) + kind_annotation(binding.kind)
    }

    /// A term whose operator has at least the level `least`: 0 for `+`, 1 for `*`, 2 for a sign.
    fn term(&self, least: u8, term: &'a Term) -> Doc<'a> {
        let (operator, left, right) = match &term.form {
            TermForm::Literal(value) => return self.arena.as_string(value),
            TermForm::Variable(path) => return self.path(path),
            TermForm::Binary(Operator::Subtract, zero, negated)
                if zero.form == TermForm::Literal(0) =>
            {
                let sign = if matches!(negated.form, TermForm::Binary(..)) {
                    "- "
                } else {
                    "-"
                };
                return self.text(sign) + self.nested(false, || self.term(2, negated));
            }
            TermForm::Binary(operator, left, right) => (operator, left, right),
        };
        let (symbol, level) = match operator {
            Operator::Add => (" + ", 0),
            Operator::Subtract => (" - ", 0),
            Operator::Multiply => (" * ", 1),
            Operator::Divide => (" / ", 1),
        };
        self.nested(level < least, || {
            self.term(level, left) + symbol + self.term(level + 1, right)
        })
    }
}

pub(super) fn kind_annotation(kind: Kind) -> &'static str {
    match kind {
        Kind::Type => "",
        Kind::Perm => ": perm",
        Kind::Value => ": value",
    }
}
