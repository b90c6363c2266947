/**
 * LP and MPS files cannot hold every name, nor 1/3, and their readers differ. A model is written as an equivalent one that
 * they all read alike, and notes in the comments tell our reader how to undo each change.
 */

import { InputError } from "../core/errors.js";
import { lcm } from "../core/integer.js";
import {
  areCrossed,
  ceil,
  floor,
  formatRational,
  negate,
  ONE,
  type Rational,
  rational,
  ZERO,
} from "../core/rational.js";
import { type Constraint, isEquality, type Model, type Range, type Variable } from "../model/model.js";
import { quote } from "../model/quote.js";
import { uniqueName } from "./draft.js";
import { type Note, scaled } from "./notes.js";

/** What a format can hold. */
export interface Dialect {
  isName(name: string): boolean;
  holdsInOneRow(range: Range): boolean;
  /** Whether every reader can be told to maximise. */
  readonly maximizes: boolean;
  /** Whether some reader needs at least one row. */
  readonly needsRow: boolean;
}

interface Rewrite {
  readonly variables: Variable[];
  readonly constraints: Constraint[];
  /** One note for each change, in the order in which the changes were made. */
  readonly notes: Note[];
  readonly taken: Set<string>;
}

interface Portable {
  readonly model: Model;
  /** A name for the objective that nothing else has. */
  readonly objectiveName: string;
  /** The notes that undo the changes, in the order in which a reader applies them. */
  readonly notes: readonly Note[];
}

export function portable(model: Model, dialect: Dialect): Portable {
  const [variables, constraints] = [[...model.variables], [...model.constraints]];
  if (model.tieBreakers)
    throw new InputError("LP and MPS files hold one objective, and this model has several; write it as JSON");
  const taken = new Set([...variables, ...constraints].map(({ name }) => name));
  const rewrite: Rewrite = { variables, constraints, notes: [], taken };
  const keepsName = model.name === undefined || /^[!-~](?:[ -~]{0,200}[!-~])?$/.test(model.name);
  if (!keepsName) rewrite.notes.push(["model", model.name as string]);
  rename(rewrite, "variable", dialect);
  rename(rewrite, "constraint", dialect);
  moveFractionalBounds(rewrite);
  const isNegated = model.sense === "maximize" && !dialect.maximizes;
  if (isNegated) negateObjective(rewrite);
  moveConstant(rewrite, isNegated ? negate(model.constant) : model.constant);
  moveFractionalObjective(rewrite);
  if (dialect.needsRow && rewrite.constraints.length === 0) addFiller(rewrite);
  splitRanges(rewrite, dialect);
  scaleFractionalRows(rewrite);
  const name = keepsName ? model.name : undefined;
  const sense = isNegated ? "minimize" : model.sense;
  return {
    model: { ...model, name, sense, constant: ZERO, variables, constraints },
    objectiveName: uniqueName("obj", taken),
    notes: rewrite.notes.reverse(),
  };
}

/** The least positive integer that makes every value a terminating decimal. */
function decimalScale(values: readonly (Rational | undefined)[]): bigint {
  let scale = 1n;
  for (const value of values) {
    if (!value || value.denominator === 1n) continue;
    let rest = value.denominator;
    for (const prime of [2n, 5n]) while (rest % prime === 0n) rest /= prime;
    scale = lcm(scale, rest);
  }
  return scale;
}

/** Replaces each name that the format cannot hold by a similar one that it can. */
function rename({ variables, constraints, notes, taken }: Rewrite, kind: "variable" | "constraint", dialect: Dialect) {
  const items: { name: string }[] = kind === "variable" ? variables : constraints;
  items.forEach((item, index) => {
    if (dialect.isName(item.name)) return;
    const plain = item.name.slice(0, 200).normalize("NFD").replace(/\p{M}/gu, "").replace(/\W/g, "_").slice(0, 200);
    const stem = dialect.isName(plain) ? plain : `_${plain}`;
    const name = uniqueName(taken.has(stem) ? `${stem}_${index + 1}` : stem, taken);
    items[index] = { ...item, name };
    notes.push([kind, name, item.name]);
  });
}

