//! Tests of the machine with no checker: programs run erased, or with hand-built certificates.

mod conversions;
mod dishonest;
mod erased;
mod limits;
mod noise;
mod one_shot;
mod primitives;
mod sites;
mod support;
mod threads;
mod traces;
