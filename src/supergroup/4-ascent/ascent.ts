/** The ascent of Fisher and Shapiro: a direction from LP (7), then the longest step k0 that keeps the direction's slope. */
import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { dot, gcdOf, min, unit } from "../../core/integer.js";
import { denseRow } from "../../core/program.js";
import { add, compare, divide, multiply, type Rational, rational, subtract } from "../../core/rational.js";
import { solveLp } from "../../lp/exact/simplex.js";
import {
  asRationals,
  criterionAt,
  excessOf,
  isBounded,
  type Multipliers,
  multipliersOf,
  valueAt,
} from "./lagrangian.js";
import type { Oracle } from "./oracle.js";

/** v*, in integers, and s*: how fast L rises along it, as far as the known points tell. */
type Direction = { readonly along: Vector; readonly slope: bigint };

/** LP (7), over the points of X(u) that are known. Undefined if s* = 0, when u is optimal. */
function direction(oracle: Oracle, u: Multipliers, value: Rational, budget: Budget): Direction | undefined {
  const { supergroup } = oracle;
  const { corner } = supergroup;
  const { weights } = criterionAt(supergroup, u);
  const excesses = oracle.attaining(u, value).map((point) => excessOf(supergroup, point));
  const m = corner.target.length;
  const program = {
    cost: unit(m + 1, m, -1n),
    lower: [...u.numerators.map((multiplier) => (multiplier === 0n ? 0n : undefined)), 0n],
    upper: [...u.numerators.map((_, i) => (isBounded(corner, i) ? undefined : 0n)), 1n],
    rows: excesses.map((excess) => denseRow([...excess, -1n], 0n, undefined)),
  };
  // J(u) may hold thousands of steps, so each gets its row only when it is the one most in the way.
  const free = corner.steps.filter((_, j) => weights[j] === 0n);
  for (;;) {
    const { point, objective } = solveLp(program, budget);
    if (objective === 0n) return undefined;
    const divisor = gcdOf(point.slice(0, m));
    const along = point.slice(0, m).map((entry) => entry / divisor);
    const rates = free.map((step) => dot(step, along));
    const steepest = rates.reduce(min, 0n);
    if (steepest === 0n) return { along, slope: excesses.map((excess) => dot(along, excess)).reduce(min) };
    program.rows.push(denseRow(free[rates.indexOf(steepest)], 0n, undefined));
  }
}

/** How far u can go before a multiplier or an arc's cost falls below 0, or a known point bends L. Undefined if for ever. */
function longestStep(
  oracle: Oracle,
  u: Multipliers,
  value: Rational,
  { along, slope }: Direction,
): Rational | undefined {
  const { supergroup } = oracle;
  const { weights } = criterionAt(supergroup, u);
  let longest: Rational | undefined;
  const limit = (room: Rational, rate: bigint): void => {
    if (rate >= 0n) return;
    const step = divide(room, rational(-rate));
    if (!longest || compare(step, longest) < 0) longest = step;
  };
  for (const [i, multiplier] of asRationals(u).entries()) limit(multiplier, along[i]);
  for (const [j, step] of supergroup.corner.steps.entries()) {
    limit(rational(weights[j], u.denominator), dot(step, along));
  }
  for (const point of oracle.points) {
    limit(subtract(valueAt(supergroup, u, point), value), dot(along, excessOf(supergroup, point)) - slope);
  }
  return longest;
}

/**
 * Climbs from `start`, and returns the multipliers where it stopped: at the optimum, on a ray that proves the program
 * infeasible, or after so many steps that it is zigzagging. The master then confirms or finishes, from the points kept.
 */
export function ascend(oracle: Oracle, start: Multipliers, budget: Budget): Multipliers {
  let u = start;
  let { value } = oracle.evaluate(u);
  for (let steps = 4 * u.numerators.length + 8; steps > 0; steps--) {
    const heading = direction(oracle, u, value, budget);
    if (!heading) break;
    const { along, slope } = heading;
    // Each trial that falls short of the straight line finds a point that shortens the next.
    for (;;) {
      const step = longestStep(oracle, u, value, heading);
      if (!step) {
        const ray = { numerators: along, denominator: 0n };
        if (oracle.evaluate(ray).value.numerator > 0n) return ray;
        continue;
      }
      if (step.numerator === 0n) {
        // LP (7) saw too little of X(u).
        oracle.explore(u, oracle.attaining(u, value)[0]);
        break;
      }
      const trial = multipliersOf(asRationals(u).map((entry, i) => add(entry, multiply(step, rational(along[i])))));
      const reached = oracle.evaluate(trial).value;
      if (compare(reached, add(value, multiply(step, rational(slope)))) < 0) continue;
      [u, value] = [trial, reached];
      break;
    }
  }
  return u;
}
