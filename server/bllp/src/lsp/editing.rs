//! Help with writing: completion, signatures, renaming, code actions and formatting.

use super::lines::{Encoding, Lines};
use super::state::{Patience, State, in_background};
use super::workspace::sibling_names;
use bllp_analysis::{Database, File, FileId};
use bllp_ide::{self as ide, Edit, Role};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;

/// LSP's `RequestFailed`: the request is valid, and the message says why it cannot be done.
pub(super) fn refusal(message: String) -> Error {
    Error {
        code: ErrorCode::ServerError(-32803),
        message: message.into(),
        data: None,
    }
}

impl State {
    pub(super) async fn complete(
        &self,
        place: &TextDocumentPositionParams,
    ) -> Option<CompletionList> {
        let uri = &place.text_document.uri;
        self.settle_with(uri, Patience::Brief, |_, _, _| true).await;
        self.read_at(place, |file, lines, offset| {
            let found = ide::complete(file, offset, &self.settings().options, &|| {
                sibling_names(uri)
            })?;
            let range = lines.range(&found.range);
            let entries = found.entries.into_iter().enumerate();
            Some(CompletionList {
                is_incomplete: found.is_cut,
                items: entries
                    .map(|(rank, entry)| self.completion(entry, rank, range))
                    .collect(),
            })
        })
    }

    fn completion(&self, entry: ide::Completion, rank: usize, range: Range) -> CompletionItem {
        let details: Vec<_> = entry.detail.iter().chain(&entry.bound).cloned().collect();
        CompletionItem {
            kind: Some(match entry.role {
                None => CompletionItemKind::KEYWORD,
                Some(Role::Definition) => CompletionItemKind::FUNCTION,
                Some(Role::Constructor) => CompletionItemKind::CONSTRUCTOR,
                Some(Role::Type) => CompletionItemKind::STRUCT,
                Some(Role::TypeVariable) => CompletionItemKind::TYPE_PARAMETER,
                Some(Role::File) => CompletionItemKind::MODULE,
                Some(Role::Continuation) => CompletionItemKind::REFERENCE,
                Some(Role::Parameter | Role::Variable | Role::Size) => CompletionItemKind::VARIABLE,
            }),
            label_details: (entry.bound.filter(|_| self.abilities().label_details)).map(|bound| {
                CompletionItemLabelDetails {
                    detail: None,
                    description: Some(bound),
                }
            }),
            detail: (!details.is_empty()).then(|| details.join("  ")),
            documentation: self.documentation(&entry.documentation),
            sort_text: Some(format!("{rank:05}")),
            text_edit: Some(TextEdit::new(range, entry.name.clone()).into()),
            label: entry.name,
            ..Default::default()
        }
    }

    fn documentation(&self, markup: &ide::Markup) -> Option<Documentation> {
        self.abilities()
            .markup(markup)
            .map(Documentation::MarkupContent)
    }

    pub(super) async fn signature(
        &self,
        place: &TextDocumentPositionParams,
    ) -> Option<SignatureHelp> {
        self.settle_with(&place.text_document.uri, Patience::Brief, |_, _, _| true)
            .await;
        let options = self.settings().options;
        let found = self.read_at(place, |file, _, offset| {
            ide::signature(file, offset, &options)
        })?;
        let column = |offset: usize| match self.abilities().encoding {
            Encoding::Utf8 => offset as u32,
            Encoding::Utf16 => found.label[..offset].encode_utf16().count() as u32,
        };
        let parameters = found
            .arguments
            .into_iter()
            .map(|(range, entries)| ParameterInformation {
                label: match self.abilities().label_offsets {
                    true => ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
                    false => ParameterLabel::Simple(found.label[range].to_owned()),
                },
                documentation: entries.map(|text| Documentation::String(text.replace('`', ""))),
            });
        let signature = SignatureInformation {
            parameters: Some(parameters.collect()),
            label: found.label,
            documentation: self.documentation(&found.documentation),
            active_parameter: None,
        };
        Some(SignatureHelp {
            signatures: vec![signature],
            active_signature: Some(0),
            active_parameter: Some(found.active as u32),
        })
    }

