/** The one interface that every solver is raced behind. All are asked for a gap of 0, on one thread. */
import type { Model } from "supergroup-ip";
import type { Rational } from "../../src/core/rational.js";

/** What a solver says. `value` reads its point by column, outside the time that is measured. */
export interface Claim {
  readonly status: "optimal" | "infeasible" | "unbounded" | "limit";
  value(column: number): number | string;
}

/** Puts the model into the solver's own form, and returns the call to be timed. It throws if that form cannot hold the model. */
export type Solver = (model: Model, seconds: number) => () => Claim | Promise<Claim>;

export const toNumber = ({ numerator, denominator }: Rational): number => Number(numerator) / Number(denominator);
export const sideOf = (side?: Rational): number | undefined => side && toNumber(side);

/** The model with plain names, x0 and r0 onwards, so that every reader takes it. */
export const renamed = (model: Model): Model => ({
  ...model,
  variables: model.variables.map((variable, j) => ({ ...variable, name: `x${j}` })),
  constraints: model.constraints.map((constraint, i) => ({ ...constraint, name: `r${i}` })),
});

export const statusOf = (words: Readonly<Record<string, Claim["status"]>>, word: string | number): Claim["status"] =>
  words[word] ?? "limit";
