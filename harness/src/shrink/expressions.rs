//! Smaller versions of items, expressions and patterns.

use super::piece_lengths;
use crate::tree::{Offers, Part, unit, walk_expr};
use mezzo_syntax::surface::{
    Defined, Definition, Definitions, Expr, ExprForm, ItemForm, PatternForm, Statement,
};
use smol_str::SmolStr;

/// Offers to remove runs of elements: long ones first, and later ones, which nothing depends on.
fn drop_run<T>(elements: &mut Vec<T>, offers: &mut Offers) {
    let count = elements.len();
    for length in piece_lengths(count) {
        if let Some(run) = offers.among(count.div_ceil(length)) {
            let end = count - run * length;
            elements.drain(end.saturating_sub(length)..end);
        }
    }
}

pub(super) fn drop_item(part: Part, offers: &mut Offers) {
    if let Part::File(file) = part {
        drop_run(&mut file.items, offers);
    }
}

/// Nothing relies on the permissions that the last item leaves.
pub(super) fn drop_last_item(part: Part, offers: &mut Offers) {
    if let Part::File(file) = part
        && offers.one()
    {
        file.items.pop();
    }
}

/// Removes a type or a function at the top level. If that was in use, the program is malformed.
pub(super) fn drop_definition(part: Part, offers: &mut Offers) {
    let Part::File(file) = part else { return };
    for at in (0..file.items.len()).rev() {
        let has_no_effect = match &file.items[at].form {
            ItemForm::Open(_) | ItemForm::Types(_) | ItemForm::Signature(..) => true,
            ItemForm::Values(group) => group.definitions.iter().all(is_function),
        };
        if has_no_effect && offers.one() {
            file.items.remove(at);
        }
    }
}

fn is_function(definition: &Definition) -> bool {
    matches!(&definition.value, Defined::Expr(value) if matches!(value.form, ExprForm::Function(_)))
}

pub(super) fn drop_statements(part: Part, offers: &mut Offers) {
    if let Part::Expr(expr) = part
        && let ExprForm::Sequence(statements, _) = &mut expr.form
    {
        drop_run(statements, offers);
        flatten(expr);
    }
}

/// A sequence with no statement left is its value.
fn flatten(expr: &mut Expr) {
    if let ExprForm::Sequence(statements, value) = &expr.form
        && statements.is_empty()
    {
        *expr = (**value).clone();
    }
}

/// An expression becomes one of those inside it, at most two levels down.
pub(super) fn keep_one_part(part: Part, offers: &mut Offers) {
    let Part::Expr(expr) = part else { return };
    let mut inner = parts(expr);
    if !matches!(expr.form, ExprForm::Sequence(..)) {
        let tuples = inner
            .iter()
            .filter(|part| matches!(part.form, ExprForm::Tuple(_)));
        let components: Vec<_> = tuples.flat_map(|tuple| parts(tuple)).collect();
        inner.extend(components);
    }
    if let Some(at) = offers.among(inner.len()) {
        *expr = inner[at].clone();
    }
}

fn parts(expr: &Expr) -> Vec<&Expr> {
    match &expr.form {
        ExprForm::Variable(_)
        | ExprForm::Integer(_)
        | ExprForm::Fail
        | ExprForm::Assert(_)
        | ExprForm::Pack(..) => Vec::new(),
        ExprForm::Tuple(parts) => parts.iter().collect(),
        ExprForm::Construct(_, fields) => fields.iter().map(|field| &field.1).collect(),
        ExprForm::Read(inner, _)
        | ExprForm::Retag(inner, _)
        | ExprForm::Instantiate(inner, _)
        | ExprForm::Prefix(_, inner)
        | ExprForm::Negate(inner)
        | ExprForm::Ascribe(inner, _)
        | ExprForm::Taking(_, _, inner) => vec![inner],
        ExprForm::Write(left, _, right)
        | ExprForm::Call(left, right)
        | ExprForm::Infix(left, _, right)
        | ExprForm::Give(left, right)
        | ExprForm::Take(left, right)
        | ExprForm::Adopts(left, right) => vec![right, left],
        ExprForm::Function(function) => vec![&function.body],
        ExprForm::Loop(repeated) => vec![&repeated.body],
        ExprForm::If(condition, then, otherwise) => [&**then, condition]
            .into_iter()
            .chain(otherwise.as_deref())
            .collect(),
        ExprForm::Match(subject, arms) => {
            arms.iter().map(|arm| &arm.1).chain([&**subject]).collect()
        }
        ExprForm::Sequence(statements, value) => statements
            .iter()
            .filter_map(value_of)
            .chain([&**value])
            .collect(),
    }
}

