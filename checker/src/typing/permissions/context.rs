//! The current permission, indexed by variable. It is persistent, so a branch or a choice point
//! costs what it touches.
//!
//! # Note: Anchors
//!
//! Each fact is filed under one variable, its *anchor*, so that a goal looks at few facts.
//!
//! ```text
//! x @ list a     the value x
//! p              the permission variable p itself
//! locked l       Var::FLOATING: an abstract permission is about no one value
//! x @ ?a, ?p     Var::PENDING: it cannot be expanded until the flexible variable is solved
//! ```

use super::arithmetic::Known;
use super::table::Table;
use crate::typing::List;
use crate::typing::draft::NO_HANDLE;
use crate::typing::report::Route;
use crate::typing::types::{Head, Hypothesis, Level, Ty, Var};
use mezzo_kernel::derivation::{self, Handle, Many, Source};
use mezzo_semantics::certificate::Quantity;
use mezzo_syntax::Span;
use smallvec::SmallVec;
use std::rc::Rc;

/// The derivation's name for a permission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Evidence {
    pub handle: Handle,
    /// Another fact has the same handle, so it is only ever copied.
    is_shared: bool,
}

impl Evidence {
    /// For an equality that the kernel knows already, and for what an error left missing.
    pub const NONE: Self = Self {
        handle: NO_HANDLE,
        is_shared: true,
    };

    pub fn owned(handle: Handle) -> Self {
        let is_shared = false;
        Self { handle, is_shared }
    }

    pub fn moved(self) -> Source {
        match self.is_shared {
            true => self.copied(),
            false => Source::Move(self.handle),
        }
    }

    pub fn copied(self) -> Source {
        Source::Copy(self.handle)
    }

    pub fn shared(self) -> Self {
        let is_shared = true;
        Self { is_shared, ..self }
    }
}

/// One conjunct: `anchor @ ty`, or the permission `ty` if its anchor is not a value.
///
/// A tuple or a block here is a *structure*: all its fields are singletons, and its evidence is
/// the block's token alone.
#[derive(Clone, Debug)]
pub struct Fact {
    pub id: u32,
    /// The variable that it was first given for. See Note: Anchors.
    pub anchor: Var,
    pub ty: Ty,
    pub evidence: Evidence,
    /// When it came to be held. What is opened from it later was there to be opened then.
    pub born: Level,
    /// The handle that came to be held then, of which this fact is a part.
    pub origin: Handle,
    /// How many functions enclose the place where it came to be held.
    pub depth: u32,
    /// It is duplicable, and its unfolding is held beside it.
    pub is_unfolded: bool,
    /// It was found duplicable when it was added. If not, it may have become so since.
    pub was_duplicable: bool,
}

impl Fact {
    pub fn is_structure(&self) -> bool {
        matches!(self.ty.head(), Head::Tuple | Head::Block(_))
    }

    /// The depth of the outermost function whose constraints can be about it. Only the function that
    /// holds a structure knows what its fields equal, so `duplicable Ref { contents = x }` from
    /// further out says nothing of it.
    pub fn outermost_constraints(&self) -> u32 {
        if self.is_structure() { self.depth } else { 0 }
    }
}

/// A permission that is no longer held, and what took it.
#[derive(Clone, Debug)]
pub struct Spent {
    pub fact: Fact,
    pub span: Span,
    /// The function that took it, if a call did.
    pub callee: Option<Var>,
    /// Only some branches before a join lost it.
    pub is_partial: bool,
    /// After an error, the goal that took it.
    pub route: Route,
}

/// An existential that was opened, and the variables that stand for its witnesses.
#[derive(Debug)]
pub struct Opening {
    pub subject: Option<Var>,
    pub ty: Ty,
    pub witnesses: Many<derivation::Var>,
}

/// All that is known of one variable.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// An older variable that is equal to it, and holds its facts.
    pub equal_to: Option<Var>,
    /// The depth of the function that learnt that equality.
    pub merged_at: u32,
    /// Oldest first.
    pub facts: SmallVec<[Fact; 2]>,
    pub spent: Option<Rc<Spent>>,
    /// What was last spent before it was given a permission again.
    pub regained: Option<Rc<Spent>>,
    /// A permission that it once had, of an exclusive type or `dynamic`.
    pub block_witness: Option<Handle>,
    /// The type that it was last given, where expanding that opened an existential.
    pub given_as: Option<Ty>,
    /// How many existentials had been opened by then.
    pub given_at: u32,
    /// The latest type of the form `{v: value} t` that it was given. What is opened says more, so
    /// this is only a last guess.
    pub packed_as: Option<Ty>,
    /// How a function of this depth finds its value at run time, for arithmetic claims.
    pub quantity: Option<Rc<(u32, Quantity)>>,
    touched_at: usize,
}

#[derive(Clone, Default)]
pub struct Context {
    entries: Table<Entry>,
    /// The variables whose entries changed, latest first, and once each between two marks.
    touched: List<Var>,
    latest_mark: usize,
    pub hypotheses: List<Hypothesis>,
    pub equalities: List<(Var, Var)>,
    pub openings: List<Opening>,
    /// The latest fact of a type with no values, such as `[a] a`.
    pub bottom: Option<Rc<Fact>>,
    pub arithmetic: Known,
    /// How many functions, real or compared, enclose this point.
    pub depth: u32,
    /// The mark at which the innermost of those began.
    pub scope_start: usize,
    /// The revision of the variables at which no pending permission could be expanded.
    pub settled_at: u64,
    /// The latest permission that was added as `empty` only by default.
    pub held_default: Option<Var>,
    pub is_contradictory: bool,
}

impl Context {
    pub fn entry(&self, var: Var) -> Option<&Entry> {
        self.entries.get(var.index())
    }

    pub fn entry_mut(&mut self, var: Var) -> &mut Entry {
        let entry = self.entries.get_mut(var.index());
        if entry.touched_at <= self.latest_mark {
            self.touched.push(var);
            entry.touched_at = self.touched.len();
        }
        entry
    }

    /// Notes the present, for [`Self::touched_since`].
    pub fn mark(&mut self) -> usize {
        self.latest_mark = self.touched.len();
        self.latest_mark
    }

    /// The present, as a mark would give it.
    pub fn touches(&self) -> usize {
        self.touched.len()
    }

    /// The facts on a representative, usable or not, oldest first.
    pub fn facts(&self, var: Var) -> &[Fact] {
        self.entry(var).map_or(&[], |entry| &entry.facts)
    }

    /// The variables touched since a mark, oldest variable first.
    pub fn touched_since(&self, start: usize) -> Vec<Var> {
        let mut vars: Vec<Var> = self
            .touched
            .iter()
            .take(self.touched.len() - start)
            .copied()
            .collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }
}
