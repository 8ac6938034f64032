//! What an observer sees of a run: steps, changes to permissions, and whole states.

use crate::certificate::Handle;
use crate::{Activation, Consumption, Rule};
use mezzo_syntax::resolved::{Binder, Site};
use mezzo_syntax::{FileId, Span};
use serde::Serialize;
use smol_str::SmolStr;

/// The number of a heap object. It may be used again once the object is unreachable.
pub type ObjectNumber = usize;

/// One step of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// The rule that applied, or that failed or faulted if the step ended the run.
    pub rule: Rule,
    /// The thread that stepped.
    pub thread: usize,
    /// The expression that it worked on.
    pub span: Span,
}

/// Where a thread stands between two steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing<'p> {
    /// The thread.
    pub thread: usize,
    /// How many activations lie under the one at hand.
    pub depth: usize,
    /// The file whose code and handles that activation has. The machine's own code has none.
    pub file: Option<FileId>,
    /// The name of its function or module. An adapter or a coercion has none.
    pub function: Option<&'p str>,
    /// The expression or pattern of its next instruction, and the place of that.
    pub next: Option<(Site, Span)>,
}

/// One thing that a step did to the permissions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// A token came to be.
    Minted(ObjectNumber),
    /// A token was shown, and stayed where it was.
    Shown(ObjectNumber),
    /// A token ceased to be.
    Retired(ObjectNumber),
    /// A handle gave up its evidence.
    Consumed(Option<Handle>, Tokens),
    /// A handle received evidence. A place that the machine made for itself has no number.
    Filled(Option<Handle>, Tokens),
    /// A handle's evidence was copied.
    Copied(Option<Handle>),
    /// A handle can no longer be copied.
    Sealed(Option<Handle>),
    /// Evidence went into the keeping of an adopter, a lock, a channel or a tube.
    Deposited(ObjectNumber, Tokens),
    /// Evidence came out of such keeping.
    Withdrawn(ObjectNumber, Tokens),
}

/// The tokens inside some evidence.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Tokens {
    /// The objects of the outermost ones.
    pub objects: Vec<ObjectNumber>,
    /// There may be more.
    pub is_partial: bool,
}

/// A picture of a state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Snapshot {
    /// The threads that have not ended.
    pub threads: Vec<ThreadView>,
    /// The objects that their variables and tokens reach, nearest first.
    pub objects: Vec<ObjectView>,
    /// Something was left out, to keep within the size asked for.
    pub is_partial: bool,
}

/// A thread in a [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ThreadView {
    /// Its number.
    pub thread: usize,
    /// The lock, channel or tube for which it waits.
    pub waits_for: Option<ObjectNumber>,
    /// Its activations, from the inside out.
    pub frames: Vec<FrameView>,
}

/// An activation in a [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameView {
    /// Its function and place.
    pub activation: Activation,
    /// How many activations lie under it, as in [`Standing::depth`].
    pub depth: usize,
    /// The variables that have a value so far, in the order of their binding.
    pub variables: Vec<(Binder, ValueView)>,
    /// The handles that have been filled.
    pub handles: Vec<HandleView>,
}

/// A handle in a [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HandleView {
    /// Its number, unless the machine made the place for itself.
    pub handle: Option<Handle>,
    /// What it holds.
    pub state: HandleState,
}

/// The state of a handle that has been filled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum HandleState {
    /// It holds evidence.
    Live(Tokens),
    /// It holds evidence that cannot be copied.
    Sealed(Tokens),
    /// It holds a tombstone.
    Consumed(Consumption),
}

/// A value in a [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum ValueView {
    /// A value that is not in the heap, as `print` shows it.
    Text(SmolStr),
    /// A pointer.
    Object(ObjectNumber),
}

/// A heap object in a [`Snapshot`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ObjectView {
    /// Its number.
    pub object: ObjectNumber,
    /// Its constructor, or its sort in angle brackets.
    pub label: SmolStr,
    /// Where it was allocated.
    pub allocated: Span,
    /// Its fields by name, or its parts by position.
    pub fields: Vec<(SmolStr, ValueView)>,
    /// The block that has adopted it.
    pub adopter: Option<ObjectNumber>,
    /// Who has its token.
    pub holder: Holder,
}

/// Who has the token of an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Holder {
    /// The object needs none.
    Shared,
    /// A handle of an activation.
    Frame {
        /// The activation's thread.
        thread: usize,
        /// An index into [`ThreadView::frames`].
        frame: usize,
        /// An index into [`FrameView::handles`].
        handle: usize,
    },
    /// An adopter, a lock, a channel or a tube.
    Object(ObjectNumber),
    /// The block in which its permission is nested.
    Nested,
    /// Nobody in the picture: the token was dropped, or the run has no permissions.
    Nobody,
}
