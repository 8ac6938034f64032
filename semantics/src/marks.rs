//! What the type of a handle says that its evidence cannot show.

use crate::certificate::Handle;
use rustc_hash::FxHashMap;

/// The marks that go with one [`Certificate`](crate::certificate::Certificate). Like it, they are
/// not trusted: no mark lets a token be copied.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Marks {
    /// A handle that is not listed has no mark.
    pub handles: FxHashMap<Handle, Mark>,
}

/// What is said of one handle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// It is sealed before any step copies or captures it.
    OneShot,
    /// A copy of it freezes the arrays whose tokens it holds, but for those that are pinned.
    Freezable,
    /// It holds a mutable array, which is pinned when the handle is filled.
    MutableArray,
}
