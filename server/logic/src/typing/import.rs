//! From the kernel's derivations with one label for each spine to additive ones.
//!
//! The kernel pushes a label down its spine and has a rule for subsumption. Here the label is read
//! back off the spine, and each term is typed directly at the type that its place asks for.

use super::quantifier::Quantifier;
use super::{Additive, Sort, Variable};
use crate::invalid::{Invalid, Result};
use crate::{Abstraction, Atom, Formula, Labelled, Polarity, Port, Substitution, fresh, recurse};
use bllp_kernel::{
    BinderId, Body, Continuation, Derivation, GlobalId, Rule, Term, TermId, Type, TypeKind, Wrapper,
};
use bllp_poly::{Poly, Var};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// The most type nodes that one conversion reads. Types that share are trees here.
const MAX_WORK: usize = 1_000_000;

/// A definition that the kernel has checked, in the paper's terms and types or those with `forall`.
/// All that it mentions is assumed.
#[derive(Clone, Copy)]
pub struct Checked<'a> {
    /// Its term.
    pub body: &'a Body,
    /// What the kernel was given.
    pub derivation: &'a Derivation,
    /// What the kernel found for each term, indexed by `TermId`.
    pub types: &'a [Type],
    /// The names of the assumptions, indexed by `GlobalId`.
    pub assumptions: &'a [Arc<str>],
}

/// Why a derivation of the kernel has no additive counterpart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unfit {
    /// Where the conversion stopped.
    pub term: TermId,
    /// What it could not do.
    pub reason: Invalid,
}

impl fmt::Display for Unfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.reason.fmt(f)
    }
}

impl std::error::Error for Unfit {}

struct Importer<'a> {
    source: Checked<'a>,
    binders: FxHashMap<BinderId, Binder>,
    assumptions: FxHashMap<GlobalId, Variable>,
    /// Renames the kernel's indices, which need not differ from those bound in a type.
    indices: Substitution,
    /// The index of each application around the current term.
    rounds: Vec<Var>,
    /// What to add to the indices that the uses of a variable take.
    drifts: Vec<(Port, Poly)>,
    work_left: usize,
    fault: Option<TermId>,
}

struct Binder {
    variable: Variable,
    /// All of its entries, as the binder states them.
    range: Labelled,
    /// How many applications are around the binder.
    depth: usize,
    /// The least index that a use takes.
    first_used: Option<Poly>,
}

const PAPER: Invalid = Invalid::Violates("terms and types are the paper's");

impl Additive {
    /// The derivation that the kernel's stands for. The variables of its polynomials and atoms
    /// keep their numbers.
    pub fn import(source: Checked<'_>) -> std::result::Result<Self, Unfit> {
        let mut importer = Importer {
            source,
            binders: FxHashMap::default(),
            assumptions: FxHashMap::default(),
            indices: Substitution::default(),
            rounds: Vec::new(),
            drifts: Vec::new(),
            work_left: MAX_WORK,
            fault: None,
        };
        let root = source.body.root;
        let wanted = importer.labelled(&source.derivation.scheme.ty);
        let derived = wanted.and_then(|wanted| importer.term(root, &wanted));
        derived.map_err(|reason| Unfit {
            term: importer.fault.unwrap_or(root),
            reason,
        })
    }
}

/// The one label of a spine.
fn label(mut ty: &Type) -> Result<&Poly> {
    let mut counts = Vec::new();
    let last = loop {
        ty = match ty.kind() {
            TypeKind::Forall(_, body) => body,
            TypeKind::Arrow { count, result, .. } => {
                counts.push(&count.bound);
                result
            }
            _ => break ty.paper_label().ok_or(PAPER)?,
        };
    };
    counts
        .iter()
        .all(|count| *count == last)
        .then_some(last)
        .ok_or(PAPER)
}

fn plain(atom: bllp_kernel::Atom) -> Result<Atom> {
    let (var, arity) = (atom.var, 0);
    (atom.indices == 0 && !atom.is_data)
        .then_some(Atom { var, arity })
        .ok_or(PAPER)
}

impl<'a> Importer<'a> {
    fn labelled(&mut self, ty: &Type) -> Result<Labelled> {
        let (index, bound) = (fresh(), label(ty)?);
        let formula = self.spine(ty, index)?;
        Labelled::new(&formula, index, self.indices.poly(bound)?)
    }

    /// The formula under the label, with `index` for the index of every arrow on the spine.
    fn spine(&mut self, ty: &Type, index: Var) -> Result<Formula> {
        self.work_left = self.work_left.checked_sub(1).ok_or(Invalid::TooLarge)?;
        recurse(|| match ty.kind() {
            TypeKind::Bot(_) => Ok(Formula::unit(Polarity::Negative)),
            TypeKind::Atom { atom, .. } => {
                Formula::atom(Polarity::Negative, plain(*atom)?, Vec::new())
            }
            TypeKind::Forall(atom, body) => {
                Formula::quantified(plain(*atom)?, &self.spine(body, index)?)
            }
            TypeKind::Arrow {
                count,
                argument,
                result,
            } => {
                let argument =
                    self.with_index(count.index, index.into(), |it| it.labelled(argument))?;
                Formula::arrow(&argument, self.spine(result, index)?)
            }
            _ => Err(PAPER),
        })
    }

