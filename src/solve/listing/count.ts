/** How many solutions a model has. Parts that share no row are counted apart, each by a series or by its list. */
import type { Budget, Watch } from "../../core/budget.js";
import { type Limit, LimitError } from "../../core/errors.js";
import { zeros } from "../../core/integer.js";
import { ZERO } from "../../core/rational.js";
import { finish, MILLISECOND } from "../../core/work.js";
import { hasConditions, relaxed } from "../../model/conditions.js";
import { lower, lowerPure } from "../../model/lower.js";
import type { Model } from "../../model/model.js";
import { withObjective } from "../../model/objectives.js";
import { presolveKeepingPoints } from "../../presolve/presolve.js";
import { type Region, regionOf } from "../../search/lattice/region.js";
import { piecesOf } from "../conditions/linearize.js";
import { listBox } from "./box.js";
import { enclose, endOf } from "./enclose.js";
import { listByParts } from "./partition.js";
import { type Found, optimumOf, runListing } from "./queries.js";
import { planSeries } from "./series.js";

/** The number of solutions. If a limit stopped the count, there are at least that many. */
export type SolutionCount = { readonly count: bigint | "infinite"; readonly limit?: Limit };

/** A series that takes more work than QUICK_SERIES is put off while listing is tried, for LIST_SHARE of the series' work. */
const QUICK_SERIES = 5 * MILLISECOND;
const LIST_SHARE = 1 / 8;

/** The connected components of the columns, where a row connects its columns. They are found by union-find. */
function componentsOf({ spans, rows }: Region): Region[] {
  const leader = [...spans.keys()];
  const find = (start: number): number => {
    let j = start;
    for (; leader[j] !== j; j = leader[j]) leader[j] = leader[leader[j]];
    return j;
  };
  for (const { columns } of rows) for (const j of columns) leader[find(j)] = find(columns[0]);
  const parts = new Map<number, { spans: bigint[]; rows: Region["rows"][number][] }>();
  const place = spans.map((span, j) => {
    const part = parts.get(find(j)) ?? { spans: [], rows: [] };
    parts.set(find(j), part);
    return part.spans.push(span) - 1;
  });
  for (const row of rows)
    parts.get(find(row.columns[0]))?.rows.push({ ...row, columns: row.columns.map((j) => place[j]) });
  return Array.from(parts.values(), (part) => ({ ...part, cost: zeros(part.spans.length), base: 0n }));
}

function countRegion(region: Region, onListed: (count: bigint) => void, budget: Budget): bigint {
  const series = planSeries(region, budget);
  if (series && series.work < QUICK_SERIES) return series.count();
  const end = budget.meter.work + LIST_SHARE * (series?.work ?? Number.POSITIVE_INFINITY);
  const { cost, spans, rows } = region;
  let listed = 0n;
  const origin = zeros(spans.length);
  for (const page of listBox({ cost, lower: origin, upper: spans, rows }, origin, undefined, budget)) {
    listed += BigInt(page.length);
    onListed(listed);
    if (budget.meter.work > end) break;
  }
  return series && budget.meter.work > end ? series.count() : listed;
}

const pointOf = (model: Model, budget: Budget): Found | undefined => {
  const first = runListing(optimumOf(model), () => {}, budget);
  return typeof first === "string" ? undefined : first;
};

/** Counts a pure integer model that has no conditions, and is known to have a point. */
function countPure(model: Model, atLeast: (count: bigint) => void, budget: Budget): SolutionCount["count"] {
  const program = finish(presolveKeepingPoints(lowerPure(model, budget).program, budget));
  const boxed = program ? finish(enclose(program, budget)) : "empty";
  if (boxed === "endless") return "infinite";
  const placed = boxed === "empty" ? undefined : regionOf(boxed, budget);
  if (!placed) throw new Error("A model has a point, and its bounds leave none");
  let count = 1n;
  for (const part of componentsOf(placed.region))
    count *= countRegion(part, (listed) => atLeast(count * listed), budget);
  return count;
}

/** Whether some integer variable is unbounded in the relaxation of a model that has no conditions. */
function isEndless(model: Model, budget: Budget): boolean {
  const { program } = lower(model, budget);
  const isOpen = (j: number, sign: bigint): boolean =>
    !(sign > 0n ? program.lower : program.upper)[j] && endOf(program, j, sign, budget) === "endless";
  return model.variables.some(({ integer }, j) => integer && (isOpen(j, 1n) || isOpen(j, -1n)));
}

function countAll(model: Model, atLeast: (count: bigint) => void, budget: Budget): SolutionCount["count"] {
  const first = pointOf(model, budget);
  if (!first) return 0n;
  atLeast(1n);
  const isOnePiece = !hasConditions(model);
  const hasPoint = (piece: Model): boolean => isOnePiece || !!pointOf(piece, budget);
  if (model.variables.every(({ integer }) => integer)) {
    let count = 0n;
    for (const piece of piecesOf(model, budget)) {
      const own = hasPoint(piece) ? countPure(piece, (listed) => atLeast(count + listed), budget) : 0n;
      if (own === "infinite") return own;
      count += own;
    }
    return count;
  }
  if (isEndless(relaxed(model), budget))
    for (const piece of piecesOf(model, budget)) if (isEndless(piece, budget) && hasPoint(piece)) return "infinite";
  const others = listByParts(model, first, () => true, budget);
  let listed = 1n;
  runListing(others, () => atLeast(++listed), budget);
  return listed;
}

export function countSolutions(model: Model, budget: Budget, watch?: Watch<SolutionCount>): SolutionCount {
  let known = 0n;
  watch?.(() => ({ count: known, limit: "abort" }));
  const atLeast = (count: bigint): void => {
    if (count > known) known = count;
  };
  try {
    const level = withObjective(model, { sense: "minimize", constant: ZERO, columns: [], coefficients: [] });
    return { count: countAll(level, atLeast, budget) };
  } catch (error) {
    if (error instanceof LimitError) return { count: known, limit: error.limit };
    throw error;
  }
}
