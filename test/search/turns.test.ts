import { expect, test } from "vitest";
import { metered, spend, unlimited } from "../../src/core/budget.js";
import { LimitError } from "../../src/core/errors.js";
import { MILLISECOND } from "../../src/core/work.js";
import { contenderOf, drop, settle, takeStep, turnsOf } from "../../src/search/turns.js";

/** Races contenders whose steps take a millisecond each. Returns who had each turn, and who was closed, in order. */
function race(entries, turns, afterTurn = () => {}) {
  const budget = metered(unlimited);
  let [order, closed] = ["", ""];
  function* steps(name, { fits = Infinity }) {
    try {
      for (let k = 0; k < fits; k++) {
        spend(budget, MILLISECOND);
        yield 0;
      }
      throw new LimitError("memory");
    } finally {
      closed += name;
    }
  }
  const contenders = Object.entries(entries).map(([name, entry]) =>
    Object.assign(contenderOf(steps(name, entry), entry), { name, weight: entry.weight ?? 1 }),
  );
  for (const contender of turnsOf(contenders, ({ weight }) => weight)) {
    takeStep(contender, budget);
    order += contender.name;
    afterTurn(contender, order.length);
    if (order.length === turns) break;
  }
  return { order, closed };
}

test("work is shared by weight, and leaving the loop closes every contender", () => {
  expect(race({ a: {}, b: { weight: 2.5 } }, 7)).toEqual({ order: "abbbabb", closed: "ab" });
});

test("a head start is used up before a rival begins", () => {
  expect(race({ a: {}, b: { lead: 2.5 * MILLISECOND } }, 6).order).toBe("bbbaba");
});

test("the race goes on without those that are dropped or out of memory, and ends when none is left", () => {
  const dropC = (contender) => contender.name === "c" && drop(contender);
  expect(race({ a: { fits: 3 }, b: { fits: 1 }, c: {} }, 99, dropC)).toEqual({ order: "abcabaa", closed: "cba" });
});

test("a new weight applies to past work too, unless that has been settled", () => {
  const raiseB = (isSettled) => (contender, turn) => {
    if (isSettled) settle(contender, contender.weight, 0);
    if (turn === 6) contender.weight = 2.5;
  };
  expect(race({ a: {}, b: {} }, 10, raiseB(false)).order).toBe("abababbbbb");
  expect(race({ a: {}, b: {} }, 10, raiseB(true)).order).toBe("ababababbb");
});
