//! Holds a checked bound against all that a heading states.

use crate::heading::{Duty, Heading, Output, is_once};
use crate::legend::Legend;
use crate::lemmas::Lemma;
use crate::measured::Measured;
use bllp_facts::{Bound, Bounded, Detail, Input, Linear, MODELS, Measure, Quantity};
use bllp_kernel::{Model, PerModel};
use bllp_poly::{Notation, Poly};
use bllp_syntax::Span;
use std::sync::Arc;

/// What a search is asked to show.
#[derive(Default)]
pub struct Statement {
    /// None if no precondition is stated.
    pub requires: Option<Vec<Linear>>,
    /// Each with the position of its duty, and the number of an output after the inputs.
    pub bounds: Vec<(usize, usize, Bound)>,
}

pub enum Unmet {
    /// The bound is not about this type.
    Misfit,
    /// It holds only if each function argument enters its own arguments once.
    Rates,
    /// What stands here is no measure of the arguments. These are.
    Unknown(Span, Vec<String>),
    /// `costs` states a bound for all arguments, and this one needs these preconditions.
    Precondition(Vec<String>),
    /// Each duty that no ceiling meets, by its position, with the first ceiling in ASCII and Unicode.
    Exceeded(Vec<(usize, Option<[String; 2]>)>),
}

/// A bound that meets all that is stated. Which of its weights are shown is still open.
pub struct Candidate<'a> {
    pub(crate) heading: &'a Heading,
    pub(crate) bounded: Arc<Bounded>,
    pub(crate) legend: Legend,
    pub(crate) weights: PerModel<Option<Poly>>,
    pub(crate) counts: Vec<Poly>,
}

impl Heading {
    /// The measures that the functions and the preconditions need, and these duties too.
    pub fn detail(&self, duties: &[usize]) -> Detail {
        let mut detail = Detail::default();
        let sides = self
            .requires
            .iter()
            .flat_map(|it| [&it.lesser, &it.greater]);
        for written in sides.chain(self.norms.iter().map(|own| &own.1)) {
            self.need(written, None, &mut detail);
        }
        for duty in duties.iter().map(|&at| &self.duties[at]) {
            let mut names = duty.bound.occurrences().filter_map(|it| self.names.get(it));
            detail.largest |= names.any(|name| self.names_many(name))
                || matches!(duty.output, Output::Size(spot)
                    if self.results.steps(spot).iter().any(|step| step.is_repeated));
        }
        detail
    }

    /// The preconditions and these duties, for a procedure. It leaves out what it cannot read.
    pub fn statement(&self, duties: &[usize], inputs: &[Input], results: &[Measure]) -> Statement {
        let Some(mut legend) = self.legend(inputs, &[]) else {
            return Statement::default();
        };
        let requires = legend.requirements(self).ok();
        let bound = |&at: &usize| {
            let duty = &self.duties[at];
            let stated = legend.read(self, &duty.bound, duty.span).ok()?;
            Some((at, self.output(duty, results)?, legend.bound(&stated)))
        };
        Statement {
            requires: requires.filter(|facts| !facts.is_empty()),
            bounds: duties.iter().filter_map(bound).collect(),
        }
    }

