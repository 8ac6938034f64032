//! Taking a program from text to an observation, by the same path as `mezzo run`.

use crate::campaign::{Counts, RuleUse};
use crate::judging::Blame;
use crate::other::OtherChecker;
use crate::program::MAIN;
use crate::running::{line_in_main, run, unlike_in_plain_mode};
use crate::tree::Forest;
use crate::{Case, End, Expectation, Observation, Outcome, Problem, Program, Run};
use crate::{Property, Violation, judge, panics};
use mezzo_checker::{CheckOptions, Coverage, Report, Session, Verdict};
use mezzo_checker::{INVALID_DERIVATION, REFUTED_CONDITION};
use mezzo_semantics::{Program as Executable, RuleCounts};
use mezzo_syntax::resolved::Units;
use mezzo_syntax::{Diagnostic, LoadError, LoadOptions, Phase};
use strum::IntoEnumIterator;

/// The bundled modules that the reference does not have.
const OUR_OWN_MODULES: [&str; 5] = ["arith", "array_core", "division", "range", "vector"];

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
    /// If there is one, it is what is tested, and our own checker only helps to judge it.
    pub(crate) other: Option<OtherChecker>,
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
            other: None,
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
        if let Some(mut other) = self.other.take() {
            let result = self.test_other(&mut other, case);
            self.other = Some(other);
            return result;
        }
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
        self.decide_with(program, &self.options())
    }

    /// The same, sooner: a rejection comes with no reason, and the kernel is asked only if `verifies`.
    pub(crate) fn decide_quickly(
        &mut self,
        program: &Program,
        verifies: bool,
    ) -> Option<Observation> {
        let mut options = self.options();
        // Some errors are still worded, so that a panic there is found.
        options.explains_errors = self.tests_laws || program.main.len().is_multiple_of(8);
        options.uses_kernel &= verifies;
        self.decide_with(program, &options)
    }

    fn decide_with(&mut self, program: &Program, options: &CheckOptions) -> Option<Observation> {
        let objection = self.guarded(|tester| {
            let mut report = match tester.check_with(program, options) {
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

    fn load(&self, program: &Program) -> Result<mezzo_syntax::Program, LoadError> {
        let mut options = LoadOptions::default();
        options.siblings = program.beside.clone().into_iter().collect();
        self.session.load_text(MAIN, &program.main, &options)
    }

    /// Where the run with no checker gets stuck, if it does, and no unchecked cast is to blame.
    pub(crate) fn stuck_when_erased(&mut self, case: &Case) -> Option<Problem> {
        let end = self.guarded(|tester| {
            let mut loaded = tester.load(&case.program).ok()?;
            let erased = tester.session.link_erased(&mut loaded).ok()?;
            Some(run(&erased, loaded.sources(), case.schedule).0.end)
        });
        match end.ok()?? {
            End::Faulted(stuck) if !case.program.mentions(&["magic", "builtin"]) => Some(stuck),
            _ => None,
        }
    }

    /// Whether it keeps to the reference's language and library.
    pub(crate) fn is_portable(&mut self, program: &Program) -> bool {
        let has_arithmetic = self.guarded(|tester| {
            let mut loaded = tester.load(program).ok()?;
            let files = loaded.link().ok()?;
            let mut units = files.iter().map(|file| loaded.unit(*file));
            Some(units.any(|unit| !unit.is_bundled && unit.uses_arithmetic))
        });
        has_arithmetic != Ok(Some(true)) && !program.mentions(&OUR_OWN_MODULES)
    }

    fn options(&self) -> CheckOptions {
        let mut options = CheckOptions::default();
        options.find_warnings = false;
        options.find_counterexamples = false;
        options.uses_kernel = self.uses_kernel;
        options
    }

    fn check(&mut self, program: &Program) -> Result<Report, LoadError> {
        self.check_with(program, &self.options())
    }

    fn check_with(
        &mut self,
        program: &Program,
        options: &CheckOptions,
    ) -> Result<Report, LoadError> {
        let loaded = self.load(program)?;
        Ok(self.session.check(&loaded, options))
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
        let (run, counts) = run(&executable, report.program().sources(), schedule);
        self.machine_rules.merge(&counts.rules);
        Some(run)
    }

    fn run_accepted(
        &mut self,
        certified: &Executable,
        report: &Report,
        schedule: u64,
    ) -> Observation {
        let erased = match self.session.link_erased(&mut report.program().clone()) {
            Ok(erased) => erased,
            Err(error) => return refusal(error),
        };
        let sources = report.program().sources();
        let usual = run(certified, sources, schedule);
        self.machine_rules.merge(&usual.1.rules);
        let plain = unlike_in_plain_mode(certified, sources, schedule, &usual).map(Box::new);
        Observation::Accepted {
            run: Run { plain, ..usual.0 },
            erased: run(&erased, sources, schedule).0,
        }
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
