import * as vscode from "vscode";
import { LANGUAGE, settings } from "./editor";
import type { Server } from "./server";

interface Manifest {
  contributes: {
    configuration: { properties: { "bllp.costModel": { enum: string[]; enumDescriptions: string[] } } };
  };
}

function currentModel(): string {
  return settings().get("costModel", "steps");
}

export async function selectCostModel(extension: vscode.Extension<unknown>): Promise<void> {
  const models = (extension.packageJSON as Manifest).contributes.configuration.properties["bllp.costModel"];
  const choice = await vscode.window.showQuickPick(
    models.enum.map((label, at) => ({
      label,
      description: label === currentModel() ? "current" : "",
      detail: models.enumDescriptions[at],
    })),
    { placeHolder: "What should a bound count?" },
  );
  if (choice) {
    // A workspace's value would hide a change to the user's.
    const isGlobal = settings().inspect("costModel")?.workspaceValue === undefined;
    await settings().update("costModel", choice.label, isGlobal);
  }
}

/** Shows the cost model, or that the server is down, while a λμ program is in view. */
export function showStatus(server: Server): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("costModel", vscode.StatusBarAlignment.Right, 101);
  item.name = "bllp Cost Model";
  const update = () => {
    if (server.status === "stopped") {
      item.text = "$(error) bllp stopped";
      item.tooltip = "The bllp server is not running. Click to start it.";
      item.command = "bllp.restart";
    } else {
      item.text = `$(${server.status === "running" ? "dashboard" : "loading~spin"}) Cost: ${currentModel()}`;
      item.tooltip = "What a bound counts. Click to choose another cost model.";
      item.command = "bllp.selectCostModel";
    }
    if (vscode.window.visibleTextEditors.some((editor) => editor.document.languageId === LANGUAGE)) {
      item.show();
    } else {
      item.hide();
    }
  };
  update();
  return vscode.Disposable.from(
    item,
    server.onStatusChanged(update),
    vscode.window.onDidChangeVisibleTextEditors(update),
    // Also fires when a document's language changes.
    vscode.workspace.onDidOpenTextDocument(update),
    vscode.workspace.onDidChangeConfiguration(update),
  );
}
