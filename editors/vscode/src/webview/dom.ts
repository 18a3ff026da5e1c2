// The only ways in which the page makes elements. A string is always text, never markup.
import type { Range } from "../protocol";
import { send } from "./host";

export type Child = Node | string | null | false;

export function fill(parent: Element, children: Child[]): void {
  parent.replaceChildren();
  for (const child of children) {
    if (child) {
      parent.append(child);
    }
  }
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  children: Child[] = [],
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  fill(made, children);
  return made;
}

export function shape(tag: string, attributes: Record<string, string | number>, children: Child[] = []): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    made.setAttribute(name, String(value));
  }
  fill(made, children);
  return made;
}

export function code(text: string, className = ""): HTMLElement {
  return element("code", className, [text]);
}

/** As in "3 steps" and "1 step". */
export function amount(number: string, unit: string): string {
  return `${number} ${number === "1" ? unit.replace(/s$/, "") : unit}`;
}

/** A sentence of the server's, which puts source text between backticks. */
export function sentence(text: string, className = ""): HTMLElement {
  return element(
    "p",
    className,
    text.split("`").map((piece, at) => (at % 2 === 1 ? code(piece) : piece)),
  );
}

export function note(text: string): HTMLElement {
  return sentence(text, "note");
}

export function problem(error: unknown): HTMLElement {
  return sentence(error instanceof Error ? error.message : String(error), "problem");
}

export function button(text: string, title: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", "", [text]);
  made.title = title;
  made.addEventListener("click", onClick);
  return made;
}

/** Two columns: what a thing is called, and the thing. */
export function facts(rows: [Child, Child][]): HTMLElement {
  const cells = rows.flatMap(([name, value]) => (value ? [element("dt", "", [name]), element("dd", "", [value])] : []));
  return element("dl", "facts", cells);
}

/** Pointing at the row marks a range in the editor, and clicking it selects that range. */
export function linkToSource(row: HTMLElement, range: Range): HTMLElement {
  row.tabIndex = 0;
  row.addEventListener("mouseenter", () => {
    send({ type: "highlight", range });
  });
  row.addEventListener("mouseleave", () => {
    send({ type: "highlight", range: null });
  });
  row.addEventListener("click", () => {
    send({ type: "goTo", range });
  });
  row.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target === row) {
      row.click();
    }
  });
  return row;
}

/** Indents a row of a tree, but not so far that a deep one leaves the panel. */
export function indent(row: HTMLElement, depth: number): void {
  row.style.setProperty("--depth", String(Math.min(depth, 16)));
}
