//! The parts of a machine state: the heap, evidence, and threads.

mod arena;
mod clock;
mod evidence;
mod heap;
mod thread;

pub(crate) use clock::Clock;
pub(crate) use evidence::{Evidence, Form, NodeId, Parts, Right, Store, Token};
pub(crate) use heap::{Fields, Heap, Kind, Lock, Message, ObjectId, Queue, Value};
pub(crate) use thread::{Cell, Delivery, Demand, Frame, Task, Thread};
