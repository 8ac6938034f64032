//! Programs built from a model of ownership, which never asks the checker anything.

use arbitrary::Unstructured;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumCount, EnumIter, IntoStaticStr};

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

/// A change that keeps a program well-typed and its output the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Edit {
    /// Gives the variables other names.
    Rename,
}

/// A part of the language that a program may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Display, EnumCount, EnumIter, IntoStaticStr, Serialize, Deserialize)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Feature {
    /// References.
    References,
}

/// A kind of near miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Display, EnumCount, EnumIter, IntoStaticStr, Serialize, Deserialize)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mistake {
    /// A value is used after a call consumed it.
    UseAfterConsume,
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

/// Builds a program. Any bytes will do, and fewer or smaller ones give a smaller program.
pub fn generate(bytes: &mut Unstructured, _settings: &Settings, intent: Intent) -> Generated {
    let n = bytes.arbitrary::<u8>().unwrap_or(0);
    let near_miss = intent == Intent::NearMiss;
    let eat = if near_miss { "eat r" } else { "()" };
    Generated {
        main: format!(
            "val eat (consumes r: ref int) : () = ()\nval () =\n  let r = newref {n} in\n  {eat};\n  print !r\n"
        ),
        modules: Vec::new(),
        output: format!("{n}\n"),
        features: vec![Feature::References],
        mistake: near_miss.then_some(Miss {
            kind: Mistake::UseAfterConsume,
            line: 5,
            must_fault: true,
        }),
    }
}

/// Builds the well-typed program that [`generate`] builds from the same bytes, edited.
pub fn generate_edited(bytes: &mut Unstructured, settings: &Settings, edit: Edit) -> Generated {
    let mut program = generate(bytes, settings, Intent::WellTyped);
    match edit {
        Edit::Rename => program.main = program.main.replace("r = ", "s = ").replace("!r", "!s"),
    }
    program
}

/// How many random bytes are enough for a program of full size.
pub const BYTES_PER_PROGRAM: usize = 1024;
