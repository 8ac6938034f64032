//! Blind edits of what a program claims.

use super::Site;
use crate::choices::Choose;
use crate::tree::{Part, local};
use mezzo_syntax::surface::{
    Comparison, Constraint, ExprForm, Fact, Head, Kind, Mode, Node, Operator, Sign, TermForm, Type,
    TypeForm, TypeGroup,
};
use std::mem;

fn type_form(part: Part<'_>) -> Option<&mut TypeForm> {
    match part {
        Part::Type(r#type) => Some(&mut r#type.form),
        _ => None,
    }
}

fn flip(mode: &mut Mode) {
    *mode = match mode {
        Mode::Duplicable => Mode::Exclusive,
        Mode::Exclusive => Mode::Duplicable,
    };
}

/// `consumes t` becomes `t`.
pub(super) fn drop_consumes(part: Part, site: &mut Site) {
    if let Some(form) = type_form(part)
        && let TypeForm::Consumes(inner) = form
        && site.offers.one()
    {
        *form = inner.form.clone();
    }
}

/// A parameter `t` of a function becomes `consumes t`.
pub(super) fn add_consumes(part: Part, site: &mut Site) {
    let domain = match part {
        Part::Type(Node {
            form: TypeForm::Arrow(domain, _),
            ..
        }) => &mut **domain,
        Part::Expr(Node {
            form: ExprForm::Function(function),
            ..
        }) => &mut function.domain,
        _ => return,
    };
    let mut pending = vec![domain];
    while let Some(parameter) = pending.pop() {
        let is_compound = matches!(
            parameter.form,
            TypeForm::Tuple(_) | TypeForm::Star(_) | TypeForm::Bar(..) | TypeForm::Consumes(_)
        );
        if !is_compound && site.offers.one() {
            parameter.form = TypeForm::Consumes(Box::new(parameter.clone()));
        }
        match &mut parameter.form {
            TypeForm::Tuple(parts) | TypeForm::Star(parts) => pending.extend(parts),
            TypeForm::Bar(left, right) => pending.extend([&mut **left, right]),
            _ => {}
        }
    }
}

/// A named type becomes a larger one, a smaller one, or another name of its kind.
pub(super) fn replace_type(part: Part, site: &mut Site) {
    let Part::Type(old) = part else { return };
    let (kind, argument) = match &old.form {
        TypeForm::Name(path) => {
            let bound = site
                .scope
                .types
                .iter()
                .rfind(|(name, _)| *name == path.name.form);
            (bound.map_or(Kind::Type, |(_, kind)| *kind), None)
        }
        TypeForm::Apply(_, arguments) => (Kind::Type, arguments.first()),
        TypeForm::Unknown | TypeForm::Dynamic => (Kind::Type, None),
        TypeForm::Empty | TypeForm::Anchored(..) => (Kind::Perm, None),
        _ => return,
    };
    if !site.offers.one() {
        return;
    }
    let of_kind = site
        .scope
        .types
        .iter()
        .rev()
        .filter(|(_, other)| *other == kind);
    let mut others: Vec<_> = of_kind.take(4).map(|(name, _)| named(name).form).collect();
    others.extend(argument.map(|argument| argument.form.clone()));
    match kind {
        Kind::Type => others.extend([
            TypeForm::Unknown,
            TypeForm::Dynamic,
            named("int").form,
            TypeForm::Apply(Box::new(named("ref")), vec![old.clone()]),
        ]),
        Kind::Perm => others.push(TypeForm::Empty),
        Kind::Value => {}
    }
    others.retain(|other| *other != old.form);
    if let Some(other) = site.choices.one_of(&others) {
        old.form = other.clone();
    }
}

fn named(name: &str) -> Type {
    Node::unplaced(TypeForm::Name(local(name)))
}

/// Two components or arguments of a type change places.
pub(super) fn swap_type_parts(part: Part, site: &mut Site) {
    if let Some(TypeForm::Tuple(parts) | TypeForm::Apply(_, parts)) = type_form(part) {
        site.offers.swap_neighbours(parts);
    }
}

/// `x @ t`, `=x` or an arithmetic fact comes to speak of another variable.
pub(super) fn swap_anchor(part: Part, site: &mut Site) {
    if let Part::Type(Node {
        form: TypeForm::Anchored(path, _) | TypeForm::Singleton(path),
        ..
    })
    | Part::Term(Node {
        form: TermForm::Variable(path),
        ..
    }) = part
    {
        site.rename(&mut path.name.form, &site.scope.values);
    }
}

/// Offers each permission that stands beside a type or beside other permissions.
fn choose_permission<'a>(part: Part<'a>, site: &mut Site) -> Option<&'a mut Type> {
    let permissions = match part {
        Part::Type(r#type) => match &mut r#type.form {
            TypeForm::Bar(_, permission) => std::slice::from_mut(&mut **permission),
            TypeForm::Star(permissions) => permissions,
            TypeForm::Block(block) => block.permission.as_mut_slice(),
            _ => return None,
        },
        Part::Expr(Node {
            form: ExprForm::Loop(repeated),
            ..
        }) => repeated.preserving.as_mut_slice(),
        _ => return None,
    };
    let at = site.offers.among(permissions.len())?;
    Some(&mut permissions[at])
}

