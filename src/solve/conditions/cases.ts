/**
 * A model with conditions. Those that have an M become linear rows. The rest are left out, and if the optimum breaks one, each
 * value of its binary is tried in turn. The first point usually bounds what had no bound, so the search then starts again.
 */

import { type Budget, spend, unlimited } from "../../core/budget.js";
import { lowestTerms } from "../../core/euclid.js";
import { type End, lesserEnd } from "../../core/mixed.js";
import {
  add,
  compare,
  divide,
  type Fractions,
  ONE,
  overCommonDenominator,
  type Rational,
  subtract,
  ZERO,
} from "../../core/rational.js";
import { MICROSECOND } from "../../core/work.js";
import { holds, violation } from "../../model/check.js";
import { casesOf, isMet, relaxed } from "../../model/conditions.js";
import { lowerMixed } from "../../model/lower.js";
import type { Indicator, Model } from "../../model/model.js";
import { noWorseThan, objectivesOf } from "../../model/objectives.js";
import { leastCost } from "../mixed.js";
import { openRecorder, type Recorder } from "../recorder.js";
import type { Route } from "../route.js";
import type { Verdict } from "../strategy.js";
import { linearize } from "./linearize.js";

/** No point in it costs less than `bound`. */
type Case = { readonly model: Model; readonly bound?: Rational };

/** The condition of a row that the point breaks. */
function brokenAt({ constraints }: Model, values: readonly Rational[]): Indicator | undefined {
  const point = overCommonDenominator(values);
  return constraints.find((row) => row.when && isMet(row.when, values) && !holds(row, point))?.when;
}

/** Its points are the values of the model's own variables. */
export function conditionalRoute(model: Model, plainRoute: (plain: Model) => Route, limits: Budget): Route {
  const lowered = lowerMixed(relaxed(model), limits);
  const [origin, unit] = [lowered.objective(ZERO), subtract(lowered.objective(ONE), lowered.objective(ZERO))];

  /** Solves a case without its conditions. The recorder is told of points that meet them, and of bounds that hold for all cases. */
  function solveCase(piece: Model, others: readonly Case[], recorder: Recorder, budget: Budget) {
    spend(budget, 2 * MICROSECOND * (piece.variables.length + piece.constraints.length));
    const route = plainRoute(relaxed(piece));
    const own = openRecorder(route.lowered);
    const costOf = (cost: Rational): Rational => divide(subtract(route.lowered.objective(cost), origin), unit);
    const keep = (point: Fractions): void => {
      own.keep(point);
      const values = route.values(point).slice(0, model.variables.length);
      if (!violation(model, values)) recorder.keep(overCommonDenominator(values));
    };
    const raise = (proved: Rational): void => {
      own.raise(proved);
      const bounds = others.map(({ bound }) => bound);
      if (!bounds.includes(undefined))
        recorder.raise(bounds.reduce(lesserEnd, costOf(own.checkpoint(false).bound as Rational)) as Rational);
    };
    const verdict = route.solve({ ...own, keep, raise, log: { ...recorder.log, candidate: () => {} } }, budget);
    const { point } = own.checkpoint(false);
    if (point && verdict === "bounded") raise(own.cost() as Rational);
    return (
      point && {
        values: route.values(point),
        bound: verdict === "bounded" ? costOf(own.cost() as Rational) : undefined,
      }
    );
  }

  function solve(recorder: Recorder, budget: Budget): Verdict {
    const known = recorder.cost();
    const cutoffs = known ? [noWorseThan(objectivesOf(model)[0], lowered.objective(known))] : [];
    const open: Case[] = [{ model: recorder.log.during("presolve", () => linearize(model, cutoffs, budget)) }];
    const canImprove = (bound: End): boolean => !bound || compare(bound, recorder.cost() ?? add(bound, ONE)) < 0;
    for (let next = open.pop(); next; next = open.pop()) {
      if (!canImprove(next.bound)) continue;
      if (!known && recorder.cost()) return solve(recorder, budget);
      const found = solveCase(next.model, open, recorder, budget);
      if (!found || !canImprove(found.bound)) continue;
      const { values, bound } = found;
      const when =
        brokenAt(next.model, values) ?? (bound ? undefined : next.model.constraints.find((row) => row.when)?.when);
      if (when)
        open.push(
          ...casesOf(next.model, when)
            .map((piece) => ({ model: piece, bound }))
            .reverse(),
        );
      else if (!bound) return "descending";
    }
    return "bounded";
  }

  return {
    lowered,
    solve,
    leastCost: () => leastCost(lowered.program),
    values: (point) => lowestTerms(point, unlimited),
  };
}
