/** `compile`: a model prepared once, and then solved for many right sides by looking them up in tables. */

import { now } from "../../core/clock.js";
import { product } from "../../core/integer.js";
import type { Numeric } from "../../formats/index.js";
import type { Model } from "../../model/model.js";
import { ALONE, type Job, runtime } from "../../pool/runtime.js";
import type { ModelInput, NamesOf, RealsOf } from "../input.js";
import { checkOptions, limitsOf, MODEL_KEYS, type ModelOptions, SYNC_KEYS, type SyncOptions } from "../options.js";
import { type Result, resultOf, statsOf } from "../result.js";
import { solveSync } from "../solve.js";
import { limitsFor, readingMilliseconds, readModel, sourceOf } from "../source.js";
import { buffersOf, holdTable } from "../tables/tabulate.js";
import { withRightSides } from "./sides.js";
import { type Compilation, compileTables, type Tables, tableSolver } from "./tables.js";

export const compileJob: Job<Compilation, Tables> = {
  name: "compile",
  run: compileTables,
  milliseconds: ({ model }) => readingMilliseconds(model),
  transfer: ({ box, corner }) => [
    ...(box ? [box.marks.buffer as ArrayBuffer] : []),
    ...(corner ? buffersOf(corner.tabulation) : []),
  ],
};

interface CompileOptions extends ModelOptions {
  /** The greatest right sides to answer from an exact table, one for each constraint. By default, the model's own. */
  readonly upTo?: readonly Numeric[];
}

export interface Compiled<Name extends string = string, Real extends string = string> {
  /**
   * The optimum with one new right side for each constraint, in order. Where the table cannot tell, this is a full solve
   * on the calling thread, within the limits in `options`.
   * @example
   * const coins = await compile({ minimize: { a: 1, b: 1 }, subjectTo: [{ terms: { a: 3, b: 5 }, "=": 0 }] });
   * console.log(coins.solve([1001]).values, coins.solve([7]).status); // { a: 2n, b: 199n } infeasible
   */
  solve(sides: readonly Numeric[], options?: SyncOptions): Result<Name, Real>;
  /**
   * Frees the table's memory now, without waiting for the garbage collector. The model cannot be solved afterwards.
   * @example
   * const compiled = await compile({ minimize: { x: 1 }, subjectTo: [{ terms: { x: 3 }, ">=": 0 }] });
   * compiled.dispose();
   * compiled.solve([7]); // throws InputError
   */
  dispose(): void;
}

/**
 * Builds the model's table once, for many right sides. Rejects with a LimitError at the time limit or on an abort.
 * @example
 * const coins = await compile({ minimize: { a: 1, b: 1 }, subjectTo: [{ terms: { a: 3, b: 5 }, "=": 0 }] }, { upTo: [99] });
 * console.log(coins.solve([14]).values); // { a: 3n, b: 1n }
 */
export function compile<const Given extends ModelInput>(
  model: Given,
  options?: CompileOptions,
): Promise<Compiled<NamesOf<Given>, RealsOf<Given>>>;
export async function compile(given: unknown, options: CompileOptions = {}): Promise<Compiled> {
  const limits = limitsOf(options, [...MODEL_KEYS, "upTo"]);
  // The call's time limit is only for the table, so the model keeps its own for the solves that follow.
  const model = await readModel(sourceOf(given, { snap: options.snap }), limits);
  const largest = options.upTo && withRightSides(model, options.upTo, options.snap);
  const { output } = await runtime().run(compileJob, { model, largest }, limitsFor(model, limits, options));
  return openCompiled(model, output, options.snap);
}

/** Returns a function that reads a result from the tables. It runs in microseconds, so whatever does not change is made once. */
function tableResults(model: Model, tables: Tables): (changed: Model) => Result | undefined {
  const solver = tableSolver(model, tables);
  const names = model.variables.map(({ name }) => name);
  const zeros = Object.fromEntries(names.map((name) => [name, 0n]));
  const moduli = tables.corner?.tabulation.moduli;
  const none = Object.freeze([]);
  const box = { route: "table", nodes: 0, stages: none, candidates: none, timeline: none } as const;
  const group = moduli && { order: String(product(moduli)), invariantFactors: Object.freeze(moduli.map(String)) };
  const fixedStats = { box, corner: { ...box, ...group } };
  return (changed) => {
    const started = now();
    const answer = solver(changed);
    if (!answer) return undefined;
    const { point, objective } = answer.optimum ?? {};
    const values = point && { ...zeros };
    for (let j = 0; values && j < point.length; j++) if (point[j] !== 0n) values[names[j]] = point[j];
    const stats = statsOf(fixedStats[answer.table], ALONE, now() - started);
    const status = point ? "optimal" : "infeasible";
    return resultOf({ status, objective, bound: objective }, values, changed.warnings, stats);
  };
}

function openCompiled(model: Model, tables: Tables, snap: boolean | undefined): Compiled {
  const { box, corner } = tables;
  const reader = box || corner ? tableResults(model, tables) : undefined;
  const held = holdTable("compiled model", corner?.tabulation, reader, box?.marks.length);
  return {
    solve(sides, options) {
      const fromTable = held.get();
      if (options !== undefined) checkOptions(options, SYNC_KEYS);
      const changed = withRightSides(model, sides, snap);
      return fromTable?.(changed) ?? solveSync(changed, options);
    },
    dispose: held.dispose,
  };
}
