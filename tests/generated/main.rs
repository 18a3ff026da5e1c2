//! Inference and the kernel, on generated programs and on chosen ones.
//!
//! `BLLP_SEED=n` gives other programs.
#![allow(clippy::expect_used, clippy::panic, clippy::unwrap_used)]

mod church;
mod corruption;
mod guessed;
mod inference;
mod invariants;
mod iteration;
mod labels;
mod paste;
mod soundness;
#[path = "../support/source.rs"]
mod source;
mod terms;

use bllp_analysis::{Item, Report};
use bllp_eval::{Halt, Limits, Machine, Symbol};
use bllp_explain::Subject;
use bllp_kernel::Model;
use bllp_poly::{Natural, Notation};
use bllp_syntax::ItemKind;
use fastrand::Rng;
use source::Source;

fn seeded() -> Rng {
    Rng::with_seed(std::env::var("BLLP_SEED").map_or(0, |seed| seed.parse().unwrap()))
}

fn read(path: &str) -> String {
    std::fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

impl Source {
    /// Looks at each definition.
    fn each<T>(&self, look: impl FnMut(Item<'_>) -> T) -> Vec<T> {
        let database = self.analysis.read();
        let items = database.file(self.file).unwrap().items();
        items
            .filter(|item| item.syntax().kind() == Some(ItemKind::Def))
            .map(look)
            .collect()
    }

    fn errors(&self) -> Vec<Report> {
        self.analysis.read().file(self.file).unwrap().errors()
    }
}

fn name(item: Item<'_>) -> String {
    item.name().unwrap().text.to_string()
}

/// The type and the weight in `steps`, as they are printed.
fn summary(item: Item<'_>) -> Option<String> {
    let interface = item.interface()?;
    let weight = interface
        .weight(Model::Steps)?
        .show(Notation::Ascii, &|var| interface.name(var));
    Some(format!(
        "{} costs {{{weight}}}",
        interface.show_type(Notation::Ascii)
    ))
}

/// What a run of a closed definition costs in each model, and its value if it is an integer.
fn run(item: Item<'_>) -> (Vec<(Model, u64)>, Option<i64>) {
    let subject = Subject::of(item).unwrap();
    let run = Machine::call(subject.program(), Symbol::ROOT, &[], Limits::default()).run();
    let value = match &run.halt {
        Halt::Value(value) => value.as_int(),
        Halt::Function | Halt::Assumed(_) => None,
        other => panic!("{other:?} in {}", item.text()),
    };
    (
        Model::ALL
            .into_iter()
            .filter_map(|model| Some((model, run.cost.get(model)?)))
            .collect(),
        value,
    )
}

/// Runs a closed definition that has a bound, and holds the run to it.
fn assert_within_bounds(item: Item<'_>) -> Option<i64> {
    let (costs, value) = run(item);
    for (model, cost) in costs {
        let bound = item
            .interface()
            .unwrap()
            .weight(model)
            .unwrap()
            .evaluate(|_| Natural::ZERO);
        assert!(
            Natural::from(cost) <= bound,
            "{cost} {} > {bound} in {}",
            model.name(),
            item.text()
        );
    }
    value
}
