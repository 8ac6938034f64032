//! The TOML files that list the bugs.

use serde::Deserialize;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Catalogue {
    /// Edits that hold whichever bug is on. They are made first.
    #[serde(default)]
    pub always: Vec<Edit>,
    #[serde(default, rename = "bug")]
    pub bugs: Vec<Bug>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Bug {
    pub name: String,
    pub description: String,
    #[serde(default)]
    pub outside_library: bool,
    #[serde(default, rename = "edit")]
    pub edits: Vec<Edit>,
    #[serde(skip)]
    listed_in: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Edit {
    pub file: String,
    pub function: Option<String>,
    pub old: String,
    pub new: String,
}

impl Catalogue {
    /// Reads the files of a folder in the order of their names.
    pub fn read(root: &Path, folder: &str, errors: &mut Vec<String>) -> Self {
        let names = crate::entries(&root.join(folder)).unwrap_or_else(|error| {
            errors.push(format!("{folder}: {error}"));
            Vec::new()
        });
        let mut all = Self::default();
        for name in names.iter().filter(|name| name.ends_with(".toml")) {
            let path = format!("{folder}/{name}");
            match Self::read_file(&root.join(&path)) {
                Ok(mut part) => {
                    for bug in &mut part.bugs {
                        bug.listed_in.clone_from(&path);
                    }
                    all.always.extend(part.always);
                    all.bugs.extend(part.bugs);
                }
                Err(error) => errors.push(format!("{path}: {error}")),
            }
        }
        all.validate(errors);
        all
    }

    /// Keeps the edits for whose files `own_path` gives a path, under that path.
    pub fn keep_edits(&mut self, own_path: impl Fn(&str) -> Option<&str>) {
        let of_bugs = self.bugs.iter_mut().map(|bug| &mut bug.edits);
        for edits in of_bugs.chain([&mut self.always]) {
            edits.retain_mut(|edit| {
                let path = own_path(&edit.file).map(str::to_owned);
                path.map(|path| edit.file = path).is_some()
            });
        }
    }

    fn read_file(path: &Path) -> Result<Self, String> {
        let text = fs::read_to_string(path).map_err(|error| error.to_string())?;
        toml::from_str(&text).map_err(|error| {
            let start = error.span().map_or(0, |span| span.start);
            let line = crate::source::line_at(&text, start);
            format!("line {line}: {}", error.message())
        })
    }

    fn validate(&self, errors: &mut Vec<String>) {
        let mut seen = BTreeMap::new();
        for bug in &self.bugs {
            if let Some(other) = seen.insert(&bug.name, &bug.listed_in) {
                errors.push(bug.error(&format!("{other} already has a bug of this name")));
            }
            if !bug.is_well_named() {
                errors.push(bug.error("a name is lower-case words joined by `-`"));
            }
            if bug.edits.is_empty() {
                errors.push(bug.error("it has no edit"));
            }
        }
    }
}

impl Bug {
    /// Its name in the generated enum.
    pub fn variant(&self) -> String {
        let capitalised = |word: &str| {
            let mut letters = word.chars();
            let first = letters.next().map(|it| it.to_ascii_uppercase());
            first.into_iter().chain(letters).collect::<String>()
        };
        self.name.split('-').map(capitalised).collect()
    }

    pub fn error(&self, message: &str) -> String {
        format!("bug `{}` in {}: {message}", self.name, self.listed_in)
    }

    /// Each word starts with a letter, so that no two names have the same variant.
    fn is_well_named(&self) -> bool {
        let is_word = |word: &str| {
            word.starts_with(|it: char| it.is_ascii_lowercase())
                && word.chars().all(|it| matches!(it, 'a'..='z' | '0'..='9'))
        };
        self.name != "self" && self.name.split('-').all(is_word)
    }
}
