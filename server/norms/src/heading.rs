//! What the head of a definition says: its type, the names in it, and what it promises.

use crate::dress::{Dresser, Fill, Names};
use crate::quantities::Quantity;
use crate::spine;
use crate::spots::Spots;
use bllp_facts::{Shape, TypeId, Types};
use bllp_kernel::{Calculus, Checked, Model, Name, Type, TypeKind};
use bllp_poly::{Poly, Var};
use bllp_syntax::surface::{Def, Requirement};
use bllp_syntax::{Diagnostic, Span, ast};
use bllp_written::{
    Binding, Fault, HOLE, Resolver, TypeScope, Written, constant_name, cost_model, ordinal,
    resolve_with_norms,
};
use std::sync::Arc;

pub struct Head<'a> {
    pub def: &'a Def,
    pub scope: TypeScope<'a>,
    /// That of `checked`, or else the shape, with a [`HOLE`] for each count and size.
    pub ty: &'a Type,
    /// A result under the plain part of the signature, and whatever `costs` says.
    pub checked: Option<&'a Checked>,
    /// The names of the variables of `ty`.
    pub variables: &'a [(Var, Arc<str>)],
    /// The leading λ-variables.
    pub parameters: &'a [Arc<str>],
}

pub struct Heading {
    pub(crate) ty: Type,
    pub(crate) checked: Option<Checked>,
    pub(crate) names: Names,
    /// The variables that stand for holes of the arguments.
    pub(crate) invented: Vec<Var>,
    /// The variables that only `costs` mentions, each with its place.
    pub(crate) strangers: Vec<(Var, Span)>,
    pub(crate) integers: Vec<(Type, Arc<str>)>,
    pub(crate) norms: Vec<(Var, ast::Poly)>,
    pub(crate) types: Types,
    pub(crate) id: TypeId,
    pub(crate) spots: Spots,
    pub(crate) results: Spots,
    /// For each argument, how often it may enter each of its own.
    pub(crate) rates: Vec<Vec<Quantity>>,
    pub(crate) requires: Vec<Requirement>,
    pub(crate) has_costs: bool,
    pub(crate) duties: Vec<Duty>,
}

/// Something that is stated, and that no derivation of types has shown.
#[derive(Clone)]
pub struct Duty {
    pub output: Output,
    pub span: Span,
    pub(crate) bound: Poly,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    Cost(Model),
    /// How often the argument at this position is entered.
    Count(usize),
    /// The size of a part of the result.
    Size(usize),
}

pub enum Unreadable {
    Fault(Fault),
    /// Measures say nothing of this part of the type.
    Beyond(&'static str),
}

impl From<&'static str> for Unreadable {
    fn from(what: &'static str) -> Self {
        Self::Beyond(what)
    }
}

const TOO_MANY: &str = "a type with so many parts";

impl Heading {
    pub fn new(head: &Head<'_>) -> Result<Self, Unreadable> {
        let (mut types, mut names) = (Types::default(), Names::of(head.variables));
        // A derivation under the whole signature leaves nothing of it to read.
        let is_read = head.checked.is_none() || head.def.plain_signature().is_some();
        let signature = head.def.signature.as_deref().filter(|_| is_read);
        let (mut norms, mut values) = (Vec::new(), Vec::new());
        let written = signature.map(|ty| read(ty, head.scope, &mut names, &mut values, &mut norms));
        let written = written.transpose().map_err(Unreadable::Fault)?;
        let id = simple(head.ty, &mut types)?;
        let is_named = |at: usize| head.parameters.get(at).filter(|name| &***name != "_");
        let positions = 0..spine(head.ty).0.len();
        let stem = |at| is_named(at).cloned().unwrap_or_else(|| "n".into());
        let stems: Vec<Arc<str>> = positions.clone().map(stem).collect();
        let words = |at| match is_named(at) {
            Some(name) => format!("`{name}`"),
            None => format!("the {} argument", ordinal(at)),
        };
        let mut dresser = Dresser {
            names: &mut names,
            written: values,
            invented: Vec::new(),
            integers: Vec::new(),
            spans: Vec::new(),
        };
        let (whole, kept) = ((head.ty, written.as_ref()), &|_| Fill::Kept);
        let promised = dresser.definition(whole, (0, kept), Fill::Promised)?;
        dresser.integers.clear();
        let ty = match head.checked {
            Some(_) => dresser.definition(whole, (0, kept), Fill::Kept)?,
            None => {
                dresser.definition(whole, (0, &|at| Fill::Chosen(&stems[at])), Fill::Promised)?
            }
        };
        let Dresser {
            invented,
            integers,
            spans,
            ..
        } = dresser;
        let mut heading = Self {
            ty,
            checked: head.checked.cloned(),
            names,
            invented,
            strangers: Vec::new(),
            integers,
            norms,
            types,
            id,
            spots: Spots::default(),
            results: Spots::default(),
            rates: Vec::new(),
            requires: head.def.requires.to_vec(),
            has_costs: !head.def.costs.is_empty(),
            duties: Vec::new(),
        };
        let whole = signature.map_or(head.def.name.span, |ty| ty.span);
        heading.require_own_names(whole)?;
        heading.name_arguments(&stems, &positions.map(words).collect::<Vec<_>>())?;
        heading.read_promises(&promised, &|poly| {
            let place = spans.iter().rfind(|own| own.0 == *poly);
            place.map_or(whole, |own| own.1)
        })?;
        for cost in &head.def.costs {
            heading.read_cost(cost).map_err(Unreadable::Fault)?;
        }
        Ok(heading)
    }

