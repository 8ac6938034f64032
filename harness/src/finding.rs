//! A violation with the program that shows it.

use crate::generate::Settings;
use crate::{Case, Interrupt, Kind, Outcome, Program, Property, Tester, Violation, panics, shrink};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A program that breaks a property.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// What goes wrong.
    #[serde(flatten)]
    pub violation: Violation,
    /// The program.
    pub program: Program,
    /// The seed of the scheduler.
    pub schedule: u64,
    /// How many lines the program had before it was shrunk.
    pub original_lines: usize,
}

/// Where a case comes from, so that it can be built again, and from smaller bytes.
#[derive(Clone, Copy)]
pub(crate) struct Recipe<'a> {
    pub kind: Kind,
    pub bytes: &'a [u8],
    pub corpus: &'a [Program],
    pub is_portable: bool,
}

impl Recipe<'_> {
    pub fn case(self) -> Case {
        let settings = Settings {
            portable: self.is_portable,
            ..Settings::default()
        };
        Case::build_with(self.kind, self.bytes, self.corpus, &settings)
    }

    /// Builds the case, unless the generator itself panics.
    pub fn build(self) -> Result<Case, Violation> {
        panics::catch(|| self.case()).map_err(|panic| {
            let message = format!("the generator panics at {panic}");
            Violation::new(Property::NoPanic, &panic.code, message)
        })
    }

    /// Builds the case and tests it. After a violation, the case has the text that shows it. One
    /// that could not be built has no text.
    pub fn test(self, tester: &mut Tester) -> (Case, Result<Outcome, Violation>) {
        match self.build() {
            // Only the generator of programs knows the setting.
            Ok(case) if self.is_portable && !tester.is_portable(&case.program) => {
                (case, Ok(Outcome::Inconclusive))
            }
            Ok(case) => match tester.test_and_blame(&case) {
                Ok(outcome) => (case, Ok(outcome)),
                Err(blame) => {
                    let (Case { program, .. }, violation) = *blame;
                    (Case { program, ..case }, Err(violation))
                }
            },
            Err(violation) => (Case::new(Program::default()), Err(violation)),
        }
    }
}

impl Counterexample {
    pub(crate) fn new(case: Case, violation: Violation) -> Self {
        Self {
            violation,
            original_lines: case.program.lines(),
            program: case.program,
            schedule: case.schedule,
        }
    }

    /// Shrinks the counterexample that `recipe` gave: its choices first, then its tree.
    pub(crate) fn shrink(&mut self, recipe: Recipe, tester: &mut Tester, interrupt: &Interrupt) {
        let original = self.violation.clone();
        if let Some(other) = &mut tester.other {
            other.start_shrinking(&original);
        }
        let mut still_fails = |found: &mut Self, case: &Case| match tester.test_and_blame(case) {
            Err(blame) if blame.1.signature() == original.signature() => {
                let (case, violation) = *blame;
                (found.violation, found.program, found.schedule) =
                    (violation, case.program, case.schedule);
                true
            }
            Ok(_) | Err(_) => false,
        };
        let Some(case) = shrink::choices(recipe, interrupt, &mut |case: &Case| {
            still_fails(self, case)
        }) else {
            return;
        };
        let freedom = original.freedom();
        shrink::tree(self.program.clone(), freedom, interrupt, |program| {
            still_fails(self, &case.with_program(program.clone()))
        });
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", self.violation)?;
        write!(out, "{}", self.program)?;
        let (lines, before) = (self.program.lines(), self.original_lines);
        write!(out, "  {lines} lines, from {before}")?;
        match self.schedule {
            0 => Ok(()),
            seed => write!(out, "; the scheduler's seed is {seed}"),
        }
    }
}
