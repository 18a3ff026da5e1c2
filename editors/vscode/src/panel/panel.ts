import * as vscode from "vscode";
import { activeEditor, cursorTarget, messageOf } from "../editor";
import type { Range, Target } from "../protocol";
import type { Server } from "../server";
import type { FromPage, ToPage } from "./messages";
import { loadPage } from "./page";

const VIEW_TYPE = "bllp.panel";

function toRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** The panel that explains the definition at the cursor. The page itself is in ../webview. */
export class Panel implements vscode.Disposable {
  private readonly highlight = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
  });
  private readonly subscriptions: vscode.Disposable;
  private view: vscode.WebviewPanel | undefined;
  /** The last λμ editor to have had the focus, which the panel itself may have now. */
  private editor = activeEditor();
  /** The definition on the page, and a way to give up the questions about it. */
  private shown:
    | { target: Target; revision: string; isEdited: () => boolean; questions: vscode.CancellationTokenSource }
    | undefined;
  private lookup: vscode.CancellationTokenSource | undefined;
  /** Counts the times that the server had new results. */
  private checks = 0;
  private isPageReady = false;
  private wantsDerivation = false;

  constructor(
    private readonly extension: vscode.Uri,
    private readonly server: Server,
  ) {
    const follow = () => {
      this.editor = activeEditor() ?? this.editor;
      void this.refresh();
    };
    const invalidate = () => {
      this.checks += 1;
      follow();
    };
    this.subscriptions = vscode.Disposable.from(
      this.highlight,
      vscode.window.onDidChangeActiveTextEditor(follow),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        if (textEditor === this.editor) {
          follow();
        }
      }),
      server.onStatusChanged(invalidate),
      server.onChecked((uri) => {
        if (uri === (activeEditor() ?? this.editor)?.document.uri.toString()) {
          invalidate();
        }
      }),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (view) => {
          this.attach(view);
          return Promise.resolve();
        },
      }),
    );
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  open(): void {
    if (this.view) {
      this.view.reveal(undefined, true);
    } else {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.attach(vscode.window.createWebviewPanel(VIEW_TYPE, "Cost", place, { retainContextWhenHidden: true }));
    }
  }

  /** Moves the cursor into a definition, unless it is there, and unfolds its derivation. */
  async showDerivation(target: Target): Promise<void> {
    const definition = await this.server.ask("judgement", target);
    const editor = [activeEditor(), ...vscode.window.visibleTextEditors].find(
      (each) => each?.document.uri.toString() === target.textDocument.uri,
    );
    if (definition && editor) {
      const range = toRange(definition.range);
      this.editor = editor;
      if (!range.contains(editor.selection.active)) {
        editor.selection = new vscode.Selection(range.start, range.start);
      }
    }
    this.wantsDerivation = true;
    this.open();
    await this.refresh();
  }

  private attach(view: vscode.WebviewPanel): void {
    this.view?.dispose();
    this.view = view;
    view.webview.onDidReceiveMessage((message: FromPage) => {
      this.receive(message);
    });
    view.onDidChangeViewState(() => void this.refresh());
    view.onDidDispose(() => {
      this.view = undefined;
      this.isPageReady = false;
      this.lookup?.cancel();
      this.forget();
    });
    loadPage(view.webview, this.extension);
  }

  private receive(message: FromPage): void {
    switch (message.type) {
      case "ready":
        this.isPageReady = true;
        void this.server.fitHints();
        void this.refresh();
        break;
      case "ask":
        void this.answer(message);
        break;
      case "highlight":
        this.editor?.setDecorations(this.highlight, message.range ? [toRange(message.range)] : []);
        break;
      case "resized":
        void this.server.fitHints();
        break;
      case "fill":
        if (this.editor?.document.getText(toRange(message.range)) === message.hole) {
          void this.editor.edit((builder) => {
            builder.replace(toRange(message.range), message.text);
          });
        }
        break;
      case "goTo":
        if (this.editor) {
          const { start, end } = toRange(message.range);
          this.editor.selection = new vscode.Selection(end, start);
          this.editor.revealRange(this.editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
        }
        break;
    }
  }

  private async answer({ id, revision, question, options }: FromPage & { type: "ask" }): Promise<void> {
    const shown = this.shown?.revision === revision ? this.shown : undefined;
    try {
      const result = shown && (await this.server.ask(question, { ...options, ...shown.target }, shown.questions.token));
      if (!shown || shown.isEdited()) {
        throw new vscode.CancellationError();
      }
      this.post({ type: "answer", id, result: result ?? null });
    } catch (error) {
      const isCancelled = shown !== this.shown || error instanceof vscode.CancellationError;
      this.post({ type: "failure", id, message: messageOf(error), isCancelled });
    }
  }

  private async refresh(): Promise<void> {
    this.lookup?.cancel();
    if (!this.view?.visible || !this.isPageReady) {
      return;
    }
    if (!this.editor || this.editor.document.isClosed) {
      this.showNotice("Open a .lmu file to see what its definitions cost.");
      return;
    }
    this.lookup = new vscode.CancellationTokenSource();
    const { token } = this.lookup;
    const cursor = cursorTarget(this.editor);
    const { document } = this.editor;
    const { version } = document;
    const definition = await this.server.ask("judgement", cursor, token).catch(messageOf);
    if (token.isCancellationRequested) {
      return;
    }
    if (definition === null || typeof definition === "string") {
      this.showNotice(definition ?? "Put the cursor in a definition to see what it costs.");
      return;
    }

    const target = { textDocument: cursor.textDocument, position: definition.range.start };
    const revision = JSON.stringify([target, definition.costModel, this.checks, version]);
    if (this.shown?.revision !== revision) {
      this.forget();
      const isEdited = () => document.version !== version;
      this.shown = { target, revision, isEdited, questions: new vscode.CancellationTokenSource() };
    }
    this.post({ type: "definition", definition, revision });
    if (this.wantsDerivation) {
      this.wantsDerivation = false;
      this.post({ type: "showDerivation" });
    }
  }

  private showNotice(text: string): void {
    this.forget();
    this.post({ type: "notice", text });
  }

  private forget(): void {
    this.shown?.questions.cancel();
    this.shown = undefined;
    for (const editor of vscode.window.visibleTextEditors) {
      editor.setDecorations(this.highlight, []);
    }
  }

  private post(message: ToPage): void {
    void this.view?.webview.postMessage(message);
  }
}
