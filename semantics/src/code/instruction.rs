//! The instructions of the core language.

use super::{Code, Name, Register, Slot, Tag};
use crate::Rule;
use crate::machine::Primitive;
use crate::state::Layer;
use mezzo_syntax::resolved::{Comparison, Operator, TypeName};
use smallvec::SmallVec;
use smol_str::SmolStr;

/// A value that takes no step to find.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operand {
    Unit,
    Integer(i64),
    Register(Register),
}

/// Evidence that takes no step to build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Nothing,
    Move(Slot),
    Copy(Slot),
}

impl Source {
    pub fn slot(self) -> Option<Slot> {
        match self {
            Source::Nothing => None,
            Source::Move(slot) | Source::Copy(slot) => Some(slot),
        }
    }
}

/// The parts of a pack, of which most are known to be nothing.
#[derive(Debug)]
pub(crate) struct Layout<T> {
    pub branch: Option<u32>,
    pub size: usize,
    /// The others, each with its position.
    pub present: Box<[(u32, T)]>,
    /// The one part that is present, if the pack is small enough to need no box.
    pub sole: Option<(Layer, T)>,
    /// Its parts, if it has two and no branch, and both are present.
    pub pair: Option<[T; 2]>,
}

impl<T: Copy> Layout<T> {
    pub fn new(branch: Option<u32>, parts: impl IntoIterator<Item = Option<T>>) -> Self {
        let mut size = 0;
        let numbered = (0..).zip(parts).inspect(|_| size += 1);
        let present: SmallVec<[_; 8]> = numbered
            .filter_map(|(position, it)| Some((position, it?)))
            .collect();
        let present = Box::<[_]>::from(&present[..]);
        let sole = match *present {
            [(position, part)] => Layer::new(branch, size, position as usize).zip(Some(part)),
            _ => None,
        };
        let pair = match (branch, size, &*present) {
            (None, 2, &[(_, first), (_, second)]) => Some([first, second]),
            _ => None,
        };
        Layout {
            branch,
            size,
            present,
            sole,
            pair,
        }
    }
}

impl Layout<Source> {
    pub fn of(branch: Option<u32>, parts: impl IntoIterator<Item = Source>) -> Self {
        Layout::new(
            branch,
            parts.into_iter().map(|part| part.slot().map(|_| part)),
        )
    }
}

impl Layout<Slot> {
    /// The layout that packs again what this one unpacks.
    pub fn moved(&self) -> Layout<Source> {
        let present = self
            .present
            .iter()
            .map(|(position, slot)| (*position, Source::Move(*slot)));
        Layout {
            branch: self.branch,
            size: self.size,
            present: present.collect(),
            sole: self.sole.map(|(layer, slot)| (layer, Source::Move(slot))),
            pair: self.pair.map(|slots| slots.map(Source::Move)),
        }
    }
}

/// A block, and the slot in which its token is to be found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub block: Operand,
    pub token: Option<Slot>,
}

/// An index into [`Code::instructions`].
pub(crate) type Label = u32;

/// An instruction. The function that applies its rule says what it does.
#[derive(Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub(crate) enum Instruction {
    Tuple { into: Register, parts: Box<[Operand]> },
    Construct { into: Register, tag: Box<Tag>, fields: Box<[Operand]>, token: Option<Slot> },
    Closure { into: Register, closure: Box<Closure> },
    Builtin { into: Register, builtin: Box<Builtin>, evidence: Option<Slot> },
    Read { into: Register, access: Access, field: Box<Name> },
    Write { access: Access, field: Box<Name>, value: Operand },
    Retag { access: Access, tag: Box<Tag> },
    If { access: Access, otherwise: Label },
    /// The parts go to consecutive registers.
    MatchTuple { subject: Operand, first: Register, arity: u32 },
    MatchBlock { test: Box<Test>, otherwise: Label },
    Call(Box<Call>),
    Give { adopter: Access, adoptee: Operand, evidence: Source },
    Take { adopter: Access, adoptee: Operand, evidence: Option<Slot> },
    Adopts { into: Register, adopter: Access, adoptee: Operand },
    Fail,
    NoMatch,
    Exit,

    Assign { into: Register, value: Operand },
    Jump(Label),
    Return(Operand),
    Tie { closure: Register, values: Box<[Register]> },
    Export { value: Operand, evidence: Source },
    StartModule,

    Bind { into: Slot, source: Source },
    Pack { into: Slot, parts: Layout<Source> },
    Unpack { source: Source, parts: Layout<Slot> },
    Seal(Slot),
    Unseal(Slot),
    Enclose { into: Slot, source: Source },
    Disclose { into: Slot, source: Source },
    Pin(Slot),
    Adapt { into: Slot, adapter: Box<Closure> },
    Coercion { into: Slot, coercion: Box<Closure> },
    /// Without a name, the subject is a token and the one argument is what its block adopts.
    Convert { into: Slot, subject: Source, name: Option<TypeName>, coercions: Source },
    Claim(Box<Claim>),
    Unreachable,
    ConvertResult,
    Force,
}

