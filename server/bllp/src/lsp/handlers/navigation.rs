//! Finding one's way: definitions, highlights, symbols, folds and selections.

use crate::lsp::protocol::lines::{Lines, WHOLE_FILE};
use crate::lsp::protocol::written::List;
use crate::lsp::state::State;
use bllp_analysis::Item;
use bllp_ide::{self as ide, Role};
use serde_json::Value;
use std::collections::HashSet;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

pub(crate) fn definition(state: &State, place: &TextDocumentPositionParams) -> Option<Location> {
    state.read_at(place, |file, _, offset| {
        let found = ide::definition(file, offset)?;
        state.location(file.database(), found.file, &found.range)
    })
}

pub(crate) fn highlights(
    state: &State,
    place: &TextDocumentPositionParams,
) -> Option<Vec<DocumentHighlight>> {
    state.read_at(place, |file, lines, offset| {
        let highlight = |found: ide::Reference| DocumentHighlight {
            range: lines.range(&found.range),
            kind: Some(match found.is_declaration {
                true => DocumentHighlightKind::WRITE,
                false => DocumentHighlightKind::READ,
            }),
        };
        Some(
            ide::highlights(file, offset)?
                .into_iter()
                .map(highlight)
                .collect(),
        )
    })
}

pub(crate) async fn symbols(state: &State, uri: &Url) -> Result<Value> {
    let (mut symbols, abilities) = (List::default(), state.abilities());
    let visit = |item: Item<'_>, lines: &Lines, _: &_| {
        let Some(outer) = ide::symbol(item) else {
            return;
        };
        let outer = nested(outer, lines, abilities.all_symbol_kinds);
        if abilities.nested_symbols {
            return symbols.push(outer);
        }
        let inner = outer.children.iter().flatten();
        let inner = inner.map(|inner| (inner, Some(outer.name.clone())));
        for (symbol, container) in [(&outer, None)].into_iter().chain(inner) {
            let location = Location::new(uri.clone(), symbol.range);
            symbols.push(flat(symbol.name.clone(), symbol.kind, location, container));
        }
    };
    state.each_item(uri, WHOLE_FILE, visit).await?;
    Ok(symbols.into_result())
}

pub(crate) async fn search(state: &State, query: &str) -> Vec<SymbolInformation> {
    state.index_roots().await;
    let db = state.analysis.read();
    let mut seen = HashSet::new();
    let describe = |symbol: ide::Symbol| {
        let file = db
            .file(symbol.file)
            .filter(|_| !state.is_copy(symbol.file))?;
        if (file.real_path()).is_some_and(|path| !seen.insert((path, symbol.name_range.start))) {
            return None;
        }
        let location = state.location(&db, symbol.file, &symbol.name_range)?;
        let container = file.origin().name();
        Some(flat(
            symbol.name,
            kind(symbol.role, state.abilities().all_workspace_symbol_kinds),
            location,
            Some(container),
        ))
    };
    ide::search(&db, query)
        .into_iter()
        .filter_map(describe)
        .collect()
}

pub(crate) async fn folds(state: &State, uri: &Url) -> Result<Value> {
    let mut folds = Vec::new();
    state
        .each_item(uri, WHOLE_FILE, |item, lines, _| {
            for fold in ide::folds(item) {
                let Range { start, end } = lines.range(&fold.range);
                folds.extend((start.line < end.line).then(|| FoldingRange {
                    start_line: start.line,
                    end_line: end.line,
                    kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
                    ..Default::default()
                }));
            }
        })
        .await?;
    folds.dedup_by_key(|fold| fold.start_line);
    folds.truncate(state.abilities().most_folds.unwrap_or(usize::MAX));
    let mut list = List::default();
    list.extend(folds);
    Ok(list.into_result())
}

pub(crate) fn selections(
    state: &State,
    params: &SelectionRangeParams,
) -> Option<Vec<SelectionRange>> {
    state.read(&params.text_document.uri, |file, lines| {
        let chain = |&position: &Position| {
            let ranges = ide::selections(file, lines.offset(position));
            ranges
                .iter()
                .rev()
                .fold(None, |parent: Option<SelectionRange>, range| {
                    Some(SelectionRange {
                        range: lines.range(range),
                        parent: parent.map(Box::new),
                    })
                })
        };
        params.positions.iter().map(chain).collect()
    })
}

#[expect(deprecated, reason = "the struct has no other constructor")]
fn nested(symbol: ide::Symbol, lines: &Lines, all_kinds: bool) -> DocumentSymbol {
    let children: Vec<_> = symbol
        .constructors
        .into_iter()
        .map(|inner| nested(inner, lines, all_kinds))
        .collect();
    DocumentSymbol {
        name: symbol.name,
        detail: symbol.detail,
        kind: if children.is_empty() {
            kind(symbol.role, all_kinds)
        } else {
            SymbolKind::ENUM
        },
        tags: None,
        deprecated: None,
        range: lines.range(&symbol.range),
        selection_range: lines.range(&symbol.name_range),
        children: (!children.is_empty()).then_some(children),
    }
}

#[expect(deprecated, reason = "the struct has no other constructor")]
fn flat(
    name: String,
    kind: SymbolKind,
    location: Location,
    container_name: Option<String>,
) -> SymbolInformation {
    SymbolInformation {
        name,
        kind,
        tags: None,
        deprecated: None,
        location,
        container_name,
    }
}

fn kind(role: Role, all_kinds: bool) -> SymbolKind {
    match role {
        Role::Constructor if !all_kinds => SymbolKind::CONSTRUCTOR,
        Role::Type | Role::TypeVariable if !all_kinds => SymbolKind::CLASS,
        Role::Definition => SymbolKind::FUNCTION,
        Role::Constructor => SymbolKind::ENUM_MEMBER,
        Role::Type | Role::TypeVariable => SymbolKind::STRUCT,
        Role::File => SymbolKind::MODULE,
        Role::Parameter | Role::Variable | Role::Continuation | Role::Size => SymbolKind::CONSTANT,
    }
}
