/** The solvers by name, and those of them that come from npm. */
import { createRequire } from "node:module";
import { type Model, parseModel, solveSync, writeModel } from "supergroup-ip";
import { loadBaseline } from "../baseline.js";
import { cbc, isInstalled, qsopt } from "./native.js";
import { cpSat, hasOrTools, scip } from "./ortools.js";
import { renamed, type Solver, sideOf, statusOf, toNumber } from "./solver.js";

/** Like HiGHS, it is timed from the text of an LP file. */
const fromText =
  (library: Pick<typeof import("supergroup-ip"), "parseModel" | "solveSync">): Solver =>
  (model, timeLimit) => {
    const text = writeModel(renamed(model), "lp");
    return () => {
      const { status, values } = library.solveSync(library.parseModel(text), { timeLimit });
      return { status, value: (j) => String(values?.[`x${j}`]) };
    };
  };

/** Another checkout of this project, which has been built. Each solver has a process, so the folder comes in the environment. */
const baseline = async (): Promise<Solver> => fromText(await loadBaseline());

/** Like YALPS, it is timed from an object. */
const supergroupFromObject: Solver = (model, timeLimit) => {
  const spec = JSON.parse(writeModel(renamed(model), "json"));
  return () => {
    const { status, values } = solveSync(spec, { timeLimit });
    return { status, value: (j) => String(values?.[`x${j}`]) };
  };
};

async function highs(): Promise<Solver> {
  type Solution = { Status: string; Columns: Record<string, { Primal: number }> };
  const library: { solve(text: string, options: object): Solution } = await createRequire(import.meta.url)("highs")();
  return (model, seconds) => {
    const text = writeModel(renamed(model), "lp");
    return () => {
      const { Status, Columns } = library.solve(text, {
        time_limit: seconds,
        mip_rel_gap: 0,
        mip_abs_gap: 0,
        output_flag: false,
      });
      const status = statusOf({ Optimal: "optimal", Infeasible: "infeasible", Unbounded: "unbounded" }, Status);
      return { status, value: (j) => Columns[`x${j}`]?.Primal ?? 0 };
    };
  };
}

async function glpk(): Promise<Solver> {
  const library = await (await import("glpk.js/node")).default();
  const range = ({ lower, upper }: Pick<Model["variables"][number], "lower" | "upper">) => {
    const [lb, ub] = [sideOf(lower), sideOf(upper)];
    const bounded = lb === ub ? library.GLP_FX : library.GLP_DB;
    const type =
      lb === undefined
        ? ub === undefined
          ? library.GLP_FR
          : library.GLP_UP
        : ub === undefined
          ? library.GLP_LO
          : bounded;
    return { type, lb: lb ?? 0, ub: ub ?? 0 };
  };
  return ({ sense, variables, constraints }, seconds) => {
    const problem = {
      name: "model",
      objective: {
        name: "objective",
        direction: sense === "maximize" ? library.GLP_MAX : library.GLP_MIN,
        vars: variables.map(({ cost }, j) => ({ name: `x${j}`, coef: toNumber(cost) })),
      },
      subjectTo: constraints.map((row, i) => ({
        name: `r${i}`,
        vars: row.columns.map((j, k) => ({ name: `x${j}`, coef: toNumber(row.coefficients[k]) })),
        bnds: range(row),
      })),
      bounds: variables.map((variable, j) => ({ name: `x${j}`, ...range(variable) })),
      generals: variables.flatMap(({ integer }, j) => (integer ? [`x${j}`] : [])),
    };
    const words = {
      [library.GLP_OPT]: "optimal",
      [library.GLP_NOFEAS]: "infeasible",
      [library.GLP_UNBND]: "unbounded",
    } as const;
    return () => {
      const { result } = library.solve(problem, { msglev: library.GLP_MSG_OFF, mipgap: 0, tmlim: Math.ceil(seconds) });
      return { status: statusOf(words, result.status), value: (j) => result.vars[`x${j}`] };
    };
  };
}

