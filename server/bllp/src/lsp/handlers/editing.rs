//! Help with writing: completion, signatures, code actions and formatting.

use crate::lsp::background::in_background;
use crate::lsp::diagnostics::diagnostic;
use crate::lsp::protocol::abilities::render;
use crate::lsp::protocol::errors::refusal;
use crate::lsp::protocol::lines::{Encoding, Lines};
use crate::lsp::protocol::uris;
use crate::lsp::state::State;
use crate::lsp::state::waiting::Patience;
use crate::lsp::state::workspace::sibling_names;
use bllp_analysis::{Database, File, FileId};
use bllp_ide::{self as ide, Edit, Role};
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

pub(crate) const APPLY_EDIT: &str = "bllp.applyEdit";

pub(crate) async fn complete(
    state: &State,
    place: &TextDocumentPositionParams,
) -> Option<CompletionList> {
    let uri = &place.text_document.uri;
    state
        .settle_with(uri, Patience::Brief, |_, _, _| true)
        .await;
    let (mut found, range, locals) = state.read_at(place, |file, lines, offset| {
        let found = ide::complete(file, offset, &state.settings().options, &|| {
            sibling_names(uri)
        })?;
        let (range, locals) = (lines.range(&found.range), ide::Locals::of(file, &found));
        Some((found, range, locals))
    })?;
    if let Some(locals) = locals {
        found = in_background(|_| locals.add_types(found)).await.ok()?;
    }
    let entries = found.entries.into_iter().enumerate();
    Some(CompletionList {
        is_incomplete: found.is_cut,
        items: entries
            .map(|(rank, entry)| completion(state, entry, rank, range))
            .collect(),
    })
}

fn completion(state: &State, entry: ide::Completion, rank: usize, range: Range) -> CompletionItem {
    let details: Vec<_> = entry.detail.iter().chain(&entry.bound).cloned().collect();
    CompletionItem {
        kind: Some(match entry.role {
            None => CompletionItemKind::KEYWORD,
            Some(Role::Definition) => CompletionItemKind::FUNCTION,
            Some(Role::Constructor) => CompletionItemKind::CONSTRUCTOR,
            Some(Role::Type | Role::TypeVariable) if !state.abilities().all_completion_kinds => {
                CompletionItemKind::CLASS
            }
            Some(Role::Type) => CompletionItemKind::STRUCT,
            Some(Role::TypeVariable) => CompletionItemKind::TYPE_PARAMETER,
            Some(Role::File) => CompletionItemKind::MODULE,
            Some(Role::Continuation) => CompletionItemKind::REFERENCE,
            Some(Role::Parameter | Role::Variable | Role::Size) => CompletionItemKind::VARIABLE,
        }),
        label_details: (entry.bound.filter(|_| state.abilities().label_details)).map(|bound| {
            CompletionItemLabelDetails {
                detail: None,
                description: Some(bound),
            }
        }),
        detail: (!details.is_empty()).then(|| details.join("  ")),
        documentation: documentation(
            &entry.documentation,
            state.abilities().markdown_in_completions,
        ),
        sort_text: Some(format!("{rank:05}")),
        text_edit: Some(TextEdit::new(range, entry.name.clone()).into()),
        label: entry.name,
        ..Default::default()
    }
}

fn documentation(markup: &ide::Markup, is_markdown: bool) -> Option<Documentation> {
    render(markup, is_markdown).map(Documentation::MarkupContent)
}

pub(crate) async fn signature(
    state: &State,
    place: &TextDocumentPositionParams,
) -> Option<SignatureHelp> {
    state
        .settle_with(&place.text_document.uri, Patience::Brief, |_, _, _| true)
        .await;
    let options = state.settings().options;
    let found = state.read_at(place, |file, _, offset| {
        ide::signature(file, offset, &options)
    })?;
    let column = |offset: usize| match state.abilities().encoding {
        Encoding::Utf8 => offset as u32,
        Encoding::Utf16 => found.label[..offset].encode_utf16().count() as u32,
    };
    let parameters = found
        .arguments
        .into_iter()
        .map(|(range, entries)| ParameterInformation {
            label: match state.abilities().label_offsets {
                true => ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
                false => ParameterLabel::Simple(found.label[range].to_owned()),
            },
            documentation: entries.map(|text| Documentation::String(text.replace('`', ""))),
        });
    let signature = SignatureInformation {
        parameters: Some(parameters.collect()),
        label: found.label,
        documentation: documentation(
            &found.documentation,
            state.abilities().markdown_in_signatures,
        ),
        active_parameter: None,
    };
    Some(SignatureHelp {
        signatures: vec![signature],
        active_signature: Some(0),
        active_parameter: Some(found.active as u32),
    })
}

pub(crate) fn prepare_rename(
    state: &State,
    place: &TextDocumentPositionParams,
) -> Result<Option<Range>> {
    let prepared = state.read_at(place, |file, lines, offset| {
        Some(
            ide::prepare_rename(file, offset)
                .transpose()?
                .map(|range| lines.range(&range)),
        )
    });
    prepared.transpose().map_err(refusal)
}

