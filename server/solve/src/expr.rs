//! Polynomials that may contain unknowns.

use crate::{Kind, System, Unknown, World};
use bllp_poly::{Poly, Var};
use std::rc::Rc;

/// A position in the system's array of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Expr(pub(crate) u32);

pub type Bindings = Rc<[(Var, Expr)]>;

#[derive(Clone)]
pub(crate) enum Node {
    Known(Poly),
    /// A position in `unknowns`.
    Unknown(usize),
    /// Defined after it is first used. Unlike an unknown it is never raised.
    Later(World, Expr),
    Add(Expr, Expr),
    Mul(Expr, Expr),
    Sum {
        index: Var,
        bound: Expr,
        body: Expr,
    },
    Substitute(Expr, Bindings),
    /// The index, or 0 if its count turns out to be at most 1.
    Round {
        index: Var,
        count: Expr,
    },
}

impl Expr {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub(crate) fn at(self) -> usize {
        self.0 as usize
    }
}

impl System<'_> {
    fn push(&mut self, node: Node) -> Expr {
        self.nodes.push(node);
        Expr(self.nodes.len() as u32 - 1)
    }

    /// The next expression to be made; those made later compare greater.
    pub fn next_expr(&self) -> Expr {
        Expr(self.nodes.len() as u32)
    }

    pub fn known(&mut self, poly: Poly) -> Expr {
        match () {
            () if poly.is_zero() => Expr::ZERO,
            () if poly.is_one() => Expr::ONE,
            () => self.stated(poly),
        }
    }

    /// A known polynomial with an identity of its own, so that a place can be kept for it.
    pub fn stated(&mut self, poly: Poly) -> Expr {
        self.push(Node::Known(poly))
    }

    pub fn as_known(&self, expr: Expr) -> Option<&Poly> {
        match &self.nodes[expr.at()] {
            Node::Known(poly) => Some(poly),
            _ => None,
        }
    }

    pub fn is_one(&self, expr: Expr) -> bool {
        self.as_known(expr).is_some_and(Poly::is_one)
    }

    fn is_zero(&self, expr: Expr) -> bool {
        self.as_known(expr).is_some_and(Poly::is_zero)
    }

    pub fn unknown(&mut self, world: World, kind: Kind, is_visible: bool) -> Expr {
        let expr = self.push(Node::Unknown(self.unknowns.len()));
        self.unknowns.push(Unknown {
            expr,
            world,
            kind,
            is_visible,
            floor: Poly::zero(),
            bounds: Default::default(),
        });
        expr
    }

    pub(crate) fn unknown_at(&self, expr: Expr) -> Option<&Unknown> {
        match self.nodes[expr.at()] {
            Node::Unknown(at) => Some(&self.unknowns[at]),
            _ => None,
        }
    }

    /// Zero until [`Self::define`] says otherwise.
    pub fn later(&mut self, world: World) -> Expr {
        self.push(Node::Later(world, Expr::ZERO))
    }

    pub fn define(&mut self, later: Expr, value: Expr) {
        if let Node::Later(_, definition) = &mut self.nodes[later.at()] {
            *definition = value;
        }
    }

    pub fn round(&mut self, index: Var, count: Expr) -> Expr {
        self.push(Node::Round { index, count })
    }

    pub fn add(&mut self, a: Expr, b: Expr) -> Expr {
        match (self.as_known(a), self.as_known(b)) {
            (Some(p), _) if p.is_zero() => b,
            (_, Some(q)) if q.is_zero() => a,
            (Some(p), Some(q)) if p.terms().len() + q.terms().len() <= 8 => self.known(p + q),
            _ => self.push(Node::Add(a, b)),
        }
    }

    pub fn mul(&mut self, a: Expr, b: Expr) -> Expr {
        // Of two ones, the stated one is kept.
        if b == Expr::ONE || self.is_zero(a) || (self.is_one(b) && a != Expr::ONE) {
            return a;
        }
        if self.is_one(a) || self.is_zero(b) {
            return b;
        }
        self.push(Node::Mul(a, b))
    }

    /// `Σ_{index < bound} body`
    pub fn sum(&mut self, index: Option<Var>, bound: Expr, body: Expr) -> Expr {
        match index.filter(|&index| self.as_known(body).is_none_or(|poly| poly.mentions(index))) {
            Some(index) => self.push(Node::Sum { index, bound, body }),
            None => self.mul(bound, body),
        }
    }

    /// Whether the value may mention `var`. For the shallow expressions that stand in types.
    pub fn may_mention(&self, expr: Expr, var: Var) -> bool {
        match &self.nodes[expr.at()] {
            Node::Known(poly) => poly.mentions(var),
            Node::Unknown(at) => self.is_in_scope(var, self.unknowns[*at].world),
            Node::Later(world, _) => self.is_in_scope(var, *world),
            Node::Add(a, b) | Node::Mul(a, b) => {
                self.may_mention(*a, var) || self.may_mention(*b, var)
            }
            Node::Sum { index, bound, body } => {
                self.may_mention(*bound, var) || (*index != var && self.may_mention(*body, var))
            }
            Node::Substitute(body, with) => {
                with.iter().any(|&(_, value)| self.may_mention(value, var))
                    || (with.iter().all(|entry| entry.0 != var) && self.may_mention(*body, var))
            }
            Node::Round { index, .. } => *index == var,
        }
    }

    /// `poly[with]`, left for the solver to work out if it ever needs to.
    pub fn apply_lazily(&mut self, poly: &Poly, with: &[(Var, Expr)]) -> Expr {
        let with: Bindings = relevant(with, |var| poly.mentions(var));
        let body = self.known(poly.clone());
        if with.is_empty() {
            body
        } else {
            self.push(Node::Substitute(body, with))
        }
    }

    /// `poly[with]`
    pub fn apply(&mut self, poly: &Poly, with: &[(Var, Expr)]) -> Expr {
        let lookup = |var| {
            with.iter()
                .rfind(|entry| entry.0 == var)
                .map(|entry| entry.1)
        };
        if let Some(value) = poly.as_var().and_then(lookup) {
            return value;
        }
        if poly
            .occurrences()
            .filter_map(lookup)
            .all(|value| self.as_known(value).is_some())
            && let Ok(result) = poly.substitute(|var| self.as_known(lookup(var)?))
        {
            return self.known(result);
        }
        self.apply_lazily(poly, with)
    }

    /// `expr[with]`. An unknown ends up under at most one substitution, so it can still be raised.
    pub fn substitute(&mut self, expr: Expr, with: &[(Var, Expr)]) -> Expr {
        if !with.iter().any(|entry| self.may_mention(expr, entry.0)) {
            return expr;
        }
        match self.nodes[expr.at()].clone() {
            Node::Known(poly) => self.apply(&poly, with),
            Node::Add(a, b) => {
                let (a, b) = (self.substitute(a, with), self.substitute(b, with));
                self.add(a, b)
            }
            Node::Mul(a, b) => {
                let (a, b) = (self.substitute(a, with), self.substitute(b, with));
                self.mul(a, b)
            }
            Node::Substitute(body, inner) => {
                let mut both = relevant(with, |var| self.may_mention(body, var)).to_vec();
                both.retain(|entry| inner.iter().all(|own| own.0 != entry.0));
                both.extend(
                    inner
                        .iter()
                        .map(|&(var, value)| (var, self.substitute(value, with))),
                );
                self.push(Node::Substitute(body, both.into()))
            }
            _ => self.push(Node::Substitute(
                expr,
                relevant(with, |var| self.may_mention(expr, var)),
            )),
        }
    }

    /// Like [`Self::substitute`], but always a new node unless it is known, so that a cycle
    /// through it can be traced to the place that made it.
    pub fn substitute_visibly(&mut self, expr: Expr, with: &[(Var, Expr)]) -> Expr {
        if self.as_known(expr).is_some() {
            self.substitute(expr, with)
        } else {
            self.push(Node::Substitute(expr, with.into()))
        }
    }

    /// `expr[with]`, for a large expression that is only ever a lower bound.
    pub fn substitute_whole(&mut self, expr: Expr, with: &Bindings) -> Expr {
        let is_constant = self.as_known(expr).is_some_and(|poly| poly.degree() == 0);
        if with.is_empty() || is_constant {
            expr
        } else {
            self.push(Node::Substitute(expr, with.clone()))
        }
    }
}

/// The bindings that matter, without those that a later one hides.
fn relevant(with: &[(Var, Expr)], matters: impl Fn(Var) -> bool) -> Bindings {
    let is_last = |at: usize| with[at + 1..].iter().all(|later| later.0 != with[at].0);
    (0..with.len())
        .filter(|&at| matters(with[at].0) && is_last(at))
        .map(|at| with[at])
        .collect()
}
