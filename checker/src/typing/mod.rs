//! The typing rules.

use crate::conditions::{Condition, Solver};
use mezzo_semantics::certificate::Certificate;
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{Diagnostic, FileId, Span};

/// The steps that the search may take for one goal.
pub const DEFAULT_SEARCH_BUDGET: u64 = 1_000_000;

/// A typing rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::EnumIter, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Rule {
    /// A call.
    Call,
}

impl Rule {
    /// The name in docs and reports.
    pub fn name(self) -> &'static str {
        self.into()
    }
}

/// How often each rule applied, and how often it refused.
#[derive(Clone, Debug, Default)]
pub struct Coverage {}

impl Coverage {
    /// How often the rule applied.
    pub fn applied(&self, _rule: Rule) -> u64 {
        0
    }

    /// How often the rule refused.
    pub fn refused(&self, _rule: Rule) -> u64 {
        0
    }

    /// Adds the counts of `other`.
    pub fn merge(&mut self, _other: &Coverage) {}
}

#[allow(dead_code)]
pub(crate) struct Options {
    pub search_budget: u64,
    pub describe_conditions: bool,
    pub permissions_at: Option<Span>,
}

#[derive(Default)]
pub(crate) struct Derivation {
    pub diagnostics: Vec<Diagnostic>,
    pub certificate: Certificate,
    pub conditions: Vec<Condition>,
    pub coverage: Coverage,
    pub permissions: Option<Vec<String>>,
}

pub(crate) fn check_unit(
    _units: &dyn Units,
    _file: FileId,
    _options: &Options,
    _solver: &mut Solver,
) -> Derivation {
    Derivation::default()
}
