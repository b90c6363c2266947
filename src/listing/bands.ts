/**
 * The points of a pure integer program, cheapest first. The points of one cost need no order, so they are passed on as they come.
 * Those in a wider band of costs are held and sorted, and a band that has too many to hold is narrowed.
 */
import type { Budget } from "../exact/budget.js";
import { abs, ascending, dot, gcdOf, log2, max } from "../exact/integer.js";
import { asMixed } from "../exact/mixed.js";
import { denseRow, higher, leastCost, lesser, type Point, type Program, type Side } from "../exact/program.js";
import type { Steps } from "../exact/work.js";
import { solveLinear } from "../linear/solve.js";
import { LISTERS, type Lister, listBox, type Pages } from "./box.js";
import type { Pricing } from "./guide.js";
import { enclose, mergeRows } from "./simplify.js";

/** Each band aims to make the list this many times as long. Its distance from the optimum grows by a factor in this range. */
const GROWTH = { list: 3, least: 1.02, most: 2 };
/** A band holds at most this many points, or this many times the list so far. */
const HELD = { least: 4096, ratio: 16, most: 2 ** 20 };
const PAGE = 256;

type Priced = { readonly point: Point; readonly cost: bigint };

function* pausing<Result>(steps: Steps<Result>): Generator<readonly never[], Result, void> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    yield [];
  }
}

/** Every point of a program that has `centre` for one. If they are infinitely many, they come in ever larger boxes around it. */
function* listAll(
  program: Program,
  centre: Point,
  list: (boxed: Program) => Pages<Point>,
  budget: Budget,
): Pages<Point> {
  const boxed = yield* pausing(enclose(program, budget));
  if (boxed === "empty") return;
  if (boxed !== "endless") return yield* list(boxed);
  for (let [inner, radius] = [-1n, 1n]; ; [inner, radius] = [radius, 2n * radius]) {
    const lower = centre.map((value, j) => higher(value - radius, program.lower[j]));
    const upper = centre.map((value, j) => lesser(value + radius, program.upper[j]));
    for (const page of list({ ...program, lower, upper }))
      yield page.filter((point) => point.some((value, j) => abs(value - centre[j]) > inner));
  }
}

/** Undefined if there are more than `most`. */
function* hold(
  pages: Pages<Point>,
  cost: Point,
  most: number,
): Generator<readonly never[], Priced[] | undefined, void> {
  const held: Priced[] = [];
  for (const page of pages) {
    for (const point of page) held.push({ point, cost: dot(cost, point) });
    if (held.length > most) return undefined;
    yield [];
  }
  return held.sort((a, b) => ascending(a.cost, b.cost));
}

/** How far from the optimum the next band ends, if the length of the list goes on as the power of that distance that it has been. */
function nextReach(before: bigint, reach: bigint, listedBefore: number, listed: number): bigint {
  const power = Math.log2(listed / listedBefore) / (log2(reach + 1n) - log2(before + 1n));
  const factor =
    power > 0 ? Math.max(GROWTH.least, Math.min(GROWTH.most, GROWTH.list ** (1 / power))) : 2 * GROWTH.most;
  return max(reach + 1n, (reach * BigInt(Math.round(1024 * factor))) >> 10n);
}

/** `best` is an optimal point, and is among them. None costs more than `ceiling`. */
export function* listInOrder(
  given: Program,
  best: Point,
  ceiling: Side,
  budget: Budget,
  listers: readonly Lister[] = LISTERS,
): Pages<Point> {
  const program = mergeRows(given, budget);
  const { cost, rows } = program;
  function* list(part: Program, pricing?: Pricing): Pages<Point> {
    const boxed = yield* pausing(enclose(part, budget));
    if (boxed === "endless") throw new Error("A band of costs is endless, though its cheapest level is not");
    if (boxed !== "empty") yield* listBox(boxed, pricing, budget, listers);
  }
  const step = gcdOf(cost);
  if (step === 0n) return yield* listAll(program, best, list, budget);

  const optimum = dot(cost, best);
  const relaxation = solveLinear(asMixed(program), budget);
  if (relaxation.status !== "optimal") throw new Error("A program has an optimum, and its relaxation has none");
  const costAt = (reach: bigint): bigint => optimum + step * reach;
  const band = (from: bigint, to: bigint): Program => ({
    ...program,
    rows: [...rows, denseRow(cost, costAt(from), costAt(to))],
  });
  const upTo =
    (reach: bigint) =>
    (part: Program): Pages<Point> =>
      list(part, { prices: relaxation.prices, most: costAt(reach) });
  let listed = 0;
  function* level(reach: bigint): Pages<Point> {
    for (const page of listAll(band(reach, reach), best, upTo(reach), budget)) {
      listed += page.length;
      yield page;
    }
  }

  yield* level(0n);
  const whole = yield* pausing(enclose(program, budget));
  const dearest =
    typeof whole === "string" ? undefined : -(leastCost({ ...whole, cost: cost.map((price) => -price) }) as bigint);
  const last = lesser(dearest, ceiling);
  const end = last === undefined ? undefined : (last - optimum) / step;
  const room = Math.min(HELD.most, budget.memory / 4 / (100 + 24 * cost.length));
  for (let [done, next] = [0n, 1n]; end === undefined || done < end; ) {
    const [reach, before] = [lesser(next, end) as bigint, listed];
    if (reach === done + 1n) yield* level(reach);
    else {
      const held = yield* hold(
        upTo(reach)(band(done + 1n, reach)),
        cost,
        Math.min(room, HELD.least + HELD.ratio * listed),
      );
      if (!held) {
        next = done + (reach - done) / 2n;
        continue;
      }
      for (let k = 0; k < held.length; k += PAGE) yield held.slice(k, k + PAGE).map(({ point }) => point);
      listed += held.length;
    }
    [done, next] = [reach, nextReach(done, reach, before, listed)];
  }
}
