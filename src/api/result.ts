/** An outcome as users see it: exact numbers that print, and values by name. */
import type { Limit } from "../core/errors.js";
import type { Model } from "../model/model.js";
import type { Usage } from "../pool/runtime.js";
import type { Outcome, SolveStats, Status } from "../solve/outcome.js";
import type { Certificate } from "../verify/certificate.js";
import { Exact } from "./exact.js";

export interface Stats extends SolveStats, Usage {}

/** An integer variable's value is a bigint, and a continuous one's an Exact. */
export type Values<Name extends string = string, Real extends string = string> = {
  readonly [Variable in Name]: Variable extends Real ? bigint | Exact : bigint;
};

/** What `JSON.stringify` makes of a result, and `supergroup solve --json` prints. */
export interface ResultJson {
  readonly status: Status;
  readonly limit?: Limit;
  readonly objective: string | null;
  readonly objectives?: readonly string[];
  readonly bound: string | null;
  readonly values: Readonly<Record<string, string>> | null;
  readonly duals?: Readonly<Record<string, string>>;
  readonly reducedCosts?: Readonly<Record<string, string>>;
  readonly warnings: readonly string[];
  readonly stats: Stats;
  readonly certificate?: Certificate;
}

export type Result<Name extends string = string, Real extends string = string> = {
  /** What the reader had to assume about the model's text. */
  readonly warnings: readonly string[];
  readonly stats: Stats;
  readonly certificate?: Certificate;
  /** If the model has several objectives and there is a point: its value for each. `objective` and `bound` are of the first. */
  readonly objectives?: readonly Exact[];
  /** At the optimum of a model with no integer variable: what one more unit of each constraint's side adds to the objective. */
  readonly duals?: Readonly<Record<string, Exact>>;
  /** Comes with `duals`: each variable's cost, less the dual values of what it uses. */
  readonly reducedCosts?: { readonly [Variable in Name]: Exact };
  toJSON(): ResultJson;
} & (
  | {
      readonly status: "optimal";
      readonly limit?: undefined;
      readonly objective: Exact;
      readonly bound: Exact;
      readonly values: Values<Name, Real>;
    }
  | {
      readonly status: "infeasible" | "unbounded";
      readonly limit?: undefined;
      readonly objective?: undefined;
      readonly bound?: undefined;
      readonly values?: undefined;
    }
  | {
      readonly status: "limit";
      readonly limit: Limit;
      /** The best point, if one was found, and a bound that no point beats, if one was proved. */
      readonly objective?: Exact;
      readonly bound?: Exact;
      readonly values?: Values<Name, Real>;
    }
);

/** What a result needs to know of its model. Plain data. */
export interface SymbolTable {
  readonly names: readonly string[];
  readonly constraints: readonly string[];
  readonly integer: readonly boolean[];
  readonly warnings: readonly string[];
}

export const symbolsOf = ({ variables, constraints, warnings }: Model): SymbolTable => ({
  constraints: constraints.map(({ name }) => name),
  names: variables.map(({ name }) => name),
  integer: variables.map(({ integer }) => integer),
  warnings,
});

/** A result is of this class, so that `toJSON` is on its prototype and does not print. `resultOf` adds the other fields. */
class Solved {
  constructor(readonly status: Status) {}

  toJSON(this: Result): ResultJson {
    const { status, limit, objective, bound, values, duals, reducedCosts, warnings, stats, certificate } = this;
    return {
      status,
      limit,
      objective: objective?.toString() ?? null,
      ...(this.objectives && { objectives: this.objectives.map(String) }),
      bound: bound?.toString() ?? null,
      values: values ? asText(values) : null,
      ...(duals && reducedCosts && { duals: asText(duals), reducedCosts: asText(reducedCosts) }),
      warnings,
      stats,
      certificate,
    };
  }
}

/** A record with a value for each name. `Object.fromEntries` takes several times as long on thousands of names. */
function recordOf<Value>(names: readonly string[], valueAt: (name: string, j: number) => Value): Record<string, Value> {
  // With no prototype yet, even "__proto__" is a plain key.
  const record: Record<string, Value> = Object.create(null);
  for (let j = 0; j < names.length; j++) record[names[j]] = valueAt(names[j], j);
  return Object.setPrototypeOf(record, Object.prototype);
}

const asText = (numbers: Values): Record<string, string> =>
  recordOf(Object.keys(numbers), (name) => String(numbers[name]));

type DualValues = Pick<Result, "duals" | "reducedCosts">;

export const dualsByName = (
  { names, constraints }: SymbolTable,
  { duals, reducedCosts }: Outcome,
): DualValues | undefined =>
  duals &&
  reducedCosts && {
    duals: recordOf(constraints, (_, i) => new Exact(duals[i])),
    reducedCosts: recordOf(names, (_, j) => new Exact(reducedCosts[j])),
  };

export const valuesByName = (
  { names, integer }: SymbolTable,
  { values }: Pick<Outcome, "values">,
): Values | undefined => values && recordOf(names, (_, j) => (integer[j] ? values[j].numerator : new Exact(values[j])));

/** The keys are spelled out, since a spread that adds keys takes a tenth of a small solve. */
export function statsOf(
  { route, order, invariantFactors, nodes, stages, candidates, timeline }: Omit<SolveStats, "milliseconds">,
  { place, threads, tasks, remoteTasks }: Usage,
  milliseconds: number,
): Stats {
  return {
    milliseconds,
    route,
    order,
    invariantFactors,
    nodes,
    stages,
    candidates,
    timeline,
    place,
    threads,
    tasks,
    remoteTasks,
  };
}

/** Only the fields that apply are set, so that a result prints tidily. */
export function resultOf(
  { status, limit, objective, objectives, bound }: Omit<Outcome, "stats" | "checkpoint" | "values" | "work">,
  values: Values | undefined,
  warnings: readonly string[],
  stats: Stats,
  certificate?: Certificate,
  prices?: DualValues,
): Result {
  const result: { -readonly [Key in keyof Result]?: Result[Key] } = new Solved(status);
  if (limit) result.limit = limit;
  if (objective) result.objective = new Exact(objective);
  if (objectives) result.objectives = objectives.map((score) => new Exact(score));
  if (bound) result.bound = new Exact(bound);
  if (values) result.values = values;
  if (prices) Object.assign(result, prices);
  result.warnings = warnings;
  result.stats = stats;
  if (certificate) result.certificate = certificate;
  return result as Result;
}
