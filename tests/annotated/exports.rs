//! What holds of the bundled library as a whole.

use crate::{ROOT, files, stem};
use libtest_mimic::Failed;
use std::fs;
use std::path::Path;

const LIBRARY: &str = "checker/library";

/// The modules that may use `builtin`: each of their builtins is a rule of the machine.
const PRIMITIVE: [&str; 12] = [
    "arith",
    "array_core",
    "channel",
    "info",
    "int",
    "lock",
    "magic",
    "nest",
    "physical",
    "print",
    "thread",
    "tube",
];

/// The names and operators of a text, outside comments.
fn words(text: &str) -> Vec<&str> {
    let is_letter = |c: char| c.is_alphanumeric() || "_'".contains(c);
    let is_symbol = |c: char| "!~?|&=<>$@^+-*/%.:".contains(c);
    let (mut words, mut depth, mut rest) = (Vec::new(), 0, text);
    while let Some(first) = rest.chars().next() {
        let run = |class: &dyn Fn(char) -> bool| rest.find(|c| !class(c)).unwrap_or(rest.len());
        let length = if rest.starts_with("(*") {
            depth += 1;
            2
        } else if depth > 0 && rest.starts_with("*)") {
            depth -= 1;
            2
        } else if depth == 0 && (is_letter(first) || is_symbol(first)) {
            let length = run(&is_letter).max(run(&is_symbol));
            words.push(&rest[..length]);
            length
        } else {
            first.len_utf8()
        };
        rest = &rest[length..];
    }
    words
}

/// Each value of each interface, with its module.
fn exports() -> Result<Vec<(String, String)>, Failed> {
    let mut exports = Vec::new();
    for path in files(LIBRARY, "mzi") {
        let text = fs::read_to_string(&path)?;
        let words = words(&text);
        let values = words.windows(2).filter(|pair| pair[0] == "val");
        exports.extend(values.map(|pair| (stem(&path), pair[1].to_owned())));
    }
    Ok(exports)
}

fn none_of(culprits: &[String], complaint: &str) -> Result<(), Failed> {
    if culprits.is_empty() {
        return Ok(());
    }
    Err(format!("{complaint}: {}", culprits.join(", ")).into())
}

/// `tests/library/M_test.mz` opens `M`, and uses each of its values by its bare name.
pub fn are_tested() -> Result<(), Failed> {
    let mut untested = Vec::new();
    for (module, name) in exports()? {
        let path = Path::new(ROOT).join(format!("tests/library/{module}_test.mz"));
        let text = fs::read_to_string(path).unwrap_or_default();
        let words = words(&text);
        let is_open = words.windows(2).any(|pair| pair == ["open", &module]);
        let is_use = |pair: &[&str]| pair[1] == name && !["::", "open"].contains(&pair[0]);
        if !(is_open && words.windows(2).any(is_use)) {
            untested.push(format!("{module}::{name}"));
        }
    }
    none_of(&untested, "not used in tests/library/MODULE_test.mz")
}

/// `docs/library.md` has a section or a table row for each module, which names its values.
pub fn are_listed() -> Result<(), Failed> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/library.md"))?;
    let mut unlisted = Vec::new();
    for (module, name) in exports()? {
        let link = format!("checker/library/{module}.mzi");
        let sections = page.split("\n## ").flat_map(|text| text.split("\n| ["));
        let mut own = sections.filter(|section| section.contains(&link));
        if !own.any(|section| section.contains(&format!("`{name}`"))) {
            unlisted.push(format!("{module}::{name}"));
        }
    }
    none_of(&unlisted, "not in docs/library.md")
}

/// Outside the primitive modules, neither the library nor a program uses `builtin` or `magic`.
pub fn trust() -> Result<(), Failed> {
    let mut trusting = Vec::new();
    for folder in [LIBRARY, "papers", "tests/programs"] {
        for path in files(folder, "mz") {
            let is_primitive = folder == LIBRARY && PRIMITIVE.contains(&stem(&path).as_str());
            let text = fs::read_to_string(&path)?;
            let is_trusted = |word: &&str| ["builtin", "magic"].contains(word);
            if !is_primitive && words(&text).iter().any(is_trusted) {
                trusting.push(path.display().to_string());
            }
        }
    }
    none_of(&trusting, "uses `builtin` or `magic`")
}