    fn with_index<T>(
        &mut self,
        var: Option<Var>,
        value: Poly,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let Some(var) = var else { return inside(self) };
        let outer = self.indices.sizes.insert(var, value);
        let result = inside(self);
        self.indices.sizes.remove(&var);
        self.indices.sizes.extend(outer.map(|outer| (var, outer)));
        result
    }

    fn type_of(&mut self, term: TermId) -> Result<Labelled> {
        self.labelled(self.source.types.get(term.0 as usize).ok_or(PAPER)?)
    }

    fn rule_of(&self, term: TermId) -> Result<&'a Rule> {
        let step = self.source.derivation.steps.get(term.0 as usize);
        Ok(&step.ok_or(PAPER)?.rule)
    }

    fn bind(&mut self, binder: BinderId, sort: Sort, range: Labelled) -> Variable {
        let variable = Variable::new(self.source.body.binders[binder.0 as usize].clone(), sort);
        let bound = Binder {
            variable: variable.clone(),
            range,
            depth: self.rounds.len(),
            first_used: None,
        };
        self.binders.insert(binder, bound);
        variable
    }

    fn assumption(&mut self, id: GlobalId, sort: Sort) -> Result<Variable> {
        let name = self.source.assumptions.get(id.0 as usize).ok_or(PAPER)?;
        let new = || Variable::new(name.clone(), sort);
        Ok(self.assumptions.entry(id).or_insert_with(new).clone())
    }

    /// A bound variable, and the part of its range that begins at `start`.
    fn part(
        &mut self,
        binder: BinderId,
        start: &Poly,
        count: &Poly,
    ) -> Result<(Variable, Labelled)> {
        let binder = self.binders.get_mut(&binder).ok_or(PAPER)?;
        let drifts = self
            .drifts
            .iter()
            .filter(|it| it.0 == binder.variable.whole);
        let start = drifts.fold(self.indices.poly(start)?, |start, drift| &start + &drift.1);
        if binder.range.is_indexed() && !count.is_zero() {
            let (inner, zero) = (&self.rounds[binder.depth..], Poly::zero());
            let first = start.substitute(|var| inner.contains(&var).then_some(&zero))?;
            let earlier = binder
                .first_used
                .take()
                .filter(|other| other.is_below(&first));
            binder.first_used = Some(earlier.unwrap_or(first));
        }
        Ok((binder.variable.clone(), binder.range.window(&start, count)?))
    }

    /// Types a term at `wanted`, which is below the type that the kernel found.
    fn term(&mut self, id: TermId, wanted: &Labelled) -> Result<Additive> {
        let step = self
            .source
            .derivation
            .steps
            .get(id.0 as usize)
            .ok_or(PAPER)?;
        let derived = recurse(|| self.wrapped(id, &step.wrappers, wanted));
        if derived.is_err() {
            self.fault.get_or_insert(id);
        }
        derived
    }

    /// The same, inside some of its wrappers.
    fn wrapped(&mut self, id: TermId, wrappers: &[Wrapper], wanted: &Labelled) -> Result<Additive> {
        match wrappers {
            [] => self.rule(id, wanted),
            [Wrapper::Generalize(atom), inner @ ..] => {
                let atom = plain(*atom)?;
                let body = self.wrapped(id, inner, &wanted.instance(&atom.into())?)?;
                body.quantify(Quantifier::Generalize(atom))
            }
            [Wrapper::Instantiate(formula), inner @ ..] => {
                let (general, witness) = (self.found(id, inner)?, self.witness(&formula.body)?);
                let premise = self.wrapped(id, inner, &general)?;
                premise.quantify(Quantifier::Instantiate(witness, wanted.clone()))
            }
            [_, inner @ ..] => self.wrapped(id, inner, wanted),
        }
    }

    /// The `forall` type that the kernel found for a term, inside some of its wrappers.
    fn found(&mut self, id: TermId, wrappers: &[Wrapper]) -> Result<Labelled> {
        match (wrappers, &self.source.body[id]) {
            ([Wrapper::Subsume(ty), ..], _) => self.labelled(ty),
            ([Wrapper::Instantiate(formula), inner @ ..], _) => {
                let witness = self.witness(&formula.body)?;
                self.found(id, inner)?.instance(&witness)
            }
            ([], Term::Var(x)) => Ok(self.entry(id, *x)?.1.contents(&Poly::zero())?.negated()),
            ([], Term::App(t, _)) => self.type_of(*t)?.halves().map(|[_, result]| result),
            _ => Err(PAPER),
        }
    }

    fn witness(&mut self, ty: &Type) -> Result<Abstraction> {
        let formula = self.labelled(ty)?.at(&Poly::zero())?;
        Abstraction::new(&[], &formula.negated())
    }

    /// A λ-variable, and the entry that this use of it takes.
    fn entry(&mut self, id: TermId, x: BinderId) -> Result<(Variable, Labelled)> {
        match self.rule_of(id)? {
            Rule::Var { at } => self.part(x, at, &Poly::one()),
            _ => self.part(x, &Poly::zero(), &Poly::one()),
        }
    }

    fn rule(&mut self, id: TermId, wanted: &Labelled) -> Result<Additive> {
        match (&self.source.body[id], self.rule_of(id)?) {
            (Term::Var(x), _) => {
                let (x, entry) = self.entry(id, *x)?;
                Additive::var(&x, entry, wanted.clone())
            }
            (Term::Global(name), _) => {
                let entry = Formula::exponential(self.type_of(id)?.negated());
                let x = self.assumption(*name, Sort::Lambda)?;
                Additive::var(&x, Labelled::uniform(entry, Poly::one()), wanted.clone())
            }
            (Term::Lambda(binder, t), Rule::Lambda(stated)) => {
                let [range, _] = self.labelled(stated)?.halves()?;
                let x = self.bind(*binder, Sort::Lambda, range);
                let label = self.type_of(*t)?.bound().clone();
                let body = self.term(*t, &wanted.halves()?[1].with_bound(label))?;
                self.skip_unused(body, *binder)?.abs(&x, wanted)
            }
            (Term::App(t, u), Rule::App { index }) => self.app(*t, *u, Some(*index), wanted),
            (Term::App(t, u), _) => self.app(*t, *u, None, wanted),
            (Term::Name(Continuation::Bound(a), t), Rule::Name { starts }) => {
                // The positions of a spine share one label, and those with no index leave theirs at 0.
                let start = starts
                    .iter()
                    .fold(Poly::zero(), |start, other| start.lub(other));
                let count = self.type_of(*t)?.bound().clone();
                let (a, part) = self.part(*a, &start, &count)?;
                self.term(*t, &part)?.name(&a, wanted.bound())
            }
            (Term::Name(Continuation::Assumed(name), t), _) => {
                let (a, part) = (self.assumption(*name, Sort::Mu)?, self.type_of(*t)?);
                self.term(*t, &part)?.name(&a, wanted.bound())
            }
            (Term::Mu(binder, t), Rule::Mu(stated)) => {
                let range = self.labelled(stated)?;
                let (a, bottom) = (self.bind(*binder, Sort::Mu, range), self.type_of(*t)?);
                let body = self.term(*t, &bottom)?;
                self.skip_unused(body, *binder)?.mu(&a, wanted)
            }
            _ => Err(PAPER),
        }
    }

    fn app(
        &mut self,
        t: TermId,
        u: TermId,
        stated: Option<Var>,
        wanted: &Labelled,
    ) -> Result<Additive> {
        let found = self.type_of(t)?;
        let [modal, _] = found.halves()?;
        let function = self.term(t, &Labelled::pair(&modal, wanted, found.bound().clone())?)?;
        let index = fresh();
        let taken = modal.contents(&index.into())?.negated();
        let argument = self.argument(u, stated, index, &taken)?;
        let refusal = match function
            .clone()
            .app(argument.clone(), index, wanted.bound())
        {
            Err(refusal) if found.bound().is_below(&Poly::one()) => refusal,
            done => return done,
        };
        // For a single round the kernel needs no sum, so its uses may all stand still. The paper
        // has each round take the next indices.
        let mut drifts = Vec::new();
        for entry in argument
            .judgement()
            .context
            .iter()
            .filter(|it| it.formula.is_indexed())
        {
            let drift = entry.formula.bound().sum(index, &index.into())?;
            drifts
                .extend((!entry.formula.mentions(index)).then_some((entry.variable.whole, drift)));
        }
        let outer = self.drifts.len();
        self.drifts.extend(drifts);
        let drifting = self.argument(u, stated, index, &taken);
        self.drifts.truncate(outer);
        function
            .app(drifting?, index, wanted.bound())
            .or(Err(refusal))
    }

    /// Types an argument in round `index`, which the kernel's derivation calls `stated`.
    fn argument(
        &mut self,
        u: TermId,
        stated: Option<Var>,
        index: Var,
        taken: &Labelled,
    ) -> Result<Additive> {
        self.rounds.push(index);
        let argument = self.with_index(stated, index.into(), |it| it.term(u, taken));
        self.rounds.pop();
        argument
    }

    /// The kernel lets the uses of a variable begin anywhere. This weakens the indices before them.
    fn skip_unused(&self, body: Additive, binder: BinderId) -> Result<Additive> {
        let binder = self.binders.get(&binder).ok_or(PAPER)?;
        match binder.first_used.clone().filter(|gap| !gap.is_zero()) {
            Some(gap) => body.weaken(&binder.variable, binder.range.with_bound(gap)),
            None => Ok(body),
        }
    }
}
