//! The names that a file has defined at some point of it.

use mezzo_syntax::surface::{Binding, Head, Kind, Pattern, PatternForm, Type, TypeForm, TypeGroup};
use smol_str::SmolStr;

/// Names, oldest first. It is a guide for edits, so it may miss a name that a type binds.
#[derive(Debug, Default)]
pub(crate) struct Scope {
    pub values: Vec<SmolStr>,
    /// Type variables, and types without parameters.
    pub types: Vec<(SmolStr, Kind)>,
    pub constructors: Vec<SmolStr>,
    pub fields: Vec<SmolStr>,
}

/// A point to which a [`Scope`] can return.
pub(super) struct Mark([usize; 4]);

impl Scope {
    pub(super) fn mark(&self) -> Mark {
        Mark([
            self.values.len(),
            self.types.len(),
            self.constructors.len(),
            self.fields.len(),
        ])
    }

    pub(super) fn return_to(&mut self, Mark([values, types, constructors, fields]): Mark) {
        self.values.truncate(values);
        self.types.truncate(types);
        self.constructors.truncate(constructors);
        self.fields.truncate(fields);
    }

    pub(super) fn bind_quantifiers<'a>(&mut self, bindings: impl IntoIterator<Item = &'a Binding>) {
        let named = bindings.into_iter();
        self.types
            .extend(named.map(|binding| (binding.name.form.clone(), binding.kind)));
    }

    pub(super) fn bind_parameters(&mut self, head: &Head) {
        self.bind_quantifiers(head.parameters.iter().map(|(_, binding)| binding));
    }

    pub fn bind_pattern(&mut self, pattern: &Pattern) {
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop() {
            match &pattern.form {
                PatternForm::Any => {}
                PatternForm::Variable(name) => self.values.push(name.form.clone()),
                PatternForm::Tuple(parts) => pending.extend(parts),
                PatternForm::Construct(_, fields) => pending.extend(fields.iter().map(|f| &f.1)),
                PatternForm::Ascribe(inner, _) => pending.push(inner),
                PatternForm::As(inner, name) => {
                    self.values.push(name.form.clone());
                    pending.push(inner);
                }
            }
        }
    }

    /// Binds each `x` of `x: t` in the domain of a function.
    pub(super) fn bind_domain(&mut self, domain: &Type) {
        let mut pending = vec![domain];
        while let Some(part) = pending.pop() {
            match &part.form {
                TypeForm::Named(name, inner) => {
                    self.values
                        .extend(name.iter().map(|name| name.form.clone()));
                    pending.push(inner);
                }
                TypeForm::Tuple(parts) => pending.extend(parts),
                TypeForm::Consumes(inner)
                | TypeForm::Bar(inner, _)
                | TypeForm::Constrained(inner, _) => pending.push(inner),
                _ => {}
            }
        }
    }

    pub(super) fn bind_types(&mut self, group: &TypeGroup) {
        match group {
            TypeGroup::Alias(head, kind, _) | TypeGroup::Abstract(head, kind, _) => {
                self.bind_head(head, *kind);
            }
            TypeGroup::Data(group) => {
                for data in group {
                    self.bind_head(&data.head, Kind::Type);
                    for branch in &data.branches {
                        self.bind_branch(&branch.body);
                    }
                }
            }
        }
    }

    fn bind_head(&mut self, head: &Head, kind: Kind) {
        if head.parameters.is_empty() {
            self.types.push((head.name.form.clone(), kind));
        }
    }

    fn bind_branch(&mut self, branch: &Type) {
        if let TypeForm::Block(block) = &branch.form {
            self.constructors.push(block.constructor.name.form.clone());
            let names = block.fields.iter().flat_map(|field| &field.names);
            self.fields.extend(names.map(|name| name.form.clone()));
        }
    }
}
