/** Solves a second on textbook models, where the cost of a call is all there is. */
import Benchmark from "benchmark";
import { generateSet } from "../families.js";
import { geometricMean } from "../measure.js";
import { checked, verdictOn } from "./judge.js";
import { SOLVERS, type SolverName } from "./solvers.js";

export type Throughput = { readonly solver: SolverName; readonly perSecond: number; readonly wrong: number };

const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8];

/** The geometric mean, over the sizes, of the rate on several models of each size. */
export async function measureThroughput(names: readonly SolverName[], seconds: number): Promise<Throughput[]> {
  const sets = SEEDS.map((seed) => generateSet("textbook", seed));
  const sizes = sets[0].map((_, k) => sets.map((set) => set[k].model));
  const solvers = await Promise.all(names.map((name) => SOLVERS[name]()));
  const wrong = names.map(() => 0);
  for (const model of sizes.flat()) {
    const answers = await Promise.all(solvers.map(async (solver) => checked(model, await solver(model, 10)())));
    for (const [k, answer] of answers.entries()) if (verdictOn(model, answer, answers) !== "solved") wrong[k]++;
  }
  return solvers.map((solver, k) => {
    // Long enough for the compiler to have finished with each.
    const all = sizes.flat().map((model) => solver(model, 10));
    for (const end = performance.now() + 5000 * seconds; performance.now() < end; ) for (const call of all) call();
    const rates = sizes.map((models) => {
      const calls = models.map((model) => solver(model, 10));
      const benchmark = new Benchmark(() => calls.map((call) => call()), { maxTime: seconds });
      return benchmark.run().hz * calls.length;
    });
    return { solver: names[k], perSecond: geometricMean(rates), wrong: wrong[k] };
  });
}
