//! One run of the machine, within the limits of a campaign.

use crate::program::MAIN;
use crate::{End, Problem, Run};
use mezzo_semantics::{Location, Machine, Outcome as Ending, Program as Executable, Report};
use mezzo_syntax::{Sources, Span};
use std::io;

/// Far more than a generated program takes, and soon reached by an edit that loops.
const MAX_STEPS: u64 = 200_000;
const MAX_MEMORY: usize = 64 << 20;

/// What a run has printed. It refuses to outgrow the run's own memory, which cuts the run short.
#[derive(Default)]
struct Printed(Vec<u8>);

impl io::Write for Printed {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if self.0.len() + text.len() > MAX_MEMORY {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.0.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn run(executable: &Executable, sources: &Sources, schedule: u64) -> (Run, Report) {
    run_in_mode(executable, sources, schedule, false)
}

/// The run with every shortcut off, unless it is the same as `usual`.
pub(crate) fn unlike_in_plain_mode(
    executable: &Executable,
    sources: &Sources,
    schedule: u64,
    usual: &(Run, Report),
) -> Option<Run> {
    let (plain, report) = run_in_mode(executable, sources, schedule, true);
    let is_cut = plain.end == End::Cut || usual.0.end == End::Cut;
    let is_same = report.agrees_with(&usual.1) && (is_cut || plain.output == usual.0.output);
    (!is_same).then_some(plain)
}

fn run_in_mode(
    executable: &Executable,
    sources: &Sources,
    schedule: u64,
    plain: bool,
) -> (Run, Report) {
    let mut options = mezzo_semantics::Options::default();
    options.plain = plain;
    options.seed = schedule;
    options.max_steps = Some(MAX_STEPS);
    options.max_ghost_steps = MAX_STEPS;
    options.max_memory = MAX_MEMORY;
    let mut output = Printed::default();
    let report = Machine::new(executable, &options, &mut output).run();
    // A stop inside the library is put down to the innermost call from the main file.
    let problem = |code: &str, message: &str, location: &Location| {
        let calls = location.stack.iter().map(|activation| activation.span);
        let mut places = [location.span].into_iter().chain(calls);
        let line = places.find_map(|span| line_in_main(span, sources));
        Problem::new(code, message, line)
    };
    let end = match &report.outcome {
        Ending::Finished => End::Finished,
        Ending::Failed(it) => End::Failed(problem(it.kind.name(), &it.message, &it.location)),
        Ending::Faulted(it) => End::Faulted(problem(it.kind.name(), &it.message, &it.location)),
        Ending::GaveUp(..) | Ending::OutputError(_) => End::Cut,
    };
    let run = Run {
        output: String::from_utf8_lossy(&output.0).into_owned(),
        end,
        met_unchecked_evidence: report.met_unchecked,
        plain: None,
    };
    (run, report)
}

pub(crate) fn line_in_main(span: Span, sources: &Sources) -> Option<usize> {
    let source = sources.source(span.file);
    (source.name() == MAIN).then(|| source.position(span.start).line)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn output_past_the_limit_is_refused() {
        let mut printed = Printed::default();
        printed.write_all(&vec![b'0'; MAX_MEMORY]).unwrap();
        assert!(printed.write_all(b"0").is_err());
        assert_eq!(printed.0.len(), MAX_MEMORY);
    }
}
