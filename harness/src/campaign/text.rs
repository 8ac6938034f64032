//! A report, for a person to read.

use super::{Counts, Finding, Report};
use crate::Outcome;
use std::collections::BTreeSet;
use std::fmt::{self, Display, Formatter};

const WIDTH: usize = 100;
const MARGIN: usize = 21;

/// Writes a heading and its items, wrapped. With no items there is no row.
fn row(
    out: &mut Formatter<'_>,
    heading: &str,
    items: impl IntoIterator<Item = String>,
) -> fmt::Result {
    let mut line = format!("  {heading:<width$}", width = MARGIN - 2);
    let mut items = items.into_iter().peekable();
    while let Some(item) = items.next() {
        if line.len() > MARGIN && line.len() + item.len() >= WIDTH {
            writeln!(out, "{}", line.trim_end())?;
            line = " ".repeat(MARGIN);
        }
        line += &item;
        match items.peek() {
            Some(_) => line += ", ",
            None => writeln!(out, "{line}")?,
        }
    }
    Ok(())
}

fn nonzero(counts: &Counts) -> impl Iterator<Item = String> {
    let counts = counts.iter().filter(|&(_, &count)| count > 0);
    counts.map(|(name, count)| format!("{name} {count}"))
}

/// Tells how many of the names came up, and lists those that did not.
fn coverage<'a>(
    out: &mut Formatter<'_>,
    heading: &str,
    verb: &str,
    counts: impl Iterator<Item = (&'a str, u64)> + Clone,
) -> fmt::Result {
    let all = counts.clone().count();
    let unseen = counts.filter(|&(_, count)| count == 0);
    let seen = all - unseen.clone().count();
    if seen == 0 {
        return Ok(());
    }
    row(out, heading, [format!("{seen} of {all} {verb}")])?;
    row(out, "  never", unseen.map(|(name, _)| name.to_owned()))
}

fn plain(counts: &Counts) -> impl Iterator<Item = (&str, u64)> + Clone {
    counts.iter().map(|(name, &count)| (name, count))
}

