//! What a definition's head leaves for a hole, once the code around the hole has had its part.
//!
//! It is read off the derivation of the definition with `undefined`, which is free, for each hole.

use super::derivation::Derivation;
use super::facts::Fact;
use super::paths::{Kind, Path};
use crate::SAMPLE_SIZE;
use crate::names::Space;
use crate::notation::respelled;
use crate::text::one_line;
use crate::wording::SHOWN;
use bllp_analysis::Filled;
use bllp_explain::quantity;
use bllp_kernel::{BinderId, Model, Term, TermId};
use bllp_poly::Poly;
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Count, Name};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Allowance {
    /// The type with its sizes, where the hole is the result and the signature states that.
    pub(super) result: Option<String>,
    /// By the span of its declaration: a variable's type with its sizes, and the entries left.
    pub(super) variables: FxHashMap<Span, (String, Option<String>)>,
    pub(super) facts: Vec<String>,
    pub(super) cost_left: Option<String>,
}

impl Allowance {
    /// None if the rest of the definition has no bound.
    pub(super) fn at(filled: &Filled, scope: &[(Space, Name)], model: Model) -> Option<Self> {
        let (name, globals) = filled.explainer.with_group(|group, at, _| {
            let own = group.get(at)?;
            let globals: Vec<_> = own.references.iter().map(|it| it.name.clone()).collect();
            Some((own.name.text.clone(), globals))
        })?;
        // A clause in the model on show comes first. Any other is better than none.
        let costs = filled.def.costs.iter().filter(|_| !filled.is_lifted);
        let costs = costs.filter_map(|cost| Some((bllp_written::cost_model(cost).ok()?, cost)));
        let clause = costs.min_by_key(|(stated, _)| *stated != model);
        let model = clause.map_or(model, |(stated, _)| stated);
        let derivation =
            Derivation::new(&name, &filled.lowered, &globals, &filled.explainer, model)?;
        let place = Place::new(&derivation, filled)?;

        let (parameters, result) = place.signature(filled);
        let variable = |(_, name): &(Space, Name)| {
            let binder = filled.binder(name.span)?;
            let stated = parameters.iter().find(|it| it.0 == binder);
            let uses = stated.and_then(|(_, count)| place.entries_left(binder, count));
            Some((
                name.span,
                (derivation.explanation.binder(binder, SHOWN)?.ty, uses),
            ))
        };
        Some(Self {
            result: result.map(|ty| respelled(&one_line(filled.text(ty.span)), SHOWN)),
            variables: scope.iter().filter_map(variable).collect(),
            facts: derivation.show_facts(&place.facts),
            cost_left: clause.and_then(|(_, cost)| place.cost_left(&cost.bound)),
        })
    }
}

struct Place<'a, 'd> {
    derivation: &'a Derivation<'d>,
    /// From the root down to the hole.
    chain: Vec<TermId>,
    facts: Vec<Fact>,
    paths: Vec<Path>,
}

impl<'a, 'd> Place<'a, 'd> {
    fn new(derivation: &'a Derivation<'d>, filled: &Filled) -> Option<Self> {
        let hole = filled
            .lowered
            .spans
            .iter()
            .position(|&it| it == filled.place)?;
        let (mut chain, mut facts) = (vec![TermId(hole as u32)], Vec::new());
        // A term comes after its parts.
        for (outer, term) in (0..).map(TermId).zip(&derivation.body.terms).skip(hole) {
            if let Some(at) = term.parts().iter().position(|it| chain.last() == Some(it)) {
                let known = at.checked_sub(1).map(|arm| derivation.facts(outer, arm));
                facts.splice(0..0, known.unwrap_or_default());
                chain.push(outer);
            }
        }
        chain.reverse();
        Some(Self {
            paths: derivation.paths(&chain).unwrap_or_default(),
            derivation,
            chain,
            facts,
        })
    }

