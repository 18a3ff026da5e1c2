//! The outline of a file, and the ranges that fold or that a selection grows through.

use crate::Role;
use crate::text::{brackets, code_span, code_tokens, fits, relative, touches};
use crate::wording::SHOWN;
use bllp_analysis::{Database, File, FileId, Item};
use bllp_syntax::Span;
use bllp_syntax::surface::{self as ast, Poly, PolyKind, TermKind, Type, TypeKind};
use bllp_syntax::surface::{Parse, TokenKind, lex};
use std::ops::Range;

/// The most results of a search.
const MOST_FOUND: usize = 500;
/// The most steps of a growing selection. Clients read them as nested JSON, to a limited depth.
const MOST_SELECTIONS: usize = 64;

pub struct Symbol {
    pub name: String,
    pub role: Role,
    /// The plain shape of its type.
    pub detail: Option<String>,
    pub file: FileId,
    pub range: Range<usize>,
    pub name_range: Range<usize>,
    pub constructors: Vec<Symbol>,
}

/// What an item declares or imports, even if it has a syntax error.
pub fn symbol(item: Item<'_>) -> Option<Symbol> {
    let symbol = |name: &ast::Name, role| Symbol {
        name: name.text.to_string(),
        role,
        detail: None,
        file: item.file().id(),
        range: item.absolute(name.span),
        name_range: item.absolute(name.span),
        constructors: Vec::new(),
    };
    let constructors = item.tree().constructors().into_iter();
    Some(Symbol {
        detail: item.interface().map(|known| known.show_shape(SHOWN)),
        range: item.absolute(code_span(item.text())?),
        constructors: constructors
            .map(|name| symbol(name, Role::Constructor))
            .collect(),
        ..symbol(item.name()?, Role::of_item(item))
    })
}

/// The declarations of all files whose names have the letters of the query, shortest first.
pub fn search(db: &Database, query: &str) -> Vec<Symbol> {
    let mut found = Vec::new();
    for item in db
        .files()
        .flat_map(File::items)
        .filter(|&item| Role::of_item(item) != Role::File)
    {
        let names = item.name().into_iter().chain(item.tree().constructors());
        let names = names
            .enumerate()
            .filter(|(_, name)| fits(query, &name.text));
        found.extend(names.map(|(at, name)| (&name.text, item, at.checked_sub(1))));
    }
    found.sort_by_key(|(name, ..)| (!name.contains(query), name.len()));
    let describe = |(_, item, constructor)| match constructor {
        Some(at) => symbol(item)?.constructors.into_iter().nth(at),
        None => symbol(item),
    };
    found
        .into_iter()
        .take(MOST_FOUND)
        .filter_map(describe)
        .collect()
}

pub struct Fold {
    pub range: Range<usize>,
    pub is_comment: bool,
}

/// Outer ones first. Some lie on one line, and so fold nothing.
pub fn folds(item: Item<'_>) -> Vec<Fold> {
    let text = item.text();
    let mut comments = Vec::<Span>::new();
    for token in lex(text).filter(|token| token.kind == TokenKind::Comment) {
        let (start, line) = (
            token.span.start as usize,
            text[..token.span.start as usize].trim_end_matches([' ', '\t']),
        );
        let gap = |last: &Span| text[last.end as usize..start].trim_end_matches([' ', '\t']);
        match comments.last_mut() {
            Some(last) if matches!(gap(last), "\n" | "\r" | "\r\n") => *last = last.to(token.span),
            _ if line.is_empty() || line.ends_with(['\n', '\r']) => comments.push(token.span),
            _ => {}
        }
    }
    let code = code_span(text)
        .into_iter()
        .chain(brackets(&code_tokens(text)));
    let spans = code
        .map(|span| (span, false))
        .chain(comments.into_iter().map(|span| (span, true)));
    let fold = |(span, is_comment)| Fold {
        range: item.absolute(span),
        is_comment,
    };
    let mut folds: Vec<_> = spans.map(fold).collect();
    folds.sort_by_key(|fold| fold.range.start);
    folds
}

