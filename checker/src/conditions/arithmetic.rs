//! Arithmetic facts as formulas over Z3's integers.
//!
//! The machine fails on overflow, so a run that goes on has computed the mathematical result.

use super::modes::{all, any, with_stack};
use super::{Formula, Number};
use mezzo_syntax::resolved::{Comparison, Operator};
use std::collections::BTreeSet;
use z3::ast::{Ast, Bool, Int};

/// The proposition that `formula` holds.
pub(super) fn holds(formula: &Formula) -> Bool {
    let each = |parts: &[Formula]| parts.iter().map(holds).collect::<Vec<_>>();
    with_stack(|| match formula {
        Formula::All(parts) => all(&each(parts)),
        Formula::Any(parts) => any(&each(parts)),
        Formula::Compare(comparison, left, right) => {
            let mut demands = Vec::new();
            let (left, right) = (value(left, &mut demands), value(right, &mut demands));
            demands.push(match comparison {
                Comparison::Equal => left.eq(right),
                Comparison::NotEqual => left.eq(right).not(),
                Comparison::Less => left.lt(right),
                Comparison::LessOrEqual => left.le(right),
                Comparison::Greater => left.gt(right),
                Comparison::GreaterOrEqual => left.ge(right),
            });
            all(&demands)
        }
    })
}

/// The value of `number`. What must hold for it to have one goes to `demands`.
pub(super) fn value(number: &Number, demands: &mut Vec<Bool>) -> Int {
    with_stack(|| match number {
        Number::Literal(literal) => Int::from_i64(*literal),
        Number::Variable(number) => variable(*number),
        Number::Binary(operator, left, right) => {
            let (left, right) = (value(left, demands), value(right, demands));
            match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                Operator::Divide => {
                    demands.push(can_divide_by(&right));
                    quotient(&left, &right)
                }
            }
        }
    })
}

/// SMT-LIB's `div` keeps the remainder positive, which rounds a dividend that is not negative
/// toward zero. A negative one is mirrored.
fn quotient(dividend: &Int, divisor: &Int) -> Int {
    let mirrored = dividend.unary_minus().div(divisor).unary_minus();
    dividend.ge(0).ite(&dividend.div(divisor), &mirrored)
}

/// Whether a division by zero has a result is left open, and so is the result. A question must hold
/// either way: such a goal follows only from a hypothesis like it, from which nothing else does.
fn can_divide_by(divisor: &Int) -> Bool {
    divisor.eq(0).not() | division_by_zero_has_a_result()
}

fn division_by_zero_has_a_result() -> Bool {
    Bool::new_const("division_by_zero_has_a_result")
}

/// An instance of a law holds whatever its quotients are, and does not say that they have a result.
pub(super) fn law(instance: &Formula) -> Bool {
    holds(instance).substitute(&[(&division_by_zero_has_a_result(), &Bool::from_bool(true))])
}

pub(super) fn variable(number: u32) -> Int {
    Int::new_const(format!("x{number}"))
}

/// Every product and quotient has a literal where linear arithmetic needs one.
pub(crate) fn is_linear(formula: &Formula) -> bool {
    let mut is_linear = true;
    visit(formula, |number| is_linear &= !is_nonlinear_step(number));
    is_linear
}

/// Whether its outermost operator multiplies two unknowns, or divides by one or by zero.
pub(super) fn is_nonlinear_step(number: &Number) -> bool {
    match number {
        Number::Binary(Operator::Multiply, left, right) => {
            !matches!(**left, Number::Literal(_)) && !matches!(**right, Number::Literal(_))
        }
        Number::Binary(Operator::Divide, _, divisor) => {
            !matches!(**divisor, Number::Literal(literal) if literal != 0)
        }
        _ => false,
    }
}

/// The variables that these formulas mention.
pub(super) fn variables<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> BTreeSet<u32> {
    let mut found = BTreeSet::new();
    for formula in formulas {
        visit(formula, |number| {
            if let Number::Variable(variable) = number {
                found.insert(*variable);
            }
        });
    }
    found
}

/// Calls `action` on each number in `formula`, and on each of their operands.
pub(super) fn visit<'a>(formula: &'a Formula, mut action: impl FnMut(&'a Number)) {
    let (mut formulas, mut numbers) = (vec![formula], Vec::new());
    while let Some(formula) = formulas.pop() {
        match formula {
            Formula::All(parts) | Formula::Any(parts) => formulas.extend(parts),
            Formula::Compare(_, left, right) => numbers.extend([left, right]),
        }
    }
    while let Some(number) = numbers.pop() {
        action(number);
        if let Number::Binary(_, left, right) = number {
            numbers.extend([&**left, &**right]);
        }
    }
}
