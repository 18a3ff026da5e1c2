import type { Share } from "../protocol";
import { code, element, linkToSource, note } from "./dom";
import { ask } from "./host";
import type { Content } from "./section";

const ROWS = 8;

/** The subterms that cost something of their own, heaviest first, as fractions of all these. */
function heaviest(shares: Share[]): Share[] {
  const total = shares.reduce((sum, share) => sum + share.ownFraction, 0);
  return shares
    .filter((share) => share.ownFraction > 0)
    .map((share) => ({ ...share, ownFraction: share.ownFraction / total }))
    .sort((a, b) => b.ownFraction - a.ownFraction);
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
    // A recursive call holds nearly all of the weight, and explains none of it.
    const work = answer.shares.filter((share) => share.term !== definition.name);
    const all = heaviest(work);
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
    const scope = work.length < answer.shares.length ? ", in one level of the recursion" : "";
    return [
      ...all.slice(0, ROWS).map(row),
      rest.length > 0 && more,
      note(`Each subterm without its parts${scope}.${scale}`),
    ];
  },
};
