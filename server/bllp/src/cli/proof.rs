//! `bllp proof`

use super::subject::{Linked, TreeFormat, print_json};
use super::target::{Target, report_errors};
use super::{Failure, Outcome, render};
use bllp_explain::{NoProof, Proved, quantity};
use bllp_kernel::Model;
use bllp_logic::{Invalid, Labelled, Proof, Reduction};
use bllp_poly::{Notation, Poly};
use bllp_typeset::{Document, Line};
use clap::Args;
use serde_json::{Value, json};

/// Cut elimination stops at a proof with more rules than this.
const MAX_RULES: usize = 500_000;

#[derive(Args)]
pub(super) struct Prove {
    #[command(flatten)]
    target: Target,
    /// Eliminate the cuts outside boxes, and show each step with the weight after it
    #[arg(long)]
    normalize: bool,
    /// Show the whole proof after each step
    #[arg(long, requires = "normalize")]
    trace: bool,
    /// Stop after this many steps
    #[arg(
        long,
        value_name = "N",
        default_value = "100000",
        requires = "normalize"
    )]
    fuel: usize,
    /// How to print the proof
    #[arg(long, value_enum, default_value = "text")]
    format: TreeFormat,
}

/// The steps of a cut elimination, and where it ended.
struct Elimination {
    /// At the start and after each step.
    weights: Vec<Poly>,
    steps: Vec<Taken>,
    last: Proof,
    /// Why it ended while a cut was left outside all boxes.
    problem: Option<String>,
}

struct Taken {
    reduction: Reduction,
    formula: Labelled,
    /// Kept only for `--trace`.
    proof: Option<Proof>,
}

impl Prove {
    pub(super) fn execute(self) -> Outcome {
        self.target.with_linked(|linked| {
            let proved = linked
                .subject
                .prove(linked.item.file().database())
                .map_err(|why| refuse(linked, why))?;
            let elimination = self.eliminate(&proved.proof);
            let elimination = elimination.map_err(|why| Failure::program(&why.to_string()))?;
            let name = linked.subject.name();
            match self.format {
                TreeFormat::Json => print_json(&self.json(name, &proved, &elimination))?,
                format => format.print(&self.document(name, &proved, &elimination))?,
            }
            (elimination.problem).map_or(Ok(()), |problem| Err(Failure::program(&problem)))
        })
    }

    fn eliminate(&self, start: &Proof) -> Result<Elimination, Invalid> {
        let mut it = Elimination {
            weights: vec![start.weight()?],
            steps: Vec::new(),
            last: start.clone(),
            problem: None,
        };
        while self.normalize
            && let Some(step) = it.last.step()?
        {
            if it.steps.len() == self.fuel {
                let spent = quantity(&self.fuel.to_string(), Model::Steps);
                it.problem = Some(format!("out of fuel after {spent}; `--fuel` gives more"));
            } else if step.proof.size() > MAX_RULES {
                it.problem = Some(format!("the proof would grow past {MAX_RULES} rules"));
            }
            if it.problem.is_some() {
                break;
            }
            it.weights.push(step.proof.weight()?);
            it.steps.push(Taken {
                reduction: step.reduction,
                formula: step.formula,
                proof: self.trace.then(|| step.proof.clone()),
            });
            it.last = step.proof;
        }
        Ok(it)
    }

    fn document(&self, name: &str, proved: &Proved, elimination: &Elimination) -> Document {
        let (mut document, mut names) = (Document::default(), proved.names(Notation::Unicode));
        let tree = |proof| proved.names(Notation::Unicode).proof(proof);
        let mut title = Line::from(format!("{name}:  "));
        title.append(names.judgement(&proved.derivation));
        document.line(title);
        if proved.ignores_annotations {
            document.line(
                "The paper's rules type this term only without its signature and ascriptions.",
            );
        }
        document.tree(tree(&proved.proof));
        let weights: Vec<String> = elimination
            .weights
            .iter()
            .map(|it| names.poly(it))
            .collect();
        document.line(format!("weight {}", weights[0]));
        if !self.normalize {
            return document;
        }
        let width = weights
            .iter()
            .map(|weight| weight.chars().count())
            .max()
            .unwrap_or(0);
        for ((number, step), weight) in (1..).zip(&elimination.steps).zip(&weights[1..]) {
            let kind = step.reduction.name();
            let mut line = Line::from(format!(
                "{number:>4}  {kind:14}  weight {weight:width$}  on "
            ));
            line.append(names.labelled(&step.formula));
            document.line(line);
            step.proof
                .iter()
                .for_each(|proof| document.tree(tree(proof)));
        }
        if !self.trace && !elimination.steps.is_empty() {
            document.tree(tree(&elimination.last));
        }
        if elimination.problem.is_none() {
            let steps = quantity(&elimination.steps.len().to_string(), Model::Steps);
            document.line(match elimination.last.cuts().len() {
                0 => format!("No cut is left after {steps}."),
                1 => format!("After {steps}, the only cut left is in a box."),
                cuts => format!("After {steps}, the {cuts} cuts that are left are in boxes."),
            });
        }
        document
    }

    fn json(&self, name: &str, proved: &Proved, elimination: &Elimination) -> Value {
        let mut names = proved.names(Notation::Ascii);
        let tree = |proof| proved.names(Notation::Ascii).proof(proof).json();
        let mut result = json!({
            "name": name,
            "judgement": names.judgement(&proved.derivation).to_string(),
            "proof": tree(&proved.proof),
            "weights": Value::from_iter(elimination.weights.iter().map(|it| names.poly(it))),
        });
        if self.normalize {
            let steps = elimination.steps.iter().map(|step| {
                let formula = names.labelled(&step.formula).to_string();
                let mut json = json!({"rule": step.reduction.name(), "formula": formula});
                step.proof
                    .iter()
                    .for_each(|proof| json["proof"] = tree(proof));
                json
            });
            result["steps"] = steps.collect();
            result["result"] = tree(&elimination.last);
        }
        result
    }
}

fn refuse(linked: &Linked<'_>, why: NoProof) -> Failure {
    let mut message = format!("`{}` has no proof: {why}", linked.subject.name());
    if linked.subject.is_measured_only() {
        message += ". Its bound rests on measures and facts, which BLLP has no rules for; `bllp derive` shows them";
    }
    match why {
        NoProof::Impure(place) | NoProof::Unfit(place, _) => {
            linked.fail("no-proof", message, Some(place))
        }
        NoProof::Recursive(_) | NoProof::TooLarge => Failure::program(&message),
        NoProof::Untyped(Some((item, diagnostic))) => {
            let database = linked.item.file().database();
            let report = database.item(item).map(|item| item.report(*diagnostic));
            render::print_reports(database, report.as_slice());
            Failure::program(&message)
        }
        NoProof::Untyped(None) => {
            report_errors(linked.item);
            Failure::program(&message)
        }
    }
}
