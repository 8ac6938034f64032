//! A machine that yields an [`Event`] for each step.

use super::event::Event;
use mezzo_semantics::trace::Snapshot;
use mezzo_semantics::{Machine, Options, Program as Executable, Report};
use mezzo_syntax::Program;
use std::cell::RefCell;
use std::io::{self, Write};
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

pub struct Tracer<'a> {
    machine: Machine<'a>,
    program: &'a Program,
    printed: Printed,
    steps: u64,
}

impl<'a> Tracer<'a> {
    pub fn new(
        program: &'a Program,
        executable: &'a Executable,
        options: &Options,
        printed: &'a mut Printed,
    ) -> Self {
        let mut options = options.clone();
        options.trace = true;
        Self {
            printed: printed.clone(),
            machine: Machine::new(executable, &options, printed),
            program,
            steps: 0,
        }
    }

    /// Takes up to `count` steps unobserved.
    pub fn pass(&mut self, count: u64) {
        let taken = (0..count).map_while(|_| self.machine.step()).count();
        self.steps += taken as u64;
    }

    pub fn snapshot(&self, size: usize) -> Snapshot {
        self.machine.snapshot(size)
    }

    /// Takes the remaining steps unobserved.
    pub fn finish(self) -> Report {
        self.machine.run()
    }
}

impl<'a> Iterator for Tracer<'a> {
    type Item = Event<'a>;

    fn next(&mut self) -> Option<Event<'a>> {
        self.printed.0.replace(Some(Vec::new()));
        let step = self.machine.step();
        let output = self.printed.0.take().unwrap_or_default();
        let output = String::from_utf8_lossy(&output).into_owned();
        self.steps += 1;
        let changes = self.machine.changes();
        Some(Event::new(self.steps, step?, changes, output, self.program))
    }
}
