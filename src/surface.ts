/** The public surface, which both entry points export. */

export { type Compiled, compile } from "./api/compile/index.js";
export type { Exact } from "./api/exact.js";
export type { ModelInput } from "./api/input.js";
export { type Count, count, type Listed, type SolutionsOptions, solutions } from "./api/listing.js";
export { type ManyOptions, type Solution, solveMany } from "./api/many.js";
export type { Options, SolveOptions, SolveSyncOptions, SyncOptions } from "./api/options.js";
export { type BoundOptions, type Bounds, bound, type Verification, verify } from "./api/proofs.js";
export type { Result, ResultJson, Stats } from "./api/result.js";
export { solve, solveSync } from "./api/solve.js";
export { parseModel, writeModel } from "./api/source.js";
export { frobenius } from "./api/tables/frobenius.js";
export { type GroupTable, groupTable } from "./api/tables/group.js";
export type { GroupSpec } from "./api/tables/spec.js";
export { InputError, type Limit, LimitError } from "./core/errors.js";
export { ParseError } from "./formats/errors.js";
export type { ConstraintSpec, Format, ModelSpec, Numeric, ParseOptions } from "./formats/index.js";
export type { Model } from "./model/model.js";
export type { Progress } from "./solve/outcome.js";
export type { Certificate } from "./verify/certificate.js";
