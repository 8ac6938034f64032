//! Derivations as versioned JSON.
//!
//! A stored derivation holds no text of its file and no position in it. It finds the user's types
//! and values by their order, and the library's by name, as the library grows between releases.

use crate::derivation::{Derivation, Form, Proof, Variable};
use crate::types::interfaces_of;
use mezzo_syntax::resolved::{Item, Unit, Units};
use mezzo_syntax::{FileId, SourceFile};
use serde::{Deserialize, Serialize};

/// The format that [`to_json`] writes.
pub const FORMAT: u64 = 1;

/// The most bytes that [`from_json`] reads.
pub const MAX_BYTES: usize = 256 << 20;

/// Why a text is not a derivation for a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is longer than [`MAX_BYTES`].
    #[error("it is larger than the limit of {MAX_BYTES} bytes")]
    TooLarge,
    /// It is not JSON, or not that of a derivation.
    #[error("it is not a derivation: {0}")]
    Malformed(#[from] serde_json::Error),
    /// Another release wrote it.
    #[error("it is in format {0}, and this release reads format {FORMAT}")]
    Format(u64),
    /// It speaks of something that the file does not.
    #[error("it mentions {0}, which the file does not use")]
    Foreign(String),
}

#[derive(Deserialize)]
struct Header {
    format: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: u64,
    /// The `file` of a type or of a value is a position here.
    modules: Vec<Module>,
    derivation: Derivation,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Module {
    Itself,
    ItsInterface,
    User(String),
    /// The `index` of a type or of a value is a position in `names`.
    Library {
        module: String,
        names: Vec<String>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sort {
    Type,
    Value,
}

/// Rewrites the file and the index of each type and each value that a derivation names.
fn relocate<E>(
    derivation: &mut Derivation,
    mut change: impl FnMut(Sort, &mut FileId, &mut u32) -> Result<(), E>,
) -> Result<(), E> {
    let in_types = derivation
        .types
        .iter_mut()
        .filter_map(|(form, _)| match form {
            Form::Apply(name) => Some(name),
            Form::Block(constructor) => Some(&mut constructor.owner),
            _ => None,
        });
    let in_proofs = derivation
        .proofs
        .iter_mut()
        .filter_map(|proof| match proof {
            Proof::Convert { name, .. } => Some(name),
            _ => None,
        });
    for name in in_types.chain(in_proofs) {
        change(Sort::Type, &mut name.file, &mut name.index)?;
    }
    derivation
        .variables
        .iter_mut()
        .try_for_each(|variable| match variable {
            Variable::Imported(binder) => change(Sort::Value, &mut binder.file, &mut binder.index),
            _ => Ok(()),
        })
}

/// The derivation of a file, on one line.
pub fn to_json(units: &dyn Units, file: FileId, derivation: &Derivation) -> String {
    let own = units.unit(file).exports.as_ref().map(|it| it.interface);
    let (mut derivation, mut files, mut modules) = (derivation.clone(), Vec::new(), Vec::new());
    let Ok(()) = relocate::<std::convert::Infallible>(&mut derivation, |sort, home, index| {
        let unit = units.unit(*home);
        if !files.contains(home) {
            files.push(*home);
            modules.push(match unit.name.to_string() {
                _ if *home == file => Module::Itself,
                _ if Some(*home) == own => Module::ItsInterface,
                module if unit.is_bundled => Module::Library {
                    module,
                    names: Vec::new(),
                },
                module => Module::User(module),
            });
        }
        *home = FileId(position(&mut files, *home));
        if let Module::Library { names, .. } = &mut modules[home.0 as usize] {
            let name = match sort {
                Sort::Type => &unit.types[*index as usize].name,
                Sort::Value => &unit.binders[*index as usize].name,
            };
            *index = position(names, name.to_string());
        }
        Ok(())
    });
    let stored = Stored {
        format: FORMAT,
        modules,
        derivation,
    };
    serde_json::to_string(&stored).expect("a derivation is plain data")
}

/// The position of an item, which is added if it is not there.
fn position<T: PartialEq>(items: &mut Vec<T>, item: T) -> u32 {
    items.iter().position(|it| *it == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    }) as u32
}

/// Reads a derivation that is meant for this file. Only [`crate::verify`] tells whether it is one.
///
/// # Errors
/// The text is too large, is not a derivation in a known format, or is for other modules.
pub fn from_json(units: &dyn Units, file: FileId, json: &[u8]) -> Result<Derivation, Error> {
    if json.len() > MAX_BYTES {
        return Err(Error::TooLarge);
    }
    // Some shells save what a command prints as UTF-16, or with a byte order mark.
    let is_plain = json.iter().take(2).all(|byte| (1..0x80).contains(byte));
    let decoded = (!is_plain).then(|| SourceFile::decode("", json));
    let json = decoded.as_ref().map_or(json, |it| it.text().as_bytes());
    let Header { format } = serde_json::from_slice(json)?;
    if format != FORMAT {
        return Err(Error::Format(format));
    }
    let Stored {
        modules,
        mut derivation,
        ..
    } = serde_json::from_slice(json)?;
    let interfaces = interfaces_of(units, units.unit(file));
    let find = |module| find_module(units, file, &interfaces, module);
    let homes: Vec<&Unit> = modules.iter().map(find).collect::<Result<_, _>>()?;
    relocate(&mut derivation, |sort, home, index| {
        let listed = modules.get(home.0 as usize).zip(homes.get(home.0 as usize));
        let (module, unit) = listed.ok_or(Error::Foreign("a module with no name".into()))?;
        *home = unit.file;
        if let Module::Library { module, names } = module {
            let name = names.get(*index as usize).map_or("", String::as_str);
            let found = find_name(unit, sort, name);
            *index = found.ok_or_else(|| Error::Foreign(format!("`{module}::{name}`")))?;
        }
        Ok::<(), Error>(())
    })?;
    Ok(derivation)
}

fn find_module<'u>(
    units: &'u dyn Units,
    file: FileId,
    interfaces: &[FileId],
    module: &Module,
) -> Result<&'u Unit, Error> {
    let own = units.unit(file).exports.as_ref().map(|it| it.interface);
    let (name, is_bundled) = match module {
        Module::Itself => return Ok(units.unit(file)),
        Module::ItsInterface => {
            let own = own.ok_or(Error::Foreign("an interface of its own".into()))?;
            return Ok(units.unit(own));
        }
        Module::User(name) => (name, false),
        Module::Library { module, .. } => (module, true),
    };
    let mut others = interfaces
        .iter()
        .filter(|it| Some(**it) != own)
        .map(|it| units.unit(*it));
    let found = others.find(|unit| unit.name == name && unit.is_bundled == is_bundled);
    found.ok_or_else(|| Error::Foreign(format!("the module `{name}`")))
}

fn find_name(unit: &Unit, sort: Sort, name: &str) -> Option<u32> {
    let is_named = |index: &u32| unit.binders[*index as usize].name == name;
    let mut values = unit.items.iter().filter_map(|item| match item {
        Item::Signature(binder, _) => Some(binder.index),
        Item::Statement(_) => None,
    });
    match sort {
        Sort::Type => unit
            .types
            .iter()
            .rposition(|it| it.name == name)
            .map(|it| it as u32),
        Sort::Value => values.rfind(is_named),
    }
}
