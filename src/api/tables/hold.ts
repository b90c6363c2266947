/** A table in a user's hands, which keeps its memory until it is disposed of or dropped. */

import { InputError } from "../../core/errors.js";
import { owe } from "../../core/wasm/collect.js";
import { giveBack } from "../../core/wasm/memories.js";
import { type Integer, toElement } from "./spec.js";
import { routeFinder, type Tabulation } from "./tabulate.js";

export interface GroupTable {
  /** The cost of the shortest route from 0 to the element; undefined where there is none. */
  cost(element: readonly Integer[]): bigint | undefined;
  /** How many times a shortest route takes each arc. */
  route(element: readonly Integer[]): bigint[] | undefined;
  /** Gives the memory back. Dropping the table does the same, in the collector's time. */
  dispose(): void;
}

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
