//! Formulas without their polarity, which the root alone determines.
//!
//! Bound variables are de Bruijn indices, so `==` is α-equivalence. Resource variables and atoms
//! are counted apart.

use super::Atom;
use crate::invalid::Result;
use crate::recurse;
use bllp_poly::{Poly, Var};
use std::rc::Rc;

/// Variables from here up are de Bruijn indices.
pub(crate) const FIRST_BOUND: u32 = u32::MAX - (1 << 24);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shape(Rc<Node>);

#[derive(Debug, PartialEq, Eq)]
struct Node {
    kind: Kind,
    /// The free resource variables and atoms, sorted.
    free: Vec<Var>,
    /// One more than the highest resource index that points outside; 0 if none does.
    reach: u32,
    /// The same for atoms.
    atom_reach: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Atom(Atom, Vec<Poly>),
    Unit,
    Pair(Shape, Shape),
    /// Binds a resource variable in a body of the other polarity.
    Exponential(Poly, Shape),
    /// Binds an atom of this arity.
    Quantifier(usize, Shape),
}

/// How many binders of each kind a traversal has passed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Depth {
    pub(crate) indices: u32,
    pub(crate) atoms: u32,
}

/// A traversal that changes polynomials and atoms.
pub(crate) struct Rewrite<'a> {
    pub(crate) touches: &'a dyn Fn(&Shape, Depth) -> bool,
    pub(crate) poly: &'a dyn Fn(&Poly, Depth) -> Result<Poly>,
    /// Gets the atom's sizes already rewritten.
    pub(crate) atom: &'a dyn Fn(Atom, Vec<Poly>, Depth) -> Result<Shape>,
}

pub(crate) fn bound(index: u32) -> Var {
    Var(FIRST_BOUND + index)
}

pub(crate) fn index_of(var: Var) -> Option<u32> {
    var.0.checked_sub(FIRST_BOUND)
}

/// Replaces the variables for which `value` has a polynomial.
pub(crate) fn replace(poly: &Poly, value: impl Fn(Var) -> Result<Option<Poly>>) -> Result<Poly> {
    let mut values = Vec::new();
    for var in poly.vars() {
        values.extend(value(var)?.map(|value| (var, value)));
    }
    Ok(poly.substitute(|var| Some(&values.iter().find(|entry| entry.0 == var)?.1))?)
}

fn keep_atom(atom: Atom, sizes: Vec<Poly>, _: Depth) -> Result<Shape> {
    Ok(Kind::Atom(atom, sizes).into())
}

impl From<Kind> for Shape {
    fn from(kind: Kind) -> Self {
        let (polys, parts, binds): (&[Poly], [Option<&Shape>; 2], _) = match &kind {
            Kind::Atom(_, sizes) => (sizes, [None, None], (0, 0)),
            Kind::Unit => (&[], [None, None], (0, 0)),
            Kind::Pair(left, right) => (&[], [Some(left), Some(right)], (0, 0)),
            Kind::Exponential(p, body) => (std::slice::from_ref(p), [Some(body), None], (1, 0)),
            Kind::Quantifier(_, body) => (&[], [Some(body), None], (0, 1)),
        };
        let (mut free, mut reach, mut atom_reach) = (Vec::new(), 0, 0);
        let mut note = |var: Var, reach: &mut u32| match index_of(var) {
            Some(index) => *reach = (index + 1).max(*reach),
            None => free.push(var),
        };
        (polys.iter().flat_map(Poly::occurrences)).for_each(|var| note(var, &mut reach));
        if let Kind::Atom(atom, _) = &kind {
            note(atom.var, &mut atom_reach);
        }
        for part in parts.into_iter().flatten() {
            free.extend(&part.0.free);
            reach = reach.max(part.0.reach.saturating_sub(binds.0));
            atom_reach = atom_reach.max(part.0.atom_reach.saturating_sub(binds.1));
        }
        free.sort_unstable();
        free.dedup();
        Self(Rc::new(Node {
            kind,
            free,
            reach,
            atom_reach,
        }))
    }
}

impl Shape {
    pub(crate) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    pub(crate) fn free(&self) -> &[Var] {
        &self.0.free
    }

    pub(crate) fn mentions(&self, var: Var) -> bool {
        self.0.free.binary_search(&var).is_ok()
    }

    /// Whether the resource variable of the binder `index` levels out occurs.
    pub(crate) fn uses_index(&self, index: u32) -> bool {
        let in_poly = |poly: &Poly| poly.mentions(bound(index));
        self.0.reach > index
            && recurse(|| match self.kind() {
                Kind::Atom(_, sizes) => sizes.iter().any(in_poly),
                Kind::Unit => false,
                Kind::Pair(left, right) => left.uses_index(index) || right.uses_index(index),
                Kind::Exponential(p, body) => in_poly(p) || body.uses_index(index + 1),
                Kind::Quantifier(_, body) => body.uses_index(index),
            })
    }

