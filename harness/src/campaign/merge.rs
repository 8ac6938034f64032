//! Reading stored reports, and putting the shards of a campaign back together.

use super::{Report, Shard};
use serde::Deserialize;
use std::collections::BTreeSet;

/// Why reports cannot be read or merged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// The text is something else.
    #[error("this is not the JSON report of a campaign: {0}")]
    Unreadable(#[from] serde_json::Error),
    /// It is from another version.
    #[error("the report has format {0}, and this version reads format {known}", known = Report::FORMAT)]
    Format(u32),
    /// There is no report.
    #[error("there is no report to merge")]
    Nothing,
    /// They are not parts of one whole.
    #[error("the reports are of different campaigns: they differ in their {0}")]
    Different(&'static str),
    /// Some cases would be counted twice.
    #[error("shard {0} is given twice")]
    Repeated(String),
    /// Some cases would not be counted.
    #[error("shard {0} is missing")]
    Missing(String),
}

impl Report {
    /// Reads what `mezzo soundness --format json` prints.
    pub fn from_json(text: &str) -> Result<Self, ReportError> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        match serde_json::from_str::<Versioned>(text)?.format {
            Self::FORMAT => Ok(serde_json::from_str(text)?),
            other => Err(ReportError::Format(other)),
        }
    }
}

/// Merges the reports of all the shards of a campaign into the report of the whole.
pub fn merge(reports: impl IntoIterator<Item = Report>) -> Result<Report, ReportError> {
    let mut reports = reports.into_iter();
    let mut whole = reports.next().ok_or(ReportError::Nothing)?;
    let (first, count) = place(&whole);
    let mut seen = BTreeSet::from([first]);
    for report in reports {
        if let Some(difference) = difference(&whole, &report) {
            return Err(ReportError::Different(difference));
        }
        let (number, _) = place(&report);
        if !seen.insert(number) {
            return Err(ReportError::Repeated(format!("{number}/{count}")));
        }
        whole.add(report);
    }
    if let Some(number) = (1..=count).find(|number| !seen.contains(number)) {
        return Err(ReportError::Missing(format!("{number}/{count}")));
    }
    whole.shard = None;
    whole.conclude();
    Ok(whole)
}

/// The number of a report's shard, and the number of shards.
fn place(report: &Report) -> (u64, u64) {
    let numbers = |shard: Shard| (shard.number(), shard.count());
    report.shard.map_or((1, 1), numbers)
}

fn difference(one: &Report, other: &Report) -> Option<&'static str> {
    let (a, b) = (&one.identity, &other.identity);
    let aspects = [
        (a.harness == b.harness, "version of the harness"),
        (a.seed == b.seed, "seed"),
        (a.extent == b.extent, "number of cases or time"),
        (a.mix == b.mix, "kinds of case"),
        (a.corpus == b.corpus, "corpus"),
        (a.no_kernel == b.no_kernel, "use of the kernel"),
        (a.checker == b.checker, "checker"),
        (a.portable == b.portable, "use of --portable"),
        (place(one).1 == place(other).1, "number of shards"),
    ];
    aspects
        .into_iter()
        .find_map(|(is_same, aspect)| (!is_same).then_some(aspect))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::campaign::{Extent, Finding, Plan};
    use crate::{Case, Kind, Program, Property, Violation};

    /// A shard with a fault of each given kind in each given case, after a trip through JSON.
    fn shard(shard: &str, faults: &[(u64, &str)]) -> Report {
        let mut plan = Plan::new(1, Extent::Cases(10));
        plan.shard = shard.parse().ok();
        let mut report = Report::new(&plan);
        for &(index, label) in faults {
            let case = Case::new(Program::new(format!("val case = {index}")));
            let violation = Violation::new(Property::AcceptedNeverFaults, label, "it faults");
            report.keep(Finding::new(&plan, index, Kind::NearMiss, case, violation));
        }
        Report::from_json(&serde_json::to_string(&report).unwrap()).unwrap()
    }

    #[test]
    fn findings_of_one_signature_merge_into_the_earliest() {
        let even = shard("1/2", &[(8, "stuck"), (4, "stuck"), (2, "data-race")]);
        let odd = shard("2/2", &[(3, "stuck"), (5, "data-race")]);
        let whole = merge([even, odd]).unwrap();
        let found = whole
            .violations
            .iter()
            .map(|it| (&*it.counterexample.program.main, it.count));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [("val case = 2", 2), ("val case = 3", 3)]
        );
        assert_eq!(
            whole.violations[1].replay,
            "mezzo soundness --seed 1 --case 3"
        );
    }
}
