/**
 * The model as written, in the paper's form (1): Aw = b with w >= 0 integer. Nothing is presolved.
 *
 * A variable keeps its name and is measured up from its lower bound, or else down from its upper. The other columns are
 * `x.upper` (the room below x's upper bound), `x.negative` (the negative part of a free x), `r.slack` (the room in an
 * inequality r, cleared of fractions) and `r.range` (the room left to that slack, if r has two sides).
 * Certificates refer to this form, so it must never change.
 */

import { dot, lcm, zeros } from "../core/integer.js";
import { activity, type Program, type Row, type Side } from "../core/program.js";
import type { Fractions, Rational } from "../core/rational.js";
import { rational } from "../core/rational.js";
import type { Lowered } from "./lower.js";
import type { Constraint, Model } from "./model.js";

export interface Equations {
  readonly program: Program;
  readonly names: readonly string[];
  /** The lowered program's cost at w = 0. */
  readonly offset: Rational;
  readonly costScale: 1n;
  /** Turns a point w of the equations into the point of the lowered program. */
  restore(point: Fractions): Fractions;
}

/** The constraint times the least number that clears its fractions; `row` is the constraint times `scale`. */
function cleared({ lower, upper }: Constraint, row: Row, scale: Rational): Row {
  const factor = lcm(scale.numerator, lcm(lower?.denominator ?? 1n, upper?.denominator ?? 1n));
  const side = (value?: Rational): Side => value && value.numerator * (factor / value.denominator);
  const multiple = (factor / scale.numerator) * scale.denominator;
  const coefficients = row.coefficients.map((entry) => entry * multiple);
  return { columns: row.columns, coefficients, lower: side(lower), upper: side(upper) };
}

export function equationsOf(model: Model, { program, rowScale }: Lowered): Equations {
  const { lower, upper } = program;
  const names = model.variables.map(({ name }) => name);
  const taken = new Set(names);
  const origin = lower.map((side, j) => side ?? upper[j] ?? 0n);
  const signs = lower.map((side, j) => (side === undefined && upper[j] !== undefined ? -1n : 1n));
  const cost = program.cost.map((entry, j) => entry * signs[j]);
  const rows: Row[] = [];
  const addColumn = (name: string, price = 0n): number => {
    let distinct = name;
    while (taken.has(distinct)) distinct += "'";
    taken.add(distinct);
    names.push(distinct);
    return cost.push(price) - 1;
  };
  const addCeiling = (column: number, slack: string, side: bigint): void => {
    rows.push({ columns: [column, addColumn(slack)], coefficients: [1n, 1n], lower: side, upper: side });
  };

  const negatives = lower.map((side, j) =>
    (side ?? upper[j]) === undefined ? addColumn(`${names[j]}.negative`, -cost[j]) : undefined,
  );
  model.constraints.forEach((constraint, i) => {
    const row = cleared(constraint, program.rows[i], rowScale[i]);
    const side = row.upper ?? row.lower;
    if (side === undefined) return;
    const terms: [number, bigint][] = [];
    row.columns.forEach((j, k) => {
      terms.push([j, row.coefficients[k] * signs[j]]);
      if (negatives[j] !== undefined) terms.push([negatives[j], -row.coefficients[k]]);
    });
    const slack = row.lower === row.upper ? undefined : addColumn(`${constraint.name}.slack`);
    if (slack !== undefined) terms.push([slack, row.upper === undefined ? -1n : 1n]);
    const rest = side - activity(row, origin);
    rows.push({ columns: terms.map(([j]) => j), coefficients: terms.map(([, a]) => a), lower: rest, upper: rest });
    if (slack !== undefined && row.lower !== undefined && row.upper !== undefined) {
      addCeiling(slack, `${constraint.name}.range`, row.upper - row.lower);
    }
  });
  upper.forEach((side, j) => {
    if (side !== undefined && lower[j] !== undefined) addCeiling(j, `${names[j]}.upper`, side - origin[j]);
  });

  return {
    program: { cost, lower: zeros(cost.length), upper: cost.map(() => undefined), rows },
    names,
    offset: rational(dot(program.cost, origin)),
    costScale: 1n,
    restore: ({ numerators: w }) => ({
      numerators: origin.map(
        (start, j) => start + signs[j] * w[j] - (negatives[j] === undefined ? 0n : w[negatives[j]]),
      ),
      denominator: 1n,
    }),
  };
}
