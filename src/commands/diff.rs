//! `mezzo diff`

use crate::builds::{Answer, OtherBuild};
use crate::campaigns::{self, seconds};
use crate::exit::{self, Error, Exit};
use crate::render::counted;
use clap::Args;
use mezzo_harness::campaign::{Extent, Plan};
use mezzo_harness::{Program, Tester, shrink};

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::slice;
use std::time::Duration;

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

    /// Stop the other build if it takes this long over one program
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "60")]
    timeout: Duration,
}

/// Shrinks a program for as long as both builds answer as they did.
fn shrunk(
    program: &Program,
    other: &OtherBuild,
    [theirs, ours]: [&Answer; 2],
    tester: &mut Tester,
) -> Program {
    // Each attempt would wait for as long again.
    if theirs.is_overdue() {
        return program.clone();
    }
    shrink::while_holds(program.clone(), |candidate| {
        Answer::of_this_build(candidate, tester) == *ours
            && other
                .ask(slice::from_ref(candidate))
                .is_ok_and(|answers| answers[0] == *theirs)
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
    let other = &OtherBuild {
        binary: &arguments.against,
        patience: arguments.timeout,
    };
    if !other.ask(&[Program::default()])?[0].is_verdict() {
        let binary = other.binary.display();
        return Err(Error::Usage(format!(
            "`{binary} check --format json` gives no verdict on an empty file"
        )));
    }
    let (tester, output) = (&mut Tester::new(), &mut io::stdout().lock());
    let mut waiting = programs(arguments)?.peekable();
    if waiting.peek().is_none() {
        return Err(Error::Usage(
            "there is no program to compare on; give `--corpus` or `--cases`".into(),
        ));
    }
    let (mut compared, mut changed) = (0, 0);
    while waiting.peek().is_some() {
        let (names, batch): (Vec<_>, Vec<_>) = waiting.by_ref().take(BATCH).unzip();
        compared += batch.len();
        for ((name, program), theirs) in names.iter().zip(&batch).zip(other.ask(&batch)?) {
            let ours = Answer::of_this_build(program, tester);
            if ours.verdict != theirs.verdict {
                changed += 1;
                writeln!(output, "{name}: {theirs} there, {ours} here")?;
                if changed <= arguments.show {
                    writeln!(
                        output,
                        "{}",
                        shrunk(program, other, [&theirs, &ours], tester)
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
