//! The types and signatures of other files. Those of the library are translated once a session.

use super::{Definition, Head, Level, Ty, Var};
use crate::typing::{Definitions, List, State, deep};
use mezzo_syntax::FileId;
use mezzo_syntax::resolved::{Binder, TypeName};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// What the library's interfaces have been translated to. It saves time and changes no result.
#[derive(Default)]
pub(crate) struct LibraryTypes {
    definitions: FxHashMap<TypeName, Kept<Rc<Definition>>>,
    signatures: FxHashMap<Binder, Kept<Ty>>,
}

/// A translation with no variable in it, which therefore means the same in every file.
#[derive(Clone)]
struct Kept<T> {
    translation: T,
    mentions: Rc<[TypeName]>,
}

impl State<'_> {
    /// Defines a type of another file, when it is first mentioned.
    pub(in crate::typing) fn import_type(&mut self, name: TypeName) {
        if self.definitions.types.contains_key(&name) {
            return;
        }
        let is_shared = self.definitions.shares_translations_of(name.file);
        if is_shared && let Some(kept) = self.definitions.library.definitions.get(&name).cloned() {
            self.definitions.types.insert(name, kept.translation);
            return kept.mentions.iter().for_each(|it| self.import_type(*it));
        }
        let (group, horizon) = (
            &self.definitions.units.definition(name).group,
            self.variables.horizon(),
        );
        let define = |state: &mut Self| state.define(group, Level::default(), &List::default());
        if !is_shared {
            return deep(|| define(self));
        }
        self.off_budget(define);
        let bodies = group.iter().flat_map(|it| self.definitions[*it].bodies());
        if let Some(mentions) = self.mentions_to_keep(bodies, group) {
            for member in group {
                let kept = Kept {
                    translation: Rc::clone(&self.definitions.types[member]),
                    mentions: Rc::clone(&mentions),
                };
                self.definitions.library.definitions.insert(*member, kept);
            }
            self.leave_as_if_kept(horizon);
        }
    }

    /// The type that another file's interface declares for a value.
    pub(in crate::typing) fn import_signature(&mut self, binder: Binder) -> Option<Ty> {
        if !self.definitions.shares_translations_of(binder.file) {
            return self
                .definitions
                .signature_of(binder)
                .map(|it| self.translate(it));
        }
        if let Some(kept) = self.definitions.library.signatures.get(&binder).cloned() {
            kept.mentions.iter().for_each(|it| self.import_type(*it));
            return Some(kept.translation);
        }
        let (written, horizon) = (
            self.definitions.signature_of(binder)?,
            self.variables.horizon(),
        );
        let ty = self.off_budget(|state| state.translate(written));
        if let Some(mentions) = self.mentions_to_keep([&ty], &[]) {
            let kept = Kept {
                translation: ty.clone(),
                mentions,
            };
            self.definitions.library.signatures.insert(binder, kept);
            self.leave_as_if_kept(horizon);
        }
        Some(ty)
    }

    /// The first file to need a translation must not pay more for it than the later ones.
    fn off_budget<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let budget = self.budget;
        budget.apart(|| deep(|| work(self)))
    }

    /// Nor may its variables be numbered differently.
    fn leave_as_if_kept(&mut self, horizon: Var) {
        self.variables.forget(horizon);
    }

    /// The named types in a translation, if it can be kept. So must they all be, or be in `group`.
    fn mentions_to_keep<'t>(
        &self,
        translation: impl IntoIterator<Item = &'t Ty>,
        group: &[TypeName],
    ) -> Option<Rc<[TypeName]>> {
        let (mut pending, mut mentions) = (Vec::from_iter(translation), Vec::new());
        while let Some(ty) = pending.pop() {
            match ty.head() {
                Head::Var(_) => return None,
                Head::Apply(name) => mentions.push(name),
                Head::Block(constructor) => mentions.push(constructor.owner),
                _ => {}
            }
            pending.extend(ty.parts());
        }
        mentions.sort_unstable_by_key(|name| (name.file, name.index));
        mentions.dedup();
        let is_kept =
            |name| group.contains(name) || self.definitions.library.definitions.contains_key(name);
        (!self.budget.is_spent() && mentions.iter().all(is_kept)).then(|| mentions.into())
    }
}

impl Definitions<'_> {
    /// The library's own files may know more of its types than their clients do.
    fn shares_translations_of(&self, file: FileId) -> bool {
        !self.unit.is_bundled && self.units.unit(file).is_bundled
    }
}