    /// The parameters whose counts the signature states, and its result if the hole gives that.
    fn signature<'f>(&self, filled: &'f Filled) -> (Vec<(BinderId, Poly)>, Option<&'f ast::Type>) {
        let mut ty = filled
            .def
            .signature
            .as_deref()
            .filter(|_| !filled.is_lifted);
        let (body, mut counts) = (self.derivation.body, Vec::new());
        for pair in self.chain.windows(2) {
            while let Some(ast::TypeKind::Forall(_, inner)) = ty.map(|ty| &ty.kind) {
                ty = Some(inner);
            }
            ty = match (&body[pair[0]], ty.map(|ty| &ty.kind)) {
                (Term::Lambda(binder, _), Some(ast::TypeKind::Arrow(arrow))) => {
                    let count = match &arrow.count {
                        Count::Once => Some(Poly::one()),
                        Count::Stated(range) => self.resolve(&range.bound),
                        Count::Hole => None,
                    };
                    counts.extend(count.map(|count| (*binder, count)));
                    Some(&arrow.result)
                }
                (Term::Match(first, _) | Term::LetStrict(_, first, _), _) if *first != pair[1] => {
                    ty
                }
                (Term::Tick(_), _) => ty,
                _ => None,
            };
        }
        (counts, ty)
    }

    fn resolve(&self, poly: &ast::Poly) -> Option<Poly> {
        let explanation = &self.derivation.explanation;
        let mut lookup = |name: &Name| {
            let mut sizes = explanation.checked().scheme().sizes.iter();
            let var = sizes.find(|&&var| explanation.name(var) == *name.text);
            var.map(|&var| var.into()).ok_or(None)
        };
        bllp_written::resolve_poly(poly, &mut lookup).ok()
    }

    fn entries_left(&self, binder: BinderId, count: &Poly) -> Option<String> {
        let left = self.left(count, |path| {
            let own = path.uses.iter().filter(|(used, _)| *used == binder);
            Some(own.fold(Poly::zero(), |sum, (_, entries)| &sum + entries))
        })?;
        Some(match left.as_deref() {
            Ok("0") => "no entry left".to_owned(),
            Ok("1") => "1 entry left".to_owned(),
            Ok(left) => format!("{left} entries left"),
            Err(excess) => format!("entered {excess} more than is stated"),
        })
    }

    /// A recursive call is taken to cost what the clause allows it.
    fn cost_left(&self, clause: &ast::Poly) -> Option<String> {
        let (limit, model) = (self.resolve(clause)?, self.derivation.model);
        let own = &self.derivation.explanation.checked().scheme().sizes;
        let left = self.left(&limit, |path| {
            (path.charges.iter()).try_fold(Poly::zero(), |sum, charge| match &charge.kind {
                Kind::Recursion { calls, sizes } => {
                    let each =
                        limit.substitute(|var| sizes.get(own.iter().position(|&it| it == var)?));
                    Some(&sum + &each.ok()?.times(calls).ok()?)
                }
                Kind::Own | Kind::Whole => Some(&sum + &charge.cost),
            })
        })?;
        Some(match left {
            Ok(left) => quantity(&left, model),
            Err(excess) => format!("none: {} too many already", quantity(&excess, model)),
        })
    }

    /// A limit less what the costliest way to the hole spends, or else by how much that passes it.
    fn left(
        &self,
        limit: &Poly,
        spend: impl Fn(&Path) -> Option<Poly>,
    ) -> Option<Result<String, String>> {
        let sides = self.paths.iter().map(|path| {
            let mut sides = [limit.clone(), spend(path)?];
            for (var, value) in path.facts.iter().filter_map(Fact::definition) {
                sides = [sides[0].at(var, value).ok()?, sides[1].at(var, value).ok()?];
            }
            let [limit, spent] = &sides;
            Some([limit.excess_over(spent), spent.excess_over(limit)])
        });
        let sample = |poly: &Poly| poly.evaluate(|_| SAMPLE_SIZE.into()).to_f64().value();
        let balance = |[left, over]: &[Poly; 2]| sample(left) - sample(over);
        let sides = sides.collect::<Option<Vec<_>>>()?.into_iter();
        let [left, over] = sides.min_by(|a, b| balance(a).total_cmp(&balance(b)))?;
        let [shown, excess] = [&left, &over].map(|poly| self.derivation.show(poly));
        Some(match (left.is_zero(), over.is_zero()) {
            (_, true) => Ok(shown),
            (true, false) => Err(excess),
            (false, false) if excess.contains('+') => Ok(format!("{shown} − ({excess})")),
            (false, false) => Ok(format!("{shown} − {excess}")),
        })
    }
}
