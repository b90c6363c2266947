/** `solve` and `solveSync`, and the jobs that they run: one solves the model, and one writes its certificate. */
import { type Watch, within } from "../core/budget.js";
import { now } from "../core/clock.js";
import { type Limit, LimitError } from "../core/errors.js";
import { toRational } from "../formats/index.js";
import type { Model } from "../model/model.js";
import { ALONE, budgetOf, type CallLimits, type Job, type JobResult, runtime } from "../pool/runtime.js";
import { certify } from "../solve/certify.js";
import { hasBegun, type Outcome, type Progress, type SolveParameters, unstartedOutcome } from "../solve/outcome.js";
import { solveModel } from "../solve/solve.js";
import type { Certificate } from "../verify/certificate.js";
import type { ModelInput, NamesOf, RealsOf } from "./input.js";
import { joinStats } from "./join.js";
import { ASYNC_KEYS, limitsOf, type SolveOptions, type SolveSyncOptions, SYNC_KEYS } from "./options.js";
import { dualsByName, type Result, resultOf, type SymbolTable, statsOf, symbolsOf, valuesByName } from "./result.js";
import { budgetFor, modelOf, readingMilliseconds, type Source, sourceOf } from "./source.js";

/** `spent` is the milliseconds that the solve took before it started again. */
type SolveInput = { readonly source: Source; readonly parameters: SolveParameters; readonly spent?: number };

/** The symbols come with the outcome if the model was text, since then the caller has not read it. */
export type SolveOutput = { readonly outcome: Outcome; readonly symbols?: SymbolTable };

/** The call's gap replaces the model's own. A gap of 0 is the same as none. */
function parametersFor({ defaults }: Model, parameters: SolveParameters): SolveParameters {
  const gap = parameters.gap ?? defaults?.gap;
  return gap ? { ...parameters, gap: gap.numerator === 0n ? undefined : gap } : parameters;
}

export const solveJob: Job<SolveInput, SolveOutput> = {
  name: "solve",
  run({ source, parameters, spent }, budget, report, watch) {
    let model: Model;
    try {
      model = modelOf(source, budget);
    } catch (error) {
      return outputAtLimit(error);
    }
    const symbols = model === source ? undefined : symbolsOf(model);
    const watchOutcome: Watch<Outcome> | undefined = watch && ((soFar) => watch(() => ({ outcome: soFar(), symbols })));
    const own = budgetFor(model, budget, spent);
    return { outcome: solveModel(model, parametersFor(model, parameters), own, report, watchOutcome), symbols };
  },
  milliseconds: ({ source }) => readingMilliseconds(source),
  restart: ({ source, parameters }, { outcome }) => ({
    source,
    parameters: { ...parameters, earlier: outcome.checkpoint },
    spent: outcome.stats.milliseconds,
  }),
  join({ outcome, symbols }, rest, milliseconds) {
    const later = typeof rest === "string" ? unstartedOutput(rest) : rest;
    const joined = hasBegun(later.outcome.checkpoint)
      ? { ...later.outcome, stats: joinStats(outcome.stats, later.outcome.stats, milliseconds) }
      : { ...outcome, limit: outcome.limit && later.outcome.limit };
    return { outcome: joined, symbols: symbols ?? later.symbols };
  },
};

const CERTIFY_MILLISECONDS = 10_000;
const NOTHING_PROVED: Certificate = Object.freeze({ format: "supergroup-certificate", version: 1 });

/** `milliseconds` is the time for the proof, unless the model has a time limit of its own, of which the solve has `spent` some. */
type CertifyInput = { source: Source; checkpoint: Outcome["checkpoint"]; milliseconds: number; spent: number };

