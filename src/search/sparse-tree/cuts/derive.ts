/**
 * Mixed-integer rounding, in exact arithmetic. Doubles choose the rows, the bounds and the divisor, and any choice gives a valid
 * cut. The rows' sum, with each column and each row's activity measured from one of its bounds, reads
 *
 *     sum g_v t_v = b,    t_v >= 0.
 *
 * For a divisor D and r = b mod D, let F(g) = (D - r) floor(g / D) + max(0, g mod D - r) for an integer t, and min(g, 0) for a
 * continuous one. Then sum F(g_v) t_v <= (D - r) floor(b / D).
 */

import { type Budget, spend } from "../../../core/budget.js";
import { abs, floorDiv, gcd, max, min } from "../../../core/integer.js";
import type { Program } from "../../../core/program.js";
import { rational } from "../../../core/rational.js";
import { lowerOf, upperOf } from "../../../lp/vertex.js";

/** A row joins the sum with a given multiplier, or with the one that cancels a column. */
export type Addend = { readonly row: number; readonly times?: bigint; readonly cancels?: number };

/** The choices that doubles have made for one cut: which rows to add up, which bounds to measure from, and the divisor. */
export interface Recipe {
  readonly addends: readonly Addend[];
  /** The variables, columns or activities, that are measured from their upper bounds. */
  readonly fromUpper: ReadonlySet<number>;
  /** D is this number, or the size of this variable's coefficient in the sum, divided by `parts`. A negative `parts` negates the sum. */
  readonly divisor: { readonly value: bigint } | { readonly variable: number };
  readonly parts: number;
}

/** sum of coefficients . x <= side. Like a row's sides, that is a numerator over the program's unit. */
export type Inequality = { readonly coefficients: Map<number, bigint>; side: bigint };

function addRow({ rows }: Program, sum: Map<number, bigint>, i: number, times: bigint, budget: Budget): void {
  const { columns, coefficients } = rows[i];
  for (let k = 0; k < columns.length; k++) sum.set(columns[k], (sum.get(columns[k]) ?? 0n) + times * coefficients[k]);
  spend(budget, 100 * columns.length);
}

/** The rows' sum as an equation with side 0, by variable, and the factor by which the given multipliers have been scaled. */
function sumOf(program: Program, { addends }: Recipe, budget: Budget): { sum: Map<number, bigint>; scale: bigint } {
  const sum = new Map<number, bigint>();
  let scale = 1n;
  for (const { row, times = 0n, cancels } of addends) {
    let multiplier = times * scale;
    if (cancels !== undefined) {
      const { columns, coefficients } = program.rows[row];
      const [pivot, own] = [coefficients[columns.indexOf(cancels)], sum.get(cancels) ?? 0n];
      const factor = abs(pivot) / gcd(pivot, own);
      if (factor > 1n) for (const [variable, coefficient] of sum) sum.set(variable, coefficient * factor);
      [scale, multiplier] = [scale * factor, (-own * factor) / pivot];
    }
    addRow(program, sum, row, multiplier, budget);
    const activity = program.cost.length + row;
    sum.set(activity, (sum.get(activity) ?? 0n) - multiplier);
  }
  return { sum, scale };
}

/** `isWhole` marks the variables that are integers. Returns undefined if a needed bound is infinite, or if D divides b. */
export function deriveCut(
  program: Program,
  isWhole: Uint8Array,
  recipe: Recipe,
  budget: Budget,
): Inequality | undefined {
  const { sum, scale } = sumOf(program, recipe, budget);
  const { unit = 1n } = program;
  const terms: { variable: number; turn: bigint; bound: bigint; g: bigint }[] = [];
  let side = 0n;
  for (const [variable, coefficient] of sum) {
    if (coefficient === 0n) continue;
    const turn = recipe.fromUpper.has(variable) ? -1n : 1n;
    const bound = turn < 0n ? upperOf(program, variable) : lowerOf(program, variable);
    if (bound === undefined) return undefined;
    const signed = coefficient * BigInt(recipe.parts);
    side -= signed * bound;
    terms.push({ variable, turn, bound, g: turn * signed });
  }
  const b = rational(side, unit);
  const size = "value" in recipe.divisor ? recipe.divisor.value * scale : abs(sum.get(recipe.divisor.variable) ?? 0n);
  const divisor = size * b.denominator;
  const quotient = divisor > 0n ? floorDiv(b.numerator, divisor) : 0n;
  const remainder = b.numerator - quotient * divisor;
  if (divisor === 0n || remainder === 0n) return undefined;

  const cut: Inequality = { coefficients: new Map(), side: (divisor - remainder) * quotient * unit };
  spend(budget, 400 * terms.length);
  for (const { variable, turn, bound, g: unscaled } of terms) {
    const g = unscaled * b.denominator;
    const whole = isWhole[variable] && bound % unit === 0n ? floorDiv(g, divisor) : undefined;
    const coefficient =
      turn *
      (whole === undefined ? min(g, 0n) : (divisor - remainder) * whole + max(0n, g - whole * divisor - remainder));
    if (coefficient === 0n) continue;
    cut.side += coefficient * bound;
    if (variable >= program.cost.length)
      addRow(program, cut.coefficients, variable - program.cost.length, coefficient, budget);
    else cut.coefficients.set(variable, (cut.coefficients.get(variable) ?? 0n) + coefficient);
  }
  return cut;
}
