/** The forms in which a model reaches the library. Text is read by whichever thread solves it. */
import {
  type Format,
  type ModelSpec,
  modelFromSpec,
  type ParseOptions,
  parseModel as parse,
  writeModel as write,
} from "../formats/index.js";
import type { Model } from "../model/model.js";
import { checkOptions, isRecord } from "./options.js";

/** What `parseModel` returns, or anything that it reads. */
type Written = Model | string | Uint8Array | Unread;

/** Whatever the library takes for a model. */
export type ModelInput = ModelSpec | Written;

type Part<Whole, Key> = Whole extends unknown ? (Key extends keyof Whole ? NonNullable<Whole[Key]> : never) : never;
type Keys<Terms> = Terms extends unknown ? `${Exclude<keyof Terms, symbol>}` : never;

/** The variables of a spec, as far as its type tells. */
export type NamesOf<Given> = Given extends Written
  ? string
  : Keys<
      | Part<Given | Part<Part<Given, "objectives">, number>, "minimize" | "maximize">
      | Part<Part<Part<Given, "subjectTo">, number>, "terms" | "when">
    >;

/** Those of them that may be continuous. */
export type RealsOf<Given> = Given extends Written ? string : Part<Part<Given, "continuous">, number> & string;

/** Text with its name and format, as the command line passes it. It is not exported to users. */
export class Unread {
  readonly text: string | Uint8Array;
  readonly options: ParseOptions;

  constructor(text: string | Uint8Array, options: ParseOptions = {}) {
    this.text = text;
    this.options = options;
  }
}

/** Plain data. */
export type Source = Model | Unread;

const isModel = (value: unknown): value is Model =>
  isRecord(value) &&
  Array.isArray(value.variables) &&
  Array.isArray(value.constraints) &&
  Array.isArray(value.warnings);

export function sourceOf(given: unknown): Source {
  if (typeof given === "string" || given instanceof Uint8Array) return new Unread(given);
  return given instanceof Unread || isModel(given) ? given : modelFromSpec(given as ModelSpec);
}

export const modelOf = (source: Source): Model => ("text" in source ? parse(source.text, source.options) : source);

/** Measured, roughly: the time to read and lower a model, during which no budget is checked. */
export function readingMilliseconds(source: Source): number {
  if ("text" in source) return source.text.length / (source.text[0] === GZIP ? 500 : 5000);
  return (
    source.constraints.reduce((count, { columns }) => count + 4 + columns.length, 4 * source.variables.length) / 2000
  );
}

const GZIP = 0x1f;

/** Reads CPLEX LP, MPS or JSON, exactly. Bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1. Throws a ParseError. */
export function parseModel(text: string | Uint8Array, options: ParseOptions = {}): Model {
  checkOptions(options, ["format", "file"]);
  return parse(text, options);
}

/** Text that `parseModel` reads back as the same model. */
export const writeModel = (model: ModelInput, format: Format): string => write(modelOf(sourceOf(model)), format);
