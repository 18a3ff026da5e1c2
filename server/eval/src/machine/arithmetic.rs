//! The operations on integers, which have 64 bits and wrap.

use crate::Value;
use bllp_kernel::{Operator, Primitive, Term};

pub(super) fn operate(operator: Operator, a: i64, b: i64) -> Value {
    match operator {
        Operator::Add => Value::int(a.wrapping_add(b)),
        Operator::Subtract => Value::int(a.wrapping_sub(b)),
        Operator::Multiply => Value::int(a.wrapping_mul(b)),
        Operator::Less => Value::bool(a < b),
        Operator::LessOrEqual => Value::bool(a <= b),
        Operator::Equal => Value::bool(a == b),
    }
}

/// Whether the exact result of an operation is no `Int`.
pub(super) fn overflows(term: &Term, a: i64, b: i64) -> bool {
    match term {
        Term::Operator(Operator::Add, ..) => a.checked_add(b).is_none(),
        Term::Operator(Operator::Subtract, ..) => a.checked_sub(b).is_none(),
        Term::Operator(Operator::Multiply, ..) => a.checked_mul(b).is_none(),
        Term::Construct(it, _) => {
            it.as_primitive() == Some(Primitive::Divide) && (a, b) == (i64::MIN, -1)
        }
        _ => false,
    }
}

/// None unless it is an operation on two integers and has them.
pub(super) fn compute(primitive: Primitive, operands: &[Value]) -> Option<Value> {
    let (a, b) = (operands.first()?.as_int()?, operands.get(1)?.as_int()?);
    Some(match primitive {
        Primitive::Divide => Value::int(floor_division(a, b).0),
        Primitive::Remainder => Value::int(floor_division(a, b).1),
        Primitive::Greater => Value::bool(a > b),
        Primitive::GreaterOrEqual => Value::bool(a >= b),
        Primitive::NotEqual => Value::bool(a != b),
        _ => return None,
    })
}

/// The quotient, rounded down, and the remainder, which has the sign of `b`.
fn floor_division(a: i64, b: i64) -> (i64, i64) {
    if b == 0 {
        return (0, a);
    }
    let (quotient, remainder) = (a.wrapping_div(b), a.wrapping_rem(b));
    match remainder != 0 && (remainder < 0) != (b < 0) {
        true => (quotient - 1, remainder + b),
        false => (quotient, remainder),
    }
}
