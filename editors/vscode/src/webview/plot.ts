import type { Definition, Plot, Point, Probed } from "../protocol";
import { chart, colour } from "./chart";
import { button, code, element, fill, note, problem } from "./dom";
import { ask, Cancelled } from "./host";
import type { Content } from "./section";
import { Stepper } from "./stepper";

const RANGES = [10, 20, 100];
/** Runs are searched for up to the first of these sizes, which is quick, and then up to the second. */
const PROBED = [8, 20];
/** A search starts only once the definition has held still for this long. */
const PAUSE_MS = 300;

let chosenRange = 20;

/** The bound of one definition, with its costliest runs as they are found. */
class Graph {
  private readonly figure = element("div", "");
  private readonly findings = element("div", "");
  private readonly run = element("div", "");
  private plot: Plot | undefined;
  private probed: Probed | undefined;

  readonly root = element("div", "", [this.figure, this.findings, this.run]);

  constructor(private readonly definition: Definition) {}

  async load(): Promise<void> {
    this.plot = await ask("plot", { maxSize: chosenRange });
    this.draw();
  }

  /** Ends early if the page has moved on: the extension then cancels the question. */
  async probe(): Promise<void> {
    fill(this.findings, [note("Searching for the costliest inputs…")]);
    await new Promise((resolve) => setTimeout(resolve, PAUSE_MS));
    for (const maxSize of PROBED) {
      if (!this.root.isConnected) {
        return;
      }
      this.probed = await ask("probe", { maxSize });
      const { points, remarks, problem: why } = this.probed;
      const last = points.at(-1);
      const step = last && element("p", "call", [this.stepButton(last), code(last.call)]);
      fill(this.findings, [...[why ?? [], remarks].flat().map(note), step ?? null]);
      this.draw();
    }
  }

  private stepButton(run: Point): HTMLElement {
    return button("Step through", "Run this call on the K machine. A click on any point does the same.", () => {
      this.stepThrough(run);
    });
  }

  private stepThrough(run: Point): void {
    const stepper = new Stepper(run.input);
    fill(this.findings.querySelector(".call") ?? this.findings, [this.stepButton(run), code(run.call)]);
    stepper.show(0).then(
      () => {
        fill(this.run, [stepper.root]);
        this.run.scrollIntoView({ block: "nearest" });
      },
      (error: unknown) => {
        fill(this.run, [problem(error)]);
      },
    );
  }

  private draw(): void {
    const { series = [], unit = "" } = this.plot ?? {};
    const runs = (this.probed?.points ?? []).filter((run) => run.size <= chosenRange);
    const ranges = RANGES.map((range) => {
      const choice = button(String(range), `Plot sizes up to ${String(range)}`, () => {
        chosenRange = range;
        this.load().catch((error: unknown) => {
          fill(this.figure, [problem(error)]);
        });
      });
      choice.ariaPressed = String(range === chosenRange);
      return choice;
    });
    const controls = element("div", "controls", [
      ...series.map((each, at) => element("span", `key ${colour(at)}`, [code(each.label)])),
      runs.length > 0 && element("span", "key runs", [this.definition.weight === null ? "measured" : "worst runs"]),
      element("span", "note last", ["up to"]),
      ...ranges,
    ]);
    const onChoose = (run: Point) => {
      this.stepThrough(run);
    };
    const isEmpty = series.length === 0 && runs.length === 0;
    fill(this.figure, isEmpty ? [] : [chart({ series, runs, unit, maxSize: chosenRange, onChoose }), controls]);
  }

  fail(error: unknown): void {
    fill(this.findings, [problem(error)]);
  }
}

export const plot: Content = {
  name: "plot",
  title: "Cost against size",
  startsOpen: true,
  appliesTo: ({ weight, variables, probeable }) => (weight === null ? probeable : variables.length > 0),
  async load(definition) {
    const graph = new Graph(definition);
    await graph.load();
    if (definition.probeable) {
      graph.probe().catch((error: unknown) => {
        // A cancelled search is about to be replaced.
        if (!(error instanceof Cancelled)) {
          graph.fail(error);
        }
      });
    }
    return [graph.root];
  },
};
