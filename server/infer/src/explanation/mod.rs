//! A checked derivation, laid open for hovers and for `bllp derive`.

mod notes;
mod record;

pub(crate) use record::Record;

use crate::interface::Names;
use bllp_kernel::{
    BinderId, Body, Checked, Demand, Derivation, Interval, Iteration, Model, PerModel, Primitive,
    Range, Rule, Term, TermId, Type, TypeKind, Use,
};
use bllp_poly::{Notation, Poly, Var};
use bllp_written::Printer;
use record::span_of;
use std::sync::Arc;

/// A type in a judgement is cut off after about this many bytes: shared parts can make it exponential.
const MAX_TEXT: usize = 4000;

/// The checked derivation of one definition: one judgement for each core term.
pub struct Explanation {
    body: Body,
    derivation: Derivation,
    iterations: Vec<Iteration>,
    checked: Checked,
    record: Record,
    /// With the local sizes and indices.
    names: Names,
    /// Indexed by `GlobalId`.
    is_assumed: Vec<bool>,
    parents: Vec<Option<TermId>>,
    /// Indexed by `BinderId`, for λ- and μ-variables.
    binders: Vec<Option<TermId>>,
}

/// `variables ⊢ term : ty | continuations`. Its premises are the judgements of `Term::parts`, but
/// `unroll` takes both arguments of a numeral at once.
pub struct Judgement {
    /// `var`, `def`, `assume`, `abs`, `app`, `mu`, `name`, `int`, `op`, `con`, `match`, `let!`,
    /// `tick`, `undefined` or `unroll`.
    pub rule: &'static str,
    pub variables: Vec<Entry>,
    pub continuations: Vec<Entry>,
    pub ty: String,
    /// Side conditions and steps that the term does not show, such as an instantiation.
    pub notes: Vec<String>,
    /// For one entry of the term.
    pub weights: PerModel<Option<Poly>>,
}

/// A variable in a context.
pub struct Entry {
    pub name: Arc<str>,
    /// How often a λ-variable is entered, as a range; none for a value or a μ-variable.
    pub uses: Option<String>,
    pub ty: String,
}

impl Explanation {
    pub(crate) fn new(
        body: &Body,
        derivation: Derivation,
        iterations: Vec<Iteration>,
        checked: Checked,
        record: Record,
        mut names: Names,
        is_assumed: Vec<bool>,
    ) -> Self {
        names.variables.sort_by_key(|entry| entry.0);
        let mut binders = vec![None; body.binders.len()];
        for (at, term) in body.terms.iter().enumerate() {
            if let Term::Lambda(binder, _) | Term::Mu(binder, _) = term {
                binders[binder.0 as usize] = Some(TermId(at as u32));
            }
        }
        Self {
            parents: bllp_shape::parents(body),
            body: body.clone(),
            derivation,
            iterations,
            checked,
            record,
            names,
            is_assumed,
            binders,
        }
    }

    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// The part of the derivation that is about Church numerals and lists.
    #[doc(hidden)]
    pub fn iterations(&self) -> &[Iteration] {
        &self.iterations
    }

    fn iteration(&self, term: TermId) -> Option<&Iteration> {
        self.iterations.iter().find(|it| it.term == term)
    }

    fn is_unrolled(&self, term: TermId) -> bool {
        self.iteration(term)
            .is_some_and(|it| it.unrolling.is_some())
    }

    /// The terms whose judgements that of a term rests on.
    #[doc(hidden)]
    pub fn premises(&self, term: TermId) -> Vec<TermId> {
        match self.body[term] {
            Term::App(call, last) if self.is_unrolled(term) => {
                [self.body[call].parts(), vec![last]].concat()
            }
            ref node => node.parts(),
        }
    }

    pub fn checked(&self) -> &Checked {
        &self.checked
    }

    /// The type and the demand that the kernel gave a term.
    pub fn typed(&self, term: TermId) -> Option<(&Type, &Demand)> {
        self.record
            .typed
            .get(term.0 as usize)?
            .as_ref()
            .map(|(ty, demand)| (ty, demand))
    }

