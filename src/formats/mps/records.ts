/** What each record of an MPS file says about the model. */

import { add, negate, subtract } from "../../core/rational.js";
import { quote } from "../../model/quote.js";
import type { Draft, DraftConstraint, DraftVariable } from "../draft.js";
import { ParseError, severalObjectives, unsupported } from "../errors.js";
import { parseBit } from "../number.js";
import { parseSide, requireDecimal, resolveSide, type WrittenSide, ZERO_SIDE } from "../side.js";

interface MpsRow {
  readonly type: string;
  readonly terms: DraftConstraint;
  /** The columns with an entry, kept only once they have stopped coming in order. */
  seen?: Set<number>;
  side?: WrittenSide;
  range?: WrittenSide;
}

export interface MpsState {
  readonly draft: Draft;
  readonly rows: Map<string, MpsRow>;
  line: number;
  objectiveName?: string;
  objective?: MpsRow;
  /** Whether the columns now being read are integer, as they are between the markers INTORG and INTEND. */
  marked: boolean;
  /** The name in the last record of COLUMNS. */
  column?: string;
  /** The name of the first vector in each of RHS, RANGES and BOUNDS. */
  readonly vectors: Map<string, string>;
  /** The variables that BOUNDS mentions, with a bit for each side that it gives them. */
  readonly bounded: Map<DraftVariable, number>;
  readonly binaries: Set<DraftVariable>;
}

export const malformed = (shape: string, fields: readonly string[]): ParseError =>
  new ParseError(`expected ${shape}, found ${quote(fields.join(" "))}`);

export function readRow(state: MpsState, fields: readonly string[]): void {
  const { draft, rows, objectiveName } = state;
  const [type, name] = [fields[0].toUpperCase(), fields[1]];
  if (type === "N" && fields.length === 6) throw severalObjectives();
  if (!/^[NLGE]$/.test(type) || (fields.length !== 2 && fields[2]?.[0] !== "$")) {
    throw malformed("a row's type (N, L, G or E) and its name", fields);
  }
  if (rows.has(name)) throw new ParseError(`the row ${quote(name)} is declared twice`);
  const isObjective = type === "N" && !state.objective && name === (objectiveName ?? name);
  const terms = isObjective
    ? { name, columns: [], coefficients: [], lower: undefined, upper: undefined }
    : draft.constraint(name);
  const row: MpsRow = { type, terms };
  rows.set(name, row);
  if (isObjective) state.objective = row;
  else if (type === "N") draft.warn("An N row other than the objective restricts nothing", name);
  else setSides(draft, row);
}

function rowNamed({ rows }: MpsState, name: string): MpsRow {
  const row = rows.get(name);
  if (!row) throw new ParseError(`the row ${quote(name)} is not in ROWS`);
  return row;
}

export function columnNamed({ draft }: MpsState, name: string): number {
  const column = draft.columnOf.get(name);
  if (column === undefined) throw new ParseError(`the column ${quote(name)} is not in COLUMNS`);
  return column;
}

/** A record of one or two pairs of a row and a number, after a name that may be left out. */
function pairsOf({ rows }: MpsState, record: readonly string[]): { name?: string; pairs: readonly string[] } {
  const comment = record.findIndex((field, k) => k > 1 && field[0] === "$" && !rows.has(field));
  const fields = comment < 0 ? record : record.slice(0, comment);
  const isNamed = fields.length % 2 === 1;
  if (fields.length < 2 || fields.length > 5 || !(isNamed || rows.has(fields[0]))) {
    throw malformed("a name, then one or two pairs of a row and a number", fields);
  }
  return isNamed ? { name: fields[0], pairs: fields.slice(1) } : { pairs: fields };
}

