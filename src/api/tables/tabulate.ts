/** Builds, reads and frees the dense table of a group as users give it: any moduli, in any order, with elements as coordinates. */

import { type Budget, unlimited } from "../../core/budget.js";
import { span, type Vector } from "../../core/congruence.js";
import { InputError, LimitError } from "../../core/errors.js";
import { gcdOf, product, zeros } from "../../core/integer.js";
import { kindOf } from "../../core/kind.js";
import { owe } from "../../core/wasm/collect.js";
import { giveBack } from "../../core/wasm/memories.js";
import { remainder } from "../../supergroup/1-group/problem.js";
import { MAX_DENSE_ORDER, positionOf, shapeOf } from "../../supergroup/2-route/kernels/layout.js";
import { freeSteps } from "../../supergroup/2-route/shortest.js";
import { buildTable, type Table, tableReader } from "../../supergroup/2-route/table.js";
import type { CheckedGroup } from "./spec.js";

/** Plain data. The table's costs are the arcs' divided by `divisor`. */
export type Tabulation = CheckedGroup & { readonly table: Table; readonly divisor: bigint };

/** The sweeps want the largest modulus last. Returns the table's shape, and where in it an element is. */
function layoutOf(moduli: Vector): { shape: readonly number[]; position(element: Vector): number } {
  const axes = [...moduli.keys()].filter((i) => moduli[i] > 1n).sort((a, b) => Number(moduli[a] - moduli[b]));
  const arranged = (vector: Vector): Vector => axes.map((i) => vector[i]);
  const shape = shapeOf(arranged(moduli));
  return { shape, position: (element) => positionOf(shape, arranged(element)) };
}

export function requireDenseOrder(what: string, order: bigint): void {
  if (order > MAX_DENSE_ORDER)
    throw new LimitError("memory", `${what} is ${order}, and a table holds at most ${MAX_DENSE_ORDER} elements`);
}

/** A low estimate of the time to build a table of this order, from rough measurements. */
export const tableMilliseconds = (order: bigint): number => Number(order) / 3e5;

/** Finds the shortest route to every element. Throws a LimitError at a limit. */
export function tabulate(arcs: CheckedGroup, budget: Budget): Tabulation {
  const { moduli, steps, costs } = arcs;
  const order = product(moduli);
  requireDenseOrder("The group's order", order);
  const { shape, position } = layoutOf(moduli);
  const divisor = gcdOf(costs) || 1n;
  const scaled = steps.map((step, j) => ({ step: position(step), cost: costs[j] / divisor }));
  const reachable = Number(span(moduli, steps, budget, order).order);
  return { ...arcs, divisor, table: buildTable(shape, scaled, { reachable }, budget, true).table };
}

/** Reads a tabulation, for elements that are already reduced. */
export function routeFinder({ moduli, steps, costs, table, divisor }: Tabulation): {
  cost(element: Vector): bigint | undefined;
  route(element: Vector): bigint[] | undefined;
} {
  const reader = tableReader(table);
  const { position } = layoutOf(moduli);
  const free = costs.includes(0n) ? freeSteps(moduli, steps, costs, unlimited) : undefined;
  return {
    cost(element) {
      const cost = reader.cost(position(element));
      return cost && cost * divisor;
    },
    route(element) {
      const at = position(element);
      if (reader.cost(at) === undefined) return undefined;
      const route = zeros(costs.length);
      reader.trace(at, (j, count) => {
        route[j] = BigInt(count);
      });
      free?.complete(route, remainder({ steps, target: element }, route));
      return route;
    },
  };
}

/** The buffers that can be transferred to another thread. A large table has none, as it is in shared memory already. */
export const buffersOf = ({ table: { labels } }: Tabulation): ArrayBuffer[] =>
  kindOf(labels.buffer) === "ArrayBuffer" ? [labels.buffer as ArrayBuffer] : [];

/** Holds the only reference to a table's reader. It reports the table's size to `owe`, which prompts garbage collections. */
export function holdTable<Reader>(
  what: string,
  tabulation: Tabulation | undefined,
  reader: Reader,
  otherBytes = 0,
): { get(): Reader; dispose(): void } {
  const bytes = otherBytes + (tabulation?.table.labels.buffer.byteLength ?? 0);
  let loan = tabulation?.table.loan;
  let held: { readonly reader: Reader } | undefined = { reader };
  owe(bytes);
  return {
    get() {
      if (!held) throw new InputError(`This ${what} has been disposed of`);
      return held.reader;
    },
    dispose() {
      if (held) owe(bytes);
      if (loan) giveBack(loan);
      held = undefined;
      loan = undefined;
    },
  };
}