    /// The type without counts and sizes, in a table of its own.
    pub fn declared(&self) -> (Types, TypeId) {
        (self.types.clone(), self.id)
    }

    pub fn duties(&self) -> &[Duty] {
        &self.duties
    }

    /// Whether a function argument may enter one of its own more than once.
    pub fn has_rates(&self) -> bool {
        self.rates.iter().flatten().any(|rate| !is_once(rate))
    }

    /// The name of an integer says nothing of it, so it may not be that of anything else.
    fn require_own_names(&self, span: Span) -> Result<(), Unreadable> {
        let arguments = spine(&self.ty).0;
        for (at, (_, name)) in self.integers.iter().enumerate() {
            let var = self.names.find(name).map(Name::Size);
            if self.integers[..at].iter().any(|own| own.1 == *name)
                || (arguments.iter()).any(|own| var.is_some_and(|var| own.1.mentions(var)))
            {
                let message = format!("`{name}` names an integer, and something else too");
                let error = Diagnostic::error("duplicate-name", span, message)
                    .note("give each its own name, and relate them as in `requires {n <= l}`");
                return Err(Unreadable::Fault(Some(Box::new(error))));
            }
        }
        Ok(())
    }

    fn name_arguments(&mut self, stems: &[Arc<str>], words: &[String]) -> Result<(), Unreadable> {
        let (arguments, ids) = (spine(&self.ty).0, self.types.spine(self.id).0);
        for (at, (&(_, ty), id)) in arguments.iter().zip(ids).enumerate() {
            let added = (self.spots).add(&mut self.types, (at, words[at].clone()), (id, Some(ty)));
            added.ok_or(TOO_MANY)?;
        }
        let counts = |ty| spine(ty).0.into_iter().map(|own| own.0).collect();
        let rates: Vec<Vec<&Poly>> = arguments.iter().map(|own| counts(own.1)).collect();
        let others = rates.concat();
        (self.spots).name(&self.types, &mut self.names, stems, &self.integers, &others);
        let sizes = self.spots.0.iter().filter_map(|spot| spot.limit());
        let places: Vec<_> = sizes.chain(others).collect();
        for (own, words) in rates.iter().zip(words) {
            let mut quantities = Vec::new();
            for (at, &count) in own.iter().enumerate() {
                let is_alone =
                    |&var: &Var| places.iter().filter(|it| it.mentions(var)).count() == 1;
                let named = (count.as_var().filter(is_alone))
                    .and_then(|var| Some((var, self.names.get(var)?.clone())));
                let (var, name) = named.unzip();
                let name = name.unwrap_or_else(|| self.names.invent("r"));
                let which = match own.len() {
                    1 => String::new(),
                    _ => format!("{} ", ordinal(at)),
                };
                let meaning = format!("how often {words} enters its {which}argument");
                quantities.push(Quantity {
                    var,
                    limit: Some(count.clone()),
                    ..Quantity::counter(name, meaning)
                });
            }
            self.rates.push(quantities);
        }
        Ok(())
    }

