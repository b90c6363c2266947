import { within } from "../core/budget.js";
import { now } from "../core/clock.js";
import { type Limit, LimitError } from "../core/errors.js";
import { toRational } from "../formats/index.js";
import type { Model } from "../model/model.js";
import { ALONE, budgetOf, type Job, type Limits, type Run, runtime } from "../pool/runtime.js";
import { certify } from "../solve/certify.js";
import { solveModel } from "../solve/core.js";
import {
  type Checkpoint,
  hasBegun,
  type Outcome,
  type Progress,
  type SolveParameters,
  unstartedOutcome,
} from "../solve/outcome.js";
import type { Certificate } from "../verify/certificate.js";
import { joinStats } from "./join.js";
import { ASYNC_KEYS, limitsOf, type SolveOptions, type SolveSyncOptions, SYNC_KEYS } from "./options.js";
import { pricesOf, type Result, resultOf, type SymbolTable, symbolsOf, valuesOf } from "./result.js";
import {
  budgetFor,
  type ModelInput,
  modelOf,
  type NamesOf,
  type RealsOf,
  readingMilliseconds,
  type Source,
  sourceOf,
} from "./source.js";

/** `spent` is the milliseconds that the solve took before it started again. */
export type SolveInput = { readonly source: Source; readonly parameters: SolveParameters; readonly spent?: number };

/** The symbols come with the outcome if the model was text, since then the caller has not read it. */
export type Answer = { readonly outcome: Outcome; readonly symbols?: SymbolTable };

/** A gap of 0 stops nothing, and is given only to replace the model's own. */
function parametersFor({ defaults }: Model, parameters: SolveParameters): SolveParameters {
  const gap = parameters.gap ?? defaults?.gap;
  return gap ? { ...parameters, gap: gap.numerator === 0n ? undefined : gap } : parameters;
}

export const solveJob: Job<SolveInput, Answer> = {
  name: "solve",
  run({ source, parameters, spent }, budget, report, watch) {
    let model: Model;
    try {
      model = modelOf(source, budget);
    } catch (error) {
      if (error instanceof LimitError) return unstarted(error.limit);
      throw error;
    }
    const symbols = model === source ? undefined : symbolsOf(model);
    return {
      outcome: solveModel(
        model,
        parametersFor(model, parameters),
        budgetFor(model, budget, spent),
        report,
        watch && ((soFar) => watch(() => ({ outcome: soFar(), symbols }))),
      ),
      symbols,
    };
  },
  milliseconds: ({ source }) => readingMilliseconds(source),
  restart: ({ source, parameters }, { outcome }) => ({
    source,
    parameters: { ...parameters, earlier: outcome.checkpoint },
    spent: outcome.stats.milliseconds,
  }),
  join({ outcome, symbols }, rest, milliseconds) {
    const later = typeof rest === "string" ? unstarted(rest) : rest;
    const known = symbols ?? later.symbols;
    if (!hasBegun(later.outcome.checkpoint))
      return {
        outcome: outcome.status === "limit" ? { ...outcome, limit: later.outcome.limit } : outcome,
        symbols: known,
      };
    return {
      outcome: { ...later.outcome, stats: joinStats(outcome.stats, later.outcome.stats, milliseconds) },
      symbols: known,
    };
  },
};

const CERTIFY_MILLISECONDS = 10_000;
const NOTHING_PROVED: Certificate = Object.freeze({ format: "supergroup-certificate", version: 1 });

/** `milliseconds` is the time for the proof, unless the model has a time limit of its own, of which the solve has `spent` some. */
type Claim = { source: Source; checkpoint: Checkpoint; milliseconds: number; spent: number };

export const certifyJob: Job<Claim, Certificate> = {
  name: "certify",
  // A point is certified even at a limit, so its model is read to the end.
  run({ source, checkpoint, milliseconds, spent }, budget) {
    if (!hasBegun(checkpoint)) return NOTHING_PROVED;
    const model = modelOf(source);
    const own = Number.isFinite(model.defaults?.timeLimit)
      ? budgetFor(model, budget, spent)
      : within(budget, milliseconds);
    return certify(model, checkpoint, own);
  },
  milliseconds: ({ source }) => readingMilliseconds(source),
  join: (partial, rest) => (typeof rest === "string" ? partial : rest),
};

