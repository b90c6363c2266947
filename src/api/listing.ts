/** `solutions` and `count`: a model's solutions from the best down, and their number. */

import { now, soon } from "../core/clock.js";
import { InputError, type Limit } from "../core/errors.js";
import type { Rational } from "../core/rational.js";
import { type Numeric, toRational } from "../formats/index.js";
import { Reading } from "../formats/reading.js";
import type { Model } from "../model/model.js";
import { budgetOf, type CallLimits, type Job, runtime } from "../pool/runtime.js";
import { countSolutions, type SolutionCount } from "../solve/listing/count.js";
import { listSolutions } from "../solve/listing/list.js";
import type { Found } from "../solve/listing/queries.js";
import { Exact } from "./exact.js";
import type { ModelInput, NamesOf, RealsOf } from "./input.js";
import { limitsOf, MODEL_KEYS, type ModelOptions } from "./options.js";
import { symbolsOf, type Values, valuesByName } from "./result.js";
import { runWithFallback, solveJob } from "./solve.js";
import { budgetFor, limitsFor, modelOf, readingMilliseconds, readModel, type Source, sourceOf } from "./source.js";

export interface SolutionsOptions extends ModelOptions {
  /** The most solutions to give. */
  readonly max?: number;
  /** Only solutions whose objective is at most this far from the optimum. */
  readonly within?: Numeric;
}

export interface Listed<Name extends string = string, Real extends string = string> {
  readonly objective: Exact;
  /** If the model has several objectives: the value of each, from the first. */
  readonly objectives?: readonly Exact[];
  readonly values: Values<Name, Real>;
  /** What the reader had to assume about the model's text. */
  readonly warnings: readonly string[];
}

export type Count = { readonly warnings: readonly string[] } & (
  | { readonly status: "complete"; readonly count: bigint | "infinite"; readonly limit?: undefined }
  /** At a limit, the model has at least `count` solutions. */
  | { readonly status: "limit"; readonly count: bigint; readonly limit: Limit }
);

/** The list is made on the calling thread, so it gives the event loop a turn this often. */
const TURN_MILLISECONDS = 8;

const nextTurn = (): Promise<void> => new Promise(soon);

function amountOf(within: Numeric, { snap }: ModelOptions): Rational {
  const refusal = new InputError(`The option within must be a number, at least 0, not ${within}`);
  try {
    const amount = toRational(within, new Reading({ snap }));
    if (amount.numerator >= 0n) return amount;
  } catch (cause) {
    refusal.cause = cause;
  }
  throw refusal;
}

export const listingLimits = (options: SolutionsOptions): CallLimits =>
  limitsOf(options, [...MODEL_KEYS, "max", "within"]);

/** The solutions in batches, none of them empty. When the listing needs a whole solve, that runs where `solve` would run it. */
export async function* pagesOf(
  model: Model,
  options: SolutionsOptions,
  given: CallLimits,
): AsyncGenerator<readonly Found[], void, void> {
  const limits = limitsFor(model, given, options);
  const budget = budgetOf(limits);
  const listing = listSolutions(
    // The order of the list rests on exact optima, so its solves must not stop at the model's own gap.
    { ...model, defaults: undefined },
    { within: options.within === undefined ? undefined : amountOf(options.within, options), wanted: options.max },
    budget,
  );
  let { max: left = Number.POSITIVE_INFINITY } = options;
  let began = now();
  try {
    for (let step = listing.next(); !step.done && left > 0; ) {
      const { value } = step;
      if (now() > began + TURN_MILLISECONDS) began = await nextTurn().then(now);
      if ("source" in value) {
        step = listing.next((await runtime().run(solveJob, value, limits)).output.outcome);
        continue;
      }
      if (value.length > 0) yield value.length > left ? value.slice(0, left) : value;
      left -= value.length;
      if (left <= 0) return;
      budget.check();
      step = listing.next();
    }
  } finally {
    listing.return();
  }
}

/** V8 copies a record of up to this many keys at once. A larger one is a hash table, and is quicker to build than to copy. */
const MOST_COPIED = 1020;

