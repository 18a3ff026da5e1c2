import * as vscode from "vscode";
import { LANGUAGE } from "./editor";
import type { Target } from "./protocol";
import type { Server } from "./server";

const NO_DEFINITION = "Put the cursor in a definition first.";

export async function run(server: Server, target: Target): Promise<void> {
  const { result, cancelled } = await vscode.window.withProgress(
    { location: vscode.ProgressLocation.Notification, title: "Running", cancellable: true },
    async (_, token) => ({
      result: await server.ask("run", target, token).catch((error: unknown) => {
        if (token.isCancellationRequested) {
          return null;
        }
        throw error;
      }),
      cancelled: token.isCancellationRequested,
    }),
  );
  if (result?.problem === null) {
    void vscode.window.showInformationMessage(result.summary);
  } else if (!cancelled) {
    void vscode.window.showWarningMessage(result?.summary ?? NO_DEFINITION);
  }
}

/** Opens the program on a page of the walkthrough as a new file. */
export async function openSample(extension: vscode.Uri, page: unknown): Promise<void> {
  const bytes = await vscode.workspace.fs.readFile(vscode.Uri.joinPath(extension, `walkthrough/${String(page)}.md`));
  const content = /```lmu(?:-error)?\n(.*?)```/s.exec(new TextDecoder().decode(bytes))?.[1] ?? "";
  const document = await vscode.workspace.openTextDocument({ language: LANGUAGE, content });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}

export async function openLatex(server: Server, target: Target): Promise<void> {
  const derivation = await server.ask("derivation", { ...target, format: "latex" });
  if (!derivation?.text) {
    void vscode.window.showWarningMessage(derivation?.problem ?? NO_DEFINITION);
    return;
  }
  const document = await vscode.workspace.openTextDocument({ language: "latex", content: derivation.text });
  await vscode.window.showTextDocument(document, vscode.ViewColumn.Beside);
}
