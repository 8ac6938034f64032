//! The features that programs use, and the mistakes that near misses make.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumCount, EnumIter, EnumString, IntoStaticStr};

/// A part of the language that a program may use.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Display,
    EnumCount,
    EnumIter,
    EnumString,
    IntoStaticStr,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Feature {
    /// References, which every program may use.
    References,
    /// Tuples.
    Tuples,
    /// Options, lists and sums from the library.
    LibraryData,
    /// Invented data types, mutable or not.
    DataTypes,
    /// Parameters on those.
    TypeParameters,
    /// Recursive and mutually recursive data types.
    RecursiveTypes,
    /// Permissions in the branches of a data type.
    BranchPermissions,
    /// Invented aliases.
    TypeAliases,
    /// Types written with a bar or a singleton.
    BarTypes,
    /// Functions stored in data.
    FunctionValues,
    /// Several names for one value.
    Aliasing,
    /// Calls that consume their argument.
    Consumption,
    /// Moves into tuples and blocks.
    Packing,
    /// Moves out of tuples and blocks.
    PartialMoves,
    /// Nested patterns, and the order of evaluation.
    Patterns,
    /// Writes that change a type.
    StrongUpdates,
    /// Changes of constructor.
    TagUpdates,
    /// Changes to an immutable constructor.
    Freezing,
    /// Conditionals and matches, and what holds after them.
    Joins,
    /// Branches that contradictory permissions rule out.
    DeadBranches,
    /// Singleton types and physical equality.
    Equalities,
    /// Loops, and callbacks that run several times.
    Loops,
    /// Invented functions.
    Functions,
    /// Local functions that take permissions for outer variables.
    Closures,
    /// Functions over any type.
    TypePolymorphism,
    /// Functions over any permission.
    PermissionPolymorphism,
    /// Copies of duplicable values, and mode constraints.
    Modes,
    /// Subtyping under type constructors.
    Subtyping,
    /// Subtyping between functions, with framing.
    FunctionSubtyping,
    /// Existential types and permissions.
    Existentials,
    /// Types that the checker must infer from later uses.
    FlexibleVariables,
    /// Loans that a one-shot function ends.
    Wands,
    /// Wands made of wands.
    WandComposition,
    /// Iterators under stacks of combinators, with early stops.
    Iterators,
    /// The iterator over mutable trees, as an abstract type.
    TreeIterators,
    /// Pairs of continuations.
    Continuations,
    /// Modules with abstract types.
    Modules,
    /// Library functions over lists, options and suspensions.
    LibraryCalls,
    /// `give`, `take` and `adopts`.
    Adoption,
    /// Arrays.
    Arrays,
    /// Permissions nested in a region.
    Nesting,
    /// Locks, and the references built on them.
    Locks,
    /// Threads.
    Threads,
    /// Channels.
    Channels,
    /// Tubes.
    Tubes,
    /// Arithmetic permissions.
    Arithmetic,
}

const _: () = assert!(Feature::COUNT <= 64, "a set of features is one word");

impl Feature {
    pub(super) fn bit(self) -> u64 {
        1 << self as u32
    }

    /// Whether portable programs may use it.
    pub fn is_portable(self) -> bool {
        use Feature::{Arithmetic, BarTypes, BranchPermissions, DeadBranches, FlexibleVariables};
        !matches!(
            self,
            Arithmetic | BarTypes | BranchPermissions | DeadBranches | FlexibleVariables
        )
    }
}

