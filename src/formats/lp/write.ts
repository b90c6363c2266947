/** Writes a model in the CPLEX LP format, as portable.ts has rewritten it. */
import { compare, formatRational, ONE, type Rational, ZERO } from "../../core/rational.js";
import { statedRange } from "../../model/conditions.js";
import { isEquality, type Model, type Range, type Variable } from "../../model/model.js";
import { formatNote } from "../notes.js";
import { type Dialect, portable } from "../portable.js";
import { isKeyword } from "./keywords.js";

/** Other readers take a word that begins with "inf", "nan" or "e1" for a number, and have no ranged rows. */
const LP: Dialect = {
  isName: (name) =>
    /^(?!inf|nan|e(?:[e\d]|$)|free$|s[12]$)[a-z_][\w.,()!#$%&?@{}~]{0,239}$/i.test(name) && !isKeyword(name),
  holdsInOneRow: (range) => !range.lower || !range.upper || isEquality(range),
  maximizes: true,
  needsRow: true,
};

const WIDTH = 100;

/** The objective lists every variable, which keeps their order. */
export function writeLp(original: Model): string {
  const { model, objectiveName, notes } = portable(original, LP);
  const { name, sense, variables, constraints } = model;
  const term = (j: number, coefficient: Rational): string => `${signed(coefficient)} ${variables[j].name}`;
  const objective = variables.map(({ cost }, j) => term(j, cost));
  const rows = constraints.map((row) => {
    const terms = row.columns.map((j, k) => term(j, row.coefficients[k]));
    if (terms.length === 0) terms.push(variables.length > 0 ? term(0, ZERO) : "0");
    const when = row.when ? [`${variables[row.when.column].name} = ${row.when.value} ->`] : [];
    return wrap([`${row.name}:`, ...when, ...terms, relation(row)]);
  });
  const listed = (chosen: readonly Variable[]): string[] =>
    chosen.length > 0 ? [wrap(chosen.map(({ name }) => name))] : [];
  const others = variables.filter((variable) => !isBinary(variable));
  return [
    ...(name === undefined ? [] : [`\\Problem name: ${name}`]),
    ...notes.map((note) => `\\ ${formatNote(note)}`),
    sense === "maximize" ? "Maximize" : "Minimize",
    wrap([`${objectiveName}:`, ...objective]),
    "Subject To",
    ...rows,
    ...section("Bounds", others.flatMap(bound)),
    ...section("General", listed(others.filter(({ integer }) => integer))),
    ...section("Binary", listed(variables.filter(isBinary))),
    ...section("Semi-Continuous", listed(variables.filter(({ threshold }) => threshold))),
    "End\n",
  ].join("\n");
}

const section = (heading: string, lines: readonly string[]): string[] => (lines.length > 0 ? [heading, ...lines] : []);

const isBinary = ({ integer, lower, upper, threshold }: Variable): boolean =>
  integer && !threshold && lower?.numerator === 0n && upper !== undefined && compare(upper, ONE) === 0;

const signed = (value: Rational): string =>
  value.numerator < 0n ? `- ${formatRational(value).slice(1)}` : `+ ${formatRational(value)}`;

function relation({ lower, upper }: Range): string {
  if (lower) return `${upper ? "=" : ">="} ${formatRational(lower)}`;
  return upper ? `<= ${formatRational(upper)}` : ">= -1e30";
}

function bound(variable: Variable): string[] {
  const [{ name }, range] = [variable, statedRange(variable)];
  const { lower, upper } = range;
  if (isEquality(range)) return [` ${name} ${relation(range)}`];
  if (upper) return [` ${lower ? formatRational(lower) : "-inf"} <= ${name} <= ${formatRational(upper)}`];
  if (!lower) return [` ${name} free`];
  return lower.numerator === 0n ? [] : [` ${name} ${relation(range)}`];
}

function wrap(pieces: readonly string[]): string {
  const lines = [""];
  for (const piece of pieces) {
    const last = lines.length - 1;
    if (lines[last] !== "" && lines[last].length + piece.length >= WIDTH) lines.push(`   ${piece}`);
    else lines[last] += ` ${piece}`;
  }
  return lines.join("\n");
}
