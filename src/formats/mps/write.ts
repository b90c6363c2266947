/** Writes a model in the MPS format, as portable.ts has rewritten it. */
import { compare, formatRational, type Rational, subtract } from "../../core/rational.js";
import { statedRange } from "../../model/conditions.js";
import { isEquality, type Model, type Range, type Variable } from "../../model/model.js";
import { formatNote } from "../notes.js";
import { type Dialect, portable } from "../portable.js";
import { isHeading } from "./read.js";

/** RANGES cannot hold an empty range. Readers guess from the names which fields are left out, so no name may look like a keyword. */
const MPS: Dialect = {
  isName: (name) => /^(?![$*'"]|(?:RNG|BND|MARKER|MAX|MIN)$)[!-~]{1,240}$/i.test(name) && !isHeading(name),
  holdsInOneRow: ({ lower, upper }) => !lower || !upper || compare(lower, upper) <= 0,
  maximizes: false,
  needsRow: false,
};

/** Free MPS, which is also fixed MPS wherever the names and numbers fit their fields. */
export function writeMps(original: Model): string {
  const { model, objectiveName, notes } = portable(original, MPS);
  const { name, variables, constraints } = model;
  const entry = (vector: string, row: string, value: Rational | undefined): string[] =>
    value && value.numerator !== 0n ? [record("", vector, row, value)] : [];
  const ranges = constraints.flatMap(({ name, lower, upper }) =>
    entry("RNG", name, lower && upper && subtract(upper, lower)),
  );
  const bounds = variables.flatMap(boundRecords);
  const indicators = constraints.flatMap(({ name, when }) =>
    when ? [record("IF", name, variables[when.column].name, String(when.value))] : [],
  );
  return [
    ...notes.map((note) => `* ${formatNote(note)}`),
    name === undefined ? "NAME" : `NAME          ${name}`,
    "ROWS",
    record("N", objectiveName),
    ...constraints.map((row) => record(rowType(row), row.name)),
    "COLUMNS",
    ...columnRecords(model, objectiveName),
    "RHS",
    ...constraints.flatMap(({ name, lower, upper }) => entry("RHS", name, lower ?? upper)),
    ...(ranges.length > 0 ? ["RANGES", ...ranges] : []),
    ...(bounds.length > 0 ? ["BOUNDS", ...bounds] : []),
    ...(indicators.length > 0 ? ["INDICATORS", ...indicators] : []),
    "ENDATA\n",
  ].join("\n");
}

const record = (type: string, first: string, second = "", value: Rational | string = ""): string =>
  ` ${type.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${typeof value === "string" ? value : formatRational(value)}`.trimEnd();

const rowType = (row: Range): string => (isEquality(row) ? "E" : row.lower ? "G" : row.upper ? "L" : "N");

const marker = (kind: string): string => `    MARKER    'MARKER'                 '${kind}'`;

function columnRecords({ variables, constraints }: Model, objectiveName: string): string[] {
  const entries = variables.map((): string[] => []);
  for (const { name, columns, coefficients } of constraints) {
    for (const [k, j] of columns.entries()) entries[j].push(record("", variables[j].name, name, coefficients[k]));
  }
  return variables.flatMap(({ name, cost, integer }, j) => [
    ...(integer && !variables[j - 1]?.integer ? [marker("INTORG")] : []),
    ...(cost.numerator !== 0n || entries[j].length === 0 ? [record("", name, objectiveName, cost)] : []),
    ...entries[j],
    ...(integer && !variables[j + 1]?.integer ? [marker("INTEND")] : []),
  ]);
}

/** Nothing is left to a default on which readers differ: an integer's upper bound, or the lower under a negative upper. */
function boundRecords(variable: Variable): string[] {
  const { name, integer, lower, upper } = variable;
  const bound = (type: string, value?: Rational): string => record(type, "BND", name, value);
  if (variable.threshold) {
    const stated = statedRange(variable);
    const top = record(integer ? "SI" : "SC", "BND", name, stated.upper ?? "1e30");
    return [bound(stated.lower ? "LO" : "MI", stated.lower), top];
  }
  if (isEquality(variable)) return [bound("FX", lower)];
  if (!lower && !upper) return [bound("FR")];
  const isDefault = lower?.numerator === 0n && !(upper && upper.numerator < 0n);
  return [
    ...(isDefault ? [] : [bound(lower ? "LO" : "MI", lower)]),
    ...(upper || integer ? [bound(upper ? "UP" : "PL", upper)] : []),
  ];
}
