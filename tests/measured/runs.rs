//! One run of a definition, with the entries of each argument counted.

use crate::arguments::Argument;
use bllp_eval::{Halt, Item, Limits, Machine, Program, Symbol, Value};
use bllp_facts::{Bounded, MODELS};
use bllp_kernel::{BinderId, Body, Construct, GlobalId, Operator, Term, TermId};
use std::sync::Arc;

pub(crate) struct Run {
    /// The cost in each of [`MODELS`] without that of the arguments, then the entries of each argument.
    pub(crate) spent: Vec<u64>,
    pub(crate) end: End,
}

#[derive(Debug, PartialEq)]
pub(crate) enum End {
    Value(Value),
    Undefined,
    /// Just before the first overflow of an operation that the bound lists.
    Overflow,
    OutOfFuel,
    Stuck(Halt),
}

pub(crate) fn run(
    code: &bllp_facts::Program,
    bounded: Option<&Bounded>,
    arguments: &[Argument],
    fuel: u64,
) -> Run {
    let (caller, entries) = caller(arguments);
    let program = link(code, caller);
    let is_listed = |place: bllp_eval::Place| {
        bounded.is_some_and(|bounded| {
            bounded.overflows().iter().any(|listed| {
                let own = bounded.program().0[listed.definition].as_ref();
                listed.term == place.term
                    && own.map(|own| &*own.body) == program.body(place.definition)
            })
        })
    };
    let values: Vec<_> = arguments.iter().filter_map(Argument::value).collect();
    let limits = Limits {
        fuel,
        ..Limits::default()
    };
    let mut machine = Machine::call(&program, Symbol::ROOT, &values, limits);
    while machine.place().unwrap().definition == Symbol::ROOT {
        machine.step().unwrap();
    }
    let (before, mut counts) = (machine.cost(), vec![0; arguments.len()]);
    let end = loop {
        if let Some(place) = machine.place().filter(|it| it.definition == Symbol::ROOT)
            && let Some(argument) = entries.iter().position(|entry| *entry == place.term)
        {
            counts[argument] += 1;
        }
        if machine.next_overflow().is_some_and(is_listed) {
            break End::Overflow;
        }
        match machine.step() {
            Ok(_) => {}
            Err(Halt::Value(value)) => break End::Value(value),
            Err(Halt::OutOfFuel) => break End::OutOfFuel,
            Err(_) if machine.is_at_undefined() => break End::Undefined,
            Err(halt) => break End::Stuck(halt),
        }
    };
    let cost = |model| {
        let price = |construct: Construct| construct.prices()[model as usize].unwrap();
        let entry = |argument: &Argument| match argument {
            Argument::Data(_) => price(Construct::Variable),
            Argument::Function { rate, .. } => {
                let term = price(Construct::Operator) + price(Construct::Variable);
                price(Construct::Lambda) + price(Construct::Literal) + rate * term
            }
        };
        let of_arguments = arguments.iter().zip(&counts).map(|(it, n)| entry(it) * n);
        let whole = machine.cost().get(model).unwrap() - before.get(model).unwrap();
        // An entry that is cut short has not paid its whole price.
        whole.saturating_sub(of_arguments.sum())
    };
    let spent = [&MODELS.map(cost)[..], &counts].concat();
    Run { spent, end }
}

/// `\x y. f x (\z. 3 + z + z) y`, with the term that each argument starts at.
fn caller(arguments: &[Argument]) -> (Body, Vec<TermId>) {
    let (mut terms, mut entries) = (Vec::new(), Vec::new());
    let mut add = |term| {
        terms.push(term);
        TermId(terms.len() as u32 - 1)
    };
    let named = || (0..arguments.len() as u32).map(BinderId).zip(arguments);
    let mut root = add(Term::Global(GlobalId(0)));
    for (x, argument) in named() {
        let entry = match *argument {
            Argument::Data(_) => add(Term::Var(x)),
            Argument::Function { rate, offset } => {
                let mut sum = add(Term::Int(offset));
                for _ in 0..rate {
                    let term = add(Term::Var(x));
                    sum = add(Term::Operator(Operator::Add, sum, term));
                }
                add(Term::Lambda(x, sum))
            }
        };
        entries.push(entry);
        root = add(Term::App(root, entry));
    }
    for (x, _) in named().rev().filter(|it| it.1.value().is_some()) {
        root = add(Term::Lambda(x, root));
    }
    let binders = vec!["x".into(); arguments.len()];
    let body = Body {
        terms,
        binders,
        root,
    };
    (body, entries)
}

fn link(code: &bllp_facts::Program, caller: Body) -> Program {
    let caller = bllp_facts::Definition {
        body: Arc::new(caller),
        references: vec![0],
    };
    let lookup = |key: &Option<usize>| {
        let own = key.map_or(Some(&caller), |at| code.0[at].as_ref());
        own.ok_or("an assumed name").map(|own| Item::Definition {
            name: "f".into(),
            body: own.body.clone(),
            references: own.references.iter().copied().map(Some).collect(),
        })
    };
    Program::link(None, lookup).unwrap().program
}
