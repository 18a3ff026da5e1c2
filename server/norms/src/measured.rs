//! A checked bound in measures, as people see it.

use crate::admit::Candidate;
use crate::dress::map_sizes;
use crate::legend::{Legend, Variable};
use crate::lemmas::Lemma;
use crate::{hole, spine};
use bllp_facts::{Bounded, Linear, Norm, Quantity};
use bllp_kernel::{Model, PerModel, Type, TypeKind};
use bllp_poly::{Natural, Notation, Poly, Var};
use bllp_written::constant_name;
use dashu_int::IBig;
use dashu_int::ops::BitTest;
use std::sync::Arc;

/// Only [`Heading::admit`](crate::Heading::admit) leads to one.
pub struct Measured {
    bounded: Arc<Bounded>,
    legend: Legend,
    weights: PerModel<Option<Poly>>,
    counts: Vec<Poly>,
    ty: Type,
    integers: Vec<(Type, Arc<str>)>,
    lemmas: Vec<Lemma>,
}

impl Measured {
    pub(crate) fn new(candidate: Candidate<'_>, lemmas: Vec<Lemma>) -> Self {
        let (heading, legend) = (candidate.heading, &candidate.legend);
        let variables = candidate.weights.iter().flatten().flat_map(Poly::vars);
        let norms = variables.filter_map(|var| Some(&legend.get(var)?.norm));
        let sums = norms
            .flat_map(|norm| norm.arguments())
            .chain(&legend.requires);
        let needed: Vec<_> = (sums.flat_map(Linear::vars))
            .map(|input| &legend.quantities[input])
            .collect();
        let mut integers = heading.integers.clone();
        for own in &needed {
            let ty = own.spot.and_then(|spot| heading.spots.0[spot].ty.as_ref());
            let Some(ty) = ty.filter(|ty| matches!(ty.kind(), TypeKind::Int)) else {
                continue;
            };
            if heading.spots.is_one_place(ty)
                && is_written_in(&heading.ty, ty)
                && !integers.iter().any(|known| known.0.is_same_node(ty))
            {
                integers.push((ty.clone(), own.name.clone()));
            }
        }
        let is_needed = |var| {
            needed
                .iter()
                .any(|own| heading.names.get(var) == Some(&own.name))
        };
        let ty = match heading.checked {
            Some(_) => heading.ty.clone(),
            None => shown(&candidate, &is_needed),
        };
        Self {
            bounded: candidate.bounded,
            legend: candidate.legend,
            weights: candidate.weights,
            counts: candidate.counts,
            ty,
            integers,
            lemmas,
        }
    }

    pub fn bounded(&self) -> &Bounded {
        &self.bounded
    }

    /// The procedures that the bound rests on. The first is the definition's own.
    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    pub fn weight(&self, model: Model) -> Option<&Poly> {
        self.weights[model as usize].as_ref()
    }

    /// The weight where the inputs have these values. None if they break a precondition.
    pub fn weight_at(&self, model: Model, inputs: &[IBig]) -> Option<Natural> {
        let values: Vec<_> = inputs.iter().cloned().map(Linear::number).collect();
        let holds = |fact: &Linear| fact.at(&values).is_some_and(|it| it.constant >= IBig::ZERO);
        (self.legend.requires.iter().all(holds)).then(|| self.evaluate(model, &values))?
    }

    /// The spelling and the meaning of each measure in a weight or a precondition whose name the
    /// type has no place for.
    pub fn unnamed(&self, model: Model) -> Vec<(&str, &str)> {
        let vars = self.weight(model).map(Poly::vars).unwrap_or_default();
        let norms = vars
            .into_iter()
            .filter_map(|var| Some(&self.variable(var)?.norm));
        let sums = norms.flat_map(Norm::arguments).chain(&self.legend.requires);
        let mut inputs: Vec<_> = sums.flat_map(Linear::vars).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let in_type = self.ty.free().iter().filter_map(|own| self.name(own.var()));
        let in_type: Vec<_> = in_type
            .chain(self.integers.iter().map(|own| &own.1))
            .collect();
        let quantities = inputs
            .into_iter()
            .map(|input| &self.legend.quantities[input]);
        let unnamed = quantities.filter(|own| !in_type.contains(&&own.name));
        unnamed.map(|own| (&*own.spelling, &*own.meaning)).collect()
    }

