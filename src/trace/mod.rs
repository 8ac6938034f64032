//! A run, step by step: as lines of text or JSON, or as a page to step through.

mod calls;
mod event;
mod handles;
mod narrator;
mod page;
mod picture;
mod summary;
mod tracer;

pub use event::Ending;
pub use page::{Window, page};
pub use tracer::{Printed, Tracer};
