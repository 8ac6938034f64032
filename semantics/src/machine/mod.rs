//! The machine: its state, and the choice of the rule that applies to it.

mod adoption;
mod blocks;
mod calls;
mod collector;
mod endings;
mod force;
mod ghost;
mod handles;
mod inspect;
mod modules;
mod observer;
mod one_shot;
mod packs;
mod primitives;
mod print;
mod races;
mod scheduler;

pub(crate) use primitives::{Primitive, abstract_shape};

use crate::code::{Instruction, MAIN};
use crate::state::{Clock, Evidence, Frame, Heap, Store, Thread, Value};
use crate::trace::{Change, Step};
use crate::{FailureKind, Options, Outcome, Program, Report, Rule, RuleCounts};
use packs::Handles;
use std::io::Write;

/// A run of a [`Program`].
pub struct Machine<'p> {
    program: &'p Program,
    options: Options,
    output: &'p mut dyn Write,
    is_erased: bool,
    heap: Heap<'p>,
    store: Store<'p>,
    /// The thread that takes the next step.
    thread: Thread<'p>,
    scheduler: scheduler::Scheduler<'p>,
    races: races::Detector,
    /// How many modules have been started.
    modules: usize,
    exports: Vec<(Value<'p>, Evidence)>,
    /// The number of counted steps so far.
    steps: u64,
    /// The value of `steps` at which the scheduler and the limits are next consulted.
    next_pause: u64,
    /// The memory in use at which the collector next runs.
    next_collection: usize,
    /// A value of `steps`, and how many adapters and conversions have run since.
    ghost_steps: (u64, u64),
    rules: RuleCounts,
    met_unchecked: bool,
    changes: Option<Vec<Change>>,
    outcome: Option<Outcome>,
}

/// Why a rule did not apply.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Interrupt {
    /// Conversions are being applied. The instruction has had no effect, and will be tried again.
    Demanded,
    /// The run has its outcome.
    Ended,
}

/// The result of a rule, or of a part of one.
pub(crate) type Applied<T = Rule> = Result<T, Interrupt>;

impl<'p> Machine<'p> {
    /// The first state of a run. `print` writes to `output`.
    pub fn new(program: &'p Program, options: &Options, output: &'p mut dyn Write) -> Self {
        let start = program
            .units
            .last()
            .map(|unit| unit.start)
            .unwrap_or_default();
        let mut machine = Machine {
            program,
            options: options.clone(),
            output,
            is_erased: program.is_erased(),
            heap: Heap::default(),
            store: Store::default(),
            thread: Thread::new(0, &MAIN, start, Clock::default()),
            scheduler: scheduler::Scheduler::new(options.seed),
            races: races::Detector::default(),
            modules: 0,
            exports: Vec::with_capacity(program.units.iter().map(|it| it.exports.len()).sum()),
            steps: 0,
            next_pause: 0,
            next_collection: collector::MIN_GROWTH.min(options.max_memory),
            ghost_steps: (0, 0),
            rules: RuleCounts::default(),
            met_unchecked: false,
            changes: (options.trace && !program.is_erased()).then(Vec::new),
            outcome: None,
        };
        machine.pause();
        machine
    }

    /// Applies one rule, unless the run has ended.
    pub fn step(&mut self) -> Option<Step> {
        if self.outcome.is_some() {
            return None;
        }

        let (thread, frame) = (self.thread.number, &self.thread.frame);
        let origin = frame.code.origins.get(frame.next);
        let span = origin.map_or_else(|| self.thread.span(), |origin| origin.span);
        let rule = if self.changes.is_some() {
            self.advance_observed()
        } else {
            self.advance_alone()
        };
        if self.steps >= self.next_pause {
            self.pause();
        }
        Some(Step { rule, thread, span })
    }

    /// Takes all the steps that are left.
    pub fn run(mut self) -> Report {
        self.changes = None;
        loop {
            if let Some(report) = self.report() {
                return report;
            }
            if self.options.plain {
                self.step();
                continue;
            } else if self.is_erased {
                self.run_to_pause::<false>()
            } else {
                self.run_to_pause::<true>()
            }
            self.pause();
        }
    }

    #[inline(never)]
    fn run_to_pause<const HAS_GHOSTS: bool>(&mut self) {
        while self.steps < self.next_pause {
            if !HAS_GHOSTS || self.rearrange_all() {
                let Frame { code, next, .. } = self.thread.frame;
                self.advance(&code.instructions[next]);
            }
        }
    }

    /// Takes, in one go, the steps ahead that only rearrange evidence. Says whether all applied.
    #[inline(always)]
    fn rearrange_all(&mut self) -> bool {
        let Frame { code, next, .. } = self.thread.frame;
        let mut handles = Handles {
            cells: self.thread.own_cells(),
            store: &mut self.store,
            instruction: next as u32,
            is_plain: false,
        };
        loop {
            let instruction = &code.instructions[handles.instruction as usize];
            match handles.apply(instruction) {
                Some(Ok(rule)) => self.rules.record(rule),
                Some(Err(refusal)) => {
                    self.thread.frame.next = handles.instruction as usize + 1;
                    let interrupt = self.answer(refusal);
                    self.rules.record(self.interrupted(instruction, interrupt));
                    return false;
                }
                None => {
                    self.thread.frame.next = handles.instruction as usize;
                    return true;
                }
            }
            handles.instruction += 1;
        }
    }

