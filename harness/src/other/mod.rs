//! Testing another checker, which gives no certificate.
//!
//! # Note: what shows a program to be unsafe
//!
//! That we reject a program proves nothing, since our search may be the incomplete one. Nor does a
//! fault under `--anyway`, since the evidence comes from that same search. Two things do:
//!
//! ```text
//! 1 ()              the run with no permissions gets stuck
//! stop it; stop it  the generator's own model made this mistake, and the machine faults on it
//! ```

mod answer;
mod command;

pub use command::{Ended, UserCommand};

use crate::judging::Blame;
use crate::{Case, End, Expectation, Observation, Outcome, Property, Tester, Violation};
use answer::{Answer, ask};

/// How often the other checker is asked while one finding is shrunk. It may be slow.
const QUESTIONS_PER_FINDING: u32 = 300;

/// A time-out counts as so many of those.
const QUESTIONS_PER_TIMEOUT: u32 = 30;

/// The label of a violation that a run shows by itself.
pub(crate) const STUCK: &str = "stuck";

pub(crate) struct OtherChecker {
    command: UserCommand,
    /// The finding that is being shrunk, and how many more questions that may take.
    shrinking: Option<(Violation, u32)>,
}

/// What is known of a program without the other checker.
enum Ours {
    Accepted(Outcome),
    /// With a label and the reason.
    Unsafe(String, String),
    Rejected(String, String),
    /// It reached a limit, or showed a bug in our own checker.
    Undecided,
}

impl OtherChecker {
    pub fn new(command: UserCommand) -> Self {
        let shrinking = None;
        Self { command, shrinking }
    }

    pub fn start_shrinking(&mut self, finding: &Violation) {
        self.shrinking = Some((finding.clone(), QUESTIONS_PER_FINDING));
    }

    fn test(&mut self, case: &Case, ours: &Ours) -> Result<Outcome, Violation> {
        if let Some((finding, left)) = &mut self.shrinking {
            if *left == 0 || !could_show(finding, ours) {
                return Ok(Outcome::Inconclusive);
            }
            *left -= 1;
        }
        let answer = ask(&self.command, &case.program)
            .unwrap_or_else(|error| Answer::Crashes("it cannot start".into(), error.to_string()));
        if let (Answer::TimesOut, Some((_, left))) = (&answer, &mut self.shrinking) {
            *left = left.saturating_sub(QUESTIONS_PER_TIMEOUT);
        }
        compare(ours, answer)
    }
}

/// Whether some answer would make a candidate an example of the finding.
fn could_show(finding: &Violation, ours: &Ours) -> bool {
    let shows =
        |answer| compare(ours, answer).is_err_and(|it| it.signature() == finding.signature());
    matches!(
        finding.property,
        Property::OtherCheckerDoesNotCrash | Property::OtherCheckerEnds
    ) || shows(Answer::Accepts)
        || shows(Answer::Rejects(String::new()))
}

fn compare(ours: &Ours, theirs: Answer) -> Result<Outcome, Violation> {
    let broken = |property, label: &str, message| Err(Violation::new(property, label, message));
    match (theirs, ours) {
        (Answer::TimesOut, _) => {
            let message = "the other checker runs out of time".to_owned();
            broken(Property::OtherCheckerEnds, "timeout", message)
        }
        (Answer::Crashes(how, output), _) => {
            let message = format!("the other checker crashes ({how}), and says: {output:?}");
            broken(Property::OtherCheckerDoesNotCrash, &how, message)
        }
        (_, Ours::Undecided) => Ok(Outcome::GaveUp),
        (Answer::Accepts, Ours::Accepted(outcome)) => Ok(*outcome),
        (Answer::Accepts, Ours::Unsafe(label, reason)) => {
            let message = format!("the other checker accepts it, but {reason}");
            broken(Property::OtherCheckerIsSound, label, message)
        }
        (Answer::Accepts, Ours::Rejected(code, reason)) => {
            let message = format!("the other checker accepts it, and here {reason}");
            broken(Property::OtherCheckerAgrees, code, message)
        }
        (Answer::Rejects(output), Ours::Accepted(_)) => {
            let message = format!("it is accepted here, and the other checker says: {output:?}");
            broken(Property::OtherCheckerAgrees, "accepted-here", message)
        }
        (Answer::Rejects(_), Ours::Unsafe(..)) => Ok(Outcome::RejectedAndFaulted),
        (Answer::Rejects(_), Ours::Rejected(..)) => Ok(Outcome::Rejected),
    }
}

impl Tester {
    /// A judgment runs nothing, so one that we reject is first tried with its client.
    pub(crate) fn test_other(
        &mut self,
        other: &mut OtherChecker,
        case: &Case,
    ) -> Result<Outcome, Blame> {
        let ours = self.our_view(case);
        if let Ours::Rejected(..) = ours
            && let Some(client) = case.meaning().cloned().map(Case::new)
            && let of_client @ Ours::Unsafe(..) = self.our_view(&client)
            && let Err(violation) = other.test(&client, &of_client)
        {
            return Err(Box::new((client, violation)));
        }
        let blame = |violation| Box::new((case.clone(), violation));
        other.test(case, &ours).map_err(blame)
    }

    /// See the note on what shows a program to be unsafe.
    fn our_view(&mut self, case: &Case) -> Ours {
        let seen = self.observe(&case.program, case.schedule, true);
        let first = match &seen {
            Observation::Accepted { run, .. } if run.end == End::Finished => {
                return Ours::Accepted(Outcome::Ran);
            }
            Observation::Accepted { .. } | Observation::Unlinked => {
                return Ours::Accepted(Outcome::Accepted);
            }
            Observation::Rejected { errors, .. } => errors.first(),
            Observation::GaveUp(_) | Observation::Refuted(_) | Observation::Panicked(_) => None,
        };
        let Some(first) = first else {
            return Ours::Undecided;
        };
        let is_known_mistake = matches!(
            case.expectation,
            Expectation::NearMiss {
                must_fault: true,
                ..
            } | Expectation::Exact
        );
        match (self.stuck_when_erased(case), seen.fault()) {
            (Some(stuck), _) => {
                let reason = format!("with no permissions tracked, it stops with fault{stuck}");
                Ours::Unsafe(STUCK.into(), reason)
            }
            (None, Some(fault)) if is_known_mistake => {
                let reason = format!("it was made with a mistake, and stops with fault{fault}");
                Ours::Unsafe(format!("tracked {}", fault.code), reason)
            }
            _ => Ours::Rejected(first.code.clone(), seen.to_string()),
        }
    }
}
