/**
 * Clique cuts. A literal is a binary at one of its two values, and two are in conflict if some row cannot hold both. Of
 * literals that are all in conflict with each other, at most one is true.
 */

import { spend } from "../../../core/budget.js";
import { abs, ascending, floorDiv } from "../../../core/integer.js";
import { isInteger, type Program, type Row, type Side } from "../../../core/program.js";
import type { SparseMip } from "../mip.js";

/** Literal 2j is column j at 1, and 2j + 1 is it at 0. */
const negation = (literal: number): number => literal ^ 1;

const isBinary = (program: Program, j: number): boolean =>
  isInteger(program, j) && program.lower[j] === 0n && program.upper[j] === (program.unit ?? 1n);

/** The largest-weight literals of sign * row <= side, of which no two fit together. It is empty unless all the columns are binary. */
function cliqueOf(program: Program, { columns, coefficients }: Row, sign: bigint, side: Side): number[] {
  if (side === undefined || !columns.every((j) => isBinary(program, j))) return [];
  let room = floorDiv(sign * side, program.unit ?? 1n);
  const literals = columns.map((j, k) => {
    const isNegated = coefficients[k] * sign < 0n;
    if (isNegated) room += abs(coefficients[k]);
    return { literal: 2 * j + Number(isNegated), weight: abs(coefficients[k]) };
  });
  literals.sort((a, b) => ascending(b.weight, a.weight));
  const end = literals.findIndex(({ weight }, k) => k > 0 && weight + literals[k - 1].weight <= room);
  return literals.slice(0, end < 0 ? literals.length : end).map(({ literal }) => literal);
}

/** The conflict graph: the cliques that single rows imply, and for each literal the indices of the cliques that hold it. */
export type Conflicts = { readonly cliques: readonly number[][]; readonly cliquesOf: readonly number[][] };

export function conflictsOf({ program, budget }: SparseMip): Conflicts {
  const cliques: number[][] = [];
  const cliquesOf = Array.from({ length: 2 * program.cost.length }, (): number[] => []);
  for (const row of program.rows) {
    spend(budget, 100 + 100 * row.columns.length);
    for (const clique of [cliqueOf(program, row, 1n, row.upper), cliqueOf(program, row, -1n, row.lower)]) {
      if (clique.length < 2) continue;
      for (const literal of clique) cliquesOf[literal].push(cliques.length);
      cliques.push(clique);
    }
  }
  return { cliques, cliquesOf };
}

const LEAST_VIOLATION = 0.02;

/** Grows a clique greedily from each fractional literal. Yields the cut if the point violates it, and otherwise undefined. */
export function* cliqueCuts(mip: SparseMip, conflicts: Conflicts, values: Float64Array): Generator<Row | undefined> {
  const { program, budget, random } = mip;
  const { cliques, cliquesOf } = conflicts;
  const weightOf = (literal: number): number => (literal & 1 ? 1 - values[literal >> 1] : values[literal >> 1]);
  const stamps = new Int32Array(cliquesOf.length);
  let stamp = 0;
  /** Lists the literals that share a clique with this one, and marks them with a new stamp. `members` has each clique's literals. */
  const neighbours = (literal: number, members: readonly number[][]): number[] => {
    const found: number[] = [];
    stamps[literal] = stamps[negation(literal)] = ++stamp;
    for (const clique of cliquesOf[literal]) {
      for (const other of members[clique]) if (stamps[other] !== stamp && found.push(other)) stamps[other] = stamp;
      budget.meter.work += 5 + 3 * members[clique].length;
    }
    stamps[literal] = stamps[negation(literal)] = 0;
    return found;
  };
  const narrowed = (open: number[], literal: number, members: readonly number[][]): number[] => {
    neighbours(literal, members);
    return open.filter((other) => stamps[other] === stamp);
  };
  const used = cliques.map((clique) => clique.filter((literal) => weightOf(literal) > 1e-6));
  const seen = new Set<string>();
  for (const first of new Set(used.flat())) {
    if (weightOf(first) > 1 - 1e-6) continue;
    const clique = [first];
    let open = neighbours(first, used)
      .map((literal) => ({ literal, rank: weightOf(literal) * (1 + random()) }))
      .sort((a, b) => b.rank - a.rank)
      .map(({ literal }) => literal);
    for (; open.length > 0; open = narrowed(open, open[0], used)) clique.push(open[0]);
    const key = clique.toSorted().join();
    if (clique.reduce((sum, literal) => sum + weightOf(literal), 0) < 1 + LEAST_VIOLATION || seen.has(key)) {
      yield undefined;
      continue;
    }
    seen.add(key);
    // Literals of value 0 add no violation now, but they make the cut stronger at other points.
    open = clique.reduce((rest, literal) => narrowed(rest, literal, cliques), neighbours(first, cliques));
    for (; open.length > 0; open = narrowed(open, open[0], cliques)) clique.push(open[0]);
    yield {
      columns: clique.map((literal) => literal >> 1),
      coefficients: clique.map((literal) => (literal & 1 ? -1n : 1n)),
      lower: undefined,
      upper: BigInt(1 - clique.filter((literal) => literal & 1).length) * (program.unit ?? 1n),
    };
  }
}
