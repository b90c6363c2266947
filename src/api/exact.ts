import { approximate } from "../core/integer.js";
import { formatRational, type Rational } from "../core/rational.js";

/** A fraction in lowest terms. `String(x)` is exact: "13", "-16.5" or "11/12". `Number(x)` rounds. */
export class Exact {
  readonly numerator: bigint;
  /** Positive. */
  readonly denominator: bigint;

  constructor({ numerator, denominator }: Rational) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  toString(): string {
    return formatRational(this);
  }

  valueOf(): number {
    return approximate(this.numerator, this.denominator);
  }

  toJSON(): string {
    return formatRational(this);
  }
}
