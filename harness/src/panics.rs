//! Turning a panic into a value, so that it is a finding and not the end of a campaign.

use crate::Problem;
use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static PLACE: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs `work`. After a panic, the caller must discard whatever `work` was changing.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, Problem> {
    install_hook();
    let was_catching = IS_CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CATCHING.set(was_catching);
    result.map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().map(ToString::to_string);
        let message = literal.or_else(|| payload.downcast_ref::<String>().cloned());
        Problem::new(&PLACE.take(), message.unwrap_or_default(), None)
    })
}

/// Only a hook learns where a panic was. Panics outside [`catch`] still go to the earlier hook.
fn install_hook() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match panic.location() {
            Some(place) if IS_CATCHING.get() => {
                PLACE.set(format!("{}:{}", place.file(), place.line()));
            }
            _ => earlier(panic),
        }));
    });
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_a_problem_with_its_place() {
        let (result, line) = (super::catch(|| panic!("index {}", 7)), line!());
        let problem = result.unwrap_err();
        assert_eq!(problem.message, "index 7");
        assert_eq!(problem.code, format!("{}:{line}", file!()));
    }
}
