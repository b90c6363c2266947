// Branch and bound, as the host sees it. src/wasm/branch is the other side.
//
// A session starts in the main search. `branchSuspend` parks that and goes back to the root, where the host may add
// cuts and take detours; `branchResume` goes on with the parked nodes, or starts afresh.
import { startFirstTableau, startRebuilding } from "./basis";
import { jumpTo } from "./box";
import { purge } from "./cuts/pool";
import { newSeparator, Separator, separate } from "./cuts/separate";
import { confineToAgreement, confineToCore } from "./detour";
import { Arena, take, Vector } from "./memory";
import { findLocks } from "./points";
import { newProblem, prepare } from "./problem";
import { close, newSearch, run, Search, Status } from "./search";
import { depthWorth, subtreeWork } from "./subtrees";
import { fork } from "./tableau";
import { beginRoot, discardAll, globalBound, newTree, parkAll, plant, split, Tree } from "./tree";

/** The head of the host's block. After `top` come the addresses of the arrays that the host reads and writes. */
@unmanaged
class Session extends Arena {
  cost: Vector<f64>;
  rootLower: Vector<f64>;
  rootUpper: Vector<f64>;
  start: Vector<i32>;
  column: Vector<i32>;
  entry: Vector<f64>;
  scale: Vector<f64>;
  priority: Vector<f64>;
  lower: Vector<f64>;
  upper: Vector<f64>;
  point: Vector<f64>;
  tree: Tree;
  search: Search;
  separator: Separator;
}

/** Lays out everything but the tableaux, from `session` on. */
export function branchOpen(
  session: Session,
  columns: i32,
  rows: i32,
  rowCapacity: i32,
  entryCapacity: i32,
  nodes: i32,
  changes: i32,
): void {
  session.top = changetype<usize>(session);
  take(session, offsetof<Session>());
  const problem = newProblem(session, columns, rows, rowCapacity, entryCapacity);
  const tree = newTree(session, problem, nodes, changes);
  session.tree = tree;
  session.search = newSearch(session, tree);
  session.separator = newSeparator(session, problem);
  session.cost = problem.cost;
  session.rootLower = problem.lower;
  session.rootUpper = problem.upper;
  session.start = problem.start;
  session.column = problem.column;
  session.entry = problem.entry;
  session.scale = problem.scale;
  session.priority = tree.brancher.priority;
  session.lower = tree.relaxation.box.lower;
  session.upper = tree.relaxation.box.upper;
  session.point = session.search.points.point;
}

/** Starts at the root, once the host has filled the problem in. Tableaux may use the memory up to `end`. */
export function branchStart(session: Session, end: usize): void {
  prepare(session.tree.problem);
  findLocks(session.search.points, session.tree.problem);
  plant(session.tree, session.top, end);
}

export function branchSetLimit(session: Session, limit: f64): void {
  session.tree.problem.limit = limit;
}

/** Searches for about `work` nanoseconds. */
export function branchSearch(session: Session, work: f64): Status {
  const problem = session.tree.problem;
  problem.deadline = problem.work + work;
  return run(session.search);
}

export function branchClose(session: Session): void {
  close(session.tree);
}

export function branchSplit(session: Session, column: i32, below: f64): void {
  split(session.tree, column, below + 0.5, true);
}

/** Parks the main search, or ends a detour. The root is then the current node, and is offered once it is solved. */
export function branchSuspend(session: Session): void {
  const tree = session.tree;
  if (tree.tableau !== tree.root) tree.relaxation.builder.isBuilding = false;
  if (tree.open === tree.main) parkAll(tree);
  discardAll(tree, tree.detour);
  tree.open = tree.detour;
  beginRoot(tree);
  session.search.dives = false;
  session.search.offerDepth = 0;
  session.search.offeredAt = -1;
}

/** At the solved root: drops slack cuts, and adds new ones, Gomory's with at most `longest` terms. Returns how many. */
export function branchCut(session: Session, longest: i32): i32 {
  const tree = session.tree;
  const box = tree.relaxation.box;
  purge(tree.root);
  const added = separate(session.separator, tree.root, box, longest);
  // The box learns the new rows' sides.
  jumpTo(box, box.origin);
  startRebuilding(tree.relaxation.builder, tree.root, tree.problem.rowCapacity);
  return added;
}

/** At the solved root: drops slack cuts. */
export function branchPurgeCuts(session: Session): void {
  purge(session.tree.root);
}

/** At the root: drops every cut. */
export function branchDropCuts(session: Session): void {
  const tree = session.tree;
  tree.problem.rows = tree.problem.givenRows;
  startFirstTableau(tree.relaxation.builder, changetype<usize>(tree.root));
}

/** Leaves the solved root for a detour: 0 dives, 1 searches a core of `size` columns, 2 searches near `point`. */
export function branchDetour(session: Session, kind: i32, size: i32): void {
  const tree = session.tree;
  if (kind === 1) confineToCore(tree.relaxation, tree.root, size);
  if (kind === 2) confineToAgreement(tree.relaxation, tree.root, session.point);
  tree.tableau = fork(tree.root);
  tree.brancher.trialShare = 0;
  session.search.dives = kind === 0;
  session.search.offerDepth = -1;
}

/** Leaves the root for the main search: where it was parked, or from the root again. */
export function branchResume(session: Session, afresh: bool): void {
  const tree = session.tree;
  tree.open = tree.main;
  tree.isBusy = afresh;
  if (afresh) discardAll(tree, tree.main);
  tree.brancher.trialShare = 0.5;
  session.search.offerDepth = -1;
}

/** From now on, nodes are offered if subtrees at their depth take at least `work`. */
export function branchOfferAbove(session: Session, work: f64): void {
  session.search.offerDepth = depthWorth(session.search.subtrees, work);
}

/** Answers the question with this index in src/wasm/branch/kernels.ts. */
export function branchFigure(session: Session, question: i32): f64 {
  const tree = session.tree;
  const problem = tree.problem;
  if (question === 0) return globalBound(tree);
  if (question === 1) return tree.rootBound;
  if (question === 2) return tree.nodes;
  if (question === 3) return problem.work;
  if (question === 4) return subtreeWork(session.search.subtrees, tree.node.depth);
  if (question === 5) return problem.rows;
  if (question === 6) return problem.limit;
  let free = 0;
  for (let j = 0; j < problem.columns; j++) free += i32(session.lower[j] < session.upper[j]);
  return free;
}

/** Writes where the current tableau has each variable: -1 at its upper bound, 1 at its lower, 0 in the basis. */
export function branchBasis(session: Session, places: Vector<i8>): void {
  const tableau = session.tree.tableau;
  const columns = tableau.problem.columns;
  const variables = columns + tableau.problem.givenRows;
  for (let j = 0; j < variables; j++) places[j] = i8(j < columns);
  for (let i = 0; i < tableau.height; i++) if (tableau.basic[i] < variables) places[tableau.basic[i]] = 0;
  for (let k = 0; k < tableau.width; k++) {
    if (tableau.nonbasic[k] < variables) places[tableau.nonbasic[k]] = tableau.direction[k] < 0 ? -1 : 1;
  }
}
