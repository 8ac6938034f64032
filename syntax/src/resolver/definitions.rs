//! Definitions of types.

use super::{Meaning, Resolver, scope_error};
use crate::resolved::*;
use crate::surface::{self, Head, Name, TypeForm as Written, TypeGroup};
use crate::{Span, codes};

/// The constructor type that a branch defines.
fn defined_block(mut branch: &surface::Type) -> Option<&surface::Block> {
    loop {
        match &branch.form {
            Written::Block(block) => return block.constructor.module.is_none().then_some(block),
            Written::Exists(_, body)
            | Written::Named(_, body)
            | Written::Bar(body, _)
            | Written::Constrained(body, _) => branch = body,
            _ => return None,
        }
    }
}

/// The names of the types that a group defines.
pub(super) fn type_names(group: &TypeGroup) -> Vec<&Name> {
    match group {
        TypeGroup::Data(all) => all.iter().map(|data| &data.head.name).collect(),
        TypeGroup::Alias(head, ..) | TypeGroup::Abstract(head, ..) => vec![&head.name],
    }
}

/// The names of the constructors that a group defines.
pub(super) fn constructor_names(group: &TypeGroup) -> Vec<&Name> {
    let TypeGroup::Data(all) = group else {
        return Vec::new();
    };
    let blocks = all
        .iter()
        .flat_map(|data| &data.branches)
        .filter_map(|branch| defined_block(&branch.body));
    blocks.map(|block| &block.constructor.name).collect()
}

impl<'a> Resolver<'a> {
    /// Defines types for the rest of the current scope.
    pub(super) fn type_group(&mut self, group: &'a TypeGroup) -> Vec<TypeName> {
        let could_use_wildcards = std::mem::replace(&mut self.may_use_wildcards, false);
        let names = match group {
            TypeGroup::Data(all) => self.data_group(group, all),
            TypeGroup::Alias(head, kind, body) => vec![self.alias(head, *kind, body)],
            TypeGroup::Abstract(head, kind, facts) => vec![self.abstract_type(head, *kind, facts)],
        };
        self.may_use_wildcards = could_use_wildcards;
        for &name in &names {
            self.unit.types[name.index as usize]
                .group
                .clone_from(&names);
        }
        names
    }

    /// Adds a definition that has no body yet.
    fn declare(&mut self, head: &'a Head, kind: Kind) -> TypeName {
        if kind == Kind::Value {
            let message = "a definition gives a type or a permission, never a value";
            self.report(scope_error(codes::KIND_MISMATCH, head.name.span, message));
        }
        let binders =
            self.scoped(|resolver| resolver.bind_ghosts(head.parameters.iter().map(|(_, it)| it)));
        let index = self.unit.types.len() as u32;
        self.unit.types.push(TypeDefinition {
            name: head.name.form.clone(),
            span: head.name.span,
            parameters: head
                .parameters
                .iter()
                .map(|(sign, _)| *sign)
                .zip(binders)
                .collect(),
            kind,
            group: Vec::new(),
            body: TypeBody::Abstract(Vec::new()),
        });
        TypeName {
            file: self.unit.file,
            index,
        }
    }

    /// Gives a declared type its body, which sees its parameters.
    fn define(&mut self, name: TypeName, head: &'a Head, body: impl FnOnce(&mut Self) -> TypeBody) {
        self.unit.types[name.index as usize].body = self.scoped(|resolver| {
            for (position, (_, binding)) in head.parameters.iter().enumerate() {
                let (_, binder) = resolver.definition(name).parameters[position];
                resolver
                    .names
                    .bind(&binding.name.form, Meaning::Ghost(binder, binding.kind));
            }
            body(resolver)
        });
    }

    /// An alias does not see itself.
    fn alias(&mut self, head: &'a Head, kind: Kind, body: &'a surface::Type) -> TypeName {
        let name = self.declare(head, kind);
        self.define(name, head, |resolver| {
            TypeBody::Alias(resolver.closed(body, kind))
        });
        self.names.bind(&head.name.form, Meaning::Type(name));
        name
    }

