//! A run, one configuration at a time.

use crate::run::result;
use crate::{Problem, Subject};
use bllp_eval::{
    Cost, Fault, Halt, Ledger, Machine, Place, Slot, Symbol, Transition, Typing, Value,
};
use bllp_infer::Explanation;
use bllp_kernel::{Model, TermId, TypeKind};
use bllp_poly::{Natural, Notation};

/// A term in a configuration is cut short after about this many bytes.
const WIDTH: usize = 100;

/// The derivations that give configurations their weights. There are none unless the program is
/// pure and has a bound, by derivations with no `count_down` or `unroll`.
pub struct Typings(Vec<Option<Typing>>);

/// The configurations of a run, from the first to the one at which it halts.
pub struct Trace<'s> {
    subject: &'s Subject,
    fuel: Option<u64>,
    numbers_closures: bool,
    machine: Machine<'s>,
    ledger: Result<Ledger<'s>, Fault>,
    notation: Notation,
    index: u64,
    halt: Option<Halt>,
}

/// One configuration. A closure reads `#3 id z`, and `#3×2 id z` if it has two entries left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Moment {
    pub index: u64,
    /// The transition that leaves it. None for the last.
    pub transition: Option<Transition>,
    /// The term in focus, or the value being returned.
    pub term: String,
    pub place: Option<Place>,
    /// The free variables of the term. A μ-variable's name is in brackets.
    pub environment: Vec<(String, String)>,
    /// From the top.
    pub stack: Vec<String>,
    /// What it took to get here.
    pub cost: Cost,
    /// A bound on the transitions still to come.
    pub weight: Option<Natural>,
}

impl Subject {
    /// Infers every definition of the program again.
    pub fn typings(&self) -> Typings {
        if self.interface.is_none() || self.program.first_impure().is_some() {
            return Typings(Vec::new());
        }
        let mut typings = Vec::new();
        for symbol in self.program.symbols() {
            let explainer = self.program.body(symbol).and(self.explainer(symbol));
            let explanation = explainer.and_then(|it| it.explain());
            // Under those rules, the index that enters a closure does not tell its weight.
            if explanation.iter().any(|it| !it.iterations().is_empty()) {
                return Typings(Vec::new());
            }
            typings.push(explanation.and_then(|it| self.typing(symbol, &it)));
        }
        Typings(typings)
    }

    fn typing(&self, symbol: Symbol, explanation: &Explanation) -> Option<Typing> {
        let terms = (0..self.program.body(symbol)?.terms.len() as u32).map(TermId);
        let weight = |term| explanation.typed(term)?.1.weights[Model::Machine as usize].clone();
        let count = |term| match explanation.typed(term)?.0.kind() {
            TypeKind::Arrow { count, .. } => Some(count.bound.clone()),
            _ => None,
        };
        Some(Typing {
            derivation: explanation.derivation().clone(),
            weights: terms.clone().map(weight).collect::<Option<_>>()?,
            counts: terms.map(count).collect(),
        })
    }

    /// Runs on K, with at most `fuel` transitions.
    pub fn trace<'s>(
        &'s self,
        typings: &'s Typings,
        fuel: Option<u64>,
        notation: Notation,
    ) -> Trace<'s> {
        Trace {
            subject: self,
            fuel,
            numbers_closures: true,
            machine: self.machine(fuel, &[]),
            ledger: Ledger::new(&self.program, &typings.0, Symbol::ROOT),
            notation,
            index: 0,
            halt: None,
        }
    }
}

impl Trace<'_> {
    /// Starts again, with these values as the definition's arguments. No configuration has a weight then.
    pub fn applied_to(self, arguments: &[Value]) -> Self {
        Self {
            machine: self.subject.machine(self.fuel, arguments),
            ledger: Err(Fault::Untyped),
            index: 0,
            halt: None,
            ..self
        }
    }

    /// A closure then reads `id z`, or `id z (2 entries left)`.
    pub fn unnumbered(self) -> Self {
        Self {
            numbers_closures: false,
            ..self
        }
    }

    /// The result, once the last configuration has been taken.
    pub fn result(&self) -> Option<Result<String, Problem>> {
        Some(result(&self.machine, self.halt.as_ref()?, self.notation))
    }

    /// What the run has paid so far.
    pub fn cost(&self) -> Cost {
        self.machine.cost()
    }

    /// Why the configurations have no weight, or no longer have one.
    pub fn fault(&self) -> Option<Fault> {
        self.weight().err()
    }

    fn weight(&self) -> Result<Natural, Fault> {
        self.ledger.as_ref().map_err(|fault| *fault)?.weight()
    }

    fn advance(&mut self) -> Option<Transition> {
        self.index += 1;
        let step = self.machine.step();
        let transition = step.map_err(|halt| self.halt = Some(halt)).ok()?;
        if let Ok(Err(fault)) = self.ledger.as_mut().map(Ledger::step) {
            self.ledger = Err(fault);
        }
        Some(transition)
    }

    fn slot(&self, Slot { text, closure }: Slot) -> String {
        let Some(number) = closure else { return text };
        let left = (self.ledger.as_ref().ok()).and_then(|ledger| ledger.entries_left(number));
        if !self.numbers_closures {
            return match left.map(|left| left.to_string()).as_deref() {
                None => text,
                Some("1") => format!("{text} (1 entry left)"),
                Some(left) => format!("{text} ({left} entries left)"),
            };
        }
        let left = left.map(|left| format!("{}{left}", self.notation.pick("x", "×")));
        format!("#{number}{} {text}", left.unwrap_or_default())
    }

    fn slots(&self, slots: Vec<Slot>) -> Vec<String> {
        let slots_are_many = slots.len() > 1;
        // A stack is shown with `::` between its slots.
        let apart = |slot: Slot| match slots_are_many && slot.text.contains("::") {
            true => Slot {
                text: format!("({})", slot.text),
                ..slot
            },
            false => slot,
        };
        slots
            .into_iter()
            .map(|slot| self.slot(apart(slot)))
            .collect()
    }
}

impl Iterator for Trace<'_> {
    type Item = Moment;

    fn next(&mut self) -> Option<Moment> {
        if self.halt.is_some() {
            return None;
        }
        let configuration = self.machine.configuration(self.notation, WIDTH);
        let environment = configuration.environment.into_iter().map(|binding| {
            let value = self.slots(binding.slots).join(" :: ");
            match (binding.is_continuation, value.is_empty()) {
                (false, _) => (binding.name.to_string(), value),
                (true, false) => (format!("[{}]", binding.name), value),
                (true, true) => (format!("[{}]", binding.name), "empty".to_owned()),
            }
        });
        Some(Moment {
            index: self.index,
            term: configuration.focus,
            place: configuration.place,
            environment: environment.collect(),
            stack: self.slots(configuration.stack),
            cost: self.machine.cost(),
            weight: self.weight().ok(),
            transition: self.advance(),
        })
    }

    /// Prints none of the configurations that it passes.
    fn nth(&mut self, n: usize) -> Option<Moment> {
        for _ in 0..n {
            self.halt.is_none().then(|| self.advance())?;
        }
        self.next()
    }
}