    /// The inputs that a weight grows with, each with its spelling.
    pub fn axes(&self, model: Model) -> Vec<(String, usize)> {
        let vars = self.weight(model).map(Poly::vars).unwrap_or_default();
        let norms = vars
            .into_iter()
            .filter_map(|var| Some(&self.variable(var)?.norm));
        let sums = norms.flat_map(|norm| match norm {
            Norm::LogGap(e, _) => vec![e],
            _ => norm.arguments(),
        });
        let rising = sums
            .flat_map(Linear::terms)
            .filter(|term| term.1 > IBig::ZERO);
        let named = rising.map(|term| (self.legend.quantities[term.0].spelling.clone(), term.0));
        let mut axes: Vec<_> = named.collect();
        axes.sort();
        axes.dedup();
        axes
    }

    /// The weight at some values of the inputs, whatever the preconditions say.
    pub fn sample(&self, model: Model, input: &dyn Fn(usize) -> u32) -> Option<Natural> {
        let values = (0..self.legend.inputs.len()).map(|at| Linear::number(input(at)));
        self.evaluate(model, &values.collect::<Vec<_>>())
    }

    fn evaluate(&self, model: Model, inputs: &[Linear]) -> Option<Natural> {
        let (weight, at) = (self.weight(model)?, |e: &Linear| {
            Some(e.at(inputs)?.constant)
        });
        let value = |var| self.variable(var).and_then(|own| value_of(&own.norm, &at));
        let is_known = weight.occurrences().all(|var| value(var).is_some());
        is_known.then(|| weight.evaluate(|var| value(var).unwrap_or_default()))
    }

    /// How often each argument is entered.
    pub fn counts(&self) -> &[Poly] {
        &self.counts
    }

    /// The type to show, which may have holes.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    /// The `Int`s of that type whose values have names.
    pub fn integers(&self) -> &[(Type, Arc<str>)] {
        &self.integers
    }

    /// The norm that a variable of a weight or of a count stands for.
    pub fn variable(&self, var: Var) -> Option<&Variable> {
        self.legend.get(var)
    }

    pub fn name(&self, var: Var) -> Option<&Arc<str>> {
        self.legend.names.get(var)
    }

    /// What a variable of the type stands for, if a bound speaks of its size or value.
    pub fn meaning(&self, var: Var) -> Option<&str> {
        let mut quantities = self.legend.quantities.iter();
        let in_type = || Some(&*quantities.find(|own| own.var == Some(var))?.meaning);
        (self.variable(var).map(|own| &*own.meaning)).or_else(in_type)
    }

    pub fn requires(&self, notation: Notation) -> Vec<String> {
        let facts = self.legend.requires.iter();
        facts
            .map(|fact| self.legend.condition(fact, notation))
            .collect()
    }

    /// With each norm in place of its variable. A `costs` clause can read it back.
    pub fn show(&self, poly: &Poly, notation: Notation) -> String {
        self.legend.show(poly, notation)
    }

    pub fn show_growth(&self, poly: &Poly, notation: Notation) -> String {
        let order = |var| match self.variable(var) {
            Some(own) => notation.pick(&own.orders[0], &own.orders[1]).to_owned(),
            None => self.legend.spelling_of(var, notation),
        };
        // Norms that differ by a constant grow alike.
        let vars = poly.vars();
        let first = |&var: &Var| vars.iter().find(|&&own| order(own) == order(var));
        let firsts: Vec<Poly> = vars.iter().filter_map(first).map(|&it| it.into()).collect();
        let merged = poly.substitute(|var| firsts.get(vars.iter().position(|own| *own == var)?));
        let merged = merged.unwrap_or_else(|_| poly.clone());
        // A logarithm is below what it is taken of.
        let is_log_of = |log: Var, of: Var| {
            let inside = order(log)
                .strip_prefix("log")
                .map(|it| it.trim().to_owned());
            inside.is_some_and(|inside| inside == order(of))
        };
        let is_outgrown = |term: &bllp_poly::Monomial| {
            let mut pairs = term
                .factors()
                .iter()
                .flat_map(|log| vars.iter().map(move |of| (log, of)));
            pairs.any(|(&(log, _), &of)| {
                let raised = (term.clone().with(log, 0)).with(of, term.degree_in(of) + 1);
                let mut others = merged.terms().iter().map(|other| &other.0);
                is_log_of(log, of)
                    && others.any(|it| raised.factors().iter().all(|&(x, k)| k <= it.degree_in(x)))
            })
        };
        let terms = merged.terms().iter().filter(|term| !is_outgrown(&term.0));
        let leading = terms.fold(Poly::zero(), |sum, (term, c)| {
            &sum + &Poly::term(term.clone(), c.clone())
        });
        let is_alone = leading.vars().len() == 1 && leading.degree() == 1;
        leading.show_growth(notation, &|var| match order(var) {
            log if log.starts_with("log ") && leading.degree_in(var) > 1 => format!("({log})"),
            sum if sum.starts_with('(') && is_alone => sum[1..sum.len() - 1].to_owned(),
            other => other,
        })
    }
}

