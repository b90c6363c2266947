/** The public surface. By itself it runs everything on the calling thread, and imports nothing from Node. */
export { InputError, type Limit, LimitError } from "./exact/errors.js";
export type { ConstraintSpec, Format, ModelSpec, Numeric, ParseOptions } from "./formats/index.js";
export { ParseError } from "./formats/index.js";
export type { Model } from "./model/model.js";
export { type Compiled, compile } from "./solve/api/compile.js";
export type { Exact } from "./solve/api/exact.js";
export { type ManyOptions, type Solution, solveMany } from "./solve/api/many.js";
export type { Options, SolveOptions, SolveSyncOptions, SyncOptions } from "./solve/api/options.js";
export { type BoundOptions, type Bounds, bound, type Verification, verify } from "./solve/api/proofs.js";
export type { Result, ResultJson, Stats } from "./solve/api/result.js";
export { solve, solveSync } from "./solve/api/solve.js";
export { type ModelInput, parseModel, writeModel } from "./solve/api/source.js";
export { frobenius, groupTable } from "./solve/api/tables.js";
export type { Progress } from "./solve/outcome.js";
export type { GroupSpec, GroupTable } from "./solve/tabulate.js";
export type { Certificate } from "./verify/certificate.js";
