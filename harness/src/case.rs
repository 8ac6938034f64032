//! A test case: a program, and what is known of it, built from bytes.

use crate::blind::{self, BYTES_PER_EDIT};
use crate::choices::{Choose, bytes_of_case};
use crate::generate::choices::Choices;
use crate::generate::{self, Aim, BYTES_PER_PROGRAM, Edit, Generated, Intent, Mistake, Settings};
use crate::judgment::{self, Judgment, Question};
use crate::{Expectation, Program, exhaustive, naive, program, sweep};
use arbitrary::Unstructured;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, IntoEnumIterator, IntoStaticStr, VariantArray};

/// How many random bytes are enough for a case of any kind.
pub const BYTES_PER_CASE: usize = BYTES_PER_EDIT + BYTES_PER_PROGRAM + 1;

/// A way to make a case out of bytes.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    Display,
    EnumString,
    IntoStaticStr,
    VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// A program that the model holds to be well-typed.
    WellTyped,
    /// The same, after an edit that keeps it so.
    SafeEdit,
    /// A program with one mistake.
    NearMiss,
    /// A well-typed program, after edits that know nothing about types.
    BlindEdit,
    /// A program of the corpus, after such edits.
    CorpusEdit,
    /// A program drawn from the grammar. It is also printed and parsed again.
    Naive,
    /// The bytes themselves, as source text. It is also printed and parsed again.
    SourceText,
    /// A client of two iterators. The bytes are its index, least significant first.
    Client,
    /// A few lines that ask one question about types, to which either answer may be right.
    Judgment,
    /// A judgment that claims a type for something of the library: its own, or that less a premise.
    LibraryMisuse,
    /// A judgment with one mistake of scope, kind or shape.
    IllFormed,
    /// A near miss that stops an iterator twice, applies a wand twice, or uses what was consumed.
    Reuse,
}

/// The mistakes of [`Kind::Reuse`], which are what the project is for.
pub(crate) const REUSES: [Mistake; 3] = [
    Mistake::DoubleStop,
    Mistake::DoubleWand,
    Mistake::UseAfterConsume,
];

impl Kind {
    /// The name of each kind, as reports write it and [`str::parse`] reads it.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::VARIANTS.iter().map(Into::into)
    }

    /// Which of its fixed variants a campaign tests at this turn, unless chance decides.
    pub(crate) fn variant(self, seed: u64, turn: u64) -> Option<u64> {
        match self {
            Self::NearMiss => sweep::variant(seed, turn, generate::variant_count()),
            Self::LibraryMisuse => sweep::variant(seed, turn, judgment::premise_count()),
            Self::Reuse => Some(turn % REUSES.len() as u64),
            _ => None,
        }
    }
}

/// Generated programs without end. The same seed gives the same ones.
pub fn samples(seed: u64, settings: Settings, intent: Intent) -> impl Iterator<Item = Generated> {
    (0..).map(move |index| {
        let bytes = bytes_of_case(seed, index, BYTES_PER_PROGRAM);
        generate::generate(&mut Unstructured::new(&bytes), &settings, intent)
    })
}

/// A program to test.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Case {
    /// Its text.
    pub program: Program,
    /// What should become of it.
    pub expectation: Expectation,
    /// The seed of the scheduler.
    pub schedule: u64,
    /// Whether to check that its tree, once printed, parses back to itself.
    pub reprint: bool,
    pub(crate) features: Vec<&'static str>,
    pub(crate) edits: Vec<&'static str>,
    pub(crate) judgment: Option<Judgment>,
}

impl Case {
    /// A case about which nothing is known.
    pub fn new(program: Program) -> Self {
        Self {
            program,
            expectation: Expectation::Unknown,
            schedule: 0,
            reprint: false,
            features: Vec::new(),
            edits: Vec::new(),
            judgment: None,
        }
    }

    /// Builds a case from any bytes. Only [`Kind::CorpusEdit`] looks at `corpus`.
    pub fn build(kind: Kind, bytes: &[u8], corpus: &[Program]) -> Self {
        Self::build_with(kind, bytes, corpus, &Settings::default())
    }

