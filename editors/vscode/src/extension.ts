import * as vscode from "vscode";
import { registerAutoIndent } from "./auto-indent";
import { openLatex, openSample, run } from "./commands";
import { selectCostModel, showStatus } from "./cost-model";
import { activeEditor, cursorTarget } from "./editor";
import { Panel } from "./panel/panel";
import type { Target } from "./protocol";
import { Server } from "./server";
import { registerUnicodeInput } from "./unicode-input";

let stopServer: (() => Promise<void>) | undefined;

/** A lens passes its target; from the palette, a command is about the definition at the cursor. */
async function onTarget(given: unknown, act: (target: Target) => Promise<void>): Promise<void> {
  const editor = activeEditor();
  const target = (given as Target | undefined) ?? (editor && cursorTarget(editor));
  if (target) {
    await act(target);
  }
}

export function activate(context: vscode.ExtensionContext): void {
  const server: Server = new Server(context, {
    // The client library registers the server's commands; these two have better views here.
    executeCommand: (command, args, next): unknown => {
      switch (command) {
        case "bllp.run":
          return onTarget(args[0], (target) => run(server, target));
        case "bllp.showDerivation":
          return onTarget(args[0], (target) => panel.showDerivation(target));
        default:
          return next(command, args);
      }
    },
  });
  const panel = new Panel(context.extensionUri, server);
  stopServer = () => server.stop();

  context.subscriptions.push(
    panel,
    showStatus(server),
    registerUnicodeInput(),
    registerAutoIndent(),
    vscode.commands.registerCommand("bllp.showPanel", () => {
      panel.open();
    }),
    vscode.commands.registerCommand("bllp.openLatex", () => onTarget(undefined, (target) => openLatex(server, target))),
    vscode.commands.registerCommand("bllp.selectCostModel", () => selectCostModel(context.extension)),
    vscode.commands.registerCommand("bllp.restart", () => server.restart()),
    vscode.commands.registerCommand("bllp.getStarted", () =>
      vscode.commands.executeCommand("workbench.action.openWalkthrough", `${context.extension.id}#bllp.start`),
    ),
    vscode.commands.registerCommand("bllp.openSample", (name: unknown) => openSample(context.extensionUri, name)),
    vscode.window.onDidChangeVisibleTextEditors(() => server.fitHints()),
    vscode.window.onDidChangeTextEditorVisibleRanges(() => server.fitHints()),
    vscode.window.tabGroups.onDidChangeTabGroups(() => server.fitHints()),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("bllp.server.path")) {
        void server.restart();
      } else if (change.affectsConfiguration("bllp") || change.affectsConfiguration("editor.codeLens")) {
        void server.sendSettings();
      }
    }),
  );
  void server.restart();
}

export async function deactivate(): Promise<void> {
  await stopServer?.();
}
