/**
 * A model with conditions. Those for which a big M can be proved become linear rows. The rest are left out, and if the
 * optimum breaks one, each value of its binary is tried in turn. The first point usually bounds what had no bound, so the
 * search then starts again.
 */

import { type Budget, spend } from "../../core/budget.js";
import type { End } from "../../core/rational.js";
import {
  add,
  compare,
  divide,
  type Fractions,
  lesserEnd,
  ONE,
  overCommonDenominator,
  type Rational,
  subtract,
  ZERO,
} from "../../core/rational.js";
import type { Steps } from "../../core/work.js";
import { MICROSECOND } from "../../core/work.js";
import { holds, violation } from "../../model/check.js";
import { casesOf, isMet, relaxed } from "../../model/conditions.js";
import { lower } from "../../model/lower.js";
import type { Indicator, Model } from "../../model/model.js";
import { noWorseThan, objectivesOf } from "../../model/objectives.js";
import type { Conclusion, Prepared } from "../plain.js";
import { openRecorder, type Recorder } from "../recorder.js";
import { linearize } from "./linearize.js";

/** The model with some of its conditions' binaries fixed. No point of it costs less than `bound`. */
type Case = { readonly model: Model; readonly bound?: Rational };

/** The best point of a case without its conditions, and its cost. The cost is left out if the case is unbounded. */
type CaseOptimum = { readonly values: readonly Rational[]; readonly bound?: Rational };

/** The condition of a row that the point breaks. */
function brokenAt({ constraints }: Model, values: readonly Rational[]): Indicator | undefined {
  const point = overCommonDenominator(values);
  return constraints.find((row) => row.when && isMet(row.when, values) && !holds(row, point))?.when;
}

/** Its points are the values of the model's own variables. `prepare` readies each case, with its conditions left out. */
export function prepareCases(model: Model, prepare: (plain: Model) => Prepared, limits: Budget): Prepared {
  const lowered = lower(relaxed(model), limits, true);
  const [origin, unit] = [lowered.objective(ZERO), subtract(lowered.objective(ONE), lowered.objective(ZERO))];

  /** Solves one case. The recorder is told of the points that meet the conditions, and of the bounds that hold for all cases. */
  function* solveCase(
    piece: Model,
    others: readonly Case[],
    recorder: Recorder,
    budget: Budget,
  ): Steps<CaseOptimum | undefined> {
    spend(budget, 2 * MICROSECOND * (piece.variables.length + piece.constraints.length));
    const { lowered: plain, solve } = prepare(relaxed(piece));
    const own = openRecorder(plain);
    const inWholeUnits = (cost: Rational): Rational => divide(subtract(plain.objective(cost), origin), unit);
    const keep = (point: Fractions): void => {
      own.keep(point);
      const values = plain.values(point.numerators, point.denominator).slice(0, model.variables.length);
      if (!violation(model, values)) recorder.keep(overCommonDenominator(values));
    };
    const raise = (proved: Rational): void => {
      own.raise(proved);
      const bounds = others.map(({ bound }) => bound);
      if (!bounds.includes(undefined))
        recorder.raise(bounds.reduce(lesserEnd, inWholeUnits(own.checkpoint(false).bound as Rational)) as Rational);
    };
    const { boundedness } = yield* solve(
      { ...own, keep, raise, log: { ...recorder.log, candidate: () => {} } },
      budget,
    );
    const { point } = own.checkpoint(false);
    const optimum = boundedness === "bounded" ? own.cost() : undefined;
    if (optimum) raise(optimum);
    return (
      point && { values: plain.values(point.numerators, point.denominator), bound: optimum && inWholeUnits(optimum) }
    );
  }

  function* solveCases(recorder: Recorder, budget: Budget): Steps<Conclusion> {
    const known = recorder.cost();
    const cutoffs = known ? [noWorseThan(objectivesOf(model)[0], lowered.objective(known))] : [];
    const open: Case[] = [{ model: recorder.log.during("presolve", () => linearize(model, cutoffs, budget)) }];
    const canImprove = (bound: End): boolean => !bound || compare(bound, recorder.cost() ?? add(bound, ONE)) < 0;
    for (let next = open.pop(); next; next = open.pop()) {
      if (!canImprove(next.bound)) continue;
      if (!known && recorder.cost()) return yield* solveCases(recorder, budget);
      const found = yield* solveCase(next.model, open, recorder, budget);
      if (!found || !canImprove(found.bound)) continue;
      const { values, bound } = found;
      // An unbounded case is split on any condition that is left, since its ray may break that one.
      const when =
        brokenAt(next.model, values) ?? (bound ? undefined : next.model.constraints.find((row) => row.when)?.when);
      if (when) for (const piece of casesOf(next.model, when).reverse()) open.push({ model: piece, bound });
      else if (!bound) return { boundedness: "descending" };
    }
    return { boundedness: "bounded" };
  }

  return { lowered, solve: solveCases };
}
