//! Which handler gets which message.

use super::handlers::running::{self, Placed};
use super::handlers::target::{Target, answer};
use super::handlers::{commands, editing, inline, navigation, panel, references, sync};
use super::offer::offered;
use super::parent;
use super::protocol::abilities::Abilities;
use super::protocol::lines::WHOLE_FILE;
use super::protocol::written;
use super::publish::publish_for_ever;
use super::state::State;
use bllp_explain::Subject;
use bllp_ide::Holes;
use bllp_probe::Probe;
use serde_json::{Value, json};
use std::sync::Arc;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

pub(super) struct Server(Arc<State>);

pub(super) fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server(Arc::new(State::new(client))))
        .custom_method("bllp/judgement", Server::judgement)
        .custom_method("bllp/derivation", Server::derivation)
        .custom_method("bllp/shares", Server::shares)
        .custom_method("bllp/plot", Server::plot)
        .custom_method("bllp/recurrence", Server::recurrence)
        .custom_method("bllp/goals", Server::goals)
        .custom_method("bllp/probe", Server::probe)
        .custom_method("bllp/run", Server::run)
        .custom_method("bllp/trace", Server::trace)
        .custom_method("bllp/status", Server::status)
        .custom_method(written::HINTS, Server::hints)
        .custom_method(written::LENSES, Server::lenses)
        .custom_method(written::SYMBOLS, Server::symbols)
        .custom_method(written::FOLDS, Server::folds)
        .custom_method(written::TOKENS, Server::tokens)
        .custom_method(written::TOKENS_IN_RANGE, Server::tokens_in_range)
        .finish()
}

impl Server {
    async fn judgement(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, |_| (), panel::judgement).await
    }

    async fn derivation(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, Subject::of, panel::derivation).await
    }

    async fn shares(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, |_| (), panel::shares).await
    }

    async fn plot(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, |_| (), panel::plot).await
    }

    async fn recurrence(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, |_| (), panel::recurrence).await
    }

    async fn goals(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, Holes::of, panel::goals).await
    }

    async fn probe(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, Probe::new, running::probe).await
    }

    async fn run(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, Subject::of, running::run).await
    }

    async fn trace(&self, target: Target) -> Result<Value> {
        answer(&self.0, target, Placed::of, running::trace).await
    }

    async fn hints(&self, params: InlayHintParams) -> Result<Value> {
        inline::hints(&self.0, params).await
    }

    async fn lenses(&self, params: CodeLensParams) -> Result<Value> {
        inline::lenses(&self.0, &params.text_document.uri).await
    }

    async fn symbols(&self, params: DocumentSymbolParams) -> Result<Value> {
        navigation::symbols(&self.0, &params.text_document.uri).await
    }

    async fn folds(&self, params: FoldingRangeParams) -> Result<Value> {
        navigation::folds(&self.0, &params.text_document.uri).await
    }

    async fn tokens(&self, params: SemanticTokensParams) -> Result<Value> {
        inline::tokens(&self.0, &params.text_document.uri, WHOLE_FILE).await
    }

    async fn tokens_in_range(&self, params: SemanticTokensRangeParams) -> Result<Value> {
        inline::tokens(&self.0, &params.text_document.uri, params.range).await
    }

    async fn status(&self) -> Result<Value> {
        self.0.look_at_disk();
        let mut is_idle = self.0.is_idle.subscribe();
        is_idle.wait_for(|is_idle| *is_idle).await.ok();
        let counters = self.0.analysis.read().counters();
        Ok(json!({"parsed": counters.parsed, "checked": counters.checked}))
    }
}

fn addresses(folders: Vec<WorkspaceFolder>) -> Vec<Url> {
    folders.into_iter().map(|folder| folder.uri).collect()
}

#[tower_lsp::async_trait]
impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = (self.0.abilities).get_or_init(|| Abilities::of(&params.capabilities));
        let folders = params.workspace_folders.map(addresses);
        let roots = folders.unwrap_or_else(|| Vec::from_iter(params.root_uri));
        self.0.workspace.change_roots(&roots, &[]);
        sync::configure(&self.0, &params.initialization_options.unwrap_or_default());
        params.process_id.into_iter().for_each(parent::end_with);
        tokio::spawn(publish_for_ever(self.0.clone()));
        tokio::spawn(sync::watch_disk_for_ever(self.0.clone()));
        Ok(InitializeResult {
            capabilities: offered(abilities),
            server_info: Some(ServerInfo {
                name: "bllp".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        sync::fetch_settings(&self.0);
        sync::watch_files(&self.0);
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        sync::open(&self.0, params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        sync::change(&self.0, params);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.0.look_at_disk();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.as_object() {
            Some(settings) if !settings.is_empty() => sync::configure(&self.0, &params.settings),
            _ => sync::fetch_settings(&self.0),
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        sync::files_changed(&self.0, &params.changes);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let WorkspaceFoldersChangeEvent { added, removed } = params.event;
        self.0
            .workspace
            .change_roots(&addresses(added), &addresses(removed));
        self.0.changed();
    }

    async fn inlay_hint_resolve(&self, hint: InlayHint) -> Result<InlayHint> {
        Ok(inline::resolve_hint(&self.0, hint).await)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        inline::hover(&self.0, params.text_document_position_params).await
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(navigation::definition(&self.0, &params.text_document_position_params).map(Into::into))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        Ok(references::find(&self.0, &params).await)
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        Ok(navigation::highlights(
            &self.0,
            &params.text_document_position_params,
        ))
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        Ok(Some(navigation::search(&self.0, &params.query).await))
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        Ok(navigation::selections(&self.0, &params))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(editing::complete(&self.0, &params.text_document_position)
            .await
            .map(Into::into))
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        Ok(editing::signature(&self.0, &params.text_document_position_params).await)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        Ok(editing::prepare_rename(&self.0, &params)?.map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        references::rename(&self.0, &params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        Ok(editing::actions(&self.0, &params).await)
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        editing::format(&self.0, &params.text_document.uri, WHOLE_FILE).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        editing::format(&self.0, &params.text_document.uri, params.range).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        match &*params.command {
            editing::APPLY_EDIT => editing::apply_edit(&self.0, params.arguments).await,
            _ => commands::execute(&self.0, params).await,
        }
    }
}
