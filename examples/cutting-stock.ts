// Cutting stock by Gilmore and Gomory's column generation. The engine prices each new pattern, which is a knapsack, and
// then chooses whole numbers of rolls among the patterns that were found.
//   npx tsx examples/cutting-stock.ts
import { solve } from "supergroup-ip";

const roll = 56_000n;
const widths = [13_807n, 15_211n, 17_159n, 18_233n, 21_407n, 9_973n];
const demands = [22n, 25n, 12n, 14n, 18n, 31n];

const named = (values: readonly bigint[]): Record<string, bigint> =>
  Object.fromEntries(values.map((value, k) => [`x${k}`, value]));
const dot = (a: readonly bigint[], b: readonly bigint[]): bigint => a.reduce((sum, value, k) => sum + value * b[k], 0n);

// The master LP's basis is kept exactly, as its inverse times its determinant. It starts with one piece to a roll.
const patterns = widths.map((_, i) => widths.map((_, k) => BigInt(i === k)));
let inverse = patterns.slice();
let determinant = 1n;
const prices = (): bigint[] => widths.map((_, k) => inverse.reduce((sum, row) => sum + row[k], 0n));

function enter(pattern: bigint[]): void {
  const column = inverse.map((row) => dot(row, pattern));
  const rolls = inverse.map((row) => dot(row, demands));
  const leaving = [...column.keys()]
    .filter((i) => column[i] > 0n)
    .reduce((best, i) => (rolls[i] * column[best] < rolls[best] * column[i] ? i : best));
  const [pivot, pivotRow] = [column[leaving], inverse[leaving]];
  inverse = inverse.map((row, i) =>
    i === leaving ? row : row.map((entry, k) => (pivot * entry - column[i] * pivotRow[k]) / determinant),
  );
  determinant = pivot;
  patterns.push(pattern);
}

// A pattern is worth adding if its pieces, at the LP's prices, are worth more than a roll.
for (;;) {
  const best = await solve({ maximize: named(prices()), subjectTo: [{ terms: named(widths), "<=": roll }] });
  if (best.status !== "optimal") throw new Error(`Pricing ended as ${best.status}`);
  if (best.objective.numerator <= determinant) break;
  enter(Object.values(best.values));
}

const plan = await solve({
  minimize: named(patterns.map(() => 1n)),
  subjectTo: demands.map((demand, i) => ({ terms: named(patterns.map((pattern) => pattern[i])), ">=": demand })),
});
if (plan.status !== "optimal") throw new Error(`The plan ended as ${plan.status}`);

for (const [j, count] of Object.values(plan.values).entries()) {
  const pieces = patterns[j].flatMap((times, i) => Array(Number(times)).fill(widths[i]));
  if (count > 0n) console.log(`${count} x [${pieces.join(", ")}]`);
}
const least = (dot(prices(), demands) + determinant - 1n) / determinant;
console.log(`${plan.objective} rolls; no plan takes fewer than ${least}`);
