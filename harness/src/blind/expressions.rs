//! Blind edits of what a program does.

use super::Site;
use crate::choices::Choose;
use crate::tree::{Part, local, unit};
use mezzo_syntax::surface::{
    Defined, Definition, Definitions, Expr, ExprForm, Function, Node, PatternForm, Statement,
    TypeForm,
};
use std::mem;

/// The statements of a sequence, if the part is one.
pub(super) fn statements(part: Part<'_>) -> Option<&mut Vec<Statement>> {
    match part {
        Part::Expr(Node {
            form: ExprForm::Sequence(statements, _),
            ..
        }) => Some(statements),
        _ => None,
    }
}

/// Offers each statement that binds nothing.
fn choose_effect(statements: &[Statement], site: &mut Site) -> Option<usize> {
    let mut chosen = None;
    for (at, statement) in statements.iter().enumerate() {
        if matches!(statement, Statement::Do(_)) && site.offers.one() {
            chosen = Some(at);
        }
    }
    chosen
}

/// `x` becomes another variable in scope.
pub(super) fn swap_variable(part: Part, site: &mut Site) {
    if let Part::Expr(expr) = part
        && let ExprForm::Variable(path) = &mut expr.form
        && path.module.is_none()
    {
        site.rename(&mut path.name.form, &site.scope.values);
    }
}

/// `a; b; c` becomes `b; c; a`.
pub(super) fn move_statement(part: Part, site: &mut Site) {
    if let Some(statements) = statements(part)
        && let Some(at) = choose_effect(&statements[..statements.len().saturating_sub(1)], site)
    {
        let last = at + 1 + site.choices.below(statements.len() - at - 1);
        statements[at..=last].rotate_left(1);
    }
}

/// `a; b` becomes `a; b; a`.
pub(super) fn repeat_statement(part: Part, site: &mut Site) {
    if let Some(statements) = statements(part)
        && let Some(at) = site.offers.among(statements.len())
    {
        let later = at + 1 + site.choices.below(statements.len() - at);
        statements.insert(later, statements[at].clone());
    }
}

/// `a; b` becomes `b`.
pub(super) fn drop_statement(part: Part, site: &mut Site) {
    if let Some(statements) = statements(part)
        && let Some(at) = choose_effect(statements, site)
    {
        statements[at] = Statement::Do(unit());
    }
}

/// `a;` becomes one branch of an `if`, which may or may not be the one that runs.
pub(super) fn guard_statement(part: Part, site: &mut Site) {
    if let Some(statements) = statements(part)
        && let Some(at) = choose_effect(statements, site)
        && let Statement::Do(effect) = &mut statements[at]
    {
        let mut digit = || boxed(ExprForm::Integer(site.choices.below(2) as i64));
        let condition = boxed(ExprForm::Infix(digit(), local("=").name, digit()));
        let mut arms = [mem::replace(effect, unit()), unit()].map(Box::new);
        arms.rotate_left(site.choices.below(2));
        let [then, otherwise] = arms;
        effect.form = ExprForm::If(condition, then, Some(otherwise));
    }
}

/// `a; b` becomes `let delayed () : () = a in b; delayed ()`, so `a` captures what it uses.
pub(super) fn delay_statement(part: Part, site: &mut Site) {
    if let Some(statements) = statements(part)
        && let Some(at) = choose_effect(statements, site)
        && let Statement::Do(effect) = &mut statements[at]
    {
        let nothing = Node::unplaced(TypeForm::Tuple(Vec::new()));
        let function = ExprForm::Function(Box::new(Function {
            quantifiers: Vec::new(),
            constraints: Vec::new(),
            domain: nothing.clone(),
            codomain: nothing,
            body: mem::replace(effect, unit()),
        }));
        let delayed = local("delayed");
        statements[at] = Statement::Let(Definitions {
            is_recursive: false,
            definitions: vec![Definition {
                pattern: Node::unplaced(PatternForm::Variable(delayed.name.clone())),
                value: Defined::Expr(Node::unplaced(function)),
            }],
        });
        let call = ExprForm::Call(boxed(ExprForm::Variable(delayed)), Box::new(unit()));
        let later = at + 1 + site.choices.below(statements.len() - at);
        statements.insert(later, Statement::Do(Node::unplaced(call)));
    }
}

/// Two components, fields, branches or operands change places.
pub(super) fn swap_operands(part: Part, site: &mut Site) {
    match part {
        Part::Pattern(Node {
            form: PatternForm::Tuple(parts),
            ..
        }) => site.offers.swap_neighbours(parts),
        Part::Expr(expr) => match &mut expr.form {
            ExprForm::Tuple(parts) => site.offers.swap_neighbours(parts),
            ExprForm::Instantiate(_, arguments) => site.offers.swap_neighbours(arguments),
            ExprForm::Construct(_, fields) => swap_seconds(fields, site),
            ExprForm::Match(_, arms) => swap_seconds(arms, site),
            ExprForm::If(_, left, Some(right))
            | ExprForm::Infix(left, _, right)
            | ExprForm::Give(left, right)
            | ExprForm::Take(left, right)
                if site.offers.one() =>
            {
                mem::swap(left, right)
            }
            _ => {}
        },
        _ => {}
    }
}

fn swap_seconds<Label>(pairs: &mut [(Label, Expr)], site: &mut Site) {
    if let Some(at) = site.offers.among(pairs.len().saturating_sub(1))
        && let [(_, left), (_, right), ..] = &mut pairs[at..]
    {
        mem::swap(left, right);
    }
}

/// A field or a constructor becomes another.
pub(super) fn swap_label(part: Part, site: &mut Site) {
    let (fields, constructors) = (&site.scope.fields, &site.scope.constructors);
    match part {
        Part::Pattern(Node {
            form: PatternForm::Construct(path, _),
            ..
        }) => site.rename(&mut path.name.form, constructors),
        Part::Expr(expr) => match &mut expr.form {
            ExprForm::Read(_, field) | ExprForm::Write(_, field, _) => {
                site.rename(&mut field.form, fields);
            }
            ExprForm::Construct(path, _) | ExprForm::Retag(_, path) => {
                site.rename(&mut path.name.form, constructors);
            }
            _ => {}
        },
        _ => {}
    }
}

/// An integer becomes its neighbour, zero or `()`.
pub(super) fn alter_literal(part: Part, site: &mut Site) {
    if let Part::Expr(expr) = part
        && let ExprForm::Integer(n) = expr.form
        && let Some(way) = site.offers.among(4)
    {
        let integers = [n.saturating_add(1), (n - 1).abs(), 0];
        expr.form = integers
            .get(way)
            .map_or(unit().form, |&n| ExprForm::Integer(n));
    }
}

fn boxed(form: ExprForm) -> Box<Expr> {
    Box::new(Node::unplaced(form))
}
