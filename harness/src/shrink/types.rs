//! Smaller versions of types, and of their definitions.

use crate::tree::{Offers, Part, local};
use mezzo_syntax::surface::{ExprForm, Node, Type, TypeForm, TypeGroup};

/// Removes a type of a group, a branch, an `adopts` or a fact.
pub(super) fn drop_from_definition(part: Part, offers: &mut Offers) {
    match part {
        Part::Types(TypeGroup::Data(group)) => {
            offers.remove_one(group, 1);
            for data in group {
                offers.remove_one(&mut data.branches, 1);
                if data.adopts.is_some() && offers.one() {
                    data.adopts = None;
                }
            }
        }
        Part::Types(TypeGroup::Abstract(_, _, facts)) => offers.remove_one(facts, 0),
        _ => {}
    }
}

/// Removes a quantifier, a constraint, a component or a permission.
pub(super) fn drop_from_signature(part: Part, offers: &mut Offers) {
    match part {
        Part::Expr(Node {
            form: ExprForm::Function(function),
            ..
        }) => {
            offers.remove_one(&mut function.constraints, 0);
            offers.remove_one(&mut function.quantifiers, 0);
        }
        Part::Type(r#type) => match &mut r#type.form {
            TypeForm::Forall(bindings, _) | TypeForm::Exists(bindings, _) => {
                offers.remove_one(bindings, 1);
            }
            TypeForm::Tuple(parts) | TypeForm::Star(parts) => offers.remove_one(parts, 2),
            TypeForm::Block(block) if block.permission.is_some() && offers.one() => {
                block.permission = None;
            }
            _ => {}
        },
        _ => {}
    }
}

/// A type becomes one of its parts, or a type with none.
pub(super) fn keep_one_part(part: Part, offers: &mut Offers) {
    let Part::Type(r#type) = part else { return };
    let leaves = [
        TypeForm::Tuple(Vec::new()),
        TypeForm::Name(local("int")),
        TypeForm::Unknown,
        TypeForm::Empty,
    ];
    let inner = parts(r#type).into_iter().map(|part| &part.form);
    let smaller: Vec<_> = inner.chain(&leaves).collect();
    if let Some(at) = offers.among(smaller.len()) {
        r#type.form = smaller[at].clone();
    }
}

fn parts(r#type: &Type) -> Vec<&Type> {
    match &r#type.form {
        TypeForm::Apply(_, parts) | TypeForm::Tuple(parts) | TypeForm::Star(parts) => {
            parts.iter().collect()
        }
        TypeForm::Named(_, inner)
        | TypeForm::Consumes(inner)
        | TypeForm::Forall(_, inner)
        | TypeForm::Exists(_, inner)
        | TypeForm::Implies(_, inner)
        | TypeForm::Bar(inner, _)
        | TypeForm::Constrained(inner, _) => vec![inner],
        _ => Vec::new(),
    }
}