impl Report {
    fn write_heading(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "Seed {}", self.identity.seed)?;
        if let Some(shard) = self.shard {
            write!(out, ", shard {shard}")?;
        }
        if let Some(checker) = &self.identity.checker {
            write!(out, ", testing `{checker}`")?;
        }
        if self.identity.no_kernel {
            write!(out, ", without the kernel")?;
        }
        let (cases, seconds) = (self.cases, self.seconds);
        let rate = cases as f64 / seconds.max(0.001);
        write!(out, ": {cases} cases in {seconds:.1} s, {rate:.0} a second")?;
        writeln!(
            out,
            "{}",
            if self.interrupted {
                ", interrupted"
            } else {
                ""
            }
        )
    }

    fn write_reuses(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (mistake, outcomes) in self.reuses.iter() {
            let count = |outcome: Outcome| outcomes.get(outcome.into()).copied().unwrap_or(0);
            let made: u64 = plain(outcomes).map(|it| it.1).sum();
            let faulted = count(Outcome::RejectedAndFaulted);
            let rejected = count(Outcome::Rejected) + faulted;
            let figures = format!(
                "{made} made, {rejected} rejected, {faulted} seen to fault when run anyway"
            );
            row(out, mistake, [figures])?;
        }
        Ok(())
    }

    /// For each topic, the forms that some judgment had, but none of that topic with each verdict.
    fn write_type_forms(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let all = self.type_forms.iter().flat_map(|(_, forms)| forms.iter());
        let all: BTreeSet<_> = all.map(|(form, _)| form).collect();
        for (topic, forms) in self.type_forms.iter() {
            let count = |form: &&str| forms.get(form).map_or(0, |it| it.applied.min(it.refused));
            let counts: Vec<_> = all.iter().map(|form| (*form, count(form))).collect();
            coverage(
                out,
                topic,
                "forms of type both accepted and rejected",
                counts.into_iter(),
            )?;
        }
        Ok(())
    }

    fn write_details(&self, out: &mut Formatter<'_>) -> fmt::Result {
        for (heading, counts) in [("Outcomes", &self.outcomes), ("Judgments", &self.topics)] {
            writeln!(out, "{heading}")?;
            for (name, outcomes) in counts.iter() {
                row(out, name, nonzero(outcomes))?;
            }
        }
        writeln!(out, "Coverage")?;
        self.write_coverage(out)?;
        self.write_type_forms(out)
    }

    fn write_totals(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (rejected, near_misses) = (self.near_misses_rejected, self.near_misses);
        row(
            out,
            "accepted",
            [format!("{} programs and judgments", self.accepted)],
        )?;
        row(
            out,
            "near misses",
            [format!("{rejected} of {near_misses} rejected")],
        )?;
        row(
            out,
            "Z3",
            [format!(
                "{} side conditions discharged",
                self.side_conditions
            )],
        )?;
        row(out, "discarded", [self.discarded.to_string()])?;
        let sizes = [
            ("shortest", 0),
            ("median", 50),
            ("ninth decile", 90),
            ("longest", 100),
        ];
        row(
            out,
            "lines",
            sizes.map(|(name, at)| format!("{name} {}", self.lines_at(at))),
        )
    }

    fn write_coverage(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let share = |(name, count): (&str, u64)| {
            format!("{name} {:.0}%", 100.0 * count as f64 / self.cases as f64)
        };
        row(
            out,
            "features",
            plain(&self.features)
                .filter(|&(_, count)| count > 0)
                .map(share),
        )?;
        coverage(out, "mistakes", "kinds made", plain(&self.mistakes))?;
        coverage(out, "edits", "kinds made", plain(&self.edits))?;
        let rules = self.checker_rules.iter();
        coverage(
            out,
            "checker rules",
            "applied",
            rules.clone().map(|(name, uses)| (name, uses.applied)),
        )?;
        let refusing = rules.clone().filter(|(_, uses)| uses.refused > 0).count();
        row(
            out,
            "",
            [format!("{refusing} of {} refused something", rules.count())],
        )?;
        coverage(out, "machine rules", "applied", plain(&self.machine_rules))
    }

    fn write_verdict(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let cases: u64 = self.violations.iter().map(|finding| finding.count).sum();
        match (self.violations.len(), &self.vacuous) {
            (0, None) => writeln!(out, "Clean: no property was violated."),
            (0, Some(reason)) => writeln!(out, "Vacuous: {reason}."),
            (1, _) => writeln!(out, "Not clean: 1 violation, in {cases} of the cases."),
            (n, _) => writeln!(out, "Not clean: {n} violations, in {cases} of the cases."),
        }
    }
}

/// `{:#}` adds the outcomes of each kind of case, and the coverage.
impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.write_heading(out)?;
        self.write_reuses(out)?;
        self.write_totals(out)?;
        if out.alternate() {
            self.write_details(out)?;
        }
        let apart = [
            ("Disagreements", &self.disagreements),
            ("Crashes", &self.crashes),
            ("Time-outs", &self.timeouts),
        ];
        for (heading, findings) in apart.into_iter().filter(|it| !it.1.is_empty()) {
            let cases: u64 = findings.iter().map(|finding| finding.count).sum();
            writeln!(
                out,
                "\n{heading}, in {cases} of the cases. They prove nothing unsound."
            )?;
            findings.iter().try_for_each(|it| writeln!(out, "\n{it}"))?;
        }
        for finding in &self.violations {
            writeln!(out, "\n{finding}")?;
        }
        writeln!(out)?;
        self.write_verdict(out)
    }
}

impl Display for Finding {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.counterexample)?;
        let (case, kind, count) = (self.case, self.kind, self.count);
        writeln!(out, "  case {case} ({kind}), the first of {count} like it")?;
        write!(out, "  replay: {}", self.replay)
    }
}
