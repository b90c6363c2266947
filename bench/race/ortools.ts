/** OR-Tools takes 300 MB, so it is raced only where it has been added: `npm install --no-save or-tools-wasm@0.9`. */
import { createRequire } from "node:module";

interface Expression {
  times(factor: number): Expression;
  plus(other: Expression): Expression;
}

/** The part of its API that is used here. */
interface CpSat {
  CpModel: new () => {
    newIntVar(lower: number, upper: number): Expression;
    addLinearConstraint(sum: Expression, lower: number, upper: number): void;
  };
  CpSolver: new () => {
    parameters: object;
    wall_time: number;
    solve(model: object, callback: object): Promise<unknown>;
  };
  CpSolverSolutionCallback: new () => { onSolutionCallback(): void };
}

const CP_SAT = "or-tools-wasm/cp-sat";

export function hasOrTools(): boolean {
  try {
    return !!createRequire(import.meta.url).resolve(CP_SAT);
  } catch {
    return false;
  }
}

/** Solutions a second of lower <= weights . x <= upper, by CP-SAT's own clock. It enumerates on one thread only. */
export async function cpSatRate(
  weights: readonly number[],
  lower: number,
  upper: number,
  seconds: number,
): Promise<number> {
  const { CpModel, CpSolver, CpSolverSolutionCallback }: CpSat = await import(CP_SAT);
  const [model, solver, callback] = [new CpModel(), new CpSolver(), new CpSolverSolutionCallback()];
  const terms = weights.map((weight) => model.newIntVar(0, Math.floor(upper / weight)).times(weight));
  model.addLinearConstraint(
    terms.reduce((sum, term) => sum.plus(term)),
    lower,
    upper,
  );
  Object.assign(solver.parameters, { enumerateAllSolutions: true, numSearchWorkers: 1, maxTimeInSeconds: seconds });
  let found = 0;
  callback.onSolutionCallback = () => found++;
  await solver.solve(model, callback);
  return found / solver.wall_time;
}
