//! States as the page reads them. Most of a state is as it was a step before, so parts are shared.

use super::event::{handle_name, token_list};
use crate::render::SourceLocation;
use mezzo_semantics::trace::{FrameView, HandleState, HandleView, Snapshot, ThreadView, Tokens};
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
    pub files: Table<FileId>,
    /// Objects, handles and lists of variables.
    pub parts: Table<Value>,
}

impl<'a> Painter<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            files: Table::new(),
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

    pub fn state(&mut self, snapshot: &Snapshot) -> Value {
        let threads: Vec<_> = snapshot.threads.iter().map(|it| self.thread(it)).collect();
        let objects = snapshot.objects.iter();
        let objects: Vec<_> = objects.map(|it| self.parts.number(json!(it))).collect();
        json!({ "threads": threads, "objects": objects, "partial": snapshot.is_partial })
    }

    fn thread(&mut self, thread: &ThreadView) -> Value {
        let frames: Vec<_> = thread.frames.iter().map(|it| self.frame(it)).collect();
        json!({ "thread": thread.thread, "waitsFor": thread.waits_for, "frames": frames })
    }

    fn frame(&mut self, frame: &FrameView) -> usize {
        let variables = frame.variables.iter().filter_map(|(binder, value)| {
            let name = &self.program.binder(*binder).name;
            (!name.is_empty()).then(|| json!([name, value]))
        });
        let variables = self.parts.number(json!(latest(variables)));

        let handles = frame.handles.iter().enumerate();
        let holds_nothing = HandleState::Live(Tokens::default());
        let handles = handles.filter(|(_, view)| view.state != holds_nothing);
        let (consumed, live): (Vec<_>, Vec<_>) =
            handles.partition(|(_, view)| matches!(view.state, HandleState::Consumed(_)));
        let shown = latest(live).into_iter().chain(latest(consumed));
        let handles: Vec<_> = shown.map(|(index, it)| self.handle(index, it)).collect();
        let frame = json!({
            "name": frame.activation.function,
            "library": frame.activation.is_bundled,
            "range": self.range(frame.activation.span),
            "variables": variables,
            "handles": handles,
        });
        self.parts.number(frame)
    }

    fn handle(&mut self, index: usize, view: &HandleView) -> usize {
        let (state, detail) = match &view.state {
            HandleState::Live(tokens) => ("live", token_list(tokens)),
            HandleState::Sealed(tokens) => ("sealed", token_list(tokens)),
            HandleState::Consumed(by) => {
                let line = SourceLocation::of(by.span, self.program.sources()).line;
                ("consumed", format!("{}, line {line}", by.rule.name()))
            }
        };
        let name = handle_name(view.handle);
        let handle = json!({ "index": index, "name": name, "state": state, "detail": detail });
        self.parts.number(handle)
    }
}

fn latest<T>(entries: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut entries: Vec<_> = entries.into_iter().collect();
    entries.split_off(entries.len().saturating_sub(MOST_ENTRIES))
}
