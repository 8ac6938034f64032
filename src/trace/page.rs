//! A trace as one web page that needs nothing else.

use super::picture::Painter;
use super::summary::Summary;
use super::{Ending, Printed, Tracer};
use crate::render::Story;
use crate::render::names::Names;
use mezzo_semantics::{Options, Outcome, Program as Executable, Report};
use mezzo_syntax::{FileId, Program};
use serde_json::json;
use std::collections::VecDeque;
use std::ops::RangeInclusive;

/// How many heap objects one picture has.
const MOST_OBJECTS: usize = 80;

/// A page holds the machine's steps too, if they are no more than this many times its window.
const DETAIL: u64 = 3;

/// The steps that a page holds.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// The first, from 1. Without one, the window closes on the last step, where a fault is.
    pub first: Option<u64>,
    pub length: u64,
    /// The length counts the machine's steps, and not those of the user's own file.
    pub counts_every_step: bool,
}

impl Default for Window {
    fn default() -> Self {
        Self {
            first: None,
            length: 2_000,
            counts_every_step: false,
        }
    }
}

impl Window {
    /// Follows a run to its end. Gives the machine's steps in the window, and the summaries there.
    fn choose<'a>(self, tracer: &mut Tracer<'a>) -> (RangeInclusive<u64>, VecDeque<Summary<'a>>) {
        let wanted = self.first.unwrap_or(u64::MAX);
        let (mut kept, mut first) = (VecDeque::<Summary>::new(), 1);
        for summary in tracer.summaries() {
            if (kept.len() as u64) < self.length {
                kept.push_back(summary);
            } else if kept[0].step < wanted {
                first = kept[0].step + 1;
                kept.pop_front();
                kept.push_back(summary);
            }
        }
        let total = tracer.steps();
        if self.counts_every_step {
            let first = wanted.min(total.saturating_sub(self.length) + 1);
            return (
                first..=total.min(first.saturating_add(self.length - 1)),
                kept,
            );
        }
        (first..=kept.back().map_or(total, |it| it.step), kept)
    }
}

/// Runs a program, and gives the page and the end of the run.
pub fn page(
    program: &Program,
    executable: &Executable,
    names: &Names,
    options: &Options,
    window: Window,
) -> (String, Report) {
    // A run replays exactly, so a first one can find its length and its end.
    let (mut rehearsed, mut printed) = (Printed::default(), Printed::default());
    let mut rehearsal = Tracer::new(program, executable, names, options, &mut rehearsed);
    let (held, summaries) = window.choose(&mut rehearsal);
    let (total, report) = (rehearsal.steps(), rehearsal.finish());
    let has_detail =
        held.end().saturating_sub(*held.start()) < window.length.saturating_mul(DETAIL);
    let summaries = summaries.into_iter().filter(|it| held.contains(&it.step));
    let mut summaries = summaries.peekable();

    let at_fault = match &report.outcome {
        Outcome::Faulted(fault) => fault.handle,
        _ => None,
    };
    let mut painter = Painter::new(program, at_fault);
    let mut tracer = Tracer::new(program, executable, names, options, &mut printed);
    let (mut steps, mut output) = (Vec::new(), String::new());
    while let Some(moment) = tracer.step_untold().filter(|it| it.number <= *held.end()) {
        if moment.number < *held.start() {
            continue;
        }
        let summary = summaries.next_if(|it| it.step == moment.number);
        output += &moment.output;
        if has_detail || summary.is_some() {
            let state = painter.state(&tracer.snapshot(MOST_OBJECTS), tracer.handles());
            let output = std::mem::take(&mut output);
            steps.push(painter.step(&tracer.event(&moment), summary, output, state));
        }
    }

    let story = Story::of_outcome(&report.outcome, program.sources(), names);
    let labels = story.iter().flat_map(|story| &story.labels);
    let marks: Vec<_> = labels
        .map(|label| json!({ "range": painter.range(label.span), "text": label.message }))
        .collect();
    let earlier = match &report.outcome {
        Outcome::Faulted(fault) => {
            (fault.consumed.map(|it| it.span)).or(fault.conflict.map(|it| it.span))
        }
        _ => None,
    };
    let earlier = earlier.map(|span| painter.range(span));
    let file = |&file: &FileId| {
        let source = program.source(file);
        json!({ "name": source.name(), "text": source.text() })
    };
    let data = json!({
        "title": program.source(program.root()).name(),
        "total": total,
        "held": [held.start(), held.end()],
        "hasDetail": has_detail,
        "showsEveryStep": window.counts_every_step,
        "ending": Ending::of(&report.outcome, program, names),
        "marks": marks,
        "earlier": earlier,
        "files": painter.files.rows.iter().map(file).collect::<Vec<_>>(),
        "parts": painter.parts.rows,
        "steps": steps,
    });
    (fill_template(&data.to_string()), report)
}

fn fill_template(data: &str) -> String {
    let script = concat!(
        include_str!("page/dom.js"),
        include_str!("page/owners.js"),
        include_str!("page/layout.js"),
        include_str!("page/edges.js"),
        include_str!("page/heap.js"),
        include_str!("page/threads.js"),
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
