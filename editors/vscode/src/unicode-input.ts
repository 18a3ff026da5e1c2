import * as vscode from "vscode";
import { replacementFor, trailingWord, WORDS } from "./abbreviations";
import { activeEditor, LANGUAGE, settings } from "./editor";

interface Pending {
  offset: number;
  abbreviation: string;
  symbol: string;
}

function isEnabled(): boolean {
  return settings().get("unicodeInput", true);
}

function textBefore(document: vscode.TextDocument, position: vscode.Position): string {
  return document.lineAt(position).text.slice(0, position.character);
}

/** Where an offset from before some changes is after them. */
function shift(offset: number, changes: readonly vscode.TextDocumentContentChangeEvent[]): number {
  return changes
    .filter((change) => change.rangeOffset < offset)
    .reduce((moved, change) => moved + change.text.length - change.rangeLength, offset);
}

/** The abbreviations that some keystrokes, one for each cursor, have completed. */
function completedBy({ document, contentChanges }: vscode.TextDocumentChangeEvent): Pending[] {
  return contentChanges.flatMap((change) => {
    const [typed] = change.text;
    const position = document.positionAt(shift(change.rangeOffset, contentChanges));
    const found = typed === undefined ? undefined : replacementFor(textBefore(document, position), typed);
    return found ? [{ ...found, offset: document.offsetAt(position.with({ character: found.start })) }] : [];
  });
}

/**
 * The editor refuses an edit that a keystroke has overtaken, so a replacement stays pending,
 * moving with the text, and is tried again at each change until its abbreviation is gone.
 */
function replaceAsTyped(): vscode.Disposable {
  const pendingIn = new WeakMap<vscode.TextDocument, Pending[]>();
  return vscode.workspace.onDidChangeTextDocument((event) => {
    const { document, contentChanges, reason } = event;
    const editor = activeEditor();
    if (contentChanges.length === 0) {
      return;
    }
    if (editor?.document !== document || reason !== undefined || !isEnabled()) {
      pendingIn.delete(document);
      return;
    }
    const rangeOf = ({ offset, abbreviation }: Pending) =>
      new vscode.Range(document.positionAt(offset), document.positionAt(offset + abbreviation.length));
    const moved = (pendingIn.get(document) ?? []).map((old) => ({ ...old, offset: shift(old.offset, contentChanges) }));
    const byOffset = new Map([...moved, ...completedBy(event)].map((each) => [each.offset, each]));
    const pending = [...byOffset.values()].filter((each) => document.getText(rangeOf(each)) === each.abbreviation);
    pendingIn.set(document, pending);
    if (pending.length > 0) {
      void editor.edit((builder) => {
        for (const each of pending) {
          builder.replace(rangeOf(each), each.symbol);
        }
      });
    }
  });
}

const completions: vscode.CompletionItemProvider = {
  provideCompletionItems(document, position) {
    const found = isEnabled() ? trailingWord(textBefore(document, position)) : undefined;
    if (!found) {
      return undefined;
    }
    // One letter is nearly always a parameter; the list is asked for again at the next.
    const words = found.word.length < 2 ? [] : [...WORDS].filter(([word]) => word.startsWith(found.word));
    const items = words.map(([word, symbol]) => {
      const item = new vscode.CompletionItem(
        { label: `\\${word}`, description: symbol },
        vscode.CompletionItemKind.Operator,
      );
      item.insertText = symbol;
      item.range = new vscode.Range(position.with({ character: found.start }), position);
      return item;
    });
    return new vscode.CompletionList(items, true);
  },
};

export function registerUnicodeInput(): vscode.Disposable {
  return vscode.Disposable.from(
    replaceAsTyped(),
    vscode.languages.registerCompletionItemProvider(LANGUAGE, completions),
  );
}
