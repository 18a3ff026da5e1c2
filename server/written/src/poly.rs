//! Written polynomials, brought into the binomial basis.

use crate::{Fault, fault};
use bllp_kernel::Model;
use bllp_poly::{MAX_BITS, MAX_DEGREE, MAX_TERMS, Monomial, Natural, Poly, TooLarge, Var};
use bllp_syntax::surface::Applied;
use bllp_syntax::{Diagnostic, ast};

/// The indices of `sum` are numbered down from here, clear of all other variables.
const FIRST_SUM_INDEX: u32 = u32::MAX;

/// How many products of two terms one written polynomial may take.
const MAX_PRODUCTS: usize = 1 << 19;

/// The model that a `costs` clause speaks of.
pub fn cost_model(cost: &ast::Cost) -> Result<Model, Fault> {
    let Some(name) = &cost.model else {
        return Ok(Model::Steps);
    };
    Model::from_name(&name.text).ok_or_else(|| {
        let message = format!(
            "there is no cost model `{}`: the models are `steps`, `machine`, `head` and `ticks`",
            name.text
        );
        Some(Box::new(Diagnostic::error(
            "unknown-model",
            name.span,
            message,
        )))
    })
}

pub fn resolve_poly<'a>(
    poly: &'a ast::Poly,
    lookup: &'a mut dyn FnMut(&ast::Name) -> Result<Poly, Fault>,
) -> Result<Poly, Fault> {
    resolve_with_norms(poly, &mut |leaf| match &leaf.kind {
        ast::PolyKind::Variable(name) => lookup(name),
        _ => misplaced_norm(leaf),
    })
}

/// `lookup` gets each free variable, and each [`Applied`] function.
pub fn resolve_with_norms<'a>(
    poly: &'a ast::Poly,
    lookup: &'a mut dyn FnMut(&ast::Poly) -> Result<Poly, Fault>,
) -> Result<Poly, Fault> {
    Evaluator {
        lookup,
        indices: Vec::new(),
        work: 0,
    }
    .poly(poly)
}

pub(crate) fn misplaced_norm<T>(norm: &ast::Poly) -> Result<T, Fault> {
    let error = Diagnostic::error("syntax", norm.span, "a measure cannot stand here");
    fault(error.note(
        "it may stand in `costs` and `requires`, and in a signature as the count of an argument or a size of the result, outside any `sum`",
    ))
}

struct Evaluator<'a> {
    lookup: &'a mut dyn FnMut(&ast::Poly) -> Result<Poly, Fault>,
    indices: Vec<&'a str>,
    work: usize,
}

impl<'a> Evaluator<'a> {
    fn poly(&mut self, poly: &'a ast::Poly) -> Result<Poly, Fault> {
        let index_at = |depth: usize| Var(FIRST_SUM_INDEX - depth as u32);
        let result = match &poly.kind {
            _ if Applied::of(poly).is_some() => match self.indices.is_empty() {
                true => Ok((self.lookup)(poly)?),
                false => return misplaced_norm(poly),
            },
            ast::PolyKind::Natural(digits) => {
                let number = Some(digits).filter(|digits| digits.len() <= MAX_BITS * 31 / 100);
                let number = number.and_then(|digits| digits.parse::<Natural>().ok());
                number
                    .map(|number| Poly::term(Monomial::default(), number))
                    .ok_or(TooLarge)
            }
            ast::PolyKind::Variable(name) => {
                match self.indices.iter().rposition(|index| **index == *name.text) {
                    Some(depth) => Ok(index_at(depth).into()),
                    None => Ok((self.lookup)(poly)?),
                }
            }
            ast::PolyKind::Add(parts) => {
                let mut sum = Poly::zero();
                for part in parts {
                    if sum.terms().len() <= MAX_TERMS {
                        sum += &self.poly(part)?;
                    }
                }
                Some(sum)
                    .filter(|sum| sum.terms().len() <= MAX_TERMS)
                    .ok_or(TooLarge)
            }
            ast::PolyKind::Multiply(parts) => {
                let mut product = Ok(Poly::one());
                for part in parts {
                    let Ok(so_far) = &product else { break };
                    let factor = self.poly(part)?;
                    product = self
                        .afford(so_far.terms().len() * factor.terms().len())
                        .and_then(|()| so_far.times(&factor));
                }
                product
            }
            ast::PolyKind::Power(base, exponent) => self.poly(base)?.pow(*exponent),
            ast::PolyKind::Choose(top, k) => self.poly(top)?.choose(*k),
            ast::PolyKind::Sum { index, bound, body } => {
                let bound = self.poly(bound)?;
                self.indices.push(&index.text);
                let body = self.poly(body)?;
                self.indices.pop();
                body.sum(index_at(self.indices.len()), &bound)
            }
        };
        let result = result.and_then(|poly| {
            self.afford(poly.terms().len() * (1 + poly.degree() as usize))
                .map(|()| poly)
        });
        result.or_else(|TooLarge| {
            let limits = format!("the limits are degree {MAX_DEGREE}, {MAX_TERMS} terms and {MAX_BITS} bits in a coefficient");
            fault(Diagnostic::error("limit", poly.span, "this polynomial is too large").note(limits))
        })
    }

    fn afford(&mut self, work: usize) -> Result<(), TooLarge> {
        self.work += work;
        if self.work > MAX_PRODUCTS {
            Err(TooLarge)
        } else {
            Ok(())
        }
    }
}
