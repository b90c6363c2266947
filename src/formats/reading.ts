/** The state that every reader keeps: its checks of the time limit, its warnings, and whether it snaps rounded numbers. */
import { type Budget, type Pace, pacer, unlimited } from "../core/budget.js";
import { formatRational, type Rational } from "../core/rational.js";
import type { Model } from "../model/model.js";
import { quote } from "../model/quote.js";
import { parseDecimal } from "./number.js";
import { snapped } from "./snap.js";

export interface SnapOptions {
  /**
   * Whether a number that looks rounded, such as 0.3333333333333333, is read as what it was rounded from. By default a spec's
   * numbers are and a text's are not, with a warning either way.
   */
  readonly snap?: boolean;
}

export interface ReadOptions extends SnapOptions {
  readonly budget?: Pick<Budget, "check">;
}

const EXAMPLES = 3;
/** A numeral longer than this needs bigint arithmetic, whose work is counted on top of its characters. */
const SHORT_NUMERAL = 15;
const SNAPPED = "Numbers that look rounded are read as what they were rounded from";

const UNSNAPPED = "Numbers that look rounded are read as they are written; --snap, or the option snap, would read";

export class Reading {
  readonly pace: Pace;
  readonly #snap: boolean | undefined;
  #warnings: Map<string, Set<string>> | undefined;

  constructor({ snap, budget = unlimited }: ReadOptions = {}) {
    this.pace = pacer(budget);
    this.#snap = snap;
  }

  /** Each message is given once, with the first few names that it applies to. */
  warn(message: string, name?: string): void {
    this.#note(message, name === undefined ? name : quote(name));
  }

  warnings(): string[] {
    if (!this.#warnings) return [];
    return Array.from(this.#warnings, ([message, examples]) => {
      const { size } = examples;
      const more = size > EXAMPLES ? ` and ${size - EXAMPLES} more` : "";
      return size === 0 ? message : `${message}: ${[...examples].slice(0, EXAMPLES).join(", ")}${more}`;
    });
  }

  /** The value of a numeral in a text, or of a double as it prints; undefined if it is no numeral. */
  decimal(numeral: string, isDouble = false): Rational | undefined {
    if (numeral.length > SHORT_NUMERAL) this.pace(numeral.length * (100 + (numeral.length >> 6)));
    const value = parseDecimal(numeral);
    const meant = value && this.#snap !== false && snapped(numeral, value, isDouble);
    if (!meant) return value;
    const example = `${numeral.replace(/^\+/, "").slice(0, 40)} as ${formatRational(meant)}`;
    if (isDouble) this.#note(`${SNAPPED}, unless snap is false`, example);
    else if (this.#snap) this.#note(SNAPPED, example);
    else this.#note(UNSNAPPED, example);
    return isDouble || this.#snap ? meant : value;
  }

  #note(message: string, example: string | undefined): void {
    this.#warnings ??= new Map();
    const examples = this.#warnings.get(message) ?? new Set();
    this.#warnings.set(message, example === undefined ? examples : examples.add(example));
  }
}

export const withWarnings = (model: Model, reading: Reading): Model => ({
  ...model,
  warnings: [...model.warnings, ...reading.warnings()],
});
