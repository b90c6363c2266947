/** Finds finite bounds for every variable, which the dense tree's proofs need. They hold on the level set: the points below a cutoff. */

import type { Budget } from "../../core/budget.js";
import { abs, ceilDiv, max, min, unit } from "../../core/integer.js";
import { denseRow, type Program, type Side } from "../../core/program.js";
import type { Steps } from "../../core/work.js";
import { solveLp } from "../../lp/exact/simplex.js";
import type { TableauStart } from "../../lp/exact/tableau.js";
import { type BoxedProgram, LARGEST_BOUND } from "./kernels/block.js";

const fitsKernel = (side: Side): side is bigint =>
  side !== undefined && side <= LARGEST_BOUND && side >= -LARGEST_BOUND;

export const isBoxed = (program: Program): program is BoxedProgram =>
  program.lower.every(fitsKernel) && program.upper.every(fitsKernel);

/** The program with one more row, which keeps the cost below the cutoff. */
export function belowCutoff(program: Program, cutoff: bigint | undefined): Program {
  if (cutoff === undefined) return program;
  return { ...program, rows: [...program.rows, denseRow(program.cost, undefined, cutoff - 1n)] };
}

/**
 * Replaces missing and huge bounds by what LPs over the level set give. A variable that lacks both bounds takes two LPs. The variables
 * that have one bound share a single LP, which maximises the sum of their distances from those bounds, and so bounds each distance.
 */
export function* encloseByLp(program: Program, cutoff: bigint | undefined, budget: Budget): Steps<Program | "empty"> {
  const region = belowCutoff(program, cutoff);
  const lower = [...program.lower];
  const upper = [...program.upper];
  let start: TableauStart = { basis: [] };
  let isEmpty = false;
  let work = 20_000 + 100 * region.rows.length ** 2 * lower.length;
  /** The greatest value of direction . x at an integer point, if it is bounded. */
  function* greatest(direction: readonly bigint[]): Steps<Side> {
    yield work;
    const started = budget.meter.work;
    const { status, objective, tableau } = solveLp({ ...region, cost: direction.map((a) => -a) }, budget, start);
    work = budget.meter.work - started;
    start = { basis: tableau.basis };
    isEmpty ||= status === "infeasible";
    return status === "optimal" ? -ceilDiv(objective, tableau.determinant) : undefined;
  }

  const onlyBound = (least: Side, most: Side): Side =>
    fitsKernel(least) === fitsKernel(most) ? undefined : fitsKernel(least) ? least : most;
  const anchors = lower.map((side, j) => onlyBound(side, upper[j]));
  const outwards = anchors.map((anchor, j) => (anchor === undefined ? 0n : fitsKernel(lower[j]) ? 1n : -1n));
  const farthest = yield* greatest(outwards);
  if (farthest === undefined) return isEmpty ? "empty" : program;
  const reach = anchors.reduce<bigint>((left, anchor, j) => left - outwards[j] * (anchor ?? 0n), farthest);
  for (const [j, anchor] of anchors.entries()) {
    if (anchor !== undefined) {
      lower[j] = max(anchor - reach, lower[j] ?? anchor - reach);
      upper[j] = min(anchor + reach, upper[j] ?? anchor + reach);
    } else if (!fitsKernel(lower[j])) {
      const lowest = yield* greatest(unit(lower.length, j, -1n));
      lower[j] = lowest === undefined ? undefined : -lowest;
      upper[j] = yield* greatest(unit(lower.length, j));
    }
  }
  return { ...program, lower, upper };
}

/** A cost that the optimum of most programs is well below: a guess, which the search checks. */
export function generousCeiling({ cost, lower, upper, rows }: Program): bigint {
  let size = 1n;

  for (const side of [...lower, ...upper, ...rows.flatMap((row) => [row.lower, row.upper])])
    if (fitsKernel(side)) size = max(size, abs(side));
  const generous = 4n * size * cost.reduce((sum, price) => sum + abs(price), 1n);
  // Too high a ceiling would leave the cheapest column a range that doubles cannot hold.
  return cost.reduce((ceiling, price) => (price === 0n ? ceiling : min(ceiling, abs(price) << 44n)), generous);
}
