//! What the user's bounds and preconditions say of a definition's inputs.

use crate::heading::Heading;
use crate::legend::{Legend, sum};
use bllp_facts::{Bound, Detail, Linear, Norm};
use bllp_poly::{Poly, Var};
use bllp_syntax::Span;
use bllp_syntax::ast::{self, PolyKind};
use bllp_syntax::surface::{Applied, NormFunction};
use dashu_int::IBig;

/// The place of something that is no measure of the arguments, or is not linear where it must be.
pub(crate) type Result<T> = std::result::Result<T, Span>;

impl Legend {
    /// The heading's preconditions, as facts.
    pub(crate) fn requirements(&self, heading: &Heading) -> Result<Vec<Linear>> {
        let facts = heading.requires.iter().map(|own| {
            let gap = &self.read_sum(&own.greater)? - &self.read_sum(&own.lesser)?;
            Ok(gap - i64::from(own.is_strict))
        });
        facts.collect()
    }

    /// A stated bound, with this legend's variable for each name and each function in it. The
    /// other variables of the type stay.
    pub(crate) fn read(&mut self, heading: &Heading, stated: &Poly, span: Span) -> Result<Poly> {
        let mut values = Vec::new();
        for var in stated.vars() {
            let name = heading.names.get(var).map_or("", |name| name);
            let input = self.quantities.iter().position(|own| own.spelling == name);
            let stranger = heading.strangers.iter().find(|own| own.0 == var);
            let value = match (
                heading.norms.iter().find(|own| own.0 == var),
                input,
                stranger,
            ) {
                (Some((_, written)), ..) => self.norm(&self.read_norm(written)?),
                (_, Some(input), _) => self.input(input).into(),
                (.., Some(&(_, span))) => {
                    let known = self.variables.iter().find(|own| *own.name == *name);
                    known.ok_or(span)?.var.into()
                }
                _ => continue,
            };
            values.push((var, value));
        }
        substitute(stated, &values).ok_or(span)
    }

    fn read_norm(&self, written: &ast::Poly) -> Result<Norm> {
        if let Some(input) = self.read_input(written) {
            return Ok(Norm::Positive(input));
        }
        let applied = Applied::of(written).ok_or(written.span)?;
        let arguments = applied.arguments.iter().map(|own| self.read_sum(own));
        let arguments: Vec<_> = match applied.function {
            function if is_measure(function) => return Err(written.span),
            _ => arguments.collect::<Result<_>>()?,
        };
        Ok(match (applied.function, &arguments[..]) {
            (NormFunction::Pos, [e]) => Norm::Positive(e.clone()),
            (NormFunction::Neg, [e]) => Norm::Positive(-e),
            (NormFunction::Log, [e]) => Norm::Log(e.clone()),
            (NormFunction::LogGap, [a, b]) => Norm::LogGap(a.clone(), b.clone()),
            (NormFunction::Min, [a, b]) => Norm::Least(a.clone(), b.clone()),
            (NormFunction::Max, [a, b]) => Norm::Greatest(a.clone(), b.clone()),
            _ => return Err(written.span),
        })
    }

    fn read_input(&self, written: &ast::Poly) -> Option<Linear> {
        let spelling = spelling(written)?;
        let mut quantities = self.quantities.iter();
        (quantities.position(|own| own.spelling == spelling)).map(Linear::var)
    }

    fn read_sum(&self, written: &ast::Poly) -> Result<Linear> {
        if let Some(input) = self.read_input(written) {
            return Ok(input);
        }
        match (&written.kind, Applied::of(written)) {
            (_, Some(applied)) => match (applied.function, applied.arguments) {
                (NormFunction::Minus, [term]) => Ok(-&self.read_sum(term)?),
                _ => Err(written.span),
            },
            (PolyKind::Natural(digits), _) => {
                let value = digits.parse::<u128>().map_err(|_| written.span)?;
                Ok(Linear::number(value))
            }
            (PolyKind::Add(terms), _) => (terms.iter()).try_fold(Linear::default(), |sum, term| {
                Ok(&sum + &self.read_sum(term)?)
            }),
            (PolyKind::Multiply(factors), _) => {
                factors
                    .iter()
                    .try_fold(Linear::number(1), |so_far, factor| {
                        let factor = self.read_sum(factor)?;
                        match (so_far.as_constant(), factor.as_constant()) {
                            (Some(number), _) => Ok(&factor * number),
                            (_, Some(number)) => Ok(&so_far * number),
                            _ => Err(written.span),
                        }
                    })
            }
            _ => Err(written.span),
        }
    }

    /// A bound in norms that is never above a polynomial that has been [read](Self::read).
    pub(crate) fn bound(&self, stated: &Poly) -> Bound {
        let term = |(monomial, coefficient): &(bllp_poly::Monomial, bllp_poly::Natural)| {
            let factors = monomial.factors().iter();
            let product = factors.map(|&(var, k)| Some((self.at_least(var)?, k)));
            Some((coefficient.clone().into(), product.collect::<Option<_>>()?))
        };
        stated.terms().iter().filter_map(term).collect()
    }