export function readColumn(state: MpsState, fields: readonly string[]): void {
  const { draft } = state;
  if (readMarker(state, fields)) return;
  const { name = state.column, pairs } = pairsOf(state, fields);
  if (name === undefined) throw malformed("a column's name, a row and a number", fields);
  const column = draft.column(name);
  state.column = name;
  draft.variables[column].integer ||= state.marked;
  for (let k = 0; k < pairs.length; k += 2) {
    const row = rowNamed(state, pairs[k]);
    if (column <= (row.terms.columns.at(-1) ?? -1)) row.seen ??= new Set(row.terms.columns);
    if (row.seen?.has(column)) throw new ParseError(`${quote(name)} has two entries in the row ${quote(pairs[k])}`);
    row.seen?.add(column);
    draft.term(row.terms, column, requireDecimal(state.draft, pairs[k + 1]));
  }
}

function readMarker(state: MpsState, fields: readonly string[]): boolean {
  const [marker = "", written] = fields.slice(-2);
  if (!/^['"]?marker['"]?$/i.test(marker) || state.rows.has(marker)) return false;
  const kind = written?.replace(/['"]/g, "").toUpperCase();
  if (kind === "SOSORG" || kind === "SOSEND") throw unsupported("SOS constraints");
  if (kind !== "INTORG" && kind !== "INTEND") throw malformed("the marker 'INTORG' or 'INTEND'", fields);
  state.marked = kind === "INTORG";
  return true;
}

/** A file may hold several vectors of each kind, and the first is the model's. */
export function isFirstVector({ draft, vectors }: MpsState, section: string, name: string | undefined): boolean {
  if (name === undefined) return true;
  if (!vectors.has(section)) vectors.set(section, name);
  if (vectors.get(section) === name) return true;
  draft.warn(`${section} has more than one vector, and only the first, ${quote(vectors.get(section) ?? "")}, is used`);
  return false;
}

export function readSides(state: MpsState, fields: readonly string[], section: "RHS" | "RANGES"): void {
  const { name, pairs } = pairsOf(state, fields);
  if (!isFirstVector(state, section, name)) return;
  const key = section === "RHS" ? "side" : "range";
  for (let k = 0; k < pairs.length; k += 2) {
    const row = rowNamed(state, pairs[k]);
    if (row[key]) throw new ParseError(`the row ${quote(pairs[k])} has two entries in ${section}`);
    row[key] = parseSide(state.draft, pairs[k + 1]);
    if (row.type !== "N") setSides(state.draft, row);
    else if (row === state.objective && key === "side")
      state.draft.constant = negate(requireDecimal(state.draft, pairs[k + 1]));
    else state.draft.warn(`An entry in ${section} has no effect on an N row`, pairs[k]);
  }
}

/** A range R reaches |R| down from an L row's side, |R| up from a G row's, and R either way from an E row's. */
function setSides(draft: Draft, { type, terms, side = ZERO_SIDE, range }: MpsRow): void {
  const value = resolveSide(draft, side, type === "L" ? "upper" : type === "G" ? "lower" : "equal");
  terms.lower = type === "L" ? undefined : value;
  terms.upper = type === "G" ? undefined : value;
  if (!range || !value) return;
  const isNegative = range.value.numerator < 0n;
  const width = resolveSide(draft, isNegative ? { ...range, value: negate(range.value) } : range, "upper");
  if (type === "L" || (type === "E" && isNegative)) terms.lower = width && subtract(value, width);
  else terms.upper = width && add(value, width);
}

/** `IF row column [value]`. */
export function readIndicator(state: MpsState, fields: readonly string[]): void {
  const value = parseBit(fields[3] ?? "1");
  if (fields.length < 3 || fields.length > 4 || fields[0].toUpperCase() !== "IF" || value === undefined)
    throw malformed("IF, a row, a column, and 0 or 1", fields);
  const [row, column] = [rowNamed(state, fields[1]), columnNamed(state, fields[2])];
  if (row === state.objective) throw new ParseError("the objective cannot have an indicator");
  if (row.terms.when) throw new ParseError(`the row ${quote(fields[1])} has two indicators`);
  if (fields.length === 3) state.draft.warn("An indicator with no value applies when its column is 1", fields[1]);
  row.terms.when = { column, value };
  state.draft.indicators.set(state.draft.variables[column], state.line);
}
