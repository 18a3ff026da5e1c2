//! When two schemes, or two results, say the same but for the numbers of their bound variables.

use crate::{Atom, Checked, Joint, Range, Scheme, Type, TypeKind};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashMap;
use std::sync::Arc;

impl Scheme {
    /// Whether the two are equal once their universal variables are matched by position.
    pub fn is_same_as(&self, other: &Self) -> bool {
        Matching::default().schemes(self, other)
    }
}

impl Checked {
    /// Whether a user can tell the two apart by nothing but their code.
    pub fn claims_same_as(&self, other: &Self) -> bool {
        let mut matching = Matching::default();
        self.calculus() == other.calculus()
            && matching.schemes(self.scheme(), other.scheme())
            && all(self.weights(), other.weights(), |p, q| match (p, q) {
                (Some(p), Some(q)) => matching.polys(p, q),
                _ => p.is_none() && q.is_none(),
            })
    }
}

/// Gives each pair of binders one new number, on both sides. Only constants are left without one.
#[derive(Default)]
struct Matching {
    numbers: [FxHashMap<Var, Poly>; 2],
    pairs: u32,
}

fn all<T>(xs: &[T], ys: &[T], mut are_same: impl FnMut(&T, &T) -> bool) -> bool {
    xs.len() == ys.len() && xs.iter().zip(ys).all(|(x, y)| are_same(x, y))
}

fn are_alike(x: &Atom, y: &Atom) -> bool {
    (x.indices, x.is_data) == (y.indices, y.is_data)
}

impl Matching {
    /// Returns the numbers that it hides.
    fn bind(&mut self, vars: [Var; 2]) -> [Option<Poly>; 2] {
        self.pairs += 1;
        [0, 1].map(|side| self.numbers[side].insert(vars[side], Var(self.pairs).into()))
    }

    fn under(&mut self, vars: [Var; 2], inside: impl FnOnce(&mut Self) -> bool) -> bool {
        let hidden = self.bind(vars);
        let are_same = inside(self);
        for ((numbers, var), hidden) in self.numbers.iter_mut().zip(vars).zip(hidden) {
            numbers.remove(&var);
            numbers.extend(hidden.map(|number| (var, number)));
        }
        are_same
    }

    fn schemes(&mut self, a: &Scheme, b: &Scheme) -> bool {
        let atoms = a.atoms.iter().zip(&b.atoms).map(|(x, y)| [x.var, y.var]);
        let sizes = a.sizes.iter().zip(&b.sizes).map(|(x, y)| [*x, *y]);
        atoms.chain(sizes).for_each(|vars| _ = self.bind(vars));
        a.sizes.len() == b.sizes.len()
            && all(&a.atoms, &b.atoms, are_alike)
            && self.types(&a.ty, &b.ty)
    }

    fn polys(&self, p: &Poly, q: &Poly) -> bool {
        let numbered =
            |side: usize, poly: &Poly| poly.substitute(|var| self.numbers[side].get(&var));
        matches!((numbered(0, p), numbered(1, q)), (Ok(p), Ok(q)) if p == q)
    }

    fn sizes(&self, ps: &[Poly], qs: &[Poly]) -> bool {
        all(ps, qs, |p, q| self.polys(p, q))
    }

    fn ranges(&mut self, r: &Range, s: &Range, inside: impl FnOnce(&mut Self) -> bool) -> bool {
        self.polys(&r.bound, &s.bound)
            && match (r.index, s.index) {
                (Some(i), Some(j)) => self.under([i, j], inside),
                (None, None) => inside(self),
                _ => false,
            }
    }

    fn joints(&self, xs: &[Joint], ys: &[Joint]) -> bool {
        all(xs, ys, |x, y| {
            x.sum == y.sum && self.polys(&x.bound, &y.bound)
        })
    }

    fn types(&mut self, a: &Type, b: &Type) -> bool {
        use TypeKind::{Alias, Arrow, Atom, Bot, Data, Forall, Int};
        match (a.kind(), b.kind()) {
            (Int, Int) => true,
            (Bot(p), Bot(q)) => self.polys(p, q),
            (
                Atom {
                    atom: x,
                    sizes: p,
                    label: r,
                },
                Atom {
                    atom: y,
                    sizes: q,
                    label: s,
                },
            ) => {
                are_alike(x, y)
                    && self.polys(&x.var.into(), &y.var.into())
                    && self.ranges(r, s, |this| this.sizes(p, q))
            }
            (
                Arrow {
                    count: p,
                    argument: x,
                    result: c,
                },
                Arrow {
                    count: q,
                    argument: y,
                    result: d,
                },
            ) => self.ranges(p, q, |this| this.types(x, y)) && self.types(c, d),
            (Forall(x, a), Forall(y, b)) => {
                are_alike(x, y) && self.under([x.var, y.var], |this| this.types(a, b))
            }
            (
                Data {
                    data: d,
                    sizes: p,
                    arguments: xs,
                    joints: js,
                },
                Data {
                    data: e,
                    sizes: q,
                    arguments: ys,
                    joints: ks,
                },
            ) => {
                d == e
                    && self.sizes(p, q)
                    && self.joints(js, ks)
                    && all(xs, ys, |x, y| self.types(x, y))
            }
            (
                Alias {
                    alias: d,
                    sizes: p,
                    arguments: xs,
                },
                Alias {
                    alias: e,
                    sizes: q,
                    arguments: ys,
                },
            ) => Arc::ptr_eq(d, e) && self.sizes(p, q) && all(xs, ys, |x, y| self.types(x, y)),
            _ => false,
        }
    }
}
