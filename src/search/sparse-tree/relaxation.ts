/** The sparse tree's linear relaxation with its cuts: in bigints, in doubles, and loaded into a simplex and a prover. */

import type { Budget } from "../../core/budget.js";
import { isInteger, type Program, type Row } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { floatLpOf } from "../../lp/float.js";
import { type Basis, type FloatLp, Simplex, type SimplexStatus } from "../../lp/kernels/simplex.js";
import { type FloatBounds, Prover } from "../../lp/proof.js";

export const STEP_WORK = 2 * MILLISECOND;

export class LpRelaxation {
  /** The given rows, and then the cuts. */
  program: Program;
  lp: FloatLp;
  simplex: Simplex;
  prover: Prover;
  readonly integers: Int32Array;
  readonly givenRows: number;
  readonly #budget: Budget;

  /** The caller must release `simplex`. */
  constructor(program: Program, lp: FloatLp, budget: Budget) {
    this.program = program;
    this.lp = lp;
    this.simplex = new Simplex(lp, budget);
    this.prover = new Prover(lp, budget);
    this.integers = Int32Array.from([...program.cost.keys()].filter((j) => isInteger(program, j)));
    this.givenRows = program.rows.length;
    this.#budget = budget;
  }

  /** Adds cuts, and drops those that `drops` names, whose slacks must be basic. If a new cut does not fit doubles, nothing changes. */
  changeCuts(added: readonly Row[], drops: (row: number) => boolean = () => false): void {
    const { cost, rows } = this.program;
    const stays = (i: number): boolean => i < this.givenRows || !drops(i);
    const kept = rows.filter((_, i) => stays(i));
    if (kept.length === rows.length && added.length === 0) return;
    const basis = this.simplex.basis().filter((_, j) => stays(j - cost.length));
    const program = { ...this.program, rows: [...kept, ...added.map((row) => ({ ...row, isCut: true }))] };
    const lp = floatLpOf(program, this.#budget);
    if (!lp) return;
    [this.program, this.lp] = [program, lp];
    this.simplex.release();
    this.simplex = new Simplex(this.lp, this.#budget);
    this.simplex.setBasis(basis);
    this.prover = new Prover(this.lp, this.#budget);
  }

  /**
   * Gives the simplex a node's bounds, and this basis or else its last. Only the integer columns take the bounds: those that
   * propagation gives the others are rounded outwards, and a vertex on them would be no vertex of the program.
   */
  enter({ lower, upper }: FloatBounds, basis?: Basis): void {
    const { simplex, integers } = this;
    for (let k = 0; k < integers.length; k++) {
      simplex.lower[integers[k]] = lower[integers[k]];
      simplex.upper[integers[k]] = upper[integers[k]];
    }
    if (basis) simplex.setBasis(basis);
    simplex.restart();
    this.#budget.meter.work += 300 + 2 * integers.length;
  }

  /** Solves until the objective passes `ceiling`. "unfinished" means that the simplex has stalled, or has used up `work`. */
  *solve(ceiling = Infinity, work = Infinity): Steps<SimplexStatus> {
    const end = this.#budget.meter.work + work;
    for (const last = this.simplex.pivots() + 1000 + 20 * this.lp.lower.length; ; yield STEP_WORK) {
      const outcome = this.simplex.solve({ ceiling, work: Math.min(STEP_WORK, work) });
      if (outcome !== "unfinished" || this.simplex.pivots() > last || this.#budget.meter.work > end) return outcome;
    }
  }
}
