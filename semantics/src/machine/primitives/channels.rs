//! The rules for channels and tubes. A message carries its evidence with it.

use super::ports::Port;
use super::{Answer, Applied, Arguments, FIRST, HEAD, Machine, Primitive, done};
use crate::Rule;
use crate::state::{Demand, Evidence, Kind, Message, ObjectId, Queue, Right, Value};
use crate::trace::Change;

pub(super) static TABLE: &[Primitive] = &[
    Primitive::new("channel_new", Rule::ChannelNew, 1, Demand::Any, channel_new),
    Primitive::new("channel_send", Rule::ChannelSend, 2, FIRST, channel_send),
    Primitive::new(
        "channel_receive",
        Rule::ChannelReceive,
        1,
        HEAD,
        channel_receive,
    )
    .guarded(|machine, arguments| channel(machine, arguments).map(|it| await_message(machine, it))),
    Primitive::new("tube_new", Rule::TubeNew, 1, Demand::Any, tube_new),
    Primitive::new("tube_setup", Rule::TubeSetup, 1, HEAD, tube_setup),
    Primitive::new("tube_send", Rule::TubeSend, 2, FIRST, tube_send),
    Primitive::new("tube_receive", Rule::TubeReceive, 1, HEAD, tube_receive).guarded(
        |machine, arguments| tube(machine, arguments).map(|it| await_message(machine, it)),
    ),
];

/// `channel-new`: a channel has no token.
fn channel_new<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, _: Evidence) -> Answer<'p> {
    let channel = machine.allocate(Kind::Channel(Box::default()), []);
    Ok((Value::Object(channel), Evidence::NOTHING))
}

/// `channel-send`: the message's evidence moves into the queue.
fn channel_send<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let channel = channel(machine, arguments)?;
    let [port, message] = machine.split(evidence)?;
    let port = Port::open(machine, port);
    send(machine, channel, &port, arguments[1], message)
}

/// `channel-receive`: the oldest message's evidence moves to the receiver.
fn channel_receive<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let (channel, port) = (channel(machine, arguments)?, Port::open(machine, evidence));
    receive(machine, channel, &port)
}

/// `tube-new`: a tube has a token, as a mutable block has.
fn tube_new<'p>(machine: &mut Machine<'p>, _: &Arguments<'p>, _: Evidence) -> Answer<'p> {
    let tube = machine.allocate(Kind::Tube(Box::default()), []);
    Ok((Value::Object(tube), machine.mint(tube, Right::Own)))
}

/// `tube-setup`: the token is exchanged for one right to send and one to receive.
fn tube_setup<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let tube = tube(machine, arguments)?;
    machine.retire(evidence, tube, Right::Own)?;
    let ends = [
        machine.mint(tube, Right::Send),
        machine.mint(tube, Right::Receive),
    ];
    let ends = machine.store.pack(ends);
    machine.grant(ends)
}

/// `tube-send`: the right to send is spent.
fn tube_send<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let tube = tube(machine, arguments)?;
    let [outlet, message] = machine.split(evidence)?;
    let mut port = Port::open(machine, outlet);
    machine.retire(std::mem::take(&mut port.core), tube, Right::Send)?;
    send(machine, tube, &port, arguments[1], message)
}

/// `tube-receive`: both rights are now spent, so the tube's token comes back.
fn tube_receive<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    let (tube, mut port) = (tube(machine, arguments)?, Port::open(machine, evidence));
    machine.retire(std::mem::take(&mut port.core), tube, Right::Receive)?;
    let (value, message) = receive(machine, tube, &port)?;
    let inert = machine.mint(tube, Right::Own);
    Ok((value, machine.store.pack([message, inert])))
}

fn send<'p>(
    machine: &mut Machine<'p>,
    object: ObjectId,
    port: &Port,
    value: Value<'p>,
    evidence: Evidence,
) -> Answer<'p> {
    machine.observe(|machine| Change::Deposited(object.0, machine.tokens(*evidence)));
    let message = Message {
        value,
        evidence: port.put_in(machine, evidence),
        clock: machine.publish(),
    };
    machine.heap.outside_bytes += Message::BYTES;
    let queue = queue(machine, object);
    queue.messages.push_back(message);
    let next = queue.waiting.pop_front();
    machine.wake(next);
    done()
}

fn await_message(machine: &mut Machine, object: ObjectId) -> Option<ObjectId> {
    let thread = machine.thread.number;
    let queue = queue(machine, object);
    queue.messages.is_empty().then(|| {
        queue.waiting.push_back(thread);
        object
    })
}

fn receive<'p>(machine: &mut Machine<'p>, object: ObjectId, port: &Port) -> Answer<'p> {
    let message = queue(machine, object)
        .messages
        .pop_front()
        .expect("the guard has seen a message");
    machine.thread.clock.join(&message.clock);
    machine.observe(|machine| Change::Withdrawn(object.0, machine.tokens(*message.evidence)));
    Ok((message.value, port.get_out(machine, message.evidence)))
}

fn channel(machine: &mut Machine, arguments: &Arguments) -> Applied<ObjectId> {
    machine.object(arguments[0], "a channel", |kind| {
        matches!(kind, Kind::Channel(_))
    })
}

fn tube(machine: &mut Machine, arguments: &Arguments) -> Applied<ObjectId> {
    machine.object(arguments[0], "a tube", |kind| matches!(kind, Kind::Tube(_)))
}

fn queue<'m, 'p>(machine: &'m mut Machine<'p>, object: ObjectId) -> &'m mut Queue<'p> {
    match &mut machine.heap[object].kind {
        Kind::Channel(queue) | Kind::Tube(queue) => queue,
        _ => unreachable!("`channel` or `tube` has checked the sort"),
    }
}
