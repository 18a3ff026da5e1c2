//! The ways through a definition's matches, and what is paid along each.

use super::derivation::Derivation;
use super::facts::Fact;
use bllp_kernel::{BinderId, Construct, Rule, Term, TermId, Use};
use bllp_poly::Poly;

/// A match that would bring more ways than this is paid for as a whole.
const MOST_PATHS: usize = 32;

/// One choice of an arm in each match that is entered once.
#[derive(Clone, Default)]
pub(super) struct Path {
    pub(super) facts: Vec<Fact>,
    pub(super) charges: Vec<Charge>,
    /// The entries of variables.
    pub(super) uses: Vec<(BinderId, Poly)>,
    /// The bodies of the arms that were chosen, outermost first.
    pub(super) arms: Vec<TermId>,
}

#[derive(Clone)]
pub(super) struct Charge {
    pub(super) term: TermId,
    /// For all its entries.
    pub(super) cost: Poly,
    pub(super) kind: Kind,
}

#[derive(Clone)]
pub(super) enum Kind {
    /// The term's own price, without its parts.
    Own,
    /// The term with all its parts.
    Whole,
    /// So many calls of the definition itself, with these values for the sizes of its scheme.
    Recursion { calls: Poly, sizes: Vec<Poly> },
}

impl Derivation<'_> {
    /// Those that pass through all of `through`: a term and the terms around it, or none.
    pub(super) fn paths(&self, through: &[TermId]) -> Option<Vec<Path>> {
        let mut paths = vec![Path::default()];
        let walk = Walk {
            derivation: self,
            through,
        };
        walk.extend(self.body.root, &Poly::one(), MOST_PATHS, &mut paths)?;
        Some(paths)
    }
}

struct Walk<'a, 'd> {
    derivation: &'a Derivation<'d>,
    through: &'a [TermId],
}

impl Walk<'_, '_> {
    /// Takes some paths through a term, and may make up to `room` of them.
    fn extend(
        &self,
        term: TermId,
        entries: &Poly,
        room: usize,
        paths: &mut Vec<Path>,
    ) -> Option<()> {
        let derivation = self.derivation;
        let (node, share) = (&derivation.body[term], derivation.share(term)?);
        let parts = node.parts();
        match node {
            Term::Match(..) | Term::LetStrict(..) => {
                let on_the_way = parts[1..].iter().any(|arm| self.through.contains(arm));
                let is_wanted =
                    |(_, arm): &(usize, TermId)| !on_the_way || self.through.contains(arm);
                let arms: Vec<_> = (0..)
                    .zip(parts[1..].iter().copied())
                    .filter(is_wanted)
                    .collect();
                if !entries.is_one() || paths.len() * arms.len() > room || arms.is_empty() {
                    return self.take_whole(term, entries, share, paths);
                }
                let price = Construct::Match.prices()[derivation.model as usize]?;
                charge(paths, term, price.into(), Kind::Own);
                self.extend(parts[0], entries, room / arms.len(), paths)?;
                let before = std::mem::take(paths);
                for (nth, &(position, body)) in arms.iter().enumerate() {
                    let mut own = before.clone();
                    for path in &mut own {
                        path.facts.extend(derivation.facts(term, position));
                        path.arms.extend((parts.len() > 2).then_some(body));
                    }
                    let taken = paths.len() + (arms.len() - nth - 1) * before.len();
                    self.extend(body, entries, room.saturating_sub(taken), &mut own)?;
                    paths.append(&mut own);
                }
                Some(())
            }
            Term::Var(_) => self.take_whole(term, entries, share, paths),
            Term::Global(_) => {
                let kind = self.recursion(term, entries, &share);
                charge(paths, term, share, kind.unwrap_or(Kind::Whole))
            }
            _ => {
                let of_parts = |sum: Poly, &part: &TermId| Some(&sum + &derivation.share(part)?);
                let of_parts = parts.iter().try_fold(Poly::zero(), of_parts)?;
                // Where a rule renames sizes, the parts are in other variables than the whole.
                if !of_parts.is_below(&share) {
                    return self.take_whole(term, entries, share, paths);
                }
                charge(paths, term, share.excess_over(&of_parts), Kind::Own);
                parts
                    .iter()
                    .try_for_each(|&part| match derivation.count(node, part) {
                        Some(count) => self.extend(part, &entries.times(count).ok()?, room, paths),
                        None => self.extend(part, entries, room, paths),
                    })
            }
        }
    }

    fn take_whole(
        &self,
        term: TermId,
        entries: &Poly,
        share: Poly,
        paths: &mut [Path],
    ) -> Option<()> {
        for (resource, used) in &self.derivation.explanation.typed(term)?.1.uses {
            let count = match used {
                Use::Counted(count) => count.clone(),
                Use::Indexed(all) => all.iter().fold(Poly::zero(), |sum, it| &sum + &it.count),
            };
            let used = (resource.binder, count.times(entries).ok()?);
            paths
                .iter_mut()
                .for_each(|path| path.uses.push(used.clone()));
        }
        charge(paths, term, share, Kind::Whole)
    }

    /// None unless the term is the definition itself, at the same sizes in each of its entries.
    fn recursion(&self, term: TermId, entries: &Poly, share: &Poly) -> Option<Kind> {
        let Derivation {
            name,
            model,
            explanation,
            ..
        } = self.derivation;
        let step = &explanation.derivation().steps[term.0 as usize];
        let (Term::Global(id), Rule::Global(instance)) = (&self.derivation.body[term], &step.rule)
        else {
            return None;
        };
        let each = explanation.typed(term)?.1.weights[*model as usize].as_ref()?;
        let is_itself = **self.derivation.globals.get(id.0 as usize)? == **name;
        (is_itself && each.times(entries).ok()? == *share).then(|| Kind::Recursion {
            calls: entries.clone(),
            sizes: instance.sizes.clone(),
        })
    }
}

fn charge(paths: &mut [Path], term: TermId, cost: Poly, kind: Kind) -> Option<()> {
    let is_call = matches!(&kind, Kind::Recursion { calls, .. } if !calls.is_zero());
    if is_call || !cost.is_zero() {
        let charge = Charge { term, cost, kind };
        (paths.iter_mut()).for_each(|path| path.charges.push(charge.clone()));
    }
    Some(())
}
