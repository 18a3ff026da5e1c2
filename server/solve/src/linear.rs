//! Each node of a cycle as a linear function of the cut unknowns.
//!
//! Where two unknown parts meet, in a product or a composition, this is the tangent at their
//! current values.

use crate::cut::Cut;
use crate::expr::Node;
use crate::{Expr, Result, System};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A linear map on polynomials.
#[derive(Clone, PartialEq)]
enum Map {
    Times(Poly),
    Sum(Var, Poly),
    Substitute(Rc<[(Var, Poly)]>),
}

/// One occurrence of a cut unknown, under some maps, innermost first.
#[derive(Clone, PartialEq)]
pub(crate) struct Occurrence {
    /// A position in `Linear::unknowns`.
    pub(crate) unknown: usize,
    maps: Vec<Map>,
}

/// `plus − minus + Σ occurrences`
#[derive(Clone, Default)]
pub(crate) struct Form {
    pub(crate) plus: Poly,
    pub(crate) minus: Poly,
    pub(crate) occurrences: Vec<Occurrence>,
}

#[derive(Default)]
pub(crate) struct Linear {
    /// The cut unknowns, then the maxima that have no linear form.
    pub(crate) unknowns: Vec<Expr>,
    /// For the nodes that depend on one of those.
    forms: FxHashMap<Expr, Form>,
}

impl Map {
    fn apply(&self, system: &System<'_>, poly: &Poly) -> Result<Poly> {
        match self {
            _ if poly.is_zero() => Ok(Poly::zero()),
            Self::Times(factor) => system.multiply(poly, factor),
            Self::Sum(index, bound) => Ok(poly.sum(*index, bound)?),
            Self::Substitute(with) => {
                let result = poly.substitute(|var| {
                    with.iter()
                        .find(|entry| entry.0 == var)
                        .map(|entry| &entry.1)
                })?;
                system
                    .budget
                    .spend(result.terms().len() * result.degree() as usize)
                    .map(|()| result)
            }
        }
    }
}

impl Occurrence {
    /// The highest degree that its maps can make of a polynomial of this degree.
    pub(crate) fn degree_from(&self, degree: u32) -> u32 {
        self.maps.iter().fold(degree, |degree, map| match map {
            Map::Times(factor) => degree.saturating_add(factor.degree()),
            Map::Sum(_, bound) => degree
                .saturating_add(1)
                .saturating_mul(bound.degree().max(1)),
            Map::Substitute(with) => {
                degree.saturating_mul(with.iter().map(|entry| entry.1.degree()).fold(1, u32::max))
            }
        })
    }

    pub(crate) fn apply(&self, system: &System<'_>, poly: &Poly) -> Result<Poly> {
        self.maps
            .iter()
            .try_fold(poly.clone(), |poly, map| map.apply(system, &poly))
    }
}

impl Form {
    fn constant(plus: &Poly) -> Self {
        Self {
            plus: plus.clone(),
            ..Self::default()
        }
    }

    fn add(&mut self, other: Self) {
        self.plus += &other.plus;
        self.minus += &other.minus;
        self.occurrences.extend(other.occurrences);
    }

    /// The least upper bound, if it is linear: that of `c + f` and `d + f` is `max(c, d) + f`.
    fn lub(self, other: Self) -> Option<Self> {
        if self.minus == other.minus && self.occurrences == other.occurrences {
            return Some(Self {
                plus: self.plus.lub(&other.plus),
                ..self
            });
        }
        let is_below =
            |a: &Self, b: &Self| a.occurrences.is_empty() && (&a.plus + &b.minus).is_below(&b.plus);
        if is_below(&self, &other) {
            Some(other)
        } else {
            is_below(&other, &self).then_some(self)
        }
    }

    fn map(mut self, system: &System<'_>, map: &Map) -> Result<Self> {
        if matches!(map, Map::Times(factor) if factor.is_one()) {
            return Ok(self);
        }
        (self.plus, self.minus) = (
            map.apply(system, &self.plus)?,
            map.apply(system, &self.minus)?,
        );
        self.occurrences
            .iter_mut()
            .for_each(|occurrence| occurrence.maps.push(map.clone()));
        Ok(self)
    }
}