export const certifyJob: Job<CertifyInput, Certificate> = {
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

/** The output of a solve that reached a limit before it began. */
export const unstartedOutput = (limit: Limit): SolveOutput => ({ outcome: unstartedOutcome(limit) });

/** `unstartedOutput` if the error is a LimitError. Any other error is thrown again. */
export function outputAtLimit(error: unknown): SolveOutput {
  if (error instanceof LimitError) return unstartedOutput(error.limit);
  throw error;
}

/** What a solve's job returned, as the user's result. */
export function toResult(
  source: Source,
  { output: { outcome, symbols: read }, usage }: JobResult<SolveOutput>,
  milliseconds = outcome.stats.milliseconds,
  certificate?: Certificate,
): Result {
  const symbols = read ?? ("text" in source ? undefined : symbolsOf(source));
  const stats = statsOf(outcome.stats, usage, milliseconds);
  if (!symbols) return resultOf(outcome, undefined, [], stats, certificate);
  const [values, duals] = [valuesByName(symbols, outcome), dualsByName(symbols, outcome)];
  return resultOf(outcome, values, symbols.warnings, stats, certificate, duals);
}

/** Runs a job. If a limit stops it before it has any output, `fallback` supplies one. */
export async function runWithFallback<Input, Output>(
  job: Job<Input, Output>,
  input: Input,
  limits: CallLimits,
  fallback: (limit: Limit) => Output,
): Promise<JobResult<Output>> {
  try {
    return await runtime().run(job, input, limits);
  } catch (error) {
    if (error instanceof LimitError) return { output: fallback(error.limit), usage: ALONE };
    throw error;
  }
}

/** What `solve` and `solveSync` share: it checks the model and the options, and starts the call's clock. */
function prepare(model: unknown, options: SolveOptions, keys: typeof SYNC_KEYS) {
  const started = now();
  const limits = limitsOf(options, [...keys, "method", "dual", "gap", "snap", "certificate", "onProgress"]);
  const { method, dual, onProgress } = options;
  const gap = options.gap === undefined ? undefined : toRational(options.gap);
  const source = sourceOf(model, options);
  const elapsed = (): number => now() - started;
  const report =
    onProgress && ((progress: unknown) => onProgress({ ...(progress as Progress), milliseconds: elapsed() }));
  const certifyInput = ({ outcome: { checkpoint } }: SolveOutput): CertifyInput => {
    const isLimited = Number.isFinite(limits.deadline);
    const milliseconds = isLimited ? Number.POSITIVE_INFINITY : CERTIFY_MILLISECONDS;
    return { source, checkpoint, milliseconds, spent: elapsed() };
  };
  return { problem: { source, parameters: { method, dual, gap } }, limits, report, elapsed, certifyInput };
}

/**
 * Proves the model optimal, infeasible or unbounded, in exact arithmetic. At a limit or an abort it resolves too, with the
 * best point and bound. Rejects with an InputError if the model or an option is not acceptable.
 * @example
 * const result = await solve({ minimize: { x: 3, y: 2 }, subjectTo: [{ terms: { x: 4, y: 7 }, "=": 53 }] });
 * console.log(result.status, String(result.objective), result.values); // optimal 17 { x: 1n, y: 7n }
 */
export function solve<const Given extends ModelInput>(
  model: Given,
  options?: SolveOptions,
): Promise<Result<NamesOf<Given>, RealsOf<Given>>>;
export async function solve(model: unknown, options: SolveOptions = {}): Promise<Result> {
  const { problem, limits, report, elapsed, certifyInput } = prepare(model, options, ASYNC_KEYS);
  const run = await runWithFallback(solveJob, problem, { ...limits, report }, unstartedOutput);
  const milliseconds = elapsed();
  if (!options.certificate) return toResult(problem.source, run, milliseconds);
  const pointAlone = (): Certificate => certifyJob.run(certifyInput(run.output), budgetOf({ ...limits, deadline: 0 }));
  const { output } = await runWithFallback(certifyJob, certifyInput(run.output), limits, pointAlone);
  return toResult(problem.source, run, milliseconds, output);
}

/**
 * `solve` for scripts. It runs on the calling thread alone, and blocks that thread until it ends.
 * @example
 * const { values } = solveSync({ maximize: { x: 5, y: 4 }, subjectTo: [{ terms: { x: 3, y: 2 }, "<=": 7 }] });
 * console.log(values); // { x: 1n, y: 2n }
 */
export function solveSync<const Given extends ModelInput>(
  model: Given,
  options?: SolveSyncOptions,
): Result<NamesOf<Given>, RealsOf<Given>>;
export function solveSync(model: unknown, options: SolveSyncOptions = {}): Result {
  const { problem, limits, report, elapsed, certifyInput } = prepare(model, options, SYNC_KEYS);
  const budget = budgetOf(limits);
  const output = solveJob.run(problem, budget, report);
  const milliseconds = elapsed();
  const certificate = options.certificate ? certifyJob.run(certifyInput(output), budget) : undefined;
  return toResult(problem.source, { output, usage: ALONE }, milliseconds, certificate);
}