pub(crate) async fn actions(
    state: &State,
    params: &CodeActionParams,
) -> Option<CodeActionResponse> {
    let (uri, context) = (&params.text_document.uri, &params.context);
    state.settle(uri, params.range, Patience::Ordinary).await;
    let is_wanted = |action: &CodeAction| {
        let kind = action.kind.as_ref().map_or("", CodeActionKind::as_str);
        (context.only.as_ref()).is_none_or(|only| only.iter().any(|k| kind.starts_with(k.as_str())))
    };
    let lacks_names = |file: File<'_>, lines: &Lines| {
        ide::lacks_names(file, lines.offsets(params.range)).then_some(())
    };
    if state.read(uri, lacks_names).is_some() {
        state.index_folders(Vec::from_iter(uris::folder(uri))).await;
    }
    let splits = splits(state, uri, params.range.start).await;
    state.read(uri, |file, lines| {
        let (model, selection) = (state.settings().options.model, lines.offsets(params.range));
        let mut actions = ide::import_actions(file, selection.clone());
        let splits = splits.filter(|(_, asked)| asked.text.is_instance(&lines.text));
        actions.extend(splits.into_iter().flat_map(|(splits, _)| splits));
        for action in ide::actions(file, selection, model) {
            // Several errors can have one fix, such as an import.
            let is_same =
                |it: &ide::Action| (&it.title, &it.edits) == (&action.title, &action.edits);
            if !actions.iter().any(is_same) {
                actions.push(action);
            }
        }
        // An editor asks at every move of the cursor, which must not cost a pass over the file.
        if context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC) {
            let is_new =
                |whole: &ide::Action| actions.iter().all(|other| other.edits != whole.edits);
            let whole: Vec<_> = ide::file_actions(file).into_iter().filter(is_new).collect();
            actions.extend(whole);
        }
        let actions = actions
            .into_iter()
            .map(|action| code_action(state, file, action));
        let actions = actions.filter(is_wanted);
        Some(actions.filter_map(|action| offer(state, action)).collect())
    })
}

/// A client that takes no edit in an action gets a command, which sends the edit.
fn offer(state: &State, action: CodeAction) -> Option<CodeActionOrCommand> {
    if state.abilities().action_literals {
        return Some(action.into());
    }
    let edit = serde_json::to_value(action.edit?).ok()?;
    let command = Command::new(action.title, APPLY_EDIT.to_owned(), Some(vec![edit]));
    state.abilities().applies_edits.then(|| command.into())
}

pub(crate) async fn apply_edit(state: &State, arguments: Vec<Value>) -> Result<Option<Value>> {
    let edit = serde_json::from_value(arguments.into_iter().next().unwrap_or_default())
        .map_err(|error| Error::invalid_params(error.to_string()))?;
    state.client.apply_edit(edit).await?;
    Ok(None)
}

/// The ways to split at a hole, with the text that they are for.
async fn splits(state: &State, uri: &Url, at: Position) -> Option<(Vec<ide::Action>, Lines)> {
    let (holes, lines) = state.read(uri, |file, lines| {
        let offset = lines.offset(at);
        Some((
            ide::Holes::at(file.item_at(offset)?, offset)?,
            lines.clone(),
        ))
    })?;
    Some((in_background(move |_| holes.splits()).await.ok()?, lines))
}

fn code_action(state: &State, file: File<'_>, action: ide::Action) -> CodeAction {
    let fault = action.fault.as_ref();
    CodeAction {
        kind: Some(fault.map_or(CodeActionKind::REFACTOR_REWRITE, |_| {
            CodeActionKind::QUICKFIX
        })),
        diagnostics: fault.map(|fault| vec![diagnostic(state, file, fault)]),
        is_preferred: fault.map(|fault| {
            fault
                .fixes
                .first()
                .is_some_and(|fix| fix.title == action.title)
        }),
        edit: Some(workspace_edit(
            state,
            file.database(),
            [(file.id(), action.edits)],
        )),
        title: action.title,
        ..Default::default()
    }
}

pub(crate) fn workspace_edit(
    state: &State,
    db: &Database,
    edits: impl IntoIterator<Item = (FileId, Vec<Edit>)>,
) -> WorkspaceEdit {
    let edits = edits.into_iter().filter_map(|(id, edits)| {
        let file = db.file(id)?;
        let version = state.document(file).map(|document| document.version);
        Some((state.uri(file)?, version, state.lines(file).edits(edits)))
    });
    if !state.abilities().versioned_edits {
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

pub(crate) async fn format(
    state: &State,
    uri: &Url,
    range: Range,
) -> Result<Option<Vec<TextEdit>>> {
    let lines: Option<Lines> = state.read(uri, |_, lines| Some(lines.clone()));
    in_background(move |_| {
        lines.map(|lines| lines.edits(ide::format(&lines.text.to_string(), lines.offsets(range))))
    })
    .await
}
