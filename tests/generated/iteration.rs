//! Church arithmetic and iteration with no sized signature.

use crate::terms::{Flavour, file};
use crate::{Source, assert_within_bounds, name, run, seeded, summary};
use bllp_analysis::Item;
use bllp_kernel::Model;
use bllp_poly::Natural;

/// The weight of a closed definition and the cost of its run, in `steps`. No model's run may pass its weight.
fn bound_and_run(item: Item<'_>) -> Option<(Natural, Natural)> {
    let interface = item.interface()?;
    let mut steps = None;
    for (model, cost) in run(item).0 {
        let Some(weight) = interface.weight(model) else {
            assert_eq!(model, Model::Head, "{}", item.text());
            continue;
        };
        let (bound, cost) = (weight.evaluate(|_| Natural::ZERO), Natural::from(cost));
        assert!(
            cost <= bound,
            "{cost} {} > {bound} in {}",
            model.name(),
            item.text()
        );
        if model == Model::Steps {
            steps = Some((bound, cost));
        }
    }
    steps
}

#[test]
fn closed_simply_typed_terms_get_a_bound_and_most_an_exact_one() {
    const COUNT: usize = 300;
    let (mut bounded, mut exact) = (0, 0);
    Source::new(&file(&mut seeded(), COUNT, Flavour::Numerals)).each(|item| {
        let is_generated = name(item)
            .strip_prefix('t')
            .is_some_and(|it| it.parse::<u32>().is_ok());
        match is_generated.then(|| bound_and_run(item)) {
            Some(Some((bound, cost))) => {
                bounded += 1;
                exact += usize::from(bound == cost);
                if bound != cost {
                    println!("{bound} for {cost}: {}", item.text());
                }
            }
            Some(None) => println!("no bound: {}\n{:?}", item.text(), item.errors()),
            None => {}
        }
    });
    println!("of {COUNT}, {bounded} have a bound and {exact} an exact one");
    assert!(100 * bounded >= 99 * COUNT && 100 * exact >= 85 * COUNT);
}

const UNSIGNED: &str = "import list
assume s : X -> X
assume z : X
def zero _ x = x
def twice f x = f (f x)
def three f x = f (f (f x))
def succ n f x = f (n f x)
def add m n = m succ n
def mul m n = m (add n) zero
def nil _ n = n
def cons x l c n = c x (l c n)
def snoc x l c n = l c (c x n)
def backwards l = l snoc nil
def store n = n (\\h y. h (\\v. y (succ v))) (\\k. k zero)
";

const SYSTEM_F: &str = "type N = forall X. (X -> X) -> X -> X
def zero : N = \\_ x. x
def two : N = \\f x. f (f x)
def succ : N -> N = \\n f x. f (n f x)
def add : N -> N -> N = \\m n. m succ n
def mul : N -> N -> N = \\m n. m (add n) zero
";

/// The type and the weight of the last definition of a file with no errors.
fn last(prelude: &str, definition: &str) -> String {
    let source = Source::new(&format!("{prelude}{definition}\n"));
    assert!(
        source.errors().is_empty(),
        "{definition}\n{:#?}",
        source.errors()
    );
    source.each(summary).pop().flatten().unwrap()
}

fn numeral(size: &str) -> String {
    format!("forall X. !{{i < {size}}} (X{{i}} -o X{{i + 1}}) -o X{{0}} -o X{{{size}}}")
}

#[test]
fn each_call_of_a_step_function_gets_its_own_type() {
    assert_eq!(
        last(UNSIGNED, "def t = add twice three"),
        numeral("5") + " costs {12}"
    );
    assert_eq!(
        last(UNSIGNED, "def t n = twice succ n"),
        format!("({}) -o {} costs {{9}}", numeral("n"), numeral("n + 2"))
    );
    assert_eq!(
        last(UNSIGNED, "def t l r = twice (append l) r"),
        "!{2} List{l} A -o List{r} A -o List{2*l + r} A costs {8*l + 10}"
    );
}

/// Measures say nothing of an assumed name, so these bounds come from types, and cover `head`.
#[test]
fn arithmetic_on_assumed_names_stays_within_its_bound() {
    for term in [
        "add twice three s z",
        "mul (add twice three) three s z",
        "twice succ three s z",
        "store (mul twice three) (\\n. n s z)",
        "backwards (backwards (cons s (cons s nil))) (\\x r. x r) z",
    ] {
        let source = Source::new(&format!("{UNSIGNED}def main = {term}\n"));
        assert!(source.errors().is_empty(), "{term}\n{:#?}", source.errors());
        source.each(|item| (name(item) == "main").then(|| assert_within_bounds(item)));
    }
}

#[test]
fn plain_system_f_signatures_work_through_iteration() {
    assert_eq!(
        last(SYSTEM_F, "def t : N = add two two"),
        numeral("4") + " costs {12}"
    );
    let product = last(SYSTEM_F, "def t : N = mul (add two two) (succ two)");
    assert!(product.starts_with(&numeral("12")), "{product}");
    let store = "def t : N -> (N -> R) -> R = \\n. n (\\h y. h (\\v. y (succ v))) (\\k. k zero)";
    assert!(last(SYSTEM_F, store).ends_with("costs {3*n*r + 3*n + 2*r + 2}"));
}

#[test]
fn a_signature_keeps_the_second_type_unless_it_narrows_the_shape() {
    let with = |signature: &str| {
        format!("{UNSIGNED}def two : {signature} = \\f x. f (f x)\ndef t = add two three\n")
    };
    assert_eq!(
        last(&with("!{r + 1} (!{r} A -o A) -o !{r^2} A -o A"), ""),
        numeral("5") + " costs {12}"
    );
    let narrowed = Source::new(&with("(Int -> Int) -> Int -> Int"));
    let codes: Vec<_> = narrowed.errors().iter().map(|error| error.code).collect();
    assert_eq!(codes, ["type-mismatch"]);
}

#[test]
fn a_stated_cost_is_held_against_the_indexed_type() {
    let source = Source::new(&format!("{SYSTEM_F}def t : N costs {{11}} = add two two\n"));
    let codes: Vec<_> = source.errors().iter().map(|error| error.code).collect();
    assert_eq!(codes, ["cost-exceeded"]);
}

#[test]
fn a_fold_indexes_all_its_step_functions() {
    let fold = "data Mixed = Left Mixed | Right Mixed | End
def fold left right base m = match m with
  | Left rest => left (fold left right base rest)
  | Right rest => right (fold left right base rest)
  | End => base
  end
";
    let mirror = last(
        fold,
        "def mirror m = fold (\\r. Right r) (\\r. Left r) End m",
    );
    assert!(mirror.starts_with("Mixed{m} -o Mixed{m} costs"), "{mirror}");
}

#[test]
fn the_calculus_of_the_paper_has_no_indexed_reading() {
    let source = Source::new(
        "calculus paper
def twice f x = f (f x)
def succ n f x = f (n f x)
def t n = twice succ n
",
    );
    assert_eq!(source.each(summary).pop(), Some(None));
}
