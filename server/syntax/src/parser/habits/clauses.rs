//! The habits in how a definition is laid out: its keyword, its clauses and `where`.

use super::{Habit, Text};
use crate::Span;
use crate::surface::TokenKind::*;
use std::ops::Range;

const DEF: &str = "a definition starts with `def`, and may call itself without `rec`";

pub(super) fn habits(text: Text<'_>) -> Vec<Habit> {
    let at_margin = (0..text.len()).filter(|&at| text.starts_line(at) && text.column(at) == 0);
    let mut habits: Vec<_> = at_margin.filter_map(|at| item(text, at)).collect();
    if text.is(0, Def) {
        habits.extend(head(text));
        habits.extend(local_definitions(text));
    }
    habits
}

/// A line that was meant to start an item.
fn item(text: Text<'_>, at: usize) -> Option<Habit> {
    if at > 0 && !text.follows_operand(at) && text.word(at - 1) != ";" {
        return None;
    }
    let habit = |advice| Habit::new(at, advice).stopping(at..=text.len());
    let is_head = |at: usize| matches!(text.kind(text.after_parameters(at)), Some(Equals | Bar));
    let earlier = (0..at).rfind(|&at| text.is(at, Def) || text.column(at) == 0 && is_head(at));
    let earlier = earlier.map(|at| text.word(at + usize::from(text.is(at, Def))));
    let next_line = (at + 1..text.len()).find(|&at| text.starts_line(at));
    Some(match text.kind(at)? {
        Let => {
            let name = at + 1 + usize::from(text.word(at + 1) == "rec");
            habit(DEF).edit(text.up_to(at, name), "def ")
        }
        Name if text.word(at) == "and" => habit(DEF).edit(text.span(at), "def"),
        Name if text.is(at + 1, ColonColon) => {
            let line = next_line.map_or(text.span(at).to(text.span(text.len())), |next| {
                text.up_to(at, next)
            });
            habit("a type is inferred; to state it, write `def f : A -> B = \\x. …`").edit(line, "")
        }
        Name if is_head(at) && earlier == Some(text.word(at)) => {
            habit("a definition has one equation; tell its cases apart with `match`")
        }
        Name if is_head(at) => habit(DEF).edit(text.before(at), "def "),
        _ => return None,
    })
}

/// What follows the parameters where the `=` should.
fn head(text: Text<'_>) -> Option<Habit> {
    let at = text.after_parameters(2);
    let equals = (at..text.len()).find(|&at| text.is(at, Equals))?;
    match text.kind(at)? {
        Bar => Some(guards(text, at)),
        Colon if at > 2 => {
            let is_result =
                !(at..equals).any(|at| matches!(text.kind(at), Some(Arrow | Lollipop | Costs)));
            let habit = Habit::new(
                at,
                "a definition has parameters or a signature, not both: write `def f : A -> B = \\x. …`",
            );
            if !is_result || equals == at + 1 || equals + 1 == text.len() {
                return Some(habit);
            }
            let source = |tokens: Range<usize>| text.0.text(text.0.span(tokens));
            let gap = text.0.text(text.after(equals).to(text.before(equals + 1)));
            let body = format!(
                " ={gap}({} : {})",
                source(equals + 1..text.len()),
                source(at + 1..equals)
            );
            Some(habit.edit(text.after(at - 1).to(text.span(text.len())), body))
        }
        _ => None,
    }
}

/// `| condition = body`, with one guard to a line.
fn guards(text: Text<'_>, first: usize) -> Habit {
    let advice = "a definition has no guards; write `= if … then … else …`";
    let mut habit = Habit::new(first, advice).edit(text.after(first - 1), " =");
    let is_guard = |&at: &usize| {
        text.is(at, Bar) && text.starts_line(at) && text.column(at) == text.column(first)
    };
    let mut keyword = "if";
    for bar in [first]
        .into_iter()
        .chain((first + 1..text.len()).filter(is_guard))
    {
        let is_equals = |&at: &usize| text.is(at, Equals) && text.word(at - 1) != "/";
        let Some(equals) = (bar..text.len()).find(is_equals) else {
            break;
        };
        if bar > first && equals == bar + 2 && matches!(text.word(bar + 1), "otherwise" | "True") {
            return habit.edit(text.span(bar).to(text.span(equals)), "else");
        }
        habit = habit
            .edit(text.span(bar), keyword)
            .edit(text.span(equals), "then");
        keyword = "else if";
    }
    Habit::new(first, advice)
}

/// `body where name … = …`, with one binding to a line.
fn local_definitions(text: Text<'_>) -> Option<Habit> {
    let is_binding =
        |at: usize| text.is(text.after_parameters(at), Equals) && text.after_parameters(at) > at;
    let keyword = (0..text.len()).find(|&at| text.word(at) == "where" && is_binding(at + 1))?;
    let equals = (0..keyword - 1).find(|&at| text.is(at, Equals))?;
    let habit = Habit::new(keyword, "there is no `where`; local definitions come first, as `let f x = … in` or `let rec f x = … in`")
        .stopping(keyword..=text.len());
    let is_next = |&at: &usize| {
        text.starts_line(at) && text.column(at) == text.column(keyword + 1) && is_binding(at)
    };
    let starts: Vec<_> = [keyword + 1]
        .into_iter()
        .chain((keyword + 2..text.len()).filter(is_next))
        .collect();
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    let mut waiting: Vec<_> = starts
        .iter()
        .zip(ends)
        .map(|(&start, end)| start..end)
        .collect();
    let names = |binding: &Range<usize>, other: &Range<usize>| {
        text.is(other.start, Name)
            && binding
                .clone()
                .skip(1)
                .any(|at| text.word(at) == text.word(other.start))
    };
    let gap = text.0.text(text.after(equals).to(text.before(equals + 1)));
    let gap = if gap.trim().is_empty() && !gap.is_empty() {
        gap
    } else {
        " "
    };
    let mut written = String::new();
    while !waiting.is_empty() {
        let is_ready = |it: &Range<usize>| {
            let needs = |other| names(it, other) || text.word(it.start) == text.word(other.start);
            waiting.iter().all(|other| other == it || !needs(other))
        };
        // Bindings that call each other, or one with several equations, have no such translation.
        let Some(next) = waiting.iter().position(is_ready) else {
            return Some(habit);
        };
        let binding = waiting.remove(next);
        let keyword = if names(&binding, &binding) {
            "let rec"
        } else {
            "let"
        };
        written += &format!("{keyword} {} in{gap}", text.0.text(text.0.span(binding)));
    }
    written += text.0.text(text.0.span(equals + 1..keyword));
    let all: Span = text.span(equals + 1).to(text.span(text.len()));
    Some(habit.edit(all, written))
}
