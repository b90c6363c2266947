import fc from "fast-check";
import { expect, test } from "vitest";
import { unlimited } from "../../src/core/budget.js";
import { dot, mod } from "../../src/core/integer.js";
import { lotSizes } from "../../src/core/lots.js";
import { remainder } from "../../src/supergroup/1-group/problem.js";
import { boundedRoute } from "../../src/supergroup/2-route/bounded.js";
import { widthFor } from "../../src/supergroup/2-route/kernels/labels.js";
import { positionOf } from "../../src/supergroup/2-route/kernels/layout.js";
import { edgeCosts, keyOf } from "../support/groups.js";
import { runs } from "../support/runs.js";

/** The least cost of each element, with each step taken at most its span. */
function dynamicProgram(moduli, arcs) {
  let best = new Map([[keyOf(moduli, moduli), { element: moduli, total: 0n }]]);
  for (const { step, cost, span } of arcs) {
    const next = new Map(best);
    for (const { element, total } of best.values()) {
      for (let count = 1n; count <= span; count++) {
        const state = { element: element.map((entry, i) => entry + count * step[i]), total: total + count * cost };
        const key = keyOf(moduli, state.element);
        if (!(next.get(key)?.total <= state.total)) next.set(key, state);
      }
    }
    best = next;
  }
  return best;
}

function check(moduli, arcs, target, share) {
  const shape = moduli.map(Number);
  const at = (element) =>
    positionOf(
      shape,
      element.map((entry, i) => mod(entry, moduli[i])),
    );
  const least = dynamicProgram(moduli, arcs).get(keyOf(moduli, target))?.total;
  const all = arcs.reduce((sum, { cost, span }) => sum + cost * span, 0n);
  const limit = [all, least ?? all, least > 0n ? least - 1n : 0n][share];
  const problem = { shape, arcs: arcs.map((arc) => ({ ...arc, step: at(arc.step) })), target: at(target), limit };
  const route = boundedRoute(problem, unlimited)?.map(BigInt);
  expect(
    route &&
      dot(
        route,
        arcs.map(({ cost }) => cost),
      ),
  ).toBe(least <= limit ? least : undefined);
  if (route) {
    expect(route.every((count, j) => count >= 0n && count <= arcs[j].span)).toBe(true);
    expect(at(remainder({ steps: arcs.map(({ step }) => step), target }, route))).toBe(0);
  }
  return widthFor(limit);
}

const element = (moduli) => fc.tuple(...moduli.map((modulus) => fc.noBias(fc.bigInt(0n, modulus - 1n))));
const problemsIn = (moduli, cost, lengths, spans) =>
  fc.tuple(
    fc.constant(moduli),
    fc.array(fc.record({ step: element(moduli), cost, span: fc.bigInt(spans[0], spans[1]) }), {
      minLength: lengths[0],
      maxLength: lengths[1],
      size: "max",
    }),
    element(moduli),
    fc.nat(2),
  );

test("a bounded route equals the dynamic program's, at every width", () => {
  const widths = new Set();
  const problems = fc
    .tuple(fc.array(fc.bigInt(1n, 11n), { minLength: 1, maxLength: 3 }), edgeCosts)
    .chain(([moduli, cost]) => problemsIn(moduli, cost, [0, 30], [0n, 6n]));
  fc.assert(
    fc.property(problems, (problem) => void widths.add(Math.min(12, check(...problem)))),
    { ...runs(300), endOnFailure: true },
  );
  expect(widths).toEqual(new Set([2, 4, 8, 12]));
});

test.each([[new Array(13).fill(2n)], [[7n, 31n, 47n]], [[9001n]]])(
  "a bounded route in tiles and long rows, %#",
  (moduli) => {
    const problems = edgeCosts.chain((cost) => problemsIn(moduli, cost, [15, 16], [1n, 1n]));
    fc.assert(
      fc.property(problems, (problem) => void check(...problem)),
      { ...runs(3), endOnFailure: true },
    );
  },
);

test("lots make up every count, and no more", () => {
  for (let span = 0; span <= 40; span++) {
    const sums = lotSizes(span).reduce((all, size) => all.flatMap((sum) => [sum, sum + size]), [0]);
    expect(new Set(sums)).toEqual(new Set(Array.from({ length: span + 1 }, (_, count) => count)));
  }
});
