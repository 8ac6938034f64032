//! A derivation: every choice that a proof of one file needs, as plain data.
//!
//! It is a list of [`Line`]s in the order in which the program is walked. Types and proofs lie in
//! tables, and refer to one another by number. Nothing here is trusted.
#![allow(missing_docs, reason = "each form is stated by the rule of its name")]

use mezzo_syntax::resolved::{
    Binder, Comparison, Constructor, Kind, Mode, Operator, Site, TypeName,
};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use strum::{IntoStaticStr, VariantNames};

/// The proof that one file is well-typed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Derivation {
    /// By [`Var`].
    pub variables: Vec<Variable>,
    /// By [`Handle`]: whether its permission needs no evidence at run time.
    pub weightless: Vec<bool>,
    /// By [`TypeId`]: an outermost form, and its parts.
    pub types: Vec<(Form, SmallVec<[TypeId; 2]>)>,
    /// By [`ProofId`]. Each serves once.
    pub proofs: Vec<Proof>,
    pub lines: Vec<Line>,
}

macro_rules! numbers {
    ($($(#[$doc:meta])* $name:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            /// Its place in a table.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Many<$name> {
            /// Each of them, in order.
            pub fn iter(self) -> impl ExactSizeIterator<Item = $name> + Clone {
                (0..self.count).map(move |offset| $name(self.first.0.saturating_add(offset)))
            }
        }
    )*};
}

numbers! {
    /// A variable of any kind.
    Var
    /// The name of one permission. It is introduced at one place in the derivation.
    Handle
    /// A type, a permission or a value.
    TypeId
    /// A proof of a goal.
    ProofId
}

/// Consecutive numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Many<T> {
    pub first: T,
    pub count: u32,
}

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Variable {
    /// Whatever the rule that binds it says. If none does, it is arbitrary.
    Plain(Kind),
    /// Something that lies hidden in this permission: a field, or the witness of an existential.
    Hidden(Kind, Handle),
    /// This integer.
    Literal(i64),
    /// A value of an interface.
    Imported(Binder),
}

/// The outermost form of a type, a permission or a value. Each comment lists the parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Form {
    Unknown,
    Dynamic,
    Empty,
    /// The type with no value. A block that has adopted nothing adopts it.
    Nobody,
    /// The variable of an enclosing quantifier, counted from the innermost.
    Bound(u32),
    Var(Var),
    /// The arguments.
    Apply(TypeName),
    /// The components.
    Tuple,
    /// The fields, the permission, then what it adopts.
    Block(Constructor),
    /// `=x`
    Singleton,
    /// `x`, `t`: it means `(=x | x @ t)`.
    Named,
    /// A domain, all of which is consumed, and a codomain.
    Arrow,
    /// The body.
    Forall(Quantifier),
    /// The body.
    Exists(Quantifier),
    /// A type, then one or more permissions.
    Bar,
    /// The body, then the subject of the constraint.
    Constrained(Mode),
    /// `x`, `t`
    At,
    /// The conjuncts.
    Star,
    /// Two integers.
    Compare(Comparison),
    /// Arithmetic facts, one of which holds.
    Either,
    Literal(i64),
    /// Two integers.
    Compute(Operator),
    /// A part of a written domain. It is gone once the arrow has been read.
    Consumes,
}

/// What a quantifier binds. Two are equal if their kinds are.
#[derive(Clone, Copy, Debug, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Quantifier {
    pub kind: Kind,
    /// Where it was written, if that is known.
    #[serde(skip)]
    pub binder: Option<Binder>,
}

impl PartialEq for Quantifier {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// One use of a rule, at an expression or a pattern.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Line {
    pub site: Site,
    pub slot: Slot,
    pub action: Action,
}

/// When a line takes effect, in the evaluation of its site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Slot {
    /// Before the file's first definition. The site is 0.
    Prologue,
    /// Before the operands of an expression, or once all of a pattern has matched.
    Enter,
    /// After the operands.
    Before,
    /// With the site's own step.
    Own,
    /// At the start of each call of this function.
    Entry,
    After,
    /// At a `let flex`, which has no site of its own. The site is 0.
    Flexible,
    /// After the file's last definition. The site is 0.
    Epilogue,
}

/// A new value, and the handle of what is known of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outcome {
    pub value: Var,
    pub handle: Handle,
}

