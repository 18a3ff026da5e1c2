//! What the client can do.

use super::lines::Encoding;
use bllp_ide::Markup;
use serde_json::Value;
use tower_lsp::lsp_types::*;

#[derive(Default)]
pub(crate) struct Abilities {
    pub(crate) encoding: Encoding,
    markdown_in_hovers: bool,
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
    pub(crate) wants_checked: bool,
}

impl Abilities {
    pub(crate) fn of(capabilities: &ClientCapabilities) -> Self {
        let all = serde_json::to_value(capabilities).unwrap_or_default();
        let has = |path: &str| all.pointer(path) == Some(&Value::Bool(true));
        let list = |path: &str| all.pointer(path).and_then(Value::as_array);
        let lists = |path, entry: &str| list(path).is_some_and(|list| list.contains(&entry.into()));
        let resolves = |entry| lists("/textDocument/inlayHint/resolveSupport/properties", entry);
        let formats = "/textDocument/hover/contentFormat";
        Self {
            encoding: match lists("/general/positionEncodings", "utf-8") {
                true => Encoding::Utf8,
                false => Encoding::Utf16,
            },
            markdown_in_hovers: list(formats).is_none() || lists(formats, "markdown"),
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
            wants_checked: has("/experimental/bllpChecked"),
        }
    }

    /// None if it is empty.
    pub(crate) fn markup(&self, markup: &Markup) -> Option<MarkupContent> {
        let (kind, value) = match self.markdown_in_hovers {
            true => (MarkupKind::Markdown, markup.to_markdown()),
            false => (MarkupKind::PlainText, markup.to_plain_text()),
        };
        (!markup.is_empty()).then_some(MarkupContent { kind, value })
    }
}
