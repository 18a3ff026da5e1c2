//! Each operation agrees with numeric evaluation.
#![allow(clippy::unwrap_used)]

use bllp_poly::{MAX_DEGREE, Monomial, Natural, Notation, Poly, TooLarge, Var};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const X: Var = Var(0);
const Y: Var = Var(1);

/// Some coefficients are close to 2⁶⁴, so that sums and products leave machine integers.
fn poly(degree: u32) -> impl Strategy<Value = Poly> {
    let coefficient = prop_oneof![4 => 0..5u64, 1 => u64::MAX - 2..];
    let term =
        ([0..=degree, 0..=degree, 0..=degree], coefficient).prop_map(|(powers, coefficient)| {
            let monomial = (0..)
                .zip(powers)
                .fold(Monomial::default(), |monomial, (var, k)| {
                    monomial.with(Var(var), k)
                });
            Poly::term(monomial, coefficient.into())
        });
    prop::collection::vec(term, 0..4)
        .prop_map(|terms| terms.iter().fold(Poly::zero(), |sum, term| &sum + term))
}

fn point() -> impl Strategy<Value = [Natural; 3]> {
    [0..7u8, 0..7u8, 0..7u8].prop_map(|point| point.map(Natural::from))
}

fn at(poly: &Poly, point: &[Natural; 3]) -> Natural {
    poly.evaluate(|var| point[var.0 as usize].clone())
}

fn name(var: Var) -> String {
    ["x", "y", "z"][var.0 as usize].to_owned()
}

/// Reads printed ASCII text at a point, without the library.
fn read(text: &str, point: &[Natural; 3]) -> Natural {
    let value = |name: &str| point["xyz".find(name).unwrap()].clone();
    let factor = |text: &str| match (text.strip_prefix("C("), text.split_once('^')) {
        (Some(rest), _) => {
            let (n, k) = (
                value(&rest[..1]),
                rest[3..rest.len() - 1].parse::<u32>().unwrap(),
            );
            if n < k.into() {
                Natural::ZERO
            } else {
                (0..k).map(|j| &n - j).product::<Natural>()
                    / (1..=k).map(Natural::from).product::<Natural>()
            }
        }
        (_, Some((name, power))) => value(name).pow(power.parse().unwrap()),
        _ => text.parse().unwrap_or_else(|_| value(text)),
    };
    text.split(" + ")
        .map(|term| term.split('*').map(factor).product::<Natural>())
        .sum()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn sums_and_products(p in poly(3), q in poly(3), point in point()) {
        let mut sum = p.clone();
        sum += &q;
        prop_assert_eq!(&sum, &(&p + &q));
        prop_assert_eq!(at(&sum, &point), at(&p, &point) + at(&q, &point));
        prop_assert_eq!(at(&p.times(&q).unwrap(), &point), at(&p, &point) * at(&q, &point));
    }

    #[test]
    fn powers_and_binomials(p in poly(1), k in 0..4u32, point in point()) {
        prop_assert_eq!(at(&p.pow(k).unwrap(), &point), at(&p, &point).pow(k as usize));
        let expected = read(&format!("C(x, {k})"), &[at(&p, &point), Natural::ZERO, Natural::ZERO]);
        prop_assert_eq!(at(&p.choose(k).unwrap(), &point), expected);
    }

    #[test]
    fn composition_is_simultaneous(p in poly(2), x in poly(1), y in poly(1), point in point()) {
        let composed = p.substitute(|var| [Some(&x), Some(&y), None][var.0 as usize]).unwrap();
        prop_assert_eq!(at(&composed, &point), at(&p, &[at(&x, &point), at(&y, &point), point[2].clone()]));
    }

    #[test]
    fn bounded_sums(p in poly(3), [a, b, c] in [0..3u64, 0..3u64, 0..3u64], point in point()) {
        let bound = &(&Poly::from(X).times(&a.into()).unwrap() + &Poly::from(Y).choose(2).unwrap().times(&b.into()).unwrap()) + &c.into();
        let indices = 0..u64::try_from(at(&bound, &point)).unwrap();
        let expected: Natural = indices.map(|i| at(&p, &[i.into(), point[1].clone(), point[2].clone()])).sum();
        prop_assert_eq!(at(&p.sum(X, &bound).unwrap(), &point), expected);
    }

    #[test]
    fn the_order_and_least_upper_bounds(p in poly(1), q in poly(1), r in poly(1), point in point()) {
        let lub = p.lub(&q);
        prop_assert!(p.is_below(&lub) && q.is_below(&lub));
        prop_assert!(at(&lub, &point) >= at(&p, &point).max(at(&q, &point)));
        prop_assert!(lub.is_below(&(&p.lub(&r) + &q)));
        prop_assert_eq!(p.is_below(&q), lub == q);
        prop_assert_eq!(&q + &p.excess_over(&q), lub);
    }

    #[test]
    fn printing(p in poly(3), q in poly(1), point in point()) {
        for poly in [p, q.pow(3).unwrap()] {
            prop_assert_eq!(read(&poly.show(Notation::Ascii, &name), &point), at(&poly, &point));
        }
    }
}

#[test]
fn the_order_is_stronger_than_comparing_values() {
    let x = Poly::from(X);
    assert!(!(&x + &x).is_below(&(&x.pow(2).unwrap() + &Poly::one())));
}

#[test]
fn powers_are_printed_where_the_coefficients_stay_natural() {
    let (x, pairs) = (Poly::from(X), Poly::from(X).choose(2).unwrap());
    let sort = &(&pairs.times(&6.into()).unwrap() + &x.times(&7.into()).unwrap()) + &3.into();
    assert_eq!(sort.show(Notation::Unicode, &name), "3·x² + 4·x + 3");
    assert_eq!(pairs.show(Notation::Ascii, &name), "C(x, 2)");
    assert_eq!((&pairs + &pairs).show(Notation::Ascii, &name), "2*C(x, 2)");
    assert_eq!(
        (&sort + &x.times(&Y.into()).unwrap()).show_growth(Notation::Unicode, &name),
        "O(x² + x·y)"
    );
}

#[test]
fn a_result_past_a_limit_is_an_error() {
    let sum = &(&Poly::from(X) + &Y.into()) + &Var(2).into();
    assert_eq!(sum.pow(27).unwrap().terms().len(), 4059);
    assert_eq!(sum.pow(28), Err(TooLarge));
    assert_eq!(sum.pow(999_999), Err(TooLarge));
    assert_eq!(sum.pow(MAX_DEGREE), Err(TooLarge));
    assert_eq!(Poly::from(2).pow(u32::MAX), Err(TooLarge));
    assert_eq!(
        Poly::from(X).choose(MAX_DEGREE).unwrap().sum(X, &Y.into()),
        Err(TooLarge)
    );
    assert_eq!(Poly::from(u64::MAX).choose(u32::MAX), Err(TooLarge));
}
