//! The names of the machine's rules.

use serde::Serialize;
use strum::{EnumCount, EnumIter, IntoEnumIterator, IntoStaticStr};

/// A rule of the machine. Each step applies exactly one.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    EnumCount,
    EnumIter,
    IntoStaticStr,
    Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    /// Builds a tuple.
    Tuple,
    /// Builds a block, and mints its token if it is mutable.
    Construct,
    /// Builds a function, which captures copies of evidence.
    Closure,
    /// Evaluates a `builtin`.
    Builtin,
    /// Reads a field.
    Read,
    /// Writes a field.
    Write,
    /// Changes a tag, and retires the token if that freezes the block.
    Retag,
    /// Chooses a branch of an `if`.
    If,
    /// Matches a tuple pattern.
    MatchTuple,
    /// Tests a constructor pattern.
    MatchBlock,
    /// Enters a function.
    Call,
    /// Enters a function in place of the caller.
    TailCall,
    /// Hands a block to an adopter.
    Give,
    /// Takes a block back from its adopter.
    Take,
    /// Tests a block's adopter.
    Adopts,
    /// Stops at `fail`, or at a `match` with no arm left.
    Fail,
    /// Computes an integer.
    Arithmetic,
    /// Compares integers.
    Compare,
    /// Compares identities.
    Same,
    /// Writes a value.
    Print,
    /// Makes unchecked evidence.
    Magic,
    /// Allocates an array of vacant cells.
    ArrayVacant,
    /// Allows vacant cells in an array.
    ArrayLoosen,
    /// Makes every cell vacant.
    ArrayClear,
    /// Moves the elements to a new array.
    ArrayDrain,
    /// Fills a cell.
    ArrayPut,
    /// Empties a cell.
    ArrayRemove,
    /// Checks that no cell is vacant.
    ArrayTighten,
    /// Counts the cells.
    ArrayLength,
    /// Reads an element and borrows its evidence.
    ArrayLend,
    /// Puts an element's evidence back.
    ArrayRestore,
    /// Retires an array's token.
    ArrayFreeze,
    /// Makes a free lock.
    LockNew,
    /// Makes a held lock.
    LockNewLocked,
    /// Takes a free lock.
    LockAcquire,
    /// Takes a lock if it is free.
    LockTryAcquire,
    /// Frees a lock.
    LockRelease,
    /// Makes a channel.
    ChannelNew,
    /// Queues a message.
    ChannelSend,
    /// Takes the oldest message.
    ChannelReceive,
    /// Makes a tube.
    TubeNew,
    /// Splits a tube's token into its two ends.
    TubeSetup,
    /// Spends the sending end.
    TubeSend,
    /// Takes the message, and makes the token whole again.
    TubeReceive,
    /// Puts evidence in a shared cell.
    Nest,
    /// Takes nested evidence out.
    Focus,
    /// Puts nested evidence back.
    Defocus,
    /// Starts a thread.
    Spawn,
    /// Suspends a thread that finds a lock held, or no message.
    Wait,
    /// Ends a thread.
    Exit,

    /// Sets the value of a branch.
    Assign,
    /// Leaves a branch.
    Jump,
    /// Leaves a function, an adapter or a coercion.
    Return,
    /// Lets recursive functions see one another.
    Tie,
    /// Offers a value, and duplicable evidence for it, to other modules.
    Export,
    /// Starts the top level of a module.
    StartModule,

    /// Moves evidence to another handle.
    Move,
    /// Copies evidence that holds no token.
    Copy,
    /// Boxes evidence.
    Pack,
    /// Opens a box.
    Unpack,
    /// Forbids copies of a handle.
    Seal,
    /// Undoes the seal of an arm that did not match.
    Unseal,
    /// Builds an adapter.
    Adapt,
    /// Builds a coercion.
    Coercion,
    /// Suspends a conversion on evidence.
    Convert,
    /// Checks an arithmetic fact.
    Claim,
    /// Faults at a point that the checker called dead.
    Unreachable,
    /// Runs an adapter around a call.
    EnterAdapter,
    /// Converts the argument of a function whose type was converted.
    ConvertArgument,
    /// Converts the result of such a function.
    ConvertResult,
    /// Puts a step off until the conversions in its way have been applied.
    Demand,
    /// Moves to the next place in evidence where a conversion may be pending.
    ForceSearch,
    /// Runs a pending coercion.
    ForceCoercion,
    /// Pushes a pending conversion one level down the shape of its type.
    ForceShape,
    /// Retires the token of an array, in a copy that the certificate allows to.
    ForceFreeze,
    /// Makes evidence one-shot, as a wand is packed.
    Enclose,
    /// Undoes that, as a wand is opened.
    Disclose,
    /// Forbids any copy to freeze an array.
    Pin,
}

impl Rule {
    /// Every rule.
    pub fn all() -> impl Iterator<Item = Rule> {
        Rule::iter()
    }

    /// The name that documents and traces use.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether the scheduler and the step limit count it. A run makes the same number of counted
    /// steps with or without certificates.
    pub fn is_counted(self) -> bool {
        self <= Rule::Exit
    }

    /// Whether only a certificate can lead to it.
    pub fn is_ghost(self) -> bool {
        self >= Rule::Move
    }
}

/// How many times each rule was applied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleCounts([u64; Rule::COUNT]);

impl Default for RuleCounts {
    fn default() -> Self {
        RuleCounts([0; Rule::COUNT])
    }
}

impl RuleCounts {
    /// The count of one rule.
    pub fn get(&self, rule: Rule) -> u64 {
        self.0[rule as usize]
    }

    /// Every rule, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (Rule, u64)> {
        Rule::all().zip(self.0)
    }

    /// Adds the counts of another run.
    pub fn merge(&mut self, other: &RuleCounts) {
        for (count, more) in self.0.iter_mut().zip(other.0) {
            *count += more;
        }
    }

    #[inline]
    pub(crate) fn record(&mut self, rule: Rule) {
        self.add(rule, 1);
    }

    #[inline]
    pub(crate) fn add(&mut self, rule: Rule, count: u64) {
        self.0[rule as usize] += count;
    }
}