/// `p` becomes `empty`.
pub(super) fn drop_permission(part: Part, site: &mut Site) {
    if let Some(permission) = choose_permission(part, site) {
        permission.form = TypeForm::Empty;
    }
}

/// `p` becomes `p * p`.
pub(super) fn repeat_permission(part: Part, site: &mut Site) {
    if let Some(permission) = choose_permission(part, site) {
        permission.form = TypeForm::Star(vec![permission.clone(); 2]);
    }
}

/// `[a] t` becomes `{a} t`, and the other way round.
pub(super) fn flip_quantifier(part: Part, site: &mut Site) {
    if let Some(form @ (TypeForm::Forall(..) | TypeForm::Exists(..))) = type_form(part)
        && site.offers.one()
    {
        *form = match mem::replace(form, TypeForm::Unknown) {
            TypeForm::Forall(bindings, body) => TypeForm::Exists(bindings, body),
            TypeForm::Exists(bindings, body) => TypeForm::Forall(bindings, body),
            other => other,
        };
    }
}

/// `duplicable a =>` goes, or asks for the other mode.
pub(super) fn alter_constraint(part: Part, site: &mut Site) {
    match part {
        Part::Expr(Node {
            form: ExprForm::Function(function),
            ..
        }) => {
            site.offers.remove_one(&mut function.constraints, 0);
            if let Some(at) = site.offers.among(function.constraints.len()) {
                flip(&mut function.constraints[at].mode);
            }
        }
        Part::Type(r#type) => {
            if let TypeForm::Implies(constraint, inner) | TypeForm::Constrained(inner, constraint) =
                &mut r#type.form
            {
                match site.offers.among(2) {
                    Some(0) => flip(&mut constraint.mode),
                    Some(_) => r#type.form = inner.form.clone(),
                    None => {}
                }
            }
        }
        _ => {}
    }
}

/// An abstract type loses the premise of a fact, or gains a fact.
pub(super) fn alter_fact(part: Part, site: &mut Site) {
    let Part::Types(TypeGroup::Abstract(head, _, facts)) = part else {
        return;
    };
    for fact in facts.iter_mut() {
        site.offers.remove_one(&mut fact.premises, 0);
    }
    if let Some(at) = site.offers.among(2) {
        let mode = [Mode::Duplicable, Mode::Exclusive][at];
        let subject = applied_to_parameters(head);
        *facts = vec![Fact {
            premises: Vec::new(),
            conclusion: Constraint { mode, subject },
        }];
    }
}

fn applied_to_parameters(head: &Head) -> Type {
    let name = named(&head.name.form);
    if head.parameters.is_empty() {
        return name;
    }
    let parameters = head.parameters.iter().map(|(_, p)| named(&p.name.form));
    Node::unplaced(TypeForm::Apply(Box::new(name), parameters.collect()))
}

/// A parameter of an abstract type is declared with another variance.
pub(super) fn alter_variance(part: Part, site: &mut Site) {
    if let Part::Types(TypeGroup::Abstract(head, ..)) = part {
        for (sign, _) in &mut head.parameters {
            for other in [None, Some(Sign::Plus), Some(Sign::Minus)] {
                if other != *sign && site.offers.one() {
                    *sign = other;
                }
            }
        }
    }
}

/// A mutable data type becomes immutable, and the other way round.
pub(super) fn flip_mutability(part: Part, site: &mut Site) {
    if let Part::Types(TypeGroup::Data(group)) = part
        && let Some(at) = site.offers.among(group.len())
    {
        group[at].is_mutable ^= true;
    }
}

/// An arithmetic fact gets another comparison, operator or literal.
pub(super) fn alter_arithmetic(part: Part, site: &mut Site) {
    match part {
        Part::Type(Node {
            form: TypeForm::Arithmetic(comparison, ..),
            ..
        }) if site.offers.one() => {
            *comparison = match comparison {
                Comparison::Less => Comparison::LessOrEqual,
                Comparison::LessOrEqual => Comparison::Less,
                Comparison::Greater => Comparison::GreaterOrEqual,
                Comparison::GreaterOrEqual => Comparison::Greater,
                Comparison::Equal => Comparison::NotEqual,
                Comparison::NotEqual => Comparison::Equal,
            };
        }
        Part::Term(term) => match &mut term.form {
            TermForm::Literal(n) => {
                if let Some(at) = site.offers.among(2) {
                    *n = [n.saturating_add(1), (*n - 1).abs()][at];
                }
            }
            TermForm::Binary(operator, ..) if site.offers.one() => {
                *operator = match operator {
                    Operator::Add => Operator::Subtract,
                    Operator::Subtract | Operator::Multiply => Operator::Add,
                    Operator::Divide => Operator::Multiply,
                };
            }
            TermForm::Binary(..) | TermForm::Variable(_) => {}
        },
        _ => {}
    }
}
