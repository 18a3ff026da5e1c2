import type { Configuration, Trace } from "../protocol";
import { amount, button, type Child, code, element, facts, fill, note, problem } from "./dom";
import { ask, send } from "./host";
import type { Content } from "./section";

const PAGE = 200;

function lines(texts: string[]): HTMLElement {
  return texts.length > 0
    ? element(
        "div",
        "",
        texts.map((text) => code(text, "entry")),
      )
    : note("empty");
}

function describe(step: Configuration, page: Trace, isLast: boolean): Child[] {
  const cost = String(step.cost);
  const paid = page.bound === null ? amount(cost, page.unit) : `${cost} of at most ${amount(page.bound, page.unit)}`;
  return [
    facts([
      ["term", code(step.term)],
      ["environment", lines(step.environment.map(({ name, value }) => `${name} ↦ ${value}`))],
      ["stack", lines(step.stack)],
      ["next", step.rule !== null && element("span", "badge", [step.rule])],
      ["paid", code(paid, "bound")],
      ["weight left", step.weight !== null && code(step.weight, "bound")],
      ["value", isLast && page.value !== null && code(page.value)],
    ]),
    isLast && page.problem !== null && problem(page.problem),
  ];
}

/** Walks through a run, fetching its configurations a page at a time. */
export class Stepper {
  private readonly pages = new Map<number, Promise<Trace>>();
  private readonly counter = element("span", "note last");
  private readonly state = element("div", "");
  private readonly backward = [
    button("Start", "Back to the first configuration", () => {
      this.move(0);
    }),
    button("Back", "One transition back", () => {
      this.move(this.index - 1);
    }),
  ];
  private readonly forward = [
    button("Step", "One transition", () => {
      this.move(this.index + 1);
    }),
    button("Skip", `${String(PAGE)} transitions, or to the end`, () => {
      this.move(this.index + PAGE);
    }),
  ];
  private index = 0;

  readonly root = element("div", "", [
    element("div", "controls", [...this.backward, ...this.forward, this.counter]),
    this.state,
  ]);

  /** `input` gives the definition the arguments of a probed run. */
  constructor(private readonly input: string | null = null) {}

  /** Shows the configuration at `wanted`, or the last if the run ends before it. */
  async show(wanted: number): Promise<Configuration | undefined> {
    this.index = wanted;
    let start = 0;
    let page = await this.page(start);
    while (page.more && start + PAGE <= wanted) {
      start += PAGE;
      page = await this.page(start);
    }
    if (this.index !== wanted) {
      return undefined;
    }
    const step = page.steps[wanted - start] ?? page.steps.at(-1);
    const isLast = !page.more && step === page.steps.at(-1);
    this.index = step?.index ?? 0;
    this.backward.forEach((each) => (each.disabled = this.index === 0));
    this.forward.forEach((each) => (each.disabled = isLast));
    this.counter.textContent = `transition ${String(this.index)}`;
    fill(this.state, step ? describe(step, page, isLast) : [problem(page.problem ?? "There is nothing to run.")]);
    return step;
  }

  private move(wanted: number): void {
    this.show(Math.max(0, wanted)).then(
      (step) => {
        send({ type: "highlight", range: step?.range ?? null });
      },
      (error: unknown) => {
        fill(this.state, [problem(error)]);
      },
    );
  }

  private page(start: number): Promise<Trace> {
    const page = this.pages.get(start) ?? ask("trace", { start, count: PAGE, input: this.input });
    this.pages.set(start, page);
    return page;
  }
}

export const stepper: Content = {
  name: "stepper",
  title: "Run on the K machine",
  startsOpen: true,
  appliesTo: (definition) => definition.runnable,
  async load() {
    const made = new Stepper();
    await made.show(0);
    return [made.root];
  },
};
