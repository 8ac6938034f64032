//! What the subcommands over the harness share: arguments, and the delivery of a report.

use crate::arguments::Format;
use crate::commands::Cli;
use crate::exit::{self, Error, Exit};
use crate::render::{self, write_json_line};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser};
use mezzo_checker::Verdict;
use mezzo_harness::campaign::Report;
use mezzo_harness::{Kind, Program, Property, Tester, Violation, corpus};
use std::ffi::OsStr;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// What to do with a report.
#[derive(Args)]
pub struct Results {
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,

    /// Also list the outcomes of each kind of case, and the coverage. The JSON always has them.
    #[arg(long)]
    details: bool,

    /// Write each counterexample under DIR, as an entry of the regression corpus
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,

    /// Write a page that traces each counterexample, beside its entry
    #[arg(long, requires = "save")]
    html: bool,
}

impl Results {
    /// Finds out about a folder that cannot be made before a campaign, and not after it.
    pub fn prepare(&self) -> exit::Result<()> {
        match &self.save {
            Some(folder) => {
                fs::create_dir_all(folder).map_err(Error::file("make the folder", folder))
            }
            None => Ok(()),
        }
    }

    /// Prints the report, and saves its counterexamples even if nobody reads it.
    pub fn deliver(&self, report: &Report) -> exit::Result {
        let printed = self.print(report);
        if let Some(folder) = &self.save {
            let tester = &mut Tester::new().with_kernel(!report.identity.no_kernel);
            for finding in &report.violations {
                let found = &finding.counterexample;
                let violation = Some(&found.violation);
                let entry = save(folder, &found.program, found.schedule, violation, tester)?;
                if self.html && found.violation.property != Property::NoPanic {
                    write_trace(&entry, found.schedule);
                }
            }
        }
        printed?;
        Ok(if report.is_clean() {
            Exit::Success
        } else {
            Exit::Rejected
        })
    }

    fn print(&self, report: &Report) -> exit::Result<()> {
        let output = &mut io::stdout().lock();
        match self.format {
            Format::Text if self.details => write!(output, "{report:#}")?,
            Format::Text => write!(output, "{report}")?,
            Format::Json => write_json_line(output, report)?,
        }
        Ok(())
    }
}

/// Writes a corpus entry, and says how to run it.
pub fn save(
    folder: &Path,
    program: &Program,
    schedule: u64,
    violation: Option<&Violation>,
    tester: &mut Tester,
) -> exit::Result<PathBuf> {
    let saved = corpus::save(folder, program, schedule, violation, tester);
    let path = saved.map_err(Error::file("write in", folder))?;
    let is_accepted = matches!(Tester::new().verdict(program), Ok((Verdict::Accepted, _)));
    let (anyway, file) = (if is_accepted { "" } else { " --anyway" }, path.display());
    render::show(&format!(
        "Saved. Run it with: mezzo run{anyway} --seed {schedule} {file}"
    ));
    Ok(path)
}

/// An entry that cannot be run has no trace, which is no reason to leave the others unsaved.
fn write_trace(entry: &Path, schedule: u64) {
    let (seed, page) = (schedule.to_string(), entry.with_extension("html"));
    let words = ["mezzo", "trace", "--anyway", "--seed", &seed, "--html"].map(OsStr::new);
    let command = Cli::parse_from(
        words
            .into_iter()
            .chain([page.as_os_str(), entry.as_os_str()]),
    );
    if let Err(error) = command.execute() {
        error.report();
    }
}

/// The programs under a folder, with their paths.
pub fn read_corpus(folder: &Path) -> exit::Result<Vec<(PathBuf, Program)>> {
    let files = corpus::files(folder).map_err(Error::file("read", folder))?;
    if files.is_empty() {
        return Err(Error::Usage(format!(
            "there is no .mz file under {}",
            folder.display()
        )));
    }
    let read = |file: PathBuf| {
        let program = Program::read(&file, &[]).map_err(Error::file("read", &file))?;
        Ok((file, program))
    };
    files.into_iter().map(read).collect()
}

/// Reads a length of time, such as `60` or `0.5`.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 60")
}

/// Reads the name of a kind of case.
pub fn kind() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::names()).try_map(|name| name.parse::<Kind>())
}
