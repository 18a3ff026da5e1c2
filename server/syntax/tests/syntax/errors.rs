use bllp_syntax::{ItemKind, Parse, parse};
use std::fmt::Write;

const FAULTS: &str = r"stray words
def
def 1 = 2
def match = 1
def f
def f x
def f x =
def f x = -- later
def f x : A = x
def f x costs {1} = x
def f x in = x
def f data = data
def f : A
def f : = x
def f : A -o = x
def f : (A -o B = x
def f : !{2} A = x
def f : !{2} A -> B = x
def f : ! A -o B = x
def f : [A] -o B = x
def f : forall X X = x
def f : List{} A = x
def f : List{n A = x
def f : List{n - 1} A = x
def f : List{2n} A = x
def f : List{n^m} A = x
def f : List{C(n)} A = x
def f : exists{a} A = x
def f costs 3 = x
def f costs {3} step = x
def f = (a (b c)
def f = a b)
def f = a +
def f = a + * b
def f = - x
def f = \x x
def f = \x, x
def f = \. x
def f = \λ. x
def f = mu a b. x
def f = [a x
def f = let x = 1
def f = let g x = 1 in g
def f = if a then b
def f = if a = b then c else d
def f = if a > b then c else d
def f = match x with | A => 1
def f = match x with => 1 end
def f = match x with | A = 1 end
def f = match x with | A (B y) => 1 end
def f = match x with | 0 => 1 end
def f = match x | A => 1 end
def f = (a, b)
def f = a : A
def f = g @ A
def f = a g x = b
def f = 9223372036854775808
def f = x’
assume x
assume [a : X
assume x : A )
type T
type T{2} = A
data T = A |
data T = | A
data T = A B -o C
data T{n} = A
import a b
import list.lmu
calculus
calculus lambda";

#[test]
fn each_fault_has_a_readable_error() {
    let mut report = String::new();
    for text in FAULTS.lines() {
        let Parse::Broken(broken) = parse(text) else {
            panic!("accepted: {text}");
        };
        let error = broken.error;
        writeln!(report, "{text}").unwrap();
        let labels = error.labels.iter().map(|l| (l.span, "-", &l.message));
        for (span, mark, message) in [(error.span, "^", &error.message)]
            .into_iter()
            .chain(labels)
        {
            let indent = " ".repeat(text[..span.range().start].chars().count());
            let marks = mark.repeat(text[span.range()].chars().count());
            writeln!(report, "{indent}{marks} {message}").unwrap();
        }
        for note in error.notes {
            writeln!(report, "  = {note}").unwrap();
        }
    }
    insta::assert_snapshot!(report);
}

#[test]
fn a_broken_item_tells_what_it_declares() {
    let declared = |text| {
        let parse = parse(text);
        let names = parse.name().into_iter().chain(parse.constructors());
        let names: Vec<_> = names.map(|name| &*name.text).collect();
        (parse.kind(), names.join(" "))
    };
    assert_eq!(declared("def f x = ("), (Some(ItemKind::Def), "f".into()));
    assert_eq!(
        declared("assume [a] :"),
        (Some(ItemKind::AssumeContinuation), "a".into())
    );
    assert_eq!(
        declared("data List A = Nil | Cons A (List"),
        (Some(ItemKind::Data), "List Nil Cons".into())
    );
    assert_eq!(declared("f x"), (None, String::new()));
}
