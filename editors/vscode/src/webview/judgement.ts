import type { Definition, Entry, Judgement } from "../protocol";
import { amount, type Child, code, element, facts, note, problem, sentence } from "./dom";
import type { Content } from "./section";

/** The top of the page: the definition's name, bound and type. */
export function summary(definition: Definition): Child[] {
  const { name, weight, unit, growth, conditions, type, variables } = definition;
  const unclear = variables.filter((variable) => variable.meaning !== `the size of \`${variable.name}\``);
  return [
    element("h1", "", [
      code(name),
      weight === null
        ? element("span", "note", [definition.hasHoles ? "unfinished" : "no bound"])
        : code(`≤ ${amount(weight, unit)}`, "bound"),
      growth !== null && variables.length > 0 && code(growth, "badge"),
    ]),
    conditions !== "" && note(`The bound holds${conditions}.`),
    type !== null && element("p", "", [code(type, "type")]),
    facts(unclear.map((variable) => [code(variable.name, "bound"), sentence(variable.meaning)])),
    definition.problem !== null && !definition.hasHoles && problem(definition.problem),
  ];
}

function entry({ name, type, uses }: Entry, className: string): HTMLElement {
  return element("div", "entry", [
    code(name, className),
    code(" : "),
    code(type, "type"),
    uses !== null && element("span", "note", [uses === "1" ? "   entered once" : `   entered ${uses} times`]),
  ]);
}

/** `Γ ⊢ t : A | Δ` on one line. */
export function sequent({ variables, term, type, continuations }: Judgement): string {
  const context = (entries: Entry[]) => entries.map((each) => `${each.name} : ${each.type}`).join(", ");
  return `${context(variables)} ⊢ ${term}${type === "" ? "" : ` : ${type}`}${continuations.length > 0 ? ` | ${context(continuations)}` : ""}`.trim();
}

export const judgement: Content = {
  name: "judgement",
  title: "At the cursor",
  startsOpen: true,
  appliesTo: (definition) => definition.judgement !== null,
  load({ judgement: at, unit }) {
    const cost = (weight: string | null) => weight !== null && code(amount(weight, unit), "bound");
    return Promise.resolve(
      at === null
        ? []
        : [
            ...at.variables.map((each) => entry(each, "variable")),
            element("div", "entry", [
              code("⊢ ", "turnstile"),
              code(at.term),
              at.type !== "" && code(" : "),
              code(at.type, "type"),
            ]),
            ...at.continuations.map((each) => entry({ ...each, name: `[${each.name}]` }, "continuation")),
            facts([
              ["each entry", at.weight !== at.share && cost(at.weight)],
              ["share of the bound", cost(at.share)],
            ]),
            ...at.notes.map(note),
          ],
    );
  },
};
