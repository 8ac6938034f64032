//! Loading one file, after the interfaces that it can see.

use super::library::{Library, Resolved};
use super::lookup::cycle;
use super::search::Found;
use super::{LoadError, PRELUDE, Program};
use crate::parser::{Parsed, parse_module};
use crate::resolved::{TypeName, Unit, Units};
use crate::resolver::{Meaning, Namespace, Surroundings, resolve};
use crate::surface::{File, ItemForm};
use crate::{FileId, FileKind, Limits, Reference, Referent, Span};
use rustc_hash::FxHashMap;
use std::path::Path;
use std::sync::OnceLock;

/// The module whose operators yield arithmetic facts.
const ARITHMETIC: &str = "arith";

/// The module of integers, and the name of their type in it.
const INT: &str = "int";

/// The interface of each module that a file mentions, and the first mention.
type Mentioned<'a> = FxHashMap<&'a str, (FileId, Span)>;

impl Program {
    pub(super) fn with_root(mut self, path: &Path, root: Found) -> Result<Self, LoadError> {
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let extension = path.extension().unwrap_or_default();
        let folder = root.folder.clone();
        self.root = self.add(root)?;
        if extension.eq_ignore_ascii_case("mzi") {
            self.load_own_interface(self.root, &name)?;
            return Ok(self);
        }
        let mut interface = None;
        if extension.eq_ignore_ascii_case("mz")
            && let Some(found) = self
                .search
                .find_in(&folder, &FileKind::Interface.file_name(&name))?
        {
            let file = *interface.insert(self.add(found)?);
            self.load_own_interface(file, &name)?;
        }
        self.load(self.root, &name, FileKind::Implementation, interface)?;
        Ok(self)
    }

    fn load_own_interface(&mut self, file: FileId, name: &str) -> Result<(), LoadError> {
        self.interfaces.insert(name.into(), file);
        self.load_interface(file, name, Span::start_of(file))
    }

    pub(super) fn with_bundled_root(mut self, index: usize) -> Result<Self, LoadError> {
        self.root = self.bundled_implementation(Library::interface_at(index))?;
        Ok(self)
    }

    pub(super) fn bundled_implementation(
        &mut self,
        interface: FileId,
    ) -> Result<FileId, LoadError> {
        let file = Library::implementation(interface);
        if self.resolved(file).is_none() {
            let name = self.sources.library.describe(file).0.name;
            self.load_interface(interface, name, Span::start_of(file))?;
            self.load(file, name, FileKind::Implementation, Some(interface))?;
        }
        Ok(file)
    }

    /// Parses and resolves a file. The interface of an implementation is already loaded.
    pub(super) fn load(
        &mut self,
        file: FileId,
        name: &str,
        kind: FileKind,
        interface: Option<FileId>,
    ) -> Result<(), LoadError> {
        let (source, library) = (
            self.sources.shared(file).clone(),
            self.sources.library.clone(),
        );
        let is_bundled = self.folder(file).is_none();
        let limits = if is_bundled {
            Limits::default()
        } else {
            self.search.limits
        };
        let parsed = parse_module(source.text(), file, kind, limits)
            .map_err(|error| self.reject_with_advice(vec![*error], file))?;
        let mentioned = self.load_mentioned(file, &parsed, interface)?;

        let mut unit = Unit::empty(file, name, kind, is_bundled);
        let mut seen = mentioned.values().map(|(file, _)| *file).chain(interface);
        unit.uses_arithmetic =
            parsed.has_arithmetic || seen.any(|it| self.unit(it).uses_arithmetic);
        let (prelude, has_refined_operators) = self.prelude(&library, &unit)?;
        let modules = mentioned
            .iter()
            .map(|(&name, &(file, _))| (name, &self.loaded(file).exported));
        let keeps_references = self.search.keeps_references && !is_bundled;
        let surroundings = Surroundings {
            units: self,
            prelude,
            modules: modules.collect(),
            interface: interface.map(|it| self.unit(it)),
            has_refined_operators,
            keeps_references,
        };
        let (mut unit, exported, mut references) = resolve(unit, &parsed.tree, &surroundings)
            .map_err(|errors| self.reject_with_advice(errors, file))?;
        if keeps_references {
            references.extend(parsed.mentions.iter().map(|module| Reference {
                span: module.span,
                referent: Referent::Module(mentioned[module.form.as_str()].0),
            }));
        }

        let needs = needs(&unit, &mentioned);
        self.add_int_type(&mut unit, prelude)?;
        if let Some(&Meaning::Type(boolean)) = prelude.names.get("bool") {
            unit.bool_type = Some(boolean);
        }
        self.store(
            file,
            Resolved {
                unit: unit.into(),
                exported,
                needs,
                opens: opens(&parsed.tree, &mentioned),
                references,
            },
        );
        Ok(())
    }

