//! What a campaign found, as data. Its JSON form is a stored format.

use super::{Counts, Extent, Mix, Plan, RuleUse, Shard};
use crate::blind::BlindEdit;
use crate::case::REUSES;
use crate::generate::{Edit, Feature, Mistake};
use crate::tester::Work;
use crate::{Case, Counterexample, Expectation, Kind, Outcome, Property, Violation};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use strum::{IntoEnumIterator, VariantArray};

/// What the shards of one campaign have in common.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Identity {
    /// The version of the harness. Another version may build other cases from the same seed.
    pub harness: String,
    /// The seed.
    pub seed: u64,
    /// When it was to end.
    pub extent: Extent,
    /// The kinds of its cases.
    pub mix: Mix,
    /// A hash of the corpus that it edited.
    pub corpus: String,
    /// Whether the kernel was left out, so that only the machine could object.
    #[serde(default)]
    pub no_kernel: bool,
    /// The command of the checker that was tested, if it was not ours.
    #[serde(default)]
    pub checker: Option<String>,
    /// Whether its cases kept to the reference's language.
    #[serde(default)]
    pub portable: bool,
}

/// The first case that showed a violation, and how many showed the same.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The index of the case.
    pub case: u64,
    /// Its kind.
    pub kind: Kind,
    /// How many cases broke the same property with the same label.
    pub count: u64,
    /// The command that finds and shrinks it again.
    pub replay: String,
    /// The case, shrunk.
    #[serde(flatten)]
    pub counterexample: Counterexample,
}

/// The result of a campaign, or of one shard. Its size does not grow with the number of cases.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of this format: [`Report::FORMAT`].
    pub format: u32,
    /// Which campaign it is.
    #[serde(flatten)]
    pub identity: Identity,
    /// Which part of it, unless it is the whole.
    pub shard: Option<Shard>,
    /// How many cases were tested.
    pub cases: u64,
    /// How many were accepted and broke no property.
    pub accepted: u64,
    /// How many were near misses.
    pub near_misses: u64,
    /// How many of those were rejected and broke no property.
    pub near_misses_rejected: u64,
    /// How many decided nothing: they were malformed, or reached a limit.
    pub discarded: u64,
    /// How many side conditions Z3 discharged, answers from its cache included.
    pub side_conditions: u64,
    /// One finding for each property and label, gravest first.
    pub violations: Vec<Finding>,
    /// Where another checker's verdict was not ours, and nothing showed which is right.
    #[serde(default)]
    pub disagreements: Vec<Finding>,
    /// Where another checker crashed.
    #[serde(default)]
    pub crashes: Vec<Finding>,
    /// Where it ran out of time.
    #[serde(default)]
    pub timeouts: Vec<Finding>,
    /// Why the campaign shows nothing, if that is so.
    pub vacuous: Option<String>,
    /// Whether it was asked to stop early.
    pub interrupted: bool,
    /// How long the search took. For merged shards, the longest.
    pub seconds: f64,
    /// The median length of its programs, blank lines aside.
    pub median_lines: usize,
    /// How many programs had each length.
    pub lines: BTreeMap<usize, u64>,
    /// For each kind of case, how many had each outcome.
    pub outcomes: Counts<Counts>,
    /// How many programs used each feature.
    pub features: Counts,
    /// How many near misses made each mistake.
    pub mistakes: Counts,
    /// For each of the mistakes of [`Kind::Reuse`], how many near misses with it had each outcome.
    #[serde(default)]
    pub reuses: Counts<Counts>,
    /// How often each edit was made.
    pub edits: Counts,
    /// For each topic of judgment, how many had each outcome.
    #[serde(default)]
    pub topics: Counts<Counts>,
    /// For each topic, how often each form of type was in a judgment that was accepted, and refused.
    #[serde(default)]
    pub type_forms: Counts<Counts<RuleUse>>,
    /// How often each rule of the checker applied and refused, outside the library.
    pub checker_rules: Counts<RuleUse>,
    /// How many steps of the machine were by each rule, in runs with permissions.
    pub machine_rules: Counts,
}

