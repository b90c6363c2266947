import fc from "fast-check";
import { unlimited } from "../../src/core/budget.js";
import { costAt, isFeasible, isInteger } from "../../src/core/program.js";
import type { End } from "../../src/core/rational.js";
import { add, compare, lesserEnd, multiply, rational, ZERO } from "../../src/core/rational.js";
import { solveDensely } from "../../src/lp/dense.js";
import { lower } from "../../src/model/lower.js";
import { noLog } from "../../src/search/log.js";

const whole = (min, max) => fc.noBias(fc.integer({ min, max })).map(BigInt);
const fraction = (min, max) =>
  fc.tuple(whole(min, max), fc.constantFrom(1n, 1n, 1n, 2n, 3n, 10n)).map(([a, b]) => rational(a, b));
const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });
const powerOfTen = (exponent) =>
  exponent < 0 ? rational(1n, 10n ** BigInt(-exponent)) : rational(10n ** BigInt(exponent));

/** How a model's numbers are spoiled: not at all, by ties, by rows and columns in wild units, or in their last digits. */
const STYLES = {
  plain: { entry: fraction(-9, 9), unit: fc.constant(0), noise: fc.constant(0n) },
  degenerate: { entry: whole(-1, 1).map((a) => rational(a)), unit: fc.constant(0), noise: fc.constant(0n) },
  scaled: { entry: fraction(-9, 9), unit: fc.noBias(fc.integer({ min: -14, max: 14 })), noise: fc.constant(0n) },
  blurred: { entry: whole(-2, 2).map((a) => rational(a)), unit: fc.constant(0), noise: whole(-2, 2) },
};

/** Rows are laid around a planted point, and sometimes miss it. Integer variables are boxed, and continuous ones may be free. */
export const mixedModels = ({ integers, reals, rows }, style) => {
  const { entry, unit, noise } = STYLES[style];
  const number = fc
    .tuple(fc.oneof(entry, entry, fc.constant(ZERO)), noise, fc.constantFrom(9, 13, 17, 30))
    .map(([value, error, digits]) =>
      value.numerator === 0n ? value : add(value, multiply(rational(error), powerOfTen(-digits))),
    );
  const slack =
    style === "plain" || style === "scaled" ? fraction(0, 6) : fc.constantFrom(ZERO, ZERO, rational(1n, 2n));
  return fc
    .tuple(fc.integer({ min: Math.min(1, integers), max: integers }), fc.integer({ min: 1, max: reals }))
    .chain(([ints, more]) => {
      const n = ints + more;
      const column = fc.record({
        cost: number,
        at: fraction(-3, 6),
        below: whole(0, 2),
        above: whole(0, 2),
        open: fc.nat(7),
        unit,
      });
      const row = fc.record({
        entries: vector(number, n),
        sense: fc.constantFrom("=", "<", "<", ">", ">", "<>"),
        slack,
        miss: fc.nat(24),
        unit,
      });
      return fc
        .tuple(
          vector(column, n),
          fc.array(row, { maxLength: rows, size: "max" }),
          fc.constantFrom("minimize", "maximize"),
        )
        .map(([columns, lines, sense]) => {
          const sizes = columns.map((own, j) => powerOfTen(j < ints ? 0 : own.unit));
          const inverse = (j) => rational(sizes[j].denominator, sizes[j].numerator);
          const planted = columns.map(({ at }, j) => (j < ints ? rational(at.numerator) : at));
          const variables = columns.map(({ cost, below, above, open }, j) => ({
            name: `x${j}`,
            cost: multiply(cost, inverse(j)),
            integer: j < ints,
            lower: j >= ints && open < 2 ? undefined : multiply(add(planted[j], rational(-below)), sizes[j]),
            upper: j >= ints && open % 3 === 0 ? undefined : multiply(add(planted[j], rational(above)), sizes[j]),
          }));
          const constraints = lines.map((line, i) => {
            const size = powerOfTen(line.unit);
            const own = [...line.entries.keys()].filter((j) => line.entries[j].numerator !== 0n);
            const value = own.reduce(
              (sum, j) => add(sum, multiply(line.entries[j], planted[j])),
              rational(line.miss === 0 ? 5n : 0n),
            );
            const side = (sign) =>
              multiply(line.sense === "=" ? value : add(value, multiply(rational(sign), line.slack)), size);
            return {
              name: `r${i}`,
              columns: own,
              coefficients: own.map((j) => multiply(multiply(line.entries[j], size), inverse(j))),
              lower: line.sense === "<" ? undefined : side(-1n),
              upper: line.sense === ">" ? undefined : side(1n),
            };
          });
          return { sense, constant: rational(7n, 2n), variables, constraints, warnings: [] };
        });
    });
};

export const styles = Object.keys(STYLES);

/** The program with its integer columns fixed, in each way that their bounds allow. */
export function assignmentsOf(program) {
  const { unit = 1n } = program;
  return program.cost.reduce(
    (nodes, _, j) =>
      isInteger(program, j)
        ? nodes.flatMap((node) =>
            Array.from({ length: Number((node.upper[j] - node.lower[j]) / unit) + 1 }, (_, k) => {
              const value = node.lower[j] + BigInt(k) * unit;
              return { ...node, lower: node.lower.with(j, value), upper: node.upper.with(j, value) };
            }),
          )
        : nodes,
    [program],
  );
}

/** The status and the optimum, by the exact dense simplex on every assignment. */
export function enumerated(model) {
  const { program, objective } = lower(model, unlimited, true);
  const solutions = assignmentsOf(program).map((node) => solveDensely(node, unlimited));
  if (solutions.some(({ status }) => status === "unbounded")) return { status: "unbounded", objective: undefined };
  const [least] = solutions
    .filter(({ status }) => status === "optimal")
    .map(({ point }) => costAt(program, point))
    .sort(compare);
  return { status: least ? "optimal" : "infeasible", objective: least && objective(least) };
}

/** A problem for the sparse tree, whose incumbent keeps the best cost and tells `onBound` of each bound. */
export function problemOf(program, onBound = (_) => {}, budget = unlimited) {
  let best: End;
  const incumbent = {
    cutoff: () => best,
    offer(numerators, denominator = 1n) {
      if (!isFeasible(program, numerators, denominator)) return false;
      best = lesserEnd(best, costAt(program, { numerators, denominator }));
      return true;
    },
    raise: (bound, denominator) => onBound(lesserEnd(best, rational(bound, denominator))),
  };
  return { program, incumbent, budget, log: noLog, without: [] };
}
