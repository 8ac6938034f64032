//! `mezzo shrink`

use crate::campaigns;
use crate::exit::{self, Error, Exit};
use crate::render::{self, counted};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use mezzo_harness::{Kind, Program, Tester, UserCommand, Violation, corpus, fuzz, shrink};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  mezzo shrink big.mz > small.mz
  mezzo shrink big.mz --while './still-crashes.sh --quiet'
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
    #[arg(value_parser = PossibleValuesParser::new(fuzz::targets().map(|target| target.0)).try_map(kind_of_target))]
    target: Option<Kind>,

    /// Shrink for as long as this command exits with 0. It gets the file as its last argument, and no shell.
    #[arg(
        long = "while",
        value_name = "'PROGRAM ARG…'",
        conflicts_with = "target"
    )]
    test: Option<String>,

    /// Take that command to have said no after this long
    #[arg(long, value_name = "SECONDS", value_parser = campaigns::seconds, default_value = "10", requires = "test")]
    timeout: Duration,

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
    let target = fuzz::targets().find(|target| target.0 == name);
    target.map(|target| target.1).ok_or("no such target")
}

/// `cargo fuzz` writes artifacts with no extension, in a folder named after the target.
fn kind_of_artifact(file: &Path) -> Option<Kind> {
    let folder = file.parent()?.file_name()?.to_string_lossy().into_owned();
    kind_of_target(folder)
        .ok()
        .filter(|_| file.extension().is_none())
}

/// A program after shrinking.
struct Shrunk {
    program: Program,
    schedule: u64,
    violation: Option<Violation>,
    original_lines: usize,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let tester = &mut Tester::new();
    let Shrunk {
        program,
        schedule,
        violation,
        original_lines,
    } = match arguments.target.or(kind_of_artifact(&arguments.file)) {
        Some(kind) if arguments.test.is_none() => shrink_artifact(&arguments.file, kind)?,
        _ => shrink_file(arguments, tester)?,
    };
    let output = &mut io::stdout().lock();
    writeln!(output, "{}", program.main.trim_end())?;
    for (name, text) in &program.beside {
        write!(output, "\n(* {name}:\n{text}*)\n")?;
    }
    let symptom = match &violation {
        Some(violation) => violation.to_string(),
        None => tester.observe(&program, schedule, true).to_string(),
    };
    let lines = program.lines();
    render::show(&format!(
        "From {} to {lines}: {symptom}",
        counted(original_lines, "line")
    ));
    if let Some(folder) = &arguments.save {
        campaigns::save(folder, &program, schedule, violation.as_ref(), tester)?;
    }
    Ok(Exit::Success)
}

fn shrink_artifact(file: &Path, kind: Kind) -> exit::Result<Shrunk> {
    let bytes = fs::read(file).map_err(Error::file("read", file))?;
    let Err(found) = fuzz::test(kind, &bytes) else {
        return Err(nothing_to_shrink(file, "breaks no property"));
    };
    Ok(Shrunk {
        program: found.program,
        schedule: found.schedule,
        violation: Some(found.violation),
        original_lines: found.original_lines,
    })
}

fn shrink_file(arguments: &Arguments, tester: &mut Tester) -> exit::Result<Shrunk> {
    let file = &arguments.file;
    let program = Program::read(file, &arguments.include).map_err(Error::file("read", file))?;
    let original_lines = program.lines();
    let mut case = corpus::case(program).map_err(Error::Usage)?;
    case.schedule = arguments.seed.unwrap_or(case.schedule);
    case.program = match &arguments.test {
        Some(command) => {
            let test = UserCommand::new(command, arguments.timeout).map_err(Error::Usage)?;
            // Each candidate gets the name of the original.
            let name = Path::new(file.file_name().unwrap_or("main.mz".as_ref()));
            let passes = |candidate: &Program| {
                let ended = test.run_on(candidate, name);
                ended.map(|it| it.status.is_some_and(|status| status.success()))
            };
            if !passes(&case.program).map_err(Error::file("start", Path::new(command)))? {
                return Err(nothing_to_shrink(
                    file,
                    &format!("does not make `{command}` exit with 0"),
                ));
            }
            shrink::while_holds(case.program.clone(), |it| passes(it).unwrap_or(false))
        }
        None => shrink::keeping_symptom(&case, tester)
            .ok_or_else(|| nothing_to_shrink(file, "has no error, failure or fault"))?,
    };
    Ok(Shrunk {
        violation: tester.test(&case).err(),
        program: case.program,
        schedule: case.schedule,
        original_lines,
    })
}

fn nothing_to_shrink(file: &Path, reason: &str) -> Error {
    let file = file.display();
    Error::Usage(format!("there is nothing to shrink: {file} {reason}"))
}
