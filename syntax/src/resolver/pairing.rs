//! Pairing an implementation with its interface, by name and by shape.
//!
//! Types, facts and variance are compared by the checker.

use super::fields::listed;
use super::items::Defined;
use super::names::describe;
use super::{Resolver, scope_error};
use crate::resolved::*;
use crate::suggestion::suggest;
use crate::{Span, codes};
use rustc_hash::FxHashMap;

impl Resolver<'_> {
    /// Every name of the interface has a definition, and every type one of the same shape.
    pub(super) fn pair(&mut self, interface: &Unit, defined: &Defined<'_>) -> Exports {
        let file = interface.file;
        let mut exports = Exports {
            interface: file,
            types: Vec::new(),
            values: Vec::new(),
        };
        for (declared, index) in interface.types.iter().zip(0..) {
            let Some(own) = self.provided("type", &declared.name, declared.span, &defined.types)
            else {
                continue;
            };
            let definition = self.definition(own);
            if let Err(difference) = self.same_shape(declared, definition) {
                let message = format!(
                    "`{}` does not match its interface: {difference}",
                    declared.name
                );
                let error = scope_error(codes::EXPORT_MISMATCH, definition.span, message);
                self.report(error.label(declared.span, "the interface declares it here"));
            }
            exports.types.push((TypeName { file, index }, own));
        }
        for item in &interface.items {
            if let Item::Signature(binder, _) = item {
                let declared = &interface.binders[binder.index as usize];
                let own = self.provided("value", &declared.name, declared.span, &defined.values);
                exports.values.extend(own.map(|own| (*binder, own)));
            }
        }
        exports
    }

    fn provided<T: Copy>(
        &mut self,
        what: &str,
        name: &str,
        span: Span,
        defined: &FxHashMap<&str, T>,
    ) -> Option<T> {
        let found = defined.get(name).copied();
        if found.is_none() && self.is_reporting() {
            let message = format!(
                "the interface declares the {what} `{name}`, which the implementation does not define"
            );
            let error = scope_error(codes::MISSING_EXPORT, span, message);
            self.report(suggest(error, name, defined.keys().copied()));
        }
        found
    }

    /// The kinds agree, and a type that is declared as data is the same data.
    fn same_shape(&self, declared: &TypeDefinition, own: &TypeDefinition) -> Result<(), String> {
        same("it is", describe(own.kind), describe(declared.kind))?;
        same(
            "its number of parameters is",
            own.parameters.len(),
            declared.parameters.len(),
        )?;
        for ((_, here), (_, there)) in own.parameters.iter().zip(&declared.parameters) {
            let (here, there) = (self.binder(*here), self.binder(*there));
            same(
                &format!("its parameter `{}` is", here.name),
                describe(here.kind),
                describe(there.kind),
            )?;
        }
        match (&own.body, &declared.body) {
            (
                TypeBody::Data { branches: here, .. },
                TypeBody::Data {
                    branches: there, ..
                },
            ) => same_branches(here, there),
            (_, TypeBody::Data { .. }) => Err("only the interface defines it as data".to_owned()),
            _ => Ok(()),
        }
    }
}

fn same_branches(own: &[Branch], declared: &[Branch]) -> Result<(), String> {
    let names = |branches: &[Branch]| {
        let names: Vec<_> = branches.iter().map(|branch| branch.name.as_str()).collect();
        format!("`{}`", names.join(" | "))
    };
    same("its constructors are", names(own), names(declared))?;
    own.iter().zip(declared).try_for_each(|(here, there)| {
        let mutability = |branch: &Branch| {
            if branch.is_mutable {
                "mutable"
            } else {
                "immutable"
            }
        };
        same(
            &format!("`{}` is", here.name),
            mutability(here),
            mutability(there),
        )?;
        same(
            &format!("`{}` has", here.name),
            listed(here.fields.iter()),
            listed(there.fields.iter()),
        )
    })
}

fn same<T: PartialEq + std::fmt::Display>(subject: &str, here: T, there: T) -> Result<(), String> {
    if here == there {
        Ok(())
    } else {
        Err(format!("{subject} {here} here, and {there} there"))
    }
}