fn value_of(statement: &Statement) -> Option<&Expr> {
    match statement {
        Statement::Do(effect) => Some(effect),
        Statement::Let(group) => match &group.definitions.first()?.value {
            Defined::Expr(value) => Some(value),
            Defined::Builtin(..) => None,
        },
        Statement::LetFlex(_) | Statement::Types(_) => None,
    }
}

/// An expression becomes `()`, `0`, or `fail`, which has every type.
pub(super) fn become_constant(part: Part, offers: &mut Offers) {
    if let Part::Expr(expr) = part
        && let Some(at) = offers.among(3)
    {
        expr.form = [unit().form, ExprForm::Integer(0), ExprForm::Fail][at].clone();
    }
}

/// `let x = e in rest` becomes `rest` with `e` for `x`, and `e; ()` becomes `e`.
pub(super) fn inline_definition(part: Part, offers: &mut Offers) {
    let Part::Expr(expr) = part else { return };
    let ExprForm::Sequence(statements, value) = &mut expr.form else {
        return;
    };
    if let Some(Statement::Do(last)) = statements.last()
        && offers.one()
    {
        **value = last.clone();
        statements.pop();
    } else if let Some(at) = offers.among(statements.len())
        && let Statement::Let(group) = &statements[at]
        && let Some((name, definition)) = sole_variable(group)
    {
        statements.remove(at);
        substitute(expr, &name, &definition);
    }
    flatten(expr);
}

fn sole_variable(group: &Definitions) -> Option<(SmolStr, Expr)> {
    let [Definition { pattern, value }] = &group.definitions[..] else {
        return None;
    };
    match (&pattern.form, value) {
        (PatternForm::Variable(name), Defined::Expr(value)) => {
            Some((name.form.clone(), value.clone()))
        }
        _ => None,
    }
}

/// It may capture names: a candidate that then means something else fails its test.
fn substitute(expr: &mut Expr, name: &str, definition: &Expr) {
    let is_it = |expr: &Expr| matches!(&expr.form, ExprForm::Variable(path) if path.module.is_none() && path.name.form == name);
    let mut is_cyclic = false;
    walk_expr(&mut definition.clone(), &mut |part, _| {
        is_cyclic |= matches!(part, Part::Expr(inner) if is_it(inner));
    });
    walk_expr(expr, &mut |part, _| match part {
        Part::Expr(inner) if !is_cyclic && is_it(inner) => *inner = definition.clone(),
        _ => {}
    });
}

/// Removes an arm, an `else`, a component, a type argument, a `rec` or one of several definitions.
pub(super) fn drop_alternative(part: Part, offers: &mut Offers) {
    match part {
        Part::Definitions(group) => {
            offers.remove_one(&mut group.definitions, 1);
            if group.is_recursive && offers.one() {
                group.is_recursive = false;
            }
        }
        Part::Expr(expr) => match &mut expr.form {
            ExprForm::Match(_, arms) => offers.remove_one(arms, 1),
            ExprForm::Tuple(parts) => offers.remove_one(parts, 2),
            ExprForm::Instantiate(_, arguments) => offers.remove_one(arguments, 1),
            ExprForm::If(_, _, otherwise @ Some(_)) if offers.one() => *otherwise = None,
            ExprForm::Loop(repeated) if offers.one() => repeated.preserving = None,
            _ => {}
        },
        _ => {}
    }
}

pub(super) fn simplify_pattern(part: Part, offers: &mut Offers) {
    let Part::Pattern(pattern) = part else { return };
    if offers.one() {
        pattern.form = PatternForm::Any;
    }
    match &mut pattern.form {
        PatternForm::Construct(_, fields) => offers.remove_one(fields, 0),
        PatternForm::As(inner, _) | PatternForm::Ascribe(inner, _) if offers.one() => {
            *pattern = (**inner).clone();
        }
        _ => {}
    }
}
