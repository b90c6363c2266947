import fc from "fast-check";
import { parseModel } from "../../src/api/source.js";
import { unlimited, within } from "../../src/core/budget.js";
import { formatRational, rational, ZERO } from "../../src/core/rational.js";
import { solveModel } from "../../src/solve/solve.js";

/** The worked example of the paper's section 3. */
export const bell = parseModel(
  "min\n 4 x + y\nst\n r1: 3 x + y + 9 w = 11\n r2: -12 x + 7 y + 3 z = 11\ngeneral\n w x y z\nend",
);

const side = (value) => (value === undefined ? undefined : rational(value));

export const modelOf = ({ cost, lower, upper, rows }) => ({
  sense: "minimize",
  constant: ZERO,
  warnings: [],
  variables: cost.map((price, j) => ({
    name: `x${j}`,
    cost: rational(price),
    integer: true,
    lower: side(lower[j]),
    upper: side(upper[j]),
  })),
  constraints: rows.map((row, i) => ({
    name: `r${i}`,
    columns: row.columns,
    coefficients: row.coefficients.map((entry) => rational(entry)),
    lower: side(row.lower),
    upper: side(row.upper),
  })),
});

export function answerWith(model, parameters = {}) {
  const { status, objective } = solveModel(model, parameters, within(unlimited, 30_000));
  return status === "optimal" ? formatRational(objective) : status;
}

/**
 * The optimum as text, or else the status; a solve that never ends shows up as "limit". Branching alone finishes most small
 * models, so each is also solved without it, by presolve and the group, and both answers are given if they differ.
 */
export function answer(model, parameters = {}) {
  const variants = (parameters.method ?? "auto") === "auto" ? [[], ["branch"]] : [[]];
  return [...new Set(variants.map((without) => answerWith(model, { ...parameters, without })))].join(" or ");
}

export const expected = (optimum) => (optimum === undefined ? "infeasible" : String(optimum));

const big = (min, max) => fc.noBias(fc.integer({ min, max })).map(BigInt);
const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });

/** The paper's form, Ax = b with x >= 0, with its optimum. The first row is positive, so brute force can find that. */
export const equationPrograms = fc
  .tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 3 }))
  .chain(([m, extra]) => {
    const n = m + extra;
    return fc
      .tuple(
        vector(big(0, 30), n),
        vector(big(4, 12), n),
        vector(vector(big(-6, 9), n), m - 1),
        vector(big(0, 3), n),
        big(0, 9),
      )
      .map(([cost, first, others, sample, miss]) => {
        const planted = sample.map((count) => (n > 4 ? count / 2n : count));
        const rows = [first, ...others].map((entries, i) => {
          const total = entries.reduce((sum, entry, j) => sum + entry * planted[j], i === 0 && miss === 0n ? 1n : 0n);
          const columns = entries.flatMap((entry, j) => (entry === 0n ? [] : [j]));
          return { columns, coefficients: columns.map((j) => entries[j]), lower: total, upper: total };
        });
        const program = { cost, lower: cost.map(() => 0n), upper: cost.map(() => undefined), rows };
        return { program, optimum: cheapest(program) };
      });
  });

/** Tries every way to fill the first row. */
function cheapest({ cost, rows }) {
  let best: bigint | undefined;
  const fill = (point, room) => {
    if (point.length < cost.length) {
      const weight = rows[0].coefficients[point.length];
      for (let count = 0n; count * weight <= room; count++) fill([...point, count], room - count * weight);
    } else if (
      rows.every((row) => row.columns.reduce((sum, j, k) => sum + row.coefficients[k] * point[j], 0n) === row.lower)
    ) {
      const total = point.reduce((sum, count, j) => sum + count * cost[j], 0n);
      if (best === undefined || total < best) best = total;
    }
  };
  fill([], rows[0].lower);
  return best;
}
