/** The rate of long lists, the price of the k best beside one solve, and the time to count. */
import { count, type Model, type ModelInput, solutions, solveSync } from "supergroup-ip";
import { modelFromSpec } from "../src/formats/index.js";
import type { Instance } from "./families.js";
import { bestOf, requireSame } from "./measure.js";
import { cpSatPoints, hasOrTools } from "./race/ortools.js";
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

/** The formulas within 5 ppm of a mass. */
function formulas(mass: number): Model {
  const [lower, upper] = [-5e-6, 5e-6].map((error) => Math.round(1e5 * mass * (1 + error)));
  return modelFromSpec({ subjectTo: [{ terms: MASSES, ">=": lower, "<=": upper }] });
}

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
  for (const mass of masses) rows.push(await measure(`formulas of mass ${mass}`, formulas(mass), 5));
  for (const seed of times(10, (k) => k + 1))
    rows.push(await measure(`knapsack of 100, seed ${seed}`, knapsack(100, seed), 30, 1000));
  for (const [k, mass] of hasOrTools() ? masses.entries() : []) {
    const { found, milliseconds } = await cpSatPoints(formulas(mass), PEER_SECONDS);
    rows[k] = { ...rows[k], cpSatPerSecond: (1000 * found) / milliseconds };
  }
  return rows;
}

/** The milliseconds are left out where there was no answer within the limit. */
export interface Counting {
  readonly model: string;
  readonly count: string;
  readonly milliseconds?: number;
  readonly cpSatFound?: number;
  readonly cpSatMilliseconds?: number;
}

/** `count` on one thread, beside CP-SAT, which must list the points to count them. Each is timed once. */
export async function measureCounts(instances: readonly Instance[], seconds: number): Promise<Counting[]> {
  const rows: Counting[] = [];
  for (const { name, model } of instances) {
    const { result, milliseconds } = await bestOf(1, () => count(model, { threads: 1, timeLimit: seconds }));
    const isRaced = hasOrTools() && model.variables.every(({ integer }) => integer);
    const peer = isRaced ? await cpSatPoints(model, seconds) : undefined;
    if (peer?.isComplete && !result.limit) requireSame(name, result.count, peer.found);
    rows.push({
      model: name,
      count: result.limit ? `at least ${result.count}` : String(result.count),
      milliseconds: result.limit ? undefined : milliseconds,
      cpSatFound: peer?.found,
      cpSatMilliseconds: peer?.isComplete ? peer.milliseconds : undefined,
    });
  }
  return rows;
}
