//! Every printed type and weight parses back, and checks as its definition's signature.

use crate::terms::{Flavour, file};
use crate::{Source, name, read, seeded, summary};
use bllp_analysis::Item;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::surface::{self as ast, Parse};

/// The definition with all that is printed of it as its signature.
fn pasted(item: Item<'_>, notation: Notation) -> String {
    let (Some(interface), Parse::Item(ast::Item::Def(def))) = (item.interface(), item.tree())
    else {
        return item.text().to_owned();
    };
    let cost = |model: Model| {
        Some(format!(
            " costs {{{}}} {}",
            interface.show(interface.weight(model)?, notation),
            model.name()
        ))
    };
    let ends = def.parameters.first().zip(def.parameters.last());
    let parameters = ends.map_or_else(String::new, |(first, last)| {
        format!("\\{}. ", &item.text()[first.span.to(last.span).range()])
    });
    let costs: String = Model::ALL.into_iter().filter_map(cost).collect();
    format!(
        "def {} : {}{costs} = {parameters}{}",
        name(item),
        interface.show_type(notation),
        &item.text()[def.equals.end as usize..]
    )
}

fn assert_pastes_back(text: &str, notation: Notation) {
    let source = Source::new(text);
    let mut signed = text.to_owned();
    for (range, new) in source
        .each(|item| {
            (
                item.start()..item.start() + item.text().len(),
                pasted(item, notation),
            )
        })
        .into_iter()
        .rev()
    {
        signed.replace_range(range, &format!("{new}\n"));
    }
    let before =
        source.each(|item| summary(item).map(|_| item.interface().unwrap().show_type(notation)));
    let after = Source::new(&signed).each(|item| {
        (
            item.interface().map(|own| own.show_type(notation)),
            format!("{}\n{:#?}", item.text(), item.errors()),
        )
    });
    assert_eq!(before.len(), after.len());
    for (before, (after, context)) in before.into_iter().zip(after) {
        assert!(
            before.is_none() || before == after,
            "{before:?} became {after:?} in {context}"
        );
    }
}

#[test]
fn generated_definitions_take_their_printed_signatures() {
    let mut rng = seeded();
    assert_pastes_back(&file(&mut rng, 600, Flavour::Open), Notation::Ascii);
    assert_pastes_back(&file(&mut rng, 200, Flavour::Open), Notation::Unicode);
    assert_pastes_back(&crate::terms::recursions(&mut rng, 200), Notation::Ascii);
    assert_pastes_back(
        &format!("calculus paper\n{}", file(&mut rng, 300, Flavour::Pure)),
        Notation::Unicode,
    );
    assert_pastes_back(&crate::church::file(&mut rng, 100, true).0, Notation::Ascii);
}

#[test]
fn written_definitions_take_their_printed_signatures() {
    let textbook = std::fs::read_dir(format!(
        "{}/../../examples/textbook",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let textbook = textbook.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    let cases =
        ["church", "control", "data", "paper"].map(|name| read(&format!("tests/cases/{name}.lmu")));
    let libraries = bllp_analysis::libraries()
        .iter()
        .map(|library| library.text.to_owned());
    let paper = format!("calculus paper\n{}", read("tests/cases/control.lmu"));
    for text in textbook
        .chain(cases)
        .chain(libraries)
        .chain([paper, read("examples/tour.lmu")])
    {
        assert_pastes_back(&text, Notation::Ascii);
        assert_pastes_back(&text, Notation::Unicode);
    }
}

/// Each definition checks, and still does with its printed type as its signature.
#[track_caller]
fn assert_checks_and_pastes_back(text: &str) -> Vec<String> {
    let source = Source::new(text);
    assert!(source.errors().is_empty(), "{:#?}", source.errors());
    assert_pastes_back(text, Notation::Ascii);
    assert_pastes_back(text, Notation::Unicode);
    source.each(|item| item.interface().unwrap().show_type(Notation::Ascii))
}

#[test]
fn a_bound_variable_does_not_capture_a_declared_type() {
    let types = assert_checks_and_pastes_back(
        "data X = MkX
         type Y = forall W. W -o W
         def f : (forall V. V -o X) -o X = \\g. g 1
         def g : (forall V. Y -o V -o X) -o X = \\g. g (\\x. x) 1",
    );
    assert_eq!(
        types,
        ["(forall Y. Y -o X) -o X", "(forall Z. Y -o Z -o X) -o X"]
    );
}

#[test]
fn an_inner_exists_is_met_and_printed() {
    let types = assert_checks_and_pastes_back(
        "import list
         def plain : Option (exists{c <= 5, c <= 1} List{c} Int) = Some (Cons 1 Nil)
         def doubled : Option (exists{c <= 5, 2*c <= 2} List{c} Int) = Some (Cons 1 Nil)
         def both : exists{a + 1 <= 5} Option (exists{c <= a, c + 1 <= 2} List{c} Int) = Some (Cons 1 Nil)
         def less : (exists{c <= n, c + 2 <= m + 1} List{c} A) -o exists{c <= n, c + 1 <= m} List{c} A = \\l. l",
    );
    assert_eq!(
        types[2],
        "exists{a + 1 <= 5} Option (exists{b + 1 <= 2, b <= a} List{b} Int)"
    );
}

/// `even` calls `odd` at its general type, so it is more general than the signature of `odd`.
#[test]
fn a_member_that_is_more_general_than_its_fellow_pastes_back() {
    let types = assert_checks_and_pastes_back(
        "data N = Z | S N
         def even : N{k} -o !{0} X -o Int = \\k f. match k with | Z => 0 | S m => odd m f end
         def odd : N{n} -> !{0} (N{n} -o N{n}) -o Int = \\k f. even k f",
    );
    assert_eq!(types[0], "N{k} -o !{0} X -o Int");
}
