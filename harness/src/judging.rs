//! Testing a judgment: its question, its meaning and its law.

use crate::judgment::{Judgment, Law};
use crate::{Case, Expectation, Observation, Outcome, Program, Property, Tester, Violation, judge};

/// A violation, and the case that shows it. For a judgment, that may be one of its companions.
pub(crate) type Blame = Box<(Case, Violation)>;

fn blame(program: &Program, violation: Violation) -> Blame {
    Box::new((Case::new(program.clone()), violation))
}

impl Tester {
    pub(crate) fn test_judgment(
        &mut self,
        case: &Case,
        judgment: &Judgment,
    ) -> Result<Outcome, Blame> {
        // A meaning holds its question, so the kernel need not see both.
        let is_verified = judgment.meaning.is_none();
        let mut seen = self.decide_quickly(&case.program, is_verified);
        let is_found = seen.is_none();
        // A fault says more than a refusal alone, so the meaning goes first.
        let meaning = judgment.meaning.as_ref().filter(|_| is_found);
        let tried = meaning.map(|program| self.try_program(&Case::new(program.clone())));
        if let (Some(program), Some(Err(violation))) = (meaning, &tried) {
            return Err(blame(program, violation.clone()));
        }
        if is_found && !is_verified && !matches!(tried, Some(Ok(Outcome::Ran | Outcome::Failed))) {
            seen = self.decide(&case.program);
        }
        let is_accepted = seen.is_none();
        let outcome = match &seen {
            Some(seen) => {
                judge(&Expectation::Unknown, seen).map_err(|it| blame(&case.program, it))?
            }
            None => match tried {
                Some(Ok(ran @ (Outcome::Ran | Outcome::Failed))) => ran,
                _ => Outcome::Accepted,
            },
        };
        if case.expectation == Expectation::IllFormed {
            return judge_ill_formed(case, judgment, seen.as_ref());
        }
        if self.tests_laws {
            require_a_verdict(&case.program, seen.as_ref())?;
            if let Some((law, other)) = &judgment.law {
                self.test_law(*law, &case.program, is_accepted, other)?;
            }
        }
        Ok(outcome)
    }

    /// What is blamed is the program that should have been accepted.
    fn test_law(
        &mut self,
        law: Law,
        question: &Program,
        is_accepted: bool,
        other: &Program,
    ) -> Result<(), Blame> {
        let seen = self.decide(other);
        if let Some(seen) = &seen {
            judge(&Expectation::Unknown, seen).map_err(|it| blame(other, it))?;
        }
        require_a_verdict(other, seen.as_ref())?;
        let (refused, accepted, seen) = match (law, seen) {
            (Law::Identity, Some(seen)) if is_about_a_definition(&seen) => return Ok(()),
            (Law::Identity, Some(seen)) => (other, None, seen),
            (Law::Identity, None) => return Ok(()),
            (_, Some(seen)) if is_accepted => (other, Some(question), seen),
            (_, None) if !is_accepted => match self.decide(question) {
                Some(seen) => (question, Some(other), seen),
                None => return Ok(()),
            },
            _ => return Ok(()),
        };
        let message = match accepted {
            Some(twin) => format!("{seen}; but this is accepted: {}", one_line(&twin.main)),
            None => format!("every type is its own subtype, but {seen}"),
        };
        Err(blame(
            refused,
            Violation::new(Property::LawsHold, law.into(), message),
        ))
    }
}

/// A question of a few lines should never reach a limit.
fn require_a_verdict(program: &Program, seen: Option<&Observation>) -> Result<(), Blame> {
    match seen {
        Some(seen @ Observation::GaveUp(limit)) => {
            let violation = Violation::new(Property::LawsHold, &limit.code, seen);
            Err(blame(program, violation))
        }
        _ => Ok(()),
    }
}

/// A definition is refused, so there is no type for the law to be about.
fn is_about_a_definition(seen: &Observation) -> bool {
    let Observation::Rejected { errors, .. } = seen else {
        return false;
    };
    let codes = ["bad-variance", "bad-adopts-clause"];
    errors.iter().all(|it| codes.contains(&&*it.code))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn judge_ill_formed(
    case: &Case,
    judgment: &Judgment,
    seen: Option<&Observation>,
) -> Result<Outcome, Blame> {
    let message = match seen {
        Some(Observation::Rejected {
            phase: mezzo_syntax::Phase::Scope,
            ..
        }) => return Ok(Outcome::Rejected),
        Some(seen) => format!("its mistake of scope goes unnoticed, and {seen}"),
        None => "it is accepted".to_owned(),
    };
    let violation = Violation::new(Property::IllFormedIsRejected, judgment.topic, message);
    Err(blame(&case.program, violation))
}
