import type { Plot, Series } from "../protocol";
import { button, type Child, code, element, fill, problem, shape } from "./dom";
import { ask } from "./host";
import type { Content } from "./section";

const WIDTH = 420;
const HEIGHT = 170;
const MARGIN = { left: 46, right: 14, top: 22, bottom: 22 };
const COLOURS = 5;
const RANGES = [10, 20, 100];

const shortNumber = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const hugeNumber = new Intl.NumberFormat("en", { notation: "scientific" });

/** Round whole numbers from 0 to at least `largest`. */
function ticks(largest: number): number[] {
  const rough = Math.max(1, largest / 5);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(largest / step)) + 1 }, (_, at) => at * step);
}

function colour(at: number): string {
  return `series-${String(at % COLOURS)}`;
}

function chart({ series, unit }: Plot, maxSize: number): SVGElement {
  const drawable = (each: Series) => each.points.filter((point) => Number.isFinite(point.bound));
  const costs = ticks(Math.max(0, ...series.flatMap(drawable).map((point) => point.bound)));
  const top = costs.at(-1) ?? 1;
  const x = (size: number) => MARGIN.left + ((WIDTH - MARGIN.left - MARGIN.right) * size) / maxSize;
  const y = (cost: number) => HEIGHT - MARGIN.bottom - ((HEIGHT - MARGIN.top - MARGIN.bottom) * cost) / top;

  const grid = costs.flatMap((cost) => [
    shape("line", { class: "grid", x1: x(0), x2: x(maxSize), y1: y(cost), y2: y(cost) }),
    shape("text", { x: x(0) - 6, y: y(cost) + 4, "text-anchor": "end" }, [
      (cost < 1e15 ? shortNumber : hugeNumber).format(cost),
    ]),
  ]);
  const sizes = ticks(maxSize).map((size) =>
    shape("text", { x: x(size), y: HEIGHT - 6, "text-anchor": "middle" }, [String(size)]),
  );
  const curves = series.map((each, at) => {
    const points = drawable(each);
    return shape("g", { class: colour(at) }, [
      shape("polyline", { points: points.flatMap(({ size, bound }) => [x(size), y(bound)]).join(" ") }),
      ...points.map(({ size, bound }) =>
        shape("circle", { cx: x(size), cy: y(bound), r: maxSize > 20 ? 1 : 2.5 }, [
          shape("title", {}, [`size ${String(size)}: ≤ ${bound.toLocaleString("en")} ${unit}`]),
        ]),
      ),
    ]);
  });
  const frame = { viewBox: [0, 0, WIDTH, HEIGHT].join(" "), role: "img", "aria-label": `${unit} against size` };
  return shape("svg", frame, [shape("text", { x: x(0), y: 11 }, [unit]), ...grid, ...sizes, ...curves]);
}

let chosenRange = 20;

async function draw(holder: HTMLElement): Promise<void> {
  const maxSize = chosenRange;
  const answer = await ask("plot", { maxSize });
  const ranges = RANGES.map((range) => {
    const choice = button(String(range), `Plot sizes up to ${String(range)}`, () => {
      chosenRange = range;
      draw(holder).catch((error: unknown) => {
        fill(holder, [problem(error)]);
      });
    });
    choice.ariaPressed = String(range === maxSize);
    return choice;
  });
  const legend = answer.series.map((each, at) => element("span", `key ${colour(at)}`, [code(each.label)]));
  const controls: Child[] = [...legend, element("span", "note last", ["sizes up to"]), ...ranges];
  fill(holder, [chart(answer, maxSize), element("div", "controls", controls)]);
}

export const plot: Content = {
  name: "plot",
  title: "Bound against size",
  startsOpen: true,
  appliesTo: (definition) => definition.weight !== null && definition.variables.length > 0,
  async load() {
    const holder = element("div", "");
    await draw(holder);
    return [holder];
  },
};
