//! Compiled units, and linking them into a program.

use crate::certificate::Shape;
use crate::code::Code;
use mezzo_syntax::resolved::{Binder, TypeName};
use mezzo_syntax::{FileId, Span};
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use std::sync::Arc;

/// One implementation in the core language, as [`lower`](crate::lower) makes it.
#[derive(Debug)]
pub struct CompiledUnit {
    pub(crate) name: SmolStr,
    /// The start of its file.
    pub(crate) start: Span,
    pub(crate) is_erased: bool,
    pub(crate) code: Code,
    /// What goes in the code's captured registers.
    pub(crate) imported_values: Vec<Binder>,
    /// What goes in its captured slots.
    pub(crate) imported_evidence: Vec<Binder>,
    pub(crate) interface: Option<FileId>,
    /// The position of each value of the interface among those that the code exports.
    pub(crate) exports: FxHashMap<Binder, usize>,
    pub(crate) shapes: FxHashMap<TypeName, Shape>,
}

/// Compiled units, ready to run any number of times.
#[derive(Debug)]
pub struct Program {
    pub(crate) units: Vec<Arc<CompiledUnit>>,
    /// For each implementation and interface: its unit, and how many values earlier units export.
    files: FxHashMap<FileId, (usize, usize)>,
}

/// Why units do not make a program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// A unit uses a value that no earlier one exports.
    #[error("module `{module}` uses a value that no earlier module implements")]
    MissingValue {
        /// The client.
        module: SmolStr,
        /// The value, in its interface.
        value: Binder,
    },
    /// Some units have a certificate, and some have none.
    #[error("module `{module}` and those before it are not all erased, nor all certified")]
    MixedErasure {
        /// The first unit that differs from those before it.
        module: SmolStr,
    },
}

impl Program {
    /// Links units, each after those that it depends on. Their top levels run in this order.
    ///
    /// # Errors
    /// A value has no implementation, or only some of the units are erased.
    pub fn link(units: impl IntoIterator<Item = Arc<CompiledUnit>>) -> Result<Program, LinkError> {
        let mut program = Program {
            units: Vec::new(),
            files: FxHashMap::default(),
        };
        let mut exported = 0;
        for unit in units {
            let module = unit.name.clone();
            if program
                .units
                .first()
                .is_some_and(|first| first.is_erased != unit.is_erased)
            {
                return Err(LinkError::MixedErasure { module });
            }
            if let Some(&value) = unit
                .imported_values
                .iter()
                .find(|it| program.export(**it).is_none())
            {
                return Err(LinkError::MissingValue { module, value });
            }
            for file in unit.interface.into_iter().chain([unit.start.file]) {
                program.files.insert(file, (program.units.len(), exported));
            }
            exported += unit.exports.len();
            program.units.push(unit);
        }
        Ok(program)
    }

    /// Whether it runs without permissions.
    pub fn is_erased(&self) -> bool {
        self.units.iter().all(|unit| unit.is_erased)
    }

    /// The position of a value among all that the program exports.
    pub(crate) fn export(&self, value: Binder) -> Option<usize> {
        let (unit, earlier) = self.files.get(&value.file)?;
        Some(earlier + self.units[*unit].exports.get(&value)?)
    }

    /// The shape of a type. An opaque one has none.
    pub(crate) fn shape(&self, name: TypeName) -> Option<&Shape> {
        let (unit, _) = self.files.get(&name.file)?;
        self.units[*unit].shapes.get(&name)
    }
}
