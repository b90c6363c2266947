/** The charts that the docs show, as SVG. */
import { parse, View } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Scaling } from "./orders.js";
import type { ModelTimings } from "./race/race.js";

const config = {
  font: "sans-serif",
  view: { stroke: null },
  axis: { gridColor: "#eee" },
  legend: { orient: "top", title: null },
} as const;

const render = (spec: TopLevelSpec): Promise<string> =>
  new View(parse(compile(spec).spec), { renderer: "none" }).toSVG();

const logarithmic = (field: string, title: string, format: string) =>
  ({ field, type: "quantitative", scale: { type: "log" }, axis: { title, format, tickCount: 6 } }) as const;

/** One mark for each model and solver: its cold time, if that was taken. */
export function raceChart(sets: Readonly<Record<string, readonly ModelTimings[]>>, seconds: number): Promise<string> {
  const values = Object.entries(sets).flatMap(([set, results]) =>
    results.flatMap(({ timings }, k) =>
      // The marks are spread over the row, so that those at the limit can be counted.
      timings
        .filter(({ verdict }) => verdict !== "declined")
        .map(({ solver, verdict, warm, cold }) => ({
          solver,
          verdict,
          milliseconds: cold[0] ?? warm[0],
          set,
          spread: k / results.length,
        })),
    ),
  );
  const solvers = [...new Set(values.map(({ solver }) => solver))];
  return render({
    title: {
      text: "Time to a proved answer",
      subtitle: `One mark a model. A cross is no answer in ${seconds} s, or a wrong one.`,
    },
    data: { values },
    facet: {
      row: {
        field: "set",
        title: null,
        sort: Object.keys(sets),
        header: { labelAngle: 0, labelAlign: "left", labelFontSize: 12 },
      },
    },
    spacing: 8,
    spec: {
      width: 560,
      height: 22 * solvers.length,
      mark: { type: "point", filled: true, size: 34, opacity: 0.7 },
      encoding: {
        x: logarithmic("milliseconds", "milliseconds", ","),
        y: { field: "solver", sort: solvers, axis: null },
        yOffset: { field: "spread", type: "quantitative" },
        color: { field: "solver", scale: { domain: solvers }, legend: { symbolType: "circle" } },
        shape: { condition: { test: "datum.verdict === 'solved'", value: "circle" }, value: "cross" },
      },
    },
    config,
  });
}

export function ordersChart(points: readonly Scaling[]): Promise<string> {
  const names = { 24: "solve, 1 row by 24 columns", 100: "solve, 1 row by 100 columns", table: "full table, 20 arcs" };
  const values = points.map((point) => ({
    ...point,
    work: names[point.work],
    mebibytes: Math.max(1, point.mebibytes),
  }));
  const panel = (field: string, title: string) =>
    ({
      width: 300,
      height: 200,
      mark: { type: "line", point: true },
      encoding: {
        x: logarithmic("order", "order of the group", ".0e"),
        y: logarithmic(field, title, ","),
        color: { field: "work" },
      },
    }) as const;
  return render({
    data: { values },
    hconcat: [panel("milliseconds", "milliseconds"), panel("mebibytes", "peak memory added, MiB")],
    config: { ...config, legend: { ...config.legend, labelLimit: 300 } },
  });
}
