/** The forms in which a model reaches the library. Text is read by whichever thread solves it. */

import { type Budget, within } from "../core/budget.js";
import { now } from "../core/clock.js";
import {
  type ColumnSpec,
  contentsOf,
  type Format,
  formatModel,
  type ModelSpec,
  modelFromSpec,
  type ParseOptions,
  parseText,
  type SnapOptions,
  type Text,
} from "../formats/index.js";
import type { Model } from "../model/model.js";
import { type CallLimits, type Job, runtime } from "../pool/runtime.js";
import { checkOptions, isRecord, type SyncOptions } from "./options.js";

/** What `parseModel` returns, or anything that it reads. */
type Written = Model | Text | ModelText;

/** Whatever the library takes for a model. */
export type ModelInput = ModelSpec | ColumnSpec | Written;

type Part<Whole, Key> = Whole extends unknown ? (Key extends keyof Whole ? NonNullable<Whole[Key]> : never) : never;
type Keys<Terms> = Terms extends unknown ? `${Exclude<keyof Terms, symbol>}` : never;

/** The variables of a spec, as far as its type tells. */
export type NamesOf<Given> = Given extends Written
  ? string
  : Given extends ColumnSpec
    ? Given["variables"] extends Iterable<unknown>
      ? string
      : Keys<Given["variables"]>
    : Keys<
        | Part<Given | Part<Part<Given, "objectives">, number>, "minimize" | "maximize">
        | Part<Part<Part<Given, "subjectTo">, number>, "terms" | "when">
      >;

/** Those of them that may be continuous. */
export type RealsOf<Given> = Given extends Written | ColumnSpec
  ? string
  : Part<Part<Given, "continuous">, number> & string;

/** Text with its name and format, as the command line passes it. It is not exported to users. */
export class ModelText {
  readonly text: string | Uint8Array;
  readonly options: ParseOptions;
  /** Whether the call has a time limit, which replaces any that the model has. */
  readonly isLimited: boolean;

  constructor(text: string | Uint8Array, options: ParseOptions = {}, isLimited = false) {
    this.isLimited = isLimited;
    this.text = text;
    this.options = options;
  }
}

/** Plain data. */
export type Source = Model | ModelText;

const isModel = (value: unknown): value is Model =>
  isRecord(value) &&
  Array.isArray(value.variables) &&
  Array.isArray(value.constraints) &&
  Array.isArray(value.warnings);

const withoutTimeLimit = (model: Model): Model =>
  model.defaults ? { ...model, defaults: { gap: model.defaults.gap } } : model;

/** If the options have a time limit, the model loses its own. */
export function sourceOf(given: unknown, { snap, timeLimit }: SnapOptions & SyncOptions = {}): Source {
  const isLimited = timeLimit !== undefined;
  if (given instanceof ModelText) return new ModelText(given.text, given.options, isLimited);
  const text = isModel(given) ? undefined : contentsOf(given);
  if (text !== undefined) return new ModelText(text, { snap }, isLimited);
  const model = isModel(given) ? given : modelFromSpec(given as ModelSpec, { snap });
  return isLimited ? withoutTimeLimit(model) : model;
}

/** Throws a LimitError at a limit. */
export function modelOf(source: Source, budget?: Budget): Model {
  if (!("text" in source)) return source;
  const model = parseText(source.text, source.options, budget);
  return source.isLimited ? withoutTimeLimit(model) : model;
}

const ownMilliseconds = ({ defaults }: Model): number => 1000 * (defaults?.timeLimit ?? Number.POSITIVE_INFINITY);

/** A job learns of a text's own time limit only when it has read it. `spent` is the milliseconds of it that earlier jobs took. */
export const budgetFor = (model: Model, budget: Budget, spent = 0): Budget =>
  within(budget, ownMilliseconds(model) - spent);

/** For a call that has read its model: its limits, with the model's own time limit if the options have none. */
export const limitsFor = (model: Model, limits: CallLimits, { timeLimit }: SyncOptions): CallLimits =>
  timeLimit === undefined ? { ...limits, deadline: now() + ownMilliseconds(model) } : limits;

/** The least time that a model takes to read and lower. Less than this may turn out to be far more, and the work will tell. */
export function readingMilliseconds(source: Source): number {
  if ("text" in source) return source.text.length / 20_000;
  return (
    source.constraints.reduce((count, { columns }) => count + 4 + columns.length, 4 * source.variables.length) / 2000
  );
}

export const readJob: Job<Source, Model> = { name: "read", run: modelOf, milliseconds: readingMilliseconds };

/** For the calls that need the model on the calling thread. A long reading is done on another. */
export const readModel = async (source: Source, limits: CallLimits): Promise<Model> =>
  "text" in source ? (await runtime().run(readJob, source, limits)).output : source;

/** Reads CPLEX LP, MPS or JSON, exactly. Bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1. Throws a ParseError. */
export function parseModel(text: Text, options: ParseOptions = {}): Model {
  checkOptions(options, ["format", "file", "snap"]);
  return parseText(text, options);
}

/** Text that `parseModel` reads back as the same model. */
export function writeModel(model: ModelInput, format: Format, options: SnapOptions = {}): string {
  checkOptions(options, ["snap"]);
  return formatModel(modelOf(sourceOf(model, options)), format);
}
