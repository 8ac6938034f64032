//! Taking a program from text to an observation, by the same path as `mezzo run`.

use crate::campaign::{Counts, RuleUse};
use crate::judging::Blame;
use crate::program::MAIN;
use crate::tree::Forest;
use crate::{Case, End, Expectation, Observation, Outcome, Problem, Program, Run};
use crate::{Property, Violation, judge, panics};
use mezzo_checker::{CheckOptions, Coverage, Report, Session, Verdict};
use mezzo_checker::{INVALID_DERIVATION, REFUTED_CONDITION};
use mezzo_semantics::{Location, Machine, Outcome as Ending, Program as Executable, RuleCounts};
use mezzo_syntax::{Diagnostic, LoadError, LoadOptions, Phase, Sources, Span};
use std::io;
use strum::IntoEnumIterator;

/// Far more than a generated program takes, and soon reached by an edit that loops.
const MAX_STEPS: u64 = 200_000;
const MAX_MEMORY: usize = 64 << 20;

/// Checks and runs programs, one after another, on the thread that made it.
///
/// ```
/// use mezzo_harness::{Case, Outcome, Program, Tester};
///
/// let case = Case::new(Program::new("val () = print (6 * 7)"));
/// assert_eq!(Tester::new().test(&case), Ok(Outcome::Ran));
/// ```
pub struct Tester {
    new_session: fn() -> Session,
    session: Session,
    uses_kernel: bool,
    pub(crate) tests_laws: bool,
    side_conditions: u64,
    checker_rules: Coverage,
    machine_rules: RuleCounts,
}

/// What a tester has exercised so far.
pub(crate) struct Work {
    pub side_conditions: u64,
    pub checker_rules: Counts<RuleUse>,
    pub machine_rules: Counts,
}

impl Default for Tester {
    fn default() -> Self {
        Self::new()
    }
}

impl Tester {
    /// A tester over the bundled library.
    pub fn new() -> Self {
        Self::over(Session::new)
    }

    /// A session is made anew after each panic.
    pub(crate) fn over(new_session: fn() -> Session) -> Self {
        Self {
            new_session,
            session: new_session(),
            uses_kernel: true,
            tests_laws: false,
            side_conditions: 0,
            checker_rules: Coverage::default(),
            machine_rules: RuleCounts::default(),
        }
    }

    /// Without the kernel and Z3, what the search accepts is judged by the machine alone.
    #[must_use]
    pub fn with_kernel(self, uses_kernel: bool) -> Self {
        Self {
            uses_kernel,
            ..self
        }
    }

    /// Tests every property that applies to a case.
    pub fn test(&mut self, case: &Case) -> Result<Outcome, Violation> {
        self.test_and_blame(case).map_err(|blame| blame.1)
    }

    pub(crate) fn test_and_blame(&mut self, case: &Case) -> Result<Outcome, Blame> {
        match &case.judgment {
            Some(judgment) => self.test_judgment(case, judgment),
            None => self
                .try_program(case)
                .map_err(|it| Box::new((case.clone(), it))),
        }
    }

    pub(crate) fn try_program(&mut self, case: &Case) -> Result<Outcome, Violation> {
        let anyway = match case.expectation {
            Expectation::NearMiss { .. } | Expectation::Exact => true,
            Expectation::Unknown | Expectation::Prints(_) | Expectation::IllFormed => false,
        };
        let seen = self.observe(&case.program, case.schedule, anyway);
        let outcome = judge(&case.expectation, &seen)?;
        if case.reprint {
            print_then_parse(&case.program)?;
        }
        Ok(outcome)
    }

    /// Checks a program, and runs it with and without permissions if it is accepted.
    ///
    /// With `anyway`, a program that lacks a permission is run too, with permissions.
    pub fn observe(&mut self, program: &Program, schedule: u64, anyway: bool) -> Observation {
        let seen = self.guarded(|tester| tester.check_and_run(program, schedule, anyway));
        seen.unwrap_or_else(Observation::Panicked)
    }

