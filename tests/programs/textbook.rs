//! Ordinary programs get bounds, and keep to them.

use crate::trial::{self, Effort, Source};

#[test]
fn no_run_of_an_ordinary_program_passes_its_bounds() {
    let mut rng = trial::seeded();
    for (file, text) in trial::ordinary_programs() {
        let mut source = Source::new(&text);
        assert_eq!(source.errors(), [], "in {file}");
        let claims: Vec<_> = source
            .names
            .iter()
            .map(|name| source.claim(name).expect(name))
            .collect();
        let untried = trial::try_all(
            &mut source,
            &claims,
            Effort {
                probes: 8,
                runs: 60,
            },
            &mut rng,
        );
        assert!(untried.is_empty(), "{untried:?} in {file} were never run");
    }
}

#[test]
fn a_program_that_is_out_of_reach_gets_one_error() {
    let source = Source::new(&trial::read("tests/programs/refused.lmu"));
    for name in &source.names {
        let is_bad = name.starts_with("bad_");
        let errors = source.errors_of(name);
        assert_eq!(errors.len(), usize::from(is_bad), "{name}: {errors:#?}");
        assert_eq!(source.claim(name).is_none(), is_bad, "{name}");
    }
}
