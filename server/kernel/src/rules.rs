//! The typing rules of the pure calculus. Each gives a term's type and its demand.

use crate::checker::{Binding, Checker, FITS, Typed};
use crate::context::is_constant;
use crate::refusal::{Reason, Result, require};
use crate::substitute::Substitution;
use crate::subtype::SAME_SHAPE;
use crate::{
    Atom, BinderId, Calculus, Callee, Construct, Demand, Formula, GlobalId, Instance, Model, Name,
    Range, Resource, Scheme, TermId, Type, TypeKind, Use, Weights,
};
use bllp_poly::{Poly, Var};

impl Checker<'_> {
    /// `x : !{i < p} A ⊢ x : A[at/i]`, which takes the one index `at`.
    pub(crate) fn var(&mut self, x: BinderId, at: &Poly) -> Result<Typed> {
        let mut demand = Demand::of(Construct::Variable);
        match self.binding(x)? {
            Binding::Value(ty) => Ok((ty, demand)),
            Binding::Argument(range, ty) => {
                self.context.admit_poly(at)?;
                let used = Use::new(range.index.map(|_| at.clone()), Poly::one());
                demand.add_use(
                    Resource {
                        binder: x,
                        position: 0,
                    },
                    used,
                )?;
                Ok((self.context.at(&ty, range.index, at)?, demand))
            }
            Binding::Continuation(_) => Err(Reason::Violates("a μ-variable is not a term")),
        }
    }

    /// `Γ, x : !{i < p} A ⊢ t : B` gives `Γ ⊢ \x. t : !{i < p} A -o B`.
    pub(crate) fn abs(&mut self, id: TermId, x: BinderId, t: TermId, ty: &Type) -> Result<Typed> {
        self.context.admit_type(ty, &[])?;
        let TypeKind::Arrow {
            count,
            argument,
            result,
        } = ty.kind()
        else {
            return Err(Reason::Violates(FITS));
        };
        self.bind(x, Binding::Argument(count.clone(), argument.clone()))?;
        let (body, mut demand) = self.part(id, t)?;
        self.unbind(x);
        self.context.subtype(&body, result)?;
        self.context.discharge(
            demand.take(Resource {
                binder: x,
                position: 0,
            }),
            &count.bound,
        )?;
        demand.charge(Construct::Lambda);
        Ok((ty.clone(), demand))
    }

    /// `Γ ⊢ t : !{i < p} A -o B` and `Ξ ⊢ u : A` give `Γ ⊎ Σ_{i<p} Ξ ⊢ t u : B`.
    pub(crate) fn app(
        &mut self,
        id: TermId,
        t: TermId,
        u: TermId,
        index: Option<Var>,
    ) -> Result<Typed> {
        let (function, mut demand) = self.part(id, t)?;
        let TypeKind::Arrow {
            count,
            argument,
            result,
        } = function.kind()
        else {
            return Err(Reason::Violates("a function has an arrow type"));
        };
        let mark = self.context.enter();
        if let Some(index) = index {
            self.context.declare(Name::Size(index))?;
            self.context.assume_below(index, &count.bound)?;
        }
        let is_numbered = index.is_some()
            || count.index.is_none()
            || self.context.is_at_most_one(&count.bound)?;
        require(
            is_numbered,
            "the entries of a dependent argument are numbered",
        )?;
        let wanted = self.context.at(
            argument,
            count.index,
            &index.map_or_else(Poly::zero, Poly::from),
        )?;
        let (given, each) = self.part(id, u)?;
        self.context.subtype(&given, &wanted)?;
        self.context.leave(mark);
        demand.add(self.context.repeat(
            each,
            &Range {
                index,
                bound: count.bound.clone(),
            },
        )?)?;
        demand.charge(Construct::Application);
        Ok((result.clone(), demand))
    }

    /// `t : A | a : B` gives `[a] t : bot | a : A ⊎ B`. Here `A` takes its part of each position
    /// on the spine of the type that `a` has at its binder.
    ///
    /// The stack that `mu` captured is good for each index of each position, with a weight for
    /// each. The uses take disjoint indices, so together they spend no more than those weights.
    /// Only the frame at the bottom is shared, and `t` may return to it even where it takes no index.
    ///
    /// Lemma `name_sound`, in `proofs/model/RulesSound.v`.
    pub(crate) fn name(
        &mut self,
        id: TermId,
        a: BinderId,
        t: TermId,
        starts: &[Poly],
    ) -> Result<Typed> {
        let Binding::Continuation(mut whole) = self.binding(a)? else {
            return Err(Reason::Violates("a λ-variable is not a continuation"));
        };
        let (mut part, mut demand) = self.part(id, t)?;
        for position in 0.. {
            (part, whole) = (self.context.unfold(&part)?, self.context.unfold(&whole)?);
            while let TypeKind::Forall(..) = whole.kind() {
                (part, whole) = self.context.open_both(&part, &whole)?;
                (part, whole) = (self.context.unfold(&part)?, self.context.unfold(&whole)?);
            }
            let start = starts.get(position).cloned().unwrap_or_default();
            self.context.admit_poly(&start)?;
            let mut take = |offer: &Range, count: &Poly| {
                demand.add_use(
                    Resource {
                        binder: a,
                        position,
                    },
                    Use::new(offer.index.map(|_| start.clone()), count.clone()),
                )
            };
            match (part.kind(), whole.kind()) {
                (
                    TypeKind::Arrow {
                        count: p,
                        argument: x,
                        result: c,
                    },
                    TypeKind::Arrow {
                        count: q,
                        argument: y,
                        result: d,
                    },
                ) => {
                    self.context.supplies((q, y), (p, x), &start)?;
                    take(q, &p.bound)?;
                    (part, whole) = (c.clone(), d.clone());
                    continue;
                }
                // A frame that waits for data is returned to at most once, so nothing is counted.
                _ if whole.is_data() => self.context.subtype(&part, &whole)?,
                (TypeKind::Atom { label: r, .. }, TypeKind::Atom { label: s, .. }) => {
                    self.context.same_atom(&part, &whole, &start)?;
                    self.context.serves_empty_use(&part, &whole)?;
                    take(s, &r.bound)?;
                }
                (TypeKind::Bot(r), TypeKind::Bot(_))
                    if self.context.calculus == Calculus::Paper =>
                {
                    take(&r.clone().into(), r)?
                }
                (TypeKind::Bot(_), TypeKind::Bot(_)) => {}
                _ => return Err(Reason::Violates(SAME_SHAPE)),
            }
            break;
        }
        demand.charge(Construct::Name);
        Ok((Type::new(TypeKind::Bot(Poly::zero()))?, demand))
    }

    /// `t : bot | a : A` gives `mu a. t : A`.
    pub(crate) fn mu(&mut self, id: TermId, a: BinderId, t: TermId, ty: &Type) -> Result<Typed> {
        self.context.admit_type(ty, &[])?;
        self.bind(a, Binding::Continuation(ty.clone()))?;
        let (body, mut demand) = self.part(id, t)?;
        self.unbind(a);
        require(
            matches!(body.kind(), TypeKind::Bot(_)),
            "the body of a mu has type bot",
        )?;
        let (counts, arity) = self.spine(ty)?;
        for (position, count) in counts.iter().enumerate() {
            self.context.discharge(
                demand.take(Resource {
                    binder: a,
                    position,
                }),
                count,
            )?;
        }
        demand.charge(Construct::Mu);
        demand.pay(&Model::ALL.map(|model| {
            if model == Model::Head {
                arity.clone()
            } else {
                Some(Poly::zero())
            }
        }));
        Ok((ty.clone(), demand))
    }

    /// The count at each position of a spine, and how many arguments it takes if that is known.
    fn spine(&mut self, ty: &Type) -> Result<(Vec<Poly>, Option<Poly>)> {
        let (mut counts, mut rest) = (Vec::new(), ty.clone());
        loop {
            self.context.spend(1)?;
            let arrows = Poly::from(counts.len() as u64);
            rest = match self.context.unfold(&rest)?.kind() {
                TypeKind::Forall(_, body) => body.clone(),
                TypeKind::Arrow { count, result, .. } => {
                    counts.push(count.bound.clone());
                    result.clone()
                }
                TypeKind::Atom { atom, label, .. } if !atom.is_data => {
                    counts.push(label.bound.clone());
                    let more = if is_constant(atom.var) {
                        Poly::zero()
                    } else {
                        atom.var.into()
                    };
                    let is_known =
                        ty.mentions(Name::Atom(*atom)) && !self.is_quantified(ty, *atom)?;
                    return Ok((counts, is_known.then(|| &arrows + &more)));
                }
                end => {
                    counts.extend(if let TypeKind::Bot(label) = end {
                        Some(label.clone())
                    } else {
                        None
                    });
                    return Ok((counts, Some(arrows)));
                }
            };
        }
    }

    /// Whether a `forall` on the spine binds the atom.
    fn is_quantified(&mut self, ty: &Type, atom: Atom) -> Result<bool> {
        match self.context.unfold(ty)?.kind() {
            TypeKind::Forall(bound, body) => Ok(*bound == atom || self.is_quantified(body, atom)?),
            TypeKind::Arrow { result, .. } => self.is_quantified(result, atom),
            _ => Ok(false),
        }
    }

    /// A definition has its type and its weights at any instance.
    pub(crate) fn global(&mut self, name: GlobalId, instance: &Instance) -> Result<Typed> {
        let is_paper = self.context.calculus == Calculus::Paper;
        let (scheme, weights): (&Scheme, &Weights) = match self.callee(name)? {
            Callee::Assumed(scheme) => {
                return Ok((
                    self.instance(scheme, instance)?.0,
                    Demand::of(Construct::Assumed),
                ));
            }
            Callee::Checked(checked) => {
                require(
                    !is_paper || checked.calculus() == Calculus::Paper,
                    "the paper's rules type the callee",
                )?;
                (checked.scheme(), checked.weights())
            }
            Callee::Member(member) => {
                let callee = self
                    .group
                    .get(member)
                    .ok_or(Reason::Violates("the callee exists"))?
                    .derivation;
                require(!is_paper, "the paper has no recursion")?;
                require(
                    callee.claims[Model::Machine as usize].is_some(),
                    "a recursion has a machine weight",
                )?;
                (&callee.scheme, &callee.claims)
            }
        };
        let (ty, mut with) = self.instance(scheme, instance)?;
        let mut weights = weights.clone();
        for (atom, formula) in scheme.atoms.iter().zip(&instance.formulas) {
            let head = &mut weights[Model::Head as usize];
            if head
                .as_ref()
                .is_some_and(|weight| weight.mentions(atom.var))
            {
                match self.spine(&formula.body)?.1 {
                    Some(arity) => with.sizes.push((atom.var, arity)),
                    None => *head = None,
                }
            }
        }
        for weight in weights.iter_mut().flatten() {
            *weight = with.poly(weight)?;
            self.context.spend(weight.terms().len())?;
        }
        let mut demand = Demand {
            uses: Vec::new(),
            weights,
        };
        demand.charge(Construct::Variable);
        Ok((ty, demand))
    }

    /// `[a] t` for a free `a`, whose type bounds each use on its own.
    pub(crate) fn assumed_name(
        &mut self,
        id: TermId,
        a: GlobalId,
        t: TermId,
        instance: &Instance,
    ) -> Result<Typed> {
        let Callee::Assumed(scheme) = self.callee(a)? else {
            return Err(Reason::Violates(FITS));
        };
        let wanted = self.instance(scheme, instance)?.0;
        let (given, mut demand) = self.part(id, t)?;
        self.context.subtype(&given, &wanted)?;
        demand.charge(Construct::Name);
        Ok((Type::new(TypeKind::Bot(Poly::zero()))?, demand))
    }

    fn instance(&mut self, scheme: &Scheme, instance: &Instance) -> Result<(Type, Substitution)> {
        let Instance { formulas, sizes } = instance;
        require(
            (formulas.len(), sizes.len()) == (scheme.atoms.len(), scheme.sizes.len()),
            FITS,
        )?;
        sizes
            .iter()
            .try_for_each(|size| self.context.admit_poly(size))?;
        let mut with =
            Substitution::of_sizes(scheme.sizes.iter().copied().zip(sizes.iter().cloned()));
        for (atom, formula) in scheme.atoms.iter().zip(formulas) {
            self.context.admit_formula(formula, *atom)?;
            with.atoms.push((*atom, formula.clone()));
        }
        let ty = self.context.substitute(&scheme.ty, &mut with)?;
        self.context.admit_type(&ty, &[])?;
        Ok((ty, with))
    }

    /// `t : A` gives `t : forall X. A`, for an `X` that the contexts do not mention.
    pub(crate) fn generalize(
        &mut self,
        atom: Atom,
        premise: impl FnOnce(&mut Self) -> Result<Typed>,
    ) -> Result<Typed> {
        require(
            self.context.calculus == Calculus::Default,
            "the paper's types have no forall",
        )?;
        let mark = self.context.enter();
        self.context.declare(Name::Atom(atom))?;
        let (ty, mut demand) = premise(self)?;
        self.context.leave(mark);
        // How many arguments X takes is decided where this weight is no longer in view.
        demand.weights[Model::Head as usize].take_if(|weight| weight.mentions(atom.var));
        Ok((Type::new(TypeKind::Forall(atom, ty))?, demand))
    }

    /// `t : forall X. A` gives `t : A[F/X]`, for a monotone `F`.
    pub(crate) fn instantiate(
        &mut self,
        formula: &Formula,
        premise: impl FnOnce(&mut Self) -> Result<Typed>,
    ) -> Result<Typed> {
        let (ty, demand) = premise(self)?;
        let ty = self.context.unfold(&ty)?;
        let TypeKind::Forall(atom, body) = ty.kind() else {
            return Err(Reason::Violates(FITS));
        };
        self.context.admit_formula(formula, *atom)?;
        Ok((self.context.put(body, *atom, formula.clone())?, demand))
    }

    /// `t : A` and `A ≤ B` give `t : B`.
    pub(crate) fn subsume(
        &mut self,
        ty: &Type,
        premise: impl FnOnce(&mut Self) -> Result<Typed>,
    ) -> Result<Typed> {
        self.context.admit_type(ty, &[])?;
        let (given, demand) = premise(self)?;
        self.context.subtype(&given, ty)?;
        Ok((ty.clone(), demand))
    }
}