impl Instruction {
    /// Its rule. A call and a forcing have several, of which this is the plainest.
    pub fn rule(&self) -> Rule {
        use Instruction as I;
        match self {
            I::Tuple { .. } => Rule::Tuple,
            I::Construct { .. } => Rule::Construct,
            I::Closure { .. } => Rule::Closure,
            I::Builtin { .. } => Rule::Builtin,
            I::Read { .. } => Rule::Read,
            I::Write { .. } => Rule::Write,
            I::Retag { .. } => Rule::Retag,
            I::If { .. } => Rule::If,
            I::MatchTuple { .. } => Rule::MatchTuple,
            I::MatchBlock { .. } => Rule::MatchBlock,
            I::Call(_) => Rule::Call,
            I::Give { .. } => Rule::Give,
            I::Take { .. } => Rule::Take,
            I::Adopts { .. } => Rule::Adopts,
            I::Fail | I::NoMatch => Rule::Fail,
            I::Exit => Rule::Exit,
            I::Assign { .. } => Rule::Assign,
            I::Jump(_) => Rule::Jump,
            I::Return(_) => Rule::Return,
            I::Tie { .. } => Rule::Tie,
            I::Export { .. } => Rule::Export,
            I::StartModule => Rule::StartModule,
            I::Bind {
                source: Source::Copy(_),
                ..
            } => Rule::Copy,
            I::Bind { .. } => Rule::Move,
            I::Pack { .. } => Rule::Pack,
            I::Unpack { .. } => Rule::Unpack,
            I::Seal(_) => Rule::Seal,
            I::Unseal(_) => Rule::Unseal,
            I::Enclose { .. } => Rule::Enclose,
            I::Disclose { .. } => Rule::Disclose,
            I::Pin(_) => Rule::Pin,
            I::Adapt { .. } => Rule::Adapt,
            I::Coercion { .. } => Rule::Coercion,
            I::Convert { .. } => Rule::Convert,
            I::Claim(_) => Rule::Claim,
            I::Unreachable => Rule::Unreachable,
            I::ConvertResult => Rule::ConvertResult,
            I::Force => Rule::ForceSearch,
        }
    }
}

/// Code, and the places of the enclosing activation that it captures.
#[derive(Debug)]
pub(crate) struct Closure {
    pub code: Code,
    pub values: Box<[Register]>,
    /// Each is a `Copy`.
    pub evidence: Layout<Source>,
}

/// A `builtin`.
#[derive(Debug)]
pub(crate) struct Builtin {
    pub name: SmolStr,
    pub primitive: Option<&'static Primitive>,
    /// The user declared its type, so nothing is known of its evidence.
    pub is_unchecked: bool,
}

/// The test of a constructor pattern.
#[derive(Debug)]
pub(crate) struct Test {
    pub access: Access,
    pub tag: Tag,
    /// The positions of the fields to read, and where they go.
    pub fields: Vec<(usize, Register)>,
}

/// A call.
#[derive(Debug)]
pub(crate) struct Call {
    pub function: Operand,
    /// One operand, or the components of a tuple, which is built only if the callee needs it whole.
    pub arguments: Box<[Operand]>,
    pub function_evidence: Source,
    pub argument_evidence: Source,
    pub into: Register,
    pub result_evidence: Option<Slot>,
    /// It is in tail position, so it does not count toward the stack limit.
    pub is_last: bool,
    /// The callee's value is the caller's, and so is its evidence, but for `skipped`.
    pub is_tail: bool,
    /// See "Note: what a tail call skips".
    pub skipped: Box<[Change]>,
    /// Where the code after it looks inside its evidence, if it is a tail call.
    pub inspected: Box<[Inspection]>,
}

/// A part of some evidence, with the branch and the size that it must have if it is opened as a pack.
pub(crate) type Inspection = (Path, Option<(Option<u32>, usize)>);

/// The positions that lead from a pack to a part of a part of it.
pub(crate) type Path = SmallVec<[u32; 4]>;

/// Something that ghost code does to the evidence of a result. To do it twice is to do it once.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Change {
    /// Puts nothing in the place of a part.
    Drop(Path),
    Enclose(Path),
    Disclose(Path),
    Pin(Path),
}

/// An arithmetic fact, with both sides in postfix order.
#[derive(Debug)]
pub(crate) struct Claim {
    pub comparison: Comparison,
    pub left: Vec<Postfix>,
    pub right: Vec<Postfix>,
}

/// A symbol of an arithmetic term.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Postfix {
    Operand(Operand),
    Operator(Operator),
}
