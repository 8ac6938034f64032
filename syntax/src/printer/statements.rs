//! Sequences, conditionals, matches and loops.

use super::expressions::Level;
use super::{Doc, Printer};
use crate::surface::*;
use pretty::DocAllocator;

/// Whether a statement ends in an `if` that would take an `else` after it.
fn would_take_else(mut statement: &Expr) -> bool {
    loop {
        statement = match &statement.form {
            ExprForm::If(_, _, None) => return true,
            ExprForm::If(_, _, Some(last)) | ExprForm::Write(_, _, last) => last,
            ExprForm::Give(_, last) | ExprForm::Take(_, last) => last,
            ExprForm::Loop(whole) => &whole.body,
            _ => return false,
        };
    }
}

impl<'a> Printer<'a> {
    pub(super) fn sequence(&self, steps: &'a [Statement], last: &'a Expr) -> Doc<'a> {
        let binding = |bound: Doc<'a>| (self.text("let ") + bound + self.line() + "in").group();
        let steps = steps.iter().map(|step| match step {
            Statement::Do(action) => self.expression_at(Level::Statement, action) + ";",
            Statement::Let(definitions) => binding(self.definitions(definitions)),
            Statement::LetFlex(variable) => binding(self.text("flex ") + self.binding(variable)),
            Statement::Types(group) => binding(self.type_group(group)),
        });
        let last = match last.form {
            ExprForm::Sequence(..) => self.begin_end(last),
            _ => self.expression(last),
        };
        self.arena
            .intersperse(steps.chain([last]), self.arena.hardline())
    }

    /// A chain of `else if` is one group, so that it breaks at every link or at none.
    pub(super) fn conditional(
        &self,
        condition: &'a Expr,
        consequent: &'a Expr,
        alternative: Option<&'a Expr>,
    ) -> Doc<'a> {
        let test = self.text("if ") + self.expression_at(Level::Statement, condition) + " then";
        let Some(alternative) = alternative else {
            return test + self.body(consequent);
        };
        let consequent = if would_take_else(consequent) {
            self.text(" ") + self.begin_end(consequent)
        } else {
            self.body(consequent)
        };
        let alternative = match &alternative.form {
            ExprForm::If(condition, consequent, alternative) => {
                self.text(" ")
                    + self.nested(false, || {
                        self.conditional(condition, consequent, alternative.as_deref())
                    })
            }
            _ => self.body(alternative),
        };
        test + consequent + self.line() + "else" + alternative
    }

    /// What follows `then`, `else` or `do`.
    fn body(&self, body: &'a Expr) -> Doc<'a> {
        match body.form {
            ExprForm::Sequence(..) => self.text(" ") + self.begin_end(body),
            _ => self.hanging(self.expression_at(Level::Statement, body)),
        }
    }

    pub(super) fn match_expression(
        &self,
        scrutinee: &'a Expr,
        arms: &'a [(Pattern, Expr)],
    ) -> Doc<'a> {
        let arms = arms.iter().map(|(pattern, body)| {
            self.arena.hardline()
                + "| "
                + self.normal_pattern(pattern)
                + " ->"
                + self.indented(self.hanging(self.expression(body)))
        });
        let head = self.text("match ") + self.expression_at(Level::Statement, scrutinee) + " with";
        head + self.arena.concat(arms) + self.arena.hardline() + "end"
    }

    pub(super) fn loop_statement(&self, whole: &'a Loop) -> Doc<'a> {
        let part = |part| self.expression_at(Level::Statement, part);
        let header = match &whole.header {
            LoopHeader::While(condition) => self.text("while ") + part(condition),
            LoopHeader::For {
                index,
                first,
                direction,
                bound,
            } => {
                let direction = match direction {
                    Direction::To => " to ",
                    Direction::Downto => " downto ",
                    Direction::Below => " below ",
                    Direction::Above => " above ",
                };
                self.text("for ") + self.name(index) + " = " + part(first) + direction + part(bound)
            }
        };
        let preserving = whole
            .preserving
            .as_ref()
            .map(|it| self.text("preserving ") + self.indented(self.fat_type(it)) + self.line());
        (self.arena.nil() + preserving + header + " do").group() + self.body(&whole.body)
    }
}
