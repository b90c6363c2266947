/** `solveMany`: each model is solved on one thread. Short ones go to the pool in groups, so that sending them costs little. */

import { within } from "../core/budget.js";
import { now } from "../core/clock.js";
import { InputError, LimitError } from "../core/errors.js";
import { isError } from "../core/kind.js";
import { contentsOf } from "../formats/index.js";
import { type Captured, capture, unwrap } from "../pool/captured.js";
import { type BatchRunner, mapInOrder } from "../pool/ordered.js";
import { ALONE, type CallLimits, type Job, type Remote, runtime } from "../pool/runtime.js";
import { onAbort } from "../pool/signals.js";
import type { SolveParameters } from "../solve/outcome.js";
import type { ModelInput, NamesOf, RealsOf } from "./input.js";
import { limitsOf, type MethodOptions, MODEL_KEYS, type ModelOptions } from "./options.js";
import type { Result } from "./result.js";
import { outputAtLimit, runWithFallback, type SolveOutput, solveJob, toResult, unstartedOutput } from "./solve.js";
import { type Source, sourceOf } from "./source.js";

/** The limits on time and memory are for each model, and its time counts from when a thread takes it up. */
export interface ManyOptions extends ModelOptions, MethodOptions {}

/** What became of the model at `index`, counted from 0. */
export type Solution<Name extends string = string, Real extends string = string> =
  | { readonly index: number; readonly result: Result<Name, Real>; readonly error?: undefined }
  | { readonly index: number; readonly result?: undefined; readonly error: Error };

/** Models are solved on the calling thread for this long at first, since so short a batch ends before the pool could start. */
const IN_PLACE_MILLISECONDS = 40;
/** A group is sized to take about this long. */
const GROUP_MILLISECONDS = 100;
/** After this long, a worker hands back the models of its group that it has not begun. */
const HAND_BACK_MILLISECONDS = 250;
const LARGEST_GROUP = 64;
/** How many models may be read before their results are taken, for each thread. */
const READ_AHEAD = 2 * LARGEST_GROUP;
/** How many models may be at Redis at once. */
const MOST_REMOTE = 256;

type ModelGroup = { sources: readonly Source[]; parameters: SolveParameters; milliseconds: number };

export const groupJob: Job<ModelGroup, Captured<SolveOutput>[]> = {
  name: "group",
  milliseconds: () => Number.POSITIVE_INFINITY,
  run({ sources, parameters, milliseconds }, budget) {
    const end = now() + HAND_BACK_MILLISECONDS;
    const answers: Captured<SolveOutput>[] = [];
    for (const source of sources) {
      answers.push(capture(() => solveJob.run({ source, parameters }, within(budget, milliseconds))));
      if (now() > end) break;
    }
    return answers;
  },
};

type Attempt = { readonly result: Result } | { readonly error: Error };
type BatchSettings = Omit<CallLimits, "deadline"> & Omit<ModelGroup, "sources"> & { readonly signal: AbortSignal };

const failed = (error: unknown): Attempt => ({ error: error as Error });

async function solveOne(source: Source, { parameters, milliseconds, ...limits }: BatchSettings): Promise<Attempt> {
  const own = { ...limits, threads: 1, deadline: now() + milliseconds };
  return { result: toResult(source, await runWithFallback(solveJob, { source, parameters }, own, unstartedOutput)) };
}

async function solveRemotely(remote: Remote, source: Source, settings: BatchSettings): Promise<Attempt> {
  const { parameters, milliseconds, memory, signal } = settings;
  const running = remote.run(solveJob.name, { source, parameters }, { milliseconds, memory }, signal);
  const output = await running.catch(outputAtLimit);
  return { result: toResult(source, { output: output as SolveOutput, usage: { ...ALONE, place: "redis" } }) };
}

async function solveGroup(sources: readonly Source[], settings: BatchSettings): Promise<Attempt[]> {
  const { parameters, milliseconds, ...limits } = settings;
  const own = { ...limits, threads: 1, deadline: Number.POSITIVE_INFINITY };
  const { output, usage } = await runtime().run(groupJob, { sources, parameters, milliseconds }, own);
  return output.map((answer, k) => {
    try {
      return { result: toResult(sources[k], { output: unwrap(answer), usage }) };
    } catch (error) {
      return failed(error);
    }
  });
}

