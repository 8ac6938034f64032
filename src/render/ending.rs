//! The end of a run, told from the machine's side.

use super::names::{Names, quote};
use super::{SourceLocation, Story, show, show_note};
use crate::exit::{self, Exit};
use mezzo_semantics::{Failure, Fault, FaultKind, Limit, Location, Outcome, Report};
use mezzo_syntax::{Label, Sources, Span};
use std::fmt::Write;
use std::io;

/// Tells how a run ended, unless it just finished, and gives the exit status.
pub fn show_ending(report: &Report, sources: &Sources, names: &Names) -> exit::Result {
    if let Some(story) = Story::of_outcome(&report.outcome, sources, names) {
        show(&story.render(sources));
        show(&format!("For more, try `mezzo explain {}`.", story.code));
    }
    if report.met_unchecked {
        show_note(
            "this run met `magic` or a `builtin` of its own, whose permissions are unchecked",
        );
    }
    Ok(match report.outcome {
        Outcome::Finished => Exit::Success,
        Outcome::Failed(_) => Exit::Failed,
        Outcome::Faulted(_) => Exit::Faulted,
        Outcome::GaveUp(..) => Exit::GaveUp,
        Outcome::OutputError(kind) => return Err(io::Error::from(kind).into()),
    })
}

/// The code of a limit of the machine, what has happened there, and the flag that moves it.
fn describe_limit(limit: Limit) -> (&'static str, &'static str, &'static str) {
    match limit {
        Limit::Steps => ("step-limit", "took too many steps", "--max-steps"),
        Limit::Stack => ("stack-limit", "nested its calls too deep", "--max-stack"),
        Limit::Memory => ("memory-limit", "needs too much memory", "--max-memory"),
        _ => (
            "ghost-limit",
            "converts evidence for too long in one step",
            "--max-ghost-steps",
        ),
    }
}

impl Story {
    /// The story of a run that stopped before its end.
    pub fn of_outcome(outcome: &Outcome, sources: &Sources, names: &Names) -> Option<Self> {
        match outcome {
            Outcome::Finished | Outcome::OutputError(_) => None,
            Outcome::Failed(failure) => Some(Self::of_failure(failure, sources)),
            Outcome::Faulted(fault) => Some(Self::of_fault(fault, sources, names)),
            Outcome::GaveUp(limit, location) => {
                let (code, event, flag) = describe_limit(*limit);
                let message = format!("gave up: the program {event}");
                let mut story = Self::at(location, "error", code, message, sources);
                story.help = Some(format!("if it is meant to, raise `{flag}`"));
                Some(story)
            }
        }
    }

    /// The story on one line.
    pub fn headline(&self) -> String {
        format!("{}[{}]: {}", self.severity, self.code, self.message)
    }

    fn of_failure(failure: &Failure, sources: &Sources) -> Self {
        let (code, message) = (failure.kind.name(), failure.message.clone());
        let mut story = Self::at(&failure.location, "failure", code, message, sources);
        for wait in &failure.waits {
            let caption = format!("thread {} waits for {}", wait.thread, wait.cause);
            story.mark(wait.span, caption);
            story.mark(wait.allocated, "made here");
        }
        story
    }

    fn of_fault(fault: &Fault, sources: &Sources, names: &Names) -> Self {
        let (code, message) = (fault.kind.name(), fault.message.clone());
        let mut story = Self::at(&fault.location, "fault", code, message, sources);
        if let Some(span) = fault.allocated {
            story.mark(span, "the block was made here");
        }
        if let Some(consumption) = fault.consumed {
            let rule = consumption.rule.name();
            let name = names.consumed_at(fault);
            let subject = name.map_or(String::new(), |it| it + " is ");
            let caption = format!("{subject}consumed here, by rule `{rule}`");
            story.mark(consumption.span, caption);
            if consumption.span != story.span {
                story.mark(story.span, "needed again here");
            }
        }
        if let Some(conflict) = fault.conflict {
            let verb = if conflict.is_write { "wrote" } else { "read" };
            let caption = format!("thread {} {verb} it here", conflict.thread);
            story.mark(conflict.span, caption);
        }
        story
            .notes
            .splice(..0, names.call_at(story.span, sources, true));
        story.help = remedy(fault.kind).map(str::to_owned);
        story
    }

    /// A story whose place is the innermost one in the user's own code.
    fn at(
        location: &Location,
        severity: &'static str,
        code: &'static str,
        message: String,
        sources: &Sources,
    ) -> Self {
        Self {
            severity,
            code,
            message,
            span: blamed_span(location),
            labels: Vec::new(),
            notes: vec![call_stack(location, sources)],
            help: None,
        }
    }

    fn mark(&mut self, span: Span, message: impl Into<String>) {
        let message = message.into();
        let label = Label { span, message };
        if !self.labels.contains(&label) {
            self.labels.push(label);
        }
    }
}

/// The place of a step, or of the user's call that led to it if it is in the library.
fn blamed_span(location: &Location) -> Span {
    let mut stack = location.stack.iter();
    let caller = match stack.next() {
        Some(innermost) if innermost.is_bundled => stack.find(|it| !it.is_bundled),
        _ => None,
    };
    caller.map_or(location.span, |activation| activation.span)
}

/// A fault in the terms of the program: what its call asks for, and which permission is gone.
pub fn explain(outcome: &Outcome, sources: &Sources, names: &Names) -> Option<String> {
    let Outcome::Faulted(fault) = outcome else {
        return None;
    };
    let call = names.call_at(blamed_span(&fault.location), sources, false);
    let loss = names
        .consumed_at(fault)
        .zip(fault.consumed)
        .map(|(name, by)| {
            let (quoted, line) = (
                quote(by.span, sources),
                SourceLocation::of(by.span, sources).line,
            );
            format!("{name} was consumed by {quoted} on line {line}")
        });
    match (call, loss) {
        (Some(call), Some(loss)) => Some(format!("{call}, but {loss}")),
        (call, loss) => call.or(loss),
    }
}

fn remedy(kind: FaultKind) -> Option<&'static str> {
    match kind {
        FaultKind::DoubleWand => Some("a wand, or one of a pair of continuations, is called once"),
        FaultKind::DoubleStop => Some("an iterator ends once: at `stop`, or when it runs out"),
        FaultKind::DataRace => Some("put the block behind a lock, or send it over a channel"),
        _ => None,
    }
}

/// The activations from the inside out, with a recursion on one line.
fn call_stack(location: &Location, sources: &Sources) -> String {
    let mut text = format!("call stack of thread {}:", location.thread);
    for run in location.stack.chunk_by(|inner, outer| inner == outer) {
        let place = SourceLocation::of(run[0].span, sources);
        let _ = write!(text, "\n  {} at {place}", run[0].function);
        if run.len() > 1 {
            let _ = write!(text, " ({} times)", run.len());
        }
    }
    if location.omitted > 0 {
        let _ = write!(text, "\n  and {} more", location.omitted);
    }
    text
}
