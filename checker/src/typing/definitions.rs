//! The program, and what its names stand for.

use super::types::{Definition, LibraryTypes, Var};
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{Binder, Item, Type, TypeName, Unit, Units};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::rc::Rc;

/// Backtracking need not undo any of this. No two binders share a name, and a definition that is
/// checked again binds each of its names afresh before it uses it.
pub struct Definitions<'u> {
    pub units: &'u dyn Units,
    /// The file being checked.
    pub unit: &'u Unit,
    pub library: &'u mut LibraryTypes,
    pub bindings: FxHashMap<Binder, Var>,
    pub types: FxHashMap<TypeName, Rc<Definition>>,
    /// The values of other files that have a variable, and no permission yet.
    pub unassumed_imports: Vec<Binder>,
    /// The file whose type definitions are being translated.
    pub defining: Option<FileId>,
    signatures: FxHashMap<FileId, FxHashMap<Binder, &'u Type>>,
}

impl<'u> Definitions<'u> {
    pub fn new(units: &'u dyn Units, file: FileId, library: &'u mut LibraryTypes) -> Self {
        Self {
            units,
            unit: units.unit(file),
            library,
            bindings: FxHashMap::with_capacity_and_hasher(256, FxBuildHasher),
            types: FxHashMap::with_capacity_and_hasher(24, FxBuildHasher),
            unassumed_imports: Vec::new(),
            defining: None,
            signatures: FxHashMap::default(),
        }
    }

    /// The type that an interface declares for one of its values.
    pub fn signature_of(&mut self, binder: Binder) -> Option<&'u Type> {
        let items = &self.units.unit(binder.file).items;
        let signatures = self.signatures.entry(binder.file).or_insert_with(|| {
            let declared = items.iter().filter_map(|item| match item {
                Item::Signature(binder, written) => Some((*binder, written)),
                Item::Statement(_) => None,
            });
            declared.collect()
        });
        signatures.get(&binder).copied()
    }
}

impl std::ops::Index<TypeName> for Definitions<'_> {
    type Output = Definition;

    fn index(&self, name: TypeName) -> &Definition {
        &self.types[&name]
    }
}
