//! `mezzo planted`, in a build with the feature `planted-bugs`

use crate::arguments::Format;
use crate::campaigns::{self, seconds};
use crate::exit::{self, Error, Exit};
use crate::render::write_json_line;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::ProgressBar;
use mezzo_harness::campaign::{Extent, Mix, Plan};
use mezzo_harness::planted::{self, Bug, Detector, Found, Row, Trials};
use mezzo_harness::{Kind, Program, Tester};
use std::io::{self, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  mezzo planted --cases 50000
  mezzo planted --trials 10 --time 60 --baseline 50000
  mezzo planted --no-kernel --time 60
  mezzo planted --show join-leaks-the-first-arm

The exit status is 1 unless every trial finds its bug.";

/// Switch on each planted bug in turn, and measure how soon a campaign finds it
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The bugs to try [default: all]
    #[arg(value_name = "BUG", hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(Bug::all().map(Bug::name)).try_map(|name| name.parse::<Bug>()))]
    bugs: Vec<Bug>,

    /// How many trials of each, with consecutive seeds
    #[arg(long, value_name = "N", default_value = "1")]
    trials: NonZeroU64,

    /// End a trial after this many cases
    #[arg(long, value_name = "N", default_value_t = 60_000)]
    cases: u64,

    /// End a trial after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "cases")]
    time: Option<Duration>,

    /// Try the naive generator too, for this many cases a trial
    #[arg(long, value_name = "N")]
    baseline: Option<u64>,

    /// The seed of the first trial
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// How many bugs to try at once [default: one for each core]
    #[arg(long, value_name = "J")]
    jobs: Option<NonZeroUsize>,

    /// Let the machine alone find each bug, and then ask the kernel about the exploit
    #[arg(long)]
    no_kernel: bool,

    /// Try only one kind of case
    #[arg(long, value_name = "KIND", value_parser = campaigns::kind(), conflicts_with = "show")]
    only: Option<Kind>,

    /// Show a shrunk counterexample for each bug
    #[arg(long, conflicts_with = "format")]
    show: bool,

    /// Run no trial, and tell what each bug makes of FILE, if that is not the usual
    #[arg(long, value_name = "FILE", conflicts_with_all = ["show", "format"])]
    on: Option<PathBuf>,

    /// Act as a checker with the one BUG on and no kernel, for `soundness --checker`: exit with 0 if it accepts FILE
    #[arg(long, value_name = "FILE", requires = "bugs", conflicts_with_all = ["show", "format", "on"])]
    check: Option<PathBuf>,

    /// A Markdown table, or one object for each bug
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let extent = arguments
        .time
        .map_or(Extent::Cases(arguments.cases), Extent::Time);
    let mut trials = Trials::new(Plan::new(arguments.seed, extent), arguments.trials.get());
    trials.plan.jobs = arguments.jobs.map_or(trials.plan.jobs, usize::from);
    trials.plan.uses_kernel = !arguments.no_kernel;
    trials.plan.mix = arguments.only.map_or(Mix::Standard, Mix::Only);
    trials.baseline = arguments.baseline.map(Extent::Cases);
    let is_wanted = |bug: &Bug| arguments.bugs.is_empty() || arguments.bugs.contains(bug);
    let bugs: Vec<_> = Bug::all().filter(is_wanted).collect();
    if let Some(file) = &arguments.check {
        let [bug] = bugs[..] else {
            return Err(Error::Usage("`--check` takes one bug".into()));
        };
        let program = Program::read(file, &[]).map_err(Error::file("read", file))?;
        let is_accepted = planted::search_accepts(bug, &program);
        return Ok(if is_accepted {
            Exit::Success
        } else {
            Exit::Rejected
        });
    }
    if let Some(file) = &arguments.on {
        return write_effects(file, &bugs);
    }
    let bar = ProgressBar::new(bugs.len() as u64);
    let rows = trials.run(&bugs, &|_| bar.inc(1));
    bar.finish_and_clear();

    let output = &mut io::stdout().lock();
    match arguments.format {
        Format::Text => write_table(output, &rows)?,
        Format::Json => rows
            .iter()
            .try_for_each(|row| write_json_line(output, row))?,
    }
    for row in rows.iter().filter(|_| arguments.show) {
        let found = row.trials.iter().flatten().next();
        if let Some(example) = found.and_then(|&found| planted::counterexample(row.bug, found)) {
            writeln!(
                output,
                "\n{}: {}\n{example}",
                row.bug.name(),
                row.bug.description()
            )?;
        }
    }
    let is_all_found = rows.iter().all(|row| is_found(&row.trials));
    Ok(if is_all_found {
        Exit::Success
    } else {
        Exit::Rejected
    })
}

