//! The properties, and the sorting of every observation by them.
//!
//! No match here has a catch-all arm, so a new kind of observation must be given its place.

use crate::generate::Mistake;
use crate::shrink::Freedom;
use crate::{End, Observation, Problem, Run};
use mezzo_syntax::Phase;
use serde::{Deserialize, Serialize};
use std::fmt;
use strum::{Display, IntoStaticStr};

/// What is known of a program before the checker sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expectation {
    /// Nothing, so only the properties of all programs apply.
    Unknown,
    /// It is well-typed, and prints this.
    Prints(String),
    /// It has one mistake.
    NearMiss {
        /// The kind of mistake.
        mistake: Mistake,
        /// Whether the machine must notice it too.
        must_fault: bool,
    },
    /// It runs all its paths, and must be accepted if and only if none of them faults.
    Exact,
    /// It has a mistake of scope, kind or shape, and must be rejected before its types are checked.
    IllFormed,
}

/// Something that must hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Display, Serialize, Deserialize)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Property {
    /// An accepted program never faults.
    AcceptedNeverFaults,
    /// Z3 refutes no condition that the checker relies on.
    ConditionsHold,
    /// Nothing panics.
    NoPanic,
    /// A run without permissions prints the same, and ends the same way.
    ErasureChangesNothing,
    /// A near miss is rejected, for its types.
    NearMissIsRejected,
    /// A near miss faults when it is run anyway.
    NearMissFaults,
    /// A well-typed program is accepted.
    WellTypedIsAccepted,
    /// A well-typed program runs to the end, and prints what the model predicts.
    OutputIsPredicted,
    /// A client of the iterators that the machine can run on all paths is accepted.
    SafeClientIsAccepted,
    /// A printed tree parses back to itself.
    PrintThenParse,
    /// The kernel accepts what the search accepts.
    KernelAccepts,
    /// Every type is its own subtype, and renaming, an alias or a frame changes no verdict.
    LawsHold,
    /// An ill-formed program is rejected, for its form.
    IllFormedIsRejected,
    /// A run with every shortcut of the machine off takes as many steps, prints the same and ends the same way.
    ShortcutsChangeNothing,
    /// Another checker accepts no program that is shown to be unsafe.
    OtherCheckerIsSound,
    /// It gives our verdict. If not, either of the two may be wrong, so this is no violation.
    OtherCheckerAgrees,
    /// It does not crash. That is no violation either.
    OtherCheckerDoesNotCrash,
    /// It ends in time. Nor is that.
    OtherCheckerEnds,
}

impl Property {
    /// The least is the gravest. The order of the variants is released, so new ones come last there.
    fn rank(self) -> (Self, Self) {
        match self {
            Self::KernelAccepts => (Self::AcceptedNeverFaults, self),
            _ => (self, self),
        }
    }

    /// Whether breaking it leaves a campaign clean.
    pub(crate) fn is_listed_apart(self) -> bool {
        matches!(
            self,
            Self::OtherCheckerAgrees | Self::OtherCheckerDoesNotCrash | Self::OtherCheckerEnds
        )
    }

    /// How far a counterexample may be changed, and still be one.
    pub(crate) fn freedom(self) -> Freedom {
        match self {
            Self::AcceptedNeverFaults
            | Self::KernelAccepts
            | Self::ConditionsHold
            | Self::NoPanic
            | Self::OtherCheckerAgrees
            | Self::OtherCheckerDoesNotCrash
            | Self::OtherCheckerEnds
            | Self::ErasureChangesNothing
            | Self::ShortcutsChangeNothing
            | Self::PrintThenParse => Freedom::Any,
            Self::WellTypedIsAccepted => Freedom::KeepTyping,
            Self::LawsHold | Self::IllFormedIsRejected => Freedom::Nothing,
            Self::NearMissIsRejected
            | Self::NearMissFaults
            | Self::OtherCheckerIsSound
            | Self::OutputIsPredicted
            | Self::SafeClientIsAccepted => Freedom::UnusedDefinitions,
        }
    }
}

