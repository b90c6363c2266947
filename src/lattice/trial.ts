/**
 * One try for a point: shake the basis, improve it by BKZ, and enumerate the likeliest part of the tree. A pruned search is
 * far cheaper than its chance of success is small, so many tries on different bases beat one whole search (Gama, Nguyen and
 * Regev's extreme pruning). A try proves nothing.
 */
import { type Budget, spend, type Task } from "../exact/budget.js";
import { dot } from "../exact/integer.js";
import type { Point } from "../exact/program.js";
import { type Basis, type Lattice, withLattice } from "../wasm/lattice.js";
import { pointAt } from "./embed.js";
import { prunedProfile } from "./pruning.js";
import { isInside, type Region } from "./region.js";

export interface Trial {
  readonly region: Region;
  readonly basis: Basis;
  /** The most that a point may cost. */
  readonly most: bigint;
  readonly blockSize: number;
  /** About the work that it is to take. */
  readonly work: number;
  /** 0 leaves the basis unshaken. */
  readonly seed: number;
}

export interface TrialOutput {
  readonly point?: Point;
  /** The improved basis and its orthogonal parts' squares, unless doubles failed. */
  readonly reduced?: { readonly vectors: Float64Array; readonly squares: Float64Array };
  readonly blockSize: number;
  readonly work: number;
}

/** The share of the work that goes on reduction, and the fewest tours that it is to allow. */
const REDUCTION_SHARE = 0.5;
const FEWEST_TOURS = 3;
const BLOCK_STEP = 2;
export const NODE_WORK = 16;
/** The enumeration may take this many times the nodes that it was meant to. */
const OVERRUN = 3;
const SHAKES = 4;

/** Moves a few vectors far forward. LLL then arrives at another basis, which is nearly as good. */
function shake({ vectors }: Lattice, { count, width }: Basis, seed: number): void {
  let state = seed;
  const random = (below: number): number => {
    state = (Math.imul(state, 0x2c1b3c6d) + 0x9e3779b9) | 0;
    return Math.floor((((state ^ (state >>> 15)) >>> 0) / 2 ** 32) * below);
  };
  for (let k = 0; k < SHAKES; k++) {
    const from = count - 1 - random(count / 2);
    const to = random(from / 2);
    const vector = vectors.slice(from * width, (from + 1) * width);
    vectors.copyWithin((to + 1) * width, to * width, from * width).set(vector, to * width);
  }
}

/** A point's squared length: that of a binary is always 1, and a wider range has a mean, to which a deviation is added. */
function typicalSquare({ spans, rows }: Region): number {
  const widths = [...spans, ...rows.map(({ lower, upper }) => upper - lower)].map(Number).filter((width) => width > 0);
  const mean = widths.reduce((sum, width) => sum + 1 / 3 + 2 / (3 * width), 0);
  return Math.min(widths.length, mean + 0.4 * Math.sqrt(widths.filter((width) => width > 1).length)) + 1e-3;
}

function runTrial({ region, basis, most, work, seed, ...trial }: Trial, budget: Budget): TrialOutput {
  const { count } = basis;
  const { meter } = budget;
  const started = meter.work;
  let { blockSize } = trial;
  let point: Point | undefined;
  const reduced = withLattice(basis, budget, (lattice) => {
    if (seed !== 0) shake(lattice, basis, seed);
    let isSound = lattice.reduce();
    while (isSound && meter.work - started < REDUCTION_SHARE * work) {
      const before = meter.work;
      isSound = lattice.reduce(blockSize);
      spend(budget, 2000);
      const tours = (REDUCTION_SHARE * work) / (meter.work - before);
      if (tours < FEWEST_TOURS / 2) blockSize = Math.max(2 * BLOCK_STEP, blockSize - BLOCK_STEP);
      else if (blockSize >= count) break;
      else if (tours > FEWEST_TOURS) blockSize += BLOCK_STEP;
    }
    if (!isSound) return undefined;
    const radius = typicalSquare(region) - lattice.squares[count];
    const nodes = ((1 - REDUCTION_SHARE) * work) / NODE_WORK;
    if (radius > 0) {
      const { bounds } = prunedProfile(lattice.squares, count, radius, (3 * nodes) / count, budget);
      lattice.findPoints(bounds, OVERRUN * nodes, (offsets) => {
        const found = pointAt(region, offsets);
        spend(budget, 50 * found.length * (2 + region.rows.length));
        if (region.base + dot(region.cost, found) <= most && isInside(region, found)) point = found;
        return point !== undefined;
      });
    }
    return { vectors: lattice.vectors.slice(), squares: lattice.squares.slice() };
  });
  return { point, reduced, blockSize, work: meter.work - started };
}

export const trialTask: Task<Trial, TrialOutput> = { name: "trial", run: runTrial };
