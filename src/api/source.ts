/** A user's model on its way to the thread that solves it, and `parseModel` and `writeModel`. */

import { type Budget, within } from "../core/budget.js";
import { now } from "../core/clock.js";
import { isRecord } from "../core/kind.js";
import { contentsOf, type Format, formatModel, type ParseOptions, parseText, type Text } from "../formats/index.js";
import { modelFromSpec } from "../formats/json/read.js";
import type { ModelSpec } from "../formats/json/spec.js";
import type { SnapOptions } from "../formats/reading.js";
import type { Model } from "../model/model.js";
import { type CallLimits, type Job, runtime } from "../pool/runtime.js";
import { type ModelInput, ModelText } from "./input.js";
import { checkOptions, type SyncOptions } from "./options.js";

/** A model as plain data that can cross threads. Text stays unparsed, so that whichever thread solves it also reads it. */
export type Source = Model | ModelText;

const isModel = (value: unknown): value is Model =>
  isRecord(value) &&
  Array.isArray(value.variables) &&
  Array.isArray(value.constraints) &&
  Array.isArray(value.warnings);

const withoutTimeLimit = (model: Model): Model =>
  model.defaults ? { ...model, defaults: { gap: model.defaults.gap } } : model;

/** Checks what the user gave as a model. If the options have a time limit, the model loses its own. */
export function sourceOf(given: unknown, { snap, timeLimit }: SnapOptions & SyncOptions = {}): Source {
  const isLimited = timeLimit !== undefined;
  if (given instanceof ModelText) return new ModelText(given.text, given.options, isLimited);
  const text = isModel(given) ? undefined : contentsOf(given);
  if (text !== undefined) return new ModelText(text, { snap }, isLimited);
  const model = isModel(given) ? given : modelFromSpec(given as ModelSpec, { snap });
  return isLimited ? withoutTimeLimit(model) : model;
}

/** Parses the source if it is text. Throws a LimitError at a limit. */
export function modelOf(source: Source, budget?: Budget): Model {
  if (!("text" in source)) return source;
  const model = parseText(source.text, source.options, budget);
  return source.isLimited ? withoutTimeLimit(model) : model;
}

const ownMilliseconds = ({ defaults }: Model): number => 1000 * (defaults?.timeLimit ?? Number.POSITIVE_INFINITY);

/** `budget`, cut to the time limit that the model came with, less the milliseconds that earlier jobs have `spent`. */
export const budgetFor = (model: Model, budget: Budget, spent = 0): Budget =>
  within(budget, ownMilliseconds(model) - spent);

/** For a call that has read its model: its limits, with the model's own time limit if the options have none. */
export const limitsFor = (model: Model, limits: CallLimits, { timeLimit }: SyncOptions): CallLimits =>
  timeLimit === undefined ? { ...limits, deadline: now() + ownMilliseconds(model) } : limits;

/** A low estimate of the time to read and lower a model. A job with a high estimate goes straight to another thread. */
export function readingMilliseconds(source: Source): number {
  if ("text" in source) return source.text.length / 20_000;
  const { variables, constraints } = source;
  return constraints.reduce((count, { columns }) => count + 4 + columns.length, 4 * variables.length) / 2000;
}

export const readJob: Job<Source, Model> = { name: "read", run: modelOf, milliseconds: readingMilliseconds };

/** Parses a model for the calls that need it on the calling thread. A long text is parsed on another thread. */
export const readModel = async (source: Source, limits: CallLimits): Promise<Model> =>
  "text" in source ? (await runtime().run(readJob, source, limits)).output : source;

/**
 * Reads CPLEX LP, MPS or JSON, exactly. Bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1. Throws a ParseError.
 * @example
 * const model = parseModel("Maximize\n 3 x\nSubject To\n cap: 2 x <= 7\nGeneral\n x\nEnd");
 * console.log(model.constraints[0].name, solveSync(model).values); // cap { x: 3n }
 */
export function parseModel(text: Text, options: ParseOptions = {}): Model {
  checkOptions(options, ["format", "file", "snap"]);
  return parseText(text, options);
}

/**
 * The model as text that `parseModel` reads back as the same model.
 * @example
 * const text = writeModel({ minimize: { x: 2 }, subjectTo: [{ terms: { x: 3 }, ">=": 7 }] }, "lp");
 * console.log(text.split("\n", 4)); // [ 'Minimize', ' obj: + 2 x', 'Subject To', ' c1: + 3 x >= 7' ]
 */
export function writeModel(model: ModelInput, format: Format, options: SnapOptions = {}): string {
  checkOptions(options, ["snap"]);
  return formatModel(modelOf(sourceOf(model, options)), format);
}
