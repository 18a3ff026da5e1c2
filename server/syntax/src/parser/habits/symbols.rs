//! The habits that a few tokens in a row give away.

use super::{Habit, Text, operators};
use crate::Span;
use crate::lexer::is_line_break;
use crate::surface::TokenKind::*;

/// `(* … *)` and `{- … -}`
pub(super) fn comments(text: Text<'_>) -> Vec<Habit> {
    let source = &text.0.source;
    let mut habits: Vec<Habit> = Vec::new();
    let mut end = 0;
    for at in 0..text.len() {
        let start = text.span(at).range().start;
        let closer = match source.get(start..start + 3) {
            Some(opener) if opener.starts_with("(*") && opener != "(*)" => "*)",
            Some(opener) if opener.starts_with("{-") => "-}",
            _ => continue,
        };
        let Some(length) = source[start + 2..].find(closer).filter(|_| start >= end) else {
            continue;
        };
        let words = &source[start + 2..][..length];
        // `(* 2)` is a function.
        let is_section = words
            .find(')')
            .is_some_and(|close| !words[..close].contains('('));
        if words.ends_with('(') || is_section {
            continue;
        }
        end = start + length + 4;
        let habit = Habit::new(
            at,
            "a comment starts with `--`, and runs to the end of its line",
        )
        .stopping(at..=text.len());
        let ends_line = source[end..]
            .split(is_line_break)
            .next()
            .is_none_or(|it| it.trim().is_empty());
        let lines: Vec<_> = words
            .trim_end()
            .split_inclusive('\n')
            .map(|line| format!("--{line}"))
            .collect();
        habits.push(if ends_line {
            habit.edit(Span::from(start..end), lines.concat())
        } else {
            habit
        });
    }
    habits
}

pub(super) fn habits(text: Text<'_>) -> Vec<Habit> {
    let is_definition = text.is(0, Def);
    let body = (0..text.len())
        .find(|&at| text.is(at, Equals))
        .unwrap_or(text.len());
    let habit = |at| match is_definition && at > body {
        true => in_term(text, at),
        false => in_type(text, at),
    };
    (1..text.len()).filter_map(habit).collect()
}

fn in_term(text: Text<'_>, at: usize) -> Option<Habit> {
    let next = if text.touches(at) {
        text.word(at + 1)
    } else {
        ""
    };
    let pair = |advice| Habit::new(at, advice).stopping(at..=at + 1);
    let both = text.span(at).to(text.span(at + 1));
    Some(match (text.word(at), next) {
        ("fun" | "fn", _) => return function(text, at),
        ("`", _) if text.word(at + 2) == "`" => return Some(backticks(text, at)),
        ("<", ">") | ("/", "=") => pair("“not equal” is written `!=`").edit(both, "!="),
        ("==", "=") => pair("equality is written `==`").edit(both, "=="),
        ("|", ">") => operators::pipe(text, at),
        (".", ".") => operators::range(text, at),
        ("!", "!") => operators::index(text, at),
        ("/", "/") => pair("`/` already rounds down, and a comment starts with `--`"),
        ("$", _) => operators::apply(text, at..at + 1),
        ("@", "@") => operators::apply(text, at..at + 2),
        ("^", _) => operators::power(text, at..at + 1),
        ("*", "*") => operators::power(text, at..at + 2),
        (";", _)
            if (at..text.len())
                .take_while(|&it| it == at || !text.starts_line(it))
                .all(|at| text.word(at) == ";")
                && (text.word(at + 1) == ";"
                    || text.word(at - 1) == ";"
                    || at + 1 == text.len()) =>
        {
            Habit::new(at, "an item runs until the next one, with no separator")
                .edit(text.span(at), "")
        }
        ("List" | "String" | "Int" | "Option", ".") if text.touches(at + 1) => {
            pair("an imported name is used without the name of its library").edit(both, "")
        }
        (".", _) if text.is(at - 1, Number) && text.touches(at - 1) => {
            Habit::new(at, "the only numbers are integers")
        }
        (".", _) if is_composition(text, at) => operators::composition(text, at),
        _ => return None,
    })
}

fn is_composition(text: Text<'_>, dot: usize) -> bool {
    let is_binder = |at: &usize| matches!(text.kind(*at), Some(Lambda | Mu | Forall));
    let has_binder = (0..dot)
        .filter(is_binder)
        .any(|at| text.after_parameters(at + 1) == dot);
    !has_binder && !text.touches(dot - 1) && text.word(dot + 1) != "."
}

/// `fun x ->`
fn function(text: Text<'_>, at: usize) -> Option<Habit> {
    let arrow = text.after_parameters(at + 1);
    let is_function = match text.kind(arrow)? {
        Arrow => true,
        // In a pattern, `fun x =>` may be two variables.
        FatArrow => !text.follows_operand(at) && !matches!(text.kind(at - 1), Some(Bar | Lambda)),
        Dot => !text.follows_operand(at) && !matches!(text.kind(at - 1), Some(Lambda | Mu | Bang)),
        _ => false,
    };
    let habit = Habit::new(at, "a function is written `\\x. body`")
        .stopping(at..=arrow)
        .edit(text.up_to(at, at + 1), "\\")
        .edit(text.after(arrow - 1).to(text.span(arrow)), ".");
    (is_function && arrow > at + 1).then_some(habit)
}

fn backticks(text: Text<'_>, at: usize) -> Habit {
    let whole = text.span(at).to(text.span(at + 2));
    match text.word(at + 1) {
        "mod" | "rem" => Habit::new(at, "the remainder is written `a % b`").edit(whole, "%"),
        "div" | "quot" => Habit::new(at, "division is written `a / b`").edit(whole, "/"),
        _ => operators::infix_name(text, at),
    }
}

fn in_type(text: Text<'_>, at: usize) -> Option<Habit> {
    let is_in_braces = || {
        let brace = (0..at).rfind(|&at| matches!(text.kind(at), Some(OpenBrace | CloseBrace)));
        brace.is_some_and(|at| text.is(at, OpenBrace))
    };
    let is_data = text.is(0, Data) || text.is(0, Type);
    Some(match text.word(at) {
        "|" if text.is(0, Type) => Habit::new(at, "a type with constructors is declared with `data`").edit(text.span(0), "data"),
        "of" if is_data => Habit::new(at, "fields follow their constructor, each a word or in parentheses: `Node (Tree A) A (Tree A)`").stopping(at..=text.len()),
        "*" if !is_in_braces() => Habit::new(at, "a tuple type is written `(A, B)`"),
        "'" => Habit::new(at, "a type variable is one capital letter, and follows its type: `List A`"),
        "::" if at == 2 && text.is(0, Def) => Habit::new(at, "a signature follows one colon: `def f : A -> B = \\x. …`").edit(text.span(at), ":"),
        "[" if at > 1 => {
            let close = text.closer(at).filter(|&close| !text.is(close + 1, OpenBrace))?;
            let is_type = is_data || (0..at).any(|at| matches!(text.kind(at), Some(Colon | ColonColon)));
            let habit = Habit::new(close + 1, "the type of lists is `List A`, and a label is written `[A]{p}`");
            let is_word = close == at + 2 || text.closer(at + 1) == Some(close - 1);
            let (before, after) = if is_word { ("(List ", ")") } else { ("(List (", "))") };
            is_type.then(|| habit.edit(text.span(at), before).edit(text.span(close), after))?
        }
        _ => return None,
    })
}
