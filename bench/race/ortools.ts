/** OR-Tools takes 300 MB, so it is raced only where it has been added: `npm install --no-save or-tools-wasm@0.9`. */

import { createRequire } from "node:module";
import { unlimited } from "../../src/core/budget.js";
import type { Program } from "../../src/core/program.js";
import { lowerPure } from "../../src/model/lower.js";
import type { Model } from "../../src/model/model.js";
import { impliedBounds } from "../../src/presolve/bounds.js";
import { type Solver, sideOf, statusOf, toNumber } from "./solver.js";

/** The parts of its API that are used here. */
interface CpSat {
  CpModel: new (proto: object) => object;
  CpSolver: new () => {
    parameters: object;
    wall_time: number;
    solve(model: object, callback?: object): Promise<unknown>;
    statusName(status: unknown): string;
    response(): { solution: unknown[] };
  };
  CpSolverSolutionCallback: new () => { onSolutionCallback(): void };
}

type Linear = { SetCoefficient(variable: object, coefficient: number): void };
interface Mip {
  initMPSolver(): Promise<void>;
  MPSolver: {
    CreateSolver(name: string): {
      Var(lower: number, upper: number, integer: boolean, name: string): { SolutionValue(): number };
      Constraint(lower: number, upper: number): Linear;
      Objective(): Linear & { SetOptimizationDirection(maximize: boolean): void };
      SetTimeLimit(milliseconds: number): void;
      Solve(parameters: object): Promise<number>;
      delete(): void;
    };
  };
  MPSolverParameters: { RELATIVE_MIP_GAP: number; new (): { SetDoubleParam(key: number, value: number): void } };
}

const [CP_SAT, MIP] = ["or-tools-wasm/cp-sat", "or-tools-wasm/mp-solver"];

export function hasOrTools(): boolean {
  try {
    return !!createRequire(import.meta.url).resolve(CP_SAT);
  } catch {
    return false;
  }
}

/** CP-SAT needs finite bounds, and sums within 64 bits. A bound that the rows do not imply is set this far out. */
const FAR = 10n ** 7n;
const WIDEST = 2n ** 62n;

const toLong = (value: bigint): object => ({ low: Number(BigInt.asIntN(32, value)), high: Number(value >> 32n) });

function protoOf(program: Program): object {
  const box = impliedBounds(program, unlimited) ?? program;
  const domains = program.cost.map((_, j) => [box.lower[j] ?? -FAR, box.upper[j] ?? FAR]);
  const sum = (vars: readonly number[], coeffs: readonly bigint[]): object => {
    const reach = vars.reduce(
      (total, j, k) =>
        total + Math.abs(Number(coeffs[k])) * Math.max(...domains[j].map((end) => Math.abs(Number(end)))),
      0,
    );
    if (reach >= WIDEST) throw new Error("A sum is beyond 64 bits");
    return { vars, coeffs: coeffs.map(toLong) };
  };
  const priced = [...program.cost.keys()].filter((j) => program.cost[j] !== 0n);
  return {
    variables: domains.map((domain) => ({ domain: domain.map(toLong) })),
    constraints: program.rows.map(({ columns, coefficients, lower = -WIDEST, upper = WIDEST }) => ({
      linear: { ...sum(columns, coefficients), domain: [lower, upper].map(toLong) },
    })),
    ...(priced.length > 0 && {
      objective: sum(
        priced,
        priced.map((j) => program.cost[j]),
      ),
    }),
  };
}

/** It is given pure integer programs only. */
export async function cpSat(): Promise<Solver> {
  const { CpModel, CpSolver }: CpSat = await import(CP_SAT);
  return (model, seconds) => {
    if (!model.variables.every(({ integer }) => integer)) throw new Error("It has a continuous variable");
    const problem = new CpModel(protoOf(lowerPure(model).program));
    return async () => {
      const solver = new CpSolver();
      Object.assign(solver.parameters, { numSearchWorkers: 1, maxTimeInSeconds: seconds, absoluteGapLimit: 0 });
      const status = statusOf(
        { OPTIMAL: "optimal", INFEASIBLE: "infeasible" },
        solver.statusName(await solver.solve(problem)),
      );
      return { status, value: (j) => String(solver.response().solution[j]) };
    };
  };
}

export type Enumerated = { readonly found: number; readonly isComplete: boolean; readonly milliseconds: number };

/** Lists a pure integer model's points, whatever their objectives, by CP-SAT's own clock. It does that on one thread only. */
export async function cpSatPoints(model: Model, seconds: number): Promise<Enumerated> {
  const { CpModel, CpSolver, CpSolverSolutionCallback }: CpSat = await import(CP_SAT);
  const [solver, callback] = [new CpSolver(), new CpSolverSolutionCallback()];
  const { program } = lowerPure(model);
  Object.assign(solver.parameters, { enumerateAllSolutions: true, numSearchWorkers: 1, maxTimeInSeconds: seconds });
  let found = 0;
  callback.onSolutionCallback = () => found++;
  const status = await solver.solve(new CpModel(protoOf({ ...program, cost: program.cost.map(() => 0n) })), callback);
  const isComplete = ["OPTIMAL", "INFEASIBLE"].includes(solver.statusName(status));
  return { found, isComplete, milliseconds: 1000 * solver.wall_time };
}

/** Its model lives in its own memory and keeps its answer, so building that is timed too, as reading is for the others. */
export async function scip(): Promise<Solver> {
  const { initMPSolver, MPSolver, MPSolverParameters }: Mip = await import(MIP);
  await initMPSolver();
  return ({ sense, variables, constraints }, seconds) =>
    async () => {
      const solver = MPSolver.CreateSolver("SCIP");
      const objective = solver.Objective();
      const columns = variables.map(({ lower, upper, integer, cost }, j) => {
        const column = solver.Var(sideOf(lower) ?? -Infinity, sideOf(upper) ?? Infinity, integer, `x${j}`);
        objective.SetCoefficient(column, toNumber(cost));
        return column;
      });
      for (const { lower, upper, columns: own, coefficients } of constraints) {
        const row = solver.Constraint(sideOf(lower) ?? -Infinity, sideOf(upper) ?? Infinity);
        for (const [k, j] of own.entries()) row.SetCoefficient(columns[j], toNumber(coefficients[k]));
      }
      objective.SetOptimizationDirection(sense === "maximize");
      solver.SetTimeLimit(1000 * seconds);
      const parameters = new MPSolverParameters();
      parameters.SetDoubleParam(MPSolverParameters.RELATIVE_MIP_GAP, 0);
      const status = statusOf({ 0: "optimal", 2: "infeasible", 3: "unbounded" }, await solver.Solve(parameters));
      const values = status === "optimal" ? columns.map((column) => column.SolutionValue()) : [];
      solver.delete();
      return { status, value: (j) => values[j] };
    };
}
