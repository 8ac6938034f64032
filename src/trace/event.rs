//! One step of a run, and what it did.

use super::handles::Handles;
use super::summary::{Summary, place_width};
use super::tracer::Moment;
use crate::render::names::{Names, excerpt, source_of};
use crate::render::{SourceLocation, Story, explain};
use mezzo_semantics::certificate::Handle;
use mezzo_semantics::trace::{Change, ObjectNumber, Tokens};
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
    /// The step of the user's own file that is over with this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub summary: Option<Summary<'a>>,
    #[serde(skip)]
    pub span: Span,
    #[serde(skip)]
    source: &'a str,
}

impl<'a> Event<'a> {
    pub fn new(
        moment: &Moment,
        changes: &[Change],
        handles: &Handles,
        program: &'a Program,
    ) -> Self {
        let step = moment.step;
        let effect = |change: &Change| {
            let effect = Effect::of(change);
            let scope = match change {
                Change::Filled(..) => moment.filling(),
                _ => moment.taking(),
            };
            let name = handles.name(scope, effect.handle.map(Handle));
            let permission = name.map(|it| it.text);
            Effect {
                permission,
                ..effect
            }
        };
        Self {
            step: moment.number,
            thread: step.thread,
            rule: step.rule,
            ghost: step.rule.is_ghost(),
            library: step.rule == Rule::StartModule || program.unit(step.span.file).is_bundled,
            place: SourceLocation::of(step.span, program.sources()),
            changes: changes
                .iter()
                .map(effect)
                .filter(Effect::is_visible)
                .collect(),
            output: moment.output.clone(),
            summary: None,
            span: step.span,
            source: source_of(step.span, program.sources()),
        }
    }
}

impl fmt::Display for Event<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let mut effects: Vec<_> = self.changes.iter().map(Effect::in_words).collect();
        effects.extend(self.output.lines().map(|line| format!("prints {line}")));
        let place_width = place_width(&self.place);
        let line = format!(
            "{:>5}  t{}  {:<14} {:<place_width$} {:<EXCERPT_WIDTH$}  {}",
            self.step,
            self.thread,
            self.rule.name(),
            self.place,
            excerpt(self.source, EXCERPT_WIDTH),
            effects.join("; "),
        );
        formatter.write_str(line.trim_end())
    }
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
    text: String,
    /// What the handle stands for.
    #[serde(skip_serializing_if = "Option::is_none")]
    permission: Option<String>,
}

impl Effect {
    /// The text, with the permission in the place of the handle that it starts with.
    pub fn in_words(&self) -> String {
        match (&self.permission, self.text.find(['{', ' '])) {
            (Some(permission), Some(end)) => format!("`{permission}`{}", &self.text[end..]),
            _ => self.text.clone(),
        }
    }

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
            permission: None,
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
fn token_list(tokens: &Tokens) -> String {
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
    /// A fault, in the program's own permissions.
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<String>,
    #[serde(flatten)]
    place: SourceLocation<'a>,
}

impl<'a> Ending<'a> {
    pub fn of(outcome: &Outcome, program: &'a Program, names: &Names) -> Self {
        let cause = Story::of_outcome(outcome, program.sources(), names).map(|story| Cause {
            kind: story.code,
            message: story.message,
            explanation: explain(outcome, program.sources(), names),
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