    /// The name of a variable of a weight or share; pass it to `Poly::show`.
    pub fn name(&self, var: Var) -> String {
        self.names
            .get(var)
            .unwrap_or_else(|| "_".into())
            .to_string()
    }

    fn show(&self, range: &Range, ty: &Type, notation: Notation) -> (String, String) {
        let name = |var| self.name(var);
        let mut printer = Printer::new(notation, self.checked.calculus(), &name);
        printer.limit = MAX_TEXT;
        printer.show_under(range, ty)
    }

    fn show_type(&self, ty: &Type, notation: Notation) -> String {
        self.show(&Poly::one().into(), ty, notation).1
    }

    pub fn judgement(&self, term: TermId, notation: Notation) -> Option<Judgement> {
        let (ty, demand) = self.typed(term)?;
        let (mut variables, mut continuations) = (Vec::new(), Vec::new());
        for uses in demand.uses.chunk_by(|a, b| a.0.binder == b.0.binder) {
            let binder = uses[0].0.binder;
            let spans: Vec<(usize, Interval)> = uses
                .iter()
                .map(|(resource, used)| (resource.position, span_of(used)))
                .collect();
            let entry = self.entry(binder, Some(&spans), notation)?;
            if entry.uses.is_some() {
                &mut variables
            } else {
                &mut continuations
            }
            .push(entry);
        }
        variables.extend(
            self.free_values(term)
                .into_iter()
                .filter_map(|binder| self.binder(binder, notation)),
        );
        let rule = match &self.body[term] {
            Term::Var(_) => "var",
            Term::Global(name) if self.is_assumed.get(name.0 as usize) == Some(&true) => "assume",
            Term::Global(_) => "def",
            Term::Lambda(..) => "abs",
            Term::App(..) if self.is_unrolled(term) => "unroll",
            Term::App(..) => "app",
            Term::Mu(..) => "mu",
            Term::Name(..) => "name",
            Term::Int(_) => "int",
            Term::Operator(..) => "op",
            Term::Construct(constructor, _) => match constructor.as_primitive() {
                Some(Primitive::Undefined) => "undefined",
                Some(_) => "op",
                None => "con",
            },
            Term::Match(..) => "match",
            Term::LetStrict(..) => "let!",
            Term::Tick(_) => "tick",
        };
        Some(Judgement {
            rule,
            variables,
            continuations,
            ty: self.show_type(ty, notation),
            notes: self.notes(term, notation),
            weights: demand.weights.clone(),
        })
    }

    /// The value variables that a term uses and does not bind.
    fn free_values(&self, term: TermId) -> Vec<BinderId> {
        let (mut pending, mut used, mut bound) =
            (vec![term], Vec::new(), rustc_hash::FxHashSet::default());
        while let Some(next) = pending
            .pop()
            .filter(|_| self.checked.weight(Model::Head).is_none())
        {
            match &self.body[next] {
                Term::Var(binder) if self.record.values[binder.0 as usize].is_some() => {
                    used.push(*binder)
                }
                Term::LetStrict(binder, ..) => _ = bound.insert(*binder),
                Term::Match(_, arms) => arms.iter().for_each(|arm| match &arm.pattern {
                    bllp_kernel::Pattern::Any(binder) => _ = bound.insert(*binder),
                    bllp_kernel::Pattern::Constructor(_, binders) => {
                        bound.extend(binders.iter().copied())
                    }
                }),
                _ => {}
            }
            pending.extend(self.body[next].parts());
        }
        used.retain(|binder| !bound.contains(binder));
        used.sort_unstable();
        used.dedup();
        used
    }

    /// A variable's type at its binder, and how often it is used there.
    pub fn binder(&self, binder: BinderId, notation: Notation) -> Option<Entry> {
        let Some(Term::Lambda(_, body)) = self
            .binders
            .get(binder.0 as usize)?
            .map(|term| &self.body[term])
        else {
            return self.entry(binder, None, notation);
        };
        let used = self
            .typed(*body)?
            .1
            .uses
            .iter()
            .find(|entry| entry.0.binder == binder);
        self.entry(
            binder,
            Some(&[(
                0,
                span_of(used.map_or(&Use::Counted(Poly::zero()), |entry| &entry.1)),
            )]),
            notation,
        )
    }

