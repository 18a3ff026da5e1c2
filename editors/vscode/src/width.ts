// How many columns of text an editor shows. VS Code tells only the pixels of its groups.
import * as vscode from "vscode";
import { LANGUAGE } from "./editor";

/** The line numbers, the folding marks and the scroll bar; and the most that the minimap takes. */
const GUTTERS_PX = 84;
const MINIMAP_SHARE = 0.125;
/** Of a character in a monospaced font, to the font's size. */
const CHARACTER_WIDTH = 0.602;

interface Layout {
  /** 0 if the groups stand side by side. Nested groups alternate. */
  orientation?: number;
  groups?: Layout[];
  size?: number;
}

/** The width of each group, in the order of the view columns; undefined where the layout does not say. */
function widths({ groups }: Layout, isSideBySide: boolean, width?: number): (number | undefined)[] {
  return groups?.flatMap((group) => widths(group, !isSideBySide, isSideBySide ? group.size : width)) ?? [width];
}

/** Of the narrowest λμ editor in view; 0 if that is not known. */
export async function visibleColumns(): Promise<number> {
  const layout = await vscode.commands.executeCommand<Layout>("vscode.getEditorLayout");
  const all = widths(layout, layout.orientation === 0);
  const editors = vscode.window.visibleTextEditors.filter((editor) => editor.document.languageId === LANGUAGE);
  const pixels = editors.flatMap((editor) => all[(editor.viewColumn ?? 0) - 1] ?? []);
  const look = vscode.workspace.getConfiguration("editor", { languageId: LANGUAGE });
  const forText = (Math.min(...pixels) - GUTTERS_PX) * (look.get("minimap.enabled") ? 1 - MINIMAP_SHARE : 1);
  return pixels.length > 0 ? Math.max(0, Math.floor(forText / (CHARACTER_WIDTH * look.get("fontSize", 14)))) : 0;
}
