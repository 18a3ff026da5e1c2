//! A program that is changed at one place is refused, or keeps to its new bound.

use crate::trial::{self, Claim, Effort, Source};
use bllp_syntax::Span;
use bllp_syntax::surface::{Def, PatternId, PatternKind, Term, TermKind};
use std::collections::BTreeMap;

/// How many of each file's mutants of one kind are drawn.
const DRAWN: usize = 8;

/// The errors that a mutant may get. Any other means that the checker itself failed.
const REFUSALS: [&str; 7] = [
    "no-bound",
    "count-exceeded",
    "size-exceeded",
    "limit",
    "type-mismatch",
    "infinite-type",
    "not-data",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    /// A call is made twice.
    DuplicatedCall,
    /// A call's result is passed to the same call again, as its last argument.
    NestedCall,
    /// A field of a pattern becomes the whole value that was matched.
    NoShrinking,
    /// A field of a pattern becomes the pattern with that field wrapped in it again.
    Growth,
    /// A field of a pattern becomes another of its fields.
    OtherField,
    SwappedArguments,
    /// A `let!` or a parameter loses its `!`.
    ByName,
    ExtraTick,
}

/// A definition's text and tree.
struct Original<'a> {
    text: &'a str,
    def: &'a Def,
}

impl Original<'_> {
    fn at(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The ways to change one term: a place, and its new text.
    fn changes(&self, term: &Term) -> Vec<(Kind, Span, String)> {
        let (span, whole) = (term.span, self.at(term.span));
        match &term.kind {
            TermKind::App(function, argument) if self.is_whole_call(term) => {
                let (function, argument) =
                    (&self.def[*function], self.at(self.def[*argument].span));
                let head = self.at(function.span);
                let mut changes = vec![
                    (
                        Kind::DuplicatedCall,
                        span,
                        format!("(let! _ = {whole} in {whole})"),
                    ),
                    (Kind::NestedCall, span, format!("{head} ({whole})")),
                    (Kind::ExtraTick, span, format!("(tick {whole})")),
                ];
                if let TermKind::App(head, first) = function.kind {
                    let (head, first) =
                        (self.at(self.def[head].span), self.at(self.def[first].span));
                    changes.push((
                        Kind::SwappedArguments,
                        span,
                        format!("{head} ({argument}) {first}"),
                    ));
                }
                changes
            }
            TermKind::Let(parameter, ..) if parameter.is_strict => {
                vec![(Kind::ByName, span, whole.replacen("let!", "let", 1))]
            }
            TermKind::Match(matched, arms) => {
                let mut changes = Vec::new();
                for arm in arms {
                    let Some((head, fields)) = self.flat(arm.pattern) else {
                        continue;
                    };
                    let rebuilt = format!("({head} {})", fields.join(" "));
                    let Some(last) = fields.last() else { continue };
                    for span in self.mentions(last, self.def[arm.body].span) {
                        let matched = format!("({})", self.at(self.def[*matched].span));
                        changes.push((Kind::NoShrinking, span, matched));
                        if !fields.contains(&"_") {
                            let others = fields[..fields.len() - 1].join(" ");
                            changes.push((
                                Kind::Growth,
                                span,
                                format!("({head} {others} {rebuilt})"),
                            ));
                        }
                        if fields[0] != *last && fields[0] != "_" {
                            changes.push((Kind::OtherField, span, fields[0].to_owned()));
                        }
                    }
                }
                changes
            }
            _ => Vec::new(),
        }
    }

    /// The constructor of a pattern and its fields, if each field is a single name.
    fn flat(&self, pattern: PatternId) -> Option<(&str, Vec<&str>)> {
        let kind = &self.def[pattern].kind;
        let head = match kind {
            PatternKind::Name(name, _) => &*name.text,
            PatternKind::Cons(_) => "(::)",
            _ => return None,
        };
        let name = |field: &PatternId| match &self.def[*field].kind {
            PatternKind::Name(name, fields) if fields.is_empty() => Some(&*name.text),
            _ => None,
        };
        Some((head, kind.parts().iter().map(name).collect::<Option<_>>()?))
    }

    fn is_whole_call(&self, call: &Term) -> bool {
        let applies_it = |term: &Term| matches!(term.kind, TermKind::App(function, _) if self.def[function].span == call.span);
        !self.def.terms.iter().any(applies_it)
    }

    fn mentions(&self, name: &str, within: Span) -> Vec<Span> {
        let terms = self
            .def
            .terms
            .iter()
            .filter(|term| within.range().contains(&term.span.range().start));
        let mentions = terms
            .filter(|term| matches!(&term.kind, TermKind::Name(found) if &*found.text == name));
        mentions.map(|term| term.span).collect()
    }
}

