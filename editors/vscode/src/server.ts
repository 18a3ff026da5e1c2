import * as vscode from "vscode";
import { LanguageClient, type Middleware, State, type StaticFeature } from "vscode-languageclient/node";
import { LANGUAGE, messageOf, settings } from "./editor";
import { locateServer } from "./locate";
import type { Answer, Options, Question, Target } from "./protocol";
import { visibleColumns } from "./width";

export type Status = "starting" | "running" | "stopped";

const STATUS: Record<State, Status> = {
  [State.Starting]: "starting",
  [State.Running]: "running",
  [State.StartFailed]: "stopped",
  [State.Stopped]: "stopped",
};

/** Asks the server to send `bllp/checked`. */
const checkedFeature: StaticFeature = {
  fillClientCapabilities(capabilities) {
    capabilities.experimental = { bllpChecked: true };
  },
  initialize: () => undefined,
  clear: () => undefined,
  getState: () => ({ kind: "static" }),
};

/** The language server's process, across restarts. */
export class Server {
  private readonly log = vscode.window.createOutputChannel("bllp", { log: true });
  private readonly statusChanged = new vscode.EventEmitter<Status>();
  private readonly checked = new vscode.EventEmitter<string>();
  private client: LanguageClient | undefined;
  private columns = 0;
  private lastRestart = Promise.resolve();

  status: Status = "starting";
  readonly onStatusChanged = this.statusChanged.event;
  /** Fires with the address of a document whose results may have changed. */
  readonly onChecked = this.checked.event;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly middleware: Middleware,
  ) {
    context.subscriptions.push(this.log, this.statusChanged, this.checked);
  }

  /** Starts the server, after stopping the one that runs. Restarts wait for each other. */
  restart(): Promise<void> {
    this.lastRestart = this.lastRestart.then(async () => {
      await this.stop();
      try {
        await this.start();
      } catch (error) {
        this.setStatus("stopped");
        void this.reportFailure(messageOf(error));
      }
    });
    return this.lastRestart;
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    try {
      await client?.dispose();
    } catch (error) {
      this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`);
    }
  }

  async sendSettings(): Promise<void> {
    if (this.status === "running") {
      await this.client?.sendNotification("workspace/didChangeConfiguration", { settings: this.settings() });
    }
  }

  /** Tells the server how wide the editors are, if that has changed. */
  async fitHints(): Promise<void> {
    const columns = await visibleColumns();
    if (columns !== this.columns) {
      this.columns = columns;
      await this.sendSettings();
    }
  }

  private settings(): object {
    const chosen = JSON.parse(JSON.stringify(settings())) as { hints: { lineWidth: number } };
    const lineWidth = chosen.hints.lineWidth || this.columns;
    // With no lens to hold it, the type is a hint again.
    const hasLenses = vscode.workspace.getConfiguration("editor", { languageId: LANGUAGE }).get<boolean>("codeLens");
    const typesInLenses =
      hasLenses === true && ["codeLens", "typesInLenses", "hints.type"].every((key) => settings().get(key));
    return { bllp: { ...chosen, typesInLenses, hints: { ...chosen.hints, lineWidth } } };
  }

  /** Null if the target names no definition. */
  async ask<Q extends Question>(
    question: Q,
    params: Target & Options<Q>,
    token?: vscode.CancellationToken,
  ): Promise<Answer<Q> | null> {
    if (this.client === undefined || this.status !== "running") {
      throw new Error("The bllp server is not running.");
    }
    const method = `bllp/${question}`;
    // Without a token, a third argument would be sent as one more parameter.
    return token ? this.client.sendRequest(method, params, token) : this.client.sendRequest(method, params);
  }

  private async start(): Promise<void> {
    const command = locateServer({
      setting: settings().get("server.path", "").trim(),
      bundled: this.context.asAbsolutePath("dist"),
      workspace: vscode.workspace.workspaceFolders?.[0]?.uri.fsPath,
      searchPath: process.env.PATH ?? "",
    });
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "bllp",
      "bllp",
      { command, args: ["lsp"] },
      {
        documentSelector: [{ language: LANGUAGE }],
        initializationOptions: () => this.settings(),
        outputChannel: this.log,
        middleware: { ...this.middleware, workspace: { configuration: () => [this.settings()] } },
      },
    );
    client.registerFeature(checkedFeature);
    client.onDidChangeState(({ newState }) => {
      this.setStatus(STATUS[newState]);
    });
    client.onNotification("bllp/checked", ({ uri }: { uri: string }) => {
      this.checked.fire(uri);
    });
    this.client = client;
    try {
      await client.start();
    } catch (error) {
      throw new Error(`${command} did not start as a bllp server (${messageOf(error)}). Check bllp.server.path.`, {
        cause: error,
      });
    }
  }

  private setStatus(status: Status): void {
    this.status = status;
    void vscode.commands.executeCommand("setContext", "bllp.running", status === "running");
    this.statusChanged.fire(status);
    void this.fitHints();
  }

  private async reportFailure(message: string): Promise<void> {
    this.log.error(message);
    if (await vscode.window.showErrorMessage(message, "Open Settings")) {
      await vscode.commands.executeCommand("workbench.action.openSettings", "bllp.server.path");
    }
  }
}
