//! Which handler gets which message.

use super::capabilities::{Abilities, offered};
use super::panel;
use super::running::{self, Placed};
use super::state::{State, WHOLE_FILE};
use super::target::Target;
use bllp_explain::Subject;
use serde_json::{Value, json};
use std::sync::Arc;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::*;
use tower_lsp::{ClientSocket, LanguageServer, LspService};

pub(super) struct Server(pub(super) Arc<State>);

pub(super) fn service() -> (LspService<Server>, ClientSocket) {
    LspService::build(|client| Server(Arc::new(State::new(client))))
        .custom_method("bllp/judgement", Server::judgement)
        .custom_method("bllp/derivation", Server::derivation)
        .custom_method("bllp/shares", Server::shares)
        .custom_method("bllp/plot", Server::plot)
        .custom_method("bllp/run", Server::run)
        .custom_method("bllp/trace", Server::trace)
        .custom_method("bllp/status", Server::status)
        .finish()
}

impl Server {
    async fn judgement(&self, target: Target) -> Result<Value> {
        self.0.answer(target, |_| (), panel::judgement).await
    }

    pub(super) async fn derivation(&self, target: Target) -> Result<Value> {
        self.0.answer(target, Subject::of, panel::derivation).await
    }

    async fn shares(&self, target: Target) -> Result<Value> {
        self.0.answer(target, |_| (), panel::shares).await
    }

    async fn plot(&self, target: Target) -> Result<Value> {
        self.0.answer(target, |_| (), panel::plot).await
    }

    pub(super) async fn run(&self, target: Target) -> Result<Value> {
        self.0.answer(target, Subject::of, running::run).await
    }

    async fn trace(&self, target: Target) -> Result<Value> {
        self.0.answer(target, Placed::of, running::trace).await
    }

    async fn status(&self) -> Result<Value> {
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
        let mut roots = addresses(params.workspace_folders.unwrap_or_default());
        roots.extend(params.root_uri);
        self.0.change_roots(&roots, &[]);
        self.0
            .configure(&params.initialization_options.unwrap_or_default());
        tokio::spawn(self.0.clone().publish_for_ever());
        Ok(InitializeResult {
            capabilities: offered(abilities.encoding),
            server_info: Some(ServerInfo {
                name: "bllp".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.0.fetch_settings();
        self.0.watch_files();
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.change(params);
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        self.0.look_at_imports();
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        match params.settings.as_object() {
            Some(settings) if !settings.is_empty() => self.0.configure(&params.settings),
            _ => self.0.fetch_settings(),
        }
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.0.files_changed(&params.changes);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let WorkspaceFoldersChangeEvent { added, removed } = params.event;
        self.0.change_roots(&addresses(added), &addresses(removed));
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.0.hints(params).await.map(Some)
    }

    async fn inlay_hint_resolve(&self, hint: InlayHint) -> Result<InlayHint> {
        Ok(self.0.resolve_hint(hint).await)
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.0.hover(params.text_document_position_params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.0.lenses(&params.text_document.uri).await.map(Some)
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        Ok(Some(
            self.0
                .tokens(&params.text_document.uri, WHOLE_FILE)
                .await?
                .into(),
        ))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(Some(
            self.0
                .tokens(&params.text_document.uri, params.range)
                .await?
                .into(),
        ))
    }

    async fn goto_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        Ok(self
            .0
            .definition(&params.text_document_position_params)
            .map(Into::into))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        Ok(self.0.references(&params))
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        Ok(self.0.highlights(&params.text_document_position_params))
    }

    async fn document_symbol(
        &self,
        params: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.0.symbols(&params.text_document.uri).await.map(Some)
    }

    async fn symbol(
        &self,
        params: WorkspaceSymbolParams,
    ) -> Result<Option<Vec<SymbolInformation>>> {
        Ok(Some(self.0.search(&params.query).await))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.0.folds(&params.text_document.uri).await.map(Some)
    }

    async fn selection_range(
        &self,
        params: SelectionRangeParams,
    ) -> Result<Option<Vec<SelectionRange>>> {
        Ok(self.0.selections(&params))
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        Ok(self
            .0
            .complete(&params.text_document_position)
            .await
            .map(Into::into))
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        Ok(self
            .0
            .signature(&params.text_document_position_params)
            .await)
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        Ok(self
            .0
            .prepare_rename(&params)?
            .map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        self.0.rename(&params)
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        Ok(self.0.actions(&params).await)
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.0.format(&params.text_document.uri, WHOLE_FILE).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Result<Option<Vec<TextEdit>>> {
        self.0.format(&params.text_document.uri, params.range).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await
    }
}
