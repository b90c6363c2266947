/** The calls that show why a bound holds: `bound` and `verify`. Their reports are JSON, with exact numbers as text. */

import { now } from "../core/clock.js";
import { InputError } from "../core/errors.js";
import { compare } from "../core/rational.js";
import { toRational } from "../formats/index.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { type Job, runtime, type Usage } from "../pool/runtime.js";
import { type BoundChain, type BoundRequest, boundModel, type Delta, type SupergroupBound } from "../solve/bound.js";
import type { DualMethod } from "../supergroup/4-ascent/dual.js";
import { asCertificate, type Certificate } from "../verify/certificate.js";
import { type CertificateCheck, checkCertificate } from "../verify/verify.js";
import type { ModelInput } from "./input.js";
import { limitsOf, MODEL_KEYS, type ModelOptions } from "./options.js";
import { budgetFor, modelOf, readingMilliseconds, type Source, sourceOf } from "./source.js";
import { type Integer, toInteger } from "./tables/spec.js";

export interface BoundOptions extends ModelOptions {
  /** The basic variables, by name. By default, an optimal basis. */
  readonly basis?: readonly string[];
  /** The supergroup's delta for each basic variable, which is 1 if left out. With arrays, every combination is tried. */
  readonly delta?: Readonly<Record<string, Integer | readonly Integer[]>>;
  readonly dual?: DualMethod;
}

/** One supergroup. Its `bound` is L*, and null where that is infinite, which proves that there is no point. */
export type SupergroupReport = Omit<SupergroupBound, "bound"> & { readonly bound: string | null };

export type Bounds = {
  readonly warnings: readonly string[];
  readonly stats: Usage & { readonly milliseconds: number };
} & ( // If the LP has no optimum, there is no basis to start from.
  | { readonly status: "infeasible" | "unbounded"; readonly lp: null; readonly group: null; readonly bound: null }
  /** The supergroup at the top level is the strongest of the scan, and the smallest of those. */
  | (SupergroupReport & {
      readonly status: "bounded";
      readonly basis: readonly string[];
      readonly lp: string;
      /** Gomory's bound. */
      readonly group: string | null;
      /** L: the dual's bound in Gomory's group. */
      readonly lagrangian: string | null;
      readonly scan: readonly SupergroupReport[];
    })
);

export const LONGEST_SCAN = 10_000;

type BoundOutput = { readonly ladder: BoundChain } & Pick<Model, "sense" | "warnings">;

export const boundJob: Job<{ source: Source; request: BoundRequest }, BoundOutput> = {
  name: "bound",
  run({ source, request }, budget) {
    const model = modelOf(source, budget);
    const { sense, warnings } = model;
    return { ladder: boundModel(model, request, budgetFor(model, budget)), sense, warnings };
  },
  milliseconds: ({ source }) => readingMilliseconds(source),
};

export type Verification = CertificateCheck & { readonly warnings: readonly string[] };

export const verifyJob: Job<{ source: Source; certificate: Certificate }, Verification> = {
  name: "verify",
  run({ source, certificate }, budget) {
    const model = modelOf(source, budget);
    return { ...checkCertificate(model, certificate, budget), warnings: model.warnings };
  },
  milliseconds: ({ source }) => readingMilliseconds(source),
};

/** Every choice of one factor for each variable: { z: [1, 2], w: 3 } gives z=1, w=3 and z=2, w=3. */
function combinations(delta: NonNullable<BoundOptions["delta"]>): Delta[] {
  let deltas: Delta[] = [[]];
  for (const [name, given] of Object.entries(delta)) {
    const place = `The delta of ${quote(name)}`;
    const factors = Array.from(Array.isArray(given) ? given : [given], (factor) => toInteger(factor, place, 1n));
    if (factors.length === 0) throw new InputError(`${place} is an empty list`);
    if (deltas.length * factors.length > LONGEST_SCAN)
      throw new InputError(`A scan takes at most ${LONGEST_SCAN} deltas`);
    deltas = deltas.flatMap((earlier) => factors.map((factor): Delta => [...earlier, [name, factor]]));
  }
  return deltas;
}

function isStronger(a: SupergroupReport, b: SupergroupReport, sense: Model["sense"]): boolean {
  if (a.bound === b.bound) return BigInt(a.order) < BigInt(b.order);
  if (a.bound === null || b.bound === null) return a.bound === null;
  return compare(toRational(a.bound), toRational(b.bound)) === (sense === "minimize" ? 1 : -1);
}

/**
 * The ladder LP <= group <= L <= L* for the model as written, with no presolve. Rejects with a LimitError at a limit.
 * @example
 * const subjectTo = [{ terms: { x: 3, y: 1, w: 9 }, "=": 11 }, { terms: { x: -12, y: 7, z: 3 }, "=": 11 }];
 * const ladder = await bound({ minimize: { x: 4, y: 1 }, subjectTo }, { basis: ["w", "z"], delta: { z: 12 } });
 * console.log(ladder.lp, ladder.group, ladder.bound); // 0 2 13
 */
export async function bound(model: ModelInput, options: BoundOptions = {}): Promise<Bounds> {
  const started = now();
  const limits = limitsOf(options, [...MODEL_KEYS, "basis", "delta", "dual"]);
  const request = { basis: options.basis, deltas: combinations(options.delta ?? {}), dual: options.dual };
  const { output, usage } = await runtime().run(boundJob, { source: sourceOf(model, options), request }, limits);
  const { ladder, sense, warnings } = output;
  const stats = { milliseconds: now() - started, ...usage };
  if (ladder.status !== "bounded")
    return { status: ladder.status, lp: null, group: null, bound: null, warnings, stats };
  const { status, basis, lp, group = null, lagrangian = null } = ladder;
  const scan = ladder.supergroups.map((row) => ({ ...row, bound: row.bound ?? null }));
  const best = scan.reduce((kept, row) => (isStronger(row, kept, sense) ? row : kept));
  return { status, basis, lp, group, lagrangian, ...best, scan, warnings, stats };
}

/**
 * Says exactly what a certificate proves of the model, by a check that shares no code with the solver. A false certificate
 * resolves with the reason; one of the wrong shape rejects with an InputError.
 * @example
 * const model = { minimize: { x: 3, y: 2 }, subjectTo: [{ terms: { x: 4, y: 7 }, "=": 53 }] };
 * const { certificate } = await solve(model, { certificate: true });
 * const checked = await verify(model, certificate);
 * console.log(checked.valid && checked.status); // optimal
 */
export async function verify(
  model: ModelInput,
  certificate: Certificate,
  options: ModelOptions = {},
): Promise<Verification> {
  const limits = limitsOf(options, MODEL_KEYS);
  const input = { source: sourceOf(model, options), certificate: asCertificate(certificate) };
  return (await runtime().run(verifyJob, input, limits)).output;
}
