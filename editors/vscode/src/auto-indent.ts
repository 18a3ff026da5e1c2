import * as vscode from "vscode";
import { activeEditor } from "./editor";
import { afterKeystroke, indentation, indentOf } from "./indentation";

/** The columns that some lines are to get. */
type Wanted = Map<number, number>;

/** Adds the lines that one keystroke moves. */
function follow(
  document: vscode.TextDocument,
  { range, text }: vscode.TextDocumentContentChangeEvent,
  wanted: Wanted,
  unit: number,
): void {
  const lineAt = (line: number) => {
    const [own, columns] = [document.lineAt(line).text, wanted.get(line)];
    return columns === undefined ? own : " ".repeat(columns) + own.trimStart();
  };
  const { line, character } = range.start;
  const want = (at: number, columns: number | undefined) => columns !== undefined && wanted.set(at, columns);
  const typedUpTo = (column: number) =>
    lineAt(line).slice(0, column + lineAt(line).length - document.lineAt(line).text.length);

  const breaks = /^(?:\r?\n[ \t]*){1,2}$/.test(text) ? text.split("\n").length - 1 : 0;
  if (breaks > 0) {
    want(line, lineAt(line).trim() === "" ? 0 : afterKeystroke(lineAt, line, `${lineAt(line)} `, unit));
    for (let at = line + 1; at <= line + breaks; at += 1) {
      want(at, indentation(lineAt, at, lineAt(at), unit));
    }
  } else if (/^(?:.|\(\)|\[\])$/u.test(text)) {
    want(line, afterKeystroke(lineAt, line, typedUpTo(character + 1), unit));
  }
}

/**
 * Indents lines as they are typed. The editor refuses an edit that a keystroke has overtaken, so a
 * line stays wanted, and is tried again at each change until it is in place.
 */
export function registerAutoIndent(): vscode.Disposable {
  const wantedIn = new WeakMap<vscode.TextDocument, Wanted>();
  return vscode.workspace.onDidChangeTextDocument(({ document, contentChanges, reason }) => {
    const editor = activeEditor();
    if (contentChanges.length === 0) {
      return;
    }
    const mode = vscode.workspace.getConfiguration("editor", document).get<string>("autoIndent");
    const isOn = mode === "full" && editor?.options.insertSpaces === true;
    if (editor?.document !== document || reason !== undefined || !isOn) {
      wantedIn.delete(document);
      return;
    }

    const wanted = wantedIn.get(document) ?? new Map<number, number>();
    wantedIn.set(document, wanted);
    for (const line of wanted.keys()) {
      const hasMoved = contentChanges.some(
        ({ range, text }) => range.start.line < line && (!range.isSingleLine || text.includes("\n")),
      );
      if (hasMoved || line >= document.lineCount) {
        wanted.delete(line);
      }
    }
    // Along with a keystroke, the editor may trim the indentation of a line that stayed empty.
    const [typed, ...others] = contentChanges.filter(({ range, text }) => text !== "" || !range.isSingleLine);
    if (typed && others.length === 0) {
      follow(document, typed, wanted, Number(editor.options.tabSize));
    }
    const surplus = (line: number) => indentOf(document.lineAt(line).text) - (wanted.get(line) ?? 0);
    [...wanted.keys()].filter((line) => surplus(line) === 0).forEach((line) => wanted.delete(line));
    if (wanted.size > 0) {
      const apply = (builder: vscode.TextEditorEdit) => {
        for (const line of wanted.keys()) {
          if (surplus(line) > 0) {
            builder.delete(new vscode.Range(line, 0, line, surplus(line)));
          } else {
            builder.insert(new vscode.Position(line, 0), " ".repeat(-surplus(line)));
          }
        }
      };
      void editor.edit(apply, { undoStopBefore: false, undoStopAfter: false });
    }
  });
}