    #[inline(never)]
    fn rearrange(&mut self, instruction: &Instruction) -> Applied {
        self.with_handles(|handles| handles.apply(instruction).unwrap_or(Ok(instruction.rule())))
    }

    /// How the run ended, once it has.
    pub fn outcome(&self) -> Option<&Outcome> {
        self.outcome.as_ref()
    }

    /// What the last step did to the permissions. It is empty unless [`Options::trace`] is set.
    pub fn changes(&self) -> &[Change] {
        self.changes.as_deref().unwrap_or_default()
    }

    fn report(&self) -> Option<Report> {
        Some(Report {
            outcome: self.outcome.clone()?,
            met_unchecked: self.met_unchecked,
            steps: self.steps,
            threads: self.scheduler.threads_started(),
            rules: self.rules.clone(),
        })
    }

    /// One copy of every rule for single steps, beside those in the loops.
    #[inline(never)]
    fn advance_alone(&mut self) -> Rule {
        self.advance(self.next_instruction())
    }

    fn next_instruction(&self) -> &'p Instruction {
        let Frame { code, next, .. } = self.thread.frame;
        if self.options.plain {
            code.original(next)
        } else {
            &code.instructions[next]
        }
    }

    #[inline(always)]
    fn advance(&mut self, instruction: &'p Instruction) -> Rule {
        self.thread.frame.next += 1;
        let rule = match self.apply(instruction) {
            Ok(rule) => rule,
            Err(interrupt) => self.interrupted(instruction, interrupt),
        };
        self.rules.record(rule);
        self.steps += u64::from(rule.is_counted());
        rule
    }

    #[inline(always)]
    fn apply(&mut self, instruction: &'p Instruction) -> Applied {
        use Instruction as I;
        match instruction {
            I::Tuple { into, parts } => self.tuple(*into, parts),
            I::Construct {
                into,
                tag,
                fields,
                token,
            } => self.construct(*into, tag, fields, *token),
            I::Closure { into, closure } => self.closure(*into, closure),
            I::Builtin {
                into,
                builtin,
                evidence,
            } => self.builtin(*into, builtin, *evidence),
            I::Read {
                into,
                access,
                field,
            } => self.read(*into, access, field),
            I::Write {
                access,
                field,
                value,
            } => self.write(access, field, *value),
            I::Retag { access, tag } => self.retag(access, tag),
            I::If { access, otherwise } => self.branch(access, *otherwise),
            I::MatchTuple {
                subject,
                first,
                arity,
            } => self.match_tuple(*subject, *first, *arity),
            I::MatchBlock { test, otherwise } => self.match_block(test, *otherwise),
            I::Call(call) => self.call(call),
            I::Give {
                adopter,
                adoptee,
                evidence,
            } => self.give(adopter, *adoptee, *evidence),
            I::Take {
                adopter,
                adoptee,
                evidence,
            } => self.take_back(adopter, *adoptee, *evidence),
            I::Adopts {
                into,
                adopter,
                adoptee,
            } => self.adopts(*into, adopter, *adoptee),
            I::Fail => Err(self.fail(FailureKind::Fail, "`fail` was reached")),
            I::NoMatch => Err(self.fail(FailureKind::Match, "no pattern matches the value")),
            I::Exit => self.exit(),
            I::Assign { into, value } => self.assign(*into, *value),
            I::Jump(target) => self.jump(*target),
            I::Return(value) => self.return_from(*value),
            I::Tie { closure, values } => self.tie(*closure, values),
            I::Export { value, evidence } => self.export(*value, *evidence),
            I::StartModule => self.start_module(),
            I::Bind { .. } | I::Pack { .. } | I::Unpack { .. } => self.rearrange(instruction),
            I::Seal(slot) => self.seal(*slot),
            I::Unseal(slot) => self.unseal(*slot),
            I::Enclose { into, source } => self.enclose(*into, *source),
            I::Disclose { into, source } => self.disclose(*into, *source),
            I::Pin(slot) => self.pin(*slot),
            I::Adapt { into, adapter } => self.adapt(*into, adapter),
            I::Coercion { into, coercion } => self.coercion(*into, coercion),
            I::Convert {
                into,
                subject,
                name,
                coercions,
            } => self.convert(*into, *subject, *name, *coercions),
            I::Claim(claim) => self.claim(claim),
            I::Unreachable => self.unreachable(),
            I::ConvertResult => self.convert_result(),
            I::Force => self.force(),
        }
    }

    /// The rule of a step that made a demand, or ended the run.
    #[cold]
    fn interrupted(&self, instruction: &Instruction, interrupt: Interrupt) -> Rule {
        if let Interrupt::Demanded = interrupt {
            return Rule::Demand;
        }
        if let Instruction::Call(call) = instruction
            && let Value::Builtin(builtin) = self.thread.value(call.function)
            && let Some(primitive) = builtin.primitive
        {
            return primitive.rule;
        }
        instruction.rule()
    }
}
