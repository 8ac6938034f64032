//! A trace as one web page that needs nothing else.

use super::picture::Painter;
use super::{Ending, Printed, Tracer};
use crate::render::Story;
use mezzo_semantics::{Machine, Options, Program as Executable, Report};
use mezzo_syntax::{FileId, Program};
use serde_json::json;
use std::iter;

/// How many heap objects one picture has.
const MOST_OBJECTS: usize = 60;

/// The steps that a page holds.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The first, from 1. Without one, the window closes on the last step, where a fault is.
    pub first: Option<u64>,
    pub length: u64,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            first: None,
            length: 2_000,
        }
    }
}

/// Runs a program, and gives the page and the end of the run.
pub fn page(
    program: &Program,
    executable: &Executable,
    options: &Options,
    window: Window,
) -> (String, Report) {
    // A run replays exactly, so a first one can find its length and its end.
    let mut printed = Printed::default();
    let mut rehearsal = Machine::new(executable, options, &mut printed);
    let total = iter::from_fn(|| rehearsal.step()).count() as u64;
    let report = rehearsal.run();

    let latest_start = total.saturating_sub(window.length);
    let wanted_start = window.first.map_or(u64::MAX, |it| it.saturating_sub(1));
    let mut tracer = Tracer::new(program, executable, options, &mut printed);
    tracer.pass(wanted_start.min(latest_start));
    let mut painter = Painter::new(program);
    let mut steps = Vec::new();
    while (steps.len() as u64) < window.length
        && let Some(event) = tracer.next()
    {
        let state = painter.state(&tracer.snapshot(MOST_OBJECTS));
        steps.push(json!({ "event": event, "range": painter.range(event.span), "state": state }));
    }

    let story = Story::of_outcome(&report.outcome, program.sources());
    let labels = story.iter().flat_map(|story| &story.labels);
    let marks: Vec<_> = labels
        .map(|label| json!({ "range": painter.range(label.span), "text": label.message }))
        .collect();
    let file = |&file: &FileId| {
        let source = program.source(file);
        json!({ "name": source.name(), "text": source.text() })
    };
    let data = json!({
        "title": program.source(program.root()).name(),
        "total": total,
        "ending": Ending::of(&report.outcome, program),
        "marks": marks,
        "files": painter.files.rows.iter().map(file).collect::<Vec<_>>(),
        "parts": painter.parts.rows,
        "steps": steps,
    });
    (fill_template(&data.to_string()), report)
}

fn fill_template(data: &str) -> String {
    let script = concat!(
        include_str!("page/dom.js"),
        include_str!("page/heap.js"),
        include_str!("page/panels.js"),
        include_str!("page/main.js"),
    );
    // With no `<`, nothing in the data can end its element. It goes in last, so that it is never
    // searched for a placeholder.
    include_str!("page/page.html")
        .replacen("/*STYLE*/", include_str!("page/page.css"), 1)
        .replacen("/*SCRIPT*/", script, 1)
        .replacen("/*DATA*/", &data.replace('<', "\\u003c"), 1)
}
