/** What the equations say together: some follow from the others, and modulo 2 they may settle a variable's parity. */

import { areIndependent, gaussEchelon, type SparseVector } from "../core/hermite.js";
import type { Row } from "../core/program.js";
import { isEquation } from "../core/program.js";
import { type PresolveState, restrict, vectorOf } from "./state.js";

/** An elimination gives up after writing this many entries, which takes some tens of milliseconds. */
const EFFORT = 300_000;

export function dropDependentEquations(state: PresolveState): boolean {
  const { budget } = state;
  const equations = state.rows.filter(isEquation);
  if (equations.length < 3 || hasIndependentStart(state, equations)) return false;
  if (areIndependent(equations.map(vectorOf), budget, EFFORT)) return false;
  const side = state.cost.length;
  const augmented = equations.map(({ columns, coefficients, lower }) =>
    lower === 0n
      ? { indices: columns, entries: coefficients }
      : { indices: [...columns, side], entries: [...coefficients, lower] },
  );
  const echelon = gaussEchelon(augmented, budget, { effort: EFFORT });
  if (echelon.some(({ indices }) => indices[0] === side)) state.infeasible = true;
  const dependent = new Set<Row>(equations.filter((_, i) => echelon[i]?.indices.length === 0));
  state.rows = state.rows.filter((row) => !dependent.has(row));
  return dependent.size > 0;
}

/** A quick test that is enough for a few dense rows: whether their first few columns are already independent. */
function hasIndependentStart({ budget }: PresolveState, equations: readonly Row[]): boolean {
  const end = equations[0].columns.at(equations.length + 1);
  if (end === undefined) return false;
  const start = ({ columns, coefficients }: Row): SparseVector => {
    let length = 0;
    while (columns[length] < end) length++;
    return { indices: columns.slice(0, length), entries: coefficients.slice(0, length) };
  };
  return areIndependent(equations.map(start), budget, EFFORT);
}

/** Gauss-Jordan elimination modulo 2 takes rows^2 * columns / 32 steps, and is skipped beyond this many. */
const PARITY_EFFORT = 2e7;

/** A variable whose parity the equations settle has its bounds rounded to that parity. */
export function roundToParity(state: PresolveState): boolean {
  const { lower, upper } = state;
  const equations = state.rows.filter(isEquation);
  const side = lower.length;
  const words = (side >> 5) + 1;
  if (equations.length === 0 || equations.length ** 2 * words > PARITY_EFFORT) return false;
  // A few long equations seldom settle anything.
  if (equations.length < 8 && equations.every(({ columns }) => columns.length > 4 * equations.length)) return false;
  const rows = equations.map((row) => {
    const bits = new Int32Array(words);
    for (const j of row.columns.filter((_, k) => row.coefficients[k] & 1n)) bits[j >> 5] |= 1 << j;
    if (row.lower & 1n) bits[side >> 5] |= 1 << side;
    return bits;
  });
  reduceModuloTwo(state, rows);
  let changed = false;
  for (const bits of rows) {
    const j = firstBit(bits);
    if (j === side) state.infeasible = true;
    if (j < 0 || j === side) continue;
    bits[j >> 5] ^= 1 << j;
    const next = firstBit(bits);
    if (next >= 0 && next < side) continue;
    const parity = next === side ? 1n : 0n;
    const [low, high] = [lower[j], upper[j]];
    restrict(
      state,
      j,
      low === undefined ? low : low + ((low ^ parity) & 1n),
      high === undefined ? high : high - ((high ^ parity) & 1n),
    );
    changed ||= lower[j] !== low || upper[j] !== high;
  }
  return changed;
}

function firstBit(bits: Int32Array): number {
  const word = bits.findIndex((value) => value !== 0);
  return word < 0 ? -1 : 32 * word + 31 - Math.clz32(bits[word] & -bits[word]);
}

function reduceModuloTwo({ budget }: PresolveState, rows: readonly Int32Array[]): void {
  for (const pivot of rows) {
    budget.check();
    const j = firstBit(pivot);
    if (j < 0) continue;
    for (const row of rows) {
      if (row === pivot || !(row[j >> 5] & (1 << j))) continue;
      for (let word = j >> 5; word < row.length; word++) row[word] ^= pivot[word];
    }
  }
}
