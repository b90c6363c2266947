/** The rate of long lists, and the price of the k best beside one solve. */
import { type ModelInput, solutions, solveSync } from "supergroup-ip";
import { bestOf } from "./measure.js";
import { seeded, times } from "./random.js";

export interface Listing {
  readonly list: string;
  readonly solutions: number;
  readonly milliseconds: number;
  readonly perSecond: number;
  readonly timesOneSolve: number;
}

const MASSES = { C: "12", H: "1.00783", N: "14.00307", O: "15.99491", P: "30.97376", S: "31.97207" };

/** Formulas within 5 ppm of a mass, in no order. */
const formulas = (mass: number): ModelInput => ({
  minimize: { C: 0 },
  subjectTo: [{ terms: MASSES, ">=": (mass * (1 - 5e-6)).toFixed(5), "<=": (mass * (1 + 5e-6)).toFixed(5) }],
});

/** Binaries whose worth is loosely tied to their size, with room for half of them. */
function knapsack(items: number, seed: number): ModelInput {
  const random = seeded(seed);
  const sizes = times(items, () => random(100, 2500));
  const named = <Value>(value: (size: number) => Value): Record<string, Value> =>
    Object.fromEntries(sizes.map((size, j) => [`x${j}`, value(size)]));
  return {
    maximize: named((size) => size + random(0, 500)),
    subjectTo: [{ terms: named((size) => size), "<=": Math.floor(sizes.reduce((a, b) => a + b) / 2) }],
    bounds: named(() => ({ "<=": 1 })),
  };
}

async function measure(list: string, model: ModelInput, max?: number): Promise<Listing> {
  const one = await bestOf(10, () => solveSync(model));
  const { milliseconds, result } = await bestOf(5, async () => {
    let length = 0;
    for await (const _ of solutions(model, { max })) length++;
    return length;
  });
  return {
    list,
    solutions: result,
    milliseconds,
    perSecond: (1000 * result) / milliseconds,
    timesOneSolve: milliseconds / one.milliseconds,
  };
}

export async function measureListing(): Promise<Listing[]> {
  const rows: Listing[] = [];
  for (const mass of [900.1, 1500.3]) rows.push(await measure(`formulas of mass ${mass}`, formulas(mass)));
  for (const seed of [1, 2, 3]) rows.push(await measure(`knapsack of 100, seed ${seed}`, knapsack(100, seed), 1000));
  return rows;
}