impl Finding {
    pub(super) fn new(
        plan: &Plan,
        index: u64,
        kind: Kind,
        case: Case,
        violation: Violation,
    ) -> Self {
        Self {
            case: index,
            kind,
            count: 1,
            replay: plan.replay(index),
            counterexample: Counterexample::new(case, violation),
        }
    }
}

impl Report {
    /// The version of the JSON form that this harness writes and reads.
    pub const FORMAT: u32 = 1;

    /// Whether the campaign tested something, and found nothing wrong.
    pub fn is_clean(&self) -> bool {
        self.violations.is_empty() && self.vacuous.is_none()
    }

    /// The length that this percentage of the programs do not exceed.
    pub fn lines_at(&self, percent: u64) -> usize {
        let wanted = (u128::from(self.cases) * u128::from(percent)).div_ceil(100);
        let mut seen = 0;
        let reached = self.lines.iter().find(|&(_, &count)| {
            seen += u128::from(count);
            seen >= wanted
        });
        reached.map_or(0, |(&lines, _)| lines)
    }

    pub(super) fn new(plan: &Plan) -> Self {
        let mut corpus = rustc_hash::FxHasher::default();
        for program in &plan.corpus {
            program.files().for_each(|file| file.hash(&mut corpus));
        }
        let mut edits = Counts::zeros(Edit::iter());
        edits += Counts::zeros(BlindEdit::VARIANTS);
        Self {
            format: Self::FORMAT,
            identity: Identity {
                harness: env!("CARGO_PKG_VERSION").to_owned(),
                seed: plan.seed,
                extent: plan.extent,
                mix: plan.mix,
                corpus: format!("{:016x}", corpus.finish()),
                no_kernel: !plan.uses_kernel,
                checker: plan.checker.as_ref().map(ToString::to_string),
                portable: plan.is_portable,
            },
            shard: plan.shard,
            cases: 0,
            accepted: 0,
            near_misses: 0,
            near_misses_rejected: 0,
            discarded: 0,
            side_conditions: 0,
            violations: Vec::new(),
            disagreements: Vec::new(),
            crashes: Vec::new(),
            timeouts: Vec::new(),
            vacuous: None,
            interrupted: false,
            seconds: 0.0,
            median_lines: 0,
            lines: BTreeMap::new(),
            outcomes: Counts::default(),
            features: Counts::zeros(Feature::iter()),
            mistakes: Counts::zeros(Mistake::iter()),
            edits,
            reuses: Counts::default(),
            topics: Counts::default(),
            type_forms: Counts::default(),
            checker_rules: Counts::default(),
            machine_rules: Counts::default(),
        }
    }

    /// Counts one case. It has no outcome if it broke a property.
    pub(super) fn count(&mut self, kind: Kind, case: &Case, outcome: Option<Outcome>) {
        self.cases += 1;
        *self.lines.entry(case.program.lines()).or_default() += 1;
        let name = outcome.map_or("violation", Into::into);
        *self.outcomes.entry(<&str>::from(kind)).entry(name) += 1;
        for &feature in &case.features {
            *self.features.entry(feature) += 1;
        }
        for &edit in &case.edits {
            *self.edits.entry(edit) += 1;
        }
        if let Some(judgment) = &case.judgment {
            *self.topics.entry(judgment.topic).entry(name) += 1;
            let is_accepted = matches!(
                outcome,
                Some(Outcome::Ran | Outcome::Failed | Outcome::Accepted)
            );
            let forms = self.type_forms.entry(judgment.topic);
            for &form in &judgment.forms {
                *forms.entry(form) += RuleUse {
                    applied: is_accepted.into(),
                    refused: (outcome == Some(Outcome::Rejected)).into(),
                };
            }
        }
        let mut is_near_miss = false;
        if let Expectation::NearMiss { mistake, .. } = case.expectation {
            is_near_miss = true;
            self.near_misses += 1;
            *self.mistakes.entry(<&str>::from(mistake)) += 1;
            if REUSES.contains(&mistake) {
                *self.reuses.entry(<&str>::from(mistake)).entry(name) += 1;
            }
        }
        match outcome {
            Some(Outcome::Ran | Outcome::Failed | Outcome::Accepted) => self.accepted += 1,
            Some(Outcome::Rejected | Outcome::RejectedAndFaulted) => {
                self.near_misses_rejected += u64::from(is_near_miss);
            }
            Some(Outcome::Inconclusive | Outcome::Malformed | Outcome::GaveUp) => {
                self.discarded += 1
            }
            Some(Outcome::ListedApart) | None => {}
        }
    }

