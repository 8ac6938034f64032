//! `mezzo merge`

use crate::campaigns::Results;
use crate::exit::{self, Error};
use clap::Args;
use mezzo_harness::campaign::{self, Report};
use std::fs;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  mezzo soundness --cases 100000 --shard 1/2 --format json > 1.json
  mezzo soundness --cases 100000 --shard 2/2 --format json > 2.json
  mezzo merge 1.json 2.json";

/// Merge the JSON reports of a campaign's shards into the report of the whole
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// One report for each shard, in any order
    #[arg(value_name = "REPORT", required = true)]
    reports: Vec<PathBuf>,

    #[command(flatten)]
    results: Results,
}

pub fn execute(arguments: &Arguments) -> exit::Result {
    let mut reports = Vec::new();
    for path in &arguments.reports {
        let text = fs::read_to_string(path).map_err(Error::file("read", path))?;
        let refusal = |error| Error::Usage(format!("{}: {error}", path.display()));
        reports.push(Report::from_json(&text).map_err(refusal)?);
    }
    let whole = campaign::merge(reports).map_err(|error| Error::Usage(error.to_string()))?;
    arguments.results.prepare()?;
    arguments.results.deliver(&whole)
}