fn value_of(norm: &Norm, at: &dyn Fn(&Linear) -> Option<IBig>) -> Option<Natural> {
    let positive = |e: &Linear| Some(Natural::try_from(at(e)?).unwrap_or_default());
    let log = |e: &Linear| Some(positive(&(e.clone() - 1))?.bit_len());
    Some(match norm {
        Norm::Positive(e) => positive(e)?,
        Norm::Log(e) => log(e)?.into(),
        Norm::LogGap(a, b) => log(a)?.saturating_sub(log(b)?).into(),
        Norm::Least(a, b) => positive(a)?.min(positive(b)?),
        Norm::Greatest(a, b) => positive(a)?.max(positive(b)?),
    })
}

impl Legend {
    fn spelling_of(&self, var: Var, notation: Notation) -> String {
        match self.get(var) {
            Some(own) => own.spelling(notation).to_owned(),
            None => (self.names.get(var).cloned().or_else(|| constant_name(var)))
                .map_or_else(|| "_".to_owned(), |name| name.to_string()),
        }
    }

    pub(crate) fn show(&self, poly: &Poly, notation: Notation) -> String {
        // A mark that sorts last keeps a plain size before a function of one.
        const LAST: char = char::MAX;
        let marked = |var| match self.spelling_of(var, notation) {
            function if function.contains('(') => format!("{LAST}{function}"),
            plain => plain,
        };
        poly.show(notation, &marked).replace(LAST, "")
    }
}

/// The type of a definition with no derivation: what is stated, the names that the bound needs,
/// and the counts that are numbers.
fn shown(candidate: &Candidate<'_>, is_needed: &dyn Fn(Var) -> bool) -> Type {
    let heading = candidate.heading;
    let mut inputs = candidate.legend.inputs.iter();
    let has_rates = inputs.any(|input| matches!(input.quantity, Quantity::Rate(_)));
    let is_rate = |var| {
        heading
            .rates
            .iter()
            .flatten()
            .any(|own| own.var == Some(var))
    };
    let invented = |size: &Poly| size.as_var().filter(|var| heading.invented.contains(var));
    let ty = map_sizes(&heading.ty, &mut |sizes| {
        // Only the last sizes of a type can be left out.
        for size in sizes.iter_mut().rev() {
            *size = match invented(size) {
                Some(var) if is_rate(var) && !has_rates => Poly::one(),
                Some(var) if !is_needed(var) => hole(),
                _ => break,
            };
        }
        let has_norm = |size: &&mut Poly| heading.norms.iter().any(|own| size.mentions(own.0));
        sizes
            .iter_mut()
            .filter(has_norm)
            .for_each(|it| *it = hole());
    });
    let (arguments, result) = spine(&ty);
    let arguments = arguments.into_iter().zip(&candidate.counts);
    let arrow = |result, ((stated, argument), found): ((&Poly, &Type), &Poly)| {
        let is_filled = *stated == hole() && found.degree() == 0;
        let arrow = Type::new(TypeKind::Arrow {
            count: if is_filled { found } else { stated }.clone().into(),
            argument: argument.clone(),
            result,
        });
        arrow.ok()
    };
    let filled = arguments.rev().try_fold(result.clone(), arrow);
    filled.unwrap_or_else(|| ty.clone())
}

/// Whether the two say the same. The type is left to whoever can name its type variables.
impl PartialEq for Measured {
    fn eq(&self, other: &Self) -> bool {
        let said = |own: &Self| {
            let polys = own
                .weights
                .iter()
                .map(Option::as_ref)
                .chain(own.counts.iter().map(Some));
            let polys = polys.map(|poly| poly.map(|poly| own.show(poly, Notation::Ascii)));
            let meanings = own.legend.variables.iter();
            let meanings: Vec<_> = meanings
                .map(|it| (it.name.clone(), it.meaning.clone()))
                .collect();
            let overflows = own.bounded.overflows().to_vec();
            (
                polys.collect::<Vec<_>>(),
                meanings,
                own.requires(Notation::Ascii),
                overflows,
            )
        };
        said(self) == said(other) && self.lemmas == other.lemmas
    }
}

/// Whether the `Int` of an argument stands in a type, and not in the declaration of some data.
fn is_written_in(whole: &Type, integer: &Type) -> bool {
    match whole.kind() {
        TypeKind::Arrow {
            argument, result, ..
        } => is_written_in(argument, integer) || is_written_in(result, integer),
        TypeKind::Data { arguments, .. } | TypeKind::Alias { arguments, .. } => {
            arguments.iter().any(|own| is_written_in(own, integer))
        }
        TypeKind::Forall(_, body) => is_written_in(body, integer),
        _ => whole.is_same_node(integer),
    }
}
