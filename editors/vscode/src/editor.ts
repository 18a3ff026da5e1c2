import * as vscode from "vscode";
import type { Target } from "./protocol";

export const LANGUAGE = "lambda-mu";

export function settings(): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration("bllp");
}

/** The editor with the focus, if it holds a λμ program. */
export function activeEditor(): vscode.TextEditor | undefined {
  const editor = vscode.window.activeTextEditor;
  return editor?.document.languageId === LANGUAGE ? editor : undefined;
}

/** The definition at an editor's cursor. */
export function cursorTarget(editor: vscode.TextEditor): Target {
  const { line, character } = editor.selection.active;
  return { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
