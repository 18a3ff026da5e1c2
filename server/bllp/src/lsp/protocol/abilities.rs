//! What the client can do.
//!
//! A message takes only the forms and the kinds that the client has declared. An optional field
//! that a client may ignore, such as a diagnostic's version, is sent to all.

use super::lines::Encoding;
use bllp_ide::Markup;
use serde_json::Value;
use tower_lsp::lsp_types::*;

#[derive(Default)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,
    markdown_in_hovers: bool,
    pub(crate) markdown_in_completions: bool,
    pub(crate) markdown_in_signatures: bool,
    /// Whether it takes kinds beyond the first 18 of the protocol, with a default for unknown ones.
    pub(crate) all_completion_kinds: bool,
    pub(crate) all_symbol_kinds: bool,
    pub(crate) all_workspace_symbol_kinds: bool,
    pub(crate) most_folds: Option<usize>,
    pub(crate) prepares_rename: bool,
    pub(crate) action_literals: bool,
    pub(crate) applies_edits: bool,
    pub(crate) related_information: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) label_details: bool,
    pub(crate) label_offsets: bool,
    pub(crate) resolves_tooltips: bool,
    pub(crate) resolves_hint_edits: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) refreshes_tokens: bool,
    pub(crate) configuration: bool,
    pub(crate) watches_files: bool,
    pub(crate) progress: bool,
    pub(crate) shows_documents: bool,
    pub(crate) wants_decided: bool,
    pub(crate) wants_checked: bool,
}

impl Abilities {
    pub(crate) fn of(capabilities: &ClientCapabilities) -> Self {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let list = |path: &str| all.pointer(path).and_then(Value::as_array);
        let lists = |path, entry: &str| list(path).is_some_and(|list| list.contains(&entry.into()));
        let resolves = |entry| lists("/textDocument/inlayHint/resolveSupport/properties", entry);
        let prefers_markdown = |path| Some(list(path)?.first()? == "markdown");
        let is_given = |path| all.pointer(path).is_some_and(|value| !value.is_null());
        Self {
            encoding: match lists("/general/positionEncodings", "utf-8") {
                true => Encoding::Utf8,
                false => Encoding::Utf16,
            },
            // A hover was Markdown before a client could say otherwise, and documentation was not.
            markdown_in_hovers: prefers_markdown("/textDocument/hover/contentFormat")
                != Some(false),
            markdown_in_completions: prefers_markdown(
                "/textDocument/completion/completionItem/documentationFormat",
            ) == Some(true),
            markdown_in_signatures: prefers_markdown(
                "/textDocument/signatureHelp/signatureInformation/documentationFormat",
            ) == Some(true),
            all_completion_kinds: is_given("/textDocument/completion/completionItemKind/valueSet"),
            all_symbol_kinds: is_given("/textDocument/documentSymbol/symbolKind/valueSet"),
            all_workspace_symbol_kinds: is_given("/workspace/symbol/symbolKind/valueSet"),
            most_folds: (all.pointer("/textDocument/foldingRange/rangeLimit"))
                .and_then(|limit| limit.as_u64()?.try_into().ok()),
            prepares_rename: has("/textDocument/rename/prepareSupport"),
            action_literals: is_given("/textDocument/codeAction/codeActionLiteralSupport"),
            applies_edits: has("/workspace/applyEdit"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            label_details: has("/textDocument/completion/completionItem/labelDetailsSupport"),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            resolves_tooltips: resolves("tooltip"),
            resolves_hint_edits: resolves("textEdits"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            configuration: has("/workspace/configuration"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            progress: has("/window/workDoneProgress"),
            shows_documents: has("/window/showDocument/support"),
            wants_decided: has("/experimental/bllpDecided"),
            wants_checked: has("/experimental/bllpChecked"),
        }
    }

    /// For a hover or a tooltip. None if it is empty.
    pub(crate) fn markup(&self, markup: &Markup) -> Option<MarkupContent> {
        render(markup, self.markdown_in_hovers)
    }
}

/// None if it is empty.
pub(crate) fn render(markup: &Markup, is_markdown: bool) -> Option<MarkupContent> {
    let (kind, value) = match is_markdown {
        true => (MarkupKind::Markdown, markup.to_markdown()),
        false => (MarkupKind::PlainText, markup.to_plain_text()),
    };
    (!markup.is_empty()).then_some(MarkupContent { kind, value })
}
