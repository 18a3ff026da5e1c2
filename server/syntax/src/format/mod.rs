//! The formatter. It prints the tokens that it read and chooses only the white space between them,
//! so comments, parentheses and the spelling of symbols stay.

mod layout;
mod print;

use crate::lexer::{is_line_break, line_breaks};
use crate::split;
use crate::surface::{Parse, Token, TokenKind, lex, parse};
use layout::Layout;

/// The text in the standard layout, with the line ending of its first line. An item with a syntax
/// error stays as it is.
pub fn format(text: &str) -> String {
    // Blank lines at the top are dropped, so they must not decide.
    let start = lex(text).next().map_or(0, |token| token.span.range().start);
    let break_after = |from: usize| Some(&text[from + text[from..].find(is_line_break)?..]);
    let ending = match break_after(start).or(break_after(0)) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    let mut formatted = String::with_capacity(text.len());
    for piece in split(text) {
        let is_last = piece.end == text.len();
        match format_piece(&text[piece.clone()], is_last) {
            Some(lines) => formatted.push_str(&lines.replace('\n', ending)),
            None => formatted.push_str(&text[piece]),
        }
    }
    formatted
}

fn format_piece(text: &str, is_last: bool) -> Option<String> {
    let tokens: Vec<Token> = lex(text).collect();
    let is_code = |token: &Token| token.kind != TokenKind::Comment;
    let mut out = String::new();
    let mut written = 0;
    match parse(text) {
        Parse::Broken(_) => return None,
        Parse::Blank => {}
        Parse::Item(item) => {
            let code = tokens.iter().position(is_code)?..tokens.iter().rposition(is_code)? + 1;
            for comment in &tokens[..code.start] {
                out.extend([comment.text(text).trim_end(), "\n"]);
            }
            let layout = Layout::new(text, &tokens[code.clone()], &item);
            out.push_str(&print::print(text, &tokens[code.clone()], layout));
            written = code.end;
        }
    }
    let end_of = |count: usize| Some(tokens.get(count.checked_sub(1)?)?.span.range().end);
    for (at, comment) in tokens.iter().enumerate().skip(written) {
        if let Some(previous) = end_of(at) {
            out.push_str(separator(&text[previous..comment.span.range().start], " "));
        }
        out.push_str(comment.text(text).trim_end());
    }
    if let Some(end) = end_of(tokens.len()) {
        out.push_str(if is_last {
            "\n"
        } else {
            separator(&text[end..], "\n")
        });
    }
    Some(out)
}

/// What stands for `space` between items and comments: at most one blank line.
fn separator(space: &str, on_one_line: &'static str) -> &'static str {
    match line_breaks(space) {
        0 => on_one_line,
        1 => "\n",
        _ => "\n\n",
    }
}
