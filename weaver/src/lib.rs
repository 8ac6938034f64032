//! Weaves planted bugs into a copy of a crate's source, from its build script.
//!
//! A bug is a list of textual edits in a TOML file, which `docs/planted-bugs.md` describes. The body
//! of each edited function becomes `if is_on(bug) { edited } else { original }`, so one build holds
//! every bug.
//!
//! The crate calls [`build`], and has these under its feature `planted-bugs`:
//!
//! - In `lib.rs`, an `include!` of `$OUT_DIR/woven/modules.in`. That declares the copy of each module
//!   that `lib.rs` marks with `#[cfg(not(feature = "planted-bugs"))]`.
//! - A module `planted` with `fn is_on(Bug) -> bool`, and an `include!` of `$OUT_DIR/woven/bugs.in`.
//!   That defines `Bug`, for which the crate needs `serde` and `strum`.
//!
//! The bugs may also edit a crate that this one depends on, which calls [`build_dependency`] and has
//! the same two modules. There a bug is known only by its name, so `is_on` takes a `&str`.

mod catalogue;
mod generated;
mod source;
#[cfg(test)]
mod tests;

use catalogue::{Catalogue, Edit};
use source::{Change, Source};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Weaves the bugs of one folder into the source in another, both relative to the crate.
///
/// If any edit does not apply, cargo reports each such edit and fails the build.
pub fn build(source_folder: &str, bug_folder: &str) {
    build_with_dependencies(source_folder, bug_folder, &[]);
}

/// As [`build`], but leaves out the edits to these crates, each given as in `"../syntax/"`.
pub fn build_with_dependencies(source_folder: &str, bug_folder: &str, dependencies: &[&str]) {
    build_as(Role::Owner(dependencies), source_folder, bug_folder);
}

/// Weaves the edits that another crate's bugs make to this one, which they call `prefix`.
pub fn build_dependency(source_folder: &str, bug_folder: &str, prefix: &str) {
    build_as(Role::Dependency(prefix), source_folder, bug_folder);
}

/// Which of the edits a crate makes.
#[derive(Clone, Copy)]
enum Role<'a> {
    /// It lists the bugs, and makes all the edits but those under these paths.
    Owner(&'a [&'a str]),
    /// It makes the edits under this path.
    Dependency(&'a str),
}

impl Role<'_> {
    /// The path of an edited file from this crate, if it is this crate's.
    fn own_path(self, file: &str) -> Option<&str> {
        match self {
            Self::Owner(others) => (!others.iter().any(|it| file.starts_with(it))).then_some(file),
            Self::Dependency(prefix) => file.strip_prefix(prefix),
        }
    }
}

fn build_as(role: Role, source_folder: &str, bug_folder: &str) {
    println!("cargo::rerun-if-changed={source_folder}");
    println!("cargo::rerun-if-changed={bug_folder}");
    let folder = |name| PathBuf::from(env::var_os(name).expect("cargo sets it for build scripts"));
    let written = weave(
        role,
        &folder("CARGO_MANIFEST_DIR"),
        source_folder,
        bug_folder,
    )
    .and_then(|woven| {
        for file in &woven.other_inputs {
            println!("cargo::rerun-if-changed={file}");
        }
        let target = folder("OUT_DIR").join("woven");
        (woven.write(&target)).map_err(|error| vec![format!("{}: {error}", target.display())])
    });
    for error in written.err().unwrap_or_default() {
        println!("cargo::error={}", error.replace('\n', " "));
    }
}

struct Woven {
    /// Texts, by their paths in the output folder.
    files: BTreeMap<String, String>,
    /// The edited files that are not Rust.
    other_inputs: Vec<String>,
}

impl Woven {
    fn write(&self, target: &Path) -> io::Result<()> {
        // A stale `a.rs` would clash with a new `a/mod.rs`.
        if target.exists() {
            fs::remove_dir_all(target)?;
        }
        for (path, text) in &self.files {
            let path = target.join(path);
            fs::create_dir_all(path.parent().unwrap_or(target))?;
            fs::write(path, text)?;
        }
        Ok(())
    }
}

