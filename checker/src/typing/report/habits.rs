//! Type errors whose cause is that the code does not group as it would in OCaml.

use super::values::quoted;
use crate::typing::Reporter;
use crate::typing::types::{Head, Var};
use mezzo_syntax::resolved::{Expr, ExprForm, Kind, TypeArgument};
use mezzo_syntax::{Diagnostic, Edit, Fix};

/// Longer code is not repeated in a remedy.
const MAX_REPEATED: usize = 200;

/// Some help, and the fix that carries it out.
type Remedy = (String, Option<Fix>);

impl<'u> Reporter<'_, 'u> {
    pub(in crate::typing) fn with_habits(&self, mut error: Diagnostic) -> Diagnostic {
        let find = match (error.code, self.clues.occasion.callee) {
            ("type-mismatch" | "not-a-function", Some(_)) => Self::juxtaposed_arguments,
            ("type-mismatch", None) => Self::swallowed_arguments,
            ("bad-instantiation", _) => Self::list_of_one,
            _ => return error,
        };
        if let Some((help, fix)) = find(self, &self.ancestors()) {
            (error.labels, error.help, error.fixes) = (Vec::new(), Some(help), Vec::from_iter(fix));
        }
        error
    }

    /// `length [x]`, which gives `x` to a quantifier of `length`.
    fn list_of_one(&self, ancestors: &[&'u Expr]) -> Option<Remedy> {
        let ExprForm::Instantiate(_, arguments) = &ancestors.last()?.form else {
            return None;
        };
        let [
            TypeArgument {
                name: None,
                kind: Kind::Value,
                argument,
            },
        ] = &arguments[..]
        else {
            return None;
        };
        let list = format!(
            "list::Cons {{ head = {}; tail = list::Nil }}",
            self.text(argument.span)
        );
        Some((
            format!(
                "brackets after a function hold its type arguments; a list is written `{list}`"
            ),
            None,
        ))
    }

    /// `f 1 2` for `f (1, 2)`, and `print f 1` for `print (f 1)`.
    fn juxtaposed_arguments(&self, ancestors: &[&'u Expr]) -> Option<Remedy> {
        let mut outer = ancestors.iter().rev().copied();
        let mut head = outer.next()?;
        while let Some(parent) = outer.next()
            && self
                .as_juxtaposition(parent)
                .is_some_and(|(function, _)| function.site == head.site)
        {
            head = parent;
        }
        let mut arguments = Vec::new();
        while let Some((function, argument)) = self.as_juxtaposition(head) {
            arguments.push(argument);
            head = function;
        }
        arguments.reverse();
        let [first, .., last] = arguments[..] else {
            return None;
        };
        let (function, span) = (self.text(head.span), first.span.to(last.span));
        // In `(f 1) 2`, the parentheses say that it is meant.
        let is_plain = |pair: &[&Expr]| {
            !self.text(pair[0].span.to(pair[1].span))[self.text(pair[0].span).len()..]
                .trim_start()
                .starts_with(')')
        };
        arguments.windows(2).all(is_plain).then_some(())?;
        let (reason, inside) = match self.arity_of(head)? {
            arity if arity == arguments.len() => {
                let parts: Vec<&str> = arguments.iter().map(|it| self.as_component(it)).collect();
                (
                    "a function takes its arguments as one tuple",
                    parts.join(", "),
                )
            }
            1 if self.arity_of(first).is_some() => (
                "a call that is an argument needs parentheses",
                self.text(span).into(),
            ),
            0 | 1 => return None,
            arity => {
                let help =
                    format!("`{function}` takes {arity} arguments, all at once, as one tuple");
                return Some((help, None));
            }
        };
        let shown = if inside.len() > MAX_REPEATED {
            quoted(&inside)
        } else {
            inside.clone()
        };
        let title = format!("write `{function} ({shown})`");
        let edit = Edit::replace(span, format!("({inside})"));
        Some((format!("{reason}: {title}"), Some(Fix::new(title, [edit]))))
    }

    /// The two sides of a call that is not written with an operator.
    fn as_juxtaposition(&self, expr: &'u Expr) -> Option<(&'u Expr, &'u Expr)> {
        let ExprForm::Call(function, argument) = &expr.form else {
            return None;
        };
        let is_word = self
            .text(function.span)
            .starts_with(|it: char| it.is_alphabetic() || "_(".contains(it));
        (is_word && function.span.end <= argument.span.start).then_some((function, argument))
    }

    /// An argument without the parentheses that a component of a tuple does not need.
    fn as_component(&self, argument: &Expr) -> &str {
        let text = self.text(argument.span);
        let inside = text.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        let is_enclosed = |function: &Expr, last: &Expr| {
            argument.span.start < function.span.start.min(last.span.start + 1)
                && last.span.end < argument.span.end
        };
        match (&argument.form, inside) {
            (ExprForm::Call(function, last), Some(inside)) if is_enclosed(function, last) => inside,
            (ExprForm::Call(_, last), Some(inside)) if matches!(&last.form, ExprForm::Tuple(parts) if matches!(&parts[..], [one, other] if is_enclosed(one, other))) => {
                inside
            }
            _ => text,
        }
    }

    /// How many components the parameter of a function has.
    fn arity_of(&self, function: &Expr) -> Option<usize> {
        let value: Var = match &function.form {
            ExprForm::Variable(binder) => *self.state.definitions.bindings.get(binder)?,
            ExprForm::Read(..) | ExprForm::Instantiate(..) => self.clues.occasion.callee?,
            _ => return None,
        };
        let mut facts = self
            .state
            .context
            .facts(self.state.representative(value))
            .iter();
        let mut domain = &facts
            .rfind(|it| it.ty.is_function())?
            .ty
            .under_foralls()
            .parts()[0];
        loop {
            domain = match self.state.variables.resolve(domain).view() {
                (Head::Bar | Head::Constrained(_), [inner, _]) | (Head::Named, [_, inner]) => inner,
                (Head::Tuple, parts) => return Some(parts.len()),
                _ => return Some(1),
            };
        }
    }

    /// `f (fun (x: int) : int = x, 0)`, where the body of the `fun` is `x, 0`.
    fn swallowed_arguments(&self, ancestors: &[&'u Expr]) -> Option<Remedy> {
        let tuple = ancestors.last().filter(|_| self.clues.occasion.is_return)?;
        let ExprForm::Tuple(parts) = &tuple.form else {
            return None;
        };
        let first = parts
            .first()
            .filter(|it| it.span.start == tuple.span.start)?;
        let function = ancestors
            .iter()
            .rfind(|it| matches!(it.form, ExprForm::Function(_)))?;
        let start = self
            .text(function.span)
            .trim_start_matches(['(', ' ', '\n']);
        let rest = self
            .text(tuple.span.to(function.span))
            .get(self.text(tuple.span).len()..)?;
        let wanted = self.state.unalias(self.clues.sought.as_ref()?.ty.result());
        let is_cause = (start.starts_with("fun") || start.starts_with('λ'))
            && rest.trim() == ")"
            && wanted.head() != Head::Tuple;
        let help = "the body of a `fun` reaches as far right as it can, past the commas: put the `fun` in parentheses";
        let edits = vec![
            Edit::before(function.span, "("),
            Edit::after(first.span, ")"),
        ];
        is_cause.then(|| {
            (
                help.into(),
                Some(Fix::new("put the `fun` in parentheses", edits)),
            )
        })
    }
}
