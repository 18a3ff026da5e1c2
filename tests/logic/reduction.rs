//! Weak, head and normal-order reduction.

use crate::reference::Term;
use crate::{CONTROL, Source, each_row, reduce};
use bllp_eval::Strategy::{Head, Normal, Weak};
use bllp_eval::{Reduction, Stop, Strategy, Symbol};
use bllp_kernel::{Continuation, Term as Core};
use bllp_poly::Notation;

/// The rules that reduce a term, then the result. It may use `control.lmu`, `w`, `p` and `q`.
fn story(term: &str, strategy: Strategy) -> String {
    let text = format!("{CONTROL}\nassume w : X\nassume p : X\nassume q : X\ndef it = {term}");
    let subject = Source::new(&text).subject("it");
    let mut reduction = Reduction::new(subject.program(), Symbol::ROOT, strategy).unwrap();
    let rules: String =
        std::iter::from_fn(|| Some(reduction.step().ok()?.name(Notation::Unicode))).collect();
    format!("{rules}: {}", reduction.show(Notation::Ascii).text)
}

#[test]
fn head_reduction_takes_the_steps_of_the_tables() {
    each_row(|subject, row| {
        let (stop, _, steps) = reduce(subject, Head);
        assert_eq!((stop, steps), (Stop::Normal, row.head), "{}", row.name);
    });
}

#[test]
fn callcc_and_felleisen_reduce_as_in_the_paper() {
    assert_eq!(story(r"κ (\k. w)", Head), "ββθ: w");
    assert_eq!(
        story(r"κ (\k. w)", Weak),
        r"β: mu α. [α] (\k. w) (\y. mu β. [α] y)"
    );
    for strategy in [Weak, Head] {
        assert_eq!(story("ℵ w p q", strategy), r"βμμ: mu α. w (\x. [α] x p q)");
    }
}

#[test]
fn a_real_use_of_callcc_needs_the_renaming_rule() {
    assert_eq!(story(r"callcc (\k. k (id z))", Head), "βββρθβ: z");
}

#[test]
fn each_strategy_stops_where_it_should() {
    let term = r"(\x y. (\u. u) y (id x)) z";
    assert_eq!(story(term, Weak), r"β: \y. (\u. u) y (id z)");
    assert_eq!(story(term, Head), r"ββ: \y. y (id z)");
    assert_eq!(story(term, Normal), r"βββ: \y. y z");
    assert_eq!(
        story(r"(\x y. y) ((\x. x x) (\x. x x))", Normal),
        r"β: \y. y"
    );
    assert_eq!(story("tick id (tick z)", Head), "β: z");
}

#[test]
fn only_a_binder_that_would_capture_is_renamed() {
    assert_eq!(story(r"\y. (\x y. x y) y", Normal), r"β: \y y1. y y1");
    assert_eq!(story(r"\y. (\x y. y) y", Normal), r"β: \y y. y");
    assert_eq!(story(r"(\x z. x z) z", Normal), r"β: \z1. z z1");
    assert_eq!(story(r"(\x id. x) id", Weak), r"β: \id1. id");
    assert_eq!(
        story(r"mu a. w ((\x. mu a. [a] x) ([a] p))", Normal),
        "βθ: mu a. w ([a] p)"
    );
    assert_eq!(
        story(r"mu a. (mu a. w ([a] w)) ([a] p)", Head),
        "μ: mu a. mu a1. w ([a1] w ([a] p))"
    );
}

#[test]
fn terms_without_a_normal_form_stop_for_a_stated_reason() {
    let source = Source::new(
        r"def omega = (\x. x x) (\x. x x)
          def ping = pong
          def pong = ping
          def eta = \x. eta x
          def grow = (\f x. f f (x x)) (\f x. f f (x x)) (\x. x)",
    );
    let stop = |name| {
        let subject = source.subject(name);
        let reduction = Reduction::new(subject.program(), Symbol::ROOT, Head).unwrap();
        reduction.with_fuel(1000).run()
    };
    assert_eq!(
        [stop("omega"), stop("eta"), stop("grow")],
        [Stop::OutOfFuel, Stop::OutOfFuel, Stop::TooLarge]
    );
    assert!(matches!(stop("ping"), Stop::Circular(_)));
}

#[test]
fn a_deep_normal_form_needs_no_deep_stack() {
    let source = Source::new(r"def two f x = f (f x) def main = two two two two");
    let (stop, text, _) = reduce(&source.subject("main"), Normal);
    assert_eq!((stop, text.matches('(').count()), (Stop::Normal, 65_535));
}

/// The term at which a reduction stands, with its variables numbered and not named.
fn nameless(subject: &bllp_explain::Subject, reduction: &Reduction<'_>) -> Vec<String> {
    let global = |id: bllp_kernel::GlobalId| {
        let symbol = subject.program().symbols().nth(id.0 as usize).unwrap();
        subject.program().name(symbol)
    };
    let show = |term: &Core| match term {
        Core::Global(id) => global(*id).to_string(),
        Core::Name(Continuation::Assumed(id), _) => format!("[{}]", global(*id)),
        other => format!("{other:?}"),
    };
    reduction.term().terms.iter().map(show).collect()
}

#[test]
fn untyped_terms_reduce_as_the_definition_says_and_print_as_they_are() {
    const ASSUMED: &str = "assume v0 : X\nassume [v1] : X\n";
    let mut rng = fastrand::Rng::with_seed(1);
    let terms: Vec<Term> = (0..400).map(|_| Term::random(&mut rng, &[], 6)).collect();
    let define = |(at, term): (usize, &Term)| format!("def t{at} = {term}\n");
    let source = Source::new(
        &(ASSUMED.to_owned() + &terms.iter().enumerate().map(define).collect::<String>()),
    );
    let (mut results, mut expected, mut steps) = (ASSUMED.to_owned(), Vec::new(), 0);
    for (at, term) in terms.iter().enumerate() {
        let subject = source.subject(&format!("t{at}"));
        for strategy in [Weak, Head, Normal] {
            let mut reduction = Reduction::new(subject.program(), Symbol::ROOT, strategy).unwrap();
            let mut reference = term.clone();
            while reduction.steps() < 12 {
                let next = reference.step(strategy);
                assert_eq!(
                    reduction.step().ok(),
                    next.as_ref().map(|next| next.0),
                    "{reference}"
                );
                let Some((_, next)) = next else { break };
                (reference, steps) = (next, steps + 1);
            }
            let (n, printed) = (expected.len(), reduction.show(Notation::Ascii).text);
            results += &format!("def reference{n} = {reference}\ndef printed{n} = {printed}\n");
            expected.push(nameless(&subject, &reduction));
        }
    }
    assert!(steps > 2000, "only {steps} steps");
    let results = Source::new(&results);
    for (n, expected) in expected.iter().enumerate() {
        for name in [format!("reference{n}"), format!("printed{n}")] {
            let subject = results.subject(&name);
            let start = Reduction::new(subject.program(), Symbol::ROOT, Weak).unwrap();
            assert_eq!(&nameless(&subject, &start), expected, "{name}");
        }
    }
}