/// Ever larger ranges around a cursor, up to the whole file.
pub fn selections(file: File<'_>, offset: usize) -> Vec<Range<usize>> {
    let whole = 0..file.text().len_bytes();
    let Some(item) = file.item_at(offset) else {
        return vec![whole];
    };
    let (text, at) = (item.text(), relative(item, offset));
    let touched = lex(text).filter(|token| touches(token.span, at));
    let token = touched
        .max_by_key(|token| token.kind == TokenKind::Name)
        .map(|token| token.span);
    let mut spans = brackets(&code_tokens(text));
    if let Parse::Item(syntax) = item.tree() {
        item_spans(syntax, &mut spans);
    }
    spans.extend(code_span(text));
    spans.push(Span::from(0..text.trim_end().len()));
    spans.sort_by_key(|span| span.end - span.start);
    let mut chain = Vec::from_iter(token.map(|span| item.absolute(span)));
    for range in spans
        .into_iter()
        .map(|span| item.absolute(span))
        .chain([whole])
    {
        let inner = chain.last().cloned().unwrap_or(offset..offset);
        if range.start <= inner.start && inner.end <= range.end && chain.last() != Some(&range) {
            chain.push(range);
        }
    }
    if chain.len() > MOST_SELECTIONS {
        chain.drain(MOST_SELECTIONS - 3..chain.len() - 3);
    }
    chain
}

fn item_spans(item: &ast::Item, spans: &mut Vec<Span>) {
    match item {
        ast::Item::Def(def) => {
            def.signature.iter().for_each(|ty| type_spans(ty, spans));
            for cost in &def.costs {
                spans.push(cost.span);
                poly_spans(&cost.bound, spans);
            }
            spans.extend(def.patterns.iter().map(|pattern| pattern.span));
            let inner = def.terms.iter().flat_map(|term| term.kind.parameters());
            for parameter in def.parameters.iter().chain(inner) {
                spans.push(parameter.span);
                parameter.ty.iter().for_each(|ty| type_spans(ty, spans));
            }
            for term in &def.terms {
                spans.push(term.span);
                match &term.kind {
                    TermKind::Ascription(_, ty) => type_spans(ty, spans),
                    TermKind::Instantiation(_, formula) => type_spans(&formula.body, spans),
                    TermKind::Match(_, cases) => {
                        spans.extend(
                            cases
                                .iter()
                                .map(|it| def[it.pattern].span.to(def[it.body].span)),
                        );
                    }
                    _ => {}
                }
            }
        }
        ast::Item::Assume(ast::Assume { ty, .. })
        | ast::Item::Alias(ast::Alias { body: ty, .. }) => {
            type_spans(ty, spans);
        }
        ast::Item::Data(data) => {
            for ast::Constructor { name, fields } in &data.constructors {
                spans.extend(fields.last().map(|last| name.span.to(last.span)));
                fields.iter().for_each(|field| type_spans(field, spans));
            }
        }
        ast::Item::Import(_) | ast::Item::CalculusPaper => {}
    }
}

fn type_spans(ty: &Type, spans: &mut Vec<Span>) {
    spans.push(ty.span);
    match &ty.kind {
        TypeKind::Bot => {}
        TypeKind::Named {
            sizes, arguments, ..
        } => {
            sizes
                .iter()
                .flatten()
                .for_each(|size| poly_spans(size, spans));
            arguments
                .iter()
                .for_each(|argument| type_spans(argument, spans));
        }
        TypeKind::Arrow(arrow) => {
            type_spans(&arrow.argument, spans);
            type_spans(&arrow.result, spans);
        }
        TypeKind::Labelled(inner, _)
        | TypeKind::Not(_, inner)
        | TypeKind::Forall(_, inner)
        | TypeKind::Exists(_, inner) => type_spans(inner, spans),
    }
}

fn poly_spans(poly: &Poly, spans: &mut Vec<Span>) {
    spans.push(poly.span);
    if let PolyKind::Add(parts) | PolyKind::Multiply(parts) = &poly.kind {
        parts.iter().for_each(|part| poly_spans(part, spans));
    }
}
