import fc from "fast-check";
import { unlimited } from "../../src/core/budget.js";
import { dot } from "../../src/core/integer.js";
import { denseRow, isFeasible, type Program } from "../../src/core/program.js";
import { finish } from "../../src/core/work.js";
import { presolve } from "../../src/presolve/presolve.js";

const big = (min: number, max: number) => fc.integer({ min, max }).map(BigInt);
const vector = <T>(entry: fc.Arbitrary<T>, length: number) => fc.array(entry, { minLength: length, maxLength: length });

/** Small programs with every variable boxed. Rows are laid around a planted point, sometimes just missing it. */
export const boxedPrograms = ({ columns = 5, rows = 3, entry = 12, span = 4 } = {}): fc.Arbitrary<Program> =>
  fc.integer({ min: 1, max: columns }).chain((n) =>
    fc
      .record({
        cost: vector(fc.oneof(big(-20, 20), big(0, 1)), n),
        boxes: vector(fc.tuple(big(-2, 2), big(0, span), big(0, span)), n),
        rows: fc.array(
          fc.tuple(vector(big(-entry, entry), n), fc.constantFrom("=", "=", "<", ">", "<>"), big(0, 9), big(0, 7)),
          { maxLength: rows },
        ),
      })
      .map(({ cost, boxes, rows }) => {
        const planted = boxes.map(([lower, width, offset]) => lower + (offset % (width + 1n)));
        return {
          cost,
          lower: boxes.map(([lower]) => lower),
          upper: boxes.map(([lower, width]) => lower + width),
          rows: rows.map(([entries, sense, slack, miss]) => {
            const side = dot(entries, planted) + (miss === 7n ? 1n : 0n);
            if (sense === "=") return denseRow(entries, side, side);
            return denseRow(
              entries,
              sense === "<" ? undefined : side - slack,
              sense === ">" ? undefined : side + slack,
            );
          }),
        };
      }),
  );

/** Every integer point of a boxed program. */
export function feasiblePoints(program: Program): bigint[][] {
  const found: bigint[][] = [];
  const extend = (point: bigint[]) => {
    const j = point.length;
    if (j === program.cost.length) {
      if (isFeasible(program, point)) found.push(point);
      return;
    }
    for (let x = program.lower[j] as bigint; x <= (program.upper[j] as bigint); x++) extend([...point, x]);
  };
  extend([]);
  return found;
}

/** The optimum of a boxed program by trying every point; undefined if it is infeasible. */
export function bruteForce(program: Program): bigint | undefined {
  const costs = feasiblePoints(program).map((point) => dot(program.cost, point));
  return costs.length === 0 ? undefined : costs.reduce((a, b) => (a < b ? a : b));
}

/** A pure program's reduction, with its offset and its restored points as integers. */
export const inIntegers = ({ program, offset, restore }) => ({
  program,
  offset: offset.numerator,
  restore: (numerators) => restore({ numerators, denominator: 1n }).numerators,
});

export function presolved(program: Program) {
  const reduction = finish(presolve(program, unlimited));
  return reduction && inIntegers(reduction);
}
