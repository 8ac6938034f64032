//! Failures, faults and limits: each ends the run, and says where and why.

use super::{Interrupt, Machine};
use crate::certificate::Handle;
use crate::code::{Code, Purpose, Slot, Sort};
use crate::state::{CellState, Form, Frame, Kind, Look, ObjectId, Thread, Value};
use crate::{
    Activation, Conflict, Consumption, Failure, FailureKind, Fault, FaultKind, Limit, Location,
    Outcome, Rule, Wait,
};
use mezzo_syntax::FileId;

/// The most activations, and the most blocked threads, that an outcome lists.
const LISTED: usize = 32;

impl Machine<'_> {
    #[cold]
    pub(super) fn end(&mut self, outcome: Outcome) -> Interrupt {
        (self.outcome, self.next_pause) = (Some(outcome), 0);
        Interrupt::Ended
    }

    #[cold]
    pub(super) fn give_up(&mut self, limit: Limit) -> Interrupt {
        self.end(Outcome::GaveUp(limit, Box::new(locate(&self.thread))))
    }

    #[cold]
    pub(super) fn fail(&mut self, kind: FailureKind, message: impl Into<String>) -> Interrupt {
        let (message, location) = (message.into(), locate(&self.thread));
        self.end(Outcome::Failed(Box::new(Failure {
            kind,
            message,
            location,
            waits: Vec::new(),
        })))
    }

    /// Every thread that has not ended is blocked, the main one first among them.
    #[cold]
    pub(super) fn deadlock(&mut self) {
        let waits: Vec<Wait> = self
            .threads()
            .take(LISTED)
            .filter_map(|it| self.wait_of(it))
            .collect();
        let clauses = waits
            .iter()
            .map(|wait| format!("thread {} waits for {}", wait.thread, wait.cause));
        let message = format!(
            "no thread can run: {}",
            clauses.collect::<Vec<_>>().join("; ")
        );
        let location = locate(self.threads().next().unwrap_or(&self.thread));
        let failure = Failure {
            kind: FailureKind::Deadlock,
            message,
            location,
            waits,
        };
        self.end(Outcome::Failed(Box::new(failure)));
    }

    fn wait_of(&self, thread: &Thread) -> Option<Wait> {
        let object = &self.heap[thread.waits_for?];
        let cause = match &object.kind {
            Kind::Lock(lock) => match lock.holder? {
                holder if holder == thread.number => "a lock that it holds itself".into(),
                holder if self.threads().any(|other| other.number == holder) => {
                    format!("a lock that thread {holder} holds")
                }
                holder => format!("a lock that thread {holder} held when it ended"),
            },
            Kind::Tube(_) => "a message on a tube".into(),
            _ => "a message on a channel".into(),
        };
        let (span, allocated) = (thread.user_span(), self.heap.origin(thread.waits_for?));
        Some(Wait {
            thread: thread.number,
            span,
            cause,
            allocated,
        })
    }

    #[cold]
    pub(super) fn fault(&mut self, kind: FaultKind, message: impl Into<String>) -> Interrupt {
        self.fault_about(kind, message, None)
    }

    #[cold]
    pub(super) fn fault_about(
        &mut self,
        kind: FaultKind,
        message: impl Into<String>,
        object: Option<ObjectId>,
    ) -> Interrupt {
        self.raise(self.describe(kind, message.into(), object))
    }

    fn describe(&self, kind: FaultKind, message: String, object: Option<ObjectId>) -> Fault {
        let allocated = object.map(|object| self.heap.origin(object));
        let location = locate(&self.thread);
        Fault {
            kind,
            message,
            location,
            consumed: None,
            allocated,
            conflict: None,
            handle: None,
        }
    }

    /// Ends the run with a fault, under the label that the role of the call at hand gives it.
    fn raise(&mut self, mut fault: Fault) -> Interrupt {
        let frame = self
            .thread
            .frames()
            .find(|frame| frame.code.sort != Sort::Fixed);
        match frame.and_then(|frame| Some((frame, frame.origin()?))) {
            Some((_, origin))
                if origin.purpose == Purpose::Stop && fault.kind == FaultKind::UseAfterConsume =>
            {
                fault.kind = FaultKind::DoubleStop;
                fault.message = "this stops an iterator that has already ended".into();
            }
            Some((frame, origin)) => {
                if let Purpose::OneShot(slot) = origin.purpose
                    && let CellState::Consumed(by) =
                        self.thread.cells[frame.first_cell() + slot.0 as usize].state()
                    && frame.code.origins[by as usize].site != origin.site
                {
                    fault.kind = FaultKind::DoubleWand;
                    fault.message = "this calls a one-shot function that is already spent".into();
                    fault.consumed = consumption(frame.code, by);
                    fault.handle = handle_of(frame.code, slot);
                }
            }
            None => {}
        }
        self.end(Outcome::Faulted(Box::new(fault)))
    }

    /// A handle that holds no evidence was used.
    #[cold]
    pub(super) fn dead_handle(&mut self, slot: Slot, object: Option<ObjectId>) -> Interrupt {
        let CellState::Consumed(by) = self.thread.cell(slot).state() else {
            let message = "this uses a permission that was never held";
            return self.fault_about(FaultKind::MissingPermission, message, object);
        };
        let message = "this uses a permission that has been consumed".into();
        let fault = self.describe(FaultKind::UseAfterConsume, message, object);
        self.raise(Fault {
            consumed: consumption(self.thread.frame.code, by),
            handle: handle_of(self.thread.frame.code, slot),
            ..fault
        })
    }

    #[cold]
    pub(super) fn one_shot_copied(&mut self) -> Interrupt {
        let message = "a permission that can be used once is copied";
        self.fault(FaultKind::DuplicatedPermission, message)
    }

    /// The token of an object was not shown.
    #[cold]
    pub(super) fn lack(&mut self, object: ObjectId, has_another: bool) -> Interrupt {
        let message = if has_another {
            "the permission shown here is for another block"
        } else {
            "this touches a block without its permission"
        };
        self.fault_about(FaultKind::MissingPermission, message, Some(object))
    }

    #[cold]
    pub(super) fn data_race(
        &mut self,
        object: ObjectId,
        is_write: bool,
        earlier: Conflict,
    ) -> Interrupt {
        let noun = |is_write| if is_write { "write" } else { "read" };
        let message = format!(
            "this {} by thread {} races with a {} by thread {}",
            noun(is_write),
            self.thread.number,
            noun(earlier.is_write),
            earlier.thread
        );
        let fault = self.describe(FaultKind::DataRace, message, Some(object));
        self.raise(Fault {
            conflict: Some(earlier),
            ..fault
        })
    }

    #[cold]
    pub(super) fn stuck(&mut self, message: impl Into<String>) -> Interrupt {
        self.fault(FaultKind::Stuck, message)
    }

    /// A value is not of the sort that the step needs. A `builtin` that the machine does not have
    /// stands for a value of any type, so there the run fails, as it would at a call.
    #[cold]
    pub(super) fn not_a(&mut self, value: Value, expected: &str) -> Interrupt {
        match value {
            Value::Builtin(builtin) if builtin.primitive.is_none() => {
                let message = format!("the machine has no builtin `{}`", builtin.name);
                self.fail(FailureKind::UnknownBuiltin, message)
            }
            _ => self.stuck(format!(
                "this needs {expected}, and finds `{}`",
                self.label(value)
            )),
        }
    }

    /// Evidence is not of the sort that the step needs.
    #[cold]
    pub(super) fn misshapen(&mut self, expected: &str) -> Interrupt {
        self.stuck(format!("the evidence here is not that of {expected}"))
    }

    #[cold]
    pub(super) fn misshapen_pack(
        &mut self,
        found: Look,
        branch: Option<u32>,
        count: usize,
    ) -> Interrupt {
        let pack = |count, branch: Option<u32>| match branch {
            Some(branch) => format!("a pack of {count} for branch {branch}"),
            None => format!("a pack of {count}"),
        };
        let found = match self.store.outline(found) {
            Some((Form::Pack(branch), count)) => pack(count, branch),
            Some(_) => "opaque".into(),
            None => "a bare token".into(),
        };
        self.stuck(format!(
            "the evidence here should be {}, and is {found}",
            pack(count, branch)
        ))
    }
}

