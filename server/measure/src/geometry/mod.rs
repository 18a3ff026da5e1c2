//! Convex polyhedra over the variables of a scene.

mod cone;
mod faces;
mod rows;
mod simplex;
mod slice;
mod space;

use bllp_facts::{Polynomial, Var};
use dashu_ratio::RBig;

pub(crate) use cone::{Cone, Generators};
pub(crate) use faces::{Faces, row_of};
pub(crate) use rows::{Row, Rows};
pub(crate) use simplex::{Column, combine};
pub(crate) use space::{Region, Space, Tree};

/// The variables that a polynomial only has multiples of taken away from it.
pub(crate) fn only_taken(polynomial: &Polynomial) -> Vec<Var> {
    let taken = polynomial
        .terms()
        .iter()
        .filter(|term| term.0.len() == 1 && term.1 < RBig::ZERO);
    let is_alone = |var: &Var| {
        polynomial
            .terms()
            .iter()
            .filter(|term| term.0.contains(var))
            .count()
            == 1
    };
    taken.map(|term| term.0[0]).filter(is_alone).collect()
}

fn gcd(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = match (u64::try_from(a), u64::try_from(b)) {
            (Ok(small), Ok(divisor)) => (b, u128::from(small % divisor)),
            _ => (b, a % b),
        };
    }
    a
}

/// 0 if all the numbers are.
fn common_divisor(numbers: impl Iterator<Item = i128>) -> u128 {
    let mut divisor = 0;
    for number in numbers.filter(|number| *number != 0) {
        divisor = gcd(number.unsigned_abs(), divisor);
        if divisor == 1 {
            break;
        }
    }
    divisor
}
