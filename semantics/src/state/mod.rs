//! The parts of a machine state: the heap, evidence, and threads.

mod arena;
mod cell;
mod clock;
mod evidence;
mod heap;
mod thread;
mod word;

pub(crate) use cell::{Cell, CellState};
pub(crate) use clock::Clock;
pub(crate) use evidence::{
    Captured, Evidence, Form, Layer, Layers, Look, NodeId, Parts, Right, Store,
};
pub(crate) use heap::{Fields, Heap, Kind, Lock, Message, ObjectId, Queue, Value};
pub(crate) use thread::{Delivery, Demand, Frame, Task, Thread};
pub(crate) use word::Word;
