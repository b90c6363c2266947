/** The certificate's format, version 1, and its reader. docs/certificates.md is the specification. */
import { InputError } from "../exact/errors.js";
import { quote } from "../model/quote.js";

/** Exact numbers by name, as text: "13", "-16.5" or "11/12". */
export type Numbers = Readonly<Record<string, string>>;

export interface DualProof {
  /** Columns of the model's equations. */
  readonly basis: readonly string[];
  /** For each basic variable. Without it, the proof is the LP's alone, and uses no group. */
  readonly delta?: Numbers;
  readonly multipliers: Numbers;
  /** The Lagrangian at the multipliers, in the model's units; or "infeasible", if it grows for ever along them. */
  readonly bound: string;
}

export interface Certificate {
  readonly format: "supergroup-certificate";
  readonly version: 1;
  /** A point, by the model's variables, and its objective. */
  readonly values?: Numbers;
  readonly objective?: string;
  /** A direction in the model's equations along which the objective improves for ever. */
  readonly ray?: Numbers;
  readonly dual?: DualProof;
}

type Check = (value: unknown, path: string) => void;

function refuse(path: string, wanted: string): never {
  throw new InputError(`In the certificate, ${path || "the whole"} must be ${wanted}`);
}

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const text: Check = (value, path) => {
  if (typeof value !== "string") refuse(path, "a string");
};
const texts: Check = (value, path) => {
  if (!Array.isArray(value)) refuse(path, "an array");
  for (const [k, item] of value.entries()) text(item, `${path}[${k}]`);
};
const numbers: Check = (value, path) => {
  if (!isObject(value)) refuse(path, "an object");
  for (const [name, item] of Object.entries(value)) text(item, `${path}[${quote(name)}]`);
};
const exactly =
  (wanted: string | number): Check =>
  (value, path) => {
    if (value !== wanted) refuse(path, JSON.stringify(wanted));
  };
const optional =
  (check: Check): Check =>
  (value, path) => {
    if (value !== undefined) check(value, path);
  };
const record =
  (fields: Record<string, Check>): Check =>
  (value, path) => {
    if (!isObject(value)) refuse(path, "an object");
    for (const [key, check] of Object.entries(fields)) check(value[key], path ? `${path}.${key}` : key);
    const stranger = Object.keys(value).find((key) => !Object.hasOwn(fields, key));
    if (stranger !== undefined) refuse(path, `without the unknown key ${quote(stranger)}`);
  };

const checkCertificate = record({
  format: exactly("supergroup-certificate"),
  version: exactly(1),
  values: optional(numbers),
  objective: optional(text),
  ray: optional(numbers),
  dual: optional(record({ basis: texts, delta: optional(numbers), multipliers: numbers, bound: text })),
});

/** Throws an InputError unless the parsed JSON has a certificate's shape. What it claims is for `verify` to judge. */
export function asCertificate(json: unknown): Certificate {
  checkCertificate(json, "");
  return json as Certificate;
}
