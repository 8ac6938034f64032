//! Values: how to make one of a type, what it weighs, and what it owns.

use super::types::{Definitions, Hiding, Ty, Wrapper};
use crate::generate::choices::Choices;

#[derive(Clone, Debug)]
pub enum Value {
    Int(i64),
    Tuple(Vec<Value>),
    Block {
        definition: usize,
        branch: usize,
        fields: Vec<Value>,
    },
    /// A reader or a consumer, which adds `offset` to the weight of its argument.
    Function {
        wrapper: Wrapper,
        domain: Ty,
        offset: i64,
    },
    /// Any other wrapper, with the value that it holds or makes.
    Wrapped(Wrapper, Box<Value>),
    Hidden(Hiding, Ty, Box<Value>),
}

/// What the machine can tell about a value at a glance.
#[derive(PartialEq)]
enum Form {
    Int,
    Tuple(usize),
    Block(usize),
    Function,
    Array,
    Cell,
}

/// How many blocks deep a value goes before it keeps to first branches.
const DEPTH: usize = 3;

impl Value {
    /// The parts of a tuple or a block.
    pub fn parts(&self) -> &[Value] {
        match self {
            Value::Tuple(parts) | Value::Block { fields: parts, .. } => parts,
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Value] {
        match self {
            Value::Tuple(parts) | Value::Block { fields: parts, .. } => parts,
            _ => &mut [],
        }
    }

    pub fn branch(&self) -> usize {
        match self {
            Value::Block { branch, .. } => *branch,
            _ => 0,
        }
    }

    /// A type that this value plainly does not have.
    pub fn alien_type(&self) -> Ty {
        match self {
            Value::Int(_) => Ty::reference(Ty::Int),
            _ => Ty::Int,
        }
    }

    fn form(&self) -> Form {
        match self {
            Value::Int(_) => Form::Int,
            Value::Tuple(parts) => Form::Tuple(parts.len()),
            Value::Block { definition, .. } => Form::Block(*definition),
            Value::Function { wrapper, .. } | Value::Wrapped(wrapper, _) => wrapper.form(),
            Value::Hidden(hiding, ..) => hiding.form(),
        }
    }
}

impl Wrapper {
    fn form(self) -> Form {
        match self {
            Wrapper::MutableArray | Wrapper::FrozenArray => Form::Array,
            Wrapper::Cell => Form::Cell,
            Wrapper::Guarded => Form::Tuple(2),
            _ => Form::Function,
        }
    }
}

impl Hiding {
    fn form(self) -> Form {
        match self {
            Hiding::Object => Form::Function,
            Hiding::Package | Hiding::SharedPackage => Form::Tuple(2),
        }
    }
}

impl Definitions {
    pub fn value(&self, ty: &Ty, choices: &mut Choices) -> Value {
        self.value_within(DEPTH, ty, choices)
    }

    /// The one value of `ty` that functions are tried on.
    pub fn sample(&self, ty: &Ty) -> Value {
        self.value(ty, &mut Choices::fixed())
    }

    fn value_within(&self, depth: usize, ty: &Ty, choices: &mut Choices) -> Value {
        let all = |types: &[Ty], depth, choices: &mut Choices| {
            let types = types.iter();
            (types.map(|ty| self.value_within(depth, ty, choices))).collect()
        };
        match self.head(ty) {
            Ty::Int => Value::Int(choices.between(0, 9)),
            Ty::Unknown | Ty::Parameter(_) => Value::Tuple(Vec::new()),
            Ty::Rigid(rigid) => self.value_within(depth, &rigid.actual, choices),
            Ty::Tuple(parts) => Value::Tuple(all(&parts, depth, choices)),
            Ty::Named(definition, arguments) => {
                let branches = self.branches(definition);
                // Later branches hold more, so they get the larger share.
                let draw = choices.below(if depth == 0 {
                    1
                } else {
                    2 * branches.len() - 1
                });
                let branch = draw.div_ceil(2);
                let fields = branches[branch].field_types(&arguments);
                let depth = depth.saturating_sub(usize::from(branches.len() > 1));
                Value::Block {
                    definition,
                    branch,
                    fields: all(&fields, depth, choices),
                }
            }
            Ty::Wrapped(wrapper @ (Wrapper::Reader | Wrapper::Consumer), domain) => {
                Value::Function {
                    wrapper,
                    domain: (*domain).clone(),
                    offset: choices.between(0, 9),
                }
            }
            Ty::Wrapped(wrapper, inner) => {
                Value::Wrapped(wrapper, Box::new(self.value_within(depth, &inner, choices)))
            }
            Ty::Hidden(hiding) => {
                let witness = if hiding != Hiding::SharedPackage && choices.below(4) > 0 {
                    Ty::reference(Ty::Int)
                } else {
                    Ty::Int
                };
                let hidden = self.value_within(depth, &witness, choices);
                Value::Hidden(hiding, witness, Box::new(hidden))
            }
        }
    }

    /// The types of the parts of a tuple or a block.
    pub fn part_types(&self, ty: &Ty, value: &Value) -> Vec<Ty> {
        match self.head(ty) {
            Ty::Tuple(parts) => parts.to_vec(),
            Ty::Named(definition, arguments) => {
                self.branches(definition)[value.branch()].field_types(&arguments)
            }
            _ => Vec::new(),
        }
    }

    /// Whether observing a value at `ty` looks at nothing.
    pub fn is_opaque(&self, ty: &Ty) -> bool {
        let head = self.head(ty);
        matches!(
            head,
            Ty::Unknown | Ty::Rigid(_) | Ty::Wrapped(Wrapper::OneShot, _)
        )
    }

