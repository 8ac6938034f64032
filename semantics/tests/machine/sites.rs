//! Lists the expressions and patterns of a file, so that tests can name them by their text.

use mezzo_syntax::Span;
use mezzo_syntax::resolved::{Expr, ExprForm, Item, Pattern, PatternForm, Site, Statement, Unit};

/// Outer ones come before inner ones.
pub fn sites(unit: &Unit) -> Vec<(Site, Span)> {
    let mut found = Sites(Vec::new());
    for item in &unit.items {
        if let Item::Statement(statement) = item {
            found.statement(statement);
        }
    }
    found.0
}

struct Sites(Vec<(Site, Span)>);

impl Sites {
    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Do(expr) => self.expr(expr),
            Statement::Let(pattern, expr) => {
                self.pattern(pattern);
                self.expr(expr);
            }
            Statement::LetRec(group) => group.iter().for_each(|(_, expr)| self.expr(expr)),
            Statement::LetFlex(_) | Statement::Types(_) => {}
        }
    }

    fn expr(&mut self, expr: &Expr) {
        use ExprForm::*;
        self.0.push((expr.site, expr.span));
        match &expr.form {
            Variable(_) | Integer(_) | Fail | Builtin(..) | Assert(_) | Pack(..) => {}
            Tuple(parts) => parts.iter().for_each(|part| self.expr(part)),
            Construct(_, fields) => fields.iter().for_each(|(_, field)| self.expr(field)),
            Read(a, _) | Retag(a, _) | Instantiate(a, _) | Ascribe(a, _) => self.expr(a),
            Write(a, _, b) | Call(a, b) | Give(a, b) | Take(a, b) | Adopts(a, b) => {
                [a, b].into_iter().for_each(|operand| self.expr(operand));
            }
            If(a, b, c) => [a, b, c].into_iter().for_each(|operand| self.expr(operand)),
            Function(function) => {
                self.pattern(&function.parameter);
                self.expr(&function.body);
            }
            Sequence(statements, last) => {
                statements.iter().for_each(|it| self.statement(it));
                self.expr(last);
            }
            Match(subject, arms) => {
                self.expr(subject);
                for (pattern, body) in arms {
                    self.pattern(pattern);
                    self.expr(body);
                }
            }
        }
    }

    fn pattern(&mut self, pattern: &Pattern) {
        self.0.push((pattern.site, pattern.span));
        match &pattern.form {
            PatternForm::Any | PatternForm::Variable(_) => {}
            PatternForm::Tuple(parts) => parts.iter().for_each(|part| self.pattern(part)),
            PatternForm::Construct(_, fields) => fields.iter().for_each(|(_, it)| self.pattern(it)),
            PatternForm::As(inner, _) | PatternForm::Ascribe(inner, _) => self.pattern(inner),
        }
    }
}
