/** Reads and writes a model in any format. Each format has a folder of its own. */

import { type Budget, type Pace, pacer, unlimited } from "../core/budget.js";
import { InputError } from "../core/errors.js";
import { kindOf } from "../core/kind.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { decode } from "./decode.js";
import { located, ParseError } from "./errors.js";
import { readJson } from "./json/read.js";
import { describe } from "./json/values.js";
import { writeJson } from "./json/write.js";
import { readLp } from "./lp/read.js";
import { writeLp } from "./lp/write.js";
import { readMps } from "./mps/read.js";
import { writeMps } from "./mps/write.js";
import { applyNotes } from "./notes.js";
import type { ReadOptions, SnapOptions } from "./reading.js";

export { ParseError } from "./errors.js";
export { modelFromSpec } from "./json/read.js";
export type { ColumnSpec, ConstraintSpec, ModelSpec, Numeric, Relations } from "./json/spec.js";
export { toRational } from "./json/values.js";
export type { SnapOptions } from "./reading.js";

export type Format = "lp" | "mps" | "json";

export interface ParseOptions extends SnapOptions {
  /** By default, the format is detected from the content. */
  readonly format?: Format;
  /** The name to give in errors. */
  readonly file?: string;
}

type Codec = { read(text: string, options: ReadOptions, pace: Pace): Model; write(model: Model): string };

const FORMATS: Readonly<Record<Format, Codec>> = {
  lp: { read: (text, options, pace) => applyNotes(readLp(text, options), text, pace), write: writeLp },
  mps: { read: (text, options, pace) => applyNotes(readMps(text, options), text, pace), write: writeMps },
  json: { read: readJson, write: writeJson },
};

/** A file's contents, however they are held. */
export type Text = string | ArrayBufferView | ArrayBufferLike;

/** The string or the bytes of a `Text`; undefined for any other value. */
export function contentsOf(given: unknown): string | Uint8Array | undefined {
  if (typeof given === "string") return given;
  if (ArrayBuffer.isView(given)) return new Uint8Array(given.buffer, given.byteOffset, given.byteLength);
  const isBuffer = "byteLength" in Object(given) && kindOf(given).endsWith("ArrayBuffer");
  return isBuffer ? new Uint8Array(given as ArrayBuffer) : undefined;
}

/** Reads CPLEX LP, MPS or JSON, exactly. Bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1. */
export function parseText(given: Text, { format, file, snap }: ParseOptions = {}, budget: Budget = unlimited): Model {
  const source = contentsOf(given);
  if (source === undefined)
    throw new InputError(`A model is parsed from a string, a Uint8Array or an ArrayBuffer; found ${describe(given)}`);
  const pace = pacer(budget);
  try {
    const { text, guessed } = decode(source, pace);
    if (!/\S/.test(text)) throw new ParseError("the file is empty", { line: 1 });
    const model = formatNamed(format ?? detect(text, file)).read(text, { snap, budget }, pace);
    return guessed ? withEncodingWarning(model) : model;
  } catch (error) {
    throw located(error, { file });
  }
}

/** Text that `parseText` reads back as the same model. */
export const formatModel = (model: Model, format: Format): string => formatNamed(format).write(model);

function withEncodingWarning(model: Model): Model {
  const accented = [...model.variables, ...model.constraints].find(({ name }) => /\P{ASCII}/u.test(name));
  if (!accented) return model;
  const warning = `The file is not all UTF-8, and the rest is read as Latin-1; check names such as ${quote(accented.name)}`;
  return { ...model, warnings: [...model.warnings, warning] };
}

function formatNamed(format: Format): Codec {
  if (Object.hasOwn(FORMATS, format)) return FORMATS[format];
  throw new InputError(`The format ${quote(String(format))} is unknown; the formats are lp, mps and json`);
}

/** The first character or word tells the formats apart. If it fits none, the extension chooses which reader reports the error. */
function detect(text: string, file = ""): Format {
  const start = text.trimStart().slice(0, 16);
  if (/^[{[]/.test(start)) return "json";
  if (/^(?:\*|(?:name|rows|objsen(?:se?)?|objname)(?:\s|$))/i.test(start)) return "mps";
  if (/^(?:\\|min|max)/i.test(start)) return "lp";
  return (/\.(mps|json)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase() as Format | undefined) ?? "lp";
}
