//! What the editor draws in and over the text: hints, hovers, lenses and colours.

use super::commands::{RUN, SHOW_DERIVATION};
use super::lines::Lines;
use super::state::{Patience, State, WHOLE_FILE, in_background, lock};
use bllp_analysis::{File, Item, Namespace};
use bllp_ide::{self as ide, HintKind, Lens, Role, Unsettled};
use serde::{Deserialize, Serialize};
use serde_json::json;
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

pub(super) fn legend() -> SemanticTokensLegend {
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

pub(super) fn declared<'a>(file: File<'a>, name: &str) -> Option<Item<'a>> {
    let item = file.lookup(Namespace::Term, name)?.item;
    (item.file().id() == file.id()).then_some(item)
}

impl State {
    /// Visits the settled items of a range. If any is left out, the client is told to ask again.
    async fn each_settled(
        &self,
        uri: &Url,
        range: Range,
        can_refresh: bool,
        mut visit: impl FnMut(Item<'_>, &Lines),
    ) -> Result<()> {
        let patience = if can_refresh {
            Patience::Brief
        } else {
            Patience::Ordinary
        };
        self.settle(uri, range, patience).await;
        let mut is_partial = false;
        self.each_item(uri, range, |item, lines, unsettled| {
            match unsettled.contains(item) {
                true => is_partial = true,
                false => visit(item, lines),
            }
        })
        .await?;
        if is_partial {
            lock(&self.outbox).answered_in_part();
            self.changed();
        }
        Ok(())
    }

    pub(super) async fn hints(&self, params: InlayHintParams) -> Result<Vec<InlayHint>> {
        let (uri, range) = (&params.text_document.uri, params.range);
        let mut hints = Vec::new();
        self.each_settled(
            uri,
            range,
            self.abilities().refreshes_hints,
            |item, lines| {
                let all = ide::hints(item, &self.settings().options).into_iter();
                let all = all.map(|hint| (lines.position(hint.offset), hint));
                let asked =
                    all.filter(|(position, _)| (range.start..=range.end).contains(position));
                hints.extend(
                    asked.map(|(position, hint)| self.hint(uri, item, lines, position, hint)),
                );
            },
        )
        .await?;
        Ok(hints)
    }

    fn hint(
        &self,
        uri: &Url,
        item: Item<'_>,
        lines: &Lines,
        position: Position,
        hint: ide::Hint,
    ) -> InlayHint {
        let name = item.name().map_or("", |name| &name.text);
        let is_found_again =
            declared(item.file(), name).is_some_and(|found| found.id() == item.id());
        let kind = HINT_KINDS.iter().find(|(kind, _)| *kind == hint.kind);
        let (tooltip_later, edits_later) = (
            self.abilities().resolves_tooltips,
            self.abilities().resolves_hint_edits,
        );
        InlayHint {
            position,
            label: hint.label.into(),
            kind: (hint.kind == HintKind::Type).then_some(InlayHintKind::TYPE),
            text_edits: (!edits_later)
                .then(|| self.hint_edits(item, lines, hint.kind))
                .flatten(),
            tooltip: (!tooltip_later || !is_found_again)
                .then(|| self.tooltip(item))
                .flatten(),
            padding_left: Some(hint.kind != HintKind::Uses),
            padding_right: None,
            data: kind
                .filter(|_| is_found_again)
                .map(|(_, kind)| json!({"uri": uri, "name": name, "kind": kind})),
        }
    }

    pub(super) async fn resolve_hint(&self, mut hint: InlayHint) -> InlayHint {
        let data = hint
            .data
            .clone()
            .and_then(|data| serde_json::from_value(data).ok());
        let Some(HintData { uri, name, kind }) = data else {
            return hint;
        };
        self.settle_with(&uri, Patience::Ordinary, |file, _, unsettled| {
            declared(file, &name).is_some_and(|item| unsettled.contains(item))
        })
        .await;
        hint.text_edits = self.read(&uri, |file, lines| {
            let item = declared(file, &name).filter(|&item| !Unsettled::of(file).contains(item))?;
            hint.tooltip = self.tooltip(item);
            self.hint_edits(
                item,
                lines,
                HINT_KINDS.iter().find(|(_, name)| *name == kind)?.0,
            )
        });
        hint
    }

    fn tooltip(&self, item: Item<'_>) -> Option<InlayHintTooltip> {
        let tooltip = ide::hint_tooltip(item, &self.settings().options);
        self.abilities().markup(&tooltip).map(Into::into)
    }

    fn hint_edits(&self, item: Item<'_>, lines: &Lines, kind: HintKind) -> Option<Vec<TextEdit>> {
        Some(lines.edits(ide::hint_edits(item, kind, &self.settings().options)?))
    }

    pub(super) async fn hover(&self, place: TextDocumentPositionParams) -> Result<Option<Hover>> {
        let at = Range::new(place.position, place.position);
        self.settle(&place.text_document.uri, at, Patience::Ordinary)
            .await;
        let found = self.read_at(&place, |file, lines, offset| {
            let hover = ide::hover(file, offset, self.settings().options.model)?;
            Some((lines.range(&hover.range), hover))
        });
        let Some((range, hover)) = found else {
            return Ok(None);
        };
        let contents = in_background(|_| hover.contents()).await?;
        Ok(self.abilities().markup(&contents).map(|contents| Hover {
            contents: HoverContents::Markup(contents),
            range: Some(range),
        }))
    }

    pub(super) async fn lenses(&self, uri: &Url) -> Result<Vec<CodeLens>> {
        let mut lenses = Vec::new();
        if !self.settings().code_lens {
            return Ok(lenses);
        }
        self.each_settled(
            uri,
            WHOLE_FILE,
            self.abilities().refreshes_lenses,
            |item, lines| {
                for (lens, name) in ide::lenses(item).zip(item.name().into_iter().cycle()) {
                    let (title, command) = match lens {
                        Lens::Run => ("Run", RUN),
                        Lens::Derivation => ("Derivation", SHOW_DERIVATION),
                    };
                    let target = json!({"textDocument": {"uri": uri}, "name": &*name.text});
                    lenses.push(CodeLens {
                        range: lines.range(&item.absolute(name.span)),
                        command: Some(Command::new(
                            title.into(),
                            command.into(),
                            Some(vec![target]),
                        )),
                        data: None,
                    });
                }
            },
        )
        .await?;
        Ok(lenses)
    }

    pub(super) async fn tokens(&self, uri: &Url, range: Range) -> Result<SemanticTokens> {
        let (mut data, mut previous) = (Vec::new(), Position::default());
        self.each_item(uri, range, |item, lines, _| {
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
                data.push(SemanticToken {
                    delta_line: start.line - previous.line,
                    delta_start: start.character - column,
                    length: end.character - start.character,
                    token_type: kind.unwrap_or_default() as u32,
                    token_modifiers_bitset: u32::from(name.is_declaration)
                        | u32::from(name.is_built_in) << 1,
                });
                previous = start;
            }
        })
        .await?;
        Ok(SemanticTokens {
            result_id: None,
            data,
        })
    }
}
