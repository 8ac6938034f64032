//! One grammar of all types, with every form in every position.
//!
//! A type is a [`Form`] over parts, so that a traversal needs a case only for the forms that bind
//! a name. Nothing here asks the checker, or shares code with it.

mod contexts;
mod definitions;
mod drawing;
mod editing;
mod inventing;
mod library;
mod modes;
mod overstating;
mod scoping;
mod spelling;

pub use definitions::{Body, Definition, Definitions};
pub use drawing::Drawer;
pub use editing::Site;
pub use library::library;
pub use mezzo_syntax::surface::{Comparison, Kind, Mode, Operator};
pub use spelling::{binders, mode_name};

use smol_str::SmolStr;
use std::sync::Arc;
use strum::IntoStaticStr;

pub type Name = SmolStr;

/// A type, a permission, a value, or a term of arithmetic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ty {
    pub form: Form,
    pub parts: Arc<[Ty]>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    pub name: Name,
    pub kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constructor {
    pub name: Name,
    pub is_mutable: bool,
    pub fields: Vec<Name>,
}

/// Each comment shows the parts, in order.
#[derive(Clone, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub enum Form {
    Unknown,
    Dynamic,
    Empty,
    Variable(Variable),
    /// `name t u`, which is of this kind.
    Apply(Name, Kind),
    Tuple,
    /// `C { f: t; g: u | p }`. The permission is always there, if only as `empty`.
    Block(Arc<Constructor>),
    /// `block adopts t`
    Adopts,
    /// `=x`
    Singleton,
    /// `x: t`
    Named,
    Consumes,
    Arrow,
    Forall(Variable, Binding),
    Exists(Variable, Binding),
    /// `t | p`
    Bar,
    /// `t | mode u`
    Constrained(Mode),
    /// `x @ t`
    Anchored,
    Star,
    /// `{left < right}`
    Fact(Comparison),
    Literal(i64),
    Operation(Operator),
}

/// Where a quantifier comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Written,
    /// It stands for an `x: t`, so no type application or `pack` can name it.
    Implied,
}

impl Form {
    pub fn of(self, parts: impl IntoIterator<Item = Ty>) -> Ty {
        let parts = parts.into_iter().collect();
        Ty { form: self, parts }
    }

    pub fn leaf(self) -> Ty {
        let parts = Arc::default();
        Ty { form: self, parts }
    }
}

impl Variable {
    pub fn new(name: &str, kind: Kind) -> Self {
        let name = name.into();
        Self { name, kind }
    }

    pub fn ty(&self) -> Ty {
        Form::Variable(self.clone()).leaf()
    }
}

impl Ty {
    pub fn apply(name: &str, arguments: impl IntoIterator<Item = Ty>) -> Ty {
        Form::Apply(name.into(), Kind::Type).of(arguments)
    }

    pub fn int() -> Ty {
        Ty::apply("int", [])
    }

    pub fn unit() -> Ty {
        Form::Tuple.leaf()
    }

    pub fn reference(self) -> Ty {
        Ty::apply("ref", [self])
    }

    pub fn value(name: &str) -> Ty {
        Variable::new(name, Kind::Value).ty()
    }

    /// A permission that holds everywhere, and is about a function.
    pub fn known_permission() -> Ty {
        Form::Arrow
            .of([Ty::int().reference(), Ty::int()])
            .at("postincr")
    }

    /// `name @ self`
    pub fn at(&self, name: &str) -> Ty {
        Form::Anchored.of([Ty::value(name), self.clone()])
    }

    /// `(consumes self) -> result`
    pub fn into_function(self, result: Ty) -> Ty {
        Form::Arrow.of([Form::Consumes.of([self]), result])
    }

    pub fn for_all(self, variables: &[Variable]) -> Ty {
        let bind = |body, it: &Variable| Form::Forall(it.clone(), Binding::Written).of([body]);
        variables.iter().rev().fold(self, bind)
    }

