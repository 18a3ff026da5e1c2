use bllp_syntax::ast::{Count, Def, Item, Poly, PolyKind, TermId, TermKind, Type, TypeKind};
use bllp_syntax::{Parse, is_name, parse};

fn def(text: &str) -> Def {
    match parse(text) {
        Parse::Item(Item::Def(def)) => def,
        other => panic!("{text}: {other:?}"),
    }
}

/// The term's source with every compound part in angle brackets.
fn group_term(text: &str, def: &Def, id: TermId) -> String {
    let parts = def[id].kind.parts();
    let parts = parts.map(|part| (def[part].span.range(), group_term(text, def, part)));
    splice(text, def[id].span.range(), parts.collect())
}

fn group_type(text: &str, ty: &Type) -> String {
    let parts = match &ty.kind {
        TypeKind::Bot => vec![],
        TypeKind::Named { arguments, .. } => arguments.iter().collect(),
        TypeKind::Arrow(arrow) => vec![&arrow.argument, &arrow.result],
        TypeKind::Labelled(inner, _)
        | TypeKind::Not(_, inner)
        | TypeKind::Forall(_, inner)
        | TypeKind::Exists(_, inner) => vec![&**inner],
    };
    let parts = parts.iter().map(|t| (t.span.range(), group_type(text, t)));
    splice(text, ty.span.range(), parts.collect())
}

type Bytes = std::ops::Range<usize>;

fn splice(text: &str, whole: Bytes, parts: Vec<(Bytes, String)>) -> String {
    let mut result = text[whole.clone()].to_owned();
    for (at, part) in parts.iter().rev() {
        result.replace_range(at.start - whole.start..at.end - whole.start, part);
    }
    match parts.is_empty() {
        true => result,
        false => format!("⟨{result}⟩"),
    }
}

#[track_caller]
fn check_term(grouped: &str) {
    let text = format!("def t = {}", grouped.replace(['⟨', '⟩'], ""));
    let def = def(&text);
    assert_eq!(group_term(&text, &def, def.body), grouped);
}

#[track_caller]
fn check_type(grouped: &str) {
    let text = format!("def t : {} = t", grouped.replace(['⟨', '⟩'], ""));
    assert_eq!(group_type(&text, &def(&text).signature.unwrap()), grouped);
}

fn show_poly(poly: &Poly) -> String {
    let join = |parts: &[Poly], operator| {
        let parts: Vec<_> = parts.iter().map(show_poly).collect();
        format!("⟨{}⟩", parts.join(operator))
    };
    match &poly.kind {
        PolyKind::Natural(digits) => digits.to_string(),
        PolyKind::Variable(name) => name.text.to_string(),
        PolyKind::Add(parts) => join(parts, "+"),
        PolyKind::Multiply(parts) => join(parts, "*"),
        PolyKind::Power(base, k) => format!("{}^{k}", show_poly(base)),
        PolyKind::Choose(top, k) => format!("C({},{k})", show_poly(top)),
        PolyKind::Sum { index, bound, body } => {
            format!("Σ({}<{},{})", index.text, show_poly(bound), show_poly(body))
        }
    }
}

#[test]
fn terms_group() {
    check_term("⟨⟨f x⟩ y⟩");
    check_term("⟨⟨⟨a + ⟨b * ⟨f c⟩⟩⟩ - d⟩ <= e⟩");
    check_term("⟨λx.⟨μα.⟨[α]⟨⟨(x)⟩⟨λy.⟨μβ.⟨[α]y⟩⟩⟩⟩⟩⟩⟩");
    check_term("⟨if ⟨tick ⟨x <= y⟩⟩ then a else ⟨b + ⟨let! v = x in ⟨v * 2⟩⟩⟩⟩");
    check_term("⟨⟨⟨m @(i. Nat{i + n})⟩ succ⟩ n⟩");
    check_term("⟨⟨f @(A -o B)⟩ @(. A)⟩");
    check_term("⟨⟨match l with | Nil => ⟨\\x. x⟩ | _ => ⟨(y : A -o A)⟩ end⟩ z⟩");
    check_term("⟨µa. ⟨[a] ⟨x·y⟩⟩⟩");
}

#[test]
fn minus_depends_on_its_place() {
    check_term("⟨f -1⟩");
    check_term("⟨⟨x -o⟩ -offset⟩");
    check_term("⟨⟨(f : (A -o B) -o A)⟩ -o⟩");
    let kinds = |text: &str| -> Vec<_> { def(text).terms.into_iter().map(|t| t.kind).collect() };
    assert!(matches!(kinds("def t = f -1")[2], TermKind::Operator(..)));
    assert_eq!(kinds("def t = f (-1)")[1], TermKind::Int(-1));
    assert_eq!(
        kinds("def t = -9223372036854775808"),
        [TermKind::Int(i64::MIN)]
    );
}

#[test]
fn types_group() {
    check_type("⟨A -o ⟨B -> C⟩⟩");
    check_type("⟨⟨~{1} ⟨~{r} X⟩⟩ -o{v < h} X⟩");
    check_type("⟨!{2} ⟨List{n} A⟩ ⊸ ⟨⟨¬A⟩ → ⊥⟩⟩");
    check_type("⟨∀X Y. ⟨⟨[⟨X -o Y⟩]{2}⟩ -o X{0}⟩⟩");
    check_type("⟨A -o ⟨exists{a + b <= n, a ≤ 1} ⟨Pair ⟨(List{a} A)⟩ Int⟩⟩⟩");
    let TypeKind::Arrow(arrow) = def("def t : !{i < n} A -o B = t").signature.unwrap().kind else {
        panic!("not an arrow");
    };
    assert!(matches!(arrow.count, Count::Stated(range) if range.index.is_some()));
}

#[test]
fn polynomials_group() {
    let show = |poly: &str| show_poly(&def(&format!("def t costs {{{poly}}} = t")).costs[0].bound);
    assert_eq!(show("3·l¹² + 4*(l + 1)^2"), "⟨⟨3*l^12⟩+⟨4*⟨l+1⟩^2⟩⟩");
    assert_eq!(
        show("C(n, 2) + sum(i < n, i) * C * sum"),
        "⟨C(n,2)+⟨Σ(i<n,i)*C*sum⟩⟩"
    );
    assert_eq!(show("n^2^3 + n^99999999999"), "⟨n^6+n^4294967295⟩");
}

#[test]
fn names() {
    for name in [
        "x'", "κ", "ℵ", "_x", "𝛂", "steps", "sum", "paper", "exists", "mux",
    ] {
        assert!(is_name(name), "{name}");
    }
    for text in [
        "", "_", "mu", "aλ", "µ", "a·b", "n²", "1a", "a b", " a", "let!",
    ] {
        assert!(!is_name(text), "{text}");
    }
    assert_eq!(&*def("def cafe\u{301} = 1").name.text, "caf\u{e9}");
}
