/**
 * The points of a pure integer program, cheapest first, in one band of costs after another. The points of a single cost need no
 * order, so they are passed on as they come. Those of a wider band are held and sorted, and a band that has too many to hold is
 * narrowed.
 */
import type { Budget } from "../../core/budget.js";
import { abs, ascending, dot, gcdOf, min } from "../../core/integer.js";
import { costAt, denseRow, higher, lesser, mostCost, type Point, type Program, type Side } from "../../core/program.js";
import { type Fractions, floor } from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { solveLinear } from "../../lp/solve.js";
import { presolveKeepingPoints } from "../../presolve/presolve.js";
import { LISTERS, type Lister, listBox, type Pages, type Team } from "./box.js";
import { enclose } from "./enclose.js";
import type { Pricing } from "./guide.js";
import { bytesOf, type Moves } from "./moves.js";
import { arcsOf, markAt, nextLength } from "./reach.js";

/** A band may hold `least` points, plus `ratio` times the list so far, up to `most`. */
const HELD = { least: 4096, ratio: 16, most: 2 ** 20 };

/** Takes the steps, with an empty page after each, so that the reader can pause. */
function* pausing<Result>(steps: Steps<Result>): Generator<readonly never[], Result> {
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    yield [];
  }
}

/** Every point of a program, in no order. If there are infinitely many, they come in ever larger boxes around `centre`. */
function* listAll(
  program: Program,
  centre: Point,
  pricing: Pricing | undefined,
  budget: Budget,
  team: Team,
): Pages<Moves> {
  const boxed = yield* pausing(enclose(program, budget));
  if (boxed === "empty") return;
  if (boxed !== "endless") return yield* listBox(boxed, centre, pricing, budget, team);
  for (let [inner, radius] = [-1n, 1n]; ; [inner, radius] = [radius, 2n * radius]) {
    const lower = centre.map((value, j) => higher(value - radius, program.lower[j]) as bigint);
    const upper = centre.map((value, j) => lesser(value + radius, program.upper[j]) as bigint);
    for (const page of listBox({ ...program, lower, upper }, centre, pricing, budget, team))
      yield page.filter((moves) => inner < 0n || moves.some(({ change }) => abs(change) > inner));
  }
}

/** A program's points by level: those of level k cost `optimum + k * step`, where `step` is the costs' common divisor. */
interface Levels {
  readonly program: Program;
  /** An optimal point, from which the others are measured. */
  readonly best: Point;
  readonly optimum: bigint;
  readonly step: bigint;
  /** The LP's dual values. */
  readonly prices: Fractions;
  readonly team: Team;
}

/** The points of the levels `from` to `to`, in no order. `cheaper` is the number of points in the levels before. */
function listBand(levels: Levels, from: bigint, to: bigint, cheaper: number, budget: Budget): Pages<Moves> {
  const { program, best, optimum, step, prices, team } = levels;
  const [least, most] = [optimum + step * from, optimum + step * to];
  const band = { ...program, rows: [...program.rows, denseRow(program.cost, least, most)] };
  return listAll(band, best, { prices, least, most, cheaper }, budget, team);
}

type Counting<Count> = Generator<readonly Moves[], Count>;

/** Passes the pages on, and returns the number of their points. */
function* counted(pages: Pages<Moves>): Counting<number> {
  let count = 0;
  for (const page of pages) {
    count += page.length;
    yield page;
  }
  return count;
}

/** Gives the points in order of cost, and returns their number. With more than `most`, or than fit in `bytes`, it gives none. */
function* sorted(pages: Pages<Moves>, cost: Point, most: number, bytes: number): Counting<number | "too many"> {
  const held: { readonly moves: Moves; readonly cost: bigint }[] = [];
  let left = bytes;
  for (const page of pages) {
    for (const moves of page) {
      held.push({ moves, cost: moves.reduce((sum, { column, change }) => sum + cost[column] * change, 0n) });
      left -= bytesOf(moves);
    }
    if (held.length > most || left < 0) return "too many";
    yield [];
  }
  yield held.sort((a, b) => ascending(a.cost, b.cost)).map(({ moves }) => moves);
  return held.length;
}

export interface OrderParameters {
  /** No point that costs more is wanted. */
  readonly ceiling: Side;
  /** How many points the reader expects to take. The list goes on past that, if asked. */
  readonly wanted?: number;
  readonly listers?: readonly Lister[];
}

/** Every point, cheapest first, as its moves from `best`, which is optimal and is among them. */
export function* listInOrder(given: Program, best: Point, parameters: OrderParameters, budget: Budget): Pages<Moves> {
  const { ceiling, wanted = Number.POSITIVE_INFINITY, listers = LISTERS } = parameters;
  const program = yield* pausing(presolveKeepingPoints(given, budget));
  if (!program) throw new Error("A program has an optimum, and presolve leaves it no point");
  const [optimum, step, team] = [dot(program.cost, best), gcdOf(program.cost), { listers }];
  if (step === 0n) return yield* listAll(program, best, undefined, budget, team);
  const lp = solveLinear(program, budget);
  if (lp.status !== "optimal") throw new Error("A program has an optimum, and its relaxation has none");
  const levels = { program, best, optimum, step, prices: lp.prices, team };

  // The optimal points come first, before any work is spent on sizing the other bands.
  const began = budget.meter.work;
  let listed = yield* counted(listBand(levels, 0n, 0n, 0, budget));

  const box = yield* pausing(enclose(program, budget));
  const dearest = lesser(typeof box === "string" ? undefined : mostCost(box), ceiling);
  const lastLevel = dearest === undefined ? undefined : (dearest - optimum) / step;
  const arcs = arcsOf(program, lp.prices, step, budget);
  // The arcs measure length from the LP's bound, which is at most this many steps below the optimum.
  const gap = (optimum - floor(costAt(program, lp.point))) / step + 1n;
  let mark = markAt(arcs, gap, listed, budget);
  let proposed = nextLength(undefined, mark, wanted, budget.meter.work - began) - gap;

  // `crowded` is where the last band with too many points ended. While the bands before it have few, they approach it by halves.
  let [done, crowded] = [0n, 0n];
  while (lastLevel === undefined || done < lastLevel) {
    const halfway = crowded > done ? done + (crowded - done + 1n) / 2n : proposed;
    const end = min(min(proposed, halfway), lastLevel ?? proposed);
    const band = listBand(levels, done + 1n, end, listed, budget);
    const most = Math.min(HELD.most, HELD.least + HELD.ratio * listed);
    const count = yield* end === done + 1n ? counted(band) : sorted(band, program.cost, most, budget.memory / 4);
    if (count === "too many") {
      crowded = end;
      continue;
    }
    if (count > listed) crowded = 0n;
    [done, listed] = [end, listed + count];
    const previous = mark;
    mark = markAt(arcs, gap + done, listed, budget);
    proposed = nextLength(previous, mark, wanted, budget.meter.work - began) - gap;
  }
}