    /// The number that observing `value` at `ty` gives: its integers and branch numbers, summed.
    pub fn weight(&self, ty: &Ty, value: &Value) -> i64 {
        match (self.head(ty), value) {
            (Ty::Int, Value::Int(number)) => *number,
            (ty @ (Ty::Tuple(_) | Ty::Named(..)), _) => {
                let types = self.part_types(&ty, value);
                let parts = types.iter().zip(value.parts());
                let parts = parts.map(|(ty, part)| self.weight(ty, part));
                value.branch() as i64 + parts.sum::<i64>()
            }
            (Ty::Wrapped(wrapper, given), Value::Function { domain, offset, .. }) => {
                let argument = self.sample(&given);
                let returned = (wrapper == Wrapper::Reader).then(|| self.weight(&given, &argument));
                offset + self.weight(domain, &argument) + returned.unwrap_or(0)
            }
            (Ty::Wrapped(Wrapper::OneShot, _), _) => 0,
            (Ty::Wrapped(_, inner), Value::Wrapped(_, held)) => self.weight(&inner, held),
            (Ty::Hidden(_), Value::Hidden(_, witness, hidden)) => self.weight(witness, hidden),
            _ => 0,
        }
    }

    /// Whether owning `value` at `ty` means owning a mutable block.
    ///
    /// If so, no sound checker lets it be used twice, however much it knows about the value.
    pub fn holds_token(&self, ty: &Ty, value: &Value) -> bool {
        self.finds_token(ty, value, true)
    }

    /// Whether weighing `value` at `ty` touches such a block, and so faults without its token.
    pub fn shows_token(&self, ty: &Ty, value: &Value) -> bool {
        self.finds_token(ty, value, false)
    }

    fn finds_token(&self, ty: &Ty, value: &Value, sees_all: bool) -> bool {
        let inside = |ty: &Ty, value: &Value| self.finds_token(ty, value, sees_all);
        match (&self.head(ty), value) {
            _ if !sees_all && self.is_opaque(ty) => false,
            (Ty::Rigid(rigid), _) => inside(&rigid.actual, value),
            (Ty::Named(definition, _), _) if self.branches(*definition)[value.branch()].mutable => {
                true
            }
            (ty @ (Ty::Tuple(_) | Ty::Named(..)), _) => {
                let types = self.part_types(ty, value);
                let mut parts = types.iter().zip(value.parts());
                parts.any(|(ty, part)| inside(ty, part))
            }
            (Ty::Wrapped(Wrapper::MutableArray, _), _) => true,
            (ty @ Ty::Wrapped(..), Value::Wrapped(_, held)) => {
                self.owns(ty, 0) && inside(&ty.children()[0], held)
            }
            (Ty::Hidden(_), Value::Hidden(_, witness, hidden)) => inside(witness, hidden),
            _ => false,
        }
    }

    /// Whether observing `value` at `ty` goes wrong, so that no sound checker gives it that type.
    pub fn clashes(&self, ty: &Ty, value: &Value) -> bool {
        let ty = self.head(ty);
        let expected = match &ty {
            Ty::Unknown | Ty::Parameter(_) | Ty::Rigid(_) => return false,
            Ty::Int => Form::Int,
            Ty::Tuple(parts) => Form::Tuple(parts.len()),
            Ty::Named(definition, _) => Form::Block(*definition),
            Ty::Wrapped(wrapper, _) => wrapper.form(),
            Ty::Hidden(hiding) => hiding.form(),
        };
        match (expected, value.form()) {
            (expected, found) if expected == found => self.clashes_inside(&ty, value),
            (Form::Block(_), Form::Block(found)) => self.lacks_field(&ty, found, value.branch()),
            _ => true,
        }
    }

    /// Whether `ty` is read by a field that the branch lacks. A match on it would merely fail.
    fn lacks_field(&self, ty: &Ty, definition: usize, branch: usize) -> bool {
        let present = &self.branches(definition)[branch].fields;
        let is_absent = |(name, _): &(String, Ty)| present.iter().all(|field| field.0 != *name);
        (self.record(ty)).is_some_and(|(record, _)| record.fields.iter().any(is_absent))
    }

    /// Whether `ty` is observed by reading its fields, with no match.
    pub fn is_read_by_field(&self, ty: &Ty) -> bool {
        self.record(ty).is_some_and(|(_, types)| !types.is_empty())
    }

    fn clashes_inside(&self, ty: &Ty, value: &Value) -> bool {
        use Wrapper::{Consumer, Maker, OneShot, Reader};
        match (ty, value) {
            (
                Ty::Wrapped(claimed @ (Reader | Consumer), given),
                Value::Function {
                    wrapper, domain, ..
                },
            ) => {
                let argument = self.sample(given);
                let keeps_loan = (*claimed, *wrapper) == (Reader, Consumer);
                self.clashes(domain, &argument) || keeps_loan && self.holds_token(domain, &argument)
            }
            (Ty::Wrapped(OneShot, _), _) => false,
            (Ty::Wrapped(Maker, inner), Value::Wrapped(OneShot, held)) => {
                self.clashes(inner, held) || self.holds_token(inner, held)
            }
            (Ty::Wrapped(_, inner), Value::Wrapped(_, held)) => self.clashes(inner, held),
            (Ty::Hidden(Hiding::SharedPackage), Value::Hidden(_, witness, hidden)) => {
                self.holds_token(witness, hidden)
            }
            _ => {
                let types = self.part_types(ty, value);
                let mut parts = types.iter().zip(value.parts());
                parts.any(|(ty, part)| self.clashes(ty, part))
            }
        }
    }
}
