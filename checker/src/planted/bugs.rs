//! The planted bugs. Searching the crate for a name finds its one line.

use serde::Serialize;
use strum::{EnumIter, EnumMessage, EnumString, IntoStaticStr};

/// One unsound change to the checker or to the library.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    EnumIter,
    EnumMessage,
    EnumString,
    IntoStaticStr,
    Serialize,
)]
#[strum(serialize_all = "kebab-case")]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Bug {
    // Using permissions.
    /// Subtraction does not consume what it takes, so `consumes` means nothing.
    TakingKeepsThePermission,
    /// A permission that was opened from an existential is never consumed.
    AmmunitionIsKept,
    /// Folding a mutable block leaves its structure held.
    FoldingKeepsTheBlock,
    /// An affine permission stays beside its own unfolding.
    UnfoldingKeepsTheFolded,
    /// A function body sees the affine permissions around it.
    ClosureCapturesAffine,
    /// A block on a cycle is folded with the very goal that is being proved.
    GoalProvesItself,
    /// `x @ =y` holds of any two values.
    SingletonIsNotChecked,
    /// Folding does not ask for the `| p` of a branch.
    BranchPermissionIsNotNeeded,
    /// `assert p` adds `p` without taking it.
    AssertIsNotChecked,

    // Modes.
    /// A mutable block has both modes.
    MutableBlockIsDuplicable,
    /// An immutable block is exclusive.
    ImmutableBlockIsExclusive,
    /// A tuple is duplicable whatever its components are.
    TupleIsAlwaysDuplicable,
    /// `t | p` is duplicable if `t` is.
    BarHidesItsPermission,
    /// The `a` of `{a} t` has every mode.
    HiddenTypeHasEveryMode,
    /// A type or permission variable is duplicable without a constraint.
    VariableIsDuplicable,
    /// `list a` is duplicable even if `a` is not.
    FactHasNoPremises,
    /// A constraint on one variable holds of every other.
    HypothesesAreConfused,
    /// The mode of a data type is that of its first branch.
    FactsComeFromOneBranch,
    /// Modes and variance of recursive types are inferred in a single round.
    FixedPointStopsEarly,
    /// A call does not need its `duplicable a` or `exclusive a`.
    ConstraintIsNotChecked,
    /// A flexible variable forgets the modes that were demanded of it.
    SolutionIgnoresDemands,

    // Variance.
    /// A parameter left of an arrow is covariant.
    DomainIsCovariant,
    /// A parameter is covariant inside any named type.
    NestedArgumentIsCovariant,
    /// A parameter that occurs in both ways has the variance of its last occurrence.
    LastOccurrenceDecides,
    /// An abstract type with no sign is covariant.
    AbstractIsCovariant,

    // Subtyping.
    /// `x @ t u` stays held after it has served as `x @ t v`.
    ConversionKeepsTheOriginal,
    /// Subtyping may use an affine permission from outside.
    CoercionUsesAffine,
    /// What is supposed while one argument of a type is compared stays for the next.
    ArgumentsShareAnEnvironment,
    /// Function subtyping does not check the argument.
    DomainIsNotCompared,
    /// Function subtyping does not check the result.
    CodomainIsNotCompared,
    /// A function passes for `[a] t -> u` if it has one instance of that.
    MonomorphicPassesAsPolymorphic,
    /// While a function is being compared, it has every function type.
    ComparisonAssumesAnyType,
    /// `t u` equals `t v`.
    EqualityIgnoresArguments,

    // Quantifiers.
    /// A flexible variable may stand for a type that is younger than itself.
    FlexibleEscapesItsScope,
    /// A flexible variable keeps its own scope when an older one comes to contain it.
    EscapeThroughAnotherFlexible,
    /// A flexible variable that is solved equals any other type too.
    FlexibleTakesTwoTypes,
    /// Any two type variables are equal.
    RigidVariablesAreEqual,
    /// `x @ [a] t` follows from one instance.
    UniversalIsProvedByOneInstance,
    /// Whoever opens `{a} t` may choose `a`.
    ExistentialIsOpenedFlexibly,
    /// `pack` adds the existential without taking its instance.
    PackIsNotChecked,

    // Calls.
    /// A function need not hand back what it only borrows.
    LoanIsNotReturned,
    /// A call in tail position may have any result.
    TailCallIsNotChecked,

    // Blocks and patterns.
    /// Outside the library, a field is still known to hold its old value after a write.
    WriteKeepsTheOldField,
    /// A write does not need a mutable block.
    ImmutableFieldIsWritten,
    /// A tag update does not need a mutable block.
    ImmutableTagIsUpdated,
    /// A tag update may change the number of fields.
    TagUpdateChangesTheSize,
    /// A tag update that freezes a block leaves its permission as it was.
    FrozenBlockStaysMutable,
    /// A tuple pattern matches a longer tuple.
    TuplePatternIsTooShort,
    /// A data type of several branches is unfolded to its first, with no `match`.
    FirstBranchIsAssumed,

    // Branches and joins.
    /// Outside the library, each arm of an `if` learns what the other should.
    ConditionIsReadBackwards,
    /// An exclusive permission contradicts any other for the same value.
    ExclusiveContradictsAnything,
    /// Two permissions with the same constructor contradict each other.
    SameTagContradicts,
    /// A permission outlasts a join if any arm still holds it.
    JoinKeepsWhatOneArmKept,
    /// What the first arm has learnt or gained is held after the join.
    JoinLeaksTheFirstArm,
    /// A join is its last arm.
    JoinSeesOnlyTheLastArm,
    /// A value that differs between the arms is that of the first.
    JoinEquatesItsValues,
    /// Only the first arm has to supply what a join proposes.
    JoinTrustsItsProposal,

    // Adoption.
    /// `give` does not consume the adoptee.
    GiveKeepsTheAdoptee,
    /// A value that is not a mutable block is `dynamic`.
    AnythingIsDynamic,
    /// An adopter of one type passes for an adopter of another.
    AdopteesAreNotCompared,

    // Interfaces.
    /// The facts of an abstract type are not checked against its definition.
    DeclaredFactIsTrusted,
    /// The variance of an abstract type is not checked against its definition.
    DeclaredVarianceIsTrusted,
    /// An interface may define a type in another way than its implementation.
    DefinitionsMayDiffer,
    /// A value is not checked against its declared type.
    SignatureIsTrusted,
    /// An exported value need not be duplicable.
    AffineValueIsExported,

    // Arithmetic.
    /// `<` is encoded as `<=`.
    LessIsLessOrEqual,
    /// Outside the library, `>=` is encoded as `>`.
    GreaterOrEqualIsGreater,
    /// `a - b` is encoded as `b - a`.
    SubtractionIsReversed,
    /// `a * b` is encoded as `a + b`.
    ProductIsASum,
    /// Division is SMT-LIB's, which does not round toward zero.
    DivisionRoundsDown,
    /// Outside the library, a disjunction is encoded as a conjunction, so both arms of a join hold.
    EitherIsBoth,
    /// A fact that has a counterexample is accepted.
    UnprovedFactIsAccepted,

    // The library's signatures.
    /// `lock::new` lacks its `consumes`.
    LockNewKeepsTheInvariant,
    /// `lock::release` consumes only `l @ locked`.
    ReleaseKeepsTheInvariant,
    /// `lock p` is covariant.
    LockIsCovariant,
    /// `thread::spawn` lacks its `consumes`.
    SpawnKeepsThePermission,
    /// `channel::send` lacks its `consumes`.
    SendKeepsTheMessage,
    /// `channel a` is covariant.
    ChannelIsCovariant,
    /// `tube::send` does not consume the outlet.
    OutletIsReusable,
    /// `outlet a` has the wrong variance.
    OutletIsCovariant,
    /// `nest::nest` lacks its `consumes`.
    NestKeepsThePermission,
    /// An array is duplicable whatever its mode.
    MutableArrayIsDuplicable,
    /// `==` teaches its equality in the wrong arm.
    DifferentMeansEqual,
}
