/** The largest input that the readers accept. Within these limits, reading takes time and memory in proportion to the text. */
import { ParseError } from "./errors.js";

export const LIMITS = {
  bytes: 256 * 2 ** 20,
  digits: 10_000,
  exponent: 1000,
  nesting: 32,
  variables: 2_000_000,
  constraints: 2_000_000,
  coefficients: 10_000_000,
} as const;

export function requireCount(count: number, what: "variables" | "constraints" | "coefficients"): void {
  if (count > LIMITS[what]) throw new ParseError(`the model is over the limit of ${LIMITS[what]} ${what}`);
}

export function requireSize(bytes: number): void {
  if (bytes > LIMITS.bytes) throw new ParseError(`the text is over the limit of ${LIMITS.bytes / 2 ** 20} MiB`);
}
