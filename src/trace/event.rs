//! One step of a run, and what it did.

use crate::render::{SourceLocation, Story};
use mezzo_semantics::certificate::Handle;
use mezzo_semantics::trace::{Change, ObjectNumber, Step, Tokens};
use mezzo_semantics::{Outcome, Rule};
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{Program, Span};
use serde::Serialize;
use std::fmt;

/// How much of a step's source a line of text quotes, in characters.
const EXCERPT_WIDTH: usize = 28;

/// One line of a trace.
#[derive(Serialize)]
pub struct Event<'a> {
    pub step: u64,
    pub thread: usize,
    pub rule: Rule,
    /// Only a certificate leads to the rule.
    pub ghost: bool,
    /// The step is in the bundled library, or only starts a module.
    pub library: bool,
    #[serde(flatten)]
    place: SourceLocation<'a>,
    pub changes: Vec<Effect>,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub output: String,
    #[serde(skip)]
    pub span: Span,
    #[serde(skip)]
    source: &'a str,
}

impl<'a> Event<'a> {
    pub fn new(
        number: u64,
        step: Step,
        changes: &[Change],
        output: String,
        program: &'a Program,
    ) -> Self {
        let text = program.source(step.span.file).text();
        let bytes = step.span.start as usize..step.span.end as usize;
        Self {
            step: number,
            thread: step.thread,
            rule: step.rule,
            ghost: step.rule.is_ghost(),
            library: step.rule == Rule::StartModule || program.unit(step.span.file).is_bundled,
            place: SourceLocation::of(step.span, program.sources()),
            changes: changes
                .iter()
                .map(Effect::of)
                .filter(Effect::is_visible)
                .collect(),
            output,
            span: step.span,
            source: text.get(bytes).unwrap_or_default(),
        }
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut effects: Vec<_> = self.changes.iter().map(|it| it.text.clone()).collect();
        effects.extend(self.output.lines().map(|line| format!("prints {line}")));
        // Room for a line and a column, so that the steps of one file line up.
        let place_width = self.place.file.chars().count().max(12) + 7;
        let line = format!(
            "{:>5}  t{}  {:<14} {:<place_width$} {:<EXCERPT_WIDTH$}  {}",
            self.step,
            self.thread,
            self.rule.name(),
            self.place,
            excerpt(self.source),
            effects.join("; "),
        );
        formatter.write_str(line.trim_end())
    }
}

/// The start of some source, on one line.
fn excerpt(source: &str) -> String {
    let words = source.split_whitespace();
    let spaced = words.flat_map(|word| [' '].into_iter().chain(word.chars()));
    let printable = spaced.skip(1).filter(|it| !it.is_control());
    let mut start: Vec<_> = printable.take(EXCERPT_WIDTH + 1).collect();
    if start.len() > EXCERPT_WIDTH {
        start.splice(EXCERPT_WIDTH - 1.., ['…']);
    }
    start.into_iter().collect()
}

/// One change to the permissions, as data and in words.
#[derive(Serialize)]
pub struct Effect {
    change: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    handle: Option<u32>,
    /// The adopter, lock, channel or tube.
    #[serde(skip_serializing_if = "Option::is_none")]
    keeper: Option<ObjectNumber>,
    /// The objects whose tokens are concerned.
    pub tokens: Vec<ObjectNumber>,
    pub text: String,
}

impl Effect {
    fn of(change: &Change) -> Self {
        match change {
            Change::Minted(object) => Self::on_token("minted", *object),
            Change::Shown(object) => Self::on_token("shown", *object),
            Change::Retired(object) => Self::on_token("retired", *object),
            Change::Consumed(handle, tokens) => Self::on_handle("consumed", *handle, Some(tokens)),
            Change::Filled(handle, tokens) => Self::on_handle("filled", *handle, Some(tokens)),
            Change::Copied(handle) => Self::on_handle("copied", *handle, None),
            Change::Sealed(handle) => Self::on_handle("sealed", *handle, None),
            Change::Deposited(keeper, tokens) => {
                Self::on_keeper("deposited", "in", *keeper, tokens)
            }
            Change::Withdrawn(keeper, tokens) => {
                Self::on_keeper("withdrawn", "from", *keeper, tokens)
            }
            other => Self::new("other", &[], format!("{other:?}")),
        }
    }

    fn new(change: &'static str, tokens: &[ObjectNumber], text: String) -> Self {
        Self {
            change,
            handle: None,
            keeper: None,
            tokens: tokens.to_vec(),
            text,
        }
    }

    /// The machine's own places, when they hold no token, are of no interest.
    fn is_visible(&self) -> bool {
        self.handle.is_some() || self.keeper.is_some() || !self.tokens.is_empty()
    }

    fn on_token(change: &'static str, object: ObjectNumber) -> Self {
        Self::new(change, &[object], format!("#{object} {change}"))
    }

    fn on_handle(change: &'static str, handle: Option<Handle>, tokens: Option<&Tokens>) -> Self {
        let objects = tokens.map_or(&[][..], |tokens| &tokens.objects);
        let listed = tokens.map(token_list).unwrap_or_default();
        let text = format!("{}{listed} {change}", handle_name(handle));
        Self {
            handle: handle.map(|handle| handle.0),
            ..Self::new(change, objects, text)
        }
    }

    fn on_keeper(change: &'static str, link: &str, keeper: ObjectNumber, tokens: &Tokens) -> Self {
        let text = format!("evidence{} {change} {link} #{keeper}", token_list(tokens));
        Self {
            keeper: Some(keeper),
            ..Self::new(change, &tokens.objects, text)
        }
    }
}

/// `h3`, or `temp` for a place that the machine made for itself.
pub fn handle_name(handle: Option<Handle>) -> String {
    handle.map_or("temp".to_owned(), |handle| format!("h{}", handle.0))
}

/// `{#1 #4 …}`, or nothing if there is no token.
pub fn token_list(tokens: &Tokens) -> String {
    let mut names: Vec<_> = tokens.objects.iter().map(|it| format!("#{it}")).collect();
    names.extend(tokens.is_partial.then(|| "…".to_owned()));
    if names.is_empty() {
        return String::new();
    }
    format!("{{{}}}", names.join(" "))
}

/// The last line of a trace in JSON.
#[derive(Serialize)]
pub struct Ending<'a> {
    outcome: &'static str,
    #[serde(flatten)]
    cause: Option<Cause<'a>>,
}

#[derive(Serialize)]
struct Cause<'a> {
    kind: &'static str,
    message: String,
    #[serde(flatten)]
    place: SourceLocation<'a>,
}

impl<'a> Ending<'a> {
    pub fn of(outcome: &Outcome, program: &'a Program) -> Self {
        let cause = Story::of_outcome(outcome, program.sources()).map(|story| Cause {
            kind: story.code,
            message: story.message,
            place: SourceLocation::of(story.span, program.sources()),
        });
        let outcome = match outcome {
            Outcome::Finished => "finished",
            Outcome::Failed(_) => "failure",
            Outcome::Faulted(_) => "fault",
            Outcome::GaveUp(..) | Outcome::OutputError(_) => "gave-up",
        };
        Self { outcome, cause }
    }
}
