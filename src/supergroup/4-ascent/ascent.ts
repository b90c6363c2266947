/**
 * The ascent of Fisher and Shapiro, from the paper's section 1. LP (7) gives a direction v* in which L rises with slope s*, and u
 * moves along it by the longest step k0 that keeps that slope. Both are worked out from the points of X that are known so far.
 */

import type { Budget } from "../../core/budget.js";
import type { Vector } from "../../core/congruence.js";
import { dot, gcdOf, min, unit } from "../../core/integer.js";
import { denseRow } from "../../core/program.js";
import type { Rational } from "../../core/rational.js";
import { add, compare, divide, multiply, overCommonDenominator, rational, subtract } from "../../core/rational.js";
import { solveLp } from "../../lp/exact/simplex.js";
import type { Multipliers, Oracle } from "./lagrangian.js";
import { asRationals, isBounded, subgradientOf, surrogateAt, valueAt } from "./lagrangian.js";

/** v*, in integers, and s*: how fast L rises along it, as far as the known points tell. */
type Direction = { readonly along: Vector; readonly slope: bigint };

/** LP (7), over the points of X(u) that are known. Undefined if s* = 0, when u is optimal. */
function direction(oracle: Oracle, u: Multipliers, value: Rational, budget: Budget): Direction | undefined {
  const { supergroup } = oracle;
  const { corner } = supergroup;
  const { weights } = surrogateAt(supergroup, u);
  const subgradients = oracle.attaining(u, value).map((point) => subgradientOf(supergroup, point));
  const m = corner.target.length;
  const program = {
    cost: unit(m + 1, m, -1n),
    lower: [...u.numerators.map((multiplier) => (multiplier === 0n ? 0n : undefined)), 0n],
    upper: [...u.numerators.map((_, i) => (isBounded(corner, i) ? undefined : 0n)), 1n],
    rows: subgradients.map((subgradient) => denseRow([...subgradient, -1n], 0n, undefined)),
  };
  // J(u) may hold thousands of steps, so their rows v a_j >= 0 are added one at a time, the most violated first.
  const free = corner.steps.filter((_, j) => weights[j] === 0n);
  for (;;) {
    const { point, objective } = solveLp(program, budget);
    if (objective === 0n) return undefined;
    const divisor = gcdOf(point.slice(0, m));
    const along = point.slice(0, m).map((entry) => entry / divisor);
    const rates = free.map((step) => dot(step, along));
    const steepest = rates.reduce(min, 0n);
    if (steepest === 0n)
      return { along, slope: subgradients.map((subgradient) => dot(along, subgradient)).reduce(min) };
    program.rows.push(denseRow(free[rates.indexOf(steepest)], 0n, undefined));
  }
}

/** k0: how far u can go before a multiplier or a step's cost falls below 0, or a known point lowers L's slope. Undefined if infinite. */
function longestStep(oracle: Oracle, u: Multipliers, value: Rational, heading: Direction): Rational | undefined {
  const { supergroup } = oracle;
  const { along, slope } = heading;
  const { weights } = surrogateAt(supergroup, u);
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
    limit(subtract(valueAt(supergroup, u, point), value), dot(along, subgradientOf(supergroup, point)) - slope);
  }
  return longest;
}

/**
 * Climbs from `start`, and returns the multipliers where it stopped: at the optimum, on a ray that proves the program
 * infeasible, or after so many steps that it is zigzagging. The master then confirms or finishes, from the points kept.
 */
export function ascend(oracle: Oracle, start: Multipliers, budget: Budget): Multipliers {
  let u = start;
  let value = oracle.evaluate(u);
  for (let steps = 4 * u.numerators.length + 8; steps > 0; steps--) {
    const heading = direction(oracle, u, value, budget);
    if (!heading) break;
    const { along, slope } = heading;
    // If L falls short of value + k0 s*, evaluating it has found a new point, and that point shortens the next k0.
    for (;;) {
      const step = longestStep(oracle, u, value, heading);
      if (!step) {
        const ray = { numerators: along, denominator: 0n };
        if (oracle.evaluate(ray).numerator > 0n) return ray;
        continue;
      }
      if (step.numerator === 0n) {
        // A point of X(u) that LP (7) did not have blocks the direction. Sample more of X(u), and solve (7) again.
        oracle.explore(u, oracle.attaining(u, value)[0]);
        break;
      }
      const moved = asRationals(u).map((entry, i) => add(entry, multiply(step, rational(along[i]))));
      const trial = overCommonDenominator(moved);
      const reached = oracle.evaluate(trial);
      if (compare(reached, add(value, multiply(step, rational(slope)))) < 0) continue;
      [u, value] = [trial, reached];
      break;
    }
  }
  return u;
}
