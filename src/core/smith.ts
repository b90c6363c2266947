/** The Smith form: a finite abelian group, given by relations, as a product of cyclic groups. */
import { type Budget, spend } from "./budget.js";
import type { Vector } from "./congruence.js";
import { extendedGcd, gcd, mod, unit } from "./integer.js";
import { bigintWork, gcdWork } from "./work.js";

/** z -> (characters[k] . z mod invariantFactors[k]) is an isomorphism. The factors exceed 1 and each divides the next. */
export interface SmithForm {
  readonly invariantFactors: readonly bigint[];
  readonly characters: readonly Vector[];
}

/** A unimodular 2 by 2 matrix that sends (a, b) to (gcd, 0), leaving a's line alone if a divides b. */
function eliminator(a: bigint, b: bigint): [bigint, bigint, bigint, bigint] {
  const [divisor, s, t] = a !== 0n && b % a === 0n ? [a, 1n, 0n] : extendedGcd(a, b);
  return [s, t, -b / divisor, a / divisor];
}

/** The form of Z^m modulo the m relations, a group whose order is given. Entries are kept modulo that order. */
export function smithForm(relations: readonly Vector[], order: bigint, budget: Budget): SmithForm {
  const m = relations.length;
  // Each relation is a column. The row operations are recorded in m further columns.
  const matrix = relations.map((_, i) => [...relations.map((relation) => mod(relation[i], order)), ...unit(m, i)]);
  const work = 8 * m * bigintWork(order) + gcdWork(order);
  const clearInColumn = (k: number, i: number): void => {
    spend(budget, work);
    const [s, t, u, v] = eliminator(matrix[k][k], matrix[i][k]);
    const [top, low] = [matrix[k], matrix[i]];
    matrix[k] = top.map((entry, j) => mod(s * entry + t * low[j], order));
    matrix[i] = top.map((entry, j) => mod(u * entry + v * low[j], order));
  };
  const clearInRow = (k: number, j: number): void => {
    spend(budget, work);
    const [s, t, u, v] = eliminator(matrix[k][k], matrix[k][j]);
    for (const row of matrix)
      [row[k], row[j]] = [mod(s * row[k] + t * row[j], order), mod(u * row[k] + v * row[j], order)];
  };

  const factors = relations.map((_, k) => {
    for (;;) {
      spend(budget, 20 * m * (m - k));
      for (let i = k + 1; i < m; i++) if (matrix[i][k] !== 0n) clearInColumn(k, i);
      for (let j = k + 1; j < m; j++) if (matrix[k][j] !== 0n) clearInRow(k, j);
      if (matrix.some((row, i) => i > k && row[k] !== 0n)) continue;
      const factor = gcd(matrix[k][k], order);
      const stray = matrix.find((row, i) => i > k && row.some((entry, j) => j < m && entry % factor !== 0n));
      if (!stray) return factor;
      matrix[k] = matrix[k].map((entry, j) => mod(entry + stray[j], order));
    }
  });
  const first = factors.filter((factor) => factor === 1n).length;
  return { invariantFactors: factors.slice(first), characters: matrix.slice(first).map((row) => row.slice(m)) };
}
