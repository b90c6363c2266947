/** The full enumeration of a region, which misses no point. Its subtrees are tasks that any thread or machine can run. */
import { batchSize, runBatch } from "../../core/batches.js";
import { attempt, type Budget, spend, type Task } from "../../core/budget.js";
import type { Point } from "../../core/program.js";
import { MILLISECOND, type Steps } from "../../core/work.js";
import { pointAt } from "./embed.js";
import { type LatticeBasis, latticeBytes, type Orthogonal, type Subtrees, withLattice } from "./kernels/lattice.js";
import { wholeProfile } from "./pruning.js";
import { costOf, isInside, pointCheckWork, type Region } from "./region.js";
import { orthogonalise } from "./rigour.js";
import { NODE_WORK } from "./trial.js";

/** The costs that are still wanted in a region, and where its points go. */
export interface RegionIncumbent {
  least(): bigint;
  most(): bigint;
  /** Whether every point is wanted, and not only the best. A point may then be offered more than once. */
  readonly isEvery?: boolean;
  offer(point: Point): void;
}

interface Input {
  readonly region: Region;
  readonly basis: LatticeBasis;
  readonly orthogonal: Orthogonal;
  readonly subtrees: Subtrees;
  readonly least: bigint;
  readonly most: bigint;
  readonly isEvery?: boolean;
  readonly allowance: number;
}

interface Output {
  readonly points: readonly Point[];
  /** Whether it ended within its allowance, and whether the doubles held up. The search is a proof only if both are so. */
  readonly isFinished: boolean;
  readonly isSound: boolean;
  readonly work: number;
}

function searchSubtrees(input: Input, budget: Budget): Output {
  const { region, basis, orthogonal, subtrees, least, isEvery, allowance } = input;
  let points: Point[] = [];
  let { most } = input;
  let isSound = true;
  const isFinished = attempt(budget, allowance, (allowed) => {
    isSound = withLattice(basis, allowed, (lattice) =>
      lattice.findAll(orthogonal, subtrees, (offsets) => {
        const point = pointAt(region, offsets);
        const cost = costOf(region, point);
        if (cost <= most && isInside(region, point)) {
          if (isEvery) points.push(point);
          else [points, most] = [[point], cost - 1n];
        }
        spend(allowed, pointCheckWork(region));
        return most < least;
      }),
    );
  });
  return { points, isFinished, isSound, work: budget.meter.work };
}

export const subtreeTask: Task<Input, Output> = { name: "subtrees", run: searchSubtrees };

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** The work for each node of the tree. It is doubled because a node's children are tested too, and about half of them fail. */
const nodeWork = ({ ranged }: LatticeBasis): number => 2 * (NODE_WORK + ranged / 2);

/** The expected work of `exhaust` on a basis whose orthogonal vectors have these squared lengths. */
export const proofWork = (basis: LatticeBasis, squares: Float64Array, budget: Budget): number =>
  10 * basis.count ** 2 * basis.width + nodeWork(basis) * sum(wholeProfile(squares, basis.ranged, budget).nodes);

const TASK_WORK = 30 * MILLISECOND;
const MOST_TASKS = 2 ** 16;
/** A task is dealt this many subtrees, which evens out their sizes. */
const SUBTREES_PER_TASK = 50;
const PATIENCE = 6;

/** Offers the best point of the region, or every one, and returns true; or false, if doubles cannot prove that. */
export function* exhaust(region: Region, basis: LatticeBasis, wanted: RegionIncumbent, budget: Budget): Steps<boolean> {
  const orthogonal = orthogonalise(basis, budget);
  if (!orthogonal) return false;
  if (basis.count === 0) {
    const point = pointAt(region, basis.vectors);
    if (isInside(region, point)) wanted.offer(point);
    return true;
  }
  const { nodes } = wholeProfile(orthogonal.squares, basis.ranged, budget);
  const work = nodeWork(basis) * sum(nodes);
  const wantedParts = Math.min(MOST_TASKS, Math.ceil(work / TASK_WORK));
  const level = nodes.findLastIndex((count) => count > SUBTREES_PER_TASK * wantedParts);
  const parts = level < 0 ? 1 : wantedParts;
  // A list is made in short steps, as it may be on the caller's thread.
  const size = wanted.isEvery ? 2 : batchSize(parts);
  let estimate = work / parts;
  let isProof = true;
  for (let done = 0; isProof && done !== parts && wanted.least() <= wanted.most(); ) {
    const count = Math.min(size, parts - done);
    const allowance = PATIENCE * estimate + MILLISECOND;
    const costs = { least: wanted.least(), most: wanted.most(), isEvery: wanted.isEvery };
    const common = { region, basis, orthogonal, ...costs, allowance };
    const inputs = Array.from({ length: count }, (_, k) => ({ ...common, subtrees: { level, part: done + k, parts } }));
    yield* runBatch(subtreeTask, { inputs, work: count * estimate, bytes: latticeBytes(basis) }, budget, (output) => {
      isProof &&= output.isSound;
      for (const point of output.points) wanted.offer(point);
      spend(budget, output.work);
      if (output.isFinished) done++;
      else estimate = allowance;
      return output.isFinished && wanted.least() <= wanted.most();
    });
  }
  return isProof;
}
