//! Programs built from a model of ownership, which never asks the checker anything.
//!
//! The generator writes text forwards. It knows the type and the value of each variable, and so it
//! knows what the program prints and which branch runs.
//!
//! ```
//! use mezzo_harness::generate::{Intent, Settings, generate};
//!
//! let mut bytes = arbitrary::Unstructured::new(b"any bytes at all will do here");
//! let program = generate(&mut bytes, &Settings::default(), Intent::NearMiss);
//! let line = program.mistake.expect("a near miss has one").line;
//! assert!(program.main.lines().nth(line - 1).unwrap().contains("mistake"));
//! ```

mod builder;
mod catalogue;
pub(crate) mod choices;
mod constructing;
mod inventing;
mod model;
mod observing;
mod protocols;
pub(crate) mod routes;
mod scope;
mod steps;
mod supposing;

pub use catalogue::{Feature, Mistake};
pub(crate) use protocols::variant_count;

use arbitrary::Unstructured;
use builder::Builder;
use choices::Choices;
use strum::{Display, EnumIter, IntoStaticStr};

/// What to keep out of programs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Keeps to the reference's language and inference: no arithmetic permissions, and explicit
    /// type applications.
    pub portable: bool,
}

/// Whether the checker should accept the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intent {
    /// It is well-typed.
    WellTyped,
    /// It has exactly one mistake, on a path that runs.
    NearMiss,
}

/// Which mistake a near miss is to make.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    Any,
    /// The variant of a protocol with this number.
    Variant(usize),
    Kind(Mistake),
}

/// A change that keeps a program well-typed and its output the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Edit {
    /// Gives the variables other names.
    Rename,
    /// Uses variables through new aliases.
    AddAlias,
    /// Swaps statements that do not depend on each other.
    Reorder,
    /// Carries one more mutable block past every statement.
    AddFrame,
}

/// The mistake in a near miss.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Miss {
    /// Its kind.
    pub kind: Mistake,
    /// The line of the main file that makes the mistake or first relies on it, from 1.
    pub line: usize,
    /// Whether the program must fault when it is run in spite of its rejection.
    pub must_fault: bool,
}

/// A module that lies beside the main file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Module {
    /// The name of its files, less the extension. Modules with the same name have the same text.
    pub name: String,
    /// The text of its `.mzi` file.
    pub interface: String,
    /// The text of its `.mz` file.
    pub implementation: String,
}

/// A program, and what the model knows about it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// The text of the main file.
    pub main: String,
    /// The modules that it uses, beyond the bundled library.
    pub modules: Vec<Module>,
    /// What it prints under every schedule. It says nothing about a near miss.
    pub output: String,
    /// The features that it uses, in order.
    pub features: Vec<Feature>,
    /// Its mistake, if and only if it is a near miss.
    pub mistake: Option<Miss>,
}

/// How many random bytes are enough for a program of full size.
pub const BYTES_PER_PROGRAM: usize = 1024;

/// Builds a program. Any bytes will do, and fewer or smaller ones give a smaller program.
pub fn generate(bytes: &mut Unstructured, settings: &Settings, intent: Intent) -> Generated {
    build(
        bytes,
        settings,
        (intent == Intent::NearMiss).then_some(Aim::Any),
        None,
    )
}

/// Builds the well-typed program that [`generate`] builds from the same bytes, edited.
///
/// An edit that finds nothing to change leaves the program as it is.
pub fn generate_edited(bytes: &mut Unstructured, settings: &Settings, edit: Edit) -> Generated {
    build(bytes, settings, None, Some(edit))
}

/// Builds a near miss if there is an aim, and otherwise a well-typed program.
pub(crate) fn build(
    bytes: &mut Unstructured,
    settings: &Settings,
    aim: Option<Aim>,
    edit: Option<Edit>,
) -> Generated {
    Choices::reading(bytes, |choices| {
        let mut builder = Builder::new(choices, settings.portable, edit);
        steps::program(&mut builder, aim);
        builder.finish()
    })
}
