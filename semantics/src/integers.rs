//! The machine's integer operations, for comparison with an encoding of them.

use crate::FailureKind;
use mezzo_syntax::resolved::{Comparison, Operator};

/// Computes as a program does. Division rounds toward zero.
///
/// # Errors
/// The failure with which the program would stop.
#[inline]
pub fn compute(operator: Operator, left: i64, right: i64) -> Result<i64, FailureKind> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide if right == 0 => return Err(FailureKind::DivisionByZero),
        Operator::Divide => left.checked_div(right),
    }
    .ok_or(FailureKind::Overflow)
}

/// Computes as a claimed fact does. Overflow and division by zero give no value.
pub fn compute_wide(operator: Operator, left: i128, right: i128) -> Option<i128> {
    match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide => left.checked_div(right),
    }
}

/// Compares as programs and claimed facts do.
#[inline]
pub fn compare<T: Ord>(comparison: Comparison, left: T, right: T) -> bool {
    match comparison {
        Comparison::Equal => left == right,
        Comparison::NotEqual => left != right,
        Comparison::Less => left < right,
        Comparison::LessOrEqual => left <= right,
        Comparison::Greater => left > right,
        Comparison::GreaterOrEqual => left >= right,
    }
}