    /// A variable with the part of its type that some uses take, or with all of it.
    fn entry(
        &self,
        binder: BinderId,
        spans: Option<&[(usize, Interval)]>,
        notation: Notation,
    ) -> Option<Entry> {
        let at = binder.0 as usize;
        let (uses, ty) = match (
            &self.record.values[at],
            self.binders[at].map(|term| &self.derivation.steps[term.0 as usize].rule),
        ) {
            (Some(ty), _) => (None, self.show_type(ty, notation)),
            (_, Some(Rule::Mu(ty))) => (
                None,
                self.show_type(
                    &spans
                        .and_then(|spans| restrict(ty, spans, 0))
                        .unwrap_or_else(|| ty.clone()),
                    notation,
                ),
            ),
            (_, Some(Rule::Lambda(ty))) => {
                let ty = restrict(ty, spans?, 0)?;
                let TypeKind::Arrow {
                    count, argument, ..
                } = ty.kind()
                else {
                    return None;
                };
                let (range, ty) = self.show(count, argument, notation);
                (Some(range), ty)
            }
            _ => return None,
        };
        Some(Entry {
            name: self.body.binders[at].clone(),
            uses,
            ty,
        })
    }

    /// The subterm's part of the definition's weight: its own weight, summed over its entries.
    pub fn share(&self, term: TermId, model: Model) -> Option<Poly> {
        let (mut share, mut inner) = (self.typed(term)?.1.weights[model as usize].clone()?, term);
        while let Some(outer) = self.parents[inner.0 as usize] {
            if let Term::App(function, argument) = self.body[outer]
                && argument == inner
                && let Some(count) = self.entries(outer, function)
            {
                share = match self.derivation.steps[outer.0 as usize].rule {
                    Rule::App { index } => share.sum(index, count).ok()?,
                    _ if count.is_one() => share,
                    _ => share.times(count).ok()?,
                };
            }
            inner = outer;
        }
        Some(share)
    }

    /// How often an application enters its argument. None for the base of an `unroll`.
    fn entries(&self, call: TermId, function: TermId) -> Option<&Poly> {
        if let Some(TypeKind::Arrow { count, .. }) = self.typed(function).map(|it| it.0.kind()) {
            return Some(&count.bound);
        }
        let Rule::App { index } = self.derivation.steps[call.0 as usize].rule else {
            return None;
        };
        let is_its = |it: &&Iteration| it.unrolling.as_ref().is_some_and(|how| how.round == index);
        Some(&self.iterations.iter().find(is_its)?.church.size)
    }
}

/// The type with each position of its spine cut down to the span given for it.
fn restrict(ty: &Type, spans: &[(usize, Interval)], position: usize) -> Option<Type> {
    let Some((_, Interval { start, count })) = spans.iter().find(|span| span.0 == position) else {
        return Some(ty.clone());
    };
    let part = |range: &Range| {
        (
            Range {
                index: range.index,
                bound: count.clone(),
            },
            range.index.map(|index| (index, start + &index.into())),
        )
    };
    let kind = match ty.kind() {
        TypeKind::Bot(_) => TypeKind::Bot(count.clone()),
        TypeKind::Forall(atom, body) => TypeKind::Forall(*atom, restrict(body, spans, position)?),
        TypeKind::Atom { atom, sizes, label } => {
            let (label, shift) = part(label);
            let shifted = |size: &Poly| {
                shift.as_ref().map_or(Some(size.clone()), |(index, value)| {
                    size.at(*index, value).ok()
                })
            };
            TypeKind::Atom {
                atom: *atom,
                sizes: sizes.iter().map(shifted).collect::<Option<_>>()?,
                label,
            }
        }
        TypeKind::Arrow {
            count,
            argument,
            result,
        } => {
            let (count, shift) = part(count);
            // One entry needs no index.
            let argument = shift
                .map_or(Ok(argument.clone()), |(index, value)| {
                    argument.at(index, if count.bound.is_one() { start } else { &value })
                })
                .ok()?;
            TypeKind::Arrow {
                count,
                argument,
                result: restrict(result, spans, position + 1)?,
            }
        }
        _ => return Some(ty.clone()),
    };
    Type::new(kind).ok()
}
