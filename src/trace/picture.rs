//! States as the page reads them. Most of a state is as it was a step before, so parts are shared.

use super::event::{Effect, Event, handle_name};
use super::handles::{Handles, Scope};
use super::summary::Summary;
use crate::render::SourceLocation;
use mezzo_kernel::Name;
use mezzo_semantics::certificate::Handle;
use mezzo_semantics::trace::{
    FrameView, HandleState, HandleView, Holder, ObjectView, Snapshot, ThreadView, Tokens,
};
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{FileId, Program, Span};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::hash::Hash;

/// How many of a frame's latest variables, and of its latest consumed handles, a picture has.
const MOST_ENTRIES: usize = 24;

/// Numbers things in the order in which they first come.
pub struct Table<T> {
    pub rows: Vec<T>,
    numbers: HashMap<T, usize>,
}

impl<T: Clone + Eq + Hash> Table<T> {
    fn new() -> Self {
        Self {
            rows: Vec::new(),
            numbers: HashMap::new(),
        }
    }

    fn number(&mut self, row: T) -> usize {
        *self.numbers.entry(row).or_insert_with_key(|row| {
            self.rows.push(row.clone());
            self.rows.len() - 1
        })
    }
}

/// Turns snapshots and spans into JSON that refers to its tables.
pub struct Painter<'a> {
    program: &'a Program,
    /// The handle that the run ends up finding consumed.
    at_fault: Option<(FileId, Handle)>,
    /// The user's own file is the first.
    pub files: Table<FileId>,
    /// Objects, handles and lists of variables.
    pub parts: Table<Value>,
}

impl<'a> Painter<'a> {
    pub fn new(program: &'a Program, at_fault: Option<(FileId, Handle)>) -> Self {
        let mut files = Table::new();
        files.number(program.root());
        Self {
            program,
            at_fault,
            files,
            parts: Table::new(),
        }
    }

    /// The number of the file, then the line and column of each end.
    pub fn range(&mut self, span: Span) -> Value {
        let source = self.program.source(span.file);
        let (start, end) = (source.position(span.start), source.position(span.end));
        let file = self.files.number(span.file);
        json!([file, start.line, start.column, end.line, end.column])
    }

    pub fn step(
        &mut self,
        event: &Event,
        summary: Option<Summary>,
        output: String,
        state: Value,
    ) -> Value {
        let number = event.step;
        let changes: Vec<_> = event.changes.iter().map(Effect::in_words).collect();
        let touched: Vec<_> = event.changes.iter().flat_map(|it| &it.tokens).collect();
        let summary = summary.map(|it| {
            let takes = !it.deal.takes.is_empty();
            json!({ "text": it.text, "range": self.range(it.span), "takes": takes })
        });
        let event = json!({
            "thread": event.thread,
            "rule": event.rule,
            "ghost": event.ghost,
            "range": self.range(event.span),
            "changes": changes.join("; "),
            "touched": touched,
        });
        let event = self.parts.number(event);
        json!({ "number": number, "event": event, "state": state, "output": output, "summary": summary })
    }

    pub fn state(&mut self, snapshot: &Snapshot, handles: &Handles) -> Value {
        let threads = snapshot.threads.iter();
        let threads: Vec<_> = threads.map(|it| self.thread(it, handles)).collect();
        let objects = snapshot.objects.iter();
        let objects: Vec<_> = objects.map(|it| self.object(it, snapshot)).collect();
        let objects = self.parts.number(json!(objects));
        json!({ "threads": threads, "objects": objects, "partial": snapshot.is_partial })
    }

    /// A holder's call goes by its depth, which stays the same while other calls come and go.
    fn object(&mut self, view: &ObjectView, snapshot: &Snapshot) -> usize {
        let holder = match view.holder {
            Holder::Frame {
                thread,
                frame,
                handle,
            } => {
                let found = snapshot.threads.iter().find(|it| it.thread == thread);
                let depth = found.and_then(|it| it.frames.get(frame)).map(|it| it.depth);
                json!({ "frame": { "thread": thread, "depth": depth, "handle": handle } })
            }
            other => json!(other),
        };
        self.parts.number(json!({
            "object": view.object,
            "label": view.label,
            "fields": view.fields,
            "holder": holder,
        }))
    }

    fn thread(&mut self, thread: &ThreadView, handles: &Handles) -> Value {
        let frame = |it| self.frame(thread.thread, it, handles);
        let frames: Vec<_> = thread.frames.iter().map(frame).collect();
        json!({ "thread": thread.thread, "waitsFor": thread.waits_for, "frames": frames })
    }

    fn frame(&mut self, thread: usize, frame: &FrameView, names: &Handles) -> usize {
        let variables = frame.variables.iter().filter_map(|(binder, value)| {
            let name = &self.program.binder(*binder).name;
            (!name.is_empty()).then(|| json!([name, value]))
        });
        let variables = self.parts.number(json!(latest(variables)));

        let file = frame.activation.span.file;
        let scope = Some(Scope(thread, frame.depth, file));
        let named = frame
            .handles
            .iter()
            .map(|it| (it, names.name(scope, it.handle)));
        let handles = named
            .enumerate()
            .filter(|(_, (view, name))| matters(view, name.as_ref()));
        let is_at_fault = |view: &HandleView| {
            view.handle
                .is_some_and(|it| self.at_fault == Some((file, it)))
        };
        let handles = handles.map(|(index, (view, name))| (index, view, name, is_at_fault(view)));
        let (consumed, kept): (Vec<_>, Vec<_>) = handles.partition(|(_, view, _, is_at_fault)| {
            matches!(view.state, HandleState::Consumed(_)) && !is_at_fault
        });
        let shown = kept.into_iter().chain(latest(consumed));
        let handles: Vec<_> = shown
            .map(|(index, view, name, is_at_fault)| self.handle(index, view, name, is_at_fault))
            .collect();
        let frame = json!({
            "name": frame.activation.function,
            "range": self.range(frame.activation.span),
            "depth": frame.depth,
            "variables": variables,
            "handles": self.parts.number(json!(handles)),
        });
        self.parts.number(frame)
    }

    fn handle(
        &mut self,
        index: usize,
        view: &HandleView,
        name: Option<Name>,
        is_at_fault: bool,
    ) -> usize {
        let consumed = match &view.state {
            HandleState::Live(_) | HandleState::Sealed(_) => None,
            HandleState::Consumed(by) => {
                Some(SourceLocation::of(by.span, self.program.sources()).line)
            }
        };
        let handle = json!({
            "index": index,
            "isNamed": name.is_some(),
            "name": name.map_or_else(|| handle_name(view.handle), |it| it.text),
            "consumedOn": consumed,
            "isAtFault": is_at_fault,
        });
        self.parts.number(handle)
    }
}

/// A handle with no token in it is of interest only if it stands for something affine.
fn matters(view: &HandleView, name: Option<&Name>) -> bool {
    let has_tokens = match &view.state {
        HandleState::Live(tokens) | HandleState::Sealed(tokens) => *tokens != Tokens::default(),
        HandleState::Consumed(_) => false,
    };
    has_tokens || name.is_some_and(|it| !it.is_duplicable)
}

fn latest<T>(entries: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut entries: Vec<_> = entries.into_iter().collect();
    entries.split_off(entries.len().saturating_sub(MOST_ENTRIES))
}
