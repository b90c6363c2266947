/** The exact numbers that results hold. */
import { approximate } from "../core/integer.js";
import { formatRational, type Rational } from "../core/rational.js";

/** A fraction in lowest terms. `String(x)` is exact: "13", "-16.5" or "11/12". `Number(x)` rounds. */
export class Exact {
  readonly numerator: bigint;
  /** The denominator is always positive. */
  readonly denominator: bigint;

  constructor({ numerator, denominator }: Rational) {
    this.numerator = numerator;
    this.denominator = denominator;
  }

  /**
   * The exact value, as a decimal if that ends, and otherwise as a fraction.
   * @example
   * console.log(String(solveSync({ maximize: { x: "11/12" }, bounds: { x: "binary" } }).objective)); // 11/12
   */
  toString(): string {
    return formatRational(this);
  }

  /**
   * The value, rounded to a double.
   * @example
   * console.log(Number(solveSync({ maximize: { x: "2/3" }, bounds: { x: "binary" } }).objective)); // 0.6666666666666666
   */
  valueOf(): number {
    return approximate(this.numerator, this.denominator);
  }

  /**
   * JSON gets the exact value, as a string.
   * @example
   * console.log(JSON.stringify(solveSync({ maximize: { x: "3/4" }, bounds: { x: "binary" } }).objective)); // "0.75"
   */
  toJSON(): string {
    return formatRational(this);
  }
}