/// A kind of near miss.
///
/// They come in three runs: uses of a permission that was consumed, other mistakes of ownership,
/// and values of the wrong shape.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Display,
    EnumCount,
    EnumIter,
    EnumString,
    IntoStaticStr,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mistake {
    /// A value is used after a call consumed it.
    UseAfterConsume,
    /// A value is used after it moved into something that was consumed.
    UseAfterMove,
    /// A whole is used after one of its parts was consumed.
    PartialMove,
    /// A part is used after its whole was consumed.
    StaleField,
    /// A call, a constructor or a pattern takes one permission twice.
    SamePermissionTwice,
    /// An operand needs what an earlier operand consumed.
    WrongOrder,
    /// A function consumes what it only borrowed.
    LoanNotReturned,
    /// An affine permission is treated as duplicable.
    AffineCopy,
    /// A value is used after a join, although one branch consumed it.
    ConsumedInBranch,
    /// A loop consumes what it preserves.
    LoopConsumes,
    /// A one-shot function is called twice.
    DoubleWand,
    /// A value is used while a wand or an iterator holds it.
    UseWhileLent,
    /// A borrowed element is used after it was given back.
    UseAfterRelease,
    /// An iterator is stopped after it has ended.
    DoubleStop,
    /// An iterator is advanced after it has ended.
    NextAfterStop,
    /// An iterator is advanced while an element is out.
    NextBeforeRelease,
    /// Both continuations of a pair are called.
    BothContinuations,
    /// A block is used, or given again, after it was given.
    UseAfterGive,
    /// What a lock owns is used without holding the lock.
    UnguardedAccess,
    /// A lock is released twice.
    DoubleRelease,
    /// A value is used after another thread got it.
    SharedWithThread,
    /// A message is used after it was sent.
    UseAfterSend,
    /// An end of a tube is used twice.
    TubeReuse,
    /// A nested permission is used without focusing on it, or focused on twice.
    UseWhileNested,
    /// A value is used after it was stored in an array or a shared reference.
    UseAfterStore,

    /// A function uses an affine permission from outside.
    AffineCapture,
    /// A function that needs a duplicable type gets an affine one.
    UnsatisfiedConstraint,
    /// A loop uses what it does not preserve.
    LoopLacksPermission,
    /// A permission is taken from a type that only mentions it.
    ForgedPermission,
    /// Subtyping under a function or a constructor uses an affine permission from outside.
    OuterPermissionInCoercion,
    /// One abstract permission stands in for another.
    ConfusedPermissions,
    /// A cycle of mutable blocks is folded into a recursive type.
    CyclicFold,
    /// An interface states a mode that the implementation lacks.
    FalseFact,
    /// A module exports a value that is not duplicable.
    AffineExport,
    /// An interface hides that a function consumes or needs something.
    FalseSignature,
    /// `give` or `take` is used without owning the adopter.
    TakeWithoutAdopter,

    /// A value is given a type that differs somewhere from its own.
    WrongType,
    /// A parameter that is not covariant is treated as if it were.
    WrongVariance,
    /// A function is given a domain that it cannot handle.
    WrongDomain,
    /// A function is given a result that it does not produce.
    WrongCodomain,
    /// A block is used at the type that it had before an update.
    StaleType,
    /// An immutable or frozen block is written or retagged.
    WriteToImmutable,
    /// A tag update is taken to keep the names or change the number of fields.
    WrongTagUpdate,
    /// A pattern, a field access or a condition does not fit its value.
    WrongPattern,
    /// After a join, a value has the type that only one branch gave it.
    JoinLeaksType,
    /// After a join, a block has the tag that only one branch gave it.
    JoinLeaksTag,
    /// After a join, an equality holds that only one branch established.
    JoinLeaksEquality,
    /// Two values are taken to be equal where they are not.
    WrongEquality,
    /// A branch that runs is taken to be dead.
    FalseContradiction,
    /// A type that is not exclusive is used where one must be.
    NotExclusive,
    /// One inferred type is used as two.
    FlexibleAtTwoTypes,
    /// An inferred type is set to a variable that is bound further in.
    FlexibleEscapes,
    /// Something other than a function is made polymorphic.
    GeneralisedValue,
    /// One type variable stands in for another.
    ConfusedVariables,
    /// The contents of two packages are mixed.
    ConfusedExistentials,
    /// An abstract type is used as its representation, or as another type.
    BrokenAbstraction,
    /// What is given or taken is not of the type that the adopter adopts.
    WrongAdoptee,
    /// An arithmetic fact is claimed that fails at one edge.
    OffByOne,
    /// An arithmetic fact is carried across a write or a join.
    StaleFact,
}

impl Mistake {
    /// Whether it presents a consumed permission, so that a run in spite of it must fault.
    pub(super) fn must_fault(self) -> bool {
        self < Mistake::AffineCapture
    }

    /// Whether it takes a value that owns a mutable block to make it.
    pub(super) fn is_about_ownership(self) -> bool {
        self < Mistake::WrongType
    }
}