impl Linear {
    pub(crate) fn new(system: &System<'_>, cut: &Cut) -> Result<Self> {
        let mut linear = Self::default();
        cut.unknowns
            .iter()
            .for_each(|&node| linear.add_unknown(node));
        for &node in &cut.order {
            let Some(form) = linear.tangent(system, node)? else {
                linear.add_unknown(node);
                continue;
            };
            system.budget.spend(
                form.occurrences
                    .iter()
                    .map(|occurrence| 1 + occurrence.maps.len())
                    .sum(),
            )?;
            if !form.occurrences.is_empty() {
                linear.forms.insert(node, form);
            }
        }
        Ok(linear)
    }

    fn add_unknown(&mut self, node: Expr) {
        let occurrences = vec![Occurrence {
            unknown: self.unknowns.len(),
            maps: Vec::new(),
        }];
        self.forms.insert(
            node,
            Form {
                occurrences,
                ..Form::default()
            },
        );
        self.unknowns.push(node);
    }

    pub(crate) fn form(&self, system: &System<'_>, expr: Expr) -> Form {
        self.forms
            .get(&expr)
            .cloned()
            .unwrap_or_else(|| Form::constant(system.current(expr)))
    }

    /// None for a maximum that is not linear.
    fn tangent(&self, system: &System<'_>, node: Expr) -> Result<Option<Form>> {
        let form = |expr| self.form(system, expr);
        Ok(Some(match &system.nodes[node.at()] {
            Node::Known(_) | Node::Later(..) | Node::Round { .. } => Form::default(),
            Node::Unknown(at) => {
                let mut bounds = system.unknowns[*at]
                    .bounds
                    .iter()
                    .map(|&at| form(system.constraints[at as usize].lesser));
                let first = bounds.next().unwrap_or_default();
                return Ok(bounds.try_fold(first, Form::lub));
            }
            Node::Add(a, b) => {
                let mut sum = form(*a);
                sum.add(form(*b));
                sum
            }
            Node::Mul(a, b) => {
                let mut product = form(*a).map(system, &Map::Times(system.current(*b).clone()))?;
                self.add_slope(system, &mut product, *b, || Ok(system.current(*a).clone()))?;
                product
            }
            Node::Sum { index, bound, body } => {
                let mut sum =
                    form(*body).map(system, &Map::Sum(*index, system.current(*bound).clone()))?;
                self.add_slope(system, &mut sum, *bound, || {
                    Ok(system.current(*body).at(*index, &Poly::zero())?)
                })?;
                sum
            }
            Node::Substitute(body, with) => {
                let mut result = form(*body).map(
                    system,
                    &Map::Substitute(
                        with.iter()
                            .map(|&(var, value)| (var, system.current(value).clone()))
                            .collect(),
                    ),
                )?;
                for &(var, value) in with.iter() {
                    // The slope at 0 is exact for a linear body, and never too steep for another.
                    self.add_slope(system, &mut result, value, || {
                        let body = system.current(*body);
                        system.compose(
                            &body
                                .at(var, &Poly::one())?
                                .excess_over(&body.at(var, &Poly::zero())?),
                            with,
                        )
                    })?;
                }
                result
            }
        }))
    }

    /// Adds `slope · (input − its current value)`, if the input depends on a cut unknown.
    fn add_slope(
        &self,
        system: &System<'_>,
        total: &mut Form,
        input: Expr,
        slope: impl FnOnce() -> Result<Poly>,
    ) -> Result<()> {
        let Some(form) = self.forms.get(&input) else {
            return Ok(());
        };
        let slope = slope()?;
        if !slope.is_zero() {
            let mut change = form.clone();
            change.minus += system.current(input);
            total.add(change.map(system, &Map::Times(slope))?);
        }
        Ok(())
    }
}