/** The form that YALPS and javascript-lp-solver share. Their variables are nonnegative, and bounds are rows. */
function columnwise({ variables, constraints }: Model) {
  const rows: Record<string, { min?: number; max?: number }> = {};
  const addRow = (name: string, min?: number, max?: number): void => {
    rows[name] = { ...(min === undefined ? {} : { min }), ...(max === undefined ? {} : { max }) };
  };
  const columns = variables.map(({ name, cost, lower, upper }, j): Record<string, number> => {
    if (!lower || lower.numerator < 0n) throw new Error(`${name} may be negative`);
    if (lower.numerator === 0n && !upper) return { objective: toNumber(cost) };
    addRow(`b${j}`, toNumber(lower) || undefined, sideOf(upper));
    return { objective: toNumber(cost), [`b${j}`]: 1 };
  });
  constraints.forEach((row, i) => {
    addRow(`r${i}`, sideOf(row.lower), sideOf(row.upper));
    for (const [k, j] of row.columns.entries()) columns[j][`r${i}`] = toNumber(row.coefficients[k]);
  });
  const integers = variables.flatMap(({ integer }, j) => (integer ? [`x${j}`] : []));
  return { constraints: rows, variables: Object.fromEntries(columns.map((column, j) => [`x${j}`, column])), integers };
}

async function yalps(): Promise<Solver> {
  const { solve } = await import("yalps");
  return (model, seconds) => {
    const problem = { ...columnwise(model), direction: model.sense, objective: "objective" };
    return () => {
      const { status, variables } = solve(problem, {
        timeout: 1000 * seconds,
        maxIterations: Number.POSITIVE_INFINITY,
      });
      const words = { optimal: "optimal", infeasible: "infeasible", unbounded: "unbounded" } as const;
      return { status: statusOf(words, status), value: (j) => variables.find(([name]) => name === `x${j}`)?.[1] ?? 0 };
    };
  };
}

/** Its own time limit hides whether the answer is proved, so it is stopped from outside. */
async function javascriptLpSolver(): Promise<Solver> {
  const library = (await import("javascript-lp-solver")).default as unknown as {
    Solve(model: object): Record<string, number>;
  };
  return (model) => {
    const { integers, ...rest } = columnwise(model);
    const ints = Object.fromEntries(integers.map((name) => [name, 1]));
    const problem = { ...rest, ints, optimize: "objective", opType: model.sense.slice(0, 3) };
    return () => {
      const result = library.Solve(problem);
      const status = !result.feasible ? "infeasible" : result.bounded ? "optimal" : "unbounded";
      return { status, value: (j) => result[`x${j}`] ?? 0 };
    };
  };
}

export const SOLVERS = {
  "supergroup-ip": async (): Promise<Solver> => fromText({ parseModel, solveSync }),
  baseline,
  "supergroup-ip (object)": async (): Promise<Solver> => supergroupFromObject,
  highs,
  "glpk.js": glpk,
  yalps,
  "javascript-lp-solver": javascriptLpSolver,
  cbc: async (): Promise<Solver> => cbc,
  "cp-sat": cpSat,
  scip,
  qsopt_ex: async (): Promise<Solver> => qsopt,
};

export type SolverName = keyof typeof SOLVERS;

export const installedPeers = (): SolverName[] => [
  "highs",
  "glpk.js",
  "yalps",
  "javascript-lp-solver",
  ...(isInstalled("cbc") ? (["cbc"] as const) : []),
  ...(process.env.BASELINE ? (["baseline"] as const) : []),
];

/** These are slow to load or to give up, so they are raced only when asked for. */
export const strongPeers = (): SolverName[] => [
  ...(hasOrTools() ? (["cp-sat", "scip"] as const) : []),
  ...(isInstalled("esolver") ? (["qsopt_ex"] as const) : []),
];