    /// A term of arithmetic counts as a value.
    pub fn kind(&self) -> Kind {
        match &self.form {
            Form::Variable(Variable { kind, .. }) | Form::Apply(_, kind) => *kind,
            Form::Empty | Form::Anchored | Form::Star | Form::Fact(_) => Kind::Perm,
            Form::Literal(_) | Form::Operation(_) => Kind::Value,
            Form::Forall(..) | Form::Exists(..) | Form::Consumes => self.parts[0].kind(),
            _ => Kind::Type,
        }
    }

    /// The name of a variable or of an applied type. Any other form has the empty name.
    pub fn name(&self) -> &str {
        match &self.form {
            Form::Variable(Variable { name, .. }) | Form::Apply(name, _) => name,
            _ => "",
        }
    }

    /// The name of its form, for reports. They tell apart the kinds that a form has or binds.
    pub fn form_name(&self) -> &'static str {
        let by_kind = |kind: &Kind, [ty, permission, value]: [&'static str; 3]| match kind {
            Kind::Type => ty,
            Kind::Perm => permission,
            Kind::Value => value,
        };
        match &self.form {
            Form::Variable(it) => by_kind(
                &it.kind,
                ["type-variable", "perm-variable", "value-variable"],
            ),
            Form::Forall(it, _) => {
                by_kind(&it.kind, ["forall-type", "forall-perm", "forall-value"])
            }
            Form::Exists(it, _) => {
                by_kind(&it.kind, ["exists-type", "exists-perm", "exists-value"])
            }
            form => form.into(),
        }
    }

    pub fn map(&self, change: impl FnMut(&Ty) -> Ty) -> Ty {
        match self.parts.is_empty() {
            true => self.clone(),
            false => self.form.clone().of(self.parts.iter().map(change)),
        }
    }

    pub fn with_part(&self, position: usize, part: Ty) -> Ty {
        let mut parts = self.parts.to_vec();
        parts[position] = part;
        self.form.clone().of(parts)
    }

    /// Visits this type and all that is inside it, each before its parts.
    pub fn visit<'t>(&'t self, visit: &mut impl FnMut(&'t Ty)) {
        visit(self);
        self.parts.iter().for_each(|part| part.visit(visit));
    }

    pub fn contains(&self, test: &impl Fn(&Ty) -> bool) -> bool {
        test(self) || self.parts.iter().any(|part| part.contains(test))
    }

    /// The value of a term, or 1 or 0 for a fact. There is none past 128 bits, or for `x / 0`.
    pub fn evaluate(&self, value_of: &impl Fn(&str) -> Option<i128>) -> Option<i128> {
        let operand = |position: usize| self.parts[position].evaluate(value_of);
        match self.form {
            Form::Literal(number) => Some(number.into()),
            Form::Operation(Operator::Add) => operand(0)?.checked_add(operand(1)?),
            Form::Operation(Operator::Subtract) => operand(0)?.checked_sub(operand(1)?),
            Form::Operation(Operator::Multiply) => operand(0)?.checked_mul(operand(1)?),
            Form::Operation(Operator::Divide) => operand(0)?.checked_div(operand(1)?),
            Form::Fact(comparison) => {
                let order = operand(0)?.cmp(&operand(1)?);
                let holds = match comparison {
                    Comparison::Equal => order.is_eq(),
                    Comparison::NotEqual => order.is_ne(),
                    Comparison::Less => order.is_lt(),
                    Comparison::LessOrEqual => order.is_le(),
                    Comparison::Greater => order.is_gt(),
                    Comparison::GreaterOrEqual => order.is_ge(),
                };
                Some(holds.into())
            }
            _ => value_of(self.name()),
        }
    }
}

pub const COMPARISONS: [Comparison; 6] = [
    Comparison::Less,
    Comparison::LessOrEqual,
    Comparison::Equal,
    Comparison::NotEqual,
    Comparison::Greater,
    Comparison::GreaterOrEqual,
];

pub const OPERATORS: [Operator; 4] = [
    Operator::Add,
    Operator::Subtract,
    Operator::Multiply,
    Operator::Divide,
];
