//! The primitives that the bundled library declares with `builtin`.
//!
//! Each takes the evidence of its declared domain, and gives that of its declared codomain.

mod arrays;
mod channels;
mod locks;
mod nesting;
mod ports;
mod pure;

use super::{Applied, Machine};
use crate::Rule;
use crate::certificate::Shape;
use crate::code::{Builtin, Call};
use crate::state::{Demand, Evidence, Fields, Kind, ObjectId, Value};
use mezzo_syntax::resolved::{Comparison, Operator};

/// The components of a primitive's argument. Those past its arity are `()`.
type Arguments<'p> = [Value<'p>; 3];

/// The result of a primitive.
type Answer<'p> = Applied<(Value<'p>, Evidence)>;

type Action = for<'p> fn(&mut Machine<'p>, &Arguments<'p>, Evidence) -> Answer<'p>;

/// Decides, before any evidence is taken, whether the thread must wait on an object.
type Guard = for<'p> fn(&mut Machine<'p>, &Arguments<'p>) -> Applied<Option<ObjectId>>;

/// An operation of the machine that a program can call.
#[derive(Debug)]
pub(crate) struct Primitive {
    name: &'static str,
    pub rule: Rule,
    arity: usize,
    /// How deep it looks into its argument's evidence.
    demand: Demand,
    guard: Option<Guard>,
    action: Action,
    pub integral: Option<Integral>,
}

/// What a primitive does, if it is an operation on two integers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Integral {
    Compute(Operator),
    Compare(Comparison),
}

impl Primitive {
    const fn new(
        name: &'static str,
        rule: Rule,
        arity: usize,
        demand: Demand,
        action: Action,
    ) -> Self {
        Primitive {
            name,
            rule,
            arity,
            demand,
            guard: None,
            action,
            integral: None,
        }
    }

    const fn guarded(self, guard: Guard) -> Self {
        Primitive {
            guard: Some(guard),
            ..self
        }
    }

    pub fn named(name: &str) -> Option<&'static Primitive> {
        let tables = [
            pure::TABLE,
            arrays::TABLE,
            locks::TABLE,
            channels::TABLE,
            nesting::TABLE,
        ];
        tables
            .into_iter()
            .flatten()
            .find(|primitive| primitive.name == name)
    }
}

/// The outermost level of some evidence.
const HEAD: Demand = Demand::Head(None);

/// The outermost level of a pack, and of its first part.
const FIRST: Demand = Demand::Parts(&[HEAD]);

/// Where the parameters lie in the evidence of a type that the library leaves to the machine.
///
/// What passes through a lock, a channel, a tube or a nest is converted as for a function.
pub(crate) fn abstract_shape(module: &str, name: &str) -> Option<Shape> {
    use Shape::{Fixed, Parameter, Parts};
    let port = |incoming, outgoing| Shape::Function(Box::new(incoming), Box::new(outgoing));
    let array = |index| Parts(vec![Fixed, Shape::Elements(Box::new(Parameter(index)))]);
    Some(match (module, name) {
        ("autoarray", "array") | ("array_core", "lent") => array(1),
        ("array_core", "sparse") => array(0),
        ("lock", "lock") | ("channel", "channel") => port(Parameter(0), Parameter(0)),
        ("tube", "outlet") => port(Parameter(0), Fixed),
        ("tube", "inlet") => port(Fixed, Parameter(0)),
        ("nest", "nests") => port(Parameter(1), Parameter(1)),
        ("nest", "punched") => Parts(vec![Parameter(0), port(Parameter(1), Parameter(1))]),
        _ => return None,
    })
}

impl<'p> Machine<'p> {
    /// Applies the rule of a primitive, or makes the thread wait until it can.
    #[inline(never)]
    pub(super) fn call_builtin(&mut self, call: &Call, builtin: &'p Builtin) -> Applied {
        let Some(primitive) = builtin.primitive else {
            return Err(self.not_a(Value::Builtin(builtin), "a function"));
        };
        self.prepare_for(call.argument_evidence, primitive.demand)?;
        let mut arguments = [Value::Unit; 3];
        self.fetch_arguments(call, &mut arguments[..primitive.arity])?;
        if let Some(guard) = primitive.guard
            && let Some(object) = guard(self, &arguments)?
        {
            return self.wait(object);
        }
        let evidence = self.argument_evidence(call)?;
        let (value, evidence) = (primitive.action)(self, &arguments, evidence)?;
        self.set(call.into, value);
        self.fill_if_named(call.result_evidence, evidence);
        Ok(primitive.rule)
    }

    #[inline(always)]
    fn fetch_arguments(&mut self, call: &Call, arguments: &mut [Value<'p>]) -> Applied<()> {
        let arity = arguments.len();
        if call.arguments.len() == arity && !self.options.plain {
            for (argument, operand) in arguments.iter_mut().zip(&call.arguments) {
                *argument = self.value(*operand);
            }
        } else if arity == 1 {
            arguments[0] = self.whole_argument(call);
        } else {
            let whole = self.whole_argument(call);
            arguments.copy_from_slice(&self.pieces(whole, arity)?);
        }
        Ok(())
    }

    /// The components of a tuple of a given size.
    pub(super) fn pieces(&mut self, tuple: Value<'p>, arity: usize) -> Applied<Fields<'p>> {
        match tuple {
            Value::Unit if arity == 0 => return Ok(Fields::new()),
            Value::Object(object) => {
                let fields = self.heap.fields(object);
                if matches!(self.heap[object].kind, Kind::Tuple) && fields.len() == arity {
                    return Ok(fields.collect());
                }
            }
            _ => {}
        }
        let expected = if arity == 0 {
            "`()`".into()
        } else {
            format!("a tuple of {arity}")
        };
        Err(self.not_a(tuple, &expected))
    }

    #[inline(always)]
    fn integer(&mut self, value: Value) -> Applied<i64> {
        match value {
            Value::Integer(integer) => Ok(integer),
            other => Err(self.not_a(other, "an integer")),
        }
    }

    /// The address of an object of the sort that `is_right` accepts.
    fn object(
        &mut self,
        value: Value,
        sort: &str,
        is_right: fn(&Kind) -> bool,
    ) -> Applied<ObjectId> {
        match value {
            Value::Object(object) if is_right(&self.heap[object].kind) => Ok(object),
            other => Err(self.not_a(other, sort)),
        }
    }

    /// The parts of a pack of a known size.
    fn split<const N: usize>(&mut self, pack: Evidence) -> Applied<[Evidence; N]> {
        self.expect_pack(*pack, N)?;
        Ok(self.store.open_array(pack))
    }

    /// The result `(| p)`.
    fn grant(&mut self, permission: Evidence) -> Answer<'p> {
        Ok((Value::Unit, self.store.unit_with(permission)))
    }
}

/// The result `()`.
fn done<'p>() -> Answer<'p> {
    Ok((Value::Unit, Evidence::NOTHING))
}
