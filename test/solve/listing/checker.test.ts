import fc from "fast-check";
import { expect, test } from "vitest";
import { rational } from "../../../src/core/rational.js";
import { evaluate, violation } from "../../../src/model/check.js";
import { checkerOf } from "../../../src/solve/listing/checker.js";
import { movesBetween } from "../../../src/solve/listing/moves.js";
import { models, smallNumbers } from "../../formats/support.js";
import { runs } from "../../support/runs.js";

test("the running check agrees with the plain one, from any centre and on any run of points", () => {
  const points = fc.array(fc.array(fc.bigInt(-1n, 2n), { minLength: 4, maxLength: 4 }), {
    minLength: 13,
    maxLength: 13,
  });
  const property = fc.property(models(smallNumbers), points, (given, [centre, ...run]) => {
    const model = { ...given, variables: given.variables.map((own) => ({ ...own, integer: true })) };
    const check = checkerOf(model, centre);
    for (const point of run) {
      const values = point.slice(0, model.variables.length).map((value) => rational(value));
      const fault = violation(model, values);
      const moves = movesBetween(centre, point);
      if (fault) expect(() => check(moves)).toThrow(fault);
      else expect(check(moves)).toEqual({ objective: evaluate(model, values), values, moves });
    }
  });
  fc.assert(property, runs(40));
});