    /// An implementation may not mention its own module.
    fn load_mentioned<'a>(
        &mut self,
        file: FileId,
        parsed: &'a Parsed,
        own: Option<FileId>,
    ) -> Result<Mentioned<'a>, LoadError> {
        let mut mentioned = Mentioned::default();
        for module in &parsed.mentions {
            if !mentioned.contains_key(module.form.as_str()) {
                let interface = self.mentioned_interface(module, file)?;
                if Some(interface) == own {
                    let error = cycle("implementation", vec![&module.form], module.span);
                    return Err(self.reject(error.help("a module uses its own names unqualified")));
                }
                mentioned.insert(&module.form, (interface, module.span));
            }
        }
        Ok(mentioned)
    }

    /// The names that a file starts with, and whether `arith` is among their modules.
    ///
    /// A module of the prelude starts with the modules before it.
    fn prelude<'a>(
        &mut self,
        library: &'a Library,
        unit: &Unit,
    ) -> Result<(&'a Namespace, bool), LoadError> {
        let is = |name: &str| unit.is_bundled && unit.name == name;
        let count = PRELUDE
            .iter()
            .position(|name| is(name))
            .unwrap_or(PRELUDE.len());
        let is_refined = unit.uses_arithmetic
            && count == PRELUDE.len()
            && !is(ARITHMETIC)
            && library.interface(ARITHMETIC).is_some();
        let cache = if is_refined {
            &library.arithmetic_prelude
        } else {
            &library.preludes[count]
        };
        let modules = PRELUDE[..count]
            .iter()
            .copied()
            .chain(is_refined.then_some(ARITHMETIC));
        Ok((self.opened(cache, modules, unit.file)?, is_refined))
    }

    fn opened<'a>(
        &mut self,
        cache: &'a OnceLock<Namespace>,
        modules: impl Iterator<Item = &'static str>,
        client: FileId,
    ) -> Result<&'a Namespace, LoadError> {
        if let Some(names) = cache.get() {
            return Ok(names);
        }
        let mut names = Namespace::default();
        for module in modules {
            if let Some(exported) = self.bundled_names(module, client)? {
                names.open(exported);
            }
        }
        Ok(cache.get_or_init(|| names))
    }

    fn bundled_names(
        &mut self,
        module: &str,
        client: FileId,
    ) -> Result<Option<&Namespace>, LoadError> {
        let Some(file) = self.sources.library.interface(module) else {
            return Ok(None);
        };
        self.load_interface(file, module, Span::start_of(client))?;
        Ok(Some(&self.loaded(file).exported))
    }

    /// Literals have the type `int::int`, even in the implementations that come before `int`.
    fn add_int_type(&mut self, unit: &mut Unit, prelude: &Namespace) -> Result<(), LoadError> {
        if unit.is_bundled && unit.name == INT {
            let index = unit
                .types
                .iter()
                .rposition(|definition| definition.name == INT);
            unit.int_type = index.map(|index| TypeName {
                file: unit.file,
                index: index as u32,
            });
            return Ok(());
        }
        let names = if unit.is_interface {
            Some(prelude)
        } else {
            self.bundled_names(INT, unit.file)?
        };
        if let Some(&Meaning::Type(int)) = names.and_then(|it| it.names.get(INT)) {
            unit.int_type = Some(int);
            if !unit.imported_types.contains(&int) {
                unit.imported_types.push(int);
            }
        }
        Ok(())
    }
}

/// The modules that a file mentions, in order, and then those of the prelude whose names it uses.
fn needs(unit: &Unit, mentioned: &Mentioned<'_>) -> Vec<(FileId, Span)> {
    let mut needs: Vec<_> = mentioned.values().copied().collect();
    needs.sort_by_key(|(_, mention)| *mention);
    let values = unit.imported_values.iter().map(|binder| binder.file);
    let mut used: Vec<_> = values
        .chain(unit.imported_types.iter().map(|name| name.file))
        .collect();
    used.sort_unstable();
    used.dedup();
    needs.extend(
        used.into_iter()
            .map(|file| (file, Span::start_of(unit.file))),
    );
    needs
}

fn opens(tree: &File, mentioned: &Mentioned<'_>) -> Vec<(FileId, Span)> {
    let opens = tree.items.iter().filter_map(|item| match &item.form {
        ItemForm::Open(module) => Some((mentioned[module.form.as_str()].0, item.span)),
        _ => None,
    });
    opens.collect()
}

impl Unit {
    fn empty(file: FileId, name: &str, kind: FileKind, is_bundled: bool) -> Self {
        Self {
            file,
            name: name.into(),
            is_interface: kind == FileKind::Interface,
            is_bundled,
            binders: Vec::new(),
            types: Vec::new(),
            items: Vec::new(),
            site_count: 0,
            imported_values: Vec::new(),
            imported_types: Vec::new(),
            int_type: None,
            bool_type: None,
            uses_arithmetic: false,
            exports: None,
        }
    }
}
