//! Bounds in measures against runs, and their checker against claims and proofs that are wrong.
//!
//! `BLLP_SEED=n` gives other programs and other arguments.
#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used)]

mod arguments;
mod certificates;
mod claims;
mod generated;
mod logarithms;
mod plans;
mod programs;
mod promises;
mod refinements;
mod runs;
#[path = "../support/source.rs"]
mod source;
mod traps;

use bllp_explain::Subject;
use bllp_facts::{Bounded, Obligation, Program, Proof, Prover};
use bllp_infer::Interface;
use bllp_measure::{Found, Miss, Request, Stated};
use bllp_probe::Probe;
use fastrand::Rng;
use source::Source;
use std::sync::Arc;

fn seeded() -> Rng {
    Rng::with_seed(std::env::var("BLLP_SEED").map_or(0, |seed| seed.parse().unwrap()))
}

struct Definition {
    name: String,
    text: String,
    /// As `bllp run` links it, which shares nothing with what a bound is checked against.
    code: Arc<Program>,
    interface: Option<Arc<Interface>>,
    /// None if an argument is a function.
    probe: Option<Probe>,
}

struct File(Vec<Definition>);

impl File {
    fn new(text: &str) -> Self {
        let source = Source::new(text);
        let database = source.analysis.read();
        let items = database.file(source.file).unwrap().items();
        let definitions = items.filter(|item| item.lowered().is_some());
        let read = definitions.map(|item| Definition {
            name: item.name().unwrap().text.to_string(),
            text: item.text().trim().to_owned(),
            code: code_of(&Subject::of(item).unwrap_or_else(|| panic!("{}", item.text()))),
            interface: item.interface().cloned(),
            probe: Probe::new(item).ok(),
        });
        Self(read.collect())
    }

    fn get(&self, name: &str) -> &Definition {
        self.0.iter().find(|own| own.name == name).expect(name)
    }
}

fn code_of(subject: &Subject) -> Arc<Program> {
    let program = subject.program();
    let definition = |symbol| {
        let references = program.references(symbol).iter();
        Some(bllp_facts::Definition {
            body: Arc::new(program.body(symbol)?.clone()),
            references: references.map(|used| used.index()).collect(),
        })
    };
    Arc::new(Program(program.symbols().map(definition).collect()))
}

impl Definition {
    /// The bound in measures that users are shown, if any.
    fn shown(&self) -> Option<&Bounded> {
        Some(self.interface.as_ref()?.measured()?.bounded())
    }

    /// Searches whether or not types give a bound, and keeps the claims.
    fn search(&self) -> Result<Found, Miss> {
        let request = Request {
            program: self.code.clone(),
            declared: None,
            known: None,
            detail: Default::default(),
            hints: Default::default(),
            has_rates: true,
            stated: &|_| Stated::default(),
        };
        bllp_measure::search(&request, &|| false)
    }
}

/// Lets a closure be a prover.
struct Proving<F>(F);

impl<F: FnMut(&Obligation<'_>) -> Option<Proof>> Prover for Proving<F> {
    fn prove(&mut self, obligation: &Obligation<'_>) -> Option<Proof> {
        self.0(obligation)
    }
}