/** Returns a function that gives each solution's values by name. Where it can, it copies the first solution and changes a few. */
function recorderOf(model: Model): (found: Found) => Values {
  const symbols = symbolsOf(model);
  const { names } = symbols;
  let first: Values | undefined;
  return (found) => {
    if (!first || !found.moves || names.length > MOST_COPIED) {
      const record = valuesByName(symbols, found) as Values;
      first ??= Object.fromEntries(Object.entries(record));
      return record;
    }
    const record = { ...first };
    for (const { column } of found.moves)
      if (column < names.length) record[names[column]] = found.values[column].numerator;
    return record;
  };
}

/**
 * The distinct solutions of the model, best first. Each is found only when the loop asks, and leaving the loop ends the search.
 * At a limit or an abort the loop throws a LimitError, so a loop that ends by itself has had all that it asked for.
 * @example
 * const model = { minimize: { x: 1, y: 2 }, subjectTo: [{ terms: { x: 1, y: 1 }, "=": 5 }] };
 * const best = [];
 * for await (const { values } of solutions(model, { max: 2 })) best.push(values);
 * console.log(best); // [ { x: 5n, y: 0n }, { x: 4n, y: 1n } ]
 */
export function solutions<const Given extends ModelInput>(
  model: Given,
  options?: SolutionsOptions,
): AsyncGenerator<Listed<NamesOf<Given>, RealsOf<Given>>, void, void>;
export async function* solutions(given: unknown, options: SolutionsOptions = {}): AsyncGenerator<Listed, void, void> {
  const limits = listingLimits(options);
  const model = await readModel(sourceOf(given, options), limits);
  // Each solution is a copy of this, for the reason that `moveOf` gives.
  const blank = { objective: undefined, values: undefined, warnings: model.warnings };
  const nextValues = recorderOf(model);
  for await (const page of pagesOf(model, options, limits)) {
    for (const found of page) {
      if (limits.signal?.aborted) budgetOf(limits).check();
      const listed = { ...blank, objective: new Exact(found.objective), values: nextValues(found) };
      yield found.objectives ? { ...listed, objectives: found.objectives.map((score) => new Exact(score)) } : listed;
    }
  }
}

/** `spent` is the milliseconds taken so far. If the count starts again on a worker, they come off the model's own time limit. */
type Counted = SolutionCount & { readonly warnings: readonly string[]; readonly spent?: number };

export const countJob: Job<{ source: Source; spent?: number }, Counted> = {
  name: "count",
  run({ source, spent = 0 }, budget, _, watch) {
    const model = modelOf(source, budget);
    const { warnings } = model;
    const started = now();
    const own = budgetFor(model, budget, spent);
    const tally = countSolutions(model, own, watch && ((soFar) => watch(() => ({ ...soFar(), warnings }))));
    return { ...tally, warnings, spent: spent + now() - started };
  },
  milliseconds: ({ source }) => readingMilliseconds(source),
  restart: ({ source }, { spent }) => ({ source, spent }),
  join(partial, rest) {
    if (typeof rest === "string") return partial.limit ? { ...partial, limit: rest } : partial;
    return rest.limit && rest.count < partial.count ? { ...rest, count: partial.count } : rest;
  },
};

/**
 * The exact number of solutions, whatever their objectives. At a limit or an abort it resolves too, with the number so far.
 * @example
 * const ways = await count({ subjectTo: [{ terms: { ones: 1, twos: 2, fives: 5 }, "=": 100 }] });
 * console.log(ways.status, ways.count); // complete 541n
 */
export async function count(model: ModelInput, options: ModelOptions = {}): Promise<Count> {
  const limits = limitsOf(options, MODEL_KEYS);
  const noneYet = (limit: Limit): Counted => ({ count: 0n, limit, warnings: [] });
  const { output } = await runWithFallback(countJob, { source: sourceOf(model, options) }, limits, noneYet);
  const { spent: _, ...counted } = output;
  return { status: counted.limit ? "limit" : "complete", ...counted } as Count;
}
