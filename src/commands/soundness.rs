//! `mezzo soundness`

use crate::campaigns::{self, Results, seconds};
use crate::exit::{self, Error};
use crate::render;
use clap::Args;
use clap::builder::RangedU64ValueParser;
use indicatif::{ProgressBar, ProgressStyle};
use mezzo_harness::campaign::{self, Extent, Mix, Plan, Progress, Shard};
use mezzo_harness::{Interrupt, Kind, UserCommand};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  mezzo soundness --cases 2000
  mezzo soundness --time 1800 --corpus tests/corpus --save tests/corpus/found
  mezzo soundness --cases 1000000 --shard 2/8 --format json > shard2.json
  mezzo soundness --exhaustive 4
  mezzo soundness --portable --checker 'mezzo.native -warn-error -1..7' --checker-timeout 2

Ctrl-C or SIGTERM ends the search, and reports what was found. A second one also ends the shrinking.";

/// Test the checker against the machine, on generated programs
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Test this many programs, over all shards
    #[arg(long, value_name = "N", default_value_t = 10_000, group = "extent")]
    cases: u64,

    /// Test for this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, group = "extent")]
    time: Option<Duration>,

    /// Test only the case with this index, to replay a finding
    #[arg(long, value_name = "INDEX", group = "extent", conflicts_with = "shard")]
    case: Option<u64>,

    /// Test every client of two iterators that takes at most this many steps
    #[arg(long, value_name = "LENGTH", group = "extent", conflicts_with_all = ["only", "corpus"])]
    #[arg(value_parser = clap::value_parser!(u32).range(..=12))]
    exhaustive: Option<u32>,

    /// The same seed gives the same cases
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,

    /// How many threads [default: one for each core]
    #[arg(long, value_name = "J", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    jobs: Option<usize>,

    /// Test only part K of N, for `mezzo merge`
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// Test only one kind of case
    #[arg(long, value_name = "KIND", value_parser = campaigns::kind())]
    only: Option<Kind>,

    /// Also edit the programs under DIR blindly
    #[arg(long, value_name = "DIR", required_if_eq("only", "corpus-edit"))]
    corpus: Option<PathBuf>,

    /// Take the search's word, and let the machine alone object: to try a loosened rule
    #[arg(long)]
    no_kernel: bool,

    /// Also hold judgments to the laws, such as that every type is its own subtype, and report giving up
    #[arg(long)]
    laws: bool,

    /// Test this checker in the place of ours. It gets a file as its last argument, and exits with 0 to accept it.
    #[arg(long, value_name = "'PROGRAM ARG…'", conflicts_with = "no_kernel")]
    checker: Option<String>,

    /// End that checker, and its descendants, after this long on one file
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "10", requires = "checker")]
    checker_timeout: Duration,

    /// Keep to the language and library of Mezzo's original checker
    #[arg(long)]
    portable: bool,

    #[command(flatten)]
    results: Results,
}

impl Arguments {
    fn plan(&self) -> exit::Result<Plan> {
        let extent = self.time.map(Extent::Time).or(self.case.map(Extent::Only));
        let mut plan = match self.exhaustive {
            Some(length) => Plan::exhaustive(length),
            None => Plan::new(self.seed, extent.unwrap_or(Extent::Cases(self.cases))),
        };
        plan.mix = self.only.map_or(plan.mix, Mix::Only);
        plan.jobs = self.jobs.unwrap_or(plan.jobs);
        plan.shard = self.shard;
        plan.tests_laws = self.laws;
        plan.uses_kernel = !self.no_kernel;
        plan.is_portable = self.portable;
        if let Some(text) = &self.checker {
            let checker = UserCommand::new(text, self.checker_timeout).map_err(Error::Usage)?;
            checker.try_as_checker().map_err(Error::Usage)?;
            plan.checker = Some(checker);
        }
        if let Some(folder) = &self.corpus {
            let entries = campaigns::read_corpus(folder)?.into_iter();
            plan.corpus = entries.map(|(_, program)| program).collect();
            plan.corpus_folder = Some(folder.clone());
        }
        Ok(plan)
    }
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let plan = arguments.plan()?;
    arguments.results.prepare()?;
    let interrupt = Interrupt::default();
    listen_for_signals(&interrupt)
        .map_err(|error| Error::Usage(format!("cannot listen for an interrupt: {error}")))?;
    let (bar, violations) = (progress_bar(&plan), AtomicU64::new(0));
    let report = campaign::run_watched(&plan, &interrupt, &|progress| match progress {
        Progress::Tested { is_violation, .. } => {
            bar.inc(1);
            if is_violation {
                let count = violations.fetch_add(1, Ordering::Relaxed) + 1;
                bar.set_message(render::counted(count as usize, "violation"));
            }
        }
        // Told at once, so that it outlives a campaign that is killed.
        Progress::Found { case, property } => bar.suspend(|| {
            let _ = writeln!(
                io::stderr(),
                "found violation[{property}]: {}",
                plan.replay(case)
            );
        }),
        _ => bar.set_message("shrinking"),
    });
    bar.finish_and_clear();
    arguments.results.deliver(&report)
}

/// Ctrl-C interrupts, and so does the signal with which a scheduler ends a job. A hangup is left
/// alone, so that `nohup` works.
fn listen_for_signals(interrupt: &Interrupt) -> io::Result<()> {
    let handle = interrupt.clone();
    ctrlc::set_handler(move || handle.raise()).map_err(io::Error::other)?;
    #[cfg(unix)]
    {
        let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
        let handle = interrupt.clone();
        std::thread::spawn(move || signals.forever().for_each(|_| handle.raise()));
    }
    Ok(())
}

/// It draws on standard error, and only if that is a terminal.
fn progress_bar(plan: &Plan) -> ProgressBar {
    let (bar, template) = match plan.length() {
        Some(length) => (
            ProgressBar::new(length),
            "{bar:30} {pos}/{len} cases, {eta} left, {msg}",
        ),
        None => (
            ProgressBar::no_length(),
            "{spinner} {pos} cases in {elapsed}, {msg}",
        ),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are well-formed");
    bar.with_style(style).with_message("no violation")
}
