//! A plain variable for each norm of a definition's inputs.

use crate::dress::Names;
use crate::quantities::Quantity;
use bllp_facts::{Bound, Growth, Input, Linear, Norm};
use bllp_poly::{Monomial, Natural, Notation, Poly, Var};
use dashu_int::IBig;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Variable {
    pub var: Var,
    pub name: Arc<str>,
    pub norm: Norm,
    pub meaning: String,
    pub growth: Growth,
    /// In ASCII and in Unicode. Both can be read back.
    spellings: [String; 2],
    /// The same inside `O(…)`.
    pub(crate) orders: [String; 2],
}

impl Variable {
    pub fn spelling(&self, notation: Notation) -> &str {
        notation.pick(&self.spellings[0], &self.spellings[1])
    }
}

#[derive(Clone)]
pub(crate) struct Legend {
    pub(crate) inputs: Vec<Input>,
    /// One for each input.
    pub(crate) quantities: Vec<Quantity>,
    pub(crate) requires: Vec<Linear>,
    pub(crate) names: Names,
    pub(crate) variables: Vec<Variable>,
}

pub(crate) const NOTATIONS: [Notation; 2] = [Notation::Ascii, Notation::Unicode];

impl Legend {
    pub(crate) fn get(&self, var: Var) -> Option<&Variable> {
        self.variables.iter().find(|own| own.var == var)
    }

    /// The bound with its coefficients rounded up. None if it is too large.
    pub(crate) fn poly(&mut self, bound: &Bound) -> Option<Poly> {
        let mut sum = Poly::zero();
        for (coefficient, product) in bound {
            let mut term = number(&coefficient.ceil())?;
            for (norm, k) in product {
                term = term.times(&self.norm(norm).choose(*k).ok()?).ok()?;
            }
            sum += &term;
        }
        Some(sum)
    }

    /// A sum of natural numbers is spelled out. Any other norm is a variable.
    pub(crate) fn norm(&mut self, norm: &Norm) -> Poly {
        if let Norm::Positive(e) = norm
            && e.as_var().is_none()
            && e.vars().all(|input| self.is_natural(&Linear::var(input)))
            && let Some(sum) = sum(e, |input| Some(self.input(input).into()))
        {
            return sum;
        }
        self.variable(norm).into()
    }

    /// The variable for the positive part of an input.
    pub(crate) fn input(&mut self, input: usize) -> Var {
        self.variable(&Norm::Positive(Linear::var(input)))
    }

    fn variable(&mut self, norm: &Norm) -> Var {
        if let Some(known) = self.variables.iter().find(|own| own.norm == *norm) {
            return known.var;
        }
        let alone = match norm {
            Norm::Positive(e) => e.as_var().map(|input| &self.quantities[input]),
            _ => None,
        };
        let spellings = NOTATIONS.map(|notation| self.spelling(norm, notation));
        let name = match alone {
            Some(own) if *own.name == *own.spelling => own.name.clone(),
            _ => {
                let name = identifier(&spellings[0]);
                let is_its_own = self.variables.iter().all(|own| *own.name != name)
                    && self.quantities.iter().all(|own| *own.name != name)
                    && (self.names.find(&name)).is_none_or(|var| !self.is_in_type(var));
                if is_its_own {
                    name.into()
                } else {
                    self.names.invent(&format!("{name}_"))
                }
            }
        };
        let var = (alone.and_then(|own| own.var)).unwrap_or_else(|| self.names.add(name.clone()));
        self.variables.push(Variable {
            var,
            name,
            norm: norm.clone(),
            meaning: self.meaning(norm),
            growth: Growth::of_norm(norm, &self.inputs),
            spellings,
            orders: NOTATIONS.map(|notation| self.order(norm, notation)),
        });
        var
    }

    fn is_in_type(&self, var: Var) -> bool {
        let mut limits = self.quantities.iter().filter_map(|own| own.limit.as_ref());
        limits.any(|limit| limit.mentions(var))
    }

    /// Whether its form or one precondition shows that it is not negative.
    pub(crate) fn is_natural(&self, e: &Linear) -> bool {
        let is_plainly = |e: &Linear| {
            let is_natural =
                |(input, c): &(usize, IBig)| *c > IBig::ZERO && !self.quantities[*input].is_signed;
            e.constant >= IBig::ZERO && e.terms().iter().all(is_natural)
        };
        is_plainly(e) || self.requires.iter().any(|fact| is_plainly(&(e - fact)))
    }

    /// The terms that are added, then those that are subtracted.
    pub(crate) fn linear(&self, e: &Linear, notation: Notation) -> String {
        spell_sum(e, notation, &|input| {
            self.quantities[input].spelling.clone()
        })
    }

    /// `0 ≤ e`, with no minus sign.
    pub(crate) fn condition(&self, e: &Linear, notation: Notation) -> String {
        spell_fact(e, notation, &|input| {
            self.quantities[input].spelling.clone()
        })
    }

