/** A model as the user wrote it, with names and exact fractions. Every format is read into these records. */
import type { Rational } from "../core/rational.js";
import { isPoint } from "../core/rational.js";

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
  /** A semi-continuous or semi-integer variable takes no value between 0 and its threshold. Its range is on that side of 0. */
  readonly threshold?: Rational;
}

/** A linear expression. No column repeats and no coefficient is 0. */
export interface Sum {
  readonly columns: readonly number[];
  readonly coefficients: readonly Rational[];
}

/** The condition that the binary variable in `column` equals `value`. */
export type Indicator = { readonly column: number; readonly value: 0 | 1 };

/** lower <= sum of coefficients[k] * variables[columns[k]] <= upper. */
export interface Constraint extends Sum, Range {
  readonly name: string;
  /** With an indicator, the constraint need hold only when that is met. */
  readonly when?: Indicator;
}

export interface Objective extends Sum {
  readonly sense: "minimize" | "maximize";
  readonly constant: Rational;
}

/** A model as the user wrote it. Plain data; the names of the variables are distinct, as are those of the constraints. */
export interface Model {
  readonly name?: string;
  readonly sense: "minimize" | "maximize";
  /** The constant term of the objective. */
  readonly constant: Rational;
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
  /** Further objectives, in order of priority. Each chooses among the points that tie on all before it. */
  readonly tieBreakers?: readonly Objective[];
  /** The options that another tool's model came with. A call uses each one that it is not given. `timeLimit` is in seconds. */
  readonly defaults?: { readonly timeLimit?: number; readonly gap?: Rational };
  /** What the reader had to assume about the file. */
  readonly warnings: readonly string[];
}

export const isEquality = (range: Range): range is Required<Range> => isPoint(range.lower, range.upper);
