/** The MPS format, free or fixed: sections of records, with the matrix given column by column. */

import type { Model } from "../../model/model.js";
import { quote } from "../../model/quote.js";
import { Draft } from "../draft.js";
import { located, ParseError, unsupported } from "../errors.js";
import type { ReadOptions } from "../reading.js";
import { readBound, settleBounds } from "./bounds.js";
import { type FieldSplitter, fixedFields, freeFields } from "./fields.js";
import { type MpsState, malformed, readColumn, readIndicator, readRow, readSides } from "./records.js";

type RecordReader = (state: MpsState, fields: readonly string[]) => void;

/** The entries of SECTIONS for headings whose records are not supported. */
function refusing(what: string, ...headings: string[]): [string, RecordReader][] {
  const refuse = (): never => {
    throw unsupported(what);
  };
  return headings.map((heading) => [heading, refuse]);
}

const SECTIONS = new Map<string, RecordReader>([
  ["NAME", expectHeading],
  ["OBJSENSE", readSense],
  ["OBJSENS", readSense],
  ["OBJSEN", readSense],
  ["OBJNAME", readObjectiveName],
  ["ROWS", readRow],
  ["LAZYCONS", readRow],
  ["USERCUTS", readRow],
  ["COLUMNS", readColumn],
  ["RHS", (state, fields) => readSides(state, fields, "RHS")],
  ["RANGES", (state, fields) => readSides(state, fields, "RANGES")],
  ["BOUNDS", readBound],
  ["ENDATA", skipTrailer],
  ...refusing("quadratic terms", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"),
  ...refusing("SOS constraints", "SOS", "SETS"),
  ...refusing("general and piecewise-linear constraints", "GENCONS", "PWLOBJ", "PWLNAM", "PWLCON"),
  ...refusing("conic constraints", "CSECTION"),
  ["INDICATORS", readIndicator],
]);

export const isHeading = (word: string): boolean => SECTIONS.has(word.toUpperCase());

/** The headings that may have more on their line: those of PREAMBLE before the rows, and those of WITH_ARGUMENT after them. */
const PREAMBLE = /^(?:NAME|OBJSEN(?:SE?)?|OBJNAME)$/;
const WITH_ARGUMENT = /^(?:OBJSEN(?:SE?)?|QSECTION|QCMATRIX|CSECTION)$/;

/** Nearly every fixed file is also a free one. If both readings fail, the one that got further tells why. */
export function readMps(text: string, options: ReadOptions): Model {
  try {
    return readLayout(text, freeFields, options);
  } catch (free) {
    if (!(free instanceof ParseError)) throw free;
    try {
      return readLayout(text, fixedFields, options);
    } catch (fixed) {
      throw fixed instanceof ParseError && (fixed.line ?? 0) <= (free.line ?? 0) ? free : fixed;
    }
  }
}

function readLayout(text: string, layout: FieldSplitter, options: ReadOptions): Model {
  const state: MpsState = {
    draft: new Draft(options),
    rows: new Map(),
    marked: false,
    vectors: new Map(),
    bounded: new Map(),
    binaries: new Set(),
    line: 0,
  };
  let reader: RecordReader = expectHeading;
  try {
    for (let start = 0, end = 0; start < text.length; start = end + 1) {
      end = text.indexOf("\n", start);
      if (end < 0) end = text.length;
      state.line++;
      state.draft.pace(200 + 30 * (end - start));
      const record = text.slice(start, end);
      const words = freeFields(record);
      if (words[0] === "" || record[0] === "*" || isIndentedComment(state, words)) {
        if (reader === expectHeading) readSenseComment(state, record);
        continue;
      }
      const heading = readHeading(state, reader, record, words);
      if (heading) reader = heading;
      else reader(state, layout === freeFields ? words : nonEmpty(layout(record), words));
    }
    if (reader !== skipTrailer) throw new ParseError("the file has no ENDATA line, so it may be cut short");
    return finish(state);
  } catch (error) {
    throw located(error, { line: Math.max(state.line, 1) });
  }
}

const nonEmpty = (fields: string[], words: string[]): string[] => (fields.length > 0 ? fields : words);

/** A name may begin with an asterisk too, but then a row follows it. */
const isIndentedComment = ({ rows }: MpsState, words: readonly string[]): boolean =>
  words[0][0] === "*" && !rows.has(words[1]);

/** The reader of the section that this line opens, if it is a heading. */
function readHeading(
  state: MpsState,
  current: RecordReader,
  record: string,
  words: string[],
): RecordReader | undefined {
  const name = words[0].toUpperCase();
  const reader = SECTIONS.get(name);
  if (!reader || (current === readObjectiveName && state.objectiveName === undefined)) return undefined;
  if (current === skipTrailer && name !== "ENDATA") throw new ParseError(`found the section ${name} after ENDATA`);
  if (words.length === 1) return reader;
  // Gurobi puts a level after LAZYCONS, which only tells it when to look at the rows.
  if (current === readRow && /^(?:LAZYCONS|USERCUTS) \d$/i.test(words.join(" "))) return reader;
  const takesMore = state.rows.size === 0 ? PREAMBLE.test(name) : WITH_ARGUMENT.test(name) && !/^\s/.test(record);
  if (!takesMore) return undefined;
  if (name === "NAME") state.draft.name = record.trim().slice(name.length).trim();
  else reader(state, words.slice(1));
  return reader;
}

function expectHeading(_: MpsState, fields: readonly string[]): void {
  throw malformed("a section such as ROWS", fields);
}

function skipTrailer({ draft }: MpsState): void {
  draft.warn("The text after ENDATA is not part of the model");
}

function readSense({ draft }: MpsState, fields: readonly string[]): void {
  const match = /^(min|max)(?:imi[sz]e|imum)?$/i.exec(fields.join(" "));
  if (!match) throw malformed("MIN or MAX", fields);
  draft.sense = match[1].toLowerCase() === "max" ? "maximize" : "minimize";
}

/** PuLP records the sense only in a comment, and keeps the objective's signs. */
function readSenseComment({ draft }: MpsState, record: string): void {
  if (!/^\*SENSE:Maximize\s*$/i.test(record)) return;
  draft.sense = "maximize";
  draft.warn("The objective is maximised, as the comment *SENSE:Maximize says; other solvers may ignore it");
}

function readObjectiveName(state: MpsState, fields: readonly string[]): void {
  if (state.rows.size > 0 || state.objectiveName !== undefined) {
    throw new ParseError("OBJNAME takes one name, and comes before ROWS");
  }
  state.objectiveName = fields.join(" ");
}

function finish(state: MpsState): Model {
  const { draft, objective, objectiveName } = state;
  if (objectiveName !== undefined && !objective) {
    throw new ParseError(`OBJNAME gives ${quote(objectiveName)}, which is not an N row`);
  }
  objective?.terms.columns.forEach((j, k) => {
    draft.variables[j].cost = objective.terms.coefficients[k];
  });
  settleBounds(state);
  return draft.finish();
}
