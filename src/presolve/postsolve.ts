/**
 * The record of what presolve did to the columns, as plain data, and the two maps that it gives: `restore` takes a point of the
 * reduced program back to the given one, and `forward` goes the other way. Columns keep their numbers until the very end.
 */

import { gcd, lcm } from "../core/integer.js";
import type { Point, Program, Row, Side, Sides } from "../core/program.js";
import { activity, higher, lesser, plus, times } from "../core/program.js";
import type { Fractions, Rational } from "../core/rational.js";

/** Column `to` took on `factor` times column `from`. That is the change of variables x[from] = x'[from] + factor * x'[to]. */
export type ColumnOperation = { readonly to: number; readonly factor: bigint; readonly from: number };

/** A column times a sign, and the range of that product. */
export type SignedColumn = Sides & { readonly column: number; readonly sign: bigint };

export type Undo =
  /** Each x became origin + x', or origin - x' if it is mirrored. */
  | { readonly kind: "translation"; readonly origin: Point; readonly isMirrored: readonly boolean[] }
  | { readonly kind: "column operations"; readonly operations: readonly ColumnOperation[] }
  /** A column went. It takes the value nearest 0, within its bounds, that puts pivot * x + rest within the sides of `rest`. */
  | {
      readonly kind: "elimination";
      readonly column: number;
      readonly pivot: bigint;
      readonly bounds: Sides;
      readonly rest: Row;
    }
  /** Two parallel columns became one, the keeper, which stands for their sum. */
  | { readonly kind: "merger"; readonly keeper: SignedColumn; readonly absorbed: SignedColumn };

export interface Postsolve {
  /** In the order in which they were made. Their bounds and sides are numerators over `unit`. */
  readonly steps: readonly Undo[];
  readonly unit: bigint;
  /** For each given column, its number in the reduced program, or -1 if it ended up fixed, at its entry in `fixed`. */
  readonly position: readonly number[];
  readonly fixed: readonly Side[];
}

/** A program that stands in for another. A point of it that costs c restores to a point that costs (c + offset) / costScale. */
export interface Reduction {
  readonly program: Program;
  readonly offset: Rational;
  readonly costScale: bigint;
  restore(point: Fractions): Fractions;
}

/** The value in the range that is nearest to 0. */
export const nearestZero = (lower: Side, upper: Side): bigint => lesser(higher(0n, lower), upper) as bigint;

/** A point whose values are numerators over unit * scale. A bound or a side times `scale` is in the same terms. */
type Scaled = { values: bigint[]; scale: bigint };

function undoElimination(point: Scaled, { column, pivot, bounds, rest }: Undo & { kind: "elimination" }): void {
  const used = activity(rest, point.values);
  let [least, most] = [rest.lower, rest.upper].map((side) => plus(times(side, point.scale), -used));
  if (pivot !== 1n) {
    // Only an equation has such a pivot. The denominator grows by whatever makes the quotient whole.
    const factor = pivot / gcd(pivot, least as bigint);
    if (factor > 1n) [point.values, point.scale] = [point.values.map((value) => value * factor), point.scale * factor];
    least = most = ((least as bigint) * factor) / pivot;
  }
  point.values[column] = nearestZero(
    higher(times(bounds.lower, point.scale), least),
    lesser(times(bounds.upper, point.scale), most),
  );
}

function undoMerger({ values, scale }: Scaled, { keeper, absorbed }: Undo & { kind: "merger" }): void {
  const sum = keeper.sign * values[keeper.column];
  const least = higher(times(absorbed.lower, scale), plus(sum, times(keeper.upper, -scale)));
  const most = lesser(times(absorbed.upper, scale), plus(sum, times(keeper.lower, -scale)));
  const share = nearestZero(least, most);
  values[absorbed.column] = absorbed.sign * share;
  values[keeper.column] = keeper.sign * (sum - share);
}

function undo(point: Scaled, step: Undo): void {
  const { values, scale } = point;
  if (step.kind === "elimination") undoElimination(point, step);
  else if (step.kind === "merger") undoMerger(point, step);
  else if (step.kind === "translation")
    for (let j = 0; j < values.length; j++)
      values[j] = step.origin[j] * scale + (step.isMirrored[j] ? -values[j] : values[j]);
  else for (const { to, factor, from } of step.operations.toReversed()) values[from] += factor * values[to];
}

function redo({ values, scale }: Scaled, step: Undo): void {
  if (step.kind === "elimination") values[step.column] = 0n;
  else if (step.kind === "merger") {
    const { keeper, absorbed } = step;
    values[keeper.column] += keeper.sign * absorbed.sign * values[absorbed.column];
    values[absorbed.column] = 0n;
  } else if (step.kind === "translation")
    for (let j = 0; j < values.length; j++)
      values[j] = (step.isMirrored[j] ? -1n : 1n) * (values[j] - step.origin[j] * scale);
  else for (const { to, factor, from } of step.operations) values[from] -= factor * values[to];
}

function scaled({ numerators, denominator }: Fractions, unit: bigint): Scaled {
  const common = lcm(denominator, unit);
  return {
    values: common === denominator ? [...numerators] : numerators.map((value) => value * (common / denominator)),
    scale: common / unit,
  };
}

/** Turns any feasible point of the reduced program into a feasible point of the given one. */
export function restore({ steps, unit, position, fixed }: Postsolve, reduced: Fractions): Fractions {
  const { values, scale } = scaled(reduced, unit);
  const point = { values: position.map((k, j) => (k < 0 ? (times(fixed[j], scale) as bigint) : values[k])), scale };
  for (let k = steps.length - 1; k >= 0; k--) undo(point, steps[k]);
  return { numerators: point.values, denominator: unit * point.scale };
}

/**
 * A point of the given program in the reduced one's columns. It undoes `restore`. Some reductions keep only an optimum, so the
 * image of any other feasible point may be infeasible, and must be checked.
 */
export function forward({ steps, unit, position }: Postsolve, given: Fractions): Fractions {
  const point = scaled(given, unit);
  for (const step of steps) redo(point, step);
  return { numerators: point.values.filter((_, j) => position[j] >= 0), denominator: unit * point.scale };
}
