//! The rules for locks, and for starting a thread.

use super::ports::Port;
use super::{Answer, Applied, Arguments, FIRST, HEAD, Machine, Primitive, done};
use crate::Rule;
use crate::code::{Register, Slot, TRUE};
use crate::state::{Cell, Demand, Evidence, Form, Kind, Lock, ObjectId, Right, Value};
use crate::trace::Change;

/// `(l | p * l @ locked)`
const RELEASE: Demand = Demand::Parts(&[HEAD, Demand::Parts(&[Demand::Any, HEAD])]);

pub(super) static TABLE: &[Primitive] = &[
    Primitive::new("lock_new", Rule::LockNew, 1, HEAD, new),
    Primitive::new(
        "lock_new_locked",
        Rule::LockNewLocked,
        1,
        Demand::Any,
        new_locked,
    ),
    Primitive::new("lock_acquire", Rule::LockAcquire, 1, HEAD, acquire).guarded(await_free),
    Primitive::new(
        "lock_try_acquire",
        Rule::LockTryAcquire,
        1,
        HEAD,
        try_acquire,
    ),
    Primitive::new("lock_release", Rule::LockRelease, 1, RELEASE, release),
    Primitive::new("thread_spawn", Rule::Spawn, 1, FIRST, spawn),
];

/// `lock-new`: the lock takes the evidence of its invariant.
fn new<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, evidence: Evidence) -> Answer<'p> {
    let [_, invariant] = machine.split(evidence)?;
    let lock = machine.allocate(Kind::Lock(Box::default()), []);
    free(machine, lock, invariant);
    Ok((Value::Object(lock), Evidence::NOTHING))
}

/// `lock-new-locked`: the caller gets the right to release, and owes the invariant.
fn new_locked<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, _: Evidence) -> Answer<'p> {
    let state = Lock {
        holder: Some(machine.thread.number),
        ..Lock::default()
    };
    let lock = machine.allocate(Kind::Lock(Box::new(state)), []);
    let locked = machine.mint(lock, Right::Release);
    Ok((
        Value::Object(lock),
        machine.store.pack([Evidence::NOTHING, locked]),
    ))
}

fn await_free<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
) -> Applied<Option<ObjectId>> {
    let (lock, thread) = (address(machine, arguments[0])?, machine.thread.number);
    let state = state(machine, lock);
    state.waiting.extend(state.holder.map(|_| thread));
    Ok(state.holder.map(|_| lock))
}

/// `lock-acquire`: the invariant's evidence comes out, with the right to release.
fn acquire<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let lock = address(machine, arguments[0])?;
    let held = hold(machine, lock, evidence);
    machine.grant(held)
}

/// `lock-try-acquire`: as `lock-acquire`, with the evidence inside `True`, if the lock is free.
fn try_acquire<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let lock = address(machine, arguments[0])?;
    if state(machine, lock).holder.is_some() {
        return Ok((false.into(), Evidence::NOTHING));
    }
    let parts = [Evidence::NOTHING, hold(machine, lock, evidence)];
    Ok((
        true.into(),
        machine.store.build(Form::Pack(Some(TRUE.branch)), parts),
    ))
}

/// `lock-release`: the right to release is spent, and the invariant's evidence goes back.
fn release<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let lock = address(machine, arguments[0])?;
    let [port, held] = machine.split(evidence)?;
    let [invariant, locked] = machine.split(held)?;
    machine.retire(locked, lock, Right::Release)?;
    if state(machine, lock).holder.is_none() {
        return Err(machine.stuck("this releases a lock that is not held"));
    }
    let invariant = Port::open(machine, port).put_in(machine, invariant);
    free(machine, lock, invariant);
    done()
}

/// `spawn`: the evidence of the function, and of what it consumes, moves to the new thread.
fn spawn<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let [function, permission] = machine.split(evidence)?;
    let mut thread = machine.new_thread();
    thread.set(Register::CALLEE, machine.heap.word(arguments[0]));
    let argument = machine.store.unit_with(permission);
    *thread.cell_mut(Slot::PARAMETER) = Cell::live(argument);
    *thread.cell_mut(Slot::FUNCTION) = Cell::live(if machine.is_erased {
        Evidence::NOTHING
    } else {
        function
    });
    machine.launch(thread);
    done()
}

/// Takes a free lock, and gives the evidence of `p * l @ locked`.
fn hold(machine: &mut Machine, lock: ObjectId, port: Evidence) -> Evidence {
    let thread = machine.thread.number;
    let state = state(machine, lock);
    state.holder = Some(thread);
    let (invariant, clock) = (
        std::mem::take(&mut state.invariant),
        std::mem::take(&mut state.clock),
    );
    machine.thread.clock.join(&clock);
    machine.observe(|machine| Change::Withdrawn(lock.0, machine.tokens(*invariant)));
    let invariant = Port::open(machine, port).get_out(machine, invariant);
    let locked = machine.mint(lock, Right::Release);
    machine.store.pack([invariant, locked])
}

fn free(machine: &mut Machine, lock: ObjectId, invariant: Evidence) {
    machine.observe(|machine| Change::Deposited(lock.0, machine.tokens(*invariant)));
    let clock = machine.publish();
    let state = state(machine, lock);
    (state.holder, state.invariant, state.clock) = (None, invariant, clock);
    let next = state.waiting.pop_front();
    machine.wake(next);
}

fn address(machine: &mut Machine, value: Value) -> Applied<ObjectId> {
    machine.object(value, "a lock", |kind| matches!(kind, Kind::Lock(_)))
}

fn state<'m>(machine: &'m mut Machine, lock: ObjectId) -> &'m mut Lock {
    match &mut machine.heap[lock].kind {
        Kind::Lock(state) => state,
        _ => unreachable!("`address` has checked the sort"),
    }
}
