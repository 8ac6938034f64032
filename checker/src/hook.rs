//! The marks that planted bugs leave in the rules. A reader of the rules can skip them all.

/// The place of a planted bug. Without the feature `planted-bugs` it is `false`, or does nothing.
///
/// - `planted!(Name)` tells whether the bug is on.
/// - `planted!(Name => action);` does something if it is.
/// - `planted!(Name => let x = wrong);` gives `x` another value if it is.
///
/// The last two may have `if condition` after the name.
macro_rules! planted {
    ($bug:ident) => {{
        #[cfg(feature = "planted-bugs")]
        let is_on = $crate::planted::is_on($crate::planted::Bug::$bug);
        #[cfg(not(feature = "planted-bugs"))]
        let is_on = false;
        is_on
    }};
    ($bug:ident $(if $condition:expr)? => let $name:ident = $wrong:expr) => {
        let $name = if planted!($bug) $(&& $condition)? { $wrong } else { $name };
    };
    ($bug:ident $(if $condition:expr)? => $action:expr) => {
        if planted!($bug) $(&& $condition)? {
            $action;
        }
    };
}
