//! The phrases of a file, and the names that it defines.

use super::bindings::pattern_names;
use super::definitions::{constructor_names, type_names};
use super::{Meaning, Namespace, Resolver};
use crate::resolved::*;
use crate::surface::{self, ItemForm, Name};
use rustc_hash::FxHashMap;

/// The last top-level definition of each name. What a file only opens is not its own.
#[derive(Default)]
pub(super) struct Defined<'a> {
    pub values: FxHashMap<&'a str, Binder>,
    pub types: FxHashMap<&'a str, TypeName>,
}

impl<'a> Resolver<'a> {
    /// Resolves a file, and gives the names that it exports if it is an interface.
    pub(super) fn file(&mut self, file: &'a surface::File) -> Namespace {
        let mut defined = Defined::default();
        for item in &file.items {
            self.item(item, &mut defined);
        }
        if let Some(interface) = self.surroundings.interface {
            self.unit.exports = Some(self.pair(interface, &defined));
        }
        if !self.unit.is_interface {
            return Namespace::default();
        }
        self.require_single_exports(file);
        self.exported(&defined)
    }

    fn item(&mut self, item: &'a surface::Item, defined: &mut Defined<'a>) {
        match &item.form {
            ItemForm::Open(module) => {
                let module = self.module(module);
                self.names.open(&module.names);
                self.constructors.open(&module.constructors);
            }
            ItemForm::Types(group) => {
                let types = self.type_group(group);
                let names = type_names(group).into_iter().map(|name| name.form.as_str());
                defined.types.extend(names.zip(types.iter().copied()));
                self.unit
                    .items
                    .push(Item::Statement(Statement::Types(types)));
            }
            ItemForm::Values(definitions) => {
                let (mut steps, mut names) = (Vec::new(), Vec::new());
                self.definitions(definitions, &mut steps);
                self.unit
                    .items
                    .extend(steps.into_iter().map(Item::Statement));
                if self.surroundings.interface.is_some() {
                    definitions
                        .definitions
                        .iter()
                        .for_each(|it| pattern_names(&it.pattern, &mut names));
                }
                let values = names
                    .iter()
                    .filter_map(|name| Some((name.form.as_str(), self.bound_variable(name)?)));
                defined.values.extend(values);
            }
            ItemForm::Signature(name, declared) => {
                let declared = self.closed(declared, Kind::Type);
                let binder = self.bind_variable(name);
                defined.values.insert(&name.form, binder);
                self.unit.items.push(Item::Signature(binder, declared));
            }
        }
    }

    /// An interface exports each name and each constructor once.
    fn require_single_exports(&mut self, file: &'a surface::File) {
        let [names, constructors] = exported_names(file);
        self.require_distinct("name", names.into_iter());
        self.require_distinct("constructor", constructors.into_iter());
    }

    fn exported(&self, defined: &Defined<'_>) -> Namespace {
        let mut exported = Namespace::default();
        for (&name, &binder) in &defined.values {
            exported
                .names
                .insert(name.into(), Meaning::Variable(binder));
        }
        for (&name, &owner) in &defined.types {
            exported.names.insert(name.into(), Meaning::Type(owner));
            let branches = self.definition(owner).branches().iter().zip(0..);
            exported.constructors.extend(
                branches.map(|(it, branch)| (it.name.clone(), Constructor { owner, branch })),
            );
        }
        exported
    }
}

/// The types and values that an interface declares, and then its constructors.
pub(crate) fn exported_names(file: &surface::File) -> [Vec<&Name>; 2] {
    let (mut names, mut constructors): (Vec<&Name>, Vec<&Name>) = Default::default();
    for item in &file.items {
        match &item.form {
            ItemForm::Types(group) => {
                names.extend(type_names(group));
                constructors.extend(constructor_names(group));
            }
            ItemForm::Signature(name, _) => names.push(name),
            ItemForm::Open(_) | ItemForm::Values(_) => {}
        }
    }
    [names, constructors]
}