    /// The verdict of `mezzo check` with the code of its first error, or else the panic.
    pub fn verdict(&mut self, program: &Program) -> Result<(Verdict, &'static str), Problem> {
        let summary = |errors: &[Diagnostic]| {
            (
                Verdict::of(errors),
                errors.first().map_or("", |first| first.code),
            )
        };
        self.guarded(|tester| match tester.check(program) {
            Ok(report) => summary(&report.diagnostics),
            Err(LoadError::Rejected { diagnostics, .. }) => summary(&diagnostics),
            Err(LoadError::Unreadable { .. }) => (Verdict::Rejected, "unreadable"),
        })
    }

    /// What there is against a program and its modules, without running it.
    pub(crate) fn decide(&mut self, program: &Program) -> Option<Observation> {
        let objection = self.guarded(|tester| {
            let mut report = match tester.check(program) {
                Ok(report) => report,
                Err(error) => return Some(refusal(error)),
            };
            // Linking gathers the errors, and checks the modules.
            let is_done = report.diagnostics.is_empty() && program.beside.is_empty();
            let error = (!is_done).then(|| tester.session.link(&mut report).err());
            tester.count(&report);
            error.flatten().map(refusal)
        });
        objection.unwrap_or_else(|panic| Some(Observation::Panicked(panic)))
    }

    fn count(&mut self, report: &Report) {
        self.side_conditions += report.discharged() as u64;
        self.checker_rules.merge(&report.coverage);
    }

    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Result<T, Problem> {
        let result = panics::catch(|| work(self));
        if result.is_err() {
            self.session = (self.new_session)();
        }
        result
    }

    fn check(&mut self, program: &Program) -> Result<Report, LoadError> {
        let mut options = LoadOptions::default();
        options.siblings = program.beside.clone().into_iter().collect();
        let loaded = self.session.load_text(MAIN, &program.main, &options)?;
        let mut options = CheckOptions::default();
        options.find_warnings = false;
        options.find_counterexamples = false;
        options.uses_kernel = self.uses_kernel;
        Ok(self.session.check(&loaded, &options))
    }

    fn check_and_run(&mut self, program: &Program, schedule: u64, anyway: bool) -> Observation {
        let mut report = match self.check(program) {
            Ok(report) => report,
            Err(error) => return refusal(error),
        };
        let linked = self.session.link(&mut report);
        let seen = match linked {
            Ok(executable) => self.run_accepted(&executable, &report, schedule),
            Err(_) if report.diagnostics.is_empty() && program.lacks_implementation() => {
                Observation::Unlinked
            }
            Err(error) => {
                let mut seen = refusal(error);
                match &mut seen {
                    Observation::Rejected { anyway: run, .. } if anyway => {
                        *run = self.run_anyway(&mut report, schedule);
                    }
                    Observation::Refuted(objection) => {
                        let run = self.run_anyway(&mut report, schedule);
                        let is_the_searchs = report.diagnostics.iter().all(is_objection);
                        objection.overruled = run.filter(|_| is_the_searchs).map(Box::new);
                    }
                    _ => {}
                }
                seen
            }
        };
        self.count(&report);
        seen
    }

    fn run_anyway(&mut self, report: &mut Report, schedule: u64) -> Option<Run> {
        let executable = self.session.link_anyway(report).ok()?;
        Some(self.run_counted(&executable, report, schedule))
    }

    fn run_accepted(
        &mut self,
        certified: &Executable,
        report: &Report,
        schedule: u64,
    ) -> Observation {
        match self.session.link_erased(&mut report.program().clone()) {
            Ok(erased) => Observation::Accepted {
                run: self.run_counted(certified, report, schedule),
                erased: run(&erased, report.program().sources(), schedule).0,
            },
            Err(error) => refusal(error),
        }
    }

