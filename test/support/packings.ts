/** Models of some dozens of variables whose optimum a dynamic program gives, with no simplex and no doubles. */
import fc from "fast-check";
import { add, compare, multiply, ONE, rational, ZERO } from "../../src/core/rational.js";

const whole = (min, max) => fc.noBias(fc.integer({ min, max }));
const vector = (entry, length) => fc.array(entry, { minLength: length, maxLength: length });
const exact = (value) => rational(BigInt(value));
const row = (name, terms, sides) => ({
  name,
  columns: terms.map(([j]) => j),
  coefficients: terms.map(([, a]) => exact(a)),
  ...sides,
});

/** The greatest profit for each pair of weights. An item that `clashes` cannot be taken with the one before it. */
function profitsByWeight(items, [firstLimit, secondLimit]) {
  let states = new Map([[0, 0]]);
  const keyOf = (first, second, tookLast) => 2 * (first * (secondLimit + 1) + second) + tookLast;
  const weightsOf = (key) => [Math.floor((key >> 1) / (secondLimit + 1)), (key >> 1) % (secondLimit + 1)];
  for (const { weights, profit, clashes } of items) {
    const next = new Map();
    const reach = (key, value) => next.set(key, Math.max(value, next.get(key) ?? 0));
    for (const [key, value] of states) {
      reach(key & ~1, value);
      const [first, second] = weightsOf(key).map((weight, i) => weight + weights[i]);
      if (first <= firstLimit && second <= secondLimit && !(clashes && key & 1))
        reach(keyOf(first, second, 1), value + profit);
    }
    states = next;
  }
  return Array.from(states, ([key, profit]) => ({ weights: weightsOf(key), profit }));
}

/**
 * Binaries under two capacities, with profits that follow their weights, so that the trees are deep. Neighbours may clash, which
 * gives cliques. If `isMixed`, one continuous variable buys more of both capacities. Each value is `{ model, optimum }`.
 */
export const packings = (count, isMixed) =>
  fc
    .tuple(
      vector(fc.tuple(whole(3, 19), whole(3, 19), whole(0, 12), whole(0, 2)), count),
      whole(20, 35),
      whole(90, 200),
    )
    .map(([drawn, percent, price]) => {
      const items = drawn.map(([first, second, noise, clash], j) => ({
        weights: [first, second],
        profit: 10 * (first + second) + 20 + noise,
        clashes: j > 0 && clash === 0,
      }));
      const capacities = [0, 1].map((i) =>
        Math.floor((percent * items.reduce((sum, { weights }) => sum + weights[i], 0)) / 100),
      );
      const [rates, most] = [[7, 3], isMixed ? 2 : 0];
      const variables = items.map(({ profit }, j) => ({
        name: `x${j}`,
        cost: exact(profit),
        integer: true,
        lower: ZERO,
        upper: ONE,
      }));
      if (isMixed)
        variables.push({ name: "extra", cost: exact(-price), integer: false, lower: ZERO, upper: exact(most) });
      const constraints = [
        ...capacities.map((capacity, i) =>
          row(
            `capacity${i}`,
            [...items.map(({ weights }, j) => [j, weights[i]]), ...(isMixed ? [[count, -rates[i]]] : [])],
            { upper: exact(capacity) },
          ),
        ),
        ...items.flatMap(({ clashes }, j) =>
          clashes
            ? [
                row(
                  `clash${j}`,
                  [j - 1, j].map((k) => [k, 1]),
                  { upper: ONE },
                ),
              ]
            : [],
        ),
      ];
      const optimum = profitsByWeight(
        items,
        capacities.map((capacity, i) => capacity + most * rates[i]),
      )
        .map(({ weights, profit }) => {
          const needs = weights.map((weight, i) => rational(BigInt(weight - capacities[i]), BigInt(rates[i])));
          return add(exact(profit), multiply(exact(-price), [ZERO, ...needs].sort(compare).at(-1)));
        })
        .reduce((best, value) => (compare(value, best) > 0 ? value : best));
      return { model: { sense: "maximize", constant: ZERO, variables, constraints, warnings: [] }, optimum };
    });

/**
 * The model with its objective passed through a chain of rows, each of which multiplies it by one of the factors. With a `sign` of
 * -1, the same is said as a minimum.
 */
export function compounded({ model, optimum }, factors, { integer, sign }) {
  const { length } = model.variables;
  const links = [1n, ...factors].map((_, k) => ({
    name: `y${k}`,
    cost: exact(k === factors.length ? sign : 0),
    integer,
  }));
  const constraints = [
    ...model.constraints,
    row("profit", [...model.variables.map(({ cost }, j) => [j, -cost.numerator]), [length, 1]], { upper: ZERO }),
    ...factors.map((factor, k) =>
      row(
        `link${k}`,
        [
          [length + k, -factor],
          [length + k + 1, 1],
        ],
        { upper: ZERO },
      ),
    ),
  ];
  const variables = [...model.variables.map((variable) => ({ ...variable, cost: ZERO })), ...links];
  return {
    model: { ...model, sense: sign > 0 ? "maximize" : "minimize", variables, constraints },
    optimum: factors.reduce((value, factor) => multiply(value, exact(factor)), multiply(optimum, exact(sign))),
  };
}
