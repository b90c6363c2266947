/** The dense table as users see it: any moduli, in their order, with elements as coordinates. */

import { type Budget, unlimited } from "../exact/budget.js";
import { span, type Vector } from "../exact/congruence.js";
import { InputError, LimitError } from "../exact/errors.js";
import { gcdOf, mod, product, zeros } from "../exact/integer.js";
import { kindOf } from "../exact/kind.js";
import type { Rational } from "../exact/rational.js";
import { MAX_DENSE_ORDER, positionOf, shapeOf } from "../group/network.js";
import { remainder } from "../group/problem.js";
import { type FreeSteps, freeSteps } from "../group/shortest.js";
import { buildTable, type Table, tableReader } from "../group/table.js";
import { owe } from "../wasm/collect.js";
import { giveBack } from "../wasm/workspace.js";

/** A result's `Exact` will do, if it is whole. */
export type Integer = number | bigint | Rational;

/** The group Z_m1 x ... x Z_mr, and the arcs that lead out of each of its elements. */
export interface GroupSpec {
  readonly moduli: readonly Integer[];
  /** A step has one coordinate for each modulus. Costs are at least 0, and of any size. */
  readonly arcs: readonly { readonly step: readonly Integer[]; readonly cost: Integer }[];
}

export interface GroupTable {
  /** The cost of the shortest route from 0 to the element; undefined where there is none. */
  cost(element: readonly Integer[]): bigint | undefined;
  /** How many times a shortest route takes each arc. */
  route(element: readonly Integer[]): bigint[] | undefined;
  /** Gives the memory back. Dropping the table does the same, in the collector's time. */
  dispose(): void;
}

/** A checked spec. Plain data. */
export type Arcs = { readonly moduli: Vector; readonly steps: readonly Vector[]; readonly costs: Vector };

/** Plain data. The table's costs are the arcs' divided by `divisor`. */
export type Tabulation = Arcs & { readonly table: Table; readonly divisor: bigint };

export function toInteger(given: unknown, place: string, least?: bigint): bigint {
  const value = Object(given).denominator === 1n ? (given as Rational).numerator : given;
  if (typeof value !== "bigint" && !Number.isSafeInteger(value)) {
    throw new InputError(`${place} must be a bigint or an integer below 2^53, not ${String(value)}`);
  }
  const integer = BigInt(value as number | bigint);
  if (least !== undefined && integer < least)
    throw new InputError(`${place} must be at least ${least}, not ${integer}`);
  return integer;
}

function toElement(value: unknown, moduli: Vector, place: string): Vector {
  if (!Array.isArray(value) || value.length !== moduli.length) {
    throw new InputError(`${place} must be an array with one coordinate for each of the ${moduli.length} moduli`);
  }
  return moduli.map((modulus, i) => mod(toInteger(value[i], `${place}[${i}]`), modulus));
}

export function checkedArcs(spec: GroupSpec): Arcs {
  if (!Array.isArray(spec?.moduli) || !Array.isArray(spec.arcs)) {
    throw new InputError("A group needs two arrays, moduli and arcs");
  }
  const moduli = Array.from(spec.moduli, (modulus, i) => toInteger(modulus, `moduli[${i}]`, 1n));
  return {
    moduli,
    steps: Array.from(spec.arcs, (arc, j) => toElement(arc?.step, moduli, `arcs[${j}].step`)),
    costs: Array.from(spec.arcs, (arc, j) => toInteger(arc.cost, `arcs[${j}].cost`, 0n)),
  };
}

/** The sweeps want the largest modulus last. Returns the table's shape, and where in it an element is. */
function layoutOf(moduli: Vector): { shape: readonly number[]; position(element: Vector): number } {
  const axes = [...moduli.keys()].filter((i) => moduli[i] > 1n).sort((a, b) => Number(moduli[a] - moduli[b]));
  const arranged = (vector: Vector): Vector => axes.map((i) => vector[i]);
  const shape = shapeOf(arranged(moduli));
  return { shape, position: (element) => positionOf(shape, arranged(element)) };
}

/** Throws a LimitError at a limit. */
export function tabulate(arcs: Arcs, budget: Budget): Tabulation {
  const { moduli, steps, costs } = arcs;
  const order = product(moduli);
  if (order > MAX_DENSE_ORDER) {
    throw new LimitError(
      "memory",
      `The group's order is ${order}, and a table holds at most ${MAX_DENSE_ORDER} elements`,
    );
  }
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
  const free: FreeSteps | undefined = costs.includes(0n) ? freeSteps(moduli, steps, costs, unlimited) : undefined;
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

/** What of a tabulation can change threads without a copy. A large one is in shared memory already. */
export const buffersOf = ({ table: { labels } }: Tabulation): ArrayBuffer[] =>
  kindOf(labels.buffer) === "ArrayBuffer" ? [labels.buffer as ArrayBuffer] : [];

/** Holds the last reference to a table's reader, and tells the collector when a table comes and goes. */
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

export function openGroupTable(tabulation: Tabulation): GroupTable {
  const { moduli } = tabulation;
  const { get, dispose } = holdTable("table", tabulation, routeFinder(tabulation));
  return {
    cost: (element) => get().cost(toElement(element, moduli, "element")),
    route: (element) => get().route(toElement(element, moduli, "element")),
    dispose,
  };
}
