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
mod quick;
mod races;
mod scheduler;

pub(crate) use primitives::{Primitive, abstract_shape};

use crate::code::{Instruction, MAIN, Operand, Register};
use crate::state::{Clock, Evidence, Heap, Store, Thread, Value};
use crate::trace::{Change, Step};
use crate::{FailureKind, Options, Outcome, Program, Report, Rule, RuleCounts};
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
            self.advance()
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

    fn advance(&mut self) -> Rule {
        self.thread.frame.next += 1;
        let applied = self.apply_instruction_at_hand();
        let rule = applied.unwrap_or_else(|interrupt| self.interrupted(interrupt));
        self.count(rule);
        rule
    }

    #[inline(always)]
    fn count(&mut self, rule: Rule) {
        self.rules.record(rule);
        self.steps += u64::from(rule.is_counted());
    }

    #[inline(always)]
    fn value(&self, operand: Operand) -> Value<'p> {
        self.thread
            .value_in(&self.thread.frame, operand, &self.heap)
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: Value<'p>) {
        self.thread.set(register, self.heap.word(value));
    }

    /// An instruction of the activation at hand.
    #[inline(always)]
    fn instruction(&self, label: usize) -> &'p Instruction {
        let code = self.thread.frame.code;
        if self.options.plain {
            code.original(label)
        } else {
            &code.instructions[label]
        }
    }

    #[inline(never)]
    fn apply_instruction_at_hand(&mut self) -> Applied {
        use Instruction as I;
        match self.instruction(self.thread.frame.next - 1) {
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
            I::Bind { into, source } => self.with_handles(|it| it.bind(*into, *source)),
            I::Pack { into, parts } => self.with_handles(|it| it.pack(*into, parts)),
            I::Unpack { source, parts } => self.with_handles(|it| it.unpack(*source, parts)),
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
    fn interrupted(&self, interrupt: Interrupt) -> Rule {
        if let Interrupt::Demanded = interrupt {
            return Rule::Demand;
        }
        // Forcing goes back to the start of its code before each task.
        let Some(label) = self.thread.frame.next.checked_sub(1) else {
            return Rule::ForceSearch;
        };
        let instruction = self.instruction(label);
        if let Instruction::Call(call) = instruction
            && let Value::Builtin(builtin) = self.value(call.function)
            && let Some(primitive) = builtin.primitive
        {
            return primitive.rule;
        }
        instruction.rule()
    }
}
