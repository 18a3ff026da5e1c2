//! No run passes its bound, and the kernel accepts all that inference produces.

use crate::terms::{Flavour, file};
use crate::{Source, assert_within_bounds, seeded};

/// How many of the generated definitions have a bound. The others must be refused for a count or
/// a size that grows without end, and never by the kernel.
fn bounded(count: usize, flavour: Flavour) -> usize {
    let source = Source::new(&file(&mut seeded(), count, flavour));
    let results = source.each(|item| {
        for error in item.errors() {
            assert!(
                matches!(error.code, "no-bound" | "count-exceeded"),
                "{}\n{error:#?}",
                item.text()
            );
        }
        let is_generated = item.text().contains("mu top.") && item.interface().is_some();
        if is_generated && flavour != Flavour::Open {
            assert_within_bounds(item);
        }
        is_generated
    });
    results.into_iter().filter(|is_bounded| *is_bounded).count()
}

#[test]
fn pure_terms_with_control_stay_within_their_bounds() {
    let bounded = bounded(11_000, Flavour::Pure);
    assert!(bounded >= 10_000, "{bounded}");
}

#[test]
fn programs_with_data_and_control_stay_within_their_bounds() {
    let bounded = bounded(2_000, Flavour::Data);
    assert!(bounded >= 1_600, "{bounded}");
}

#[test]
fn the_kernel_accepts_what_is_inferred_for_functions() {
    let bounded = bounded(1_500, Flavour::Open);
    assert!(bounded >= 1_200, "{bounded}");
}
