// Branch and bound, as the host sees it. src/wasm/branch/tree.ts is the other side.
import { Arena, take, Vector } from "./memory";
import { newProblem, prepare } from "./problem";
import { close, globalBound, newTree, plant, Status, search, split, Tree } from "./tree";

/** The head of the host's block. After `top` come the addresses of the arrays that the host reads and writes. */
@unmanaged
class Session extends Arena {
  cost: Vector<f64>;
  rootLower: Vector<f64>;
  rootUpper: Vector<f64>;
  start: Vector<i32>;
  column: Vector<i32>;
  entry: Vector<f64>;
  priority: Vector<f64>;
  lower: Vector<f64>;
  upper: Vector<f64>;
  point: Vector<f64>;
  tree: Tree;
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
  session.cost = problem.cost;
  session.rootLower = problem.lower;
  session.rootUpper = problem.upper;
  session.start = problem.start;
  session.column = problem.column;
  session.entry = problem.entry;
  session.priority = tree.brancher.priority;
  session.lower = tree.relaxation.box.lower;
  session.upper = tree.relaxation.box.upper;
  session.point = tree.relaxation.point;
  session.tree = tree;
}

/** Starts at the root, once the host has filled the problem in. Tableaux may use the memory up to `end`. */
export function branchStart(session: Session, end: usize): void {
  prepare(session.tree.problem);
  session.tree.brancher.trialShare = 0.5;
  plant(session.tree, session.top, end);
}

export function branchSetLimit(session: Session, limit: f64): void {
  session.tree.problem.limit = limit;
}

/** Searches for about `work` nanoseconds. */
export function branchSearch(session: Session, work: f64): Status {
  const problem = session.tree.problem;
  problem.deadline = problem.work + work;
  return search(session.tree);
}

export function branchClose(session: Session): void {
  close(session.tree);
}

export function branchSplit(session: Session, column: i32, below: f64): void {
  split(session.tree, column, below + 0.5, true);
}

export function branchBound(session: Session): f64 {
  return globalBound(session.tree);
}

export function branchNodes(session: Session): f64 {
  return session.tree.nodes;
}

/** Writes where the current tableau has each variable: -1 at its upper bound, 1 at its lower, 0 in the basis. */
export function branchBasis(session: Session, places: Vector<i8>): void {
  const tableau = session.tree.tableau;
  const variables = tableau.problem.columns + tableau.problem.givenRows;
  for (let j = 0; j < variables; j++) places[j] = 1;
  for (let i = 0; i < tableau.height; i++) if (tableau.basic[i] < variables) places[tableau.basic[i]] = 0;
  for (let k = 0; k < tableau.width; k++) {
    if (tableau.nonbasic[k] < variables && tableau.direction[k] < 0) places[tableau.nonbasic[k]] = -1;
  }
}
