//! `mezzo shrink`

use crate::campaigns;
use crate::exit::{self, Error, Exit};
use crate::render;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mezzo_harness::{Case, Kind, Program, Tester, corpus, fuzz, shrink};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  mezzo shrink big.mz > small.mz
  mezzo shrink fuzz/artifacts/near_miss/crash-0123 --save tests/corpus/found

FILE itself is never changed.";

/// Print a smaller program with the same error, failure or fault
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A program, or an artifact of `cargo fuzz` in the folder of its target
    file: PathBuf,

    /// Read FILE as an input of this fuzz target, wherever it is
    #[arg(long, value_name = "TARGET")]
    #[arg(value_parser = PossibleValuesParser::new(fuzz::TARGETS.map(|target| target.0)).try_map(kind_of_target))]
    target: Option<Kind>,

    /// Look for modules in DIR too, after the file's own folder
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    include: Vec<PathBuf>,

    /// The seed of the scheduler [default: that of the corpus header, or 0]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// Also write the result under DIR, as an entry of the regression corpus
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,
}

fn kind_of_target(name: String) -> Result<Kind, &'static str> {
    let target = fuzz::TARGETS.into_iter().find(|target| target.0 == name);
    target.map(|target| target.1).ok_or("no such target")
}

/// `cargo fuzz` writes artifacts with no extension, in a folder named after the target.
fn kind_of_artifact(file: &Path) -> Option<Kind> {
    let folder = file.parent()?.file_name()?.to_string_lossy().into_owned();
    kind_of_target(folder)
        .ok()
        .filter(|_| file.extension().is_none())
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let tester = &mut Tester::new();
    let (case, lines_before) = match arguments.target.or(kind_of_artifact(&arguments.file)) {
        Some(kind) => shrink_artifact(&arguments.file, kind)?,
        None => shrink_file(arguments, tester)?,
    };
    let Case {
        program, schedule, ..
    } = &case;
    let output = &mut io::stdout().lock();
    write!(output, "{}", program.main)?;
    for (name, text) in &program.beside {
        write!(output, "\n(* {name}:\n{text}*)\n")?;
    }
    let seen = tester.observe(program, *schedule, true);
    render::show(&format!(
        "From {lines_before} lines to {}: {seen}",
        program.lines()
    ));
    if let Some(folder) = &arguments.save {
        let label = seen.fault().map_or("shrunk", |fault| &fault.code);
        campaigns::save(folder, label, program, *schedule)?;
    }
    Ok(Exit::Success)
}

fn shrink_artifact(file: &Path, kind: Kind) -> exit::Result<(Case, usize)> {
    let bytes = fs::read(file).map_err(Error::file("read", file))?;
    let Err(found) = fuzz::test(kind, &bytes) else {
        return Err(nothing_to_shrink(file, "breaks no property"));
    };
    let violation = &found.violation;
    render::show(&format!(
        "violation[{}]: {}",
        violation.property, violation.message
    ));
    let mut case = Case::new(found.program);
    case.schedule = found.schedule;
    Ok((case, found.original_lines))
}

fn shrink_file(arguments: &Arguments, tester: &mut Tester) -> exit::Result<(Case, usize)> {
    let file = &arguments.file;
    let program = Program::read(file, &arguments.include).map_err(Error::file("read", file))?;
    let lines_before = program.lines();
    let mut case = corpus::case(program).map_err(Error::Usage)?;
    case.schedule = arguments.seed.unwrap_or(case.schedule);
    let shrunk = shrink::keeping_symptom(&case, tester);
    case.program =
        shrunk.ok_or_else(|| nothing_to_shrink(file, "has no error, failure or fault"))?;
    Ok((case, lines_before))
}

fn nothing_to_shrink(file: &Path, reason: &str) -> Error {
    Error::Usage(format!(
        "there is nothing to shrink: {} {reason}",
        file.display()
    ))
}
