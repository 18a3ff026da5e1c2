//! Between the ASCII and the Unicode spellings of symbols.

use crate::Edit;
use crate::text::code_tokens;
use bllp_poly::Notation;
use bllp_syntax::surface::{Token, TokenKind};

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const DIGITS: &str = "0123456789";

/// Unicode if any symbol of the text is spelled so.
pub(crate) fn notation_of(text: &str) -> Notation {
    match respell(text, Notation::Ascii).is_empty() {
        true => Notation::Ascii,
        false => Notation::Unicode,
    }
}

pub(crate) fn respelled(text: &str, notation: Notation) -> String {
    apply(text, &respell(text, notation))
}

/// The edits must be in order.
pub(crate) fn apply(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut end) = (String::new(), 0);
    for (range, new) in edits {
        result.extend([&text[end..range.start], new]);
        end = range.end;
    }
    result + &text[end..]
}

/// The edits that spell every symbol in one notation, in order. Comments and names stay.
pub(crate) fn respell(text: &str, notation: Notation) -> Vec<Edit> {
    let tokens = code_tokens(text);
    let mut braces = 0_usize;
    let mut edits = Vec::new();
    for (at, &token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::OpenBrace => braces += 1,
            TokenKind::CloseBrace => braces = braces.saturating_sub(1),
            _ => {}
        }
        edits.extend(match notation {
            Notation::Ascii => to_ascii(text, token),
            // Outside a polynomial, `*` multiplies integers and keeps its look.
            Notation::Unicode if token.kind == TokenKind::Star && braces == 0 => None,
            Notation::Unicode => to_unicode(text, token, tokens.get(at + 1)),
        });
    }
    edits
}

fn to_ascii(text: &str, token: Token) -> Option<Edit> {
    let (range, spelled) = (token.span.range(), token.text(text));
    if token.kind == TokenKind::Superscript {
        return Some((range, format!("^{}", translate(spelled, RAISED, DIGITS))));
    }
    // In a term, `→` is a token of the kind of `=>`.
    let kind = if spelled == "→" {
        TokenKind::Arrow
    } else {
        token.kind
    };
    let ascii = kind.ascii().filter(|_| !spelled.is_ascii())?;
    // A word must not run into its neighbours, nor `-` into a comment, nor `<=` into `=>`.
    let joins = |c: char| !c.is_whitespace() && !"()[]{}.,".contains(c);
    let needs_room = ascii.len() > 1;
    let before = needs_room && text[..range.start].ends_with(joins);
    let after = needs_room && text[range.end..].starts_with(joins);
    let room = |is_needed| if is_needed { " " } else { "" };
    Some((range, format!("{}{ascii}{}", room(before), room(after))))
}

fn to_unicode(text: &str, token: Token, next: Option<&Token>) -> Option<Edit> {
    let mut range = token.span.range();
    let next = next.filter(|next| {
        text[range.end..next.span.start as usize]
            .chars()
            .all(|c| c == ' ')
    });
    if token.kind == TokenKind::Caret {
        let exponent = next.filter(|next| next.kind == TokenKind::Number)?;
        // Raised digits next to others would read as one exponent.
        let after = text[exponent.span.end as usize..].trim_start();
        let is_raised = |c| RAISED.contains(c);
        if after.starts_with('^')
            || after.starts_with(is_raised)
            || text[..range.start].ends_with(is_raised)
        {
            return None;
        }
        let raised = translate(exponent.text(text), DIGITS, RAISED);
        return Some((token.span.to(exponent.span).range(), raised));
    }
    let unicode = token
        .kind
        .unicode()
        .filter(|&unicode| unicode != token.text(text))?;
    if let (TokenKind::Mu | TokenKind::Forall, Some(next)) = (token.kind, next) {
        range.end = next.span.start as usize;
    }
    Some((range, unicode.to_owned()))
}

fn translate(text: &str, from: &str, to: &str) -> String {
    let digit = |c| from.chars().zip(to.chars()).find(|&(from, _)| from == c);
    text.chars()
        .map(|c| digit(c).map_or(c, |(_, to)| to))
        .collect()
}
