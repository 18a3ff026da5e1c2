//! `exists{a + b <= n} Pair (List{a} A) (List{b} A)`: sizes that are bounded together.

use crate::{Fault, Resolver, Stated, Written, resolve_poly};
use bllp_poly::{Monomial, Natural, Poly, Var};
use bllp_syntax::{Span, ast};

/// `offset + Σ weight · variable ≤ limit`
struct Bound {
    offset: u64,
    weights: Vec<(Var, u64)>,
    limit: Stated,
}

impl Bound {
    fn weight(&self, var: Var) -> u64 {
        self.weights
            .iter()
            .find(|entry| entry.0 == var)
            .map_or(0, |entry| entry.1)
    }

    fn is_plain(&self) -> bool {
        self.offset == 0 && matches!(self.weights[..], [(_, 1)])
    }
}

impl Resolver<'_> {
    /// Each variable's place gets its own bound, or else the first that mentions it.
    pub(crate) fn exists(
        &mut self,
        span: Span,
        written: &[(ast::Poly, ast::Poly)],
        body: &ast::Type,
    ) -> Result<Written, Fault> {
        let limits: Vec<Stated> = written
            .iter()
            .map(|bound| self.stated(&bound.1))
            .collect::<Result<_, _>>()?;
        let outer = self.frame.sizes.len();
        let mut bounds = Vec::new();
        for ((sum, _), limit) in written.iter().zip(limits) {
            let poly = resolve_poly(sum, &mut |name| {
                let known = self.frame.sizes[outer..]
                    .iter()
                    .find(|entry| entry.0 == name.text)
                    .map(|entry| entry.1.clone());
                Ok(known.unwrap_or_else(|| self.bind_size(name).into()))
            })?;
            let weight = |(monomial, weight): &(Monomial, Natural)| match monomial.factors() {
                [(var, 1)] => Some((*var, u64::try_from(weight).ok()?)),
                _ => None,
            };
            let offset = u64::try_from(poly.coefficient(&Monomial::default())).ok();
            let weights: Option<Vec<_>> = poly
                .terms()
                .iter()
                .filter(|term| term.0.degree() > 0)
                .map(weight)
                .collect();
            let Some((weights, offset)) = weights.filter(|weights| !weights.is_empty()).zip(offset)
            else {
                return self.error(
                    "bad-exists",
                    sum.span,
                    "the left of `<=` must be a sum of new sizes, as in `a + b`, `2*a` or `a + 1`",
                );
            };
            bounds.push(Bound {
                offset,
                weights,
                limit,
            });
        }
        let resolved = self.ty(body);
        let vars = self.frame.sizes.split_off(outer);
        let Written::Data {
            data,
            mut sizes,
            mut arguments,
            mut joints,
        } = resolved?
        else {
            return self.error(
                "bad-exists",
                body.span,
                "`exists` applies to a data type, such as a pair of lists",
            );
        };
        let firsts = arguments.iter_mut().map(|argument| match argument {
            Written::Data { sizes, .. } => sizes.first_mut(),
            _ => None,
        });
        let mut owners: Vec<Option<Var>> = Vec::new();
        for slot in sizes.iter_mut().map(Some).chain(firsts) {
            let stated = slot.and_then(Option::as_mut);
            let var = stated
                .as_ref()
                .and_then(|stated| stated.poly.as_var())
                .filter(|var| !owners.contains(&Some(*var)));
            let own = var.and_then(|var| {
                bounds
                    .iter()
                    .filter(|b| b.weight(var) > 0)
                    .min_by_key(|b| !b.is_plain())
            });
            owners.push(own.and(var));
            if let (Some(stated), Some(own)) = (stated, own) {
                *stated = own.limit.clone();
            }
        }
        // The first plain bound on a variable went into its place.
        let is_placed = |at: usize| {
            bounds[at].is_plain()
                && !bounds[..at]
                    .iter()
                    .any(|own| own.is_plain() && own.weights == bounds[at].weights)
        };
        for bound in (0..bounds.len())
            .filter(|&at| !is_placed(at))
            .map(|at| &bounds[at])
        {
            let weights = owners
                .iter()
                .map(|owner| owner.map_or(0, |var| bound.weight(var)))
                .collect();
            joints.push((
                bllp_kernel::Sum {
                    weights,
                    offset: bound.offset,
                },
                bound.limit.clone(),
            ));
        }
        let result = Written::Data {
            data,
            sizes,
            arguments,
            joints,
        };
        let is_misplaced = |value: &Poly| {
            value
                .as_var()
                .is_none_or(|var| !owners.contains(&Some(var)) || result.mentions(var))
        };
        match vars.iter().find(|entry| is_misplaced(&entry.1)) {
            Some((name, _)) => {
                let message = format!(
                    "`{name}` must stand exactly once, as a size of this type or the first size of one of its arguments"
                );
                self.error("bad-exists", span, message)
            }
            None => Ok(result),
        }
    }
}
