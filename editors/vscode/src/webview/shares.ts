import type { Share } from "../protocol";
import { code, element, linkToSource, note } from "./dom";
import { ask } from "./host";
import type { Content } from "./section";

const ROWS = 8;

/** The subterms whose own part of the weight is largest. These parts add up to the whole. */
function heaviest(shares: Share[]): Share[] {
  return shares.filter((share) => share.ownFraction > 0).sort((a, b) => b.ownFraction - a.ownFraction);
}

function percent(fraction: number): string {
  return fraction < 0.005 ? "<1%" : `${(100 * fraction).toFixed(0)}%`;
}

function row(share: Share): HTMLElement {
  const bar = element("span", "bar", [percent(share.ownFraction)]);
  bar.style.setProperty("--fraction", String(share.ownFraction));
  const { line, character } = share.range.start;
  const place = element("span", "note place", [[line + 1, character + 1].join(":")]);
  const made = element("div", "row", [bar, place, code(share.term, "term"), code(share.own, "bound")]);
  made.title = `${share.term}\nitself: ${share.own}\nwith its parts: ${share.share}`;
  return linkToSource(made, share.range);
}

export const shares: Content = {
  name: "shares",
  title: "Where the cost goes",
  startsOpen: true,
  appliesTo: (definition) => definition.weight !== null,
  async load(definition) {
    const answer = await ask("shares", {});
    const all = heaviest(answer.shares);
    if (all.length === 0) {
      return [note(`Nothing here costs any ${answer.unit}.`)];
    }
    const rest = all.slice(ROWS);
    const more = element("details", "more", [element("summary", "note", [`${String(rest.length)} more`])]);
    more.addEventListener(
      "toggle",
      () => {
        more.append(element("div", "", rest.map(row)));
      },
      { once: true },
    );
    const scale = definition.variables.length > 0 ? ` Percentages are at size ${String(answer.size)}.` : "";
    return [...all.slice(0, ROWS).map(row), rest.length > 0 && more, note(`Each subterm without its parts.${scale}`)];
  },
};
