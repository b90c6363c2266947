/** The JSON form of a model, which is also how a program writes one. */

/**
 * An exact number. A `number` stands for the decimal that prints it, so 0.1 is one tenth, or for the simple fraction that it
 * was rounded from, so 1 / 3 is one third. Past 2^53 it is refused. A result's `Exact` will do too.
 * A string holds an integer, a decimal or a fraction: "12345678901234567890", "1.5e-3", "11/12".
 */
export type Numeric = number | bigint | string | { readonly numerator: bigint; readonly denominator: bigint };

/** A linear expression: each variable with its coefficient. */
export type Terms<Name extends string = string> = { readonly [Variable in Name]?: Numeric };

/** One relation, or ">=" and "<=" together. `Infinity`, `-Infinity`, "inf" and "-inf" leave a side open. */
export interface Relations {
  readonly "<="?: Numeric;
  readonly ">="?: Numeric;
  readonly "="?: Numeric;
}

export interface ConstraintSpec<Name extends string = string> extends Relations {
  readonly name?: string;
  readonly terms: Terms<Name>;
  /** One binary variable, with 0 or 1. The constraint need hold only when the variable has that value. */
  readonly when?: Terms<Name>;
}

export interface BoundSpec extends Relations {
  /** The variable may also be 0, which makes it semi-integer or semi-continuous. */
  readonly orZero?: boolean;
}

export interface ObjectiveSpec<Name extends string = string> {
  /** Give one of `minimize` and `maximize`. A model with neither asks for any feasible point. */
  readonly minimize?: Terms<Name>;
  readonly maximize?: Terms<Name>;
  /** Added to the objective. */
  readonly constant?: Numeric;
}

/**
 * A model's variables are the names in its objective and constraints: nonnegative integers, unless it says otherwise.
 *
 * @example
 * { minimize: { x: 3, y: 2 }, subjectTo: [{ terms: { x: 4, y: 7 }, "=": 53 }], bounds: { y: { "<=": 5 } } }
 */
export interface ModelSpec<Name extends string = string> extends ObjectiveSpec<Name> {
  readonly version?: 1 | 2;
  readonly name?: string;
  /** In place of one objective: several, in order of priority. Each chooses among the points that tie on all before it. */
  readonly objectives?: readonly ObjectiveSpec<Name>[];
  readonly subjectTo?: readonly ConstraintSpec<Name>[];
  /** The lower bound stays 0 unless ">=" or "=" gives another. */
  readonly bounds?: { readonly [Variable in NoInfer<Name>]?: BoundSpec | "binary" | "free" };
  /** Variables that need not be integers. */
  readonly continuous?: readonly NoInfer<Name>[];
}

/**
 * The model object of YALPS or of javascript-lp-solver, in which each variable lists what it adds to the objective and to each
 * constraint. Its variables are nonnegative and continuous unless it says otherwise.
 */
export interface ColumnSpec {
  readonly variables: object;
  readonly constraints: object;
}
