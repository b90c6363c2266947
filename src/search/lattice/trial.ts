/**
 * One trial for a point: perturb the basis, improve it by BKZ, and enumerate the likeliest part of the tree. Pruning lowers the
 * cost of a search far more than its chance of success, so many trials on different bases beat one full search (Gama, Nguyen and
 * Regev's extreme pruning). A trial proves nothing.
 */
import { type Budget, spend, type Task } from "../../core/budget.js";
import type { Point } from "../../core/program.js";
import { pointAt } from "./embed.js";
import { type Lattice, type LatticeBasis, type Visitor, withLattice } from "./kernels/lattice.js";
import { prunedProfile } from "./pruning.js";
import { costOf, isInside, pointCheckWork, type Region } from "./region.js";

/** The settings of a trial, which each trial adjusts for the next. */
export interface Tuning {
  readonly blockSize: number;
  /** The beam, or the nodes to keep on a level, is multiplied by this, since the Gaussian heuristic's counts are off by some factor. */
  readonly beam: number;
  /** The squared length that points are looked for within. */
  readonly radius: number;
}

export interface LatticeTrial {
  readonly region: Region;
  readonly basis: LatticeBasis;
  /** The most that a point may cost. */
  readonly most: bigint;
  readonly tuning: Tuning;
  /** About how much work the trial should take. */
  readonly work: number;
  /** The seed for perturbing the basis, or 0 to leave the basis as it is. */
  readonly seed: number;
}

export interface TrialOutput {
  readonly point?: Point;
  /** The improved basis and its orthogonal parts' squares, unless doubles failed. */
  readonly reduced?: { readonly vectors: Float64Array; readonly squares: Float64Array };
  readonly tuning: Tuning;
  readonly work: number;
}

/** The share of the work that goes on reduction, and the tours that it is to allow. */
const REDUCTION_SHARE = 0.35;
const TOURS = { fewest: 2, most: 4 };
const BLOCK = { first: 8, step: 2 };
export const NODE_WORK = 16;
/** The enumeration may take this many times the nodes that it was meant to. */
const OVERRUN = 3;
/** The most that `shake` changes a weight by, and that one trial changes the beam or the radius by. */
const SHAKE = 0.2;
const BEAM_STEP = 4;
const RADIUS_STEP = 1.04;

/** Perturbs the basis by one tour of BKZ under slightly wrong weights. Later tours then arrive at another basis, which is as good. */
function shake({ weights, reduce }: Lattice, blockSize: number, seed: number): boolean {
  const right = weights.slice();
  let state = seed;
  for (let l = 0; l < weights.length; l++) {
    state = (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x9e3779b9) | 0;
    weights[l] *= 1 + (SHAKE * state) / 2 ** 31;
  }
  const isSound = reduce() && reduce(blockSize);
  weights.set(right);
  return isSound;
}

/** Runs tours until their share of the work is spent. Returns the block size for the next, or undefined if doubles fail. */
function improve(lattice: Lattice, { basis, tuning, work, seed }: LatticeTrial, { meter }: Budget): number | undefined {
  const end = meter.work + REDUCTION_SHARE * work;
  let { blockSize } = tuning;
  if ((seed !== 0 && !shake(lattice, blockSize, seed)) || !lattice.reduce()) return undefined;
  while (meter.work < end) {
    const before = meter.work;
    if (!lattice.reduce(blockSize)) return undefined;
    const tours = (REDUCTION_SHARE * work) / (meter.work - before);
    if (tours < TOURS.fewest) blockSize = Math.max(BLOCK.first, blockSize - BLOCK.step);
    else if (blockSize >= basis.count) break;
    else if (tours > TOURS.most) blockSize += BLOCK.step;
  }
  return blockSize;
}

/** A typical point's squared length. A binary adds exactly 1. A wider range adds its mean, and a deviation is allowed for those. */
function typicalSquare({ spans, rows }: Region): number {
  const widths = [...spans, ...rows.map(({ lower, upper }) => upper - lower)].map(Number).filter((width) => width > 0);
  const mean = widths.reduce((sum, width) => sum + 1 / 3 + 2 / (3 * width), 0);
  return Math.min(widths.length, mean + 0.4 * Math.sqrt(widths.filter((width) => width > 1).length)) + 1e-3;
}

export const firstTuning = (region: Region): Tuning => ({
  blockSize: BLOCK.first,
  beam: 4,
  radius: typicalSquare(region),
});

function runTrial(trial: LatticeTrial, budget: Budget): TrialOutput {
  const { region, basis, most, work } = trial;
  const { count, ranged } = basis;
  const { meter } = budget;
  const started = meter.work;
  let { tuning } = trial;
  let point: Point | undefined;
  const visit: Visitor = (offsets) => {
    const found = pointAt(region, offsets);
    spend(budget, pointCheckWork(region));
    if (costOf(region, found) <= most && isInside(region, found)) point = found;
    return point !== undefined;
  };
  const reduced = withLattice(basis, budget, (lattice) => {
    const blockSize = improve(lattice, trial, budget);
    if (blockSize === undefined) return undefined;
    const nodes = ((1 - REDUCTION_SHARE) * work) / NODE_WORK;
    const beam = (tuning.beam * nodes) / count;
    const radius = Math.max(1e-9, tuning.radius - lattice.squares[count]);
    const profile = prunedProfile(lattice.squares, radius, beam, budget);
    const before = meter.work;
    lattice.findPoints(profile.bounds, OVERRUN * nodes, visit);
    const spare = Math.max(1 / BEAM_STEP, Math.min(BEAM_STEP, (nodes * NODE_WORK) / (1 + meter.work - before)));
    // Where the beam has cut nothing off, only a larger sphere has more to find.
    tuning =
      Math.max(...profile.nodes) > beam / 2 || spare < 1
        ? { ...tuning, blockSize, beam: tuning.beam * spare }
        : { ...tuning, blockSize, radius: Math.min(ranged + 1e-3, tuning.radius * RADIUS_STEP) };
    return { vectors: lattice.vectors.slice(), squares: lattice.squares.slice() };
  });
  return { point, reduced, tuning, work: meter.work - started };
}

export const trialTask: Task<LatticeTrial, TrialOutput> = { name: "trial", run: runTrial };
