//! Removals that must be made in several places at once.

use crate::tree::{Forest, Part};
use mezzo_syntax::surface::{
    Defined, Definitions, Expr, ExprForm, Node, PatternForm, Type, TypeForm, TypeGroup,
};
use smol_str::SmolStr;

/// The names of the modules beside the main file.
pub(super) fn modules(forest: &Forest) -> Vec<String> {
    let files = forest.0.iter().skip(1);
    let mut names: Vec<_> = files.map(|(file, _)| module_of(file).to_owned()).collect();
    names.dedup();
    names
}

pub(super) fn drop_module(forest: &mut Forest, module: &str) {
    forest
        .0
        .retain(|(file, _)| file == crate::program::MAIN || module_of(file) != module);
}

fn module_of(file: &str) -> &str {
    file.split('.').next().unwrap_or(file)
}

/// Something that is declared once and supplied at each use.
pub(super) enum Member {
    Field(SmolStr),
    /// A position among the parameters of the function with this name.
    Parameter(SmolStr, usize),
    /// A position among the parameters of the type with this name.
    TypeParameter(SmolStr, usize),
}

/// The members of a program, later positions first, so that removing one does not move the rest.
pub(super) fn members(forest: &mut Forest) -> Vec<Member> {
    let mut members = Vec::new();
    forest.walk(|part, _| match part {
        Part::Type(Node {
            form: TypeForm::Block(block),
            ..
        }) => {
            let names = block.fields.iter().flat_map(|field| &field.names);
            members.extend(names.map(|name| Member::Field(name.form.clone())));
        }
        Part::Definitions(group) => {
            for (name, parameters) in parameter_lists(group) {
                let count = match &parameters.form {
                    TypeForm::Tuple(parts) => parts.len(),
                    _ => 1,
                };
                members.extend((0..count).map(|at| Member::Parameter(name.clone(), at)));
            }
        }
        Part::Types(group) => {
            for head in heads(group) {
                let positions = 0..head.parameters.len();
                members
                    .extend(positions.map(|at| Member::TypeParameter(head.name.form.clone(), at)));
            }
        }
        _ => {}
    });
    members.reverse();
    members
}

pub(super) fn drop_member(forest: &mut Forest, member: &Member) {
    forest.walk(|part, _| match member {
        Member::Field(name) => drop_field(part, name),
        Member::Parameter(function, at) => drop_parameter(part, function, *at),
        Member::TypeParameter(name, at) => drop_type_parameter(part, name, *at),
    });
}

fn drop_field(part: Part, name: &str) {
    match part {
        Part::Type(Node {
            form: TypeForm::Block(block),
            ..
        }) => block.fields.retain_mut(|field| {
            field.names.retain(|other| other.form != name);
            !field.names.is_empty()
        }),
        Part::Expr(Node {
            form: ExprForm::Construct(_, fields),
            ..
        }) => fields.retain(|(other, _)| other.form != name),
        Part::Pattern(Node {
            form: PatternForm::Construct(_, fields),
            ..
        }) => fields.retain(|(other, _)| other.form != name),
        _ => {}
    }
}

fn drop_parameter(part: Part, function: &str, at: usize) {
    match part {
        Part::Definitions(group) => {
            for (_, parameters) in parameter_lists(group).filter(|(name, _)| *name == function) {
                let parts = match &parameters.form {
                    TypeForm::Tuple(parts) => parts.clone(),
                    _ => vec![parameters.clone()],
                };
                parameters.form = tuple_without(parts, at, TypeForm::Tuple);
            }
        }
        Part::Expr(Node {
            form: ExprForm::Call(callee, argument),
            ..
        }) if names(callee, function) => {
            let parts = match &argument.form {
                ExprForm::Tuple(parts) => parts.clone(),
                _ => vec![(**argument).clone()],
            };
            argument.form = tuple_without(parts, at, ExprForm::Tuple);
        }
        _ => {}
    }
}

fn drop_type_parameter(part: Part, name: &str, at: usize) {
    match part {
        Part::Types(group) => {
            for head in heads(group) {
                if head.name.form == name && at < head.parameters.len() {
                    head.parameters.remove(at);
                }
            }
        }
        Part::Type(r#type) => {
            if let TypeForm::Apply(head, arguments) = &mut r#type.form
                && matches!(&head.form, TypeForm::Name(path) if path.name.form == name)
                && at < arguments.len()
            {
                arguments.remove(at);
                if arguments.is_empty() {
                    *r#type = (**head).clone();
                }
            }
        }
        _ => {}
    }
}

/// The other parts: as a tuple, unless there is just one.
fn tuple_without<T>(mut parts: Vec<Node<T>>, at: usize, tuple: fn(Vec<Node<T>>) -> T) -> T {
    if at < parts.len() {
        parts.remove(at);
    }
    match <[_; 1]>::try_from(parts) {
        Ok([only]) => only.form,
        Err(parts) => tuple(parts),
    }
}

fn names(callee: &Expr, function: &str) -> bool {
    match &callee.form {
        ExprForm::Variable(path) => path.name.form == function,
        ExprForm::Instantiate(inner, _) => names(inner, function),
        _ => false,
    }
}

/// Each function that is defined, with the part of its domain that is left of any bar.
fn parameter_lists(group: &mut Definitions) -> impl Iterator<Item = (&SmolStr, &mut Type)> {
    group.definitions.iter_mut().filter_map(|definition| {
        match (&definition.pattern.form, &mut definition.value) {
            (
                PatternForm::Variable(name),
                Defined::Expr(Node {
                    form: ExprForm::Function(function),
                    ..
                }),
            ) => Some((&name.form, left_of_bars(&mut function.domain))),
            _ => None,
        }
    })
}

fn left_of_bars(mut domain: &mut Type) -> &mut Type {
    while matches!(domain.form, TypeForm::Bar(..)) {
        let TypeForm::Bar(left, _) = &mut domain.form else {
            unreachable!("the loop has just tested this");
        };
        domain = left;
    }
    domain
}

fn heads(group: &mut TypeGroup) -> Vec<&mut mezzo_syntax::surface::Head> {
    match group {
        TypeGroup::Data(group) => group.iter_mut().map(|data| &mut data.head).collect(),
        TypeGroup::Alias(head, ..) | TypeGroup::Abstract(head, ..) => vec![head],
    }
}