/**
 * Bounds that no decimal can hold are rounded outwards, and a new row holds the exact ones. The same is done for an empty range
 * and for an integer variable's fractional bound, which GLPK refuses.
 */
function moveFractionalBounds({ variables, constraints, notes, taken }: Rewrite): void {
  variables.forEach((variable, j) => {
    const { lower, upper, threshold } = variable;
    if (decimalScale([threshold]) > 1n) {
      const [name, end] = [quote(variable.name), formatRational(threshold as Rational)];
      throw new InputError(
        `LP and MPS files cannot hold that ${name} is 0 or else beyond ${end}; write the model as JSON`,
      );
    }
    const isWhole = [lower, upper].every((end) => !end || end.denominator === 1n);
    const mayBeDecimal = !variable.integer || threshold;
    if (!areCrossed(lower, upper) && (isWhole || (mayBeDecimal && decimalScale([lower, upper]) === 1n))) return;
    const name = uniqueName(`bound${j + 1}`, taken);
    variables[j] = {
      ...variable,
      lower: lower && rational(floor(lower)),
      upper: upper && !areCrossed(lower, upper) ? rational(ceil(upper)) : undefined,
    };
    constraints.push({ name, columns: [j], coefficients: [ONE], lower, upper });
    notes.push(["bound", name]);
  });
}

function negateObjective({ variables, notes }: Rewrite): void {
  for (const [j, variable] of variables.entries()) variables[j] = { ...variable, cost: negate(variable.cost) };
  notes.push(["maximize", "the objective here is negated"]);
}

/** Readers differ on a constant's sign, or drop it. So it is the cost of a variable that is fixed at 1. */
function moveConstant({ variables, notes, taken }: Rewrite, constant: Rational): void {
  if (constant.numerator === 0n) return;
  const name = uniqueName("constant", taken);
  variables.push({ name, cost: constant, integer: false, lower: ONE, upper: ONE });
  notes.push(["constant", name]);
}

/** Scaling the objective would change the optimum, so a row defines it as a new variable. */
function moveFractionalObjective({ variables, constraints, notes, taken }: Rewrite): void {
  if (decimalScale(variables.map(({ cost }) => cost)) === 1n) return;
  const name = uniqueName("objective", taken);
  const priced = [...variables.keys()].filter((j) => variables[j].cost.numerator !== 0n);
  const coefficients = [...priced.map((j) => variables[j].cost), negate(ONE)];
  constraints.push({ name, columns: [...priced, variables.length], coefficients, lower: ZERO, upper: ZERO });
  for (const j of priced) variables[j] = { ...variables[j], cost: ZERO };
  variables.push({ name, cost: ONE, integer: false });
  notes.push(["objective", name]);
}

function addFiller({ constraints, notes, taken }: Rewrite): void {
  const name = uniqueName("filler", taken);
  constraints.push({ name, columns: [], coefficients: [], lower: ZERO });
  notes.push(["filler", name]);
}

function splitRanges({ constraints, notes, taken }: Rewrite, dialect: Dialect): void {
  constraints.forEach((constraint, i) => {
    // No reader takes a range with an indicator.
    const isRange = constraint.lower && constraint.upper && !isEquality(constraint);
    if (dialect.holdsInOneRow(constraint) && !(constraint.when && isRange)) return;
    const name = uniqueName(`${constraint.name}_upper`, taken);
    constraints[i] = { ...constraint, upper: undefined };
    constraints.push({ ...constraint, name, lower: undefined });
    notes.push(["merge", constraint.name, name]);
  });
}

function scaleFractionalRows({ constraints, notes }: Rewrite): void {
  constraints.forEach((constraint, i) => {
    const scale = decimalScale([constraint.lower, constraint.upper, ...constraint.coefficients]);
    if (scale === 1n) return;
    constraints[i] = scaled(constraint, rational(scale));
    notes.push(["divide", constraint.name, String(scale)]);
  });
}