    pub(super) fn prepare_rename(
        &self,
        place: &TextDocumentPositionParams,
    ) -> Result<Option<Range>> {
        let prepared = self.read_at(place, |file, lines, offset| {
            Some(
                ide::prepare_rename(file, offset)
                    .transpose()?
                    .map(|range| lines.range(&range)),
            )
        });
        prepared.transpose().map_err(refusal)
    }

    pub(super) fn rename(&self, params: &RenameParams) -> Result<Option<WorkspaceEdit>> {
        let place = &params.text_document_position;
        self.index_siblings(&place.text_document.uri);
        let renamed = self.read_at(place, |file, _, offset| {
            let edits = ide::rename(file, offset, &params.new_name);
            Some(edits.map(|edits| self.workspace_edit(file.database(), edits)))
        });
        renamed.transpose().map_err(refusal)
    }

    pub(super) async fn actions(&self, params: &CodeActionParams) -> Option<CodeActionResponse> {
        let (uri, context) = (&params.text_document.uri, &params.context);
        self.settle(uri, params.range, Patience::Ordinary).await;
        let is_wanted = |action: &CodeAction| {
            let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
            (context.only.as_ref())
                .is_none_or(|only| only.iter().any(|k| kind.starts_with(k.as_str())))
        };
        self.read(uri, |file, lines| {
            let model = self.settings().options.model;
            let mut actions = ide::actions(file, lines.offsets(params.range), model);
            // An editor asks at every move of the cursor, which must not cost a pass over the file.
            if context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) {
                let is_new =
                    |whole: &ide::Action| actions.iter().all(|other| other.edits != whole.edits);
                let whole: Vec<_> = ide::file_actions(file).into_iter().filter(is_new).collect();
                actions.extend(whole);
            }
            let actions = actions.into_iter().map(|action| self.action(file, action));
            Some(actions.filter(is_wanted).map(Into::into).collect())
        })
    }

    fn action(&self, file: File<'_>, action: ide::Action) -> CodeAction {
        let fault = action.fault.as_ref();
        CodeAction {
            kind: Some(fault.map_or(CodeActionKind::REFACTOR_REWRITE, |_| {
                CodeActionKind::QUICKFIX
            })),
            diagnostics: fault.map(|fault| vec![self.diagnostic(file, fault)]),
            is_preferred: fault.map(|fault| {
                fault
                    .fixes
                    .first()
                    .is_some_and(|fix| fix.title == action.title)
            }),
            edit: Some(self.workspace_edit(file.database(), [(file.id(), action.edits)])),
            title: action.title,
            ..Default::default()
        }
    }

    fn workspace_edit(
        &self,
        db: &Database,
        edits: impl IntoIterator<Item = (FileId, Vec<Edit>)>,
    ) -> WorkspaceEdit {
        let edits = edits.into_iter().filter_map(|(id, edits)| {
            let version = self.documents.get(&id).map(|document| document.version);
            let file = db.file(id)?;
            Some((self.uri(file)?, version, self.lines(file).edits(edits)))
        });
        if !self.abilities().versioned_edits {
            return WorkspaceEdit::new(edits.map(|(uri, _, edits)| (uri, edits)).collect());
        }
        let edits = edits.map(|(uri, version, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(edits.collect())),
            ..Default::default()
        }
    }

    pub(super) async fn format(&self, uri: &Url, range: Range) -> Result<Option<Vec<TextEdit>>> {
        let lines: Option<Lines> = self.read(uri, |_, lines| Some(lines.clone()));
        in_background(move |_| {
            lines.map(|lines| {
                lines.edits(ide::format(&lines.text.to_string(), lines.offsets(range)))
            })
        })
        .await
    }
}
