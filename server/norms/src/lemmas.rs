//! The claims that a bound rests on, in the names of the code. Nothing rests on this wording.

use crate::dress::Names;
use crate::legend::{Legend, NOTATIONS};
use crate::quantities::Quantity;
use crate::spots::Spots;
use bllp_facts::{
    Bound, Bounded, Ceiling, Claim, Exit, Linear, MODELS, Path, Procedure, Source, System,
};
use bllp_kernel::{Model, Term};
use bllp_poly::Notation;
use dashu_int::IBig;
use std::sync::Arc;

/// What has been checked of one procedure.
#[derive(Clone, PartialEq)]
pub struct Lemma {
    /// Its definition, applied to its parameters.
    pub call: String,
    /// The position of that definition in the program.
    pub definition: usize,
    /// The positions of the other lemmas that it uses.
    pub callees: Vec<usize>,
    sentences: Vec<Sentence>,
    /// The spelling and the meaning of each variable of the claims.
    variables: Vec<(String, String)>,
}

#[derive(Clone, PartialEq)]
struct Sentence {
    /// In ASCII and in Unicode.
    text: [String; 2],
    variables: Vec<usize>,
    /// The cost model that it is about, if any.
    model: Option<Model>,
}

impl Lemma {
    /// One for each procedure. `name` gives that of each definition.
    pub fn all(
        (system, claims, bounded): (&System, &[Claim], &Bounded),
        name: &dyn Fn(usize) -> Arc<str>,
    ) -> Vec<Self> {
        let procedures = system.procedures().iter().zip(claims).enumerate();
        let lemmas = procedures.map(|(at, (procedure, claim))| {
            let parameters = parameters(system, procedure);
            let mut call = [&[name(procedure.definition)], &parameters[..]].concat();
            if let Some((second, first)) = procedure.paired {
                call.insert(1 + first, format!("and then {}", name(second)).into());
            }
            let calls = procedure.paths.iter().flat_map(Path::calls);
            let mut callees: Vec<_> = calls.map(|call| call.1.callee).collect();
            callees.sort_unstable();
            callees.dedup();
            let is_recursive = callees.iter().any(|&it| claims[it].level == claim.level);
            callees.retain(|&callee| callee != at);
            let quantities = quantities(system, procedure, &parameters).unwrap_or_default();
            let variables = quantities
                .iter()
                .map(|it| (it.spelling.clone(), it.meaning.clone()));
            let variables = variables.collect();
            let mut writer = Writer {
                at,
                procedure,
                bounded,
                legend: Legend {
                    inputs: Vec::new(),
                    quantities,
                    requires: claim.requires.clone(),
                    names: Names::default(),
                    variables: Vec::new(),
                },
            };
            let is_named = !writer.legend.quantities.is_empty();
            for norm in claim.norms.iter().filter(|_| is_named) {
                let spelling = writer.legend.spelling(norm, Notation::Ascii);
                (writer.legend.quantities).push(Quantity::counter(spelling.into(), String::new()));
            }
            Self {
                call: call.join(" "),
                definition: procedure.definition,
                callees,
                sentences: if is_named {
                    writer.sentences(claim, is_recursive)
                } else {
                    Vec::new()
                },
                variables,
            }
        });
        lemmas.collect()
    }

    fn about(&self, model: Model) -> impl Iterator<Item = &Sentence> {
        (self.sentences.iter()).filter(move |own| own.model.is_none_or(|it| it == model))
    }

    /// Leaves out those about other models.
    pub fn claims(&self, model: Model, notation: Notation) -> Vec<String> {
        let text = |own: &Sentence| notation.pick(&own.text[0], &own.text[1]).to_owned();
        self.about(model).map(text).collect()
    }

    /// The spelling and the meaning of each variable of those claims, but for the cost.
    pub fn variables(&self, model: Model) -> Vec<&(String, String)> {
        let mut used: Vec<_> = self.about(model).flat_map(|own| &own.variables).collect();
        used.sort_unstable();
        used.dedup();
        let variables = used.into_iter().filter_map(|&at| self.variables.get(at));
        variables.filter(|own| !own.1.is_empty()).collect()
    }
}

struct Writer<'a> {
    at: usize,
    procedure: &'a Procedure,
    bounded: &'a Bounded,
    /// With a quantity for each output too.
    legend: Legend,
}

