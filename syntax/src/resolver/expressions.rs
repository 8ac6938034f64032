//! Expressions, and the sugar on operators and adoption.

use super::Resolver;
use super::fields::Coverage;
use crate::Span;
use crate::limits::with_stack;
use crate::resolved::*;
use crate::surface::{self, ExprForm as Written, Name};

impl<'a> Resolver<'a> {
    pub(super) fn expression(&mut self, written: &'a surface::Expr) -> Expr {
        let form = with_stack(|| self.expression_form(written));
        self.expr(written.span, form.unwrap_or(ExprForm::Fail))
    }

    fn operand(&mut self, written: &'a surface::Expr) -> Box<Expr> {
        Box::new(self.expression(written))
    }

    fn expression_form(&mut self, written: &'a surface::Expr) -> Option<ExprForm> {
        let span = written.span;
        Some(match &written.form {
            Written::Variable(path) => {
                ExprForm::Variable(self.run_time_variable(path.module.as_ref(), &path.name)?)
            }
            Written::Integer(value) => ExprForm::Integer(*value),
            Written::Fail => ExprForm::Fail,
            Written::Tuple(parts) => {
                ExprForm::Tuple(parts.iter().map(|part| self.expression(part)).collect())
            }
            Written::Construct(path, fields) => {
                let (names, parts): (Vec<_>, Vec<_>) = fields
                    .iter()
                    .map(|(name, part)| (name, self.expression(part)))
                    .unzip();
                let (constructor, positions) =
                    self.constructor_with_fields(path, &names, Coverage::All)?;
                ExprForm::Construct(constructor, positions.into_iter().zip(parts).collect())
            }
            Written::Read(block, field) => ExprForm::Read(self.operand(block), field.form.clone()),
            Written::Write(block, field, value) => {
                ExprForm::Write(self.operand(block), field.form.clone(), self.operand(value))
            }
            Written::Retag(block, path) => {
                ExprForm::Retag(self.operand(block), self.constructor(path)?)
            }
            Written::Function(function) => self.function(span, function),
            Written::Call(callee, argument) => {
                ExprForm::Call(self.operand(callee), self.operand(argument))
            }
            Written::Instantiate(callee, arguments) => {
                let callee = self.operand(callee);
                let arguments = arguments
                    .iter()
                    .filter_map(|(name, argument)| self.type_argument(name.as_ref(), argument));
                ExprForm::Instantiate(callee, arguments.collect())
            }
            Written::Prefix(operator, operand) => {
                let operand = self.operand(operand);
                ExprForm::Call(self.operator(operator)?.into(), operand)
            }
            Written::Negate(operand) => self.negation(span, operand)?,
            Written::Infix(left, operator, right) => self.infix(span, left, operator, right)?,
            Written::Sequence(steps, last) => self.sequence(steps, last),
            Written::If(condition, consequent, alternative) => {
                let (condition, consequent) = (self.operand(condition), self.operand(consequent));
                let alternative = match alternative {
                    Some(alternative) => self.expression(alternative),
                    None => self.unit_value(span),
                };
                ExprForm::If(condition, consequent, alternative.into())
            }
            Written::Match(scrutinee, arms) => ExprForm::Match(
                self.operand(scrutinee),
                arms.iter().map(|arm| self.match_arm(arm)).collect(),
            ),
            Written::Loop(written) => self.loop_expression(span, written)?,
            Written::Ascribe(inner, annotation) => ExprForm::Ascribe(
                self.operand(inner),
                self.closed(annotation, Kind::Type).into(),
            ),
            Written::Assert(permission) => {
                ExprForm::Assert(self.closed(permission, Kind::Perm).into())
            }
            Written::Pack(permission, witness) => ExprForm::Pack(
                self.closed(permission, Kind::Perm).into(),
                self.type_argument(None, witness)?.into(),
            ),
            Written::Give(adoptee, adopter) => {
                ExprForm::Give(self.operand(adoptee), self.operand(adopter))
            }
            Written::Take(adoptee, adopter) => {
                ExprForm::Take(self.operand(adoptee), self.operand(adopter))
            }
            Written::Taking(adoptee, adopter, body) => self.taking(span, adoptee, adopter, body),
            Written::Adopts(adopter, adoptee) => {
                ExprForm::Adopts(self.operand(adopter), self.operand(adoptee))
            }
        })
    }

    fn type_argument(
        &mut self,
        name: Option<&Name>,
        written: &'a surface::Type,
    ) -> Option<TypeArgument> {
        let (argument, kind) = self.closed_of_any_kind(written)?;
        let name = name.map(|name| name.form.clone());
        Some(TypeArgument {
            name,
            kind,
            argument,
        })
    }