fn weave(
    role: Role,
    root: &Path,
    source_folder: &str,
    bug_folder: &str,
) -> Result<Woven, Vec<String>> {
    let mut errors = Vec::new();
    let mut catalogue = Catalogue::read(root, bug_folder, &mut errors);
    catalogue.keep_edits(|file| role.own_path(file));
    let (modules, mut files) = copy_modules(root, source_folder).map_err(|error| vec![error])?;
    if let Role::Owner(_) = role {
        files.extend(other_files(root, &catalogue));
    }

    for (path, edits) in by_file(&catalogue.always) {
        let edited = match files.get(path) {
            Some(_) if !is_rust(path) => Err(vec!["it is not Rust".to_owned()]),
            text => parse(path, text).and_then(|it| Ok(it.edited(&it.locate_all(&edits)?))),
        };
        match edited {
            Ok(text) => drop(files.insert(path.to_owned(), text)),
            Err(why) => errors.extend(why.iter().map(|why| format!("`always`: {path}: {why}"))),
        }
    }

    let mut sources = BTreeMap::new();
    let mut changes = BTreeMap::<&str, Vec<(String, Vec<Change>)>>::new();
    let mut edited_files = Vec::new();
    for bug in &catalogue.bugs {
        for (path, edits) in by_file(&bug.edits) {
            let source = (sources.entry(path)).or_insert_with(|| parse(path, files.get(path)));
            let source = source.as_ref().map_err(Vec::clone);
            match source.and_then(|source| Ok((source, source.locate_all(&edits)?))) {
                Ok((_, found)) if is_rust(path) => {
                    let changes = changes.entry(path).or_default();
                    changes.push((bug.variant(), found));
                }
                Ok((source, found)) => {
                    edited_files.push((bug.variant(), path, source.edited(&found)));
                }
                Err(why) => {
                    errors.extend(why.iter().map(|why| bug.error(&format!("{path}: {why}"))))
                }
            }
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }

    for (path, changes) in changes {
        if let Some(Ok(source)) = sources.get(path) {
            files.insert(path.to_owned(), source.woven(&changes));
        }
    }
    let (rust, others): (BTreeMap<_, _>, _) = files.into_iter().partition(|it| is_rust(&it.0));
    // A `mod` in an included file is looked for beside that file.
    let mut files: BTreeMap<_, _> = (rust.into_iter())
        .map(|(path, text)| (path[source_folder.len() + 1..].to_owned(), text))
        .collect();
    files.insert("modules.in".into(), modules);
    let bugs = match role {
        Role::Owner(_) => generated::bugs(&catalogue.bugs, &edited_files),
        Role::Dependency(_) => generated::names(&catalogue.bugs),
    };
    files.insert("bugs.in".into(), bugs);
    Ok(Woven {
        files,
        other_inputs: others.into_keys().collect(),
    })
}

fn is_rust(path: &str) -> bool {
    path.ends_with(".rs")
}

fn by_file(edits: &[Edit]) -> BTreeMap<&str, Vec<&Edit>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for edit in edits {
        groups.entry(edit.file.as_str()).or_default().push(edit);
    }
    groups
}

fn parse(path: &str, text: Option<&String>) -> Result<Source, Vec<String>> {
    match text {
        Some(text) if is_rust(path) => Source::rust(text).map_err(|error| vec![error]),
        Some(text) => Ok(Source::plain(text)),
        None if is_rust(path) => Err(vec!["no woven module has this file".into()]),
        None => Err(vec!["there is no such file".into()]),
    }
}

/// The edited files that are not Rust. One that cannot be read is reported with its edit.
fn other_files(root: &Path, catalogue: &Catalogue) -> BTreeMap<String, String> {
    let edits = catalogue.bugs.iter().flat_map(|bug| &bug.edits);
    let paths = edits.map(|edit| &edit.file).filter(|path| !is_rust(path));
    paths
        .filter_map(|path| Some((path.clone(), fs::read_to_string(root.join(path)).ok()?)))
        .collect()
}

/// The declarations of the modules that the feature replaces, and their files.
fn copy_modules(root: &Path, folder: &str) -> Result<(String, BTreeMap<String, String>), String> {
    let lib = format!("{folder}/lib.rs");
    let text = fs::read_to_string(root.join(&lib)).map_err(|error| format!("{lib}: {error}"))?;
    let (names, declarations) =
        generated::modules(&text).map_err(|error| format!("{lib}: {error}"))?;
    let mut pending: Vec<String> = (names.iter())
        .flat_map(|name| [format!("{folder}/{name}"), format!("{folder}/{name}.rs")])
        .collect();
    let mut files = BTreeMap::new();
    while let Some(path) = pending.pop() {
        let (full, explain) = (root.join(&path), |error| format!("{path}: {error}"));
        if full.is_dir() {
            let names = entries(&full).map_err(explain)?;
            pending.extend(names.iter().map(|name| format!("{path}/{name}")));
        } else if is_rust(&path) && full.exists() {
            files.insert(path.clone(), fs::read_to_string(full).map_err(explain)?);
        }
    }
    Ok((declarations, files))
}

/// The names in a folder, in order.
fn entries(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        names.push(entry?.file_name().to_string_lossy().into_owned());
    }
    names.sort();
    Ok(names)
}
