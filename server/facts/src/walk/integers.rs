//! What the operators say about integers.

use super::Walker;
use super::state::{State, Trail};
use super::values::{Value, WELL_TYPED};
use crate::refusal::{Refusal, Result, nth, require};
use crate::{Arithmetic, Event, Kind, Linear, Place, Shape};
use bllp_kernel::{Constructor, Data, Operator, Primitive, Term};
use dashu_int::IBig;
use dashu_int::ops::DivRemEuclid;
use std::sync::Arc;

impl Walker<'_> {
    pub(super) fn integer(&mut self, value: Linear) -> Value {
        Value::measured(self.types.add(Shape::Int), [value])
    }

    /// The rule `operate`.
    pub(super) fn operate(
        &mut self,
        mut state: State,
        term: &Term,
        place: Place,
        operands: &[Value],
    ) -> Result<()> {
        let mut number = |at| {
            let operand: &Value = nth(operands, at)?;
            require(*self.types.shape(operand.ty) == Shape::Int, WELL_TYPED)?;
            Ok(nth(&operand.measures(&mut state.trail), 0)?.clone())
        };
        let (a, b) = (number(0)?, number(1)?);
        let trail = &mut state.trail;
        let result = match term {
            Term::Operator(Operator::Add, ..) => exactly(&a + &b, place, trail),
            Term::Operator(Operator::Subtract, ..) => exactly(&a - &b, place, trail),
            Term::Operator(Operator::Multiply, ..) => multiply(a, b, place, trail),
            Term::Operator(Operator::Less, ..) => return self.at_least_zero(state, &b - &a - 1),
            Term::Operator(Operator::LessOrEqual, ..) => return self.at_least_zero(state, &b - &a),
            Term::Operator(Operator::Equal, ..) => return self.is_zero(state, &a - &b, true),
            Term::Construct(constructor, _) => match constructor.as_primitive() {
                Some(Primitive::Divide) => divide(&a, &b, trail, true),
                Some(Primitive::Remainder) => divide(&a, &b, trail, false),
                Some(Primitive::Greater) => return self.at_least_zero(state, &a - &b - 1),
                Some(Primitive::GreaterOrEqual) => return self.at_least_zero(state, &a - &b),
                Some(Primitive::NotEqual) => return self.is_zero(state, &a - &b, false),
                _ => return Err(Refusal::Uncovered("an unknown operator", place)),
            },
            _ => return Err(Refusal::Violates(WELL_TYPED)),
        };
        state.focus = self.integer(result).into();
        self.go_on(state)
    }

    /// The rule `compare`: each answer comes with its fact.
    fn at_least_zero(&mut self, state: State, e: Linear) -> Result<()> {
        if let Some(known) = e.as_constant() {
            return self.answer(state, *known >= IBig::ZERO, []);
        }
        let other = self.copy(&state)?;
        self.answer(other, false, [Event::Fact(-&e - 1)])?;
        self.answer(state, true, [Event::Fact(e)])
    }

    fn is_zero(&mut self, state: State, e: Linear, if_so: bool) -> Result<()> {
        if let Some(known) = e.as_constant() {
            return self.answer(state, known.is_zero() == if_so, []);
        }
        let differs = [vec![e.clone() - 1], vec![-&e - 1]];
        let other = self.copy(&state)?;
        self.answer(other, !if_so, [Event::Clause(differs.into())])?;
        self.answer(state, if_so, e.is_zero_facts().map(Event::Fact))
    }

    fn answer(
        &mut self,
        mut state: State,
        answer: bool,
        events: impl IntoIterator<Item = Event>,
    ) -> Result<()> {
        let ty = self.types.add(Shape::Data(Data::bool(), Vec::new()));
        state.trail.events.extend(events);
        state.focus = self
            .construct(ty, &Constructor::bool(answer), Vec::new(), &mut state.trail)?
            .into();
        self.go_on(state)
    }
}

/// The result of an operation that gives `exact` unless it overflows.
fn exactly(exact: Linear, place: Place, trail: &mut Trail) -> Linear {
    if exact
        .as_constant()
        .is_some_and(|known| i64::try_from(known).is_ok())
    {
        return exact;
    }
    let result = trail.variable(Kind::Integer);
    let facts = (&Linear::var(result) - &exact).is_zero_facts().into();
    let event = Arithmetic {
        place,
        result,
        facts,
        exact: Some(exact),
        factors: None,
    };
    trail.events.push(Event::Arithmetic(Arc::new(event)));
    Linear::var(result)
}

fn multiply(a: Linear, b: Linear, place: Place, trail: &mut Trail) -> Linear {
    match (a.as_constant(), b.as_constant()) {
        (Some(factor), _) => return exactly(&b * factor, place, trail),
        (_, Some(factor)) => return exactly(&a * factor, place, trail),
        _ => {}
    }
    let result = trail.variable(Kind::Integer);
    let product = Linear::var(result);
    // An integer's square is at least its magnitude.
    let facts = if a == b {
        vec![&product - &a, &product + &a]
    } else {
        Vec::new()
    };
    let event = Arithmetic {
        place,
        result,
        facts,
        exact: None,
        factors: Some([a, b]),
    };
    trail.events.push(Event::Arithmetic(Arc::new(event)));
    product
}

/// The quotient or the remainder of floor division. No fact here rests on an overflow.
fn divide(a: &Linear, b: &Linear, trail: &mut Trail, is_quotient: bool) -> Linear {
    let divisor = b.as_constant().filter(|divisor| **divisor > IBig::ZERO);
    if let Some((a, divisor)) = a.as_constant().zip(divisor) {
        let (quotient, remainder) = a.div_rem_euclid(divisor);
        return Linear::number(if is_quotient {
            quotient
        } else {
            remainder.into()
        });
    }
    let x = Linear::var(trail.variable(Kind::Integer));
    if let Some(divisor) = divisor {
        let remainder = a - &(&x * divisor);
        trail.assume([b - &remainder - 1, remainder.clone()]);
        return if is_quotient { x } else { remainder };
    }
    let (minus, from) = (|e: &Linear| -e, |e: &Linear, least: i64| e.clone() - least);
    let cases = if is_quotient {
        vec![
            vec![from(b, 2), a.clone(), x.clone(), &(a - &x) - &x],
            vec![from(b, 2), from(&minus(a), 1), from(&minus(&x), 1), &x - a],
            vec![from(b, 1), minus(b) + 1, &x - a, a - &x],
            vec![b.clone(), minus(b), x.clone(), minus(&x)],
            vec![from(&minus(b), 1)],
        ]
    } else {
        // With all three signs changed, a negative divisor is like a positive one.
        let below = |a: &Linear, b: &Linear, x: &Linear| {
            [
                vec![from(b, 1), a - b, x.clone(), b - x - 1, &(a - b) - x],
                vec![a.clone(), b - a - 1, x - a, a - x],
                vec![from(b, 1), from(&minus(a), 1), x.clone(), b - x - 1],
            ]
        };
        let zero = [vec![b.clone(), minus(b), &x - a, a - &x]];
        [&below(a, b, &x)[..], &zero, &below(&-a, &-b, &-&x)].concat()
    };
    trail.events.push(Event::Clause(cases.into()));
    x
}