export const unstarted = (limit: Limit): Answer => ({ outcome: unstartedOutcome(limit) });

export function present(
  source: Source,
  { output: { outcome, symbols: read }, usage }: Run<Answer>,
  milliseconds = outcome.stats.milliseconds,
  certificate?: Certificate,
): Result {
  const symbols = read ?? ("text" in source ? undefined : symbolsOf(source));
  // Spelled out, since a spread that adds keys takes a tenth of a small solve.
  const { route, order, invariantFactors, nodes, stages, candidates, timeline } = outcome.stats;
  const { place, threads, tasks, remoteTasks } = usage;
  const stats = {
    milliseconds,
    route,
    order,
    invariantFactors,
    nodes,
    stages,
    candidates,
    timeline,
    place,
    threads,
    tasks,
    remoteTasks,
  };
  return resultOf(
    outcome,
    symbols && valuesOf(symbols, outcome),
    symbols?.warnings ?? [],
    stats,
    certificate,
    symbols && pricesOf(symbols, outcome),
  );
}

/** Runs a job, and makes what it can of a limit that leaves no output. */
export async function runOr<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  limits: Limits,
  fallback: (limit: Limit) => Output,
): Promise<Run<Output>> {
  try {
    return await runtime().run(job, input, limits);
  } catch (error) {
    if (error instanceof LimitError) return { output: fallback(error.limit), usage: ALONE };
    throw error;
  }
}

function prepare(model: unknown, options: SolveOptions, keys: typeof SYNC_KEYS) {
  const started = now();
  const limits = limitsOf(options, [...keys, "method", "dual", "gap", "snap", "certificate", "onProgress"]);
  const { method, dual, onProgress } = options;
  const gap = options.gap === undefined ? undefined : toRational(options.gap);
  const source = sourceOf(model, options);
  const elapsed = (): number => now() - started;
  const report =
    onProgress && ((progress: unknown) => onProgress({ ...(progress as Progress), milliseconds: elapsed() }));
  const claim = ({ outcome: { checkpoint } }: Answer): Claim => {
    const isLimited = Number.isFinite(limits.deadline);
    const milliseconds = isLimited ? Number.POSITIVE_INFINITY : CERTIFY_MILLISECONDS;
    return { source, checkpoint, milliseconds, spent: elapsed() };
  };
  return { problem: { source, parameters: { method, dual, gap } }, limits, report, elapsed, claim };
}

/**
 * Proves the model optimal, infeasible or unbounded, in exact arithmetic. At a limit or an abort it resolves too, with the
 * best point and bound. Rejects with an InputError if the model or an option is not acceptable.
 */
export function solve<const Given extends ModelInput>(
  model: Given,
  options?: SolveOptions,
): Promise<Result<NamesOf<Given>, RealsOf<Given>>>;
export async function solve(model: unknown, options: SolveOptions = {}): Promise<Result> {
  const { problem, limits, report, elapsed, claim } = prepare(model, options, ASYNC_KEYS);
  const run = await runOr(solveJob, problem, { ...limits, report }, unstarted);
  const milliseconds = elapsed();
  if (!options.certificate) return present(problem.source, run, milliseconds);
  const pointAlone = (): Certificate => certifyJob.run(claim(run.output), budgetOf({ ...limits, deadline: 0 }));
  const { output } = await runOr(certifyJob, claim(run.output), limits, pointAlone);
  return present(problem.source, run, milliseconds, output);
}

/** `solve` for scripts. It runs on the calling thread alone, and holds it to the end. */
export function solveSync<const Given extends ModelInput>(
  model: Given,
  options?: SolveSyncOptions,
): Result<NamesOf<Given>, RealsOf<Given>>;
export function solveSync(model: unknown, options: SolveSyncOptions = {}): Result {
  const { problem, limits, report, elapsed, claim } = prepare(model, options, SYNC_KEYS);
  const budget = budgetOf(limits);
  const output = solveJob.run(problem, budget, report);
  const milliseconds = elapsed();
  const certificate = options.certificate ? certifyJob.run(claim(output), budget) : undefined;
  return present(problem.source, { output, usage: ALONE }, milliseconds, certificate);
}
