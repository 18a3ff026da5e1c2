//! What the editor draws in and over the text: hints, hovers, lenses and colours.

use super::commands::{RUN, SHOW_DERIVATION};
use super::target::declared;
use crate::lsp::background::in_background;
use crate::lsp::lock::lock;
use crate::lsp::protocol::lines::{Lines, WHOLE_FILE};
use crate::lsp::protocol::written::List;
use crate::lsp::state::State;
use crate::lsp::state::waiting::Patience;
use bllp_analysis::Item;
use bllp_ide::{self as ide, HintKind, Kept, Lens, Role, Unsettled};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;

const TOKEN_TYPES: [(Role, &str); 9] = [
    (Role::Parameter, "parameter"),
    (Role::Variable, "variable"),
    (Role::Continuation, "label"),
    (Role::Definition, "function"),
    (Role::Constructor, "enumMember"),
    (Role::Type, "type"),
    (Role::TypeVariable, "typeParameter"),
    (Role::Size, "property"),
    (Role::File, "namespace"),
];

pub(crate) fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend {
        token_types: TOKEN_TYPES
            .map(|(_, name)| SemanticTokenType::new(name))
            .into(),
        token_modifiers: vec![
            SemanticTokenModifier::DECLARATION,
            SemanticTokenModifier::DEFAULT_LIBRARY,
        ],
    }
}

/// Finds a hint's definition again by its name, since the text may have moved.
#[derive(Serialize, Deserialize)]
struct HintData {
    uri: Url,
    name: String,
    /// `weight`, `type` or `uses`.
    kind: String,
}

const HINT_KINDS: [(HintKind, &str); 3] = [
    (HintKind::Weight, "weight"),
    (HintKind::Type, "type"),
    (HintKind::Uses, "uses"),
];