impl Writer<'_> {
    fn sentences(&self, claim: &Claim, is_recursive: bool) -> Vec<Sentence> {
        let (legend, procedure) = (&self.legend, self.at);
        let mut all = Vec::new();
        for fact in &claim.requires {
            let text = |it| format!("requires {}", legend.condition(fact, it));
            all.push(self.sentence(fact.vars().collect(), text));
        }
        if is_recursive {
            let text = |it| format!("each recursive call lowers {}", self.bound(&claim.rank, it));
            all.push(self.sentence(vars(&claim.rank), text));
        }
        for (exit, facts) in claim.facts.iter().enumerate() {
            let when = when(&self.procedure.exits[exit]);
            for (fact, e) in facts.iter().enumerate() {
                if self.bounded.rests_on(Source::Fact {
                    procedure,
                    exit,
                    fact,
                }) {
                    all.push(
                        self.sentence(e.vars().collect(), |it| match e.as_constant() {
                            Some(number) if *number < IBig::ZERO => format!("it never {when}"),
                            _ => format!("if it {when}, {}", legend.condition(e, it)),
                        }),
                    );
                }
            }
        }
        for (ceiling, own) in claim.ceilings.iter().enumerate() {
            if self
                .bounded
                .rests_on(Source::Ceiling { procedure, ceiling })
            {
                let refunds = own.refund.iter().map(|term| term.0);
                let used = refunds.chain([own.output]).chain(vars(&own.bound));
                all.push(self.sentence(used.collect(), |it| self.ceiling(own, it)));
            }
        }
        all
    }

    fn sentence(&self, variables: Vec<usize>, text: impl Fn(Notation) -> String) -> Sentence {
        let model = |var: &usize| MODELS.get(var.checked_sub(self.procedure.inputs.len())?);
        Sentence {
            text: NOTATIONS.map(text),
            model: variables.iter().find_map(model).copied(),
            variables,
        }
    }

    fn ceiling(&self, ceiling: &Ceiling, notation: Notation) -> String {
        let name = |var: usize| &self.legend.quantities[var].spelling;
        let (at_most, bound) = (
            notation.pick("<=", "≤"),
            self.bound(&ceiling.bound, notation),
        );
        let mut text = format!("{} {at_most} {bound}", name(ceiling.output));
        for (result, refund) in ceiling.refund.iter().filter(|term| !term.1.is_zero()) {
            let (minus, times) = (notation.pick("-", "−"), notation.pick("*", "·"));
            text += &format!(" {minus} {refund}{times}{}", name(*result));
        }
        text
    }

    /// With its fractions, which are rounded up only in a definition's own bound.
    fn bound(&self, bound: &Bound, notation: Notation) -> String {
        let mut terms: Vec<_> = bound.iter().filter(|term| !term.0.is_zero()).collect();
        terms.sort_by_key(|term| std::cmp::Reverse(term.1.iter().map(|it| it.1).sum::<u32>()));
        let terms = terms.into_iter().map(|(coefficient, product)| {
            let factors =
                product
                    .iter()
                    .map(|(norm, k)| match self.legend.spelling(norm, notation) {
                        norm if *k == 1 => norm,
                        norm => format!("C({norm}, {k})"),
                    });
            let number =
                (product.is_empty() || !coefficient.is_one()).then(|| coefficient.to_string());
            let all: Vec<_> = number.into_iter().chain(factors).collect();
            all.join(notation.pick("*", "·"))
        });
        let sum = terms.collect::<Vec<_>>().join(" + ");
        if sum.is_empty() { "0".to_owned() } else { sum }
    }
}

fn vars(bound: &Bound) -> Vec<usize> {
    let norms = bound.iter().flat_map(|term| &term.1);
    let sums = norms.flat_map(|factor| factor.0.arguments());
    sums.flat_map(Linear::vars).collect()
}

fn when(exit: &Exit) -> String {
    let Exit::Value {
        channel,
        constructor,
    } = exit
    else {
        return "stops the run".to_owned();
    };
    let value = constructor.as_ref().map(|own| &own.decl().name);
    match (channel, value) {
        (0, None) => "returns".to_owned(),
        (0, Some(name)) => format!("returns {name}"),
        (_, None) => format!("jumps to continuation {channel}"),
        (_, Some(name)) => format!("jumps to continuation {channel} with {name}"),
    }
}

