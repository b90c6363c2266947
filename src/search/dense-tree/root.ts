/**
 * The dense tree's cuts and heuristics, which run at the root while the main search is parked. Each exported function leaves the root
 * solved, and returns true if it has proved that nothing below the cutoff remains.
 */
import type { Steps } from "../../core/work.js";
import type { DenseHeuristic } from "./kernels/exports.js";
import { type DenseMip, MOST_STEP_WORK, passWork, searchUntil } from "./mip.js";
import { isMostlyFixed, withoutFixedColumns } from "./shrink.js";

const MOST_ROUNDS = 50;
/** Cutting ends after this many rounds in a row that each add less than this share to what the cuts have gained. */
const MOST_STALLS = 2;
const LEAST_PROGRESS = 0.05;
/** Cuts slow every node down, so they stay only if they close this share of the gap. */
const LEAST_CLOSED = 0.25;
/** What one heuristic may take, as a share of the work so far. */
const FIRST_HEURISTIC_SHARE = 0.35;
const HEURISTIC_SHARE = 0.05;

/** Goes back to the root, where a better cutoff may fix more columns. */
export function* solveRoot(mip: DenseMip): Steps<boolean> {
  mip.tree.suspend();
  return (yield* searchUntil(mip, Infinity)) === "finished";
}

/** Adds rounds of cuts for as long as they raise the bound. */
export function* addCuts(mip: DenseMip): Steps<boolean> {
  const { tree } = mip;
  const first = tree.rootBound();
  const longest = 20 + Math.ceil(tree.freeColumns() / 10);
  let work = MOST_STEP_WORK;
  for (let round = 0, stalls = 0; round < MOST_ROUNDS && stalls < MOST_STALLS; round++) {
    const before = tree.rootBound();
    yield work;
    const started = tree.work();
    const added = tree.cut(longest);
    work = tree.work() - started;
    if (yield* solveRoot(mip)) return true;
    if (added === 0) return false;
    const progresses = tree.rootBound() - before > LEAST_PROGRESS * (tree.rootBound() - first) + 1e-3;
    stalls = progresses ? 0 : stalls + 1;
  }
  tree.purgeCuts();
  return yield* solveRoot(mip);
}

/** Takes all cuts out again if they have done little for the bound, which was `uncut` without them. */
export function* reviewCuts(mip: DenseMip, uncut: number): Steps<boolean> {
  const { tree } = mip;
  const gap = tree.limit() === Infinity ? 1 : tree.limit() + 1 - uncut;
  if (tree.cutCount() === 0 || tree.rootBound() - uncut >= LEAST_CLOSED * gap) return false;
  tree.dropCuts();
  return yield* solveRoot(mip);
}

/** Searches the current node as a sub-MIP, for about this much work. Its points are passed on, but not its bounds. */
function* searchNodeAsSubMip(mip: DenseMip, work: number): Steps<void> {
  const { tree, incumbent, budget, options } = mip;
  yield passWork(mip.program);
  const pointsOnly = { cutoff: () => incumbent.cutoff(), offer: mip.offer, raise: () => {} };
  const part = { program: tree.node(), incumbent: pointsOnly, budget, options: { onNodes: options.onNodes } };
  let left = work;
  for (const step of mip.searchSubMip(withoutFixedColumns(part))) {
    yield step;
    left -= step;
    if (left < 0) break;
  }
}

/** Runs a dive, a search of the core (the columns of least reduced cost), and RINS. The core doubles in size with each visit. */
export function* findPoints(mip: DenseMip, visit: number): Steps<boolean> {
  const { tree, program, options } = mip;
  if (options.heuristics === false) return false;
  const work = tree.work() * (visit === 0 ? FIRST_HEURISTIC_SHARE : HEURISTIC_SHARE);
  const coreSize = (10 + program.rows.length) * 2 ** visit;
  for (const kind of ["dive", "core", "rins"] satisfies DenseHeuristic[]) {
    if (kind === "core" && 2 * coreSize > tree.freeColumns()) continue;
    if (kind === "rins" && !mip.best) continue;
    tree.startHeuristic(kind, coreSize, mip.best);
    const end = tree.work() + work;
    if (kind !== "dive" && isMostlyFixed(mip)) yield* searchNodeAsSubMip(mip, work);
    else while ((yield* searchUntil(mip, end)) === "stuck") tree.close();
    if (yield* solveRoot(mip)) return true;
  }
  return false;
}
