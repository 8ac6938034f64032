//! Which cases a campaign tests.

use super::mix;
use crate::choices::bytes_of_case;
use crate::finding::Recipe;
use crate::other::{OtherChecker, UserCommand};
use crate::workers::all_cores;
use crate::{BYTES_PER_CASE, Case, Kind, Program, Tester, exhaustive, sweep};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, Instant};

/// The settings of a campaign.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// What all its choices derive from.
    pub seed: u64,
    /// When it ends.
    pub extent: Extent,
    /// The kinds of its cases.
    pub mix: Mix,
    /// The part of it to run here.
    pub shard: Option<Shard>,
    /// How many threads to use.
    pub jobs: usize,
    /// Programs to edit blindly, beside the generated ones.
    pub corpus: Vec<Program>,
    /// Where `corpus` was read, for the commands that replay findings.
    pub corpus_folder: Option<PathBuf>,
    /// Whether the kernel and Z3 verify what the search accepts. If not, only the machine can object.
    pub uses_kernel: bool,
    /// Whether judgments are held to the laws.
    pub tests_laws: bool,
    /// Another checker, to test in the place of ours. Status 0 means that it accepts.
    pub checker: Option<UserCommand>,
    /// Whether to keep to the reference's language and library. Other cases are discarded.
    pub is_portable: bool,
}

/// When a campaign ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Extent {
    /// After this many cases, over all shards.
    Cases(u64),
    /// After this long. It has then tested what some number of [`Self::Cases`] would have.
    Time(Duration),
    /// After the one case with this index.
    Only(u64),
}

/// The kinds of a campaign's cases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mix {
    /// Judgments, well-typed programs, near misses and edits.
    Standard,
    /// One kind.
    Only(Kind),
}

/// One of `count` equal parts of a campaign: every `count`th case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    number: u64,
    count: u64,
}

impl Plan {
    /// The standard mix, on all cores.
    pub fn new(seed: u64, extent: Extent) -> Self {
        Self {
            seed,
            extent,
            mix: Mix::Standard,
            shard: None,
            jobs: all_cores(),
            corpus: Vec::new(),
            corpus_folder: None,
            checker: None,
            is_portable: false,
            uses_kernel: true,
            tests_laws: false,
        }
    }

    /// Every client of two iterators and their wands that takes at most `length` steps.
    pub fn exhaustive(length: u32) -> Self {
        Self {
            mix: Mix::Only(Kind::Client),
            ..Self::new(0, Extent::Cases(exhaustive::count(length)))
        }
    }

    /// The case with this index.
    pub fn case(&self, index: u64) -> Case {
        self.with_recipe(index, |recipe| recipe.case())
    }

    /// How many cases will be tested here, unless time decides that.
    pub fn length(&self) -> Option<u64> {
        let Shard { number, count } = self.shard.unwrap_or(Shard::WHOLE);
        match self.extent {
            Extent::Cases(cases) => Some(cases.saturating_sub(number - 1).div_ceil(count)),
            Extent::Only(_) => Some(1),
            Extent::Time(_) => None,
        }
    }

    /// A tester with this plan's oracles.
    pub fn tester(&self) -> Tester {
        let mut tester = Tester::new().with_kernel(self.uses_kernel);
        tester.tests_laws = self.tests_laws;
        tester.other = self.checker.clone().map(OtherChecker::new);
        tester
    }

    pub(super) fn useful_jobs(&self) -> usize {
        let length = self.length().and_then(|length| length.try_into().ok());
        self.jobs.min(length.unwrap_or(usize::MAX))
    }

    pub(crate) fn is_out_of_time(&self, start: Instant) -> bool {
        matches!(self.extent, Extent::Time(allowed) if start.elapsed() >= allowed)
    }

    /// The index in the whole campaign of this shard's case at `position`.
    pub(crate) fn index_of(&self, position: u64) -> Option<u64> {
        if self.length().is_some_and(|length| position >= length) {
            return None;
        }
        let Shard { number, count } = self.shard.unwrap_or(Shard::WHOLE);
        match self.extent {
            Extent::Only(index) => Some(index),
            Extent::Cases(_) | Extent::Time(_) => {
                position.checked_mul(count)?.checked_add(number - 1)
            }
        }
    }

    pub(crate) fn with_recipe<T>(&self, index: u64, work: impl FnOnce(Recipe) -> T) -> T {
        let (kind, turn) = match self.mix {
            Mix::Only(kind) => (kind, index),
            Mix::Standard => match mix::place(index) {
                (Kind::CorpusEdit, turn) if self.corpus.is_empty() => (Kind::BlindEdit, turn),
                place => place,
            },
        };
        let mut bytes = match kind {
            Kind::Client => index.to_le_bytes().to_vec(),
            _ => bytes_of_case(self.seed, index, BYTES_PER_CASE),
        };
        if let Some(variant) = kind.variant(self.seed, turn) {
            sweep::name(&mut bytes, variant);
        }
        work(Recipe {
            kind,
            bytes: &bytes,
            corpus: &self.corpus,
            is_portable: self.is_portable,
        })
    }

    /// The command that tests one case again.
    pub fn replay(&self, index: u64) -> String {
        let mut command = format!("mezzo soundness --seed {} --case {index}", self.seed);
        if let Mix::Only(kind) = self.mix {
            command += &format!(" --only {kind}");
        }
        if self.tests_laws {
            command += " --laws";
        }
        if !self.uses_kernel {
            command += " --no-kernel";
        }
        let quoted = |text: &dyn fmt::Display| text.to_string().replace('\'', r"'\''");
        if let Some(folder) = &self.corpus_folder {
            command += &format!(" --corpus '{}'", quoted(&folder.display()));
        }
        if self.is_portable {
            command += " --portable";
        }
        if let Some(checker) = &self.checker {
            let (text, seconds) = (quoted(checker), checker.timeout().as_secs_f64());
            command += &format!(" --checker '{text}' --checker-timeout {seconds}");
        }
        command
    }
}

impl Shard {
    const WHOLE: Self = Self {
        number: 1,
        count: 1,
    };

    /// Its number, from 1.
    pub fn number(self) -> u64 {
        self.number
    }

    /// How many shards the campaign has.
    pub fn count(self) -> u64 {
        self.count
    }
}

/// Reads `K/N`. Shard `0/N` is shard `N/N`, so a scheduler may count from 0 or from 1.
impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text.split_once('/').map(|(k, n)| (k.parse(), n.parse()));
        match numbers {
            Some((Ok(number), Ok(count))) if count > 0 && number <= count => Ok(Self {
                number: if number == 0 { count } else { number },
                count,
            }),
            _ => Err(format!(
                "`{text}` is not K/N with K from 1 to N, such as 2/8"
            )),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.number, self.count)
    }
}
