import type { Case, Row } from "../protocol";
import { code, element, linkToSource, note } from "./dom";
import { ask } from "./host";
import type { Content } from "./section";

/** With more cases than this, each starts folded. */
const MOST_UNFOLDED = 4;

function row({ range, term, cost }: Row): HTMLElement {
  const place = element("span", "note place", [String(range.start.line + 1)]);
  const made = element("div", "row", [place, code(term, "term"), code(cost, "bound")]);
  made.title = `${term}\n${cost}`;
  return linkToSource(made, range);
}

function oneCase({ arm, facts, total, rows }: Case, left: string, isOpen: boolean): HTMLElement {
  const heading = element("summary", "", [
    code(`${left} ≤ ${total}`, "bound"),
    arm && element("span", "note", [`  in line ${String(arm.range.start.line + 1)}`]),
    facts.length > 0 && element("span", "note", [", where ", code(facts.join(", "))]),
  ]);
  heading.title = arm ? `The case that ends in ${arm.term}` : "";
  const made = element("details", "case", [heading, ...rows.map(row)]);
  made.open = isOpen;
  return made;
}

export const recurrence: Content = {
  name: "recurrence",
  title: "Where the cost goes",
  startsOpen: true,
  appliesTo: (definition) => definition.weight !== null,
  async load(definition) {
    const { left, cases, unit } = await ask("recurrence", {});
    if (left === null) {
      return [note("This bound was not found one subterm at a time.")];
    }
    if (cases.every((each) => each.rows.length === 0)) {
      return [note(`Nothing here costs any ${unit}.`)];
    }
    const sizes = cases.some((each) => each.facts.length > 0) ? " A name stands for the size of its value." : "";
    return [
      ...cases.map((each) => oneCase(each, left, cases.length <= MOST_UNFOLDED)),
      note(`\`${left}\` is the cost of \`${definition.name}\`, and the rows of a case add up to it.${sizes}`),
    ];
  },
};