function localRunner(settings: BatchSettings): BatchRunner<Source | Error, Attempt> {
  let spent = 0;
  let each = GROUP_MILLISECONDS;
  const run = async (items: readonly (Source | Error)[]): Promise<Attempt[]> => {
    const bad = items.findIndex(isError);
    if (bad === 0) return [failed(items[0])];
    const sources = (bad < 0 ? items : items.slice(0, bad)) as Source[];
    const alone = async (): Promise<Attempt[]> => [await solveOne(sources[0], settings).catch(failed)];
    const started = now();
    const isGrouped = settings.threads > 1 && spent > IN_PLACE_MILLISECONDS;
    // If a group's worker dies, its models are tried singly until the one at fault has failed alone.
    const attempts = await (isGrouped ? solveGroup(sources, settings).catch(alone) : alone());
    spent += now() - started;
    each = (each + (now() - started) / attempts.length) / 2;
    return attempts;
  };
  const size = (): number => Math.min(LARGEST_GROUP, Math.ceil(GROUP_MILLISECONDS / each));
  return { count: settings.threads, readAhead: READ_AHEAD * settings.threads, size, run };
}

const remoteRunner = (remote: Remote, settings: BatchSettings): BatchRunner<Source | Error, Attempt> => ({
  count: MOST_REMOTE,
  readAhead: 2 * MOST_REMOTE,
  size: () => 1,
  run: async ([item]) => [isError(item) ? failed(item) : await solveRemotely(remote, item, settings).catch(failed)],
});

type Many<Model> = Iterable<Model> | AsyncIterable<Model>;

/** The model as a source, or the error that makes it unacceptable. */
function sourceOrError(model: unknown, options: ManyOptions): Source | Error {
  try {
    return isError(model) ? model : sourceOf(model, options);
  } catch (error) {
    return error as Error;
  }
}

/**
 * Solves the models side by side, and yields them in their own order. It reads only a little ahead of its consumer. A bad
 * model yields its error, and the rest go on. On an abort, the models already read are yielded with what they have, and then it
 * throws a LimitError. Leaving the loop early stops the work.
 * @example
 * const models = [5, 10].map((side) => ({ maximize: { x: 1 }, subjectTo: [{ terms: { x: 3 }, "<=": side }] }));
 * const answers = [];
 * for await (const { result, error } of solveMany(models)) answers.push(error ?? result.values);
 * console.log(answers); // [ { x: 1n }, { x: 3n } ]
 */
export function solveMany<const Given extends ModelInput>(
  models: Many<Given>,
  options?: ManyOptions,
): AsyncGenerator<Solution<NamesOf<Given>, RealsOf<Given>>, void, void>;
export async function* solveMany(
  models: Many<unknown>,
  options: ManyOptions = {},
): AsyncGenerator<Solution, void, void> {
  const { memory, threads, signal } = limitsOf(options, [...MODEL_KEYS, "method", "dual"]);
  const isIterable = Symbol.iterator in Object(models) || Symbol.asyncIterator in Object(models);
  if (!isIterable || contentsOf(models) !== undefined) {
    throw new InputError("solveMany takes an array, an iterable or an async iterable of models");
  }
  const { method, dual, timeLimit = Number.POSITIVE_INFINITY } = options;
  const stopper = new AbortController();
  const stop = (): void => stopper.abort(new LimitError("abort"));
  const ignoreSignal = onAbort(signal, stop);
  const milliseconds = 1000 * timeLimit;
  const settings = { memory, threads, signal: stopper.signal, parameters: { method, dual }, milliseconds };
  const { remote } = runtime();
  async function* sources(): AsyncGenerator<Source | Error> {
    for await (const model of models) yield sourceOrError(model, options);
  }
  let index = 0;
  try {
    const runner = remote ? remoteRunner(remote, settings) : localRunner(settings);
    for await (const attempt of mapInOrder(sources(), runner, stopper.signal)) yield { index: index++, ...attempt };
  } finally {
    ignoreSignal();
    stop();
  }
}
