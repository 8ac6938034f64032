//! Lists the modules under `library/`, for `src/bundled.rs` to embed, and weaves the planted bugs.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::path::Path;
use std::{env, error::Error, fs};

fn main() -> Result<(), Box<dyn Error>> {
    #[cfg(feature = "planted-bugs")]
    mezzo_weaver::build_with_dependencies("src", "planted", &["../syntax/"]);
    println!("cargo::rerun-if-changed=library");
    let mut names = BTreeSet::new();
    for entry in fs::read_dir("library")? {
        let file = entry?.file_name();
        let file = file.to_string_lossy();
        let name = file.strip_suffix(".mz").or(file.strip_suffix(".mzi"));
        names.extend(name.map(str::to_owned));
    }
    let mut list = String::from("&[\n");
    for name in names {
        writeln!(list, "    module!({name:?}),")?;
    }
    let target = Path::new(&env::var("OUT_DIR")?).join("library.rs");
    Ok(fs::write(target, list + "]\n")?)
}
