/**
 * The points of a pure integer program, cheapest first. The points of one cost need no order, so they are passed on as they come.
 * Those in a wider band of costs are held and sorted, and a band that has too many to hold is narrowed.
 */

import type { Budget } from "../../core/budget.js";
import { abs, ascending, dot, gcdOf, min } from "../../core/integer.js";
import { costAt, denseRow, higher, lesser, mostCost, type Point, type Program, type Side } from "../../core/program.js";
import { floor } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { solveLinear } from "../../lp/solve.js";
import { presolveKeepingPoints } from "../../presolve/presolve.js";
import { LISTERS, type Lister, listBox, type Pages } from "./box.js";
import type { Boxed } from "./enclose.js";
import { enclose } from "./enclose.js";
import type { Pricing } from "./guide.js";
import { bytesOf, type Moves } from "./moves.js";
import { arcsOf, type Mark, markAt, nextLength } from "./reach.js";

/** A band holds at most this many points, or this many times the list so far. */
const HELD = { least: 4096, ratio: 16, most: 2 ** 20 };

type Priced = { readonly moves: Moves; readonly cost: bigint };

function* pausing<Result>(steps: Steps<Result>): Generator<readonly never[], Result, void> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    yield [];
  }
}

/** Every point of a program that has `centre` for one. If they are infinitely many, they come in ever larger boxes around it. */
function* listAll(program: Program, centre: Point, list: (boxed: Boxed) => Pages<Moves>, budget: Budget): Pages<Moves> {
  const boxed = yield* pausing(enclose(program, budget));
  if (boxed === "empty") return;
  if (boxed !== "endless") return yield* list(boxed);
  for (let [inner, radius] = [-1n, 1n]; ; [inner, radius] = [radius, 2n * radius]) {
    const lower = centre.map((value, j) => higher(value - radius, program.lower[j]) as bigint);
    const upper = centre.map((value, j) => lesser(value + radius, program.upper[j]) as bigint);
    for (const page of list({ ...program, lower, upper }))
      yield page.filter((moves) => inner < 0n || moves.some(({ change }) => abs(change) > inner));
  }
}

/** The points in order of cost, or undefined if there are more than `most`, or than fit in `bytes`. */
function* hold(
  pages: Pages<Moves>,
  cost: Point,
  most: number,
  bytes: number,
): Generator<readonly never[], Moves[] | undefined, void> {
  const held: Priced[] = [];
  let left = bytes;
  for (const page of pages) {
    for (const moves of page) {
      held.push({ moves, cost: moves.reduce((sum, { column, change }) => sum + cost[column] * change, 0n) });
      left -= bytesOf(moves);
    }
    if (held.length > most || left < 0) return undefined;
    yield [];
  }
  return held.sort((a, b) => ascending(a.cost, b.cost)).map(({ moves }) => moves);
}

export interface OrderParameters {
  /** No point that costs more is wanted. */
  readonly ceiling: Side;
  /** How many points the reader expects to take. The list goes on past that, if asked. */
  readonly wanted?: number;
  readonly listers?: readonly Lister[];
}

/** `best` is an optimal point, and is among them. */
export function* listInOrder(given: Program, best: Point, parameters: OrderParameters, budget: Budget): Pages<Moves> {
  const { ceiling, wanted = Number.POSITIVE_INFINITY, listers = LISTERS } = parameters;
  const program = yield* pausing(presolveKeepingPoints(given, budget));
  if (!program) throw new Error("A program has an optimum, and presolve leaves it no point");
  const { cost, rows } = program;
  const team = { listers };
  const list = (boxed: Boxed, pricing?: Pricing): Pages<Moves> => listBox(boxed, best, pricing, budget, team);
  const step = gcdOf(cost);
  if (step === 0n) return yield* listAll(program, best, list, budget);

  const optimum = dot(cost, best);
  const relaxation = solveLinear(program, budget);
  if (relaxation.status !== "optimal") throw new Error("A program has an optimum, and its relaxation has none");
  const costAtReach = (reach: bigint): bigint => optimum + step * reach;
  const band = (from: bigint, to: bigint): Program => ({
    ...program,
    rows: [...rows, denseRow(cost, costAtReach(from), costAtReach(to))],
  });
  let listed = 0;
  const pricing = (from: bigint, to: bigint): Pricing => ({
    prices: relaxation.prices,
    least: costAtReach(from),
    most: costAtReach(to),
    cheaper: listed,
  });
  function* level(reach: bigint): Pages<Moves> {
    for (const page of listAll(band(reach, reach), best, (boxed) => list(boxed, pricing(reach, reach)), budget)) {
      listed += page.length;
      yield page;
    }
  }
  function* between(from: bigint, to: bigint): Pages<Moves> {
    const boxed = yield* pausing(enclose(band(from, to), budget));
    if (boxed === "endless") throw new Error("A band of costs is endless, though its cheapest level is not");
    if (boxed !== "empty") yield* list(boxed, pricing(from, to));
  }

  const began = budget.meter.work;
  yield* level(0n);
  const whole = yield* pausing(enclose(program, budget));
  const dearest = typeof whole === "string" ? undefined : mostCost(whole);
  const last = lesser(dearest, ceiling);
  const end = last === undefined ? undefined : (last - optimum) / step;
  /** The length of the optimum's route, rounded up. */
  const gap = (optimum - floor(costAt(program, relaxation.point))) / step + 1n;
  const arcs = arcsOf(program, relaxation.prices, step, budget);
  let mark: Mark | undefined;
  const reachAfter = (done: bigint): bigint => {
    const before = mark;
    mark = markAt(arcs, gap + done, listed, budget);
    return nextLength(before, mark, wanted, budget.meter.work - began) - gap;
  };
  /** The last reach that had too many points. While the bands short of it have few, they close in on it by halves. */
  let crowded = 0n;
  for (let [done, next] = [0n, reachAfter(0n)]; end === undefined || done < end; ) {
    const reach = lesser(crowded > done ? min(next, done + (crowded - done + 1n) / 2n) : next, end) as bigint;
    const [before, most] = [listed, Math.min(HELD.most, HELD.least + HELD.ratio * listed)];
    if (reach === done + 1n) yield* level(reach);
    else {
      const held = yield* hold(between(done + 1n, reach), cost, most, budget.memory / 4);
      if (!held) {
        crowded = reach;
        continue;
      }
      yield held;
      listed += held.length;
    }
    if (listed > 2 * before) crowded = 0n;
    [done, next] = [reach, reachAfter(reach)];
  }
}
