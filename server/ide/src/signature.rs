//! The type of the function being applied at a cursor, and which argument is being written.

use crate::names::{Expected, Occurrence, Scan, Space, occurrences};
use crate::text::{code_tokens, relative};
use crate::wording::{bound, type_of};
use crate::{Markup, Options, Unsettled, card};
use bllp_analysis::{Declaration, File};
use bllp_syntax::surface::{self as ast, TypeKind};
use bllp_syntax::surface::{Parse, Token, TokenKind, parse};
use std::ops::Range;

/// Through how many open parentheses a function is looked for.
const MOST_LEVELS: usize = 8;

pub struct Signature {
    /// `name : type`
    pub label: String,
    /// The bytes of each argument's type in the label, and how often the argument is entered.
    pub arguments: Vec<(Range<usize>, Option<String>)>,
    pub active: usize,
    pub documentation: Markup,
}

pub fn signature(file: File<'_>, offset: usize, options: &Options) -> Option<Signature> {
    let item = file.item_at(offset.saturating_sub(1))?;
    let at = relative(item, offset);
    let mut tokens = code_tokens(item.text());
    tokens.retain(|token| token.span.start < at);
    if Scan::new(item.text(), &tokens, &file).expected != Expected::Use(Space::Term) {
        return None;
    }
    let mut is_in_argument = tokens.last()?.span.end >= at && ends_atom(tokens.last()?.kind);
    let mut rest = &tokens[..];
    let names = occurrences(item);
    for _ in 0..MOST_LEVELS {
        let (start, atoms) = application(rest);
        let active = (atoms.checked_sub(1 + usize::from(is_in_argument))).zip(rest.get(start));
        let found = active
            .and_then(|(active, head)| describe(callee(file, &names, *head)?, active, options));
        // A call is finished once the parenthesis of its last argument is closed.
        let is_closed = is_in_argument && rest.last()?.kind == TokenKind::CloseParen;
        let is_open =
            |found: &Signature| found.active + usize::from(is_closed) < found.arguments.len();
        if let Some(found) = found.filter(is_open) {
            return Some(found);
        }
        // The cursor is in an argument of the application around this one, if there is any.
        rest = &rest[..enclosing(&rest[..start])?];
        is_in_argument = false;
    }
    None
}

fn ends_atom(kind: TokenKind) -> bool {
    kind.ends_operand() && kind != TokenKind::End
}

/// Where the application that the tokens end in starts, and how many terms it has.
fn application(tokens: &[Token]) -> (usize, usize) {
    let (mut start, mut atoms) = (tokens.len(), 0);
    while let Some(last) = tokens[..start].last().filter(|last| ends_atom(last.kind)) {
        let end = start;
        start = match last.kind {
            TokenKind::CloseParen | TokenKind::CloseBracket => {
                enclosing(&tokens[..start - 1]).unwrap_or(0)
            }
            _ => start - 1,
        };
        // A list is never applied, so that was a jump.
        let is_first = !tokens[..start].last().is_some_and(|it| ends_atom(it.kind));
        if last.kind == TokenKind::CloseBracket && is_first && atoms > 0 {
            return (end, atoms);
        }
        match tokens[..start].last().map(|token| token.kind) {
            Some(TokenKind::At) => start -= 1,
            _ => atoms += 1,
        }
    }
    (start, atoms)
}

/// The position of the last `(` or `[` that is not closed.
fn enclosing(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    tokens.iter().rposition(|token| {
        match token.kind {
            TokenKind::CloseParen | TokenKind::CloseBracket => depth += 1,
            TokenKind::OpenParen | TokenKind::OpenBracket => depth -= 1,
            _ => {}
        }
        depth < 0
    })
}

fn callee<'a>(file: File<'a>, names: &[Occurrence], head: Token) -> Option<Declaration<'a>> {
    let name = names.iter().find(|name| name.name.span == head.span)?;
    Space::Term
        .lookup(file, &name.name.text)
        .filter(|_| name.local().is_none())
}

fn describe(callee: Declaration<'_>, active: usize, options: &Options) -> Option<Signature> {
    let item = callee.item;
    // While a recursive call is half typed, its definition has no type but the one it had.
    let earlier = || Some(item.previous_interface()?.show_shape(crate::wording::SHOWN));
    let ty = card::constructor_type(callee)
        .or_else(|| type_of(item))
        .or_else(earlier)?;
    let label = format!("{} : {ty}", callee.name.text);
    let interface = item
        .interface()
        .filter(|_| !Unsettled::of(item.file()).contains(item));
    let mut entries = interface
        .map(|known| card::arguments(known))
        .unwrap_or_default()
        .into_iter();
    let arguments = argument_ranges(&label)?.into_iter();
    let mut documentation = Markup::default();
    if let Some(bound) = interface.and_then(|known| bound(known, options.model, options.style)) {
        documentation.sentence(format!("Weight `{bound}`."));
    }
    documentation.comment(item.documentation());
    Some(Signature {
        arguments: arguments.map(|range| (range, entries.next())).collect(),
        label,
        active,
        documentation,
    })
}

/// None if the type takes no argument.
fn argument_ranges(label: &str) -> Option<Vec<Range<usize>>> {
    const KEYWORD: &str = "assume ";
    let Parse::Item(ast::Item::Assume(assume)) = parse(&format!("{KEYWORD}{label}")) else {
        return None;
    };
    let (mut ty, mut spans) = (&assume.ty, Vec::new());
    loop {
        ty = match &ty.kind {
            TypeKind::Forall(_, inner) | TypeKind::Labelled(inner, _) => inner,
            TypeKind::Arrow(arrow) => {
                spans.push(arrow.argument.span);
                &arrow.result
            }
            TypeKind::Not(_, argument) => break spans.push(argument.span),
            _ => break,
        };
    }
    let range = |span: bllp_syntax::Span| {
        span.start as usize - KEYWORD.len()..span.end as usize - KEYWORD.len()
    };
    (!spans.is_empty()).then(|| spans.into_iter().map(range).collect())
}
