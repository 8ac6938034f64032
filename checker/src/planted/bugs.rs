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
    /// Outside the library, a loop sees the affine permissions that it does not preserve.
    LoopCapturesAffine,
    /// Outside the library, a function body sees the permission variables held around it.
    ClosureCapturesAbstractPermission,
    /// A permission that waited for a flexible variable goes to the closure that solves it.
    PendingPermissionIsCaptured,
    /// A closure takes a permission from outside while its type is still flexible.
    PendingFactIsTakenFromOutside,
    /// A permission is used after solving a variable has unfolded it.
    UnfoldedFactIsStillUsed,
    /// A closure is built before the ghost code that fills the handles that it captures.
    ClosureIsBuiltTooEarly,
    /// Outside the library, only the first two conjuncts of `p * q * r` are taken.
    ThirdConjunctIsNotNeeded,
    /// Outside the library, a choice that meets its goal by unification ends the whole search.
    ChoiceDropsTheOtherGoals,
    /// Outside the library, what a frame supplies is not added to that frame.
    FrameIsNotCharged,
    /// A goal that a revised default would meet counts as met, with no second run.
    RevisedDefaultIsNotRechecked,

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
    /// Outside the library, the `| p` of an immutable block does not count toward its mode.
    BranchPermissionHasNoMode,
    /// Outside the library, a fact with several premises needs only the first.
    OnlyTheFirstPremiseIsNeeded,
    /// `duplicable (t a)` gives `duplicable a`, whatever the facts of `t`.
    ConstraintPassesToEveryArgument,
    /// The constraints of a local function still hold after its definition.
    ConstraintOutlivesItsFunction,
    /// Outside the library, a constraint on a variable that is not yet solved is forgotten.
    WaitingConstraintIsDropped,
    /// A mode demanded of a flexible variable may follow from a constraint younger than it.
    DemandUsesLaterConstraints,

    // Variance.
    /// A parameter left of an arrow is covariant.
    DomainIsCovariant,
    /// A parameter is covariant inside any named type.
    NestedArgumentIsCovariant,
    /// A parameter that occurs in both ways has the variance of its last occurrence.
    LastOccurrenceDecides,
    /// An abstract type with no sign is covariant.
    AbstractIsCovariant,
    /// A parameter that occurs only in an `adopts` clause counts as unused.
    AdoptsClauseHasNoVariance,
    /// A parameter left of two arrows is contravariant.
    TwoNegativesStayNegative,
    /// Variance is inferred from the first two branches alone.
    ThirdBranchHasNoVariance,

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
    /// `t x` passes for `t y`, where the arguments are values.
    ValueArgumentIsNotCompared,
    /// An invariant argument is compared only as a contravariant one would be.
    InvariantIsComparedOneWay,
    /// Outside the library, two types are equal if the parts of one begin those of the other.
    EqualityStopsAtTheShorter,
    /// Two constructors of one type are equal types if their fields are.
    SiblingConstructorsAreEqual,
    /// `duplicable a => t` equals `exclusive a => t`.
    ConstraintsOfEitherModeAreEqual,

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
    /// `{a} t` equals `[a] t`.
    ExistentialEqualsUniversal,
    /// A flexible variable may stand for a data type that was defined after it.
    LocalTypeEscapes,
    /// A type opened from an existential counts as older than every flexible variable.
    HiddenTypeEscapes,
    /// Outside the library, the body of `fun [p: perm]` may choose `p`.
    BodyChoosesItsPermission,
    /// `x [t]` does not consume an affine `x @ [a] u`.
    InstantiationKeepsTheOriginal,

    // Calls.
    /// A function need not hand back what it only borrows.
    LoanIsNotReturned,
    /// A call in tail position may have any result.
    TailCallIsNotChecked,
    /// Outside the library, a function hands back only the first thing that it borrows.
    SecondLoanIsNotReturned,
    /// Outside the library, only the first body of a `rec … and …` is checked.
    LaterRecursiveBodiesAreTrusted,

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
    /// Outside the library, a new block has the types of its fields in the order written.
    FieldsAreTypedInWrittenOrder,
    /// Outside the library, a write changes the type of the first field, whichever it names.
    WriteChangesTheFirstField,
    /// Outside the library, the fourth field of a block or a tuple may have any type.
    FourthFieldIsNotChecked,
    /// Outside the library, an annotation inside a pattern is added without being taken.
    InnerAnnotationIsTrusted,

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
    /// `if` takes a type of more than two constructors.
    ConditionHasThreeConstructors,
    /// A permission outlasts a join of many arms if two of them still hold it.
    JoinKeepsWhatTwoArmsKept,
    /// Outside the library, a permission variable outlasts a join even if an arm consumed it.
    JoinKeepsAbstractPermissions,
    /// Outside the library, an arm keeps what it supplies to a join.
    JoinDoesNotChargeItsArms,
    /// Outside the library, values that the first arm found equal are equal after the join.
    EqualityOutlivesItsArm,
    /// A mode constraint that the last arm has learnt holds after the join.
    ConstraintOutlivesItsArm,

    // Adoption.
    /// `give` does not consume the adoptee.
    GiveKeepsTheAdoptee,
    /// A value that is not a mutable block is `dynamic`.
    AnythingIsDynamic,
    /// An adopter of one type passes for an adopter of another.
    AdopteesAreNotCompared,
    /// A folded adopter adopts what its first constructor does.
    FirstClauseSpeaksForAll,
    /// After a tag update, a block counts as having adopted nothing.
    TagUpdateForgetsTheAdoptees,
    /// After a write, a block counts as having adopted nothing.
    WriteForgetsTheAdoptees,
    /// `give` assumes that the type of the adoptee is exclusive, where it should ask.
    GiveAssumesExclusive,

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
    /// Only the first branch of a data type is compared with the interface.
    LaterBranchesMayDiffer,
    /// Outside the library, a declared fact is checked as if every parameter had its mode.
    ExportedFactAssumesItsParameters,
    /// A covariant parameter may be declared contravariant, and the reverse.
    EitherSignKeepsAPromise,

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
    /// Outside the library, the arithmetic facts of a local function still hold after its definition.
    PreconditionOutlivesItsFunction,
    /// Outside the library, an arm that has learnt nothing is left out of the disjunction after a join.
    SilentArmIsLeftOut,
    /// Outside the library, an arm's `{x = e}` holds after the join even if `x` is older than it.
    TestedEquationIsADefinition,
    /// Outside the library, `{x >= 2}` lets `2` stand for `x` in a product.
    LowerBoundFixesAFactor,
    /// Outside the library, two arithmetic facts are equal if their operands are.
    ComparisonsAreEqual,
    /// Outside the library, a goal is accepted once a nonlinear hypothesis has been left out.
    NonlinearFactProvesAnything,
    /// After a join, a vector has the length that it had in the first arm.
    JoinKeepsTheFirstLength,
    /// Outside the library, a branch is dead if the quick search finds no values for its facts.
    UnsampledBranchIsDead,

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
    /// `<=` teaches `<` where it is true.
    AtMostMeansLess,
    /// `/` teaches that its divisor is positive.
    DivisorIsPositive,
    /// `lock::try_acquire` yields the invariant even where it fails.
    FailedTryYieldsTheInvariant,
    /// The right to release a lock is duplicable.
    LockedIsDuplicable,
    /// `array_core::drain` leaves the old array its elements.
    DrainKeepsTheElements,
    /// `inlet a` has the wrong variance.
    InletIsContravariant,
}
