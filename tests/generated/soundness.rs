//! No run passes its bound, and the kernel accepts all that inference produces.

use crate::terms::{Flavour, file, recursions};
use crate::{Source, assert_within_bounds, name, seeded};

/// How many of the generated definitions have a bound. The others must be refused for a count or
/// a size that grows without end, and never by the kernel.
fn bounded(text: &str, are_closed: bool) -> usize {
    let source = Source::new(text);
    let results = source.each(|item| {
        for error in item.errors() {
            assert!(
                matches!(error.code, "no-bound" | "count-exceeded"),
                "{}\n{error:#?}",
                item.text()
            );
        }
        let is_generated = name(item)
            .strip_prefix('t')
            .is_some_and(|number| number.parse::<u32>().is_ok())
            && item.interface().is_some();
        if is_generated && are_closed {
            assert_within_bounds(item);
        }
        is_generated
    });
    results.into_iter().filter(|is_bounded| *is_bounded).count()
}

#[test]
fn pure_terms_with_control_stay_within_their_bounds() {
    let bounded = bounded(&file(&mut seeded(), 11_000, Flavour::Pure), true);
    assert!(bounded >= 10_000, "{bounded}");
}

#[test]
fn programs_with_data_and_control_stay_within_their_bounds() {
    let bounded = bounded(&file(&mut seeded(), 2_000, Flavour::Data), true);
    assert!(bounded >= 1_600, "{bounded}");
}

#[test]
fn the_kernel_accepts_what_is_inferred_for_functions() {
    let bounded = bounded(&file(&mut seeded(), 1_500, Flavour::Open), false);
    assert!(bounded >= 1_200, "{bounded}");
}

#[test]
fn recursions_with_control_stay_within_their_bounds() {
    let bounded = bounded(&recursions(&mut seeded(), 600), true);
    assert!(bounded >= 300, "{bounded}");
}
