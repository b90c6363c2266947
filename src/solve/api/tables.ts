/** The calls that rest on one dense table: `groupTable`, `frobenius` and `compile`. */
import type { Vector } from "../../exact/congruence.js";
import { InputError } from "../../exact/errors.js";
import { product } from "../../exact/integer.js";
import type { Numeric } from "../../formats/index.js";
import type { Model } from "../../model/model.js";
import { ALONE, type Job, runtime } from "../../pool/runtime.js";
import { compileTables, type Tables, tableSolver, withSides } from "../compile.js";
import { checkedNumbers, frobeniusNumber } from "../frobenius.js";
import {
  type Arcs,
  checkedArcs,
  type GroupSpec,
  type GroupTable,
  type Integer,
  openGroupTable,
  type Tabulation,
  tabulate,
} from "../tabulate.js";
import { checkOptions, limitsOf, type Options, SYNC_KEYS, type SyncOptions } from "./options.js";
import type { Result } from "./result.js";
import { present, solveSync } from "./solve.js";
import { modelOf, readingMilliseconds, type Spec, sourceOf, type Written } from "./source.js";

/** Measured, roughly: the least that a table of this order takes. */
const tableMilliseconds = (order: bigint): number => Number(order) / 3e5;

const buffersOf = ({ table: { labels } }: Tabulation): ArrayBuffer[] =>
  labels.buffer instanceof ArrayBuffer ? [labels.buffer] : [];

export const tableJob: Job<Arcs, Tabulation> = {
  name: "table",
  run: tabulate,
  milliseconds: ({ moduli }) => tableMilliseconds(product(moduli)),
  transfer: buffersOf,
};

export const frobeniusJob: Job<Vector, bigint> = {
  name: "frobenius",
  run: frobeniusNumber,
  milliseconds: (numbers) => (numbers.length > 2 ? tableMilliseconds(numbers[0]) : 0),
};

export const compileJob: Job<Model, Tables | undefined> = {
  name: "compile",
  run: compileTables,
  milliseconds: readingMilliseconds,
  transfer: (tables) => (tables ? buffersOf(tables.tabulation) : []),
};

/** The shortest route from 0 to every element of a finite abelian group. Rejects with a LimitError at a limit. */
export async function groupTable(spec: GroupSpec, options: Options = {}): Promise<GroupTable> {
  const { output } = await runtime().run(tableJob, checkedArcs(spec), limitsOf(options));
  return openGroupTable(output);
}

/** The greatest integer that is no sum of the numbers, or -1 if there is none. Rejects with a LimitError at a limit. */
export async function frobenius(numbers: readonly Integer[], options: Options = {}): Promise<bigint> {
  const { output } = await runtime().run(frobeniusJob, checkedNumbers(numbers), limitsOf(options));
  return output;
}

export interface Compiled<Name extends string = string, Real extends string = string> {
  /**
   * The optimum with one new right side for each constraint, in order. Where the table cannot tell, this is a full solve
   * on the calling thread, within the limits in `options`.
   */
  solve(sides: readonly Numeric[], options?: SyncOptions): Result<Name, Real>;
  /** Lets go of the table now. Dropping the object does the same, in the collector's time. */
  dispose(): void;
}

/** Builds the model's table once, for many right sides. Rejects with a LimitError at the time limit or on an abort. */
export function compile<Name extends string, Real extends string = never>(
  model: Spec<Name, Real>,
  options?: Options,
): Promise<Compiled<Name, Real>>;
export function compile(model: Written | Spec<string, string>, options?: Options): Promise<Compiled>;
export async function compile(given: unknown, options: Options = {}): Promise<Compiled> {
  const limits = limitsOf(options);
  const model = modelOf(sourceOf(given));
  const { output } = await runtime().run(compileJob, model, limits);
  return openCompiled(model, output && tableSolver(model, output));
}

function openCompiled(model: Model, solver: ReturnType<typeof tableSolver> | undefined): Compiled {
  let disposed = false;
  return {
    solve(sides, options) {
      if (disposed) throw new InputError("This compiled model has been disposed of");
      if (options !== undefined) checkOptions(options, SYNC_KEYS);
      const changed = withSides(model, sides);
      const outcome = solver?.(changed);
      return outcome ? present(model, { output: { outcome }, usage: ALONE }) : solveSync(changed, options);
    },
    dispose() {
      disposed = true;
      solver = undefined;
    },
  };
}
