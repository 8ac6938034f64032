//! The switch for the checker's planted bugs, where they edit the resolver.
//!
//! This module exists only with the feature `planted-bugs`.

use std::cell::Cell;

include!(concat!(env!("OUT_DIR"), "/woven/bugs.in"));

thread_local! {
    static ON: Cell<Option<&'static str>> = const { Cell::new(None) };
}

/// Says which bug is on in this thread, by its name. The checker's `with_bug` calls this.
pub fn switch_to(bug: Option<&'static str>) {
    ON.set(bug);
}

#[allow(dead_code, reason = "there may be no bug in this crate")]
pub(crate) fn is_on(bug: &str) -> bool {
    ON.get() == Some(bug)
}