/// The choices of a rule for a construct of the program. `wildcards` are the types that each `_`
/// of its annotations stands for, from left to right.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Action {
    /// A step that the program does not show.
    Ghost(Step),
    Import(Outcome),
    /// Names the value of an expression that needs no evidence: a literal, a tuple, a function.
    Value(Outcome),
    Construct(Outcome),
    Builtin {
        wildcards: Many<TypeId>,
        outcome: Outcome,
    },
    /// The permission by which a block is read, written or tested.
    Access {
        handle: Handle,
        shows_token: bool,
    },
    /// The handle of a block's structure after a write or a tag update.
    Update(Handle),
    /// The structure from which a pattern names fields.
    Fields(Handle),
    /// The next `lines` lines are the body's.
    Function {
        wildcards: Many<TypeId>,
        quantified: Many<Var>,
        argument: Outcome,
        lines: u32,
    },
    /// One function of a `let rec`, before any of their bodies.
    Recursive {
        wildcards: Many<TypeId>,
        outcome: Outcome,
    },
    /// With no `result`, it is a tail call.
    Call {
        function: Handle,
        instance: Many<TypeId>,
        argument: ProofId,
        result: Option<Outcome>,
    },
    Return(ProofId),
    /// Proves a premise that needs no evidence: that a value is `()`, or is `dynamic`.
    Premise(ProofId),
    /// `e : t`, `assert`, `pack`, or the annotations inside a pattern.
    Annotation {
        wildcards: Many<TypeId>,
        proof: ProofId,
        into: Handle,
    },
    /// `e [t, …]`. Each argument passes over so many quantifiers.
    Specialise {
        source: Source,
        wildcards: Many<TypeId>,
        skipped: Box<[u32]>,
        outcome: Outcome,
    },
    Give {
        adopter: Handle,
        adoptee: ProofId,
    },
    Take {
        adopter: Handle,
        into: Handle,
    },
    /// What the variable of a `let flex` stands for.
    Flexible(TypeId),
    Join(Box<Join>),
    Export(ProofId),
}

/// What is held after a conditional, and how each arm that ends comes to hold it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Join {
    pub result: TypeId,
    pub permissions: Vec<(TypeId, Handle)>,
    /// The last expression of each arm, and the steps after it. They supply each permission in turn.
    pub arms: Vec<(Site, Vec<Step>)>,
}

/// How a permission is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Source {
    Move(Handle),
    Copy(Handle),
}

impl Source {
    /// The handle that is moved or copied.
    pub fn handle(self) -> Handle {
        match self {
            Self::Move(handle) | Self::Copy(handle) => handle,
        }
    }
}

/// A step from what is held to what else is.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantNames,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Step {
    Split {
        source: Source,
        parts: Many<Handle>,
    },
    /// A block has a `branch`, and one more part than it has fields.
    Destructure {
        source: Source,
        branch: Option<u32>,
        structure: Handle,
        fields: Many<Var>,
        parts: Many<Handle>,
    },
    Open {
        source: Source,
        witnesses: Many<Var>,
        into: Handle,
    },
    Instantiate {
        source: Source,
        instance: Many<TypeId>,
        into: Handle,
    },
    Distribute {
        source: Source,
        into: Handle,
    },
    /// `structure` shows the constructor, unless a test has or the type has no other.
    Unfold {
        source: Source,
        branch: u32,
        structure: Option<Handle>,
        into: Handle,
    },
    StartAdopting {
        source: Handle,
        adoptees: TypeId,
        into: Handle,
    },
    Seal {
        source: Handle,
        into: Handle,
    },
    SameFields(Handle, Handle),
    Have {
        permission: TypeId,
        proof: ProofId,
        into: Handle,
    },
    Generic(Var),
    Alias {
        var: Var,
        value: TypeId,
    },
    Define {
        var: Var,
        term: TypeId,
        into: Handle,
    },
    EqualIntegers {
        integers: [Handle; 2],
        equation: Handle,
    },
    /// Proves the next permission of a join.
    Supply(ProofId),
    Contradiction(Handle, Handle),
    Mismatch(Handle),
    Absurd(Handle),
    /// Proves nothing. It numbers a place where the machine tests an arithmetic fact.
    Probe(u32),
}

impl Step {
    /// Whether it shows that no run gets here. Steps after it are neither checked nor run.
    pub fn ends_the_path(self) -> bool {
        matches!(
            self,
            Self::Contradiction(..) | Self::Mismatch(_) | Self::Absurd(_)
        )
    }
}

/// How a goal follows from what is held.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, IntoStaticStr, VariantNames)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Proof {
    Trivial,
    Use(Source),
    Conjunction(Many<ProofId>),
    Structure {
        source: Source,
        branch: Option<u32>,
        adoptees: Option<Box<Coercion>>,
        parts: Many<ProofId>,
    },
    Fold(u32, ProofId),
    Witness(Many<TypeId>, ProofId),
    Generalise(Many<Var>, ProofId),
    Dynamic(Handle),
    Convert {
        source: Source,
        name: TypeName,
        arguments: Box<[Conversion]>,
    },
    Adapt(Box<Adapter>),
    /// The facts that Z3 is given, oldest first. One marked `false` only serves to name factors.
    Entailed(Box<[(Handle, bool)]>),
    Reflexivity,
    Alternative(u32, ProofId),
    /// The search met an error here, and went on so that the machine can be shown the mistake.
    Missing,
}

/// From a supposed permission to another. There is a `value` unless they are of kind `perm`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Coercion {
    pub value: Option<Var>,
    pub supposed: Handle,
    pub steps: Vec<Step>,
    pub proof: ProofId,
}

/// How one argument of a named type changes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Conversion {
    /// From the old argument to the new.
    pub forward: Option<Coercion>,
    /// From the new argument to the old.
    pub backward: Option<Coercion>,
}

/// A function at another type.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Adapter {
    pub function: Handle,
    /// The goal itself, which may be assumed under its arrow.
    pub itself: Option<Handle>,
    /// For the quantifiers of the goal.
    pub quantified: Many<Var>,
    /// For the quantifiers of the function.
    pub instance: Many<TypeId>,
    /// From the goal's domain to the function's.
    pub before: Coercion,
    /// From the function's codomain to the goal's, unless they are equal.
    pub after: Option<Coercion>,
}
