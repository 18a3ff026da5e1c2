//! The properties of the fuzz targets, on seeded input and on what fuzzing has found.

mod checker;
mod mutate;
mod parser;

use crate::shell::{case, root};
use bllp_analysis::{Analysis, NoFiles, with_large_stack};
use bllp_syntax::surface::{Parse, TokenKind, lex, parse};
use fastrand::Rng;

const PROGRAMS: [&str; 7] = [
    "control.lmu",
    "church.lmu",
    "paper.lmu",
    "rejected.lmu",
    "data.lmu",
    "everyday.lmu",
    "sugar.lmu",
];

/// The last has only what does not parse.
const SEEDS: [&str; 4] = ["terms", "patterns", "measures", "habits"];

fn seed(name: &str) -> String {
    std::fs::read_to_string(root().join(format!("fuzz/seeds/{name}.txt"))).unwrap()
}

/// Prints the input if a property fails on it.
struct Shown<'a>(&'a [u8]);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", String::from_utf8_lossy(self.0));
        }
    }
}

#[test]
fn the_seeds_parse_and_the_dictionary_has_their_symbols() {
    let dictionary = std::fs::read_to_string(root().join("fuzz/tokens.dict")).unwrap();
    let escaped = |byte: u8| match byte {
        b'\\' | b'"' => format!("\\{}", char::from(byte)),
        128.. => format!("\\x{byte:02X}"),
        _ => char::from(byte).to_string(),
    };
    for name in SEEDS {
        let text = seed(name);
        parser::try_parser(text.as_bytes());
        for piece in bllp_syntax::split(&text).into_iter().map(|at| &text[at]) {
            assert_eq!(
                matches!(parse(piece), Parse::Broken(_)),
                name == "habits",
                "{piece}"
            );
        }
        for token in
            lex(&text).filter(|it| it.kind.ascii().is_some() || it.kind == TokenKind::Requires)
        {
            let entry: String = token.text(&text).bytes().map(escaped).collect();
            assert!(dictionary.contains(&format!("\n\"{entry}\"\n")), "{entry}");
        }
    }
}

#[test]
fn the_parser_survives_damaged_bytes() {
    let rng = &mut Rng::with_seed(1);
    let all = (PROGRAMS.map(case).concat() + &SEEDS.map(seed).concat().repeat(12)).into_bytes();
    let excerpt = |rng: &mut Rng, most: usize| {
        all[rng.usize(..all.len() - most)..][..rng.usize(..most)].to_vec()
    };
    for _ in 0..3_000 {
        let mut bytes = excerpt(rng, 400);
        for _ in 0..rng.u8(..4) {
            let at = rng.usize(..=bytes.len());
            let damage = if rng.bool() {
                excerpt(rng, 8)
            } else {
                vec![rng.u8(..)]
            };
            bytes.splice(at..bytes.len().min(at + rng.usize(..4)), damage);
        }
        let _shown = Shown(&bytes);
        parser::try_parser(&bytes);
    }
}

#[test]
fn the_checker_survives_mutated_programs() {
    with_large_stack(|| {
        let rng = &mut Rng::with_seed(1);
        let analysis = Analysis::new(NoFiles);
        for program in PROGRAMS.map(case) {
            for _ in 0..20 {
                let text = (0..6).fold(program.clone(), |text, _| mutate::mutate(&text, rng));
                let _shown = Shown(text.as_bytes());
                checker::try_checker(&analysis, &text);
            }
        }
    });
}
