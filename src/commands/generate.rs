//! `mezzo generate`

use crate::exit::{self, Error, Exit};
use crate::render::{self, counted};
use clap::Args;
use mezzo_harness::generate::{Intent, Settings};
use mezzo_harness::{Program, samples};
use std::fs;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mezzo generate --seed 1 --count 10 --out programs
  mezzo generate --seed 1 --count 10 --out mistakes --near-miss";

/// Write generated programs to a folder
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The same seed gives the same programs
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// How many programs
    #[arg(long, value_name = "N", default_value_t = 1)]
    count: usize,

    /// The folder, which is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// Put one mistake in each program
    #[arg(long)]
    near_miss: bool,

    /// Keep to the language and the library of the reference checker
    #[arg(long)]
    portable: bool,

    /// Let programs use modules of their own, which are written beside them
    #[arg(long)]
    modules: bool,

    /// Write what each program should print, as NAME.out
    #[arg(long, conflicts_with = "near_miss")]
    outputs: bool,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let (out, seed) = (&arguments.out, arguments.seed);
    let mut settings = Settings::default();
    settings.portable = arguments.portable;
    let (intent, stem) = match arguments.near_miss {
        true => (Intent::NearMiss, "near_miss"),
        false => (Intent::WellTyped, "well_typed"),
    };
    let prefix = if arguments.portable { "portable_" } else { "" };
    fs::create_dir_all(out).map_err(Error::file("make the folder", out))?;
    let wanted = samples(seed, settings, intent)
        .enumerate()
        .filter(|(_, generated)| arguments.modules || generated.modules.is_empty());
    for (index, generated) in wanted.take(arguments.count) {
        let path = out.join(format!("{prefix}{stem}_{seed}_{index:04}.mz"));
        if arguments.outputs {
            write_new(&path.with_extension("out"), &generated.output)?;
        }
        let program = Program::from(generated);
        write_new(&path, &program.main)?;
        for (name, text) in &program.beside {
            write_new(&out.join(name), text)?;
        }
    }
    let programs = counted(arguments.count, "program");
    render::show(&format!("Wrote {programs} to {}", out.display()));
    Ok(Exit::Success)
}

/// A file with other contents may hold the user's own changes, so it stays.
fn write_new(path: &Path, text: &str) -> exit::Result<()> {
    match fs::read(path) {
        Ok(old) if old != text.as_bytes() => Err(Error::Usage(format!(
            "{} exists with other contents; remove it, or choose another folder",
            path.display()
        ))),
        Ok(_) | Err(_) => fs::write(path, text).map_err(Error::file("write", path)),
    }
}
