/** The points of X found so far, and the best bound that they have come with. */
import { type Budget, spend } from "../../core/budget.js";
import { compare, type Rational } from "../../core/rational.js";
import { bigintWork } from "../../core/work.js";
import type { Supergroup } from "../5-supergroup/supergroup.js";
import { activePoints, type DualPoint, type Multipliers, minimiser, valueAt } from "./lagrangian.js";

/** Hears of each bound and point as it is found, so that nothing is lost if a limit strikes. */
export interface Listener {
  bound(value: Rational): void;
  point(point: DualPoint): void;
}

export const noListener: Listener = { bound: () => {}, point: () => {} };

export interface Oracle {
  readonly supergroup: Supergroup;
  readonly points: readonly DualPoint[];
  keep(point: DualPoint): void;
  /** L(u), or its rate of growth along a direction, with a point that attains it. The point is kept. */
  evaluate(u: Multipliers): { readonly value: Rational; readonly point: DualPoint };
  /** The known points at which L(u, x) is `value`. */
  attaining(u: Multipliers, value: Rational): DualPoint[];
  /** Keeps a sample of X(u), given one of its points. */
  explore(u: Multipliers, known: DualPoint): void;
}

export function oracleOf(
  supergroup: Supergroup,
  known: readonly DualPoint[],
  listener: Listener,
  budget: Budget,
): Oracle {
  const { corner } = supergroup;
  const points = [...known];
  // The duals see only a point's cost and basic variables.
  const keyOf = ({ cost, basics }: DualPoint): string => `${cost} ${basics}`;
  const seen = new Set(points.map(keyOf));
  const keep = (point: DualPoint): void => {
    if (seen.has(keyOf(point))) return;
    seen.add(keyOf(point));
    points.push(point);
    listener.point(point);
  };
  return {
    supergroup,
    points,
    keep,
    evaluate(u) {
      // The callers pass over every step and point a few times for each evaluation.
      spend(
        budget,
        8 * (corner.steps.length + 8 * points.length) * (corner.target.length + 1) * bigintWork(corner.determinant),
      );
      const point = minimiser(supergroup, u, budget);
      const value = valueAt(supergroup, u, point);
      if (u.denominator > 0n) listener.bound(value);
      keep(point);
      return { value, point };
    },
    attaining: (u, value) => points.filter((point) => compare(valueAt(supergroup, u, point), value) === 0),
    explore: (u, point) => activePoints(supergroup, u, point, budget).forEach(keep),
  };
}
