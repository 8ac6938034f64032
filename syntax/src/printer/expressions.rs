//! Operators, calls and their operands.

use super::{Doc, Printer, is_just, starts_with_of, types};
use crate::parser::{Associativity, infix_level};
use crate::surface::{Expr, ExprForm, Name, Type};
use pretty::DocAllocator;

/// The levels of the grammar, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    Sequence,
    Statement,
    Infix(u8),
    Negation,
    Call,
    Access,
    Primary,
}

fn operator_level(operator: &str) -> (u8, Associativity) {
    infix_level(operator).unwrap_or((0, Associativity::Neither))
}

fn level(form: &ExprForm) -> Level {
    use ExprForm::*;
    match form {
        Sequence(..) | Function(_) => Level::Sequence,
        Write(..) | Retag(..) | If(..) | Loop(_) | Ascribe(..) => Level::Statement,
        Assert(_) | Pack(..) | Give(..) | Take(..) | Taking(..) => Level::Statement,
        Adopts(..) => Level::Infix(0),
        Infix(_, operator, _) => Level::Infix(operator_level(&operator.form).0),
        Negate(_) => Level::Negation,
        Call(..) | Instantiate(..) => Level::Call,
        Variable(path) | Construct(path, _) if starts_with_of(path) => Level::Call,
        Read(..) => Level::Access,
        Variable(_) | Integer(_) | Fail | Tuple(_) | Construct(..) | Prefix(..) | Match(..) => {
            Level::Primary
        }
    }
}

impl<'a> Printer<'a> {
    pub(super) fn expression(&self, whole: &'a Expr) -> Doc<'a> {
        self.expression_at(Level::Sequence, whole)
    }

    pub(super) fn expression_at(&self, least: Level, whole: &'a Expr) -> Doc<'a> {
        let is_too_loose = level(&whole.form) < least;
        if is_too_loose && matches!(whole.form, ExprForm::Sequence(..)) {
            return self.begin_end(whole);
        }
        self.nested(is_too_loose, || self.expression_form(&whole.form))
    }

    pub(super) fn begin_end(&self, inner: &'a Expr) -> Doc<'a> {
        let inner = self.indented(self.line() + self.expression(inner)) + self.line();
        inner.enclose("begin", "end").group()
    }

    fn expression_form(&self, form: &'a ExprForm) -> Doc<'a> {
        let statement = |part| self.expression_at(Level::Statement, part);
        let access = |part| self.expression_at(Level::Access, part);
        let wide = |part| self.type_at(types::Level::Wide, part);
        match form {
            ExprForm::Variable(path) => self.path(path),
            ExprForm::Integer(value) => self.arena.as_string(value),
            ExprForm::Fail => self.text("fail"),
            ExprForm::Tuple(parts) => self.tuple(parts, |part| self.component(parts, part)),
            ExprForm::Construct(constructor, fields) => self.assigned_fields(constructor, fields, |field, part| {
                let is_pun = matches!(&part.form, ExprForm::Variable(path) if is_just(path, &field.form));
                (!is_pun).then(|| statement(part))
            }),
            ExprForm::Read(block, field) => access(block) + "." + self.name(field),
            ExprForm::Write(block, field, value) => access(block) + "." + self.name(field) + " <- " + statement(value),
            ExprForm::Retag(block, constructor) => self.text("tag of ") + access(block) + " <- " + self.path(constructor),
            ExprForm::Function(function) => self.text("fun ") + self.function(function),
            ExprForm::Call(callee, argument) => self.expression_at(Level::Call, callee) + " " + access(argument),
            ExprForm::Instantiate(callee, arguments) => self.expression_at(Level::Call, callee) + " " + self.type_arguments(arguments),
            ExprForm::Prefix(operator, operand) => self.prefixed(&operator.form, Level::Primary, operand),
            ExprForm::Negate(operand) => self.prefixed("-", Level::Call, operand),
            ExprForm::Infix(left, operator, right) => self.infix(left, &operator.form, right),
            ExprForm::Adopts(adopter, adoptee) => self.infix(adopter, "adopts", adoptee),
            ExprForm::Sequence(steps, last) => self.sequence(steps, last),
            ExprForm::If(condition, consequent, alternative) => self.conditional(condition, consequent, alternative.as_deref()).group(),
            ExprForm::Match(scrutinee, arms) => self.match_expression(scrutinee, arms),
            ExprForm::Loop(whole) => self.loop_statement(whole),
            ExprForm::Ascribe(inner, annotation) => self.expression_at(Level::Infix(0), inner) + " : " + wide(annotation),
            ExprForm::Assert(permission) => self.text("assert ") + self.indented(wide(permission)),
            ExprForm::Pack(permission, witness) => self.text("pack ") + wide(permission) + self.hanging(self.text("witness ") + wide(witness)),
            ExprForm::Give(adoptee, adopter) => self.text("give ") + statement(adoptee) + " to " + statement(adopter),
            ExprForm::Take(adoptee, adopter) => self.text("take ") + statement(adoptee) + " from " + statement(adopter),
            ExprForm::Taking(adoptee, adopter, body) => {
                self.text("taking ") + statement(adoptee) + " from " + access(adopter) + " " + self.begin_end(body)
            }
        }
    }

    pub(super) fn tuple<T>(&self, parts: &'a [T], part: impl Fn(&'a T) -> Doc<'a>) -> Doc<'a> {
        if parts.is_empty() {
            return self.text("()");
        }
        self.enclosed("(", self.separated(",", parts.iter().map(part)), ")")
    }

    /// A function needs no parentheses as the last component.
    fn component(&self, parts: &[Expr], part: &'a Expr) -> Doc<'a> {
        let is_last = parts.last().is_some_and(|last| std::ptr::eq(last, part));
        match part.form {
            ExprForm::Function(_) if is_last => self.expression(part),
            _ => self.expression_at(Level::Infix(0), part),
        }
    }

    fn type_arguments(&self, arguments: &'a [(Option<Name>, Type)]) -> Doc<'a> {
        let arguments = arguments.iter().map(|(name, argument)| {
            let name = name.as_ref().map(|name| self.name(name) + " = ");
            self.arena.nil() + name + self.type_at(types::Level::Normal, argument)
        });
        self.enclosed("[", self.separated(",", arguments), "]")
    }

    /// A space keeps two operators from being read as one.
    fn prefixed(&self, operator: &'a str, least: Level, operand: &'a Expr) -> Doc<'a> {
        let mut first = operand;
        while let ExprForm::Read(inner, _)
        | ExprForm::Call(inner, _)
        | ExprForm::Instantiate(inner, _) = &first.form
        {
            first = inner;
        }
        let gap = if matches!(first.form, ExprForm::Prefix(..)) {
            " "
        } else {
            ""
        };
        self.text(operator) + gap + self.expression_at(least, operand)
    }

    fn infix(&self, left: &'a Expr, operator: &'a str, right: &'a Expr) -> Doc<'a> {
        let (level, associativity) = operator_level(operator);
        let side = |side, operand| {
            self.expression_at(
                Level::Infix(level + u8::from(associativity != side)),
                operand,
            )
        };
        side(Associativity::Left, left)
            + " "
            + operator
            + self.indented(self.arena.softline())
            + side(Associativity::Right, right)
    }
}