/// Visits the items of a range, each with whether it is settled. If any is not, the client is told
/// to ask again.
async fn each_settled(
    state: &State,
    uri: &Url,
    range: Range,
    can_refresh: bool,
    mut visit: impl FnMut(Item<'_>, &Lines, bool),
) -> Result<()> {
    let patience = if can_refresh {
        Patience::Brief
    } else {
        Patience::Ordinary
    };
    state.settle(uri, range, patience).await;
    let mut is_partial = false;
    state
        .each_item(uri, range, |item, lines, unsettled| {
            is_partial |= unsettled.may_change(item);
            visit(item, lines, !unsettled.contains(item));
        })
        .await?;
    if is_partial {
        lock(&state.outbox).answered_in_part();
        state.changed();
    }
    Ok(())
}

/// Nothing is kept for a file that the client has not opened.
fn with_kept<T>(state: &State, item: Item<'_>, show: impl FnOnce(&mut Kept) -> T) -> T {
    match item.file().is_open() {
        true => show(&mut state.kept.entry(item.file().id()).or_default()),
        false => show(&mut Kept::default()),
    }
}

pub(crate) async fn hints(state: &State, params: InlayHintParams) -> Result<Value> {
    let (uri, range) = (&params.text_document.uri, params.range);
    let (mut hints, options) = (List::default(), state.settings().options);
    each_settled(
        state,
        uri,
        range,
        state.abilities().refreshes_hints,
        |item, lines, is_settled| {
            let (all, is_old) =
                with_kept(state, item, |kept| kept.hints(item, is_settled, &options));
            let all = all
                .into_iter()
                .map(|hint| (lines.position(hint.offset), hint));
            let asked = all.filter(|(position, _)| (range.start..=range.end).contains(position));
            hints.extend(asked.map(|(position, hint)| match is_old {
                true => old_hint(position, hint),
                false => inlay_hint(state, uri, item, lines, position, hint),
            }));
        },
    )
    .await?;
    Ok(hints.into_result())
}

/// It has nothing to write into the source.
fn old_hint(position: Position, hint: ide::Hint) -> InlayHint {
    let why = "This was the bound of an earlier text. It stays until there is a new result.";
    InlayHint {
        position,
        label: hint.label.into(),
        kind: None,
        text_edits: None,
        tooltip: Some(why.to_owned().into()),
        padding_left: Some(true),
        padding_right: None,
        data: None,
    }
}

fn inlay_hint(
    state: &State,
    uri: &Url,
    item: Item<'_>,
    lines: &Lines,
    position: Position,
    hint: ide::Hint,
) -> InlayHint {
    let name = item.name().map_or("", |name| &name.text);
    let is_found_again = declared(item.file(), name).is_some_and(|found| found.id() == item.id());
    let kind = HINT_KINDS.iter().find(|(kind, _)| *kind == hint.kind);
    let (tooltip_later, edits_later) = (
        state.abilities().resolves_tooltips,
        state.abilities().resolves_hint_edits,
    );
    InlayHint {
        position,
        label: hint.label.into(),
        kind: (hint.kind == HintKind::Type).then_some(InlayHintKind::TYPE),
        text_edits: (!edits_later)
            .then(|| hint_edits(state, item, lines, hint.kind))
            .flatten(),
        tooltip: (!tooltip_later || !is_found_again)
            .then(|| tooltip(state, item))
            .flatten(),
        padding_left: Some(hint.kind != HintKind::Uses),
        padding_right: None,
        data: kind
            .filter(|_| is_found_again)
            .map(|(_, kind)| json!({"uri": uri, "name": name, "kind": kind})),
    }
}

pub(crate) async fn resolve_hint(state: &State, mut hint: InlayHint) -> InlayHint {
    let data = hint
        .data
        .clone()
        .and_then(|data| serde_json::from_value(data).ok());
    let Some(HintData { uri, name, kind }) = data else {
        return hint;
    };
    state
        .settle_with(&uri, Patience::Ordinary, |file, _, unsettled| {
            declared(file, &name).is_some_and(|item| unsettled.contains(item))
        })
        .await;
    hint.text_edits = state.read(&uri, |file, lines| {
        let item = declared(file, &name).filter(|&item| !Unsettled::of(file).contains(item))?;
        hint.tooltip = tooltip(state, item);
        hint_edits(
            state,
            item,
            lines,
            HINT_KINDS.iter().find(|(_, name)| *name == kind)?.0,
        )
    });
    hint
}

fn tooltip(state: &State, item: Item<'_>) -> Option<InlayHintTooltip> {
    let tooltip = ide::hint_tooltip(item, &state.settings().options);
    state.abilities().markup(&tooltip).map(Into::into)
}

fn hint_edits(
    state: &State,
    item: Item<'_>,
    lines: &Lines,
    kind: HintKind,
) -> Option<Vec<TextEdit>> {
    Some(lines.edits(ide::hint_edits(item, kind, &state.settings().options)?))
}

pub(crate) async fn hover(
    state: &State,
    place: TextDocumentPositionParams,
) -> Result<Option<Hover>> {
    let at = Range::new(place.position, place.position);
    state
        .settle(&place.text_document.uri, at, Patience::Ordinary)
        .await;
    let found = state.read_at(&place, |file, lines, offset| {
        let hover = ide::hover(file, offset, state.settings().options.model)?;
        Some((lines.range(&hover.range), hover))
    });
    let Some((range, hover)) = found else {
        return Ok(None);
    };
    let contents = in_background(|_| hover.contents()).await?;
    Ok(state.abilities().markup(&contents).map(|contents| Hover {
        contents: HoverContents::Markup(contents),
        range: Some(range),
    }))
}

pub(crate) async fn lenses(state: &State, uri: &Url) -> Result<Value> {
    let (mut lenses, options) = (List::default(), state.settings().options);
    if !state.settings().code_lens {
        return Ok(lenses.into_result());
    }
    each_settled(
        state,
        uri,
        WHOLE_FILE,
        state.abilities().refreshes_lenses,
        |item, lines, is_settled| {
            let shown = with_kept(state, item, |kept| kept.lenses(item, is_settled, &options));
            for (lens, range, title) in shown {
                let command = match lens {
                    Lens::Run => RUN,
                    Lens::Derivation => SHOW_DERIVATION,
                };
                let name = item.name().map_or("", |name| &name.text);
                let target = json!({"textDocument": {"uri": uri}, "name": name});
                lenses.push(CodeLens {
                    range: lines.range(&range),
                    command: Some(Command::new(title, command.into(), Some(vec![target]))),
                    data: None,
                });
            }
        },
    )
    .await?;
    Ok(lenses.into_result())
}

pub(crate) async fn tokens(state: &State, uri: &Url, range: Range) -> Result<Value> {
    let (mut data, mut previous) = (List::default(), Position::default());
    state
        .each_item(uri, range, |item, lines, _| {
            for name in ide::classify(item) {
                let Range { start, end } = lines.range(&name.range);
                if end <= range.start || range.end <= start {
                    continue;
                }
                let column = if start.line == previous.line {
                    previous.character
                } else {
                    0
                };
                let kind = TOKEN_TYPES.iter().position(|(role, _)| *role == name.role);
                data.extend([
                    start.line - previous.line,
                    start.character - column,
                    end.character - start.character,
                    kind.unwrap_or_default() as u32,
                    u32::from(name.is_declaration) | u32::from(name.is_built_in) << 1,
                ]);
                previous = start;
            }
        })
        .await?;
    Ok(data.into_field("data"))
}
