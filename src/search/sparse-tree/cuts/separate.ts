/** One round of cuts: doubles propose many, the best are derived exactly, and those that differ enough are kept. */

import { approximate } from "../../../core/integer.js";
import type { Row } from "../../../core/program.js";
import { MILLISECOND, type Steps } from "../../../core/work.js";
import { fractionalIn, type SparseMip } from "../mip.js";
import { STEP_WORK } from "../relaxation.js";
import { type Conflicts, cliqueCuts, conflictsOf } from "./cliques.js";
import { deriveCut } from "./derive.js";
import { type CutPoint, cutPointOf, isNearUpper } from "./point.js";
import { polish } from "./polish.js";
import type { CutCandidate } from "./rounding.js";
import { pathCandidates, tableauCandidates } from "./sums.js";

const LEAST_EFFICACY = 1e-5;
/** The greatest cosine between two cuts of one round. */
const MOST_PARALLEL = 0.9;
const [SHORTEST_PATH, LONGEST_PATH] = [6, 40];
const MOST_CUTS = 300;
/** A cut goes once it has been slack for this many rounds. */
const OLD_AGE = 3;

/** A cut, with its coefficients as a unit vector. */
type Cut = { readonly row: Row; readonly direction: Float64Array; readonly efficacy: number };

function measured(row: Row, { program, values }: CutPoint): Cut {
  const entries = Float64Array.from(row.coefficients, Number);
  const length = Math.sqrt(entries.reduce((sum, a) => sum + a * a, 0));

  const side = approximate(row.upper as bigint, program.unit ?? 1n);
  const violation = entries.reduce((sum, a, k) => sum + a * values[row.columns[k]], -side);
  return { row, direction: entries.map((a) => a / length), efficacy: violation / length };
}

export class Separator {
  readonly #mip: SparseMip;
  readonly #conflicts: Conflicts;
  /** The most rows that one aggregation may add up. It grows for as long as a round has the work to try every starting row. */
  #path = SHORTEST_PATH;
  /** For each cut in the relaxation: the rounds for which it has been slack. */
  readonly #ages = new Map<Row, number>();

  constructor(mip: SparseMip) {
    this.#mip = mip;
    this.#conflicts = conflictsOf(mip);
  }

  /**
   * Returns cuts that the solved relaxation's point violates. Gomory's, from the tableau, are optional: they are long, and slow every
   * node.
   */
  *separate(withTableau: boolean): Steps<Row[]> {
    const mip = this.#mip;
    const { budget, lp } = mip;
    const point = cutPointOf(mip);
    if (fractionalIn(mip, point.values).length === 0) return [];
    const longest = 60 + lp.cost.length / 10;
    const allowance = 5 * MILLISECOND + 1000 * lp.rows.index.length;
    const cuts: Cut[] = [];
    const cliquesEnd = budget.meter.work + allowance;
    for (const row of cliqueCuts(mip, this.#conflicts, point.values)) {
      if (row) cuts.push(measured(row, point));
      budget.check();
      if (budget.meter.work > cliquesEnd) break;
    }
    const paths = pathCandidates(mip, point, this.#path);
    for (const source of withTableau ? [paths, tableauCandidates(mip, point, longest)] : [paths]) {
      const candidates = new Map<number, CutCandidate>();
      let end = budget.meter.work + allowance;
      for (const candidate of source) {
        if (candidate && !candidates.has(candidate.signature)) candidates.set(candidate.signature, candidate);
        budget.check();
        if (budget.meter.work > end) break;
      }
      if (source === paths)
        this.#path = Math.max(SHORTEST_PATH, Math.min(LONGEST_PATH, this.#path + (budget.meter.work > end ? -1 : 2)));
      yield STEP_WORK;
      end = budget.meter.work + allowance;
      const ranked = [...candidates.values()].sort((a, b) => b.efficacy - a.efficacy);
      for (const { recipe } of ranked.slice(0, 2 * MOST_CUTS)) {
        if (budget.meter.work >= end) break;
        const inequality = deriveCut(point.program, point.isWhole, recipe, budget);
        budget.meter.work += 600 * (inequality?.coefficients.size ?? 0);
        const row = inequality && polish(inequality, point.program, (j) => isNearUpper(point, j));
        if (row && row.columns.length <= ("value" in recipe.divisor ? 1 : 10) * longest)
          cuts.push(measured(row, point));
      }
      yield STEP_WORK;
    }
    return this.#select(cuts.filter(({ efficacy }) => efficacy > LEAST_EFFICACY));
  }

  /** Chooses the cuts of greatest efficacy for their length, of which no two are nearly parallel. */
  #select(cuts: Cut[]): Row[] {
    const { budget, lp } = this.#mip;
    const worth = ({ efficacy, row }: Cut): number => efficacy / Math.sqrt(10 + row.columns.length);
    // For each column, its entries in the cuts that have been chosen.
    const chosenIn = new Map<number, { cut: number; entry: number }[]>();
    const chosen: Row[] = [];
    let entries = 2000 + lp.rows.index.length / 2;
    for (const { row, direction } of cuts.sort((a, b) => worth(b) - worth(a))) {
      const cosines = new Float64Array(chosen.length);
      row.columns.forEach((j, k) => {
        for (const { cut, entry } of chosenIn.get(j) ?? []) cosines[cut] += entry * direction[k];
        budget.meter.work += 30 + 3 * (chosenIn.get(j)?.length ?? 0);
      });
      if (cosines.some((cosine) => cosine > MOST_PARALLEL)) continue;
      row.columns.forEach((j, k) => {
        if (!chosenIn.has(j)) chosenIn.set(j, []);
        chosenIn.get(j)?.push({ cut: chosen.length, entry: direction[k] });
      });
      entries -= row.columns.length;
      if (chosen.push(row) === MOST_CUTS || entries < 0) break;
    }
    return chosen;
  }

  /** Ages the cuts by one round, and returns a test for the rows that have been slack for too long. */
  slackCuts(): (row: number) => boolean {
    const { program, simplex, givenRows } = this.#mip.relaxation;
    const basis = simplex.basis();
    const ages = program.rows.map((row, i) => {
      const age = i >= givenRows && basis[program.cost.length + i] === 0 ? 1 + (this.#ages.get(row) ?? 0) : 0;
      if (i >= givenRows) this.#ages.set(row, age);
      return age;
    });
    return (row) => ages[row] >= OLD_AGE;
  }
}
