/** `groupTable`: shortest routes in a group that the user gives. */

import { product } from "../../core/integer.js";
import { type Job, runtime } from "../../pool/runtime.js";
import { limitsOf, type Options } from "../options.js";
import { type CheckedGroup, checkedGroup, type GroupSpec, type Integer, toElement } from "./spec.js";
import { buffersOf, holdTable, routeFinder, type Tabulation, tableMilliseconds, tabulate } from "./tabulate.js";

export interface GroupTable {
  /**
   * The cost of a shortest route from 0 to the element, or undefined if no route reaches it.
   * @example
   * const table = await groupTable({ moduli: [6], arcs: [{ step: [2], cost: 5 }] });
   * console.log(table.cost([4]), table.cost([3])); // 10n undefined
   */
  cost(element: readonly Integer[]): bigint | undefined;
  /**
   * How many times a shortest route to the element takes each arc, or undefined if no route reaches it.
   * @example
   * const table = await groupTable({ moduli: [7], arcs: [{ step: [1], cost: 2 }, { step: [3], cost: 1 }] });
   * console.log(table.route([4])); // [ 1n, 1n ]
   */
  route(element: readonly Integer[]): bigint[] | undefined;
  /**
   * Frees the table's memory now, without waiting for the garbage collector. The table cannot be read afterwards.
   * @example
   * const table = await groupTable({ moduli: [7], arcs: [{ step: [1], cost: 2 }] });
   * table.dispose();
   * table.cost([4]); // throws InputError
   */
  dispose(): void;
}

export const tableJob: Job<CheckedGroup, Tabulation> = {
  name: "table",
  run: tabulate,
  milliseconds: ({ moduli }) => tableMilliseconds(product(moduli)),
  transfer: buffersOf,
};

/**
 * The shortest routes from 0 to every element of a finite abelian group. Rejects with a LimitError at a limit.
 * @example
 * const table = await groupTable({ moduli: [101], arcs: [{ step: [17], cost: 5 }] });
 * console.log(table.cost([34]), table.route([34])); // 10n [ 2n ]
 */
export async function groupTable(spec: GroupSpec, options: Options = {}): Promise<GroupTable> {
  const { output } = await runtime().run(tableJob, checkedGroup(spec), limitsOf(options));
  const { moduli } = output;
  const { get, dispose } = holdTable("table", output, routeFinder(output));
  return {
    cost: (element) => get().cost(toElement(element, moduli, "element")),
    route: (element) => get().route(toElement(element, moduli, "element")),
    dispose,
  };
}