    /// A variable of the type is at least each size that it limits, and else 0.
    fn at_least(&self, var: Var) -> Option<Norm> {
        if let Some(own) = self.get(var) {
            return Some(own.norm.clone());
        }
        let mut below = self
            .quantities
            .iter()
            .enumerate()
            .filter_map(|(input, own)| {
                let excess = own
                    .limit
                    .as_ref()
                    .filter(|own| own.mentions(var))?
                    .excess_over(&var.into());
                let excess = IBig::from(excess.as_constant().filter(|_| own.is_plain)?);
                Some(&Linear::var(input) - &Linear::number(excess))
            });
        Some(match (below.next()?, below.next()) {
            (first, Some(second)) => Norm::Greatest(first, second),
            (only, None) => Norm::Positive(only),
        })
    }

    /// Whether a found bound is never above a stated one, by their coefficients. Each norm that is
    /// not stated is first raised to what the type allows it.
    pub(crate) fn meets(&mut self, found: &Poly, stated: &Poly) -> bool {
        let mut raised = Vec::new();
        for var in found
            .vars()
            .into_iter()
            .filter(|&var| !stated.mentions(var))
        {
            let norm = self.get(var).map(|own| own.norm.clone());
            raised.extend(norm.and_then(|norm| Some((var, self.at_most(&norm, stated)?))));
        }
        found.is_below(stated) || substitute(found, &raised).is_some_and(|it| it.is_below(stated))
    }

    fn at_most(&mut self, norm: &Norm, stated: &Poly) -> Option<Poly> {
        match norm {
            Norm::Positive(e) => self.sum_at_most(e, stated),
            Norm::Log(e) | Norm::LogGap(e, _) => self.sum_at_most(&(e.clone() - 1), stated),
            Norm::Least(a, b) => [a, b].into_iter().find_map(|e| {
                let most = self.sum_at_most(e, stated)?;
                (most.vars().iter().all(|&var| stated.mentions(var))).then_some(most)
            }),
            Norm::Greatest(a, b) => Some(
                self.sum_at_most(a, stated)?
                    .lub(&self.sum_at_most(b, stated)?),
            ),
        }
    }

    fn sum_at_most(&mut self, e: &Linear, stated: &Poly) -> Option<Poly> {
        let is_kept =
            |(input, c): &&(usize, IBig)| *c > IBig::ZERO || !self.is_natural(&Linear::var(*input));
        let kept = e.terms().iter().filter(is_kept).cloned();
        sum(
            &Linear::new(kept, e.constant.clone().max(IBig::ZERO)),
            |input| {
                let var = self.input(input);
                let limit = self.quantities[input].limit.clone();
                Some(
                    limit
                        .filter(|_| !stated.mentions(var))
                        .unwrap_or(var.into()),
                )
            },
        )
    }
}

fn substitute(poly: &Poly, values: &[(Var, Poly)]) -> Option<Poly> {
    let value = |var| values.iter().find(|own| own.0 == var).map(|own| &own.1);
    poly.substitute(value).ok()
}

fn is_measure(function: NormFunction) -> bool {
    use NormFunction::*;
    matches!(function, Height | Nodes | Count | Total | Largest)
}

/// As a quantity would be spelled, if it is made of names and functions alone.
fn spelling(written: &ast::Poly) -> Option<String> {
    if let PolyKind::Variable(name) = &written.kind {
        return Some(name.text.to_string());
    }
    let applied = Applied::of(written)?;
    let arguments: Option<Vec<_>> = applied.arguments.iter().map(spelling).collect();
    Some(format!(
        "{}({})",
        applied.function.name(),
        arguments?.join(", ")
    ))
}

impl Heading {
    /// Adds the measures that a function or a precondition speaks of. `around` is the
    /// innermost total or the like that it stands in.
    pub(crate) fn need(
        &self,
        written: &ast::Poly,
        around: Option<NormFunction>,
        detail: &mut Detail,
    ) {
        use NormFunction::*;
        match (&written.kind, Applied::of(written)) {
            (_, Some(applied)) => {
                let function = applied.function;
                detail.heights |= function == Height;
                if function == Count {
                    let constructor = applied.arguments.last().and_then(spelling);
                    detail.counted.extend(constructor.map(Into::into));
                }
                detail.largest |= function == Largest;
                let is_part = matches!(function, Pos | Neg);
                detail.integers |= is_part && around.is_some_and(|around| around != Largest);
                detail.extremes |= is_part && around == Some(Largest);
                for argument in applied.sizes() {
                    self.need(
                        argument,
                        is_measure(function).then_some(function).or(around),
                        detail,
                    );
                }
            }
            (PolyKind::Variable(name), _) => {
                detail.largest |= around.is_none() && self.names_many(&name.text);
            }
            (PolyKind::Add(parts) | PolyKind::Multiply(parts), _) => {
                (parts.iter()).for_each(|part| self.need(part, around, detail));
            }
            _ => {}
        }
    }

    /// Whether a name is that of the elements of a container.
    pub(crate) fn names_many(&self, name: &str) -> bool {
        let var = self.names.find(name);
        let mut spots = self.spots.0.iter().enumerate();
        spots.any(|(at, spot)| {
            (*spot.name == *name || spot.limit().zip(var).is_some_and(|it| it.0.mentions(it.1)))
                && self.spots.steps(at).iter().any(|step| step.is_repeated)
        })
    }
}
