//! Each node of a cycle as a linear function of the cut unknowns.
//!
//! Where two unknown parts meet, in a product or a composition, this is the tangent at their
//! current values.

use super::cycle::Cut;
use super::expr::Node;
use super::{Bindings, Expr, Result, System};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashMap;

/// A linear map on polynomials. Expressions in it stand at their current values.
#[derive(Clone)]
enum Map {
    Times(Poly),
    Sum(Var, Expr),
    Substitute(Bindings),
}

/// One occurrence of a cut unknown, under some maps, innermost first.
#[derive(Clone)]
pub(super) struct Occurrence {
    /// A position in `Cut::unknowns`.
    pub(super) unknown: usize,
    maps: Vec<Map>,
}

/// `plus − minus + Σ occurrences`
#[derive(Clone, Default)]
pub(super) struct Form {
    pub(super) plus: Poly,
    pub(super) minus: Poly,
    pub(super) occurrences: Vec<Occurrence>,
}

/// The forms of the nodes that depend on a cut unknown.
#[derive(Default)]
pub(super) struct Linear(FxHashMap<Expr, Form>);

impl Map {
    fn apply(&self, system: &System<'_>, poly: &Poly) -> Result<Poly> {
        match self {
            _ if poly.is_zero() => Ok(Poly::zero()),
            Self::Times(factor) => system.multiply(poly, factor),
            Self::Sum(index, bound) => Ok(poly.sum(*index, system.current(*bound))?),
            Self::Substitute(with) => system.compose(poly, with),
        }
    }
}

impl Occurrence {
    pub(super) fn apply(&self, system: &System<'_>, poly: &Poly) -> Result<Poly> {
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

    fn map(mut self, system: &System<'_>, map: &Map) -> Result<Self> {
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
    pub(super) fn new(system: &System<'_>, cut: &Cut) -> Result<Self> {
        let mut linear = Self::default();
        for (unknown, &node) in cut.unknowns.iter().enumerate() {
            linear.0.insert(
                node,
                Form {
                    occurrences: vec![Occurrence {
                        unknown,
                        maps: Vec::new(),
                    }],
                    ..Form::default()
                },
            );
        }
        for &node in &cut.order {
            let form = linear.tangent(system, node)?;
            system.budget.spend(
                form.occurrences
                    .iter()
                    .map(|occurrence| 1 + occurrence.maps.len())
                    .sum(),
            )?;
            if !form.occurrences.is_empty() {
                linear.0.insert(node, form);
            }
        }
        Ok(linear)
    }

    pub(super) fn form(&self, system: &System<'_>, expr: Expr) -> Form {
        self.0
            .get(&expr)
            .cloned()
            .unwrap_or_else(|| Form::constant(system.current(expr)))
    }

    fn tangent(&self, system: &System<'_>, node: Expr) -> Result<Form> {
        let form = |expr| self.form(system, expr);
        Ok(match &system.nodes[node.at()] {
            Node::Known(_) | Node::Later(..) | Node::Round { .. } => Form::default(),
            Node::Unknown(at) => {
                let mut bounds = system.unknowns[*at].bounds.iter();
                bounds
                    .next()
                    .map(|&at| form(system.constraints[at as usize].lesser))
                    .unwrap_or_default()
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
                let mut sum = form(*body).map(system, &Map::Sum(*index, *bound))?;
                self.add_slope(system, &mut sum, *bound, || {
                    Ok(system.current(*body).at(*index, &Poly::zero())?)
                })?;
                sum
            }
            Node::Substitute(body, with) => {
                let mut result = form(*body).map(system, &Map::Substitute(with.clone()))?;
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
        })
    }

    /// Adds `slope · (input − its current value)`, if the input depends on a cut unknown.
    fn add_slope(
        &self,
        system: &System<'_>,
        total: &mut Form,
        input: Expr,
        slope: impl FnOnce() -> Result<Poly>,
    ) -> Result<()> {
        let Some(form) = self.0.get(&input) else {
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
