import fc from "fast-check";
import { dot } from "../../src/core/integer.js";
import { denseRow, isFeasible } from "../../src/core/program.js";
import { rational } from "../../src/core/rational.js";

const big = (min, max) => fc.noBias(fc.integer({ min, max })).map(BigInt);

/** Scales that put the sums of a few dozen small numbers on each side of where a label, a double or an integer ends. */
export const scales = fc.oneof(
  fc.constant(1n),
  fc.tuple(fc.constantFrom(16, 32, 53, 63, 100), big(2, 14)).map(([bits, less]) => (1n << (BigInt(bits) - less)) + 1n),
);

/** Items of weight 0 to 40 and a little noise, at a scale. Their profits are free, or follow the weights. */
const itemsOf = ({ length, span, signs }) =>
  fc
    .tuple(
      fc.array(fc.tuple(big(0, 40), big(0, 40), big(0, 2), big(0, 2), big(1, span), big(0, 5)), {
        minLength: 1,
        maxLength: length,
        size: "max",
      }),
      fc.constantFrom(
        (_, own) => own,
        (weight) => weight,
        (weight) => weight + 4n,
        (weight, own) => 8n * weight + (own % 8n),
      ),
      scales,
      scales,
    )
    .map(([items, profitOf, weightScale, profitScale]) =>
      items.map(([weight, own, weightNoise, profitNoise, copies, sign]) => ({
        weight: (signs && sign === 0n ? -1n : 1n) * (weight * weightScale + (weightScale > 1n ? weightNoise : 0n)),
        profit:
          (signs && sign <= 1n ? -1n : 1n) *
          (profitOf(weight, own) * profitScale + (profitScale > 1n ? profitNoise : 0n)),
        copies,
      })),
    );

/** A knapsack of bounded items, as a packing or, negated, as a covering. */
export const itemPrograms = ({ length = 10, span = 3, signs = true } = {}) =>
  fc
    .tuple(itemsOf({ length, span, signs }), big(-1, 20), big(-2, 2), fc.boolean())
    .map(([items, share, least, mirrored]) => {
      const weights = items.map(({ weight }) => weight);
      const lower = items.map((_, j) => (j % 3 === 0 ? least : 0n));
      const side =
        dot(weights, lower) + (share * items.reduce((sum, { weight, copies }) => sum + weight * copies, 0n)) / 20n;
      return {
        cost: items.map(({ profit }) => -profit),
        lower,
        upper: items.map(({ copies }, j) => lower[j] + copies),
        rows: [
          mirrored
            ? denseRow(
                weights.map((weight) => -weight),
                -side,
                undefined,
              )
            : denseRow(weights, undefined, side),
        ],
      };
    });

/** The same with a row of small coefficients, of any sense. */
export const talliedPrograms = fc
  .tuple(
    itemPrograms({ length: 9, span: 2 }),
    fc.array(big(-1, 3), { minLength: 11, maxLength: 11 }),
    fc.boolean(),
    big(0, 9),
    fc.constantFrom("<", ">", "=", "<>"),
  )
  .map(([program, entries, counts, side, sense]) => {
    const tallies = program.cost.map((_, j) => (counts ? 1n : entries[j]));
    const row = denseRow(
      tallies,
      sense === "<" ? undefined : side,
      sense === ">" ? undefined : side + (sense === "<>" ? 2n : 0n),
    );
    return { ...program, rows: [row, ...program.rows] };
  });

/** Binaries in classes of up to four, with at most one of each taken, or exactly one, or all but one; and perhaps a count. */
export const classPrograms = fc
  .tuple(
    itemPrograms({ length: 12, span: 1 }),
    fc.array(fc.tuple(fc.integer({ min: 2, max: 4 }), fc.nat(3)), { maxLength: 5 }),
    fc.option(big(1, 6)),
  )
  .map(([program, classes, most]) => {
    const rows = [...program.rows];
    const sumOf = (from, to, least, greatest) => {
      const entries = program.cost.map((_, j) => BigInt(j >= from && j < to));
      const start = dot(entries, program.lower);
      return denseRow(
        entries,
        least === undefined ? undefined : start + least,
        greatest === undefined ? undefined : start + greatest,
      );
    };
    let first = 0;
    for (const [size, kind] of classes) {
      if (first + size > program.cost.length) break;
      const sides = [
        [undefined, 1n],
        [1n, 1n],
        [1n, 1n],
        [BigInt(size - 1), undefined],
      ][kind];
      rows.push(sumOf(first, first + size, ...sides));
      first += size;
    }
    return { ...program, rows: most === null ? rows : [...rows, sumOf(0, program.cost.length, undefined, most)] };
  });

/** The optimum of a boxed program, by the least cost for each vector of the rows' sums. Undefined if it is infeasible. */
export function dynamicProgram({ cost, lower, upper, rows }): bigint | undefined {
  let states = new Map([["", { sums: rows.map(() => 0n), total: 0n }]]);
  cost.forEach((price, j) => {
    const entries = rows.map(({ columns, coefficients }) => coefficients[columns.indexOf(j)] ?? 0n);
    const next = new Map();
    for (const { sums, total } of states.values()) {
      for (let x = lower[j]; x <= upper[j]; x++) {
        const state = { sums: sums.map((sum, i) => sum + x * entries[i]), total: total + x * price };
        const key = state.sums.join();
        if (!next.has(key) || state.total < next.get(key).total) next.set(key, state);
      }
    }
    states = next;
  });
  const totals = [...states.values()]
    .filter(({ sums }) =>
      rows.every((row, i) => sums[i] >= (row.lower ?? sums[i]) && sums[i] <= (row.upper ?? sums[i])),
    )
    .map(({ total }) => total);
  return totals.length > 0 ? totals.reduce((a, b) => (a < b ? a : b)) : undefined;
}

/** An incumbent that checks every point and bound against the optimum. */
export function watchful(program, optimum) {
  const state = { best: undefined, bound: undefined };
  const incumbent = {
    cutoff: () => (state.best === undefined ? undefined : rational(state.best)),
    offer(point) {
      if (!isFeasible(program, point)) return false;
      const cost = dot(program.cost, point);
      if (state.best === undefined || cost < state.best) state.best = cost;
      return true;
    },
    raise(bound) {
      if (optimum !== undefined && bound > optimum && state.best !== optimum)
        throw new Error(`${bound} is above ${optimum}`);
      if (state.bound === undefined || bound > state.bound) state.bound = bound;
    },
  };
  return { incumbent, bound: () => state.bound };
}