    fn abstract_type(
        &mut self,
        head: &'a Head,
        kind: Kind,
        facts: &'a [surface::Fact],
    ) -> TypeName {
        let name = self.declare(head, kind);
        self.names.bind(&head.name.form, Meaning::Type(name));
        self.define(name, head, |resolver| {
            TypeBody::Abstract(resolver.facts(name, facts))
        });
        name
    }

    /// Data types see every type and constructor of their group.
    fn data_group(&mut self, group: &'a TypeGroup, all: &'a [surface::Data]) -> Vec<TypeName> {
        let errors = self.errors.len();
        self.require_distinct("type", type_names(group).into_iter());
        self.require_distinct("constructor", constructor_names(group).into_iter());
        let names: Vec<_> = all.iter().map(|data| self.declare_data(data)).collect();
        // The bodies of ill-formed declarations would only echo their errors.
        if self.errors.len() == errors {
            for (&name, data) in names.iter().zip(all) {
                self.define(name, &data.head, |resolver| resolver.data_body(name, data));
            }
        }
        names
    }

    /// Binds a data type and its constructors, with their fields but not yet the fields' types.
    fn declare_data(&mut self, data: &'a surface::Data) -> TypeName {
        let owner = self.declare(&data.head, Kind::Type);
        self.names.bind(&data.head.name.form, Meaning::Type(owner));
        let mut branches = Vec::new();
        for written in &data.branches {
            let Some(block) = defined_block(&written.body) else {
                let message = "a branch must be a new constructor, perhaps under `{…}` quantifiers";
                let error = scope_error(codes::INVALID_BRANCH, written.body.span, message);
                self.report(error.help("to give another name to a type, use `alias`"));
                continue;
            };
            let branch = branches.len() as u32;
            self.constructors
                .bind(&block.constructor.name.form, Constructor { owner, branch });
            branches.push(self.declare_branch(data, written, block));
        }
        if let Some(adopted) = &data.adopts
            && data.branches.is_empty()
            && !data.is_mutable
        {
            self.immutable_adopter(&data.head.name, adopted.span);
        }
        self.unit.types[owner.index as usize].body = TypeBody::Data {
            branches,
            adopts: None,
        };
        owner
    }

    fn declare_branch(
        &mut self,
        data: &surface::Data,
        written: &surface::Branch,
        block: &'a surface::Block,
    ) -> Branch {
        let name = &block.constructor.name;
        if data.is_mutable && written.is_mutable {
            let message = format!("`{}` is declared mutable twice", name.form);
            let error = scope_error(codes::REDUNDANT_MUTABLE, name.span, message);
            self.report(error.label(data.head.name.span, "the whole type is already mutable"));
        }
        let is_mutable = data.is_mutable || written.is_mutable;
        if let Some(adopted) = &data.adopts
            && !is_mutable
        {
            self.immutable_adopter(name, adopted.span);
        }
        let fields = block.fields.iter().flat_map(|field| &field.names);
        self.require_distinct("field", fields.clone());
        Branch {
            name: name.form.clone(),
            is_mutable,
            fields: fields.map(|field| field.form.clone()).collect(),
            body: Type {
                span: written.body.span,
                form: TypeForm::Unknown,
            },
        }
    }

    fn data_body(&mut self, name: TypeName, data: &'a surface::Data) -> TypeBody {
        let mut branches = self.definition(name).branches().to_vec();
        for (branch, written) in branches.iter_mut().zip(&data.branches) {
            branch.body = self.closed(&written.body, Kind::Type);
        }
        let adopts = data
            .adopts
            .as_ref()
            .map(|adopted| self.closed(adopted, Kind::Type));
        TypeBody::Data { branches, adopts }
    }

    pub(super) fn immutable_adopter(&mut self, adopter: &Name, clause: Span) {
        let message = format!("`{}` is immutable, so it cannot adopt", adopter.form);
        self.report(
            scope_error(codes::IMMUTABLE_ADOPTER, clause, message).help("declare it `mutable`"),
        );
    }
}
