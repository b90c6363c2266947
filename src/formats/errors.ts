/** The error for a text or an object that is not a model, and the messages that several readers share. */
import { InputError } from "../core/errors.js";

/** Where a fault is: a line of a text, counted from 1, or a path in the JSON form such as `subjectTo[2].terms.x`. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly path?: string;
}

/** A file or an object is not a model. The message reads `file:line: reason`. */
export class ParseError extends InputError implements Place {
  override readonly name: string = "ParseError";
  readonly file?: string;
  readonly line?: number;
  readonly path?: string;
  /** The message without the place. */
  readonly reason: string;

  constructor(reason: string, { file, line, path }: Place = {}) {
    const position = line === undefined ? file : file === undefined ? `line ${line}` : `${file}:${line}`;
    super([position, path, reason].filter(Boolean).join(": "));
    this.file = file;
    this.line = line;
    this.path = path;
    this.reason = reason;
  }
}

/** `error`, with what it does not yet know of its place filled in. Code that sees only a token throws with no place. */
export function located(error: unknown, { file, line, path }: Place): unknown {
  if (!(error instanceof ParseError)) return error;
  return new ParseError(error.reason, { file: error.file ?? file, line: error.line ?? line, path: error.path ?? path });
}

export const unsupported = (what: string): ParseError =>
  new ParseError(`${what} are not supported: this solver takes linear constraints and objectives only`);

export const severalObjectives = (): ParseError =>
  new ParseError('multiple objectives are not supported in LP or MPS; the JSON form has "objectives"');
