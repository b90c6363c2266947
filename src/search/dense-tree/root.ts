/**
 * Work at the root, while the main search is parked: cuts, and heuristics in search of good points. Each function leaves
 * the root solved, and returns true if it has proved that nothing below the cutoff remains.
 */
import type { Steps } from "../../core/work.js";
import type { Heuristic } from "./kernels/exports.js";
import { passWork, type Run, STEP_WORK, searchUntil } from "./run.js";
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
export function* solveRoot(run: Run): Steps<boolean> {
  run.tree.suspend();
  return (yield* searchUntil(run, Infinity)) === "finished";
}

/** Adds rounds of cuts for as long as they raise the bound. */
export function* addCuts(run: Run): Steps<boolean> {
  const { tree } = run;
  const first = tree.rootBound();
  const longest = 20 + Math.ceil(tree.freeColumns() / 10);
  let work = STEP_WORK;
  for (let round = 0, stalls = 0; round < MOST_ROUNDS && stalls < MOST_STALLS; round++) {
    const before = tree.rootBound();
    yield work;
    const started = tree.work();
    const added = tree.cut(longest);
    work = tree.work() - started;
    if (yield* solveRoot(run)) return true;
    if (added === 0) return false;
    const progresses = tree.rootBound() - before > LEAST_PROGRESS * (tree.rootBound() - first) + 1e-3;
    stalls = progresses ? 0 : stalls + 1;
  }
  tree.purgeCuts();
  return yield* solveRoot(run);
}

/** Takes all cuts out again if they have done little for the bound, which was `uncut` without them. */
export function* reviewCuts(run: Run, uncut: number): Steps<boolean> {
  const { tree } = run;
  const gap = tree.limit() === Infinity ? 1 : tree.limit() + 1 - uncut;
  if (tree.cutCount() === 0 || tree.rootBound() - uncut >= LEAST_CLOSED * gap) return false;
  tree.dropCuts();
  return yield* solveRoot(run);
}

/** Searches the current node's box as a program of its own, with this much work. Its bounds say nothing about the whole. */
function* searchApart(run: Run, work: number): Steps<void> {
  const { tree, incumbent, budget, options } = run;
  yield passWork(run.program);
  const pointsOnly = { cutoff: () => incumbent.cutoff(), offer: run.offer, raise: () => {} };
  const part = { program: tree.node(), incumbent: pointsOnly, budget, options: { onNodes: options.onNodes } };
  let left = work;
  for (const step of run.searchAside(withoutFixedColumns(part))) {
    yield step;
    left -= step;
    if (left < 0) break;
  }
}

/** Takes each kind of heuristic. The core of promising columns doubles with each visit. */
export function* findPoints(run: Run, visit: number): Steps<boolean> {
  const { tree, program, options } = run;
  if (options.heuristics === false) return false;
  const work = tree.work() * (visit === 0 ? FIRST_HEURISTIC_SHARE : HEURISTIC_SHARE);
  const coreSize = (10 + program.rows.length) * 2 ** visit;
  for (const kind of ["dive", "core", "neighbourhood"] satisfies Heuristic[]) {
    if (kind === "core" && 2 * coreSize > tree.freeColumns()) continue;
    if (kind === "neighbourhood" && !run.best) continue;
    tree.startHeuristic(kind, coreSize, run.best);
    const end = tree.work() + work;
    if (kind !== "dive" && isMostlyFixed(run)) yield* searchApart(run, work);
    else while ((yield* searchUntil(run, end)) === "stuck") tree.close();
    if (yield* solveRoot(run)) return true;
  }
  return false;
}