    /// `⊑`, with both read as positive. For negative formulas it is the converse.
    pub(crate) fn is_below(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || recurse(|| match (self.kind(), other.kind()) {
                (Kind::Atom(v, ps), Kind::Atom(w, qs)) => {
                    v == w && ps.iter().zip(qs).all(|(p, q)| p.is_below(q))
                }
                (Kind::Unit, Kind::Unit) => true,
                (Kind::Pair(a, b), Kind::Pair(c, d)) => a.is_below(c) && b.is_below(d),
                (Kind::Exponential(p, a), Kind::Exponential(q, b)) => {
                    q.is_below(p) && b.is_below(a)
                }
                (Kind::Quantifier(m, a), Kind::Quantifier(n, b)) => m == n && a.is_below(b),
                _ => false,
            })
    }

    pub(crate) fn rewrite(&self, how: &Rewrite<'_>) -> Result<Self> {
        self.rewrite_at(how, Depth::default())
    }

    fn rewrite_at(&self, how: &Rewrite<'_>, depth: Depth) -> Result<Self> {
        if !(how.touches)(self, depth) {
            return Ok(self.clone());
        }
        let part = |part: &Self, indices, atoms| {
            let (indices, atoms) = (depth.indices + indices, depth.atoms + atoms);
            recurse(|| part.rewrite_at(how, Depth { indices, atoms }))
        };
        let poly = |poly| (how.poly)(poly, depth);
        Ok(Self::from(match self.kind() {
            Kind::Atom(atom, sizes) => {
                return (how.atom)(*atom, sizes.iter().map(poly).collect::<Result<_>>()?, depth);
            }
            Kind::Unit => Kind::Unit,
            Kind::Pair(left, right) => Kind::Pair(part(left, 0, 0)?, part(right, 0, 0)?),
            Kind::Exponential(p, body) => Kind::Exponential(poly(p)?, part(body, 1, 0)?),
            Kind::Quantifier(arity, body) => Kind::Quantifier(*arity, part(body, 0, 1)?),
        }))
    }

    /// Turns `vars[k]` into the index `k`.
    pub(crate) fn close(&self, vars: &[Var]) -> Result<Self> {
        self.rewrite(&Rewrite {
            touches: &|shape, _| vars.iter().any(|&var| shape.mentions(var)),
            poly: &|poly, depth| {
                let position = |var| (0..).zip(vars).find(|entry| *entry.1 == var);
                replace(poly, |var| {
                    Ok(position(var).map(|(k, _)| bound(depth.indices + k).into()))
                })
            },
            atom: &keep_atom,
        })
    }

    /// Puts `values[k]` for the index `k`. The values may hold indices of their own.
    pub(crate) fn open(&self, values: &[Poly]) -> Result<Self> {
        self.rewrite(&Rewrite {
            touches: &|shape, depth| shape.0.reach > depth.indices,
            poly: &|poly, depth| {
                let lifted = |var| Ok(index_of(var).map(|k| bound(k + depth.indices).into()));
                replace(poly, |var| {
                    let outer = index_of(var).and_then(|k| k.checked_sub(depth.indices));
                    let value = outer.and_then(|k| values.get(k as usize));
                    value.map(|value| replace(value, lifted)).transpose()
                })
            },
            atom: &keep_atom,
        })
    }

    /// Turns a free atom into the nearest bound one.
    pub(crate) fn close_atom(&self, atom: Atom) -> Result<Self> {
        self.rewrite(&Rewrite {
            touches: &|shape, _| shape.mentions(atom.var),
            poly: &|poly, _| Ok(poly.clone()),
            atom: &|found, sizes, depth| {
                let var = bound(depth.atoms);
                let renamed = if found == atom {
                    Atom { var, ..atom }
                } else {
                    found
                };
                keep_atom(renamed, sizes, depth)
            },
        })
    }

    /// Puts `body`, whose indices stand for the atom's sizes, for the nearest bound atom.
    pub(crate) fn open_atom(&self, body: &Self) -> Result<Self> {
        self.rewrite(&Rewrite {
            touches: &|shape, depth| shape.0.atom_reach > depth.atoms,
            poly: &|poly, _| Ok(poly.clone()),
            atom: &|atom, sizes, depth| match index_of(atom.var) {
                Some(index) if index == depth.atoms => body.open(&sizes),
                _ => keep_atom(atom, sizes, depth),
            },
        })
    }
}
