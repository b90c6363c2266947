/** The knapsack: one inequality on the weight, and perhaps a second row of small coefficients, such as a count, called the tally. */
import type { Point } from "../../core/program.js";
import type { Limits, Load } from "./kernels/states.js";

/** Exactly one of the options is taken, `copies` times over. An item's options are to leave it and to take it. */
export interface Choice<Kind extends Load = Option> {
  readonly options: readonly Kind[];
  readonly copies: bigint;
}

/** Maximise the profit of the choices within the limits. */
export interface Packing<Kind extends Load = Load> extends Limits {
  readonly choices: readonly Choice<Kind>[];
}

/** Taking the option adds `change` to a column of the program. */
export interface Option extends Load {
  readonly column: number;
  readonly change: bigint;
}

/** A program as a packing. Its points are the origin plus the options, and cost the origin's cost less their profit. */
export interface Knapsack extends Packing<Option> {
  readonly origin: Point;
  readonly cost: bigint;
}

export const NOTHING: Option = { weight: 0n, profit: 0n, tally: 0, column: 0, change: 0n };
