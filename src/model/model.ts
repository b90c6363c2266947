import type { Rational } from "../exact/rational.js";

/** A bound that is left out is infinite. */
export interface Range {
  readonly lower?: Rational;
  readonly upper?: Rational;
}

export interface Variable extends Range {
  readonly name: string;
  /** Its coefficient in the objective. */
  readonly cost: Rational;
  readonly integer: boolean;
}

/** lower <= sum of coefficients[k] * variables[columns[k]] <= upper. No column repeats and no coefficient is 0. */
export interface Constraint extends Range {
  readonly name: string;
  readonly columns: readonly number[];
  readonly coefficients: readonly Rational[];
}

/** A model as the user wrote it. Plain data; the names of the variables are distinct, as are those of the constraints. */
export interface Model {
  readonly name?: string;
  readonly sense: "minimize" | "maximize";
  /** The constant term of the objective. */
  readonly constant: Rational;
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
  /** What the reader had to assume about the file. */
  readonly warnings: readonly string[];
}

export const isEquality = (range: Range): range is Required<Range> =>
  range.lower !== undefined &&
  range.lower.numerator === range.upper?.numerator &&
  range.lower.denominator === range.upper.denominator;
