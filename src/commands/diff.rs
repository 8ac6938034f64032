//! `mezzo diff`

use crate::campaigns;
use crate::exit::{self, Error, Exit};
use crate::render::counted;
use clap::Args;
use mezzo_harness::campaign::{Extent, Plan};
use mezzo_harness::{Program, Tester, shrink};
use serde_json::Value;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fmt, slice};

const EXAMPLES: &str = "\
Examples:
  cp target/release/mezzo mezzo-before    # then change the checker, and build again
  mezzo diff --against ./mezzo-before

The exit status is 1 if a verdict has changed.";

const DEFAULT_CORPUS: &str = "tests/corpus";

/// How many files the other build is given at once.
const BATCH: usize = 200;

/// Show the programs on which another build of `mezzo` gives another verdict
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The other build
    #[arg(long, value_name = "OTHER_BINARY")]
    against: PathBuf,

    /// Compare on the programs under DIR [default: tests/corpus, if it exists]
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,

    /// Compare on this many cases of a campaign, too
    #[arg(long, value_name = "N", default_value_t = 1000)]
    cases: u64,

    /// The seed of that campaign
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// Shrink and show this many of the changes, and only list the rest
    #[arg(long, value_name = "N", default_value_t = 20)]
    show: usize,
}

/// A verdict, and the code of the first error.
#[derive(Clone, PartialEq, Eq)]
struct Answer {
    verdict: String,
    code: String,
}

impl Answer {
    fn new(verdict: &Value, code: Option<&str>) -> Self {
        Self {
            verdict: verdict.as_str().unwrap_or("crashed").to_owned(),
            code: code.unwrap_or_default().to_owned(),
        }
    }

    fn of_this_build(program: &Program, tester: &mut Tester) -> Self {
        match tester.verdict(program) {
            Ok((verdict, code)) => Self::new(&serde_json::json!(verdict), Some(code)),
            Err(_) => Self::new(&Value::Null, None),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.code {
            "" => write!(out, "{}", self.verdict),
            code => write!(out, "{} [{code}]", self.verdict),
        }
    }
}

/// Has the other build check programs, through `check --format json`.
fn ask(binary: &Path, programs: &[Program]) -> exit::Result<Vec<Answer>> {
    let scratch = tempfile::tempdir().map_err(Error::file("write in", &std::env::temp_dir()))?;
    let mut command = Command::new(binary);
    command
        .args(["check", "--format", "json"])
        .stdin(Stdio::null());
    for (index, program) in programs.iter().enumerate() {
        let path = scratch.path().join(index.to_string()).join("main.mz");
        program.write(&path).map_err(Error::file("write", &path))?;
        command.arg(path);
    }
    let output = command.output().map_err(Error::file("run", binary))?;
    let lines = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>();
    let answer =
        |line: Value| Answer::new(&line["verdict"], line["diagnostics"][0]["code"].as_str());
    let mut answers: Vec<_> = lines
        .map_while(Result::ok)
        .map(answer)
        .take(programs.len())
        .collect();
    if answers.len() < programs.len() {
        answers.push(Answer::new(&Value::Null, None));
        if answers.len() < programs.len() {
            answers.extend(ask(binary, &programs[answers.len()..])?);
        }
    }
    Ok(answers)
}

/// Shrinks a program for as long as both builds answer as they did.
fn shrunk(
    program: &Program,
    binary: &Path,
    [theirs, ours]: [&Answer; 2],
    tester: &mut Tester,
) -> Program {
    shrink::while_holds(program.clone(), |candidate| {
        Answer::of_this_build(candidate, tester) == *ours
            && ask(binary, slice::from_ref(candidate)).is_ok_and(|answers| answers[0] == *theirs)
    })
}

/// The programs to compare on, each with its name.
fn programs(arguments: &Arguments) -> exit::Result<impl Iterator<Item = (String, Program)>> {
    let default = Some(Path::new(DEFAULT_CORPUS)).filter(|folder| folder.is_dir());
    let folder = arguments.corpus.as_deref().or(default);
    let entries = folder.map_or(Ok(Vec::new()), campaigns::read_corpus)?;
    let mut plan = Plan::new(arguments.seed, Extent::Cases(arguments.cases));
    plan.corpus = entries.iter().map(|(_, program)| program.clone()).collect();
    let generated =
        (0..arguments.cases).map(move |index| (format!("case {index}"), plan.case(index).program));
    let stored = entries
        .into_iter()
        .map(|(path, program)| (path.display().to_string(), program));
    Ok(stored.chain(generated))
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let binary = &arguments.against;
    if ask(binary, &[Program::default()])?[0].verdict == "crashed" {
        let binary = binary.display();
        return Err(Error::Usage(format!(
            "`{binary} check --format json` gives no verdict on an empty file"
        )));
    }
    let (tester, output) = (&mut Tester::new(), &mut io::stdout().lock());
    let mut waiting = programs(arguments)?.peekable();
    let (mut compared, mut changed) = (0, 0);
    while waiting.peek().is_some() {
        let (names, batch): (Vec<_>, Vec<_>) = waiting.by_ref().take(BATCH).unzip();
        compared += batch.len();
        for ((name, program), theirs) in names.iter().zip(&batch).zip(ask(binary, &batch)?) {
            let ours = Answer::of_this_build(program, tester);
            if ours.verdict != theirs.verdict {
                changed += 1;
                writeln!(output, "{name}: {theirs} there, {ours} here")?;
                if changed <= arguments.show {
                    writeln!(
                        output,
                        "{}",
                        shrunk(program, binary, [&theirs, &ours], tester)
                    )?;
                }
            }
        }
    }
    writeln!(
        output,
        "{} changed, in {}.",
        counted(changed, "verdict"),
        counted(compared, "program")
    )?;
    Ok(if changed == 0 {
        Exit::Success
    } else {
        Exit::Rejected
    })
}
