//! The primitives that need no permission: integers, identity, output and `magic`.

use super::{Action, Answer, Arguments, Integral, Machine, Primitive, done};
use crate::state::{Demand, Evidence, Value};
use crate::{FailureKind, Rule, integers};
use mezzo_syntax::resolved::{Comparison, Operator};

const fn binary(name: &'static str, rule: Rule, action: Action) -> Primitive {
    Primitive::new(name, rule, 2, Demand::Any, action)
}

macro_rules! integral {
    ($name:literal, $rule:ident, $function:ident, $sort:ident($operation:expr)) => {
        Primitive {
            integral: Some(Integral::$sort($operation)),
            ..binary($name, Rule::$rule, |m, a, _| $function(m, a, $operation))
        }
    };
}

#[rustfmt::skip]
pub(super) static TABLE: &[Primitive] = &[
    integral!("int_add", Arithmetic, arithmetic, Compute(Operator::Add)),
    integral!("int_subtract", Arithmetic, arithmetic, Compute(Operator::Subtract)),
    integral!("int_multiply", Arithmetic, arithmetic, Compute(Operator::Multiply)),
    integral!("int_divide", Arithmetic, arithmetic, Compute(Operator::Divide)),
    binary("int_and", Rule::Arithmetic, |m, a, _| bitwise_and(m, a)),
    integral!("int_equal", Compare, compare, Compare(Comparison::Equal)),
    integral!("int_not_equal", Compare, compare, Compare(Comparison::NotEqual)),
    integral!("int_less", Compare, compare, Compare(Comparison::Less)),
    integral!("int_less_or_equal", Compare, compare, Compare(Comparison::LessOrEqual)),
    integral!("int_greater", Compare, compare, Compare(Comparison::Greater)),
    integral!("int_greater_or_equal", Compare, compare, Compare(Comparison::GreaterOrEqual)),
    binary("same", Rule::Same, |_, a, _| Ok((same(a[0], a[1]).into(), Evidence::NOTHING))),
    binary("distinct", Rule::Same, |_, a, _| Ok(((!same(a[0], a[1])).into(), Evidence::NOTHING))),
    Primitive::new("print", Rule::Print, 1, Demand::Any, print),
    Primitive::new("magic", Rule::Magic, 1, Demand::Any, magic),
];

/// `arithmetic`: a result that does not exist, or does not fit, is a failure.
#[inline(always)]
fn arithmetic<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments,
    operator: Operator,
) -> Answer<'p> {
    let (left, right) = (
        machine.integer(arguments[0])?,
        machine.integer(arguments[1])?,
    );
    match integers::compute(operator, left, right) {
        Ok(result) => Ok((Value::Integer(result), Evidence::NOTHING)),
        Err(kind @ FailureKind::DivisionByZero) => Err(machine.fail(kind, "the divisor is zero")),
        Err(kind) => Err(machine.fail(kind, "the result does not fit in a 64-bit integer")),
    }
}

fn bitwise_and<'p>(machine: &mut Machine<'p>, arguments: &Arguments) -> Answer<'p> {
    let result = machine.integer(arguments[0])? & machine.integer(arguments[1])?;
    Ok((Value::Integer(result), Evidence::NOTHING))
}

/// `compare`: gives `False` or `True`.
#[inline(always)]
fn compare<'p>(
    machine: &mut Machine<'p>,
    arguments: &Arguments,
    comparison: Comparison,
) -> Answer<'p> {
    let (left, right) = (
        machine.integer(arguments[0])?,
        machine.integer(arguments[1])?,
    );
    Ok((
        integers::compare(comparison, left, right).into(),
        Evidence::NOTHING,
    ))
}

/// `same`: objects compare by address, and other values by what they are.
fn same(left: Value, right: Value) -> bool {
    match (left, right) {
        (Value::Unit, Value::Unit) => true,
        (Value::Integer(left), Value::Integer(right)) => left == right,
        (Value::Constant(left), Value::Constant(right)) => {
            left.owner == right.owner && left.matches(right)
        }
        (Value::Builtin(left), Value::Builtin(right)) => std::ptr::eq(left, right),
        (Value::Object(left), Value::Object(right)) => left == right,
        _ => false,
    }
}

/// `print`: writes a value.
fn print<'p>(machine: &mut Machine<'p>, arguments: &Arguments<'p>, _: Evidence) -> Answer<'p> {
    machine.print(arguments[0])?;
    done()
}

/// `magic`: the value stays, and its evidence is replaced by some that passes for anything.
fn magic<'p>(machine: &mut Machine<'p>, arguments: &Arguments<'p>, _: Evidence) -> Answer<'p> {
    machine.met_unchecked = true;
    Ok((arguments[0], Evidence::UNCHECKED))
}
