//! Programs that aim at the subtle rules: `try`, `escape`, `foreign`, `pair`, `operate` and `in_range`.

use crate::{File, seeded};
use bllp_analysis::with_large_stack;

#[test]
fn what_never_ends_gets_no_bound() {
    let file = File::new(include_str!("endless.lmu"));
    let endless = file.0.iter().filter(|own| own.name.starts_with("endless"));
    assert!(endless.clone().count() >= 10);
    for definition in endless {
        assert!(definition.interface.is_none(), "{}", definition.text);
    }
    let mut helpers = file.0.iter().filter(|own| !own.name.starts_with("endless"));
    assert!(helpers.all(|own| own.interface.is_some()));
}

#[test]
fn what_is_easy_to_undercharge_keeps_its_bound() {
    with_large_stack(|| {
        let (file, mut rng) = (File::new(include_str!("subtle.lmu")), seeded());
        for definition in &file.0 {
            let found = definition.search().expect(&definition.name);
            let samples = definition.sample(&found.bounded, 60, &mut rng);
            assert!(samples.len() >= 20, "{}", definition.text);
            for sample in samples {
                sample.keeps_cited_claims(&found.system, &found.claims);
            }
        }
    });
}

#[test]
fn a_bound_says_so_if_it_rests_on_an_operation_that_can_overflow() {
    let file = File::new(
        "def up_to !i !n = if i <= n then up_to (i + 1) n else 0
         def by_two !i !n = if i < n then by_two (i + 2) n else 0
         def down_to !i !n = if i >= n then down_to (i - 1) n else 0
         def double !i !n = if 0 < i && i < n then double (2 * i) n else 0
         def middle !a !b = if a + 1 < b then middle ((a + b) / 2) b else 0
         def down !n = if n <= 0 then 0 else down (n - 1)
         def negated !n = if n < 0 then down (0 - n) else 0

         def below !i !n = if i < n then below (i + 1) n else 0
         def product !n = if n <= 0 then 1 else n * product (n - 1)",
    );
    for definition in &file.0 {
        let is_safe = ["down", "below", "product"].contains(&&*definition.name);
        let interface = definition.interface.as_ref().expect(&definition.name);
        assert_eq!(
            interface.assumes_no_overflow(),
            !is_safe,
            "{}",
            definition.name
        );
    }
}