/// A definition under a new name, which its own calls use too.
fn renamed(text: &str, old: &str, new: &str) -> String {
    let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric() && !"_'".contains(c));
    pieces
        .map(|piece| match piece.strip_prefix(old) {
            Some(rest) if !rest.starts_with(|c: char| c.is_alphanumeric() || "_'".contains(c)) => {
                format!("{new}{rest}")
            }
            _ => piece.to_owned(),
        })
        .collect()
}

/// Every mutant of a file's definitions, by kind: the definition's name, and its changed text.
fn mutants(source: &Source) -> BTreeMap<Kind, Vec<(String, String)>> {
    let mut mutants: BTreeMap<Kind, Vec<_>> = BTreeMap::new();
    for name in source
        .names
        .iter()
        .filter(|name| source.claim(name).is_some())
    {
        let (text, def) = source.syntax_of(name);
        let original = Original {
            text: &text,
            def: &def,
        };
        let strict = def.parameters.iter().filter(|it| it.is_strict);
        let by_name =
            strict.map(|it| (Kind::ByName, it.span, original.at(it.span).replace('!', "")));
        let of_terms = def.terms.iter().flat_map(|term| original.changes(term));
        for (kind, span, new) in of_terms.chain(by_name) {
            let mut changed = text.clone();
            changed.replace_range(span.range(), &new);
            mutants
                .entry(kind)
                .or_default()
                .push((name.clone(), changed));
        }
    }
    mutants
}

#[derive(Debug, Default)]
struct Tally {
    run: usize,
    without_bound: usize,
}

#[test]
fn a_mutant_is_refused_or_keeps_to_its_new_bound() {
    let mut rng = trial::seeded();
    let mut tallies: BTreeMap<Kind, Tally> = BTreeMap::new();
    for (_, text) in trial::ordinary_programs() {
        let mut source = Source::new(&text);
        let mut added = BTreeMap::new();
        for (kind, all) in mutants(&source) {
            for (name, text) in rng.choose_multiple(all, DRAWN) {
                let new = format!("{name}_mutant{}", added.len());
                source.add(&renamed(&text, &name, &new));
                added.insert(new, kind);
            }
        }
        source.check();

        let mut accepted: Vec<Claim> = Vec::new();
        for (name, kind) in &added {
            let errors = source.errors_of(name);
            match (source.claim(name), &errors[..]) {
                (Some(claim), []) => accepted.push(claim),
                (None, [error]) if REFUSALS.contains(&error.code) => {
                    tallies.entry(*kind).or_default().without_bound +=
                        usize::from(error.code == "no-bound");
                }
                _ => panic!("{}\nhas {errors:#?}", source.text_of(name)),
            }
        }
        let untried = trial::try_all(
            &mut source,
            &accepted,
            Effort {
                probes: 2,
                runs: 30,
            },
            &mut rng,
        );
        for claim in accepted
            .iter()
            .filter(|claim| !untried.contains(&claim.name))
        {
            tallies.entry(added[&claim.name]).or_default().run += 1;
        }
    }

    // The test is worth something only if it reaches both outcomes.
    println!("{tallies:#?}");
    assert!(tallies.values().all(|tally| tally.run > 0));
    for kind in [Kind::DuplicatedCall, Kind::NoShrinking, Kind::Growth] {
        assert!(
            tallies[&kind].without_bound > 0,
            "no {kind:?} mutant lost its bound"
        );
    }
}
