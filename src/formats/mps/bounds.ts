/** The BOUNDS section of an MPS file, which is where solvers differ most on what a file means. */

import { formatRational, ONE, type Rational, ZERO } from "../../core/rational.js";
import { isZeroOrOne } from "../../model/conditions.js";
import { quote } from "../../model/quote.js";
import type { Draft, DraftVariable } from "../draft.js";
import { ParseError } from "../errors.js";
import { parseDecimal } from "../number.js";
import { parseSide, resolveSide, type WrittenSide, ZERO_SIDE } from "../side.js";
import { columnNamed, isFirstVector, type MpsState, malformed } from "./records.js";

const LOWER = 1;
const UPPER = 2;

/** The sides that each type of bound sets. */
const SIDES = new Map([
  ...["LO", "LI", "MI"].map((type) => [type, LOWER] as const),
  ...["UP", "UI", "PL", "SC", "SI"].map((type) => [type, UPPER] as const),
  ...["FX", "FR", "BV"].map((type) => [type, LOWER | UPPER] as const),
]);
const WITHOUT_VALUE = new Set(["FR", "MI", "PL", "BV"]);

/** `type [vector] column [value]`. Writers often give a value to the types that need none. */
export function readBound(state: MpsState, record: readonly string[]): void {
  const { draft, bounded } = state;
  const comment = record.findIndex((field, k) => k > 2 && field[0] === "$");
  const fields = comment < 0 ? record : record.slice(0, comment);
  const type = fields[0].toUpperCase();
  const sides = SIDES.get(type);
  const needsValue = !WITHOUT_VALUE.has(type);
  if (!sides || fields.length < (needsValue ? 3 : 2) || fields.length > 4) {
    throw malformed("a bound's type (LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI), vector, column and value", fields);
  }
  const isNamed = namesVector(state, fields, needsValue);
  if (!isFirstVector(state, "BOUNDS", isNamed ? fields[1] : undefined)) return;
  const [name, value] = fields.slice(isNamed ? 2 : 1);
  if (needsValue && value === undefined) throw new ParseError(`the ${type} bound of ${quote(name)} has no value`);
  // In the fixed layout, a space in the vector's name puts the column where the value would be. The error makes us try that layout.
  const mayBeNew = needsValue || value === undefined || (!draft.columnOf.has(value) && parseDecimal(value));
  if (mayBeNew && !draft.columnOf.has(name))
    draft.warn("A column that is only in BOUNDS is added, with no cost and no entries", name);
  const variable = draft.variables[mayBeNew ? draft.column(name) : columnNamed(state, name)];
  const given = bounded.get(variable) ?? 0;
  const before = given & sides ? domainOf(draft, variable) : undefined;
  setBound(state, variable, type, needsValue ? parseSide(draft, value) : ZERO_SIDE);
  bounded.set(variable, given | sides);
  if (before && before !== domainOf(draft, variable))
    draft.warn("Of two bounds on one side of a column, the last counts, though HiGHS keeps the first", name);
}

/** A record of three fields has left out either its vector or its value. */
function namesVector({ draft, vectors }: MpsState, fields: readonly string[], needsValue: boolean): boolean {
  if (fields.length !== 3) return fields.length === 4;
  const [isFirstColumn, isSecondColumn] = [draft.columnOf.has(fields[1]), draft.columnOf.has(fields[2])];
  if (needsValue) return isSecondColumn && !isFirstColumn;
  if (isFirstColumn || isSecondColumn) return isSecondColumn;
  return vectors.get("BOUNDS") === fields[1] || !parseDecimal(fields[2]);
}

/** All that bounds can say of a variable, as text, to tell whether a record has changed any of it. */
function domainOf({ semis }: Draft, variable: DraftVariable): string {
  const [lower, upper] = [variable.lower, variable.upper].map((end) => end && formatRational(end));
  return `${lower} ${upper} ${variable.integer} ${semis.has(variable)}`;
}

function setBound({ draft, binaries }: MpsState, variable: DraftVariable, type: string, side: WrittenSide): void {
  const both = (lower: Rational | undefined, upper = lower): void => {
    variable.lower = lower;
    variable.upper = upper;
  };
  const isSemi = type === "SC" || type === "SI";
  if (type === "SC" ? variable.integer : type === "LI" && draft.semis.has(variable)) {
    draft.warn(
      "An integer column with an SC or SI bound is read as semi-integer, though HiGHS keeps only the type given last",
      variable.name,
    );
  }
  if (isSemi) draft.semis.add(variable);
  if (isSemi && side.value.numerator === 0n) {
    variable.upper = undefined;
    draft.warn(`An ${type} bound of 0 is read as no upper bound`, variable.name);
  } else if (type === "LO" || type === "LI") variable.lower = resolveSide(draft, side, "lower");
  else if (type === "UP" || type === "UI" || isSemi) variable.upper = resolveSide(draft, side, "upper");
  else if (type === "FX") both(resolveSide(draft, side, "equal"));
  else if (type === "FR") both(undefined);
  else if (type === "BV") both(ZERO, ONE);
  else if (type === "MI") variable.lower = undefined;
  else variable.upper = undefined;
  if (type === "BV") binaries.add(variable);
  variable.integer ||= type === "BV" || type === "LI" || type === "UI" || type === "SI";
}

/** Applies the defaults that depend on all of a column's bounds. */
export function settleBounds({ draft, bounded, binaries }: MpsState): void {
  for (const variable of draft.variables) {
    if (binaries.has(variable) && !isZeroOrOne(variable))
      draft.warn("A bound after BV widens the binary, though some solvers keep it at 0 or 1", variable.name);
    const given = bounded.get(variable);
    if (!given && variable.integer) {
      variable.upper = ONE;
      draft.warn("A marked column with no bound is read as binary; a PL bound lifts that", variable.name);
    } else if (given === UPPER && variable.upper && variable.upper.numerator < 0n) {
      variable.lower = undefined;
      draft.warn("A negative upper bound with no lower bound makes the lower bound -infinity", variable.name);
    }
  }
}
