import { expect, test } from "vitest";
import { metered, spend, unlimited } from "../../src/core/budget.js";
import { rational } from "../../src/core/rational.js";
import { finish, MILLISECOND } from "../../src/core/work.js";
import { noLog } from "../../src/search/log.js";
import { schedule } from "../../src/search/scheduler.js";

/** Schedules searches of steps of a millisecond, in a gap from 0 to 10^6. Returns how many steps each took. */
function stepsTaken(searches) {
  const budget = metered(unlimited);
  let bound = 0n;
  const state = { budget, log: noLog, bound: () => bound, incumbent: { cutoff: () => rational(10n ** 6n) } };
  const taken = searches.map(() => 0);
  function* steps({ needs = Infinity, gain = 0n, estimate = MILLISECOND }, k) {
    for (;;) {
      spend(budget, MILLISECOND);
      bound += gain;
      if (++taken[k] === needs) return true;
      yield estimate;
    }
  }
  const planned = searches.map((search, k) => ({
    stage: "branch",
    plan: () => ({ estimate: search.estimate ?? MILLISECOND, weight: search.weight, steps: steps(search, k) }),
  }));
  expect(finish(schedule(planned, state))).toBe(true);
  return taken;
}

test("a short solve goes by the weights", () => {
  expect(stepsTaken([{ weight: 32, needs: 10 }, { weight: 1 }])).toEqual([10, 0]);
});

test("no guess starves the search that would win", () => {
  const [favourite, winner] = stepsTaken([{ weight: 1e6 }, { weight: 1, needs: 100 }]);
  expect(favourite / winner).toBeLessThan(17);
});

test("a search that closes the gap earns more than the favourite has", () => {
  const [favourite, closing] = stepsTaken([{ weight: 32 }, { weight: 1, gain: 1000n }]);
  expect(closing).toBe(1000);
  expect(favourite).toBeLessThan(closing);
});

test("a search that barely moves the bound earns little", () => {
  const [favourite, crawling] = stepsTaken([
    { weight: 32, needs: 2000 },
    { weight: 1, gain: 1n },
  ]);
  expect(favourite / crawling).toBeGreaterThan(14);
});

test("an estimate that is not a number comes last", () => {
  expect(
    stepsTaken([
      { weight: 1, estimate: Number.NaN },
      { weight: 1, needs: 5 },
    ]),
  ).toEqual([0, 5]);
});

test("a search is admitted once another has shared what it needs, and the end is false if all give up", () => {
  const state = {
    budget: metered(unlimited),
    log: noLog,
    bound: () => undefined,
    incumbent: { cutoff: () => undefined },
  };
  const order = [];
  function* steps(name) {
    yield 1;
    order.push(name);
    state.relaxation = {};
    return false;
  }
  const search = (name, applies) => ({
    stage: name,
    plan: () => (applies() ? { estimate: 1, weight: 1, steps: steps(name) } : undefined),
  });
  const searches = [search("sparse", () => state.relaxation), search("table", () => false), search("lp", () => true)];
  expect(finish(schedule(searches, state))).toBe(false);
  expect(order).toEqual(["lp", "sparse"]);
});
