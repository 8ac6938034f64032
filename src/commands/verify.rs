//! `mezzo verify`

use crate::arguments::{Checking, shown};
use crate::exit::{self, Error, Exit};
use crate::render;
use clap::Args;
use mezzo_checker::{INVALID_DERIVATION, Session, Verdict};
use mezzo_kernel::stored;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mezzo derive --format json tree.mz > tree.json
  mezzo verify tree.mz tree.json";

/// Check a stored derivation with the kernel and Z3 alone, and no search
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("search_budget", |it| it.help("As for `check`. The kernel's own budget grows with it")))]
pub struct Arguments {
    /// A `.mz` or `.mzi` file, or `-` for standard input
    file: PathBuf,

    /// What `mezzo derive --format json` printed
    derivation: PathBuf,

    #[command(flatten)]
    checking: Checking,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let (file, path) = (shown(&arguments.file).display(), &arguments.derivation);
    let mut session = Session::new();
    let program = arguments.checking.load(&arguments.file, &session)?;
    let json = read(path).map_err(Error::file("read", path))?;
    let verdict = match json.and_then(|it| stored::from_json(&program, program.root(), &it)) {
        Ok(derivation) => {
            let report = session.verify(&program, derivation, &arguments.checking.check_options());
            render::show_diagnostics(&report.diagnostics, program.sources());
            report.verdict()
        }
        Err(error) => {
            let (code, verdict) = match error {
                stored::Error::TooLarge => ("file-too-large", Verdict::GaveUp),
                _ => (INVALID_DERIVATION, Verdict::Rejected),
            };
            render::show_coded_error(code, &format!("cannot use {}: {error}", path.display()));
            verdict
        }
    };
    let word = match verdict {
        Verdict::Accepted => "verified",
        Verdict::Rejected => "not verified",
        Verdict::GaveUp => "gave up",
    };
    writeln!(io::stdout(), "{file}: {word}")?;
    Ok(Exit::from(verdict))
}

/// Reads little of a file that is known to be too large, and not all of a stream without end.
fn read(path: &Path) -> io::Result<Result<Vec<u8>, stored::Error>> {
    let (file, most) = (File::open(path)?, stored::MAX_BYTES as u64);
    if file.metadata()?.len() > most {
        return Ok(Err(stored::Error::TooLarge));
    }
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes)?;
    Ok(Ok(bytes))
}
