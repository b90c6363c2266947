/** The certificate's formats, and their reader. docs/certificates.md is the specification. */

import { InputError } from "../core/errors.js";
import { isRecord } from "../core/kind.js";
import { quote } from "../model/quote.js";

/** Exact numbers by name, as text: "13", "-16.5" or "11/12". */
export type Numbers = Readonly<Record<string, string>>;

export interface DualProof {
  /** Columns of the model's equations. */
  readonly basis: readonly string[];
  /** The supergroup's delta for each basic variable. Without it, the proof is the LP's alone, and uses no group. */
  readonly delta?: Numbers;
  readonly multipliers: Numbers;
  /** The Lagrangian at the multipliers, in the model's units; or "infeasible", if it grows for ever along them. */
  readonly bound: string;
}

interface Claims {
  readonly format: "supergroup-certificate";
  /** A point, by the model's variables, and its objective. */
  readonly values?: Numbers;
  readonly objective?: string;
  /** A direction along which the objective improves for ever: in version 1, in the model's equations. */
  readonly ray?: Numbers;
}

/** A certificate for a pure integer program, whose bound comes from a group. */
export interface GroupCertificate extends Claims {
  readonly version: 1;
  readonly dual?: DualProof;
}

/** A certificate for a model with continuous variables, whose bound comes from linear duality. */
export interface LinearCertificate extends Claims {
  readonly version: 2;
  readonly dual?: undefined;
  /** A dual value for each constraint, and the bound that they prove; or "infeasible", if they are Farkas's ray. */
  readonly duals?: Numbers;
  readonly bound?: string;
}

export type Certificate = GroupCertificate | LinearCertificate;

type Check = (value: unknown, path: string) => void;

function refuse(path: string, wanted: string): never {
  throw new InputError(`In the certificate, ${path || "the whole"} must be ${wanted}`);
}

const text: Check = (value, path) => {
  if (typeof value !== "string") refuse(path, "a string");
};
const texts: Check = (value, path) => {
  if (!Array.isArray(value)) refuse(path, "an array");
  for (const [k, item] of value.entries()) text(item, `${path}[${k}]`);
};
const numbers: Check = (value, path) => {
  if (!isRecord(value)) refuse(path, "an object");
  for (const [name, item] of Object.entries(value)) text(item, `${path}[${quote(name)}]`);
};
const optional =
  (check: Check): Check =>
  (value, path) => {
    if (value !== undefined) check(value, path);
  };
const record =
  (fields: Record<string, Check>): Check =>
  (value, path) => {
    if (!isRecord(value)) refuse(path, "an object");
    for (const [key, check] of Object.entries(fields)) check(value[key], path ? `${path}.${key}` : key);
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(fields, key));
    if (unknown !== undefined) refuse(path, `without the unknown key ${quote(unknown)}`);
  };

const format: Check = (value, path) => {
  if (value !== "supergroup-certificate") refuse(path, '"supergroup-certificate"');
};
const CLAIMS = { format, values: optional(numbers), objective: optional(text), ray: optional(numbers) };
const dual = record({ basis: texts, delta: optional(numbers), multipliers: numbers, bound: text });
const version: Check = (value, path) => {
  if (value !== 1 && value !== 2) refuse(path, "1 or 2");
};
const checkVersion1 = record({ ...CLAIMS, version, dual: optional(dual) });
const checkVersion2 = record({ ...CLAIMS, version, duals: optional(numbers), bound: optional(text) });

/** Throws an InputError unless the parsed JSON has a certificate's shape. What it claims is for `checkCertificate` to judge. */
export function asCertificate(json: unknown): Certificate {
  (isRecord(json) && json.version === 2 ? checkVersion2 : checkVersion1)(json, "");
  return json as Certificate;
}
