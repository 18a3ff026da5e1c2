//! What must hold of the checker, for any text.

use bllp_analysis::{Analysis, Item, Origin, Report, Status};
use bllp_explain::Subject;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::split;
use bllp_syntax::surface::{Parse, parse};

const FUEL: u64 = 20_000;

/// Needs a large stack.
pub(crate) fn try_checker(analysis: &Analysis, text: &str) {
    let file = analysis.open(Origin::Untitled("fuzz".to_owned()), text);
    analysis.wait();
    let db = analysis.read();
    let file = db.file(file).expect("it is open");
    let errors = file.errors();
    for item in file.items() {
        match item.status() {
            Status::Pending => panic!("never checked: {}", item.text()),
            Status::Waiting(names) => assert!(!names.is_empty() && !errors.is_empty(), "no reason"),
            Status::Checked(_) => {
                try_bound(item);
                try_run(item);
            }
            Status::Declared | Status::Failed => {}
        }
    }
    for report in errors.iter().chain(&file.warnings()) {
        try_report(report, text);
    }
}

/// The type and the weights parse back, and there is a derivation.
fn try_bound(item: Item<'_>) {
    let (Some(interface), Some(explainer)) = (item.interface(), item.explainer()) else {
        return;
    };
    for notation in [Notation::Ascii, Notation::Unicode] {
        let weights = Model::ALL
            .into_iter()
            .filter_map(|model| interface.weight(model));
        let costs = weights.map(|weight| {
            format!(
                "costs {{{}}} ",
                weight.show(notation, &|v| interface.name(v))
            )
        });
        let head = format!(
            "def f : {} {}= f",
            interface.show_type(notation),
            costs.collect::<String>()
        );
        assert_eq!(syntax_errors(&head), 0, "{head}");
    }
    let has_lemmas = interface
        .measured()
        .is_some_and(|own| !own.lemmas().is_empty());
    assert!(
        explainer.explain().is_some() || interface.checked().is_none() && has_lemmas,
        "no derivation: {}",
        item.text()
    );
}

/// A run with no arguments does not get stuck, and costs no more than a weight that is a number.
fn try_run(item: Item<'_>) {
    let Some(subject) = Subject::of(item) else {
        return;
    };
    for model in [Model::Steps, Model::Machine, Model::Ticks] {
        let ran = subject.run(model, Some(FUEL), Notation::Ascii, &|| false);
        let is_stuck = ran
            .value
            .as_ref()
            .is_err_and(|p| matches!(p.code, "stuck" | "circular"));
        let bound = subject
            .bound(model, Notation::Ascii)
            .and_then(|bound| bound.parse().ok());
        let is_within = bound.is_none_or(|bound: u64| ran.cost <= bound);
        assert!(
            is_within && !is_stuck,
            "{ran:?} against {bound:?} in {model:?}: {}",
            item.text()
        );
    }
}

/// It is no fault of bllp's own, it points into the text, and its fixes parse.
fn try_report(report: &Report, text: &str) {
    assert_ne!(report.code, "internal-error", "{report:?}");
    let labels = report
        .labels
        .iter()
        .filter(|label| label.file == report.file);
    let mut ranges = labels.map(|label| &label.range).chain([&report.range]);
    assert!(
        ranges.all(|range| text.get(range.clone()).is_some()),
        "{report:?}"
    );
    for fix in &report.fixes {
        let mut edits: Vec<_> = fix.edits.iter().collect();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        let mut fixed = text.to_owned();
        for (range, new) in edits.into_iter().rev() {
            fixed.replace_range(range.clone(), new);
        }
        assert_eq!(syntax_errors(&fixed), syntax_errors(text), "{fix:?}");
    }
}

fn syntax_errors(text: &str) -> usize {
    let parses = split(text).into_iter().map(|piece| parse(&text[piece]));
    parses
        .filter(|parse| matches!(parse, Parse::Broken(broken) if broken.error.code == "syntax"))
        .count()
}