    fn sequence(&mut self, written: &'a [surface::Statement], last: &'a surface::Expr) -> ExprForm {
        self.scoped(|resolver| {
            let mut steps = Vec::with_capacity(written.len());
            for step in written {
                match step {
                    surface::Statement::Do(action) => {
                        steps.push(Statement::Do(resolver.expression(action)))
                    }
                    surface::Statement::Let(definitions) => {
                        resolver.definitions(definitions, &mut steps)
                    }
                    surface::Statement::LetFlex(binding) => {
                        steps.push(Statement::LetFlex(resolver.bind_ghost(binding)))
                    }
                    surface::Statement::Types(group) => {
                        steps.push(Statement::Types(resolver.type_group(group)))
                    }
                }
            }
            ExprForm::Sequence(steps, resolver.operand(last))
        })
    }

    fn operator(&mut self, name: &'a Name) -> Option<Expr> {
        let binder = self.run_time_variable(None, name)?;
        Some(self.variable(name.span, binder))
    }

    /// `-e` is `0 - e`.
    fn negation(&mut self, span: Span, operand: &'a surface::Expr) -> Option<ExprForm> {
        let sign = Span {
            end: span.end.min(operand.span.start),
            ..span
        };
        let operands = [
            self.expr(sign, ExprForm::Integer(0)),
            self.expression(operand),
        ];
        let minus = self.implicit_operator(sign, "-", self.names.get("-"))?;
        let minus = self.variable(sign, minus);
        Some(self.binary_call(span, minus, operands))
    }

    /// `a op b` is `(op) (a, b)`, but for `&&` and `||`, which may skip `b`.
    fn infix(
        &mut self,
        span: Span,
        left: &'a surface::Expr,
        operator: &'a Name,
        right: &'a surface::Expr,
    ) -> Option<ExprForm> {
        let (left, right) = (self.expression(left), self.expression(right));
        if !matches!(operator.form.as_str(), "&&" | "||") {
            let operator = self.operator(operator)?;
            return Some(self.binary_call(span, operator, [left, right]));
        }
        let (place, mut steps) = (left.span, Vec::new());
        let first = self.store(left, &mut steps);
        let (condition, same) = (self.variable(place, first), self.variable(place, first));
        let (consequent, alternative) = if operator.form == "&&" {
            (right, same)
        } else {
            (same, right)
        };
        let choice = ExprForm::If(condition.into(), consequent.into(), alternative.into());
        Some(ExprForm::Sequence(steps, self.expr(span, choice).into()))
    }

    /// `taking x from y begin e end` is `take x from y; let r = e in give x to y; r`.
    fn taking(
        &mut self,
        span: Span,
        adoptee: &'a surface::Expr,
        adopter: &'a surface::Expr,
        body: &'a surface::Expr,
    ) -> ExprForm {
        let mut steps = Vec::new();
        let (child, parent) = (
            self.evaluate(adoptee, &mut steps),
            self.evaluate(adopter, &mut steps),
        );
        let transfer = |resolver: &mut Self, form: fn(Box<Expr>, Box<Expr>) -> ExprForm| {
            let (child, parent) = (
                resolver.variable(adoptee.span, child),
                resolver.variable(adopter.span, parent),
            );
            Statement::Do(resolver.expr(span.to(adopter.span), form(child.into(), parent.into())))
        };
        steps.push(transfer(self, ExprForm::Take));
        let value = self.expression(body);
        let result = self.store(value, &mut steps);
        steps.push(transfer(self, ExprForm::Give));
        ExprForm::Sequence(steps, self.variable(body.span, result).into())
    }

    /// A variable that holds the value of an expression, which runs once.
    pub(super) fn evaluate(
        &mut self,
        written: &'a surface::Expr,
        steps: &mut Vec<Statement>,
    ) -> Binder {
        let value = self.expression(written);
        match value.form {
            ExprForm::Variable(binder) => binder,
            _ => self.store(value, steps),
        }
    }

    /// Adds `let x = value` for an unnamed `x`.
    fn store(&mut self, value: Expr, steps: &mut Vec<Statement>) -> Binder {
        let binder = self.unnamed_variable(value.span);
        steps.push(Statement::Let(
            self.pattern_at(value.span, PatternForm::Variable(binder)),
            value,
        ));
        binder
    }

    pub(super) fn variable(&mut self, span: Span, binder: Binder) -> Expr {
        self.expr(span, ExprForm::Variable(binder))
    }

    pub(super) fn unit_value(&mut self, span: Span) -> Expr {
        self.expr(span, ExprForm::Tuple(Vec::new()))
    }

    pub(super) fn binary_call(
        &mut self,
        span: Span,
        operator: Expr,
        operands: [Expr; 2],
    ) -> ExprForm {
        ExprForm::Call(
            operator.into(),
            self.expr(span, ExprForm::Tuple(operands.into())).into(),
        )
    }
}
