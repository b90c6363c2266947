import type { Budget } from "../core/budget.js";
import type { End } from "../core/mixed.js";
import type { Fractions, Rational } from "../core/rational.js";
import type { Checkpoint, Outcome } from "./outcome.js";
import type { openRecorder, Recorder } from "./recorder.js";
import type { Verdict } from "./strategy.js";

/** A model on its way to an answer: as a pure integer program, a linear one or a mixed one. */
export interface Route {
  readonly lowered: Parameters<typeof openRecorder>[0];
  /** Returns once nothing is left that costs less than the recorder's point. */
  solve(recorder: Recorder, budget: Budget): Verdict;
  /** The least cost that the variables' own bounds allow. */
  leastCost(): End;
  /** The value of each variable of the model. */
  values(point: Fractions): Rational[];
  /** What it has found besides a point and a bound. */
  findings?(): Pick<Outcome, "duals" | "reducedCosts"> & Pick<Checkpoint, "relaxation">;
}
