/** Many models, one to a thread. Short ones cross to the pool several at a time, so that the crossing costs little. */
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
import { limitsOf, type MethodOptions, MODEL_KEYS, type ModelOptions } from "./options.js";
import type { Result } from "./result.js";
import { runWithFallback, type SolveOutput, solveJob, toResult, unstartedOutput } from "./solve.js";
import { type ModelInput, type NamesOf, type RealsOf, type Source, sourceOf } from "./source.js";

/** The limits on time and memory are for each model, and its time counts from when a thread takes it up. */
export interface ManyOptions extends ModelOptions, MethodOptions {}

/** What became of the model at `index`, counted from 0. */
export type Solution<Name extends string = string, Real extends string = string> =
  | { readonly index: number; readonly result: Result<Name, Real>; readonly error?: undefined }
  | { readonly index: number; readonly result?: undefined; readonly error: Error };

/** A batch this short is over before the pool has started. */
const IN_PLACE_MILLISECONDS = 40;
/** What a group of models should take, and after how long the rest of a group is handed back. */
const GROUP_MILLISECONDS = 100;
const HAND_BACK_MILLISECONDS = 250;
const LARGEST_GROUP = 64;
/** How far reading may run ahead, for each thread. */
const READ_AHEAD = 2 * LARGEST_GROUP;
/** How many models may be at Redis at once. */
const MOST_REMOTE = 256;

type ModelGroup = {
  readonly sources: readonly Source[];
  readonly parameters: SolveParameters;
  readonly milliseconds: number;
};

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
  const output = await remote
    .run(solveJob.name, { source, parameters }, { milliseconds, memory }, signal)
    .catch((error) => {
      if (error instanceof LimitError) return unstartedOutput(error.limit);
      throw error;
    });
  return { result: toResult(source, { output: output as SolveOutput, usage: { ...ALONE, place: "redis" } }) };
}

async function solveGroup(
  sources: readonly Source[],
  { parameters, milliseconds, ...limits }: BatchSettings,
): Promise<Attempt[]> {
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

async function* sourcesOf(
  models: Iterable<unknown> | AsyncIterable<unknown>,
  options: ManyOptions,
): AsyncGenerator<Source | Error> {
  for await (const model of models) {
    let source: Source | Error;
    try {
      source = isError(model) ? model : sourceOf(model, options);
    } catch (error) {
      source = error as Error;
    }
    yield source;
  }
}

type Many<Model> = Iterable<Model> | AsyncIterable<Model>;

/**
 * Solves the models side by side, and yields them in their own order. It reads only a little ahead of its consumer. A bad
 * model yields its error, and the rest go on. On an abort, those in hand are yielded as they stand, and then it throws a
 * LimitError. Leaving the loop early stops the work.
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
  const settings = {
    memory,
    threads,
    signal: stopper.signal,
    parameters: { method, dual },
    milliseconds: 1000 * timeLimit,
  };
  const { remote } = runtime();
  let index = 0;
  try {
    const runner = remote ? remoteRunner(remote, settings) : localRunner(settings);
    for await (const attempt of mapInOrder(sourcesOf(models, options), runner, stopper.signal))
      yield { index: index++, ...attempt };
  } finally {
    ignoreSignal();
    stop();
  }
}