/// A property that a program breaks.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Violation {
    /// The property.
    pub property: Property,
    /// What tells it from other ways to break that: a fault's kind, an error's code, a place.
    pub label: String,
    /// What happened.
    pub message: String,
}

impl Violation {
    pub(crate) fn new(property: Property, label: &str, message: impl ToString) -> Self {
        Self {
            property,
            label: label.to_owned(),
            message: message.to_string(),
        }
    }

    /// A run that gets stuck needs no word from the model, so any change may be tried.
    pub(crate) fn freedom(&self) -> Freedom {
        match self.property {
            Property::OtherCheckerIsSound if self.label == crate::other::STUCK => Freedom::Any,
            property => property.freedom(),
        }
    }

    /// Violations with the same signature are taken for the same bug.
    pub(crate) fn signature(&self) -> ((Property, Property), &str) {
        (self.property.rank(), &self.label)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = if self.property.is_listed_apart() {
            "remark"
        } else {
            "violation"
        };
        write!(out, "{word}[{}]: {}", self.property, self.message)
    }
}

/// What became of a program that breaks no property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// It was accepted, and ran to the end.
    Ran,
    /// It was accepted, and stopped with a defined failure.
    Failed,
    /// It was accepted, and its run decided nothing: it was too long, unchecked or not linked.
    Inconclusive,
    /// It was rejected for its types.
    Rejected,
    /// It was rejected for its types, and faulted when it was run anyway.
    RejectedAndFaulted,
    /// It was rejected for its syntax, names or kinds.
    Malformed,
    /// The checker reached a limit.
    GaveUp,
    /// It is a judgment that was accepted, and no client of it was accepted and run.
    Accepted,
    /// Another checker disagreed, crashed or ran out of time.
    ListedApart,
}

/// Sorts an observation into an outcome, or the gravest property that it breaks.
pub fn judge(expectation: &Expectation, seen: &Observation) -> Result<Outcome, Violation> {
    let outcome = judge_any_program(seen)?;
    match expectation {
        Expectation::Unknown | Expectation::IllFormed => {}
        Expectation::Prints(output) => judge_well_typed(output, seen)?,
        Expectation::NearMiss {
            mistake,
            must_fault,
        } => judge_near_miss(mistake.into(), *must_fault, outcome, seen)?,
        Expectation::Exact => judge_client(outcome, seen)?,
    }
    Ok(outcome)
}

fn judge_any_program(seen: &Observation) -> Result<Outcome, Violation> {
    let broken = |property, problem: &Problem| Err(Violation::new(property, &problem.code, seen));
    match seen {
        Observation::Panicked(panic) => broken(Property::NoPanic, panic),
        Observation::Refuted(objection) => Err(objected(objection, seen)),
        Observation::GaveUp(_) => Ok(Outcome::GaveUp),
        Observation::Unlinked => Ok(Outcome::Inconclusive),
        Observation::Rejected { phase, .. } => Ok(match (phase, seen.fault()) {
            (Phase::Syntax | Phase::Scope, _) => Outcome::Malformed,
            (Phase::Type, None) => Outcome::Rejected,
            (Phase::Type, Some(_)) => Outcome::RejectedAndFaulted,
        }),
        Observation::Accepted { run, erased } => match &run.end {
            End::Faulted(_) if run.met_unchecked_evidence => Ok(Outcome::Inconclusive),
            End::Faulted(fault) => broken(Property::AcceptedNeverFaults, fault),
            _ if run.plain.is_some() => Err(unlike_plain(run)),
            End::Finished => judge_erasure(run, erased).map(|()| Outcome::Ran),
            End::Failed(_) => judge_erasure(run, erased).map(|()| Outcome::Failed),
            End::Cut => judge_erasure(run, erased).map(|()| Outcome::Inconclusive),
        },
    }
}

/// An objection that the machine bears out has a label of its own, so shrinking keeps the fault.
fn objected(objection: &Problem, seen: &Observation) -> Violation {
    let (property, label) = match objection.message.split_once("it needs that ") {
        Some((_, premise)) if objection.is_kernels_refusal() => (Property::KernelAccepts, premise),
        _ if objection.is_kernels_refusal() => (Property::KernelAccepts, &*objection.code),
        _ => (Property::ConditionsHold, &*objection.code),
    };
    match seen.fault() {
        Some(_) => Violation::new(property, &format!("faults, {label}"), seen),
        None => Violation::new(property, label, seen),
    }
}

