//! The operators and the list notations that bllp lacks. Their fixes move their operands.

use super::{Habit, Text};
use crate::surface::Operator;
use crate::surface::TokenKind::{self, *};
use std::ops::Range;

/// How far an operand reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Application,
    Operators,
}

impl Reach {
    fn takes(self, kind: TokenKind) -> bool {
        matches!(kind, Name | Number | Character | TokenKind::Text | Hole)
            || self == Self::Operators && Operator::of(kind).is_some()
    }
}

impl<'a> Text<'a> {
    fn source(self, tokens: Range<usize>) -> &'a str {
        self.0.text(self.0.span(tokens))
    }

    /// Fit to stand as an argument.
    fn argument(self, tokens: Range<usize>) -> String {
        match tokens.len() == 1 || self.closer(tokens.start) == Some(tokens.end - 1) {
            true => self.source(tokens).to_owned(),
            false => format!("({})", self.source(tokens)),
        }
    }

    /// The bracket or the `end` that closes what a token opens.
    pub(super) fn closer(self, at: usize) -> Option<usize> {
        self.partner(at..self.len(), 1)
    }

    fn partner(self, mut tokens: impl Iterator<Item = usize>, way: i32) -> Option<usize> {
        let step = |at| match self.kind(at) {
            Some(OpenParen | OpenBracket | Match) => way,
            Some(CloseParen | CloseBracket | End) => -way,
            _ => 0,
        };
        let mut depth = tokens.next().map(step).filter(|&first| first > 0)?;
        tokens.find(|&at| {
            depth += step(at);
            depth == 0
        })
    }

    fn operand_from(self, start: usize, reach: Reach) -> Option<Range<usize>> {
        let mut end = start;
        while let Some(kind) = self.kind(end) {
            let is_next_item = end > start && self.starts_line(end) && self.column(end) == 0;
            end = match self.closer(end) {
                _ if is_next_item || self.word(end) == "where" => break,
                Some(closer) => closer + 1,
                None if reach.takes(kind) => end + 1,
                None => break,
            };
        }
        (start < end).then_some(start..end)
    }

    fn operand_before(self, end: usize, reach: Reach) -> Option<Range<usize>> {
        let mut start = end;
        while let Some(kind) = start.checked_sub(1).and_then(|at| self.kind(at)) {
            start = match self.partner((0..start).rev(), -1) {
                Some(opener) => opener,
                None if reach.takes(kind) => start - 1,
                None => break,
            };
        }
        (start < end).then_some(start..end)
    }
}

/// A habit at some tokens, whose fix writes them and their operands anew.
fn infix(
    text: Text<'_>,
    symbol: Range<usize>,
    reach: Reach,
    advice: &'static str,
    write: impl FnOnce(Range<usize>, Range<usize>) -> Option<String>,
) -> Habit {
    let habit = Habit::new(symbol.start, advice).stopping(symbol.start..=symbol.end - 1);
    let operands =
        (text.operand_before(symbol.start, reach)).zip(text.operand_from(symbol.end, reach));
    let edit = operands
        .and_then(|(left, right)| Some((text.0.span(left.start..right.end), write(left, right)?)));
    match edit {
        Some((span, written)) => habit.edit(span, written),
        None => habit,
    }
}

/// `x |> f |> g`, all at its first `|>`.
pub(super) fn pipe(text: Text<'_>, at: usize) -> Habit {
    let habit = Habit::new(at, "there is no `|>`; write `f x` for `x |> f`").stopping(at..=at + 1);
    let is_pipe = |at| text.is(at, Bar) && text.is(at + 1, Greater);
    let first = text.operand_before(at, Reach::Operators);
    let Some(first) = first.filter(|it| !text.is(it.start, Greater)) else {
        return habit;
    };
    let (mut written, mut end) = (text.argument(first.clone()), at);
    while is_pipe(end) {
        let Some(function) = text.operand_from(end + 2, Reach::Application) else {
            return habit;
        };
        end = function.end;
        written = format!("{} {written}", text.source(function));
        if is_pipe(end) {
            written = format!("({written})");
        }
    }
    habit.edit(text.0.span(first.start..end), written)
}

/// `f $ x` and `f @@ x`
pub(super) fn apply(text: Text<'_>, symbol: Range<usize>) -> Habit {
    const ADVICE: &str = "there is no operator for application; write `f (g x)` for `f $ g x`";
    let habit = Habit::new(symbol.start, ADVICE).stopping(symbol.start..=symbol.end - 1);
    let whole = text.0.span(symbol.clone()).to(text.before(symbol.end));
    match text.operand_from(symbol.end, Reach::Operators) {
        // The last of several goes first, and so does a composition.
        Some(right) if !matches!(text.word(right.end), "$" | "@" | "." | "`" | "\\") => {
            habit.edit(whole, "(").edit(text.after(right.end - 1), ")")
        }
        _ => habit,
    }
}

