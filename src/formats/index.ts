/** Text to model and back. */
import { InputError } from "../exact/errors.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { decode } from "./decode.js";
import { located, ParseError } from "./errors.js";
import { readJson } from "./json/read.js";
import { writeJson } from "./json/write.js";
import { readLp } from "./lp/read.js";
import { writeLp } from "./lp/write.js";
import { readMps } from "./mps/read.js";
import { writeMps } from "./mps/write.js";
import { applyNotes } from "./notes.js";

export { ParseError } from "./errors.js";
export { modelFromSpec } from "./json/read.js";
export type { ConstraintSpec, ModelSpec, Numeric, Relations, Terms } from "./json/spec.js";
export { toRational } from "./json/values.js";

export type Format = "lp" | "mps" | "json";

export interface ParseOptions {
  /** By default, the content tells. */
  readonly format?: Format;
  /** The name to give in errors. */
  readonly file?: string;
}

const FORMATS: Readonly<Record<Format, { read(text: string): Model; write(model: Model): string }>> = {
  lp: { read: (text) => applyNotes(readLp(text), text), write: writeLp },
  mps: { read: (text) => applyNotes(readMps(text), text), write: writeMps },
  json: { read: readJson, write: writeJson },
};

/** Reads CPLEX LP, MPS or JSON, exactly. Bytes may be gzipped, and in UTF-8, UTF-16 or Latin-1. */
export function parseModel(source: string | Uint8Array, { format, file }: ParseOptions = {}): Model {
  if (typeof source !== "string" && !ArrayBuffer.isView(source)) {
    throw new InputError("A model is parsed from a string or a Uint8Array");
  }
  try {
    const { text, guessed } = decode(source);
    if (!/\S/.test(text)) throw new ParseError("the file is empty", { line: 1 });
    const model = formatNamed(format ?? detect(text, file)).read(text);
    return guessed ? withEncodingWarning(model) : model;
  } catch (error) {
    throw located(error, { file });
  }
}

/** Text that `parseModel` reads back as the same model. */
export const writeModel = (model: Model, format: Format): string => formatNamed(format).write(model);

function withEncodingWarning(model: Model): Model {
  const accented = [...model.variables, ...model.constraints].find(({ name }) => /\P{ASCII}/u.test(name));
  if (!accented) return model;
  const warning = `The file is not all UTF-8, and the rest is read as Latin-1; check names such as ${quote(accented.name)}`;
  return { ...model, warnings: [...model.warnings, warning] };
}

function formatNamed(format: Format): (typeof FORMATS)[Format] {
  if (Object.hasOwn(FORMATS, format)) return FORMATS[format];
  throw new InputError(`The format ${quote(String(format))} is unknown; the formats are lp, mps and json`);
}

/** The first character or word tells the formats apart. The extension only picks whose error a stranger gets. */
function detect(text: string, file = ""): Format {
  const start = text.trimStart().slice(0, 16);
  if (/^[{[]/.test(start)) return "json";
  if (/^(?:\*|(?:name|rows|objsen(?:se?)?|objname)(?:\s|$))/i.test(start)) return "mps";
  if (/^(?:\\|min|max)/i.test(start)) return "lp";
  return (/\.(mps|json)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase() as Format | undefined) ?? "lp";
}