    /// A duty for each count and each size of the result that is stated, unless it is derived.
    fn read_promises(
        &mut self,
        promised: &Type,
        span: &dyn Fn(&Poly) -> Span,
    ) -> Result<(), Unreadable> {
        let ((counts, result), own) = (spine(promised), spine(&self.ty));
        let (id, mut derived) = (self.types.spine(self.id).1, Spots::default());
        for (spots, ty) in [(&mut self.results, result), (&mut derived, own.1)] {
            let added = spots.add(&mut self.types, (0, "the result".into()), (id, Some(ty)));
            added.ok_or(TOO_MANY)?;
        }
        let mut promises = Vec::new();
        for (at, (stated, found)) in counts.iter().zip(&own.0).enumerate() {
            promises.push((Output::Count(at), Some(stated.0), Some(found.0)));
        }
        for (at, (stated, found)) in self.results.0.iter().zip(&derived.0).enumerate() {
            if stated.is_tangled && stated.ty.as_ref().is_some_and(states_a_size) {
                return Err("the size of a type that holds itself inside another".into());
            }
            promises.push((Output::Size(at), stated.limit(), found.limit()));
        }
        for (output, stated, found) in promises {
            let found = found.filter(|_| self.checked.is_some());
            if let Some(stated) = stated.filter(|stated| !stated.mentions(HOLE))
                && !found.is_some_and(|found| found.is_below(stated))
            {
                self.duties.push(Duty {
                    output,
                    span: span(stated),
                    bound: stated.clone(),
                });
            }
        }
        Ok(())
    }

    fn read_cost(&mut self, cost: &ast::Cost) -> Result<(), Fault> {
        let model = cost_model(cost)?;
        let weight = self.checked.as_ref().and_then(|own| own.weight(model));
        let atoms = self
            .ty
            .free()
            .iter()
            .filter(|it| matches!(it, Name::Atom(_)));
        let atoms: Vec<_> = atoms.map(|atom| atom.var()).collect();
        let mut is_plain = true;
        let bound = resolve_with_norms(&cost.bound, &mut |leaf| {
            let ast::PolyKind::Variable(name) = &leaf.kind else {
                let var = self.names.add("".into());
                self.norms.push((var, leaf.clone()));
                is_plain = false;
                return Ok(var.into());
            };
            let constants = weight.into_iter().flat_map(Poly::occurrences);
            let mut constants = constants.chain(self.ty.free().iter().map(|own| own.var()));
            let known = (self.names.find(&name.text))
                .filter(|var| model == Model::Head || !atoms.contains(var))
                .or_else(|| constants.find(|&var| constant_name(var) == Some(name.text.clone())));
            let var = known.unwrap_or_else(|| self.names.add(name.text.clone()));
            if known.is_none() || self.strangers.iter().any(|own| own.0 == var) {
                self.strangers.push((var, name.span));
                is_plain = false;
            }
            Ok(var.into())
        })?;
        if !(is_plain && weight.is_some_and(|weight| weight.is_below(&bound))) {
            let (output, span) = (Output::Cost(model), cost.bound.span);
            self.duties.push(Duty {
                output,
                span,
                bound,
            });
        }
        Ok(())
    }
}

pub(crate) fn is_once(rate: &Quantity) -> bool {
    (rate.limit.as_ref()).is_some_and(|limit| limit.is_below(&Poly::one()))
}

fn states_a_size(ty: &Type) -> bool {
    matches!(ty.kind(), TypeKind::Data { sizes, arguments, .. }
        if sizes.iter().any(|size| !size.mentions(HOLE)) || arguments.iter().any(states_a_size))
}

/// Resolves a signature. `values` gets what each of its size variables is in `names`.
fn read(
    signature: &ast::Type,
    scope: TypeScope<'_>,
    names: &mut Names,
    values: &mut Vec<Option<Poly>>,
    norms: &mut Vec<(Var, ast::Poly)>,
) -> Result<Written, Fault> {
    let mut resolver = Resolver::new(scope, Calculus::Default, Binding::Universal);
    resolver.norms = Some(Vec::new());
    let written = resolver.ty(signature)?;
    let universal = |(name, binding): &(Arc<str>, Binding)| {
        (*binding == Binding::Universal).then(|| names.named(name).into())
    };
    *values = resolver.variables.sizes.iter().map(universal).collect();
    for (written, norm) in resolver.norms.unwrap_or_default() {
        let var = names.add("".into());
        values[written.0 as usize] = Some(var.into());
        norms.push((var, norm));
    }
    Ok(written)
}

/// A type variable becomes some data with no measure.
fn simple(ty: &Type, types: &mut Types) -> Result<TypeId, &'static str> {
    let shape = match ty.kind() {
        TypeKind::Int => Shape::Int,
        TypeKind::Bot(_) => Shape::Bot,
        TypeKind::Atom { atom, .. } => Shape::Opaque(atom.var.0 as usize),
        TypeKind::Arrow {
            argument, result, ..
        } => Shape::Arrow(simple(argument, types)?, simple(result, types)?),
        TypeKind::Data {
            data, arguments, ..
        } => {
            let arguments = arguments.iter().map(|own| simple(own, types));
            Shape::Data(data.clone(), arguments.collect::<Result<_, _>>()?)
        }
        TypeKind::Forall(..) | TypeKind::Alias { .. } => return Err("`forall`"),
    };
    Ok(types.add(shape))
}
