//! The machine, reduction, derivations and proofs, on programs given as source text.
#![allow(clippy::unwrap_used, clippy::panic)]

mod commands;
mod derivations;
mod generate;
mod machine;
mod proofs;
mod reduction;
mod reference;
mod soundness;
#[path = "../support/source.rs"]
mod source;

use bllp_analysis::{Item, Namespace, with_large_stack};
use bllp_eval::{Reduction, Stop, Strategy, Symbol};
use bllp_explain::{NoProof, Proved, Subject};
use bllp_poly::Notation;
use source::Source;

const CHURCH: &str = include_str!("../cases/church.lmu");
const CONTROL: &str = include_str!("../cases/control.lmu");
const PAPER: &str = include_str!("../cases/paper.lmu");
const RANDOM: &str = include_str!("../cases/random.lmu");

/// A row of a table of costs.
struct Row {
    name: &'static str,
    steps: u64,
    machine: u64,
    head: u64,
}

impl Source {
    fn item<T>(&self, name: &str, look: impl FnOnce(Item<'_>) -> T) -> T {
        let database = self.analysis.read();
        let found = database
            .file(self.file)
            .unwrap()
            .lookup(Namespace::Term, name);
        look(found.unwrap_or_else(|| panic!("no `{name}`")).item)
    }

    fn prove(&self, name: &str) -> Result<Proved, NoProof> {
        self.subject(name).prove(&self.analysis.read())
    }

    fn subject(&self, name: &str) -> Subject {
        self.item(name, |item| {
            Subject::of(item).unwrap_or_else(|| panic!("{}: {:?}", item.text(), item.errors()))
        })
    }
}

/// Gives `check` each definition of the tables of costs, on a stack that inference can use.
fn each_row(check: impl Fn(&Subject, Row) + Sync) {
    let tables = [
        (CONTROL, include_str!("../cases/control.tsv")),
        (RANDOM, include_str!("../cases/random.tsv")),
    ];
    with_large_stack(|| {
        for (text, table) in tables {
            let source = Source::new(text);
            for line in table.lines().skip(1) {
                let cells: Vec<&str> = line.split('\t').collect();
                let [steps, machine, head] = [1, 2, 3].map(|at| cells[at].parse().unwrap());
                let name = cells[0];
                check(
                    &source.subject(name),
                    Row {
                        name,
                        steps,
                        machine,
                        head,
                    },
                );
            }
        }
    });
}

/// Where a reduction stops, the term there, and the number of steps.
fn reduce(subject: &Subject, strategy: Strategy) -> (Stop, String, u64) {
    let mut reduction = Reduction::new(subject.program(), Symbol::ROOT, strategy).unwrap();
    (
        reduction.run(),
        reduction.show(Notation::Ascii).text,
        reduction.steps(),
    )
}

/// The numeral `n` applied to `n` nested identities, then to `z`.
fn nested_identities(n: usize) -> String {
    let nest =
        |function: &str, inner: &str| format!("{function} (").repeat(n) + inner + &")".repeat(n);
    let (numeral, step) = (nest("f", "x"), nest(r"(\i. i)", "y"));
    format!("assume z : X\ndef main = (\\f x. {numeral}) (\\y. {step}) z")
}
