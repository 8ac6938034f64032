//! The rules. `papers/checker.md` is tested against their doc comments.

mod adoption;
mod annotations;
mod arithmetic;
mod blocks;
mod branches;
mod contradictions;
mod expressions;
mod files;
mod functions;
mod holding;
mod interfaces;
mod patterns;
mod proofs;
mod steps;
mod subtyping;
mod unpacking;