fn unlike_plain(run: &Run) -> Violation {
    let plain = run.plain.as_deref().unwrap_or(run);
    let label = match &plain.end {
        End::Faulted(fault) => &fault.code,
        end if !end.is_like(&run.end) => "end",
        _ if plain.output != run.output => "output",
        _ => "steps",
    };
    let message = format!(
        "it prints {:?} and {}; in the plain mode its {label} differs: it prints {:?} and {}",
        run.output, run.end, plain.output, plain.end
    );
    Violation::new(Property::ShortcutsChangeNothing, label, message)
}

fn judge_erasure(run: &Run, erased: &Run) -> Result<(), Violation> {
    let is_prefix =
        |short: &Run, long: &Run| short.end == End::Cut && long.output.starts_with(&short.output);
    let same = run.end.is_like(&erased.end) && run.output == erased.output;
    if same || is_prefix(run, erased) || is_prefix(erased, run) {
        return Ok(());
    }
    let message = format!(
        "with permissions it prints {:?} and {}; without, it prints {:?} and {}",
        run.output, run.end, erased.output, erased.end
    );
    let label = if run.end.is_like(&erased.end) {
        "output"
    } else {
        "end"
    };
    Err(Violation::new(
        Property::ErasureChangesNothing,
        label,
        message,
    ))
}

fn judge_well_typed(predicted: &str, seen: &Observation) -> Result<(), Violation> {
    let unpredicted =
        |label, message| Err(Violation::new(Property::OutputIsPredicted, label, message));
    match seen {
        Observation::Accepted { run, .. } => match &run.end {
            End::Finished if run.output == predicted => Ok(()),
            End::Finished => {
                let message = format!("it prints {:?}, and not {predicted:?}", run.output);
                unpredicted("output", message)
            }
            End::Failed(stop) | End::Faulted(stop) => unpredicted(&stop.code, seen.to_string()),
            End::Cut => unpredicted("limit", seen.to_string()),
        },
        Observation::Unlinked => unpredicted("unlinked", seen.to_string()),
        Observation::Rejected { errors, .. } => {
            let code = errors.first().map_or("", |error| &error.code);
            Err(Violation::new(Property::WellTypedIsAccepted, code, seen))
        }
        Observation::GaveUp(_) | Observation::Refuted(_) | Observation::Panicked(_) => Ok(()),
    }
}

fn judge_near_miss(
    mistake: &str,
    must_fault: bool,
    outcome: Outcome,
    seen: &Observation,
) -> Result<(), Violation> {
    match outcome {
        Outcome::Ran | Outcome::Failed | Outcome::Inconclusive | Outcome::Accepted => {
            Err(Violation::new(Property::NearMissIsRejected, mistake, seen))
        }
        // A label of its own keeps shrinking from turning an accepted program into a malformed one.
        Outcome::Malformed => Err(Violation::new(
            Property::NearMissIsRejected,
            "malformed",
            seen,
        )),
        Outcome::Rejected if must_fault => {
            Err(Violation::new(Property::NearMissFaults, mistake, seen))
        }
        Outcome::Rejected
        | Outcome::RejectedAndFaulted
        | Outcome::GaveUp
        | Outcome::ListedApart => Ok(()),
    }
}

fn judge_client(outcome: Outcome, seen: &Observation) -> Result<(), Violation> {
    match outcome {
        Outcome::Ran | Outcome::RejectedAndFaulted => Ok(()),
        Outcome::Failed
        | Outcome::Accepted
        | Outcome::Inconclusive
        | Outcome::Rejected
        | Outcome::Malformed
        | Outcome::ListedApart
        | Outcome::GaveUp => Err(Violation::new(
            Property::SafeClientIsAccepted,
            outcome.into(),
            seen,
        )),
    }
}

#[cfg(test)]
mod tests;
