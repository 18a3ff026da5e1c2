#![no_main]

#[path = "../../tests/cli/fuzz/checker.rs"]
mod checker;
#[path = "../../tests/cli/fuzz/mutate.rs"]
mod mutate;

use bllp_analysis::{Analysis, NoFiles, with_large_stack};
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use std::sync::LazyLock;

/// One for all inputs: each is an edit of the last, so only what differs is checked.
static ANALYSIS: LazyLock<Analysis> = LazyLock::new(|| Analysis::new(NoFiles));

fuzz_target!(|bytes: &[u8]| {
    with_large_stack(|| checker::try_checker(&ANALYSIS, &String::from_utf8_lossy(bytes)));
});

fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let rng = &mut fastrand::Rng::with_seed(seed.into());
    let changed = mutate::mutate(&String::from_utf8_lossy(&data[..size]), rng);
    if rng.u8(..8) == 0 || changed.len() > most {
        return fuzzer_mutate(data, size, most);
    }
    data[..changed.len()].copy_from_slice(changed.as_bytes());
    changed.len()
});
