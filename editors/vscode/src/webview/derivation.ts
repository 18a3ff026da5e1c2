import type { DerivationNode, Judgement } from "../protocol";
import { button, code, element, fill, indent, linkToSource, problem } from "./dom";
import { ask } from "./host";
import { sequent } from "./judgement";
import type { Content } from "./section";

const ROWS_AT_FIRST = 24;

/** The rows are a flat list, made without recursion, since a derivation can be very deep. */
class Tree {
  readonly root = element("div", "tree");
  private readonly unfolded = new Set<number>();
  private readonly conclusionOf = new Map<number, number>();
  private current = -1;

  constructor(private readonly nodes: DerivationNode[]) {
    this.root.role = "tree";
    nodes.forEach((node, at) => {
      node.premises.forEach((premise) => this.conclusionOf.set(premise, at));
    });
    const visible = [0];
    for (const at of visible) {
      if (visible.length < ROWS_AT_FIRST) {
        this.unfolded.add(at);
        visible.push(...(nodes[at]?.premises ?? []));
      }
    }
  }

  /** Marks the rule for the subterm at the cursor, and unfolds the way to it. */
  follow(judgement: Judgement | null): void {
    const place = ({ range: { start, end } }: Judgement) =>
      [start.line, start.character, end.line, end.character].join();
    this.current = judgement ? this.nodes.findIndex((node) => place(node) === place(judgement)) : -1;
    for (let at = this.conclusionOf.get(this.current); at !== undefined; at = this.conclusionOf.get(at)) {
      this.unfolded.add(at);
    }
    this.draw();
  }

  private draw(focus?: number): void {
    const rows = new Map<number, HTMLElement>();
    const stack = [{ at: 0, depth: 0 }];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const { at, depth } = next;
      const node = this.nodes[at];
      if (node) {
        rows.set(at, this.row(node, at, depth));
        if (this.unfolded.has(at)) {
          stack.push(...node.premises.toReversed().map((premise) => ({ at: premise, depth: depth + 1 })));
        }
      }
    }
    fill(this.root, [...rows.values()]);
    if (focus !== undefined) {
      rows.get(focus)?.querySelector("button")?.focus();
    }
  }

  private row(node: DerivationNode, at: number, depth: number): HTMLElement {
    const isUnfolded = this.unfolded.has(at);
    const twisty = button(isUnfolded ? "▾" : "▸", isUnfolded ? "Fold" : "Unfold", () => {
      if (!this.unfolded.delete(at)) {
        this.unfolded.add(at);
      }
      this.draw(at);
    });
    twisty.className = "twisty";
    twisty.addEventListener("click", (event) => {
      event.stopPropagation();
    });
    const row = element("div", at === this.current ? "row current" : "row", [
      node.premises.length > 0 ? twisty : element("span", "twisty"),
      element("span", "badge", [node.rule]),
      element("code", "term", [node.term, node.type !== "" && " : ", element("span", "type", [node.type])]),
      node.type === "" && element("span", "note", [node.notes.join("; ")]),
      node.weight !== null && code(node.weight, "bound"),
    ]);
    row.title = [sequent(node), ...node.notes].join("\n");
    row.role = "treeitem";
    row.ariaLevel = String(depth + 1);
    row.ariaExpanded = node.premises.length > 0 ? String(isUnfolded) : null;
    indent(row, depth);
    return linkToSource(row, node.range);
  }
}

let cursor: Judgement | null = null;
let tree: Tree | undefined;

export function followInDerivation(judgement: Judgement | null): void {
  cursor = judgement;
  tree?.follow(cursor);
}

export const derivation: Content = {
  name: "derivation",
  title: "Derivation",
  startsOpen: false,
  appliesTo: (definition) => definition.weight !== null || definition.judgement !== null,
  async load() {
    const answer = await ask("derivation", {});
    tree = new Tree(answer.nodes);
    tree.follow(cursor);
    return [answer.problem !== null && problem(answer.problem), tree.root];
  },
};