fn write_effects(file: &Path, bugs: &[Bug]) -> exit::Result {
    let program = Program::read(file, &[]).map_err(Error::file("read", file))?;
    let usual = Tester::new().observe(&program, 0, false);
    let output = &mut io::stdout().lock();
    writeln!(output, "no bug: {usual}")?;
    for &bug in bugs {
        let seen = planted::observe(bug, &program);
        if seen != usual {
            writeln!(output, "{}: {seen}", bug.name())?;
        }
    }
    Ok(Exit::Success)
}

fn is_found(trials: &[Option<Found>]) -> bool {
    !trials.is_empty() && trials.iter().all(Option::is_some)
}

/// A figure of each trial, from the least up. A trial that found nothing has an infinite one.
fn sorted(trials: &[Option<Found>], figure: fn(Found) -> f64) -> Vec<f64> {
    let mut figures: Vec<_> = trials
        .iter()
        .map(|it| it.map_or(f64::INFINITY, figure))
        .collect();
    figures.sort_by(f64::total_cmp);
    figures
}

/// With an even number of trials, the greater of the two in the middle.
fn median(trials: &[Option<Found>], figure: fn(Found) -> f64) -> f64 {
    sorted(trials, figure)[trials.len() / 2]
}

fn cell(figure: f64, decimals: usize) -> String {
    if figure.is_finite() {
        format!("{figure:.decimals$}")
    } else {
        "missed".to_owned()
    }
}

fn write_table(output: &mut impl Write, rows: &[Row]) -> io::Result<()> {
    writeln!(
        output,
        "| Bug | By a fault | By Z3 | Missed | Median cases | Median s | Worst s | Naive, median cases | By the kernel | Exploits | Refused exploits |"
    )?;
    writeln!(output, "|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|")?;
    for row in rows {
        let by = |detector| {
            row.trials
                .iter()
                .filter(|it| it.map(|found| found.detector) == detector)
                .count()
        };
        let exploits = row.trials.iter().flatten().filter(|found| found.faults);
        let refused = exploits.clone().filter(|found| found.kernel_refuses);
        let naive = match is_found(&row.baseline) {
            true => cell(median(&row.baseline, |found| found.cases as f64), 0),
            false if row.baseline.is_empty() => "not tried".to_owned(),
            false => "missed".to_owned(),
        };
        let cells = [
            format!("`{}`", row.bug.name()),
            by(Some(Detector::Machine)).to_string(),
            by(Some(Detector::Z3)).to_string(),
            by(None).to_string(),
            cell(median(&row.trials, |found| found.cases as f64), 0),
            cell(median(&row.trials, |found| found.seconds), 2),
            cell(
                sorted(&row.trials, |found| found.seconds)[row.trials.len() - 1],
                2,
            ),
            naive,
            by(Some(Detector::Kernel)).to_string(),
            exploits.count().to_string(),
            refused.count().to_string(),
        ];
        writeln!(output, "| {} |", cells.join(" | "))?;
    }
    let count = |test: fn(&Row) -> bool| rows.iter().filter(|row| test(row)).count();
    let found = count(|row| is_found(&row.trials));
    let quick = count(|row| median(&row.trials, |found| found.seconds) <= 1.0);
    write!(
        output,
        "\nOf {} bugs, every trial found {found}, and the median trial found {quick} within 1 s.",
        rows.len()
    )?;
    if count(|row| !row.baseline.is_empty()) > 0 {
        write!(
            output,
            " Every trial of the naive generator found {}.",
            count(|row| is_found(&row.baseline))
        )?;
    }
    writeln!(output)
}
