//! The properties of the fuzz targets, on seeded input and on what fuzzing has found.

mod checker;
mod mutate;
mod parser;

use crate::shell::case;
use bllp_analysis::{Analysis, NoFiles, with_large_stack};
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
fn the_parser_survives_damaged_bytes() {
    let rng = &mut Rng::with_seed(1);
    let all = PROGRAMS.map(case).concat().into_bytes();
    let excerpt = |rng: &mut Rng, most: usize| {
        all[rng.usize(..all.len() - most)..][..rng.usize(..most)].to_vec()
    };
    for _ in 0..2_000 {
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
