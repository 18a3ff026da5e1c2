//! Every printed type and weight parses back, and checks as its definition's signature.

use crate::terms::{Flavour, file};
use crate::{Source, name, read, seeded, summary};
use bllp_analysis::Item;
use bllp_kernel::Model;
use bllp_poly::Notation;
use bllp_syntax::{Parse, ast};

/// The definition with all that is printed of it as its signature.
fn pasted(item: Item<'_>, notation: Notation) -> String {
    let (Some(interface), Parse::Item(ast::Item::Def(def))) = (item.interface(), item.syntax())
    else {
        return item.text().to_owned();
    };
    let cost = |model: Model| {
        Some(format!(
            " costs {{{}}} {}",
            interface
                .weight(model)?
                .show(notation, &|var| interface.name(var)),
            model.name()
        ))
    };
    let parameters: String = def
        .parameters
        .iter()
        .map(|parameter| format!("\\{}. ", parameter.text))
        .collect();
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
