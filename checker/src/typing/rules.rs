//! The names of the typing rules, and how often each was used.

use super::Search;
use strum::{EnumCount, EnumIter, IntoStaticStr};

/// A typing rule. Each has one function in the checker, whose doc comment states it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumCount, EnumIter, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each rule is stated where it is implemented")]
pub enum Rule {
    // Adding a permission.
    OpenExistential,
    AssumeConstraint,
    SplitConjunction,
    SplitStructure,
    Unfold,
    InstantiatePermission,
    MergeVariables,
    Contradiction,
    ArithmeticContradiction,
    // Subtracting one.
    CopyPermission,
    ConsumePermission,
    UseFact,
    ProveSingleton,
    ProveConjunction,
    ProveConstraint,
    ProveDynamic,
    ProveExistential,
    ProveUniversal,
    ProveStructure,
    ProveArithmetic,
    EqualIntegers,
    Fold,
    Convert,
    Coerce,
    SubtypeFunction,
    AssumeFunction,
    // Inference.
    SolveVariable,
    SolveHeldType,
    GuessSubject,
    GuessType,
    GuessPermission,
    AbduceFrame,
    ReviseDefault,
    Join,
    SupplyJoin,
    // Expressions.
    Integer,
    Fail,
    Builtin,
    Tuple,
    Construct,
    Read,
    Write,
    Retag,
    Function,
    RecursiveFunctions,
    Call,
    TailCall,
    Return,
    Instantiate,
    If,
    Match,
    MatchTuple,
    MatchConstructor,
    LetFlex,
    Ascribe,
    Assert,
    Pack,
    Give,
    Take,
    Adopts,
    // Definitions and interfaces.
    DeclaredVariance,
    AdoptsClause,
    ExportAbstract,
    ExportDefinition,
    ExportValue,
}

impl Rule {
    /// Every rule, in the order of their statement.
    pub fn all() -> impl Iterator<Item = Self> {
        <Self as strum::IntoEnumIterator>::iter()
    }

    /// The name in docs and reports.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// How often each rule applied, and how often it refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coverage {
    applied: [u64; Rule::COUNT],
    refused: [u64; Rule::COUNT],
}

impl Default for Coverage {
    fn default() -> Self {
        Self {
            applied: [0; Rule::COUNT],
            refused: [0; Rule::COUNT],
        }
    }
}

impl Coverage {
    /// How often the rule applied.
    pub fn applied(&self, rule: Rule) -> u64 {
        self.applied[rule as usize]
    }

    /// How often the rule was tried, and its premises did not hold.
    pub fn refused(&self, rule: Rule) -> u64 {
        self.refused[rule as usize]
    }

    /// Adds the counts of `other`.
    pub fn merge(&mut self, other: &Coverage) {
        let counts = self.applied.iter_mut().chain(&mut self.refused);
        counts
            .zip(other.applied.iter().chain(&other.refused))
            .for_each(|(count, more)| *count += more);
    }
}

impl Search<'_> {
    pub(super) fn count_applied(&mut self, rule: Rule) {
        self.count_outcome(rule, true);
    }

    /// Counts a rule as applied or as refusing, and passes the answer on.
    pub(super) fn count_outcome(&mut self, rule: Rule, holds: bool) -> bool {
        let counts = if holds {
            &mut self.coverage.applied
        } else {
            &mut self.coverage.refused
        };
        counts[rule as usize] += 1;
        holds
    }

    pub(super) fn count_found<T>(&mut self, rule: Rule, outcome: Option<T>) -> Option<T> {
        self.count_outcome(rule, outcome.is_some());
        outcome
    }
}
