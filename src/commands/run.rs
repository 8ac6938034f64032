//! `mezzo run`

use crate::exit;
use crate::render::{self, counted};
use crate::running::Running;
use clap::{Args, value_parser};
use mezzo_semantics::{Machine, Options, Outcome, Program as Executable};
use std::collections::HashSet;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};

const EXAMPLES: &str = "\
Examples:
  mezzo run tree.mz
  mezzo run --anyway stop_twice.mz
  mezzo run --schedules 500 producer.mz";

/// Check a program, then run it with permission states
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Try N seeds from --seed on, and show the run that ends worst
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    schedules: Option<u64>,

    /// Give up after this many steps
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = 250_000_000)]
    max_steps: u64,

    #[command(flatten)]
    running: Running,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let (program, executable, names) = arguments.running.link()?;
    let mut options = arguments.running.options(arguments.max_steps);
    let survey = arguments
        .schedules
        .map(|count| Survey::of(&executable, &options, count));
    if let Some(survey) = &survey {
        options.seed = survey.worst_seed;
    }
    let report = Machine::new(&executable, &options, &mut io::stdout().lock()).run();
    let exit = render::show_ending(&report, program.sources(), &names)?;
    if let Some(survey) = survey {
        render::show_note(&survey.summary());
    }
    Ok(exit)
}

/// How a program fares under many schedules.
#[derive(Default)]
struct Survey {
    tried: usize,
    finished: usize,
    /// The digest of each different output.
    outputs: HashSet<u64>,
    /// The first seed that faults, or else the first that does not finish, or else the first.
    worst_seed: u64,
    has_one_thread: bool,
}

impl Survey {
    fn of(executable: &Executable, options: &Options, count: u64) -> Self {
        let mut survey = Self::default();
        let mut options = options.clone();
        survey.worst_seed = options.seed;
        for _ in 0..count {
            let mut digest = Digest::default();
            let report = Machine::new(executable, &options, &mut digest).run();
            let is_fault = matches!(report.outcome, Outcome::Faulted(_));
            if report.outcome == Outcome::Finished {
                survey.finished += 1;
            } else if is_fault || survey.finished == survey.tried {
                survey.worst_seed = options.seed;
            }
            survey.tried += 1;
            survey.outputs.insert(digest.0.finish());
            survey.has_one_thread = report.threads == 1;
            if is_fault || survey.has_one_thread || matches!(report.outcome, Outcome::GaveUp(..)) {
                break;
            }
            options.seed = options.seed.wrapping_add(1);
        }
        survey
    }

    fn summary(&self) -> String {
        if self.has_one_thread {
            return "the program starts no thread, so it has one schedule".to_owned();
        }
        format!(
            "{} of {} finished, with {}; the run shown is `--seed {}`",
            self.finished,
            counted(self.tried, "schedule"),
            counted(self.outputs.len(), "distinct output"),
            self.worst_seed,
        )
    }
}

/// Keeps a hash of what is written, as the text may be long.
#[derive(Default)]
struct Digest(DefaultHasher);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
