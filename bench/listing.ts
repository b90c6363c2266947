/** The rate of long lists, and the price of the k best beside one solve. */
import { type ModelInput, solutions, solveSync } from "supergroup-ip";
import { bestOf } from "./measure.js";
import { cpSatRate, hasOrTools } from "./race/ortools.js";
import { seeded, times } from "./random.js";

export interface Listing {
  readonly list: string;
  readonly solutions: number;
  readonly milliseconds: number;
  readonly perSecond: number;
  readonly timesOneSolve: number;
  readonly cpSatPerSecond?: number;
}

/** In units of 10^-5 daltons. */
const MASSES = { C: 1200000, H: 100783, N: 1400307, O: 1599491, P: 3097376, S: 3197207 };
const PEER_SECONDS = 5;

/** The masses within 5 ppm of one. */
const around = (mass: number): number[] => [-5e-6, 5e-6].map((error) => Math.round(1e5 * mass * (1 + error)));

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

async function measure(list: string, model: ModelInput, repeats: number, max?: number): Promise<Listing> {
  const one = await bestOf(repeats, () => solveSync(model));
  const { milliseconds, result } = await bestOf(repeats, async () => {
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
  const masses = [900.1, 1500.3];
  for (const mass of masses) {
    const [lower, upper] = around(mass);
    rows.push(
      await measure(`formulas of mass ${mass}`, { subjectTo: [{ terms: MASSES, ">=": lower, "<=": upper }] }, 5),
    );
  }
  for (const seed of [1, 2, 3])
    rows.push(await measure(`knapsack of 100, seed ${seed}`, knapsack(100, seed), 30, 1000));
  for (const [k, mass] of hasOrTools() ? masses.entries() : []) {
    const [lower, upper] = around(mass);
    rows[k] = { ...rows[k], cpSatPerSecond: await cpSatRate(Object.values(MASSES), lower, upper, PEER_SECONDS) };
  }
  return rows;
}