/// A name for each argument.
fn parameters(system: &System, procedure: &Procedure) -> Vec<Arc<str>> {
    let of = |definition: usize| {
        let mut names = Vec::new();
        if let Some(Some(own)) = system.program().0.get(definition) {
            let mut term = own.body.root;
            while let Term::Lambda(binder, inner) = own.body[term] {
                names.push(own.body.binders[binder.0 as usize].clone());
                term = inner;
            }
        }
        names
    };
    let mut names = of(procedure.definition);
    if let Some((second, first)) = procedure.paired {
        names.resize(first, "_".into());
        names.extend(of(second));
    }
    let counted = procedure.counted.iter().map(|own| own.0);
    let last = (procedure.inputs.iter().map(|input| input.argument))
        .chain(counted)
        .max();
    names.resize(names.len().max(last.map_or(0, |last| last + 1)), "_".into());
    for (at, name) in names.iter_mut().enumerate().filter(|own| &**own.1 == "_") {
        *name = format!("x{}", at + 1).into();
    }
    names
}

/// One for each variable of a claim: the inputs, the resources and the results.
fn quantities(system: &System, own: &Procedure, parameters: &[Arc<str>]) -> Option<Vec<Quantity>> {
    use bllp_facts::Quantity::{Measure, Rate};
    let origin = |argument: usize, held: &Option<Arc<str>>| {
        let parameter = &parameters[argument];
        match held {
            Some(held) => (
                held.clone(),
                format!("the `{held}` that `{parameter}` holds"),
            ),
            None => (parameter.clone(), format!("`{parameter}`")),
        }
    };
    // Each value, with its name, its words and its type; then the value that each input is of.
    let (mut values, mut owners) = (Vec::new(), Vec::new());
    let mut first = 0;
    for (at, input) in own.inputs.iter().enumerate() {
        let start = &own.inputs[first];
        let is_next = at == 0
            || (start.argument, &start.held) != (input.argument, &input.held)
            || start.quantity == input.quantity;
        if is_next {
            let ty = match input.quantity {
                Measure(ty, _) => Some(ty),
                Rate(_) => None,
            };
            values.push((origin(input.argument, &input.held), ty));
            first = at;
        }
        owners.push(values.len() - 1);
    }
    let mut results = Vec::new();
    for (channel, &(ty, count)) in own.channels.iter().enumerate() {
        results.extend(std::iter::repeat_n(values.len(), count));
        let origin = match channel {
            0 => ("result".into(), "the result".to_owned()),
            _ if own.paired.is_some() && channel + 1 == own.channels.len() => {
                ("second".into(), "the second result".to_owned())
            }
            _ => ("sent".into(), format!("what continuation {channel} gets")),
        };
        values.push((origin, Some(ty)));
    }
    let (mut types, mut spots, mut names) =
        (system.types().clone(), Spots::default(), Names::default());
    for (at, ((_, words), ty)) in values.iter().enumerate() {
        if let Some(ty) = ty {
            spots.add(&mut types, (at, words.clone()), (*ty, None))?;
        }
    }
    let stems: Vec<_> = values.iter().map(|own| own.0.0.clone()).collect();
    spots.name(&types, &mut names, &stems, &[], &[]);
    let inputs = own
        .inputs
        .iter()
        .zip(owners)
        .map(|(input, at)| match &input.quantity {
            Measure(_, measure) => spots.quantity(at, measure),
            Rate(which) => {
                let meaning = format!("how often {} enters argument {}", values[at].0.1, which + 1);
                Some(Quantity::counter(names.invent("r"), meaning))
            }
        });
    let models = MODELS.map(|model| Some(Quantity::counter(model.name().into(), String::new())));
    let counts = own.counted.iter().map(|(argument, held)| {
        let (name, words) = origin(*argument, held);
        let meaning = format!("how often {words} is entered");
        Some(Quantity::counter(
            format!("entries({name})").into(),
            meaning,
        ))
    });
    let results = own.results.iter().zip(results);
    let results = results.map(|(measure, at)| spots.quantity(at, measure));
    inputs.chain(models).chain(counts).chain(results).collect()
}