/// `f . g . h`, all at its first dot.
pub(super) fn composition(text: Text<'_>, at: usize) -> Habit {
    let habit = Habit::new(
        at,
        "there is no composition; write `\\x. f (g x)` for `f . g`",
    );
    let first = text.operand_before(at, Reach::Application);
    let is_later = |it: &Range<usize>| {
        it.start > 1 && text.is(it.start - 1, Dot) && !text.touches(it.start - 2)
    };
    let Some(first) = first.filter(|it| !is_later(it)) else {
        return habit;
    };
    let (mut functions, mut end) = (vec![text.source(first.clone())], at);
    while text.is(end, Dot) {
        let Some(next) = text.operand_from(end + 1, Reach::Application) else {
            return habit;
        };
        end = next.end;
        functions.push(text.source(next));
    }
    let (name, closers) = (text.fresh_name(), ")".repeat(functions.len()));
    let written = format!("(\\{name}. {} {name}{closers}", functions.join(" ("));
    habit.edit(text.0.span(first.start..end), written)
}

/// ``a `f` b``
pub(super) fn infix_name(text: Text<'_>, at: usize) -> Habit {
    let advice = "a function stands before its arguments";
    infix(text, at..at + 3, Reach::Application, advice, |a, b| {
        Some(format!(
            "{} {} {}",
            text.word(at + 1),
            text.argument(a),
            text.argument(b)
        ))
    })
}

/// `l !! n`
pub(super) fn index(text: Text<'_>, at: usize) -> Habit {
    let advice = "there is no `!!`; `nth n l` gives the element as an option";
    infix(text, at..at + 2, Reach::Application, advice, |l, n| {
        Some(format!(
            "from_some (nth {} {})",
            text.argument(n),
            text.argument(l)
        ))
    })
}

/// `a ^ b`, which in OCaml joins strings.
pub(super) fn power(text: Text<'_>, symbol: Range<usize>) -> Habit {
    let is_text = |at| text.is(at, TokenKind::Text);
    if symbol.len() == 1 && (0..text.len()).any(is_text) {
        let advice = "strings are lists, and are joined with `++`";
        return Habit::new(symbol.start, advice).edit(text.span(symbol.start), "++");
    }
    let advice = "there is no operator for powers; write `power a b`, or `a * a`";
    infix(text, symbol, Reach::Application, advice, |a, b| {
        Some(format!("power {} {}", text.argument(a), text.argument(b)))
    })
}

/// `[a..b]`
pub(super) fn range(text: Text<'_>, at: usize) -> Habit {
    let advice = "there is no `[a..b]`; the function `range` builds that list";
    let habit = Habit::new(at, advice).stopping(at..=at + 1);
    let ends = (text.operand_before(at, Reach::Operators))
        .zip(text.operand_from(at + 2, Reach::Operators));
    match ends.filter(|(a, b)| a.start > 0 && text.closer(a.start - 1) == Some(b.end)) {
        Some((a, b)) => {
            let whole = text.0.span(a.start - 1..b.end + 1);
            habit.edit(
                whole,
                format!("(range {} {})", text.argument(a), text.argument(b)),
            )
        }
        None => habit,
    }
}

/// `[body | pattern <- list, condition, …]`
pub(super) fn comprehension(text: Text<'_>, open: usize, bar: usize) -> Habit {
    let advice = "there are no comprehensions; use `map`, `filter` and `concat_map`";
    let habit = Habit::new(bar, advice).stopping(bar..=text.len());
    match text
        .closer(open)
        .and_then(|close| Some((close, unfolded(text, open, bar, close)?)))
    {
        Some((close, written)) => habit.edit(text.0.span(open..close + 1), written),
        None => habit,
    }
}

fn unfolded(text: Text<'_>, open: usize, bar: usize, close: usize) -> Option<String> {
    let (mut clauses, mut start, mut arrow, mut at) = (Vec::new(), bar + 1, None, bar + 1);
    while at <= close {
        if text.is(at, Comma) || at == close {
            clauses.push((Some(start..at).filter(|it| !it.is_empty())?, arrow.take()));
            start = at + 1;
        } else if text.is(at, Less) && text.is(at + 1, Minus) && text.touches(at) {
            arrow = Some(at);
        }
        at = text.closer(at).unwrap_or(at) + 1;
    }
    clauses.first()?.1.filter(|_| open + 1 < bar)?;
    let (mut written, mut is_list) = (text.source(open + 1..bar).to_owned(), false);
    for (clause, arrow) in clauses.into_iter().rev() {
        written = match arrow {
            Some(at) if clause.start < at && at + 2 < clause.end => {
                let function = if is_list { "concat_map" } else { "map" };
                let (pattern, list) = (
                    text.argument(clause.start..at),
                    text.argument(at + 2..clause.end),
                );
                format!("{function} (\\{pattern}. {written}) {list}")
            }
            None if is_list => format!("if {} then {written} else []", text.source(clause)),
            None => format!("if {} then [{written}] else []", text.source(clause)),
            Some(_) => return None,
        };
        is_list = true;
    }
    Some(format!("({written})"))
}