fn locate(thread: &Thread) -> Location {
    let mut stack = thread
        .frames()
        .filter(|it| it.code.sort == Sort::Function)
        .map(activation);
    // An adapter has the place where it was built. The call that went through it says more.
    let innermost = thread
        .frames()
        .find(|frame| frame.code.sort == Sort::Function);
    Location {
        thread: thread.number,
        span: innermost
            .and_then(Frame::origin)
            .map_or(thread.start, |origin| origin.span),
        stack: stack.by_ref().take(LISTED).collect(),
        omitted: stack.count(),
    }
}

pub(super) fn activation(frame: &Frame) -> Activation {
    Activation {
        function: frame.code.name.clone(),
        span: frame.origin().map(|origin| origin.span).unwrap_or_default(),
        is_bundled: frame.code.is_bundled,
    }
}

fn handle_of(code: &Code, slot: Slot) -> Option<(FileId, Handle)> {
    code.file().zip(code.handles[slot.0 as usize])
}

/// The story of a tombstone.
pub(super) fn consumption(code: &Code, by: u32) -> Option<Consumption> {
    let origin = code.origins.get(by as usize)?;
    let rule = match origin.purpose {
        Purpose::Other => code.instructions[by as usize].rule(),
        Purpose::Give => Rule::Give,
        Purpose::Call | Purpose::OneShot(_) | Purpose::Stop => Rule::Call,
    };
    Some(Consumption {
        rule,
        span: origin.span,
    })
}
