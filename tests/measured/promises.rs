//! Holds runs to all that has been checked about them. Each broken promise is a panic.

use crate::Definition;
use crate::arguments::{self, Argument};
use crate::runs::{End, Run, run};
use bllp_eval::Value;
use bllp_facts::{Bound, Bounded, Claim, Exit, Linear, MODELS, Norm, Quantity, Source, System};
use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;

/// A run that is longer is held to its bound as far as it has come.
const FUEL: u64 = 4_000;

/// A run on arguments that meet the precondition.
pub(crate) struct Sample<'a> {
    definition: &'a Definition,
    bounded: &'a Bounded,
    pub(crate) arguments: Vec<Argument>,
    /// The inputs, the resources, and the results if it has returned.
    values: Vec<IBig>,
    pub(crate) run: Run,
}

impl Definition {
    /// Runs it on some random arguments, and holds each run to the ceilings of the bound.
    pub(crate) fn sample<'a>(
        &'a self,
        bounded: &'a Bounded,
        count: usize,
        rng: &mut Rng,
    ) -> Vec<Sample<'a>> {
        let tries = (0..4 * count).map(|_| arguments::random(bounded, rng));
        let samples = tries.filter_map(|arguments| Sample::new(self, bounded, arguments));
        samples
            .take(count)
            .inspect(Sample::keeps_ceilings)
            .collect()
    }
}

impl<'a> Sample<'a> {
    fn new(
        definition: &'a Definition,
        bounded: &'a Bounded,
        arguments: Vec<Argument>,
    ) -> Option<Self> {
        let (types, ty) = bounded.ty();
        let (result, mut types) = (types.spine(ty).1, types.clone());
        let mut measure = |ty, own, value: &Value| bllp_probe::measure(&mut types, ty, own, value);
        let mut values = Vec::new();
        for input in bounded.inputs() {
            values.push(match (&input.quantity, &arguments[input.argument]) {
                (Quantity::Measure(ty, own), Argument::Data(value)) => {
                    measure(*ty, own, value).unwrap()
                }
                (Quantity::Rate(_), Argument::Function { rate, .. }) => (*rate).into(),
                other => panic!("{other:?} do not fit in {}", definition.text),
            });
        }
        if (bounded.requires().iter()).any(|fact| at(fact, &values) < IBig::ZERO) {
            return None;
        }
        let run = run(&definition.code, Some(bounded), &arguments, FUEL);
        values.extend(run.spent.iter().map(|&spent| IBig::from(spent)));
        if let End::Value(value) = &run.end {
            let results = bounded.results().iter();
            values.extend(results.map(|own| measure(result, own, value).unwrap()));
        }
        Some(Self {
            definition,
            bounded,
            arguments,
            values,
            run,
        })
    }

    fn require(&self, holds: bool, promise: &dyn std::fmt::Debug) {
        assert!(
            holds,
            "{}\non {:?}\nends in {:?}, with the inputs and outputs {:?},\nagainst {promise:?}",
            self.definition.text, self.arguments, self.run.end, self.values
        );
    }

    fn keeps_ceilings(&self) {
        self.require(!matches!(self.run.end, End::Stuck(_)), &"its type");
        for ceiling @ (output, bound) in self.bounded.ceilings() {
            if let Some(value) = self.values.get(self.bounded.inputs().len() + output) {
                let most = bound_at(bound, &self.values);
                self.require(RBig::from(value.clone()) <= most, ceiling);
            }
        }
    }

    /// The weights that users see, which have been renamed and rounded since they were checked.
    pub(crate) fn keeps_shown_weights(&self) {
        let interface = self.definition.interface.as_ref().unwrap();
        let values: Vec<_> = self.arguments.iter().filter_map(Argument::value).collect();
        let inputs = &self.values[..self.bounded.inputs().len()];
        for (model, spent) in MODELS.into_iter().zip(&self.run.spent) {
            let weight = match &self.definition.probe {
                Some(probe) => probe.bound(model, &values),
                None => interface.measured().unwrap().weight_at(model, inputs),
            };
            let is_missing = weight.is_none() && interface.checked().is_none();
            self.require(!is_missing || model != MODELS[0], &"a weight in steps");
            self.require(weight.is_none_or(|it| it >= (*spent).into()), &model);
        }
    }

