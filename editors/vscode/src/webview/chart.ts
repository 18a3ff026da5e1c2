// Bounds as curves, and runs as points under them.
import type { Point, Series } from "../protocol";
import { amount, shape } from "./dom";

const WIDTH = 420;
const HEIGHT = 170;
const MARGIN = { left: 46, right: 14, top: 22, bottom: 22 };
const COLOURS = 5;

const shortNumber = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });
const hugeNumber = new Intl.NumberFormat("en", { notation: "scientific" });

/** Round whole numbers from 0 to at least `largest`. */
function ticks(largest: number): number[] {
  const rough = Math.max(1, largest / 5);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  return Array.from({ length: Math.max(1, Math.ceil(largest / step)) + 1 }, (_, at) => at * step);
}

export function colour(at: number): string {
  return `series-${String(at % COLOURS)}`;
}

export interface Chart {
  series: Series[];
  runs: Point[];
  unit: string;
  maxSize: number;
  onChoose: (run: Point) => void;
}

export function chart({ series, runs, unit, maxSize, onChoose }: Chart): SVGElement {
  const drawable = (each: Series) => each.points.filter((point) => Number.isFinite(point.bound));
  const bounds = series.flatMap(drawable).map((point) => point.bound);
  const costs = ticks(Math.max(0, ...bounds, ...runs.map((run) => run.cost)));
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
        shape("circle", { cx: x(size), cy: y(bound), r: 1 }, [
          shape("title", {}, [`size ${String(size)}: ≤ ${bound.toLocaleString("en")} ${unit}`]),
        ]),
      ),
    ]);
  });
  const dots = runs.map((run) => {
    const isReached = run.bound === String(run.cost);
    const look = { class: isReached ? "run reached" : "run", role: "button", tabindex: 0 };
    const title = `${run.call}\n${amount(String(run.cost), unit)}${isReached ? ", which is the bound" : ""}`;
    const dot = shape("circle", { ...look, cx: x(run.size), cy: y(run.cost), r: maxSize > 20 ? 2 : 3.5 }, [
      shape("title", {}, [title]),
    ]);
    dot.addEventListener("click", () => {
      onChoose(run);
    });
    dot.addEventListener("keydown", (event) => {
      if (event.key === "Enter") {
        onChoose(run);
      }
    });
    return dot;
  });
  const frame = { viewBox: [0, 0, WIDTH, HEIGHT].join(" "), role: "group", "aria-label": `${unit} against size` };
  return shape("svg", frame, [shape("text", { x: x(0), y: 11 }, [unit]), ...grid, ...sizes, ...curves, ...dots]);
}