    pub(crate) fn spelling(&self, norm: &Norm, notation: Notation) -> String {
        let text = |e: &Linear| self.linear(e, notation);
        let operand = |e: &Linear| match e.as_var() {
            Some(_) => text(e),
            None => format!("({})", text(e)),
        };
        match (norm, notation) {
            (Norm::Positive(e), _) if e.as_var().is_some() && self.is_natural(e) => text(e),
            (Norm::Positive(e), Notation::Ascii) => format!("pos({})", text(e)),
            (Norm::Positive(e), _) => format!("{}₊", operand(e)),
            (Norm::Log(e), Notation::Ascii) => format!("log({})", text(e)),
            (Norm::Log(e), _) if e.as_var().is_some() => format!("⌈log₂ {}⌉", text(e)),
            (Norm::Log(e), _) => format!("⌈log₂({})⌉", text(e)),
            (Norm::LogGap(a, b), _) => format!("log_gap({}, {})", text(a), text(b)),
            (Norm::Least(a, b), _) => format!("min({}, {})", text(a), text(b)),
            (Norm::Greatest(a, b), _) => format!("max({}, {})", text(a), text(b)),
        }
    }

    /// Without the constants, which no order of growth shows.
    fn order(&self, norm: &Norm, notation: Notation) -> String {
        let text = |e: &Linear| {
            let signs = e.terms().iter().map(|(input, c)| (*input, c.signum()));
            let e = Linear::new(signs, IBig::ZERO);
            match e.as_var() {
                Some(_) => self.linear(&e, notation),
                None => format!("({})", self.linear(&e, notation)),
            }
        };
        match norm {
            Norm::Positive(e) => text(e),
            Norm::Log(e) | Norm::LogGap(e, _) => format!("log {}", text(e)).replace(" (", "("),
            Norm::Least(a, b) => format!("min({}, {})", text(a), text(b)),
            Norm::Greatest(a, b) => format!("max({}, {})", text(a), text(b)),
        }
    }

    fn meaning(&self, norm: &Norm) -> String {
        let text = |e: &Linear| match e.as_var() {
            Some(input) => self.quantities[input].meaning.clone(),
            None => format!("`{}`", self.linear(e, Notation::Ascii)),
        };
        let whole = match norm {
            Norm::Positive(e) if self.is_natural(e) => text(e),
            Norm::Positive(e) => format!("{}, or 0 if that is negative", text(e)),
            Norm::Log(e) => format!("the logarithm to base 2, rounded up, of {}", text(e)),
            Norm::LogGap(a, b) => format!(
                "how far the logarithm of {} is above that of {}, each to base 2 and rounded up",
                text(a),
                text(b)
            ),
            Norm::Least(a, b) => format!("the lesser of {} and {}, or 0", text(a), text(b)),
            Norm::Greatest(a, b) => format!("the greater of {} and {}, or 0", text(a), text(b)),
        };
        let sums = norm
            .arguments()
            .into_iter()
            .filter(|e| e.as_var().is_none());
        let mut inputs: Vec<_> = sums.flat_map(Linear::vars).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let each = inputs.into_iter().map(|input| {
            let own = &self.quantities[input];
            format!("`{}` is {}", own.spelling, own.meaning)
        });
        match each.collect::<Vec<_>>().join(" and ") {
            none if none.is_empty() => whole,
            each => format!("{whole}, where {each}"),
        }
    }
}

pub(crate) fn number(value: &IBig) -> Option<Poly> {
    let value = Natural::try_from(value.clone()).ok()?;
    Some(Poly::term(Monomial::default(), value))
}

/// None if a coefficient is negative, or an input has no value.
pub(crate) fn sum(e: &Linear, mut value: impl FnMut(usize) -> Option<Poly>) -> Option<Poly> {
    let factors = e.terms().iter().map(|term| number(&term.1));
    let (mut sum, factors) = (number(&e.constant)?, factors.collect::<Option<Vec<_>>>()?);
    for (input, factor) in e.vars().zip(factors) {
        sum += &value(input)?.times(&factor).ok()?;
    }
    Some(sum)
}

fn spell_sum(e: &Linear, notation: Notation, name: &dyn Fn(usize) -> String) -> String {
    let term = |(input, c): &(usize, IBig)| match c * c.signum() {
        size if size.is_one() => (*c < IBig::ZERO, name(*input)),
        size => (
            *c < IBig::ZERO,
            format!("{size}{}{}", notation.pick("*", "·"), name(*input)),
        ),
    };
    let mut terms: Vec<_> = e.terms().iter().map(term).collect();
    terms.sort_by_key(|term| term.0);
    if !e.constant.is_zero() || terms.is_empty() {
        let is_first = e.constant > IBig::ZERO && terms.first().is_some_and(|term| term.0);
        let size = &e.constant * e.constant.signum();
        let at = if is_first { 0 } else { terms.len() };
        terms.insert(at, (e.constant < IBig::ZERO, size.to_string()));
    }
    let (mut text, minus) = (String::new(), notation.pick("-", "−"));
    for (is_negative, term) in terms {
        text += &match (text.is_empty(), is_negative) {
            (true, false) => term,
            (true, true) => format!("0 {minus} {term}"),
            (false, false) => format!(" + {term}"),
            (false, true) => format!(" {minus} {term}"),
        };
    }
    text
}

fn spell_fact(e: &Linear, notation: Notation, name: &dyn Fn(usize) -> String) -> String {
    let side = |e: &Linear| {
        let terms = e.terms().iter().filter(|term| term.1 > IBig::ZERO).cloned();
        let positive = Linear::new(terms, e.constant.clone().max(IBig::ZERO));
        spell_sum(&positive, notation, name)
    };
    format!("{} {} {}", side(&-e), notation.pick("<=", "≤"), side(e))
}

/// `pos(b - a + 1)` becomes `pos_b_a_1`.
fn identifier(spelling: &str) -> String {
    let words = spelling.split(|c: char| !c.is_ascii_alphanumeric());
    let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
    words.join("_")
}
