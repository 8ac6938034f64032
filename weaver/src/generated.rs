//! The two files that the crate includes.

use crate::catalogue::Bug;
use syn::spanned::Spanned;

const MARK: &str = r#"#[cfg(not(feature="planted-bugs"))]"#;

/// The names of the modules of `lib` that the feature replaces, and their unmarked declarations.
pub fn modules(lib: &str) -> syn::Result<(Vec<String>, String)> {
    let (mut names, mut declarations) = (Vec::new(), String::new());
    for item in syn::parse_file(lib)?.items {
        let syn::Item::Mod(mut module) = item else {
            continue;
        };
        let (marks, others): (Vec<_>, Vec<_>) = (module.attrs.drain(..))
            .map(|attribute| written(&attribute))
            .partition(|text| text.split_whitespace().collect::<String>() == MARK);
        if !marks.is_empty() {
            names.push(module.ident.to_string());
            declarations += &format!("{}\n{}\n", others.join("\n"), written(&module));
        }
    }
    Ok((names, declarations))
}

fn written(node: &impl Spanned) -> String {
    node.span().source_text().unwrap_or_default()
}

/// Defines `Bug` for a dependency: each bug that edits it is a constant that holds its name.
pub fn names(bugs: &[Bug]) -> String {
    let constant = |bug: &Bug| format!("    pub const {}: &str = {:?};\n", bug.variant(), bug.name);
    let own = bugs.iter().filter(|bug| !bug.edits.is_empty());
    let constants: String = own.map(constant).collect();
    format!(
        "#[allow(non_snake_case, non_upper_case_globals)]\npub(crate) mod Bug {{\n{constants}}}\n"
    )
}

/// Defines `Bug`. `edited_files` has a variant, a path and a text for each file that is not Rust.
pub fn bugs(bugs: &[Bug], edited_files: &[(String, &str, String)]) -> String {
    let (mut variants, mut outside, mut files) = (String::new(), String::new(), String::new());
    for bug in bugs {
        let (name, variant) = (&bug.name, bug.variant());
        variants += &format!(
            "    #[doc = {:?}]
    #[strum(serialize = {name:?})]
    #[serde(rename = {name:?})]
    {variant},\n",
            bug.description
        );
        outside += &format!("            Self::{variant} => {},\n", bug.outside_library);
        let own = edited_files.iter().filter(|file| file.0 == variant);
        let own: Vec<_> = own.map(|(_, path, text)| (path, text)).collect();
        files += &format!("            Self::{variant} => &{own:?},\n");
    }
    format!(
        "/// One unsound change that can be switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[derive(strum::EnumIter, strum::EnumMessage, strum::EnumString, strum::IntoStaticStr)]
#[non_exhaustive]
pub enum Bug {{
{variants}}}

#[allow(dead_code)]
impl Bug {{
    fn is_outside_library(self) -> bool {{
        match self {{
{outside}        }}
    }}

    /// The path and the edited text of each file that it changes, other than Rust.
    fn edited_files(self) -> &'static [(&'static str, &'static str)] {{
        match self {{
{files}        }}
    }}
}}
"
    )
}
