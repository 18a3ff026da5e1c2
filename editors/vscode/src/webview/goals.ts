import type { Goal, GoalVariable } from "../protocol";
import { button, type Child, code, element, facts, linkToSource, sentence } from "./dom";
import { ask, send } from "./host";
import type { Content } from "./section";

function variable({ name, type, uses, split }: GoalVariable, goal: Goal): HTMLElement {
  const splitter =
    split !== null &&
    button("split", `Match on ${name}, with a hole in each case`, () => {
      send({ type: "fill", range: goal.range, hole: goal.name, text: split });
    });
  return element("div", "entry", [
    code(name, "variable"),
    code(" : "),
    code(type, "type"),
    uses !== null && element("span", "note", [`   ${uses}`]),
    splitter,
  ]);
}

function describe(goal: Goal): Child[] {
  const heading = element("div", "row", [
    code("⊢ ", "turnstile"),
    element("code", "term", [goal.name, " : ", goal.type]),
    element("span", "note place", [`line ${String(goal.range.start.line + 1)}`]),
  ]);
  return [
    ...goal.variables.map((each) => variable(each, goal)),
    linkToSource(heading, goal.range),
    facts([
      ["known", goal.facts.length > 0 && code(goal.facts.join(", "))],
      ["cost left", goal.costLeft !== null && sentence(goal.costLeft, "bound")],
    ]),
  ];
}

export const goals: Content = {
  name: "goals",
  title: "Goals",
  startsOpen: true,
  appliesTo: (definition) => definition.hasHoles,
  async load() {
    const answer = await ask("goals", {});
    return answer.goals.map((goal) => element("div", "goal", describe(goal)));
  },
};
