//! What the client can do, and what the server offers.

use super::lines::Encoding;
use super::{commands, inline};
use bllp_ide::Markup;
use serde_json::Value;
use tower_lsp::lsp_types::*;

#[derive(Default)]
pub(super) struct Abilities {
    pub(super) encoding: Encoding,
    markdown_in_hovers: bool,
    pub(super) related_information: bool,
    pub(super) nested_symbols: bool,
    pub(super) versioned_edits: bool,
    pub(super) label_details: bool,
    pub(super) label_offsets: bool,
    pub(super) resolves_tooltips: bool,
    pub(super) resolves_hint_edits: bool,
    pub(super) refreshes_hints: bool,
    pub(super) refreshes_lenses: bool,
    pub(super) refreshes_tokens: bool,
    pub(super) configuration: bool,
    pub(super) watches_files: bool,
    pub(super) progress: bool,
    pub(super) shows_documents: bool,
    pub(super) wants_checked: bool,
}

impl Abilities {
    pub(super) fn of(capabilities: &ClientCapabilities) -> Self {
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
    pub(super) fn markup(&self, markup: &Markup) -> Option<MarkupContent> {
        let (kind, value) = match self.markdown_in_hovers {
            true => (MarkupKind::Markdown, markup.to_markdown()),
            false => (MarkupKind::PlainText, markup.to_plain_text()),
        };
        (!markup.is_empty()).then_some(MarkupContent { kind, value })
    }
}

pub(super) fn offered(encoding: Encoding) -> ServerCapabilities {
    let strings = |all: &[&str]| all.iter().map(|&one| one.to_owned()).collect::<Vec<_>>();
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![
            CodeActionKind::QUICKFIX,
            CodeActionKind::REFACTOR_REWRITE,
        ]),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: inline::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let hints = InlayHintOptions {
        resolve_provider: Some(true),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(match encoding {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&["["])),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&[" ", "("])),
            retrigger_characters: Some(strings(&[")"])),
            ..Default::default()
        }),
        code_action_provider: Some(actions.into()),
        code_lens_provider: Some(CodeLensOptions {
            resolve_provider: Some(false),
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: strings(&[commands::RUN, commands::SHOW_DERIVATION]),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Right(InlayHintServerCapabilities::Options(hints))),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