    /// The caller answers for it that the bound is about the code under this heading.
    pub fn admit(&self, bounded: Bounded) -> Result<Candidate<'_>, Unmet> {
        let (types, id) = bounded.ty();
        let legend = self.legend(bounded.inputs(), bounded.requires());
        let legend = legend.filter(|_| id == self.id && types.extends(&self.types));
        let mut legend = legend.ok_or(Unmet::Misfit)?;
        let is_rate = |input: &&Input| matches!(input.quantity, Quantity::Rate(_));
        let rates = || self.rates.iter().flatten();
        let is_free = |rate: &crate::quantities::Quantity| {
            rate.var.is_some_and(|var| self.invented.contains(&var))
        };
        if bounded.inputs().iter().filter(is_rate).count() < rates().count()
            && !rates().all(|rate| is_once(rate) || is_free(rate))
        {
            return Err(Unmet::Rates);
        }
        let ceilings = bounded.ceilings().iter();
        let ceilings = ceilings.map(|(output, bound)| Some((*output, legend.poly(bound)?)));
        let ceilings: Vec<_> = ceilings.collect::<Option<_>>().ok_or(Unmet::Misfit)?;
        let on = |output: Option<usize>| {
            let own = ceilings.iter().filter(move |own| Some(own.0) == output);
            own.map(|own| &own.1)
        };
        let mut reader = legend.clone();
        let unknown = |span| {
            let spellings = legend.quantities.iter().map(|own| own.spelling.clone());
            Unmet::Unknown(span, spellings.collect())
        };
        let stated = reader.requirements(self).map_err(unknown)?;
        let mut exceeded = Vec::new();
        for (at, duty) in self.duties.iter().enumerate() {
            let stated = reader.read(self, &duty.bound, duty.span).map_err(unknown)?;
            let derived = match duty.output {
                Output::Cost(model) => self.checked.as_ref().and_then(|own| own.weight(model)),
                _ => None,
            };
            let mut found = on(self.output(duty, bounded.results())).chain(derived);
            let first = found.clone().next();
            if !found.any(|found| reader.meets(found, &stated)) {
                let show =
                    |found| [Notation::Ascii, Notation::Unicode].map(|it| legend.show(found, it));
                exceeded.push((at, first.map(show)));
            }
        }
        let is_promised = self.has_costs || !stated.is_empty();
        if is_promised && !bounded.requires().iter().all(|fact| stated.contains(fact)) {
            let facts = bounded.requires().iter();
            let facts = facts.map(|fact| legend.condition(fact, Notation::Ascii));
            return Err(Unmet::Precondition(facts.collect()));
        }
        if !exceeded.is_empty() {
            return Err(Unmet::Exceeded(exceeded));
        }
        let counts = (0..self.rates.len()).map(|at| on(Some(MODELS.len() + at)).next().cloned());
        Ok(Candidate {
            heading: self,
            weights: Model::ALL.map(|model| on(resource(model)).next().cloned()),
            counts: counts.collect::<Option<_>>().ok_or(Unmet::Misfit)?,
            legend,
            bounded: Arc::new(bounded),
        })
    }

    /// None if an input is not one of this type.
    pub(crate) fn legend(&self, inputs: &[Input], requires: &[Linear]) -> Option<Legend> {
        let quantity = |input: &Input| match &input.quantity {
            Quantity::Measure(_, measure) => self.spots.quantity(input.argument, measure),
            Quantity::Rate(at) => self.rates.get(input.argument)?.get(*at).cloned(),
        };
        Some(Legend {
            inputs: inputs.to_vec(),
            quantities: inputs.iter().map(quantity).collect::<Option<_>>()?,
            requires: requires.to_vec(),
            names: self.names.clone(),
            variables: Vec::new(),
        })
    }

    /// The number, after the inputs, of the output that a duty is about.
    fn output(&self, duty: &Duty, results: &[Measure]) -> Option<usize> {
        match duty.output {
            Output::Cost(model) => resource(model),
            Output::Count(argument) => Some(MODELS.len() + argument),
            Output::Size(spot) => {
                let is_its_size = |measure| {
                    let quantity = self.results.quantity(0, measure);
                    quantity.is_some_and(|own| own.is_plain && own.spot == Some(spot))
                };
                Some(MODELS.len() + self.rates.len() + results.iter().position(is_its_size)?)
            }
        }
    }
}

fn resource(model: Model) -> Option<usize> {
    MODELS.iter().position(|own| *own == model)
}

impl Candidate<'_> {
    /// Keeps the weights of some models. The others stay those of the derivation, if there is one.
    pub fn keep(mut self, is_kept: impl Fn(Model) -> bool, lemmas: Vec<Lemma>) -> Measured {
        for model in Model::ALL.into_iter().filter(|&model| !is_kept(model)) {
            self.weights[model as usize] = None;
        }
        Measured::new(self, lemmas)
    }
}
