//! Finding the code that an error is about.

use crate::typing::{Reporter, deep};
use mezzo_syntax::resolved::{Expr, ExprForm, Function, Item, Statement};
use mezzo_syntax::{FileId, Span};

impl<'u> Reporter<'_, 'u> {
    /// The expression being checked, after those that enclose it. It is empty for a pattern.
    pub(super) fn ancestors(&self) -> Vec<&'u Expr> {
        self.path_to(&|expr| Some(expr.site) == self.clues.occasion.site)
    }

    /// The functions and loops around the code being checked, outermost first.
    pub(super) fn enclosing_functions(&self) -> Vec<&'u Function> {
        let innermost = self.clues.enclosing.map(|(signature, _)| signature);
        let is_innermost =
            |expr: &Expr| as_function(expr).is_some_and(|it| Some(it.signature.span) == innermost);
        self.path_to(&is_innermost)
            .into_iter()
            .filter_map(as_function)
            .collect()
    }

    /// The way from the current top-level definition down to the first expression that passes a test.
    fn path_to(&self, test: &dyn Fn(&Expr) -> bool) -> Vec<&'u Expr> {
        let mut path = Vec::new();
        if let Some(Item::Statement(statement)) = self.unit.items.get(self.clues.item) {
            let roots = expressions_of(statement).into_iter();
            let mut roots = roots.filter(|it| {
                it.span.contains(self.clues.occasion.span)
                    || !matches!(statement, Statement::LetRec(_))
            });
            roots.any(|root| descend(root, test, &mut path));
        }
        path
    }

    pub(super) fn text(&self, span: Span) -> &'u str {
        self.units.text(span).unwrap_or_default()
    }

    /// A name of a module, as the code at `place` must write it.
    pub(in crate::typing) fn qualified(&self, module: FileId, name: &str, place: Span) -> String {
        match self.units.is_open(module, place) {
            true => name.into(),
            false => format!("{}::{name}", self.units.unit(module).name),
        }
    }
}

/// The empty span so many bytes into another.
pub(super) fn point_in(span: Span, offset: usize) -> Span {
    let start = span.start + offset as u32;
    Span {
        start,
        end: start,
        ..span
    }
}

fn as_function(expr: &Expr) -> Option<&Function> {
    match &expr.form {
        ExprForm::Function(function) => Some(function),
        _ => None,
    }
}

fn descend<'u>(expr: &'u Expr, test: &dyn Fn(&Expr) -> bool, path: &mut Vec<&'u Expr>) -> bool {
    path.push(expr);
    let is_found =
        test(expr) || deep(|| children(expr).into_iter().any(|it| descend(it, test, path)));
    path.pop_if(|_| !is_found);
    is_found
}

fn expressions_of(statement: &Statement) -> Vec<&Expr> {
    match statement {
        Statement::Do(expr) | Statement::Let(_, expr) => vec![expr],
        Statement::LetRec(group) => group.iter().map(|(_, expr)| expr).collect(),
        Statement::LetFlex(_) | Statement::Types(_) => Vec::new(),
    }
}

pub fn children(expr: &Expr) -> Vec<&Expr> {
    use ExprForm::*;
    match &expr.form {
        Variable(_) | Integer(_) | Fail | Builtin(..) | Assert(_) | Pack(..) => Vec::new(),
        Read(only, _) | Retag(only, _) | Instantiate(only, _) | Ascribe(only, _) => vec![only],
        Write(one, _, other)
        | Call(one, other)
        | Give(one, other)
        | Take(one, other)
        | Adopts(one, other) => vec![one, other],
        If(condition, yes, no) => vec![condition, yes, no],
        Tuple(parts) => parts.iter().collect(),
        Construct(_, fields) => fields.iter().map(|(_, it)| it).collect(),
        Function(function) => vec![&function.body],
        Sequence(statements, last) => statements
            .iter()
            .flat_map(expressions_of)
            .chain([&**last])
            .collect(),
        Match(scrutinee, arms) => [&**scrutinee]
            .into_iter()
            .chain(arms.iter().map(|(_, it)| it))
            .collect(),
    }
}
