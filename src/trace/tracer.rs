//! A machine that yields an [`Event`] for each step, or a [`Summary`] for each of the user's own.

use super::event::Event;
use super::handles::{Handles, Scope};
use super::narrator::Narrator;
use super::summary::Summary;
use crate::render::names::Names;
use crate::render::{Story, explain};
use mezzo_semantics::trace::{Snapshot, Standing, Step};
use mezzo_semantics::{Machine, Options, Program as Executable, Report};
use mezzo_syntax::{Program, Span};
use std::cell::RefCell;
use std::io::{self, Write};
use std::iter;
use std::rc::Rc;

/// Where a traced program prints. It keeps the text only during a step that is being observed.
#[derive(Clone, Default)]
pub struct Printed(Rc<RefCell<Option<Vec<u8>>>>);

impl Write for Printed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(kept) = &mut *self.0.borrow_mut() {
            kept.extend(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One step of the machine, and where its thread stood on each side of it.
pub struct Moment<'a> {
    pub number: u64,
    pub step: Step,
    pub before: Standing<'a>,
    pub after: Option<Standing<'a>>,
    pub output: String,
    /// The summary that was over with the step before.
    pub closed: Option<Summary<'a>>,
}

impl Moment<'_> {
    /// The activation whose handles the step takes.
    pub fn taking(&self) -> Option<Scope> {
        Scope::of(&self.before)
    }

    /// The activation whose handles it fills.
    pub fn filling(&self) -> Option<Scope> {
        Scope::of(self.after.as_ref()?)
    }

    pub fn depth_after(&self) -> usize {
        self.after.map_or(0, |it| it.depth)
    }

    /// What it prints, on one line.
    pub fn printed(&self) -> Option<String> {
        (!self.output.is_empty()).then(|| self.output.lines().collect::<Vec<_>>().join(" "))
    }
}

pub struct Tracer<'a> {
    machine: Machine<'a>,
    program: &'a Program,
    narrator: Narrator<'a>,
    printed: Printed,
    steps: u64,
}

impl<'a> Tracer<'a> {
    pub fn new(
        program: &'a Program,
        executable: &'a Executable,
        names: &'a Names,
        options: &Options,
        printed: &'a mut Printed,
    ) -> Self {
        let mut options = options.clone();
        options.trace = true;
        Self {
            printed: printed.clone(),
            machine: Machine::new(executable, &options, printed),
            program,
            narrator: Narrator::new(program, Handles::new(names)),
            steps: 0,
        }
    }

    fn advance(&mut self) -> Option<Moment<'a>> {
        let before = self.machine.standing();
        self.printed.0.replace(Some(Vec::new()));
        let step = self.machine.step();
        let output = self.printed.0.take().unwrap_or_default();
        let moment = Moment {
            number: self.steps + 1,
            step: step?,
            before,
            after: self.machine.standing_of(before.thread),
            output: String::from_utf8_lossy(&output).into_owned(),
            closed: None,
        };
        self.steps += 1;
        Some(moment)
    }

    /// Takes a step with no summary, which is quicker. A run is either told or not.
    pub fn step_untold(&mut self) -> Option<Moment<'a>> {
        let moment = self.advance()?;
        let handles = &mut self.narrator.handles;
        handles.note_fillings(&moment, self.machine.changes());
        handles.note_update(&moment);
        Some(moment)
    }

    fn step(&mut self) -> Option<Moment<'a>> {
        let mut moment = self.advance()?;
        moment.closed = match self.machine.outcome() {
            None => self.narrator.follow(&moment, self.machine.changes()),
            Some(outcome) => {
                let (sources, names) = (self.program.sources(), self.handles().names);
                let (span, mut text) = match Story::of_outcome(outcome, sources, names) {
                    Some(story) => (story.span, story.headline()),
                    None => (self.end_of_file(), "the program ends".to_owned()),
                };
                text.extend(explain(outcome, sources, names).map(|it| format!(": {it}")));
                self.narrator.conclude(&moment, span, text)
            }
        };
        Some(moment)
    }

    fn end_of_file(&self) -> Span {
        let file = self.program.root();
        let end = self.program.source(file).text().trim_end().len() as u32;
        Span {
            file,
            start: end,
            end,
        }
    }

    /// Takes up to `count` steps, and shows none.
    pub fn pass(&mut self, count: u64) {
        (0..count).map_while(|_| self.step()).for_each(drop);
    }

    /// What the step just taken did.
    pub fn event(&self, moment: &Moment) -> Event<'a> {
        Event::new(moment, self.machine.changes(), self.handles(), self.program)
    }

    /// The remaining steps. Only the next step shows whether a summary is over with this one.
    pub fn events(&mut self) -> impl Iterator<Item = Event<'a>> {
        let mut ahead = self.step().map(|moment| self.event(&moment));
        iter::from_fn(move || {
            let mut event = ahead.take()?;
            event.summary = match self.step() {
                Some(moment) => {
                    ahead = Some(self.event(&moment));
                    moment.closed
                }
                None => self.narrator.close(),
            };
            Some(event)
        })
    }

    /// The remaining steps of the user's own file. The last step of the run is one of them.
    pub fn summaries(&mut self) -> impl Iterator<Item = Summary<'a>> {
        iter::from_fn(move || {
            while let Some(moment) = self.step() {
                if moment.closed.is_some() {
                    return moment.closed;
                }
            }
            self.narrator.close()
        })
    }

    /// How many steps have been taken.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub fn handles(&self) -> &Handles<'a> {
        &self.narrator.handles
    }

    pub fn snapshot(&self, size: usize) -> Snapshot {
        self.machine.snapshot(size)
    }

    /// Takes the remaining steps unobserved.
    pub fn finish(self) -> Report {
        self.machine.run()
    }
}
