/** A solve may be set aside between any two of its steps. */

import fc from "fast-check";
import { expect, test } from "vitest";
import { generate } from "../../bench/families.js";
import { unlimited } from "../../src/core/budget.js";
import { ONE, ZERO } from "../../src/core/rational.js";
import { solveInSteps, solveModel } from "../../src/solve/solve.js";
import { bell } from "../support/models.js";
import { packings } from "../support/packings.js";

const essence = ({ status, objective, values, work, stats }) => ({
  status,
  objective,
  values,
  work,
  nodes: stats.nodes,
});

const [mixed, pure] = [true, false].map(
  (isMixed) => fc.sample(packings(44, isMixed), { seed: 5, numRuns: 1 })[0].model,
);
const ranked = {
  ...pure,
  tieBreakers: [{ sense: "minimize", constant: ZERO, columns: [0, 1], coefficients: [ONE, ONE] }],
};
const conditional = {
  ...mixed,
  constraints: mixed.constraints.with(2, { ...mixed.constraints[2], when: { column: 29, value: 0 } }),
};
const fewRows = generate("equality", { m: 3, n: 40, r: 1000 }, 1).model;
const solves = [
  ...[mixed, pure, ranked, conditional, fewRows].map((model) => [model, { without: ["branch"] }]),
  [bell, { method: "supergroup" }],
];

test("solves that take their steps by turns end just as they do alone", () => {
  const running = solves.map(([model, parameters]) => ({
    steps: solveInSteps(model, parameters, unlimited),
    count: 0,
    outcome: undefined,
  }));
  while (running.some(({ outcome }) => !outcome)) {
    for (const solve of running.filter(({ outcome }) => !outcome)) {
      const step = solve.steps.next();
      solve.count++;
      if (step.done) solve.outcome = step.value;
    }
  }
  expect(running.map(({ outcome }) => essence(outcome))).toEqual(
    solves.map(([model, parameters]) => essence(solveModel(model, parameters, unlimited))),
  );
  expect(running.map(({ count, outcome }) => [count > 1, outcome.status])).toEqual(solves.map(() => [true, "optimal"]));
});

test("a solve that is given up at any step leaves the next one unharmed", () => {
  const alone = essence(solveModel(mixed, {}, unlimited));
  for (const count of [1, 2, 5, 9]) {
    const steps = solveInSteps(mixed, {}, unlimited);
    for (let k = 0; k < count; k++) expect(steps.next().done).toBe(false);
    steps.return(undefined);
  }
  expect(essence(solveModel(mixed, {}, unlimited))).toEqual(alone);
});
