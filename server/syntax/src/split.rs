//! A file to its items, each of which is parsed on its own.

use crate::lexer::line_breaks;
use crate::surface::{TokenKind, lex};
use std::ops::Range;

/// Cuts `text` into pieces that cover it. Each begins at an item's documentation, or at its keyword
/// if it has none, and runs up to the next. What comes before the first item is a piece too.
///
/// Splitting again from the start of any piece gives the same pieces from there on.
pub fn split(text: &str) -> Vec<Range<usize>> {
    let mut starts = vec![0];
    let mut documentation = None;
    let mut previous_end = None;
    let mut binders = Binders::default();
    for token in lex(text) {
        let Range { start, end } = token.span.range();
        let is_inside_line = || previous_end.is_some_and(|at| line_breaks(&text[at..start]) == 0);
        let is_item =
            token.kind.starts_item() && !(binders.misuses(token.kind) && is_inside_line());
        binders.pass(token.kind, is_item);
        if is_item || token.kind == TokenKind::Comment {
            let breaks = previous_end.map(|previous| line_breaks(&text[previous..start]));
            let block = documentation.filter(|_| breaks == Some(1)).unwrap_or(start);
            if is_item && block > 0 {
                starts.push(block);
            }
            documentation = (!is_item && breaks != Some(0)).then_some(block);
        } else {
            documentation = None;
        }
        previous_end = Some(end);
    }
    let ends = starts.iter().skip(1).copied().chain([text.len()]);
    starts.iter().zip(ends).map(|(&a, b)| a..b).collect()
}

/// Finds `data` and `type` where a definition binds a name. That is an error either way, but to
/// start an item there, and at each use, would make several errors of one.
#[derive(Default)]
struct Binders {
    in_definition: bool,
    expects_name: bool,
    misused: Option<TokenKind>,
}

impl Binders {
    fn misuses(&self, kind: TokenKind) -> bool {
        matches!(kind, TokenKind::Data | TokenKind::Type)
            && (self.in_definition && self.expects_name || self.misused == Some(kind))
    }

    fn pass(&mut self, kind: TokenKind, starts_item: bool) {
        use TokenKind::*;
        if starts_item {
            (self.in_definition, self.misused) = (kind == Def, None);
        }
        match kind {
            Data | Type if !starts_item => self.misused = Some(kind),
            Name | Comment => {}
            _ => self.expects_name = matches!(kind, Def | Lambda | Mu | Let | LetStrict | Bar),
        }
    }
}

/// The comments that an item's text begins with, without their dashes.
pub fn documentation(item: &str) -> Option<String> {
    let mut lines = Vec::new();
    for token in lex(item) {
        if token.kind != TokenKind::Comment {
            return (token.kind.starts_item() && !lines.is_empty()).then(|| lines.join("\n"));
        }
        let line = token.text(item).trim_start_matches('-');
        lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end());
    }
    None
}
