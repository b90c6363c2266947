/** Solves the LP exactly, and builds Gomory's group relaxation at its basis. Every search for routes starts from the result. */
import { type Budget, spend } from "../../core/budget.js";
import { ceilDiv, max, min, zeros } from "../../core/integer.js";
import { type ColumnBounds, denseRow, type Program, type Side } from "../../core/program.js";
import { MICROSECOND, MILLISECOND, type Steps } from "../../core/work.js";
import { solveLp } from "../../lp/exact/simplex.js";
import { extreme } from "../../presolve/bounds.js";
import { type Corner, cornerNetwork, cornerOf, normalizeBasis, pointOf } from "../../supergroup/1-group/corner.js";
import type { Network } from "../../supergroup/1-group/group.js";
import type { RouteIncumbent } from "../../supergroup/1-group/problem.js";
import { WEIGHT } from "../parameters.js";
import { type Incumbent, integerCutoff } from "../problem.js";
import type { Search, SharedState } from "../search.js";
import { groupOddsAt } from "../shape.js";
import { groupBudget, retried } from "../shares.js";

export interface GroupRelaxation {
  readonly corner: Corner;
  readonly network: Network;
  readonly incumbent: RouteIncumbent;
}

/** The incumbent in terms of routes. A route of cost t is a point of cost (value + t) / D, so solutions' routes cost D apart. */
function routeIncumbent(corner: Corner, incumbent: Incumbent, bound: () => Side): RouteIncumbent {
  const { determinant, value } = corner;
  return {
    stride: determinant,
    isEvery: incumbent.isEvery,
    least: () => (bound() as bigint) * determinant - value,
    most() {
      const cutoff = integerCutoff(incumbent);
      return cutoff === undefined ? undefined : (cutoff - 1n) * determinant - value;
    },
    offer: (route) => incumbent.offer(pointOf(corner, route)),
    exclude: (cost) => incumbent.raise(ceilDiv(value + cost + 1n, determinant)),
  };
}

/** The corner's spans, narrowed by bounds that the rows imply. */
function impliedSpans({ nonbasic, spans }: Corner, { cost, rows }: Program, { lower, upper }: ColumnBounds): Side[] {
  return nonbasic.map(({ variable, origin, sign }, j) => {
    const [near, far] = sign > 0n ? [lower, upper] : [upper, lower];
    const activity = variable < cost.length ? undefined : extreme(rows[variable - cost.length], far, near);
    const end = !activity ? far[variable] : activity.infinite === 0 ? activity.sum : undefined;
    if (end === undefined) return spans[j];
    const span = max(0n, sign * (end - origin));
    return min(span, spans[j] ?? span);
  });
}

/** Gives the steps that still have no span a common one: the most that they can sum to, in the LP, within `limit`. */
function closedSpans(corner: Corner, spans: Side[], limit: Side, budget: Budget): Side[] {
  const { steps, target, costs, quotients, determinant } = corner;
  if (!spans.includes(undefined)) return spans;
  const rows = quotients.map(({ lower, upper }, i) => {
    const side = (bound: Side): Side => (bound === undefined ? undefined : target[i] - bound * determinant);
    const entries = steps.map((step) => step[i]);
    return denseRow(entries, side(upper), side(lower));
  });
  rows.push(denseRow(costs, undefined, limit));
  const cost = spans.map((span) => (span === undefined ? -1n : 0n));
  const { status, objective, tableau } = solveLp({ cost, lower: zeros(cost.length), upper: spans, rows }, budget);
  return status === "optimal" ? spans.map((span) => span ?? -objective / tableau.determinant) : spans;
}

/** Solves the LP, which must not be unbounded, and raises the bound to it. Undefined if its basis gives no corner. */
function solveRelaxation({
  program,
  incumbent,
  budget,
  box,
  bound,
}: SharedState): GroupRelaxation | "infeasible" | undefined {
  spend(budget, 40 * MICROSECOND);
  const { status, tableau, objective } = solveLp(program, budget);
  if (status !== "optimal") return status === "infeasible" ? status : undefined;
  incumbent.raise(ceilDiv(objective, tableau.determinant));
  normalizeBasis(tableau, budget);
  const loose = cornerOf(tableau, budget);
  if (!loose) return undefined;
  const routes = routeIncumbent(loose, incumbent, bound);
  const corner = { ...loose, spans: closedSpans(loose, impliedSpans(loose, program, box), routes.most(), budget) };
  const network = cornerNetwork(corner, budget);
  return network.goal ? { corner, network, incumbent: routes } : "infeasible";
}

function* relaxationSteps(state: SharedState, estimate: number): Steps<boolean> {
  const relaxed = yield* retried(groupBudget(state), 10 * estimate + 50 * MILLISECOND, (budget) =>
    solveRelaxation({ ...state, budget }),
  );
  if (typeof relaxed !== "object") return relaxed === "infeasible";
  state.relaxation = relaxed;
  state.groupOdds = groupOddsAt(relaxed.corner, state.program, state.groupOdds);
  state.log.group(relaxed.network.group);
  return false;
}

export const groupRelaxation: Search = {
  stage: "lp",
  suitsNodes: true,
  plan(state) {
    const [m, n] = [state.program.rows.length, state.program.cost.length];
    const estimate = 50 * MICROSECOND + 500 * m ** 3 + 330 * n * m * (m + 2);
    return { estimate, weight: WEIGHT.groupRelaxation(state.groupOdds), steps: relaxationSteps(state, estimate) };
  },
};
