//! Changes to a program that mostly keep it parsing, so that they reach inference.

use bllp_syntax::split;
use bllp_syntax::surface::{self as ast, Parse, TokenKind, lex, parse};
use fastrand::Rng;
use std::ops::Range;

/// `$` is the term that was there, `?` another term of its definition, and `#` a name from there.
const TERMS: [&str; 26] = [
    "?",
    "#",
    "0",
    "($ ?)",
    "(? $)",
    "(# $)",
    "($ + $)",
    "(\\#. $)",
    "(mu k. [k] $)",
    "(mu _. [k] $)",
    "([#] $)",
    "(tick $)",
    "(let! # = ? in $)",
    "(let # = ? in $)",
    "(if ? < 0 then $ else ?)",
    "($ : A -> A)",
    "($ @(i. X{i}))",
    "((\\f x. f (f x)) $)",
    "[$, ?]",
    "($ ++ ?)",
    "((+ $) ?)",
    "(if ? == [0, ?] then $ else ?)",
    "(let #, # = ($, ?) in ?)",
    "(let rec # !# = $ in ?)",
    "(match ?, ? with | [], _ | _, [0] => $ | _ => ? end)",
    "(match ? with | # @ (# :: _) if ? > 0 => ? | _ => $ end)",
];

const SIZES: [&str; 11] = [
    "0",
    "1",
    "2",
    "#",
    "pos($ - 1)",
    "log($)",
    "height(#)",
    "($ + 1)",
    "$*#",
    "$^2",
    "sum(i < #, $)",
];

pub(crate) fn mutate(text: &str, rng: &mut Rng) -> String {
    let pieces = split(text);
    let piece = pieces[rng.usize(..pieces.len())].clone();
    let item = &text[piece.clone()];
    let changed = match rng.u8(..16) {
        0 => String::new(),
        _ => mutate_item(item, rng).unwrap_or_default(),
    };
    [&text[..piece.start], &changed, &text[piece.end..]].concat()
}

fn mutate_item(item: &str, rng: &mut Rng) -> Option<String> {
    let (mut names, mut sizes, mut arrows) = (Vec::new(), Vec::new(), Vec::new());
    let mut in_braces = false;
    for token in lex(item) {
        match token.kind {
            TokenKind::OpenBrace | TokenKind::CloseBrace => {
                in_braces = token.kind == TokenKind::OpenBrace
            }
            TokenKind::Name | TokenKind::Number if in_braces => sizes.push(token.span.range()),
            TokenKind::Name => names.push(token.span.range()),
            TokenKind::Lollipop | TokenKind::Arrow => arrows.push(token.span.range()),
            _ => {}
        }
    }
    let terms: Vec<_> = match parse(item) {
        Parse::Item(ast::Item::Def(def)) => {
            def.terms.iter().map(|term| term.span.range()).collect()
        }
        _ => Vec::new(),
    };
    let (places, templates, names): (_, &[&str], _) = match rng.u8(..4) {
        0 if !sizes.is_empty() => (&sizes, &SIZES, &sizes),
        1 if !arrows.is_empty() => (
            &arrows,
            &["-o", "->", "-o{2}", "-o ~", "-> forall A."],
            &names,
        ),
        0..3 if !terms.is_empty() => (&terms, &TERMS, &names),
        _ => (&names, &["#"], &names),
    };
    let place = rng.choice(places)?.clone();
    let mut changed = item[..place.start].to_owned();
    for symbol in rng.choice(templates)?.chars() {
        let mut any = |ranges: &[Range<usize>]| Some(&item[rng.choice(ranges)?.clone()]);
        match symbol {
            '$' if places == &terms => changed.extend(["(", &item[place.clone()], ")"]),
            '$' => changed.push_str(&item[place.clone()]),
            '?' => changed.extend(["(", any(&terms)?, ")"]),
            '#' => changed.extend([" ", any(names)?, " "]),
            _ => changed.push(symbol),
        }
    }
    Some(changed + &item[place.end..])
}