    pub(super) fn count_work(&mut self, work: &Work) {
        self.side_conditions += work.side_conditions;
        self.checker_rules += work.checker_rules.clone();
        self.machine_rules += work.machine_rules.clone();
    }

    /// Of findings with one signature, keeps that of the earliest case.
    pub(super) fn keep(&mut self, mut finding: Finding) {
        let signature = finding.counterexample.violation.signature();
        let order = |kept: &Finding| kept.counterexample.violation.signature().cmp(&signature);
        let list = match finding.counterexample.violation.property {
            Property::OtherCheckerAgrees => &mut self.disagreements,
            Property::OtherCheckerDoesNotCrash => &mut self.crashes,
            Property::OtherCheckerEnds => &mut self.timeouts,
            _ => &mut self.violations,
        };
        match list.binary_search_by(order) {
            Err(place) => list.insert(place, finding),
            Ok(place) => {
                let kept = &mut list[place];
                if finding.case < kept.case {
                    std::mem::swap(kept, &mut finding);
                }
                kept.count += finding.count;
            }
        }
    }

    /// Adds the figures of other cases of the same campaign.
    pub(super) fn add(&mut self, other: Self) {
        self.cases += other.cases;
        self.accepted += other.accepted;
        self.near_misses += other.near_misses;
        self.near_misses_rejected += other.near_misses_rejected;
        self.discarded += other.discarded;
        self.side_conditions += other.side_conditions;
        self.interrupted |= other.interrupted;
        self.seconds = self.seconds.max(other.seconds);
        for (lines, count) in other.lines {
            *self.lines.entry(lines).or_default() += count;
        }
        self.outcomes += other.outcomes;
        self.features += other.features;
        self.mistakes += other.mistakes;
        self.edits += other.edits;
        self.reuses += other.reuses;
        self.topics += other.topics;
        self.type_forms += other.type_forms;
        self.checker_rules += other.checker_rules;
        self.machine_rules += other.machine_rules;
        let lists = [
            other.violations,
            other.disagreements,
            other.crashes,
            other.timeouts,
        ];
        lists.into_iter().flatten().for_each(|it| self.keep(it));
    }

    /// The violations, and what is listed apart from them.
    pub(super) fn findings(&mut self) -> Vec<&mut Finding> {
        let lists = [
            &mut self.violations,
            &mut self.disagreements,
            &mut self.crashes,
            &mut self.timeouts,
        ];
        lists.into_iter().flatten().collect()
    }

    /// Works out what follows from the sums.
    pub(super) fn conclude(&mut self) {
        self.median_lines = self.lines_at(50);
        self.vacuous = self.vacuity().map(str::to_owned);
    }

    fn vacuity(&self) -> Option<&'static str> {
        let is_replay = matches!(self.identity.extent, Extent::Only(_));
        let expects_accepted = !matches!(
            self.identity.mix,
            Mix::Only(Kind::NearMiss | Kind::Reuse | Kind::IllFormed)
        );
        let unanswered: u64 = self
            .crashes
            .iter()
            .chain(&self.timeouts)
            .map(|it| it.count)
            .sum();
        if self.cases == 0 {
            Some("no case was tested")
        } else if is_replay {
            None
        } else if self.identity.checker.is_some() && expects_accepted && self.accepted == 0 {
            Some("the other checker accepted no well-typed program")
        } else if 2 * unanswered > self.cases {
            Some("the other checker crashed or ran out of time on most cases")
        } else if self.discarded > self.cases / 2 {
            Some("most cases were malformed or reached a limit")
        } else if expects_accepted && self.accepted == 0 {
            Some("no program was accepted and run")
        } else if self.near_misses > 0 && self.near_misses_rejected == 0 {
            Some("no near miss was rejected")
        } else {
            None
        }
    }
}
