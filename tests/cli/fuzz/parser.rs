//! What must hold of the parser and the formatter, for any bytes.

use bllp_syntax::surface::{Item, Parse, lex, parse};
use bllp_syntax::{Span, decode, format, split};

pub(crate) fn try_parser(bytes: &[u8]) {
    let Ok((text, encoding)) = decode(bytes) else {
        return;
    };
    assert_eq!(encoding.encode(&text), bytes);
    assert_eq!(pieces(&text).concat(), text);
    pieces(&text).into_iter().for_each(try_piece);
    let formatted = format(&text);
    assert_eq!(words(&formatted), words(&text));
    assert_eq!(trees(&formatted), trees(&text));
    assert_eq!(format(&formatted), formatted);
}

fn try_piece(piece: &str) {
    assert_eq!(split(piece).len(), 1);
    let (full, plain) = (parse(piece), bllp_syntax::parse(piece));
    assert_eq!((full.kind(), full.name()), (plain.kind(), plain.name()));
    match full {
        Parse::Broken(broken) => {
            let labels = broken.error.labels.iter().map(|label| label.span);
            let mut spans = labels.chain([broken.error.span]);
            assert!(spans.all(|span| piece.get(span.range()).is_some_and(|at| !at.is_empty())));
            let mut edits = broken.error.fixes.iter().flat_map(|fix| &fix.edits);
            assert!(edits.all(|edit| piece.get(edit.span.range()).is_some()));
        }
        Parse::Item(Item::Def(def)) => {
            for (at, term) in def.terms.iter().enumerate() {
                for part in term.kind.parts() {
                    let inner = def[part].span;
                    assert!((part.0 as usize) < at);
                    assert!(holds(term.span, inner));
                }
            }
            for pattern in &def.patterns {
                let mut parts = pattern.kind.parts().iter();
                assert!(parts.all(|&part| holds(pattern.span, def[part].span)));
            }
            let head = def.name.span.to(def.equals);
            let sides = def.requires.iter().flat_map(|it| [&it.lesser, &it.greater]);
            let mut stated = sides.chain(def.costs.iter().map(|it| &it.bound));
            assert!(stated.all(|poly| holds(head, poly.span)));
        }
        _ => {}
    }
}

fn holds(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

fn pieces(text: &str) -> Vec<&str> {
    split(text).into_iter().map(|at| &text[at]).collect()
}

fn words(text: &str) -> Vec<&str> {
    lex(text).map(|token| token.text(text).trim_end()).collect()
}

/// The items that parse, without their spans.
fn trees(text: &str) -> Vec<String> {
    let tree = |piece| match parse(piece) {
        Parse::Item(item) => {
            let shown = format!("{item:?}");
            let parts = shown.split("Span {");
            Some(
                parts
                    .map(|part| part.split_once('}').map_or(part, |it| it.1))
                    .collect(),
            )
        }
        _ => None,
    };
    pieces(text).into_iter().filter_map(tree).collect()
}
