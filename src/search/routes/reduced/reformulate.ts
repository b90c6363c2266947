/**
 * The routes to the target are an origin plus a lattice. In a reduced basis of that lattice the region is about as wide as it is
 * long, so branching on the basis's coordinates is quick where branching on the steps is hopeless.
 *
 * Length is measured against the range that the current cost leaves each variable, so a dear variable counts for more.
 */
import { type Budget, spend } from "../../../core/budget.js";
import { congruenceSolver, type Vector } from "../../../core/congruence.js";
import { abs, approximate, dot, floorDiv, max, min, zeros } from "../../../core/integer.js";
import { reduceExactly } from "../../../core/lll.js";
import { denseRow, type Point, type Program, type Side } from "../../../core/program.js";
import { bigintWork } from "../../../core/work.js";
import { affordableCount, type GroupProblem, type Route } from "../../../supergroup/1-group/problem.js";
import { approximateInverse, centred, enclosure } from "./inverse.js";
import { reduceInDoubles } from "./kernel.js";

export interface Reformulation {
  readonly program: Program;
  /** A point's route costs base + stride * (the point's cost). */
  readonly base: bigint;
  routeOf(point: Point): Route;
}

/** A linear function of the steps, and how far it can vary over the routes that are wanted. */
type Form = { readonly entries: Vector; readonly width: bigint };

/** The costs from `least` to `limit`, `stride` apart. */
export type Band = { readonly least: bigint; readonly limit: bigint; readonly stride: bigint };

/** The forms that the norm measures against their widths: each basic variable that has a lower bound, and the cost. */
function formsOf(problem: GroupProblem, columns: readonly number[], spans: Vector, band: Band): Form[] {
  const { moduli, steps, target, costs, quotients } = problem;
  const basics = quotients.flatMap(({ lower, upper }, i) => {
    if (lower === undefined) return [];
    const entries = columns.map((j) => steps[j][i]);
    const rise = entries.reduce((most, entry, k) => max(most, -entry * spans[k]), 0n);
    const room = abs(target[i] - lower * moduli[i]) + 2n * rise;
    return [{ entries, width: moduli[i] + min(room, upper === undefined ? room : (upper - lower) * moduli[i]) }];
  });
  return [...basics, { entries: columns.map((j) => costs[j]), width: band.limit - band.least + band.stride }];
}

/** The points origin + (a lattice with this basis). */
type Coset = { readonly origin: Vector; readonly basis: readonly Vector[] };

/** Reduces the basis in doubles, or else exactly. `point` is in the same coset as the origin. */
function reduce({ origin, basis }: Coset, spans: Vector, forms: readonly Form[], budget: Budget) {
  const norm = {
    weights: spans.map((span) => approximate(1n, span + 1n)),
    forms: forms.map(({ entries, width }) => entries.map((entry) => approximate(entry, width))),
  };
  const reduced = reduceInDoubles(basis, norm, budget);
  if (reduced) return { point: origin, basis: reduced };
  // The same norm in integers, each weight good to three bits or more.
  const scale = 8n * [...spans, ...forms.map(({ width }) => width)].reduce(max, 1n);
  const embed = (x: Vector): Vector => [
    ...x.map((entry, j) => entry * (scale / (spans[j] + 1n))),
    ...forms.map(({ entries, width }) => dot(entries, x) * (scale / width)),
  ];
  return reduceExactly(basis, origin, embed, budget);
}

/** The problem's routes over `columns`, each of which has a span within the band. Undefined if there are none. */
export function reformulate(
  problem: GroupProblem,
  columns: readonly number[],
  band: Band,
  budget: Budget,
): Reformulation | undefined {
  const { moduli, steps, target, quotients } = problem;
  const generators = columns.map((j) => steps[j]);
  const solutions = congruenceSolver(moduli, generators, budget)(target);
  if (!solutions) return undefined;
  const spans = columns.map((j) => affordableCount(problem, j, band.limit) as bigint);
  const { point, basis } = reduce(solutions, spans, formsOf(problem, columns, spans, band), budget);
  // This work is for the conversions to doubles and back, and for building the rows.
  spend(budget, 500 * basis.length ** 2);
  const inverse = approximateInverse(basis, budget);
  const origin = centred(point, basis, inverse, spans);

  const inCoordinates = (entries: Vector, divisor: bigint): bigint[] => {
    spend(budget, basis.length ** 2 * bigintWork(divisor));
    return basis.map((vector) => dot(entries, vector) / divisor);
  };
  // A span that the cost implies needs no row.
  const isImplied = (j: number): boolean => (problem.spans[j] ?? band.limit + 1n) * problem.costs[j] > band.limit;
  const stepRows = columns.map((j, k) => {
    const entries = basis.map((vector) => vector[k]);
    return denseRow(entries, -origin[k], isImplied(j) && spans[k] > 3n ? undefined : spans[k] - origin[k]);
  });
  const basicRows = quotients.map(({ lower, upper }, i) => {
    const entries = generators.map((step) => step[i]);
    const atOrigin = (target[i] - dot(entries, origin)) / moduli[i];
    const side = (bound: Side): Side => (bound === undefined ? undefined : atOrigin - bound);
    return denseRow(inCoordinates(entries, moduli[i]), side(upper), side(lower));
  });
  const costs = columns.map((j) => problem.costs[j]);
  const base = dot(costs, origin);
  const cost = inCoordinates(costs, band.stride);
  const costRow = denseRow(cost, undefined, floorDiv(band.limit - base, band.stride));
  return {
    program: { cost, ...enclosure(basis, inverse, origin, spans), rows: [...stepRows, ...basicRows, costRow] },
    base,
    routeOf(coordinates) {
      const route = zeros(steps.length);
      columns.forEach((j, k) => {
        route[j] = coordinates.reduce((sum, z, l) => sum + z * basis[l][k], origin[k]);
      });
      return route;
    },
  };
}