    pub(crate) fn build_with(
        kind: Kind,
        bytes: &[u8],
        corpus: &[Program],
        settings: &Settings,
    ) -> Self {
        let choices = &mut Unstructured::new(bytes);
        match kind {
            Kind::WellTyped => Self::generated(choices, settings, None),
            Kind::NearMiss => {
                let aim = sweep::read(choices).map_or(Aim::Any, Aim::Variant);
                Self::generated(choices, settings, Some(aim))
            }
            Kind::Reuse => {
                let which = sweep::read(choices).unwrap_or_else(|| choices.below(REUSES.len()));
                Self::generated(
                    choices,
                    settings,
                    Some(Aim::Kind(REUSES[which % REUSES.len()])),
                )
            }
            Kind::SafeEdit => {
                let edits = Edit::iter();
                let edit = edits.clone().nth(choices.below(edits.len()));
                let edit = edit.expect("the choice is below the number of edits");
                let mut case = Self::from(generate::generate_edited(choices, settings, edit));
                case.edits.push(edit.into());
                case
            }
            Kind::BlindEdit => {
                Self::blindly_edited(bytes, |choices| Self::generated(choices, settings, None))
            }
            Kind::CorpusEdit => Self::blindly_edited(bytes, |choices| {
                Self::new(choices.one_of(corpus).cloned().unwrap_or_default())
            }),
            Kind::Naive => Self::reprinted(naive::generate(choices)),
            Kind::SourceText => Self::reprinted(program::decode(bytes)),
            Kind::Judgment => Self::asking(choices, judgment::any),
            Kind::LibraryMisuse => {
                let premise = sweep::read(choices);
                Self::asking(choices, |it| judgment::about_library(it, premise))
            }
            Kind::IllFormed => Self {
                expectation: Expectation::IllFormed,
                ..Self::asking(choices, judgment::ill_formed)
            },
            Kind::Client => {
                let digits = bytes.iter().take(size_of::<u64>()).rev();
                let index = digits.fold(0, |index, &digit| index << 8 | u64::from(digit));
                Self {
                    expectation: Expectation::Exact,
                    ..Self::new(Program::new(exhaustive::client(index)))
                }
            }
        }
    }

    /// For a judgment, its question with a client that relies on the answer being yes.
    pub fn meaning(&self) -> Option<&Program> {
        self.judgment.as_ref()?.meaning.as_ref()
    }

    fn asking(bytes: &mut Unstructured, ask: impl FnOnce(&mut Choices) -> Question) -> Self {
        let question = Choices::reading(bytes, |mut choices| (ask(&mut choices), choices));
        Self {
            judgment: Some(question.judgment),
            ..Self::new(question.program)
        }
    }

    fn generated(choices: &mut Unstructured, settings: &Settings, aim: Option<Aim>) -> Self {
        let schedule = choices.below(256) as u64;
        Self {
            schedule,
            ..generate::build(choices, settings, aim, None).into()
        }
    }

    /// The edits have bytes of their own, so that they stay put while the program's bytes change.
    fn blindly_edited(bytes: &[u8], original: impl FnOnce(&mut Unstructured) -> Self) -> Self {
        let (for_edits, for_program) = bytes.split_at(BYTES_PER_EDIT.min(bytes.len()));
        let original = original(&mut Unstructured::new(for_program));
        let (program, edits) = blind::edit(original.program, &mut Unstructured::new(for_edits));
        Self {
            program,
            expectation: Expectation::Unknown,
            edits: edits.into_iter().map(Into::into).collect(),
            ..original
        }
    }

    fn reprinted(text: String) -> Self {
        Self {
            reprint: true,
            ..Self::new(Program::new(text))
        }
    }

    /// The same case with another text.
    pub(crate) fn with_program(&self, program: Program) -> Self {
        Self {
            program,
            expectation: self.expectation.clone(),
            features: Vec::new(),
            edits: Vec::new(),
            judgment: None,
            ..*self
        }
    }
}

impl From<Generated> for Case {
    fn from(generated: Generated) -> Self {
        let expectation = match &generated.mistake {
            None => Expectation::Prints(generated.output.clone()),
            Some(miss) => Expectation::NearMiss {
                mistake: miss.kind,
                must_fault: miss.must_fault,
            },
        };
        Self {
            expectation,
            features: generated.features.iter().map(Into::into).collect(),
            ..Self::new(generated.into())
        }
    }
}
