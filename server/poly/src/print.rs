//! Polynomials as source text.

use crate::{MAX_DEGREE, MAX_TERMS, Monomial, Natural, Poly, Var};
use dashu_int::IBig;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// Which spelling of the symbols to print. Both parse back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    /// `3*l^2 + 1`
    Ascii,
    /// `3·l² + 1`
    Unicode,
}

impl Notation {
    /// The one of two spellings that this notation uses.
    pub fn pick<'a>(self, ascii: &'a str, unicode: &'a str) -> &'a str {
        match self {
            Self::Ascii => ascii,
            Self::Unicode => unicode,
        }
    }

    fn power(self, name: &str, k: u32) -> String {
        const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
        match (k, self) {
            (1, _) => name.to_owned(),
            (_, Self::Ascii) => format!("{name}^{k}"),
            (_, Self::Unicode) => {
                let digits = k.to_string().into_bytes().into_iter();
                name.chars()
                    .chain(digits.map(|d| RAISED[usize::from(d - b'0')]))
                    .collect()
            }
        }
    }
}

impl Poly {
    /// Source text: in powers where the coefficients stay natural, else in binomials.
    pub fn show(&self, notation: Notation, name: &dyn Fn(Var) -> String) -> String {
        let binomial = |name: &str, k| match k {
            1 => name.to_owned(),
            _ => format!("C({name}, {k})"),
        };
        match self.in_powers() {
            Some(terms) => join(&terms, notation, name, &|name, k| notation.power(name, k)),
            None => join(self.terms(), notation, name, &binomial),
        }
    }

    /// The order of growth, as in `O(l² + l·r)`: the monomials that divide no other.
    pub fn show_growth(&self, notation: Notation, name: &dyn Fn(Var) -> String) -> String {
        let divides = |a: &Monomial, b: &Monomial| {
            a != b && a.factors().iter().all(|&(var, k)| k <= b.degree_in(var))
        };
        let leading: Vec<_> = (self.terms().iter())
            .filter(|(a, _)| !self.terms().iter().any(|(b, _)| divides(a, b)))
            .map(|(monomial, _)| (monomial.clone(), Natural::ONE))
            .collect();
        if leading.is_empty() {
            return "O(1)".to_owned();
        }
        format!(
            "O({})",
            join(&leading, notation, name, &|name, k| notation.power(name, k))
        )
    }

    /// The same function with each `(x, k)` read as `xᵏ`, if no coefficient is negative or a fraction.
    fn in_powers(&self) -> Option<Vec<(Monomial, Natural)>> {
        if self.degree() > MAX_DEGREE {
            return None;
        }
        let signed = |(m, c): &(Monomial, Natural)| (m.clone(), IBig::from(c.clone()));
        let mut terms: BTreeMap<Monomial, IBig> = self.terms().iter().map(signed).collect();
        for var in self
            .vars()
            .into_iter()
            .filter(|&var| self.degree_in(var) > 1)
        {
            let mut next = BTreeMap::<Monomial, IBig>::new();
            for (monomial, coefficient) in terms {
                // Integer coefficients in powers need k! to divide the coefficient of C(x, k).
                let k = monomial.degree_in(var);
                let factorial: IBig = (1..=k).map(IBig::from).product();
                if !(&coefficient % &factorial).is_zero() {
                    return None;
                }
                let quotient = coefficient / factorial;
                for (power, factor) in (0..).zip(falling_factorial(k)) {
                    *next.entry(monomial.clone().with(var, power)).or_default() +=
                        &quotient * factor;
                }
            }
            next.retain(|_, coefficient| !coefficient.is_zero());
            if next.len() > MAX_TERMS {
                return None;
            }
            terms = next;
        }
        terms
            .into_iter()
            .map(|(m, c)| Some((m, Natural::try_from(c).ok()?)))
            .collect()
    }
}

/// The coefficients of `x(x − 1)⋯(x − k + 1)`, lowest power first.
fn falling_factorial(k: u32) -> Vec<IBig> {
    let mut coefficients = vec![IBig::ONE];
    for j in 0..k {
        coefficients.insert(0, IBig::ZERO);
        for power in 0..coefficients.len() - 1 {
            let carried = &coefficients[power + 1] * j;
            coefficients[power] -= carried;
        }
    }
    coefficients
}

fn join(
    terms: &[(Monomial, Natural)],
    notation: Notation,
    name: &dyn Fn(Var) -> String,
    factor: &dyn Fn(&str, u32) -> String,
) -> String {
    // Sorting by name keeps the text independent of how the variables were numbered.
    let mut named: Vec<_> = (terms.iter())
        .map(|(monomial, coefficient)| {
            let mut factors: Vec<_> = monomial
                .factors()
                .iter()
                .map(|&(var, k)| (name(var), Reverse(k)))
                .collect();
            factors.sort();
            (Reverse(monomial.degree()), factors, coefficient)
        })
        .collect();
    named.sort();
    let texts: Vec<String> = (named.iter())
        .map(|(_, factors, coefficient)| {
            let number =
                (factors.is_empty() || !coefficient.is_one()).then(|| coefficient.to_string());
            let factors = factors.iter().map(|(name, k)| factor(name, k.0));
            number
                .into_iter()
                .chain(factors)
                .collect::<Vec<_>>()
                .join(notation.pick("*", "·"))
        })
        .collect();
    if texts.is_empty() {
        "0".to_owned()
    } else {
        texts.join(" + ")
    }
}

/// Names for variables: the stems, then the stems with 1, 2, … after them.
#[doc(hidden)]
pub fn numbered<'a>(stems: &'a [&'a str]) -> impl Iterator<Item = std::sync::Arc<str>> + 'a {
    (0..).flat_map(move |round: usize| {
        stems.iter().map(move |&stem| {
            if round == 0 {
                stem.into()
            } else {
                format!("{stem}{round}").into()
            }
        })
    })
}
