//! What must hold of the parser and the formatter, for any bytes.

use bllp_syntax::{Parse, decode, format, lex, parse, split};

pub(crate) fn try_parser(bytes: &[u8]) {
    let Ok((text, encoding)) = decode(bytes) else {
        return;
    };
    assert_eq!(encoding.encode(&text), bytes);
    let pieces: Vec<_> = split(&text).into_iter().map(|at| &text[at]).collect();
    assert_eq!(pieces.concat(), text);
    for piece in pieces {
        assert_eq!(split(piece).len(), 1);
        if let Parse::Broken(broken) = parse(piece) {
            let labels = broken.error.labels.iter().map(|label| label.span);
            let mut spans = labels.chain([broken.error.span]);
            assert!(spans.all(|span| piece.get(span.range()).is_some_and(|at| !at.is_empty())));
        }
    }
    let formatted = format(&text);
    assert_eq!(words(&formatted), words(&text));
    assert_eq!(format(&formatted), formatted);
}

fn words(text: &str) -> Vec<&str> {
    lex(text).map(|token| token.text(text).trim_end()).collect()
}
