use super::*;
use bllp_poly::Var;

fn sum(vars: &[u32], constant: u64) -> Poly {
    (vars.iter()).fold(constant.into(), |sum, &var| &sum + &Var(var).into())
}

/// `x₁ + x₂ + 1 ≤ x₀ + 3`, and `x₃ ≤ x₁`.
fn facts() -> Vec<(Poly, Poly)> {
    vec![
        (sum(&[1, 2], 1), sum(&[0], 3)),
        (sum(&[3], 0), sum(&[1], 0)),
    ]
}

fn certifies(gains: &[Gain], p: &Poly, q: &Poly) -> bool {
    let mut context = Context::new(Calculus::Default);
    matches!(context.certifies(gains, (p, q), &facts()), Ok(true))
}

#[test]
fn a_damaged_certificate_is_refused() -> Result<()> {
    let (p, q) = (sum(&[3], 0).pow(3)?, sum(&[0], 2).pow(3)?);
    let gains = justify(&p, &q, &facts())?.unwrap_or_default();
    assert!(gains.len() == 2 && certifies(&gains, &p, &q));
    assert!(!certifies(&gains, &(&p + &Poly::one()), &q));
    let damages: [fn(&mut Gain); 6] = [
        |gain| gain.fact = 1 - gain.fact,
        |gain| gain.fact = 2,
        |gain| gain.high = Poly::zero(),
        |gain| gain.low = &gain.low + &Poly::one(),
        |gain| gain.var = Var(9),
        |gain| gain.polynomial = Poly::zero(),
    ];
    for (damage, at) in damages.iter().flat_map(|it| [(it, 0), (it, 1)]) {
        let mut damaged = gains.clone();
        damage(&mut damaged[at]);
        assert!(!certifies(&damaged, &p, &q), "{damaged:?}");
    }
    Ok(())
}

#[test]
fn a_bound_on_a_sum_is_used_whole_and_gives_no_more() -> Result<()> {
    let p = sum(&[1, 2], 0);
    let gains = justify(&p, &sum(&[0], 2), &facts())?.unwrap_or_default();
    assert!(certifies(&gains, &p, &sum(&[0], 2)));
    assert!(!certifies(&gains, &p, &sum(&[0], 1)));
    Ok(())
}

#[test]
fn a_fact_ends_with_its_scope_and_the_paper_has_none() {
    for calculus in [Calculus::Default, Calculus::Paper] {
        let mut context = Context::new(calculus);
        let (mark, p, q) = (context.enter(), sum(&[1], 0), sum(&[0], 0));
        context.assume(p.clone(), q.clone());
        assert_eq!(context.below(&p, &q).is_ok(), calculus == Calculus::Default);
        assert!(context.below(&q, &p).is_err());
        context.leave(mark);
        assert!(context.below(&p, &q).is_err());
    }
}

#[test]
fn only_the_facts_that_bear_on_a_size_are_expanded() -> Result<()> {
    let mut context = Context::new(Calculus::Default);
    for (lesser, greater) in [(1, 0), (3, 2), (4, 1)] {
        context.assume(sum(&[lesser], 0), sum(&[greater], 0));
    }
    let chain = [(1, 0), (4, 1)].map(|(lesser, greater)| (sum(&[lesser], 0), sum(&[greater], 0)));
    assert_eq!(context.facts(&sum(&[4], 0))?, chain);
    Ok(())
}
