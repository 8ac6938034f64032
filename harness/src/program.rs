//! A program as text: what is generated, tested, shrunk and saved.

use crate::generate::Generated;
use mezzo_syntax::SourceFile;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

/// The name of the main file, among the files of a program.
pub(crate) const MAIN: &str = "main.mz";

/// A main file, and the modules that lie beside it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Program {
    /// The text of the main file.
    pub main: String,
    /// The text of each other `.mz` and `.mzi` file, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub beside: BTreeMap<String, String>,
}

impl Program {
    /// Whether one of these words is in some file.
    pub(crate) fn mentions(&self, words: &[&str]) -> bool {
        let is_boundary = |it: char| !it.is_alphanumeric() && it != '_';
        let mut written = self.files().flat_map(|(_, text)| text.split(is_boundary));
        written.any(|word| words.contains(&word))
    }

    /// A program of one file.
    pub fn new(main: impl Into<String>) -> Self {
        Self {
            main: main.into(),
            beside: BTreeMap::new(),
        }
    }

    /// Reads a file, its interface, and the modules that it uses from its folder or `include`.
    pub fn read(path: &Path, include: &[PathBuf]) -> io::Result<Self> {
        let mut program = Self::new(read_text(path)?);
        let mut pending = modules_named_in(&program.main);
        let interface = path.with_extension("mzi");
        if interface != path && interface.is_file() {
            let text = read_text(&interface)?;
            pending.extend(modules_named_in(&text));
            program.set_file("main.mzi", text);
        }
        let folders = path
            .parent()
            .into_iter()
            .chain(include.iter().map(|p| &**p));
        while let Some(module) = pending.pop() {
            let names = [format!("{module}.mz"), format!("{module}.mzi")];
            let has_it = |folder: &&Path| names.iter().any(|name| folder.join(name).is_file());
            let Some(folder) = folders.clone().find(has_it) else {
                continue;
            };
            for name in &names {
                let file = folder.join(name);
                if file.is_file() && file != path && program.files().all(|(old, _)| old != name) {
                    let text = read_text(&file)?;
                    pending.extend(modules_named_in(&text));
                    program.set_file(name, text);
                }
            }
        }
        Ok(program)
    }

    /// Writes the main file at `path`, and the others in the same folder.
    pub fn write(&self, path: &Path) -> io::Result<()> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        for (name, text) in self.files() {
            match name {
                MAIN => fs::write(path, text)?,
                "main.mzi" => fs::write(path.with_extension("mzi"), text)?,
                _ => fs::write(path.with_file_name(name), text)?,
            }
        }
        Ok(())
    }

    /// The name and the text of each file. The first is `main.mz`.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        let beside = self.beside.iter().map(|(name, text)| (&**name, &**text));
        std::iter::once((MAIN, &*self.main)).chain(beside)
    }

    /// Adds or replaces a file.
    pub fn set_file(&mut self, name: &str, text: String) {
        if name == MAIN {
            self.main = text;
        } else {
            self.beside.insert(name.to_owned(), text);
        }
    }

    /// How many lines of all its files are not blank.
    pub fn lines(&self) -> usize {
        let lines = self.files().flat_map(|(_, text)| text.lines());
        lines.filter(|line| !line.trim().is_empty()).count()
    }

    /// Whether some module has only its interface.
    pub(crate) fn lacks_implementation(&self) -> bool {
        let mut wanted = self.beside.keys().filter_map(|name| name.strip_suffix('i'));
        wanted.any(|wanted| self.files().all(|(name, _)| name != wanted))
    }

    /// How many bytes of all its files are not layout.
    pub(crate) fn size(&self) -> usize {
        let bytes = self.files().flat_map(|(_, text)| text.bytes());
        bytes.filter(|byte| !byte.is_ascii_whitespace()).count() + self.beside.len()
    }
}

impl From<Generated> for Program {
    fn from(generated: Generated) -> Self {
        let mut program = Self::new(generated.main);
        for module in generated.modules {
            program.set_file(&format!("{}.mzi", module.name), module.interface);
            program.set_file(&format!("{}.mz", module.name), module.implementation);
        }
        program
    }
}

/// The main file with its lines numbered, then each other file under its name.
impl fmt::Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, text) in self.files() {
            if !self.beside.is_empty() {
                writeln!(out, "  --> {name}")?;
            }
            for (number, line) in (1..).zip(text.lines()) {
                writeln!(out, "{}", format!("{number:>4} | {line}").trim_end())?;
            }
        }
        Ok(())
    }
}

fn read_text(path: &Path) -> io::Result<String> {
    Ok(decode(&fs::read(path)?))
}

/// The text that `mezzo check` would read in these bytes.
pub(crate) fn decode(bytes: &[u8]) -> String {
    SourceFile::decode(MAIN, bytes).text().to_owned()
}

/// Each word before `::` or after `open`. It works on text that does not parse.
fn modules_named_in(text: &str) -> Vec<String> {
    let is_separator = |c: char| !(c.is_alphanumeric() || c == '_' || c == '\'');
    let words = text.split(is_separator).filter(|word| !word.is_empty());
    let pairs = words.clone().zip(words.skip(1));
    let opened = pairs.filter_map(|(first, second)| (first == "open").then_some(second));
    let qualifiers = text.rsplit("::").skip(1);
    let qualifiers = qualifiers.filter_map(|before| before.trim_end().rsplit(is_separator).next());
    let mut names: Vec<_> = opened.chain(qualifiers).map(str::to_owned).collect();
    names.sort();
    names.dedup();
    names
}