    fn run_counted(&mut self, executable: &Executable, report: &Report, schedule: u64) -> Run {
        let (run, rules) = run(executable, report.program().sources(), schedule);
        self.machine_rules.merge(&rules);
        run
    }

    pub(crate) fn work(&self) -> Work {
        let mut work = Work {
            side_conditions: self.side_conditions,
            checker_rules: Counts::default(),
            machine_rules: Counts::default(),
        };
        for rule in mezzo_checker::Rule::iter() {
            *work.checker_rules.entry(rule.name()) = RuleUse {
                applied: self.checker_rules.applied(rule),
                refused: self.checker_rules.refused(rule),
            };
        }
        for (rule, count) in self.machine_rules.iter() {
            *work.machine_rules.entry(rule.name()) = count;
        }
        work
    }
}

/// Whether an error is the kernel's or Z3's, about a derivation that the search found.
fn is_objection(error: &Diagnostic) -> bool {
    [INVALID_DERIVATION, REFUTED_CONDITION].contains(&error.code)
}

fn refusal(error: LoadError) -> Observation {
    let LoadError::Rejected {
        diagnostics,
        sources,
    } = error
    else {
        return Observation::Unlinked;
    };
    let problem = |error: &Diagnostic| {
        let line = line_in_main(error.span, &sources);
        Problem::new(error.code, &error.message, line)
    };
    let objection = diagnostics.iter().find(|error| is_objection(error));
    match (objection, diagnostics.first()) {
        (Some(objection), _) => Observation::Refuted(problem(objection)),
        (None, Some(first)) if first.gave_up => Observation::GaveUp(problem(first)),
        (None, first) => Observation::Rejected {
            phase: first.map_or(Phase::Type, |first| first.phase),
            errors: diagnostics.iter().map(problem).collect(),
            anyway: None,
        },
    }
}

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

fn run(executable: &Executable, sources: &Sources, schedule: u64) -> (Run, RuleCounts) {
    let mut options = mezzo_semantics::Options::default();
    options.seed = schedule;
    options.max_steps = Some(MAX_STEPS);
    options.max_ghost_steps = MAX_STEPS;
    options.max_memory = MAX_MEMORY;
    let mut output = Printed::default();
    let report = Machine::new(executable, &options, &mut output).run();
    // A stop inside the library is put down to the innermost call from the main file.
    let problem = |code: &str, message: String, location: Location| {
        let calls = location.stack.iter().map(|activation| activation.span);
        let mut places = [location.span].into_iter().chain(calls);
        let line = places.find_map(|span| line_in_main(span, sources));
        Problem::new(code, message, line)
    };
    let end = match report.outcome {
        Ending::Finished => End::Finished,
        Ending::Failed(it) => End::Failed(problem(it.kind.name(), it.message, it.location)),
        Ending::Faulted(it) => End::Faulted(problem(it.kind.name(), it.message, it.location)),
        Ending::GaveUp(..) | Ending::OutputError(_) => End::Cut,
    };
    let run = Run {
        output: String::from_utf8_lossy(&output.0).into_owned(),
        end,
        met_unchecked_evidence: report.met_unchecked,
    };
    (run, report.rules)
}

fn line_in_main(span: Span, sources: &Sources) -> Option<usize> {
    let source = sources.source(span.file);
    (source.name() == MAIN).then(|| source.position(span.start).line)
}

fn print_then_parse(program: &Program) -> Result<(), Violation> {
    let round_trip = panics::catch(|| {
        let forest = Forest::parse(program)?;
        let printed = forest.print();
        (Forest::parse(&printed) != Some(forest)).then_some(printed)
    });
    match round_trip {
        Ok(None) => Ok(()),
        Ok(Some(printed)) => {
            let message = format!(
                "its tree is printed as {:?}, which is another",
                printed.main
            );
            Err(Violation::new(Property::PrintThenParse, "tree", message))
        }
        Err(panic) => {
            let message = format!("printing it panics at {panic}");
            Err(Violation::new(Property::NoPanic, &panic.code, message))
        }
    }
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
