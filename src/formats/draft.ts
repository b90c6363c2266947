/** The model that a reader builds up, and the tidying that every reader needs: repeated terms, missing and repeated names. */
import type { Pace } from "../core/budget.js";
import { add, type Rational, ZERO } from "../core/rational.js";
import { gcdWork } from "../core/work.js";
import { isZeroOrOne, orZero } from "../model/conditions.js";
import type { Indicator, Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { ParseError, type Place } from "./errors.js";
import { requireCount } from "./limits.js";
import { Reading } from "./reading.js";

export interface DraftVariable {
  name: string;
  cost: Rational;
  integer: boolean;
  lower: Rational | undefined;
  upper: Rational | undefined;
  threshold?: Rational;
}

/** Columns may repeat and coefficients may be 0. An empty name is yet to be chosen. */
export interface DraftConstraint {
  name: string;
  columns: number[];
  coefficients: Rational[];
  lower: Rational | undefined;
  upper: Rational | undefined;
  when?: Indicator;
}

/** An indicator's variable must be binary. That is known only once the whole model has been read. */
export function requireBinary(variable: DraftVariable, place: Place): void {
  if (!isZeroOrOne(variable))
    throw new ParseError(`${quote(variable.name)} decides whether a constraint holds, so declare it binary`, place);
}

/** A model while a reader fills it in. */
export class Draft extends Reading {
  name: string | undefined;
  sense: Model["sense"] = "minimize";
  constant: Rational = ZERO;
  readonly variables: DraftVariable[] = [];
  readonly constraints: DraftConstraint[] = [];
  readonly columnOf = new Map<string, number>();
  /** The semi-continuous and semi-integer variables, which may be 0 whatever their bounds say. */
  readonly semis = new Set<DraftVariable>();
  /** The line of each variable that an indicator names. */
  readonly indicators = new Map<DraftVariable, number>();
  private coefficients = 0;

  /** The column of the variable, which is added as nonnegative and continuous if it is new. */
  column(name: string): number {
    const known = this.columnOf.get(name);
    if (known !== undefined) return known;
    this.columnOf.set(name, this.variables.length);
    return this.newColumn(name);
  }

  /** Adds a variable that `column` will not find, for a reader that tells its variables apart by something other than their names. */
  newColumn(name: string): number {
    const column = this.variables.length;
    requireCount(column + 1, "variables");
    this.variables.push({ name, cost: ZERO, integer: false, lower: ZERO, upper: undefined });
    return column;
  }

  constraint(name: string): DraftConstraint {
    const constraint = { name, columns: [], coefficients: [], lower: undefined, upper: undefined };
    requireCount(this.constraints.push(constraint), "constraints");
    return constraint;
  }

  term(sum: Pick<DraftConstraint, "columns" | "coefficients">, column: number, coefficient: Rational): void {
    requireCount(++this.coefficients, "coefficients");
    sum.columns.push(column);
    sum.coefficients.push(coefficient);
  }

  finish(): Model {
    const { name, sense, constant, variables, constraints } = this;
    for (const variable of this.semis) Object.assign(variable, orZero(variable));
    for (const [variable, line] of this.indicators) requireBinary(variable, { line });
    const position = new Int32Array(variables.length).fill(-1);
    for (const constraint of constraints) collectTerms(constraint, position, this.pace);
    nameApart(constraints, (repeated) => this.warn("A constraint whose name is taken is renamed", repeated));
    return { name, sense, constant, variables, constraints, warnings: this.warnings() };
  }
}

/** Adds up repeated terms and drops zeros. `position` is -1 throughout, before and after. */
function collectTerms({ columns, coefficients }: DraftConstraint, position: Int32Array, pace: Pace): void {
  pace(200 + 20 * columns.length);
  for (let k = 0; k < columns.length; k++) {
    const first = position[columns[k]];
    if (first < 0) {
      position[columns[k]] = k;
    } else {
      pace(gcdWork(coefficients[first].denominator));
      coefficients[first] = add(coefficients[first], coefficients[k]);
      coefficients[k] = ZERO;
    }
  }
  let kept = 0;
  for (let k = 0; k < columns.length; k++) {
    position[columns[k]] = -1;
    if (coefficients[k].numerator === 0n) continue;
    columns[kept] = columns[k];
    coefficients[kept++] = coefficients[k];
  }
  columns.length = coefficients.length = kept;
}

/** Calls an item with no name by the prefix and its position, such as `c3`, and makes all the names distinct. */
export function nameApart(
  items: readonly { name: string }[],
  onRepeat: (name: string, i: number) => void,
  prefix = "c",
): void {
  const taken = new Set<string>();
  const pending: number[] = [];
  items.forEach(({ name }, i) => {
    if (taken.has(name)) onRepeat(name, i);
    if (name === "" || taken.has(name)) pending.push(i);
    else taken.add(name);
  });
  for (const i of pending) {
    const { name } = items[i];
    items[i].name = uniqueName(name === "" ? `${prefix}${i + 1}` : `${name}_${i + 1}`, taken);
  }
}

/** `name`, with a suffix such as `_2` if it is already in `taken`. The result is added to `taken`. */
export function uniqueName(name: string, taken: Set<string>): string {
  let free = name;
  for (let suffix = 2; taken.has(free); suffix++) free = `${name}_${suffix}`;
  taken.add(free);
  return free;
}
