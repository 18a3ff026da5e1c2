//! Bounds against the costliest inputs that a search finds.

use crate::trial::{self, read};
use bllp_analysis::{Analysis, NoFiles, Origin, with_large_stack};
use bllp_kernel::Model;
use bllp_probe::{Findings, Options, Probe};

/// Each definition of a file that has a bound and takes only data.
fn probes(text: &str) -> Vec<Probe> {
    let analysis = Analysis::new(NoFiles);
    let file = analysis.open(Origin::Untitled("test".into()), text);
    analysis.wait();
    let database = analysis.read();
    let items = database.file(file).unwrap().items();
    let bounded = items.filter(|item| item.interface().is_some());
    bounded.filter_map(|item| Probe::new(item).ok()).collect()
}

fn search(probe: &Probe, model: Model, up_to: u32) -> Findings {
    let mut options = Options::default();
    (options.model, options.up_to, options.seed) = (model, up_to, trial::seeded().u64(..));
    with_large_stack(|| probe.search(options, &|| false)).unwrap()
}

#[test]
fn no_search_finds_a_run_above_its_bound() {
    let mut models = [Model::Steps, Model::Machine, Model::Ticks]
        .into_iter()
        .cycle();
    let mut reached = 0;
    for (file, text) in trial::ordinary_programs() {
        for (probe, model) in probes(&text).iter().zip(&mut models) {
            let findings = search(probe, model, 3);
            assert_eq!(findings.fault(model), None, "in {file}");
            let points = findings.points.iter();
            reached += points
                .filter(|it| it.cost > 0 && it.reaches_bound())
                .count();
        }
    }
    // A bound that is too low can only show where the search comes close to it.
    assert!(reached > 300, "only {reached} runs reach their bound");
}

#[test]
fn no_search_finds_a_run_above_a_bound_in_measures() {
    let probes = probes(&read("tests/cases/sharp.lmu"));
    assert!(probes.len() > 30);
    for probe in &probes {
        for model in [Model::Steps, Model::Machine] {
            let findings = search(probe, model, 4);
            assert_eq!(findings.fault(model), None);
            assert!(
                !findings.points.is_empty() || model == Model::Machine,
                "{}",
                probe.subject().name()
            );
        }
    }
}

#[test]
fn the_worst_case_of_each_sort_and_tree_function_is_found() {
    let probes = probes(&read("tests/cases/data.lmu"));
    for (name, model, worst) in [
        ("insertion_sort", Model::Steps, 227),
        ("fold_sort", Model::Steps, 270),
        ("quicksort", Model::Steps, 467),
        ("quicksort", Model::Ticks, 28),
        ("checked_sort", Model::Ticks, 28),
        ("merge", Model::Ticks, 15),
        ("mirror", Model::Steps, 51),
        ("flatten", Model::Steps, 187),
    ] {
        let probe = probes.iter().find(|it| it.subject().name() == name);
        let findings = search(probe.unwrap(), model, 8);
        let last = findings.points.last().unwrap();
        assert_eq!((last.size, last.cost), (8, worst), "{}", last.call);
    }
}

#[test]
fn the_worst_case_of_merge_sort_is_found_though_no_regular_input_is_one() {
    let text = read("tests/cases/data.lmu")
        + "def halve l = match l with | Nil => Pair Nil Nil
             | Cons x xs => match halve xs with | Pair a b => Pair (Cons x b) a end end
           def merge_sort l = match l with | Nil => Nil | Cons x xs =>
             match xs with | Nil => Cons x Nil | Cons y ys => match halve ys with | Pair a b =>
               let! c = merge_sort (Cons x a) in let! d = merge_sort (Cons y b) in merge c d
           end end end";
    let probes = probes(&text);
    let probe = probes.iter().find(|it| it.subject().name() == "merge_sort");
    let points = search(probe.unwrap(), Model::Ticks, 8).points;
    let costs: Vec<_> = points.iter().map(|point| point.cost).collect();
    assert_eq!(costs, [0, 0, 1, 3, 5, 8, 11, 14, 17]);
}
