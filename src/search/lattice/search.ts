/** Searches one region. Pruned trials look for points and improve the basis, until a full enumeration is cheap beside their work. */
import { runBatch } from "../../core/batches.js";
import { type Budget, spend } from "../../core/budget.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { reducedEmbedding, withVectors } from "./embed.js";
import { exhaust, proofWork, type RegionIncumbent } from "./exhaust.js";
import { latticeBytes, withLattice } from "./kernels/lattice.js";
import type { Region } from "./region.js";
import { firstTuning, type TrialOutput, trialTask } from "./trial.js";

/** The full enumeration starts once it is expected to take no more than this many times the work of the trials so far. */
const PROOF_RATIO = 3;
/** A trial takes `share` of the work so far. From `large` on it grows slowly, since another basis is worth more than a wider beam. */
const TRIAL = { least: MILLISECOND, share: 1 / 3, large: 120 * MILLISECOND, slowShare: 1 / 100 };
/** Trials of `from` work or more run side by side, in as many pairs as the square root of the work so far over `growth`. */
const BATCH = { from: 20 * MILLISECOND, growth: 500 * MILLISECOND, most: 64 };

/** How good a basis is: the logarithm of the volume of its last half. The larger that is, the smaller the enumeration's tree. */
const merit = ({ reduced }: TrialOutput): number =>
  reduced
    ? reduced.squares.subarray(reduced.squares.length >> 1, -1).reduce((sum, square) => sum + Math.log(square), 0)
    : -Infinity;

/** True once no point of the region is still wanted. False if doubles fail, or once the trials have taken `allowance`. */
export function* searchRegion(
  region: Region,
  wanted: RegionIncumbent,
  allowance: number,
  budget: Budget,
): Steps<boolean> {
  let embedding = yield* reducedEmbedding(region, budget);
  let squares: Float64Array | undefined = withLattice(embedding.basis, budget, (lattice) =>
    lattice.reduce() ? lattice.squares.slice() : undefined,
  );
  let canProve = true;
  let tuning = firstTuning(region);
  for (let [spent, seed] = [0, 0]; wanted.least() <= wanted.most(); ) {
    if (!squares) return false;
    const { basis } = embedding;
    if (canProve && (basis.count < 2 || proofWork(basis, squares, budget) < PROOF_RATIO * (spent + TRIAL.least))) {
      if (yield* exhaust(region, basis, wanted, budget)) return true;
      canProve = false;
    }
    if (spent > allowance || basis.count < 2) return false;
    const work = Math.max(TRIAL.least, Math.min(TRIAL.share * spent, TRIAL.large + TRIAL.slowShare * spent));
    const size = work < BATCH.from ? 1 : Math.min(BATCH.most, 2 * Math.ceil(Math.sqrt(spent / BATCH.growth)));
    const trial = { region, basis, most: wanted.most(), tuning, work };
    const trials = Array.from({ length: size }, () => ({ ...trial, seed: size > 1 ? ++seed : 0 }));
    const outputs: TrialOutput[] = [];
    yield* runBatch(trialTask, { inputs: trials, work: size * work, bytes: latticeBytes(basis) }, budget, (output) => {
      if (output.point) wanted.offer(output.point);
      spend(budget, output.work);
      spent += output.work;
      outputs.push(output);
      return wanted.least() <= wanted.most();
    });
    if (wanted.least() > wanted.most()) return true;
    const best = outputs.reduce((kept, output) => (merit(output) > merit(kept) ? output : kept));
    if (!best.reduced) return false;
    ({ tuning } = best);
    squares = best.reduced.squares;
    embedding = withVectors(region, embedding, best.reduced.vectors, budget);
  }
  return true;
}