    /// A root that calls itself is procedure 1 too, whose facts and refunds its own proof cites.
    /// Gives the number of those that this run has tested.
    pub(crate) fn keeps_cited_claims(&self, system: &System, claims: &[Claim]) -> usize {
        let root = self.definition.code.0[0].as_ref().unwrap();
        let (End::Value(value), true) = (&self.run.end, root.references.contains(&0)) else {
            return 0;
        };
        let (procedure, own) = (1, value.as_data().map(|data| data.0));
        let is_taken = |exit: &Exit| {
            matches!(exit, Exit::Value { constructor, .. }
                if constructor.is_none() || constructor.as_ref() == own)
        };
        let exits = &system.procedures()[procedure].exits;
        let (exit, mut tested) = (exits.iter().position(is_taken).unwrap(), 0);
        let norms = (claims[procedure].norms.iter()).map(|norm| norm_at(norm, &self.values));
        let values: Vec<_> = self.values.iter().cloned().chain(norms).collect();
        for (fact, claimed) in claims[procedure].facts[exit].iter().enumerate() {
            let source = Source::Fact {
                procedure,
                exit,
                fact,
            };
            if self.bounded.rests_on(source) {
                self.require(at(claimed, &values) >= IBig::ZERO, claimed);
                tested += 1;
            }
        }
        for (ceiling, claimed) in claims[procedure].ceilings.iter().enumerate() {
            if (self.bounded).rests_on(Source::Ceiling { procedure, ceiling }) {
                let value = |var: usize| RBig::from(self.values[var].clone());
                let refunds = claimed.refund.iter().map(|(var, each)| each * value(*var));
                let owed = refunds.fold(value(claimed.output), |sum, refund| sum + refund);
                self.require(owed <= bound_at(&claimed.bound, &self.values), claimed);
                tested += 1;
            }
        }
        tested
    }

    /// Whether the run has cost just what its ceiling in `steps` allows.
    pub(crate) fn is_tight(&self) -> bool {
        let mut ceilings = self.bounded.ceilings().iter();
        let spent = RBig::from(self.run.spent[0]);
        ceilings.any(|(output, bound)| *output == 0 && bound_at(bound, &self.values) == spent)
    }
}

fn at(e: &Linear, values: &[IBig]) -> IBig {
    let terms = e.terms().iter().map(|(var, c)| c * &values[*var]);
    terms.sum::<IBig>() + &e.constant
}

/// From the definitions in `docs/measures.md`, with no code of the checker.
fn norm_at(norm: &Norm, values: &[IBig]) -> IBig {
    let positive = |e| at(e, values).max(IBig::ZERO);
    let log = |e| {
        let argument = at(e, values);
        IBig::from((0..).find(|&k: &usize| IBig::ONE << k >= argument).unwrap())
    };
    match norm {
        Norm::Positive(e) => positive(e),
        Norm::Log(e) => log(e),
        Norm::LogGap(a, b) => (log(a) - log(b)).max(IBig::ZERO),
        Norm::Least(a, b) => positive(a).min(positive(b)),
        Norm::Greatest(a, b) => positive(a).max(positive(b)),
    }
}

fn bound_at(bound: &Bound, values: &[IBig]) -> RBig {
    let mut sum = RBig::ZERO;
    for (coefficient, product) in bound {
        let mut term = coefficient.clone();
        for (norm, k) in product {
            let norm = norm_at(norm, values);
            (0..*k).for_each(|below| term *= RBig::from(&norm - below) / RBig::from(below + 1));
        }
        sum += term;
    }
    sum
}
