/**
 * Branch and bound in exact arithmetic: for the nodes that doubles cannot settle, and the programs they cannot hold.
 */

import { type Budget, spend } from "../../core/budget.js";
import { ceilDiv, floorDiv, gcdOf } from "../../core/integer.js";
import type { Program } from "../../core/program.js";
import type { Steps } from "../../core/work.js";
import { solveLp } from "../../lp/exact/simplex.js";
import type { Start } from "../../lp/exact/tableau.js";
import type { Incumbent } from "../problem.js";
import type { BranchOptions } from "./options.js";

/** The node continues as x[column] <= below and x[column] > below. None of its points costs less than `bound`. */
export interface Split {
  readonly column: number;
  readonly below: bigint;
  readonly bound: bigint;
  readonly start: Start;
}

const reaches = (bound: bigint, cutoff: bigint | undefined): boolean => cutoff !== undefined && bound >= cutoff;

/** Solves a node's relaxation exactly, and says how to split it, or that it holds nothing more of interest. */
export function solveNode(
  node: Program,
  start: Start,
  incumbent: Incumbent,
  budget: Budget,
  priority: readonly number[] = [],
): Split | "closed" | "unbounded" {
  const { status, tableau, point, objective } = solveLp(node, budget, start);
  if (status !== "optimal") return status === "infeasible" ? "closed" : status;
  const { determinant, basis, resting, upper } = tableau;
  const unit = gcdOf(node.cost) || 1n;
  const bound = unit * ceilDiv(objective, unit * determinant);
  if (reaches(bound, incumbent.cutoff())) return "closed";

  let candidates = [...point.keys()].filter((j) => point[j] % determinant !== 0n);
  if (candidates.length === 0) {
    if (incumbent.offer(point.map((value) => value / determinant))) return "closed";
    // The incumbent wants more than the rows say, so the other points of the box must be tried too.
    candidates = [...point.keys()].filter((j) => node.lower[j] === undefined || node.lower[j] !== node.upper[j]);
    if (candidates.length === 0) return "closed";
  }
  const column = candidates.reduce((best, j) => ((priority[j] ?? 0) > (priority[best] ?? 0) ? j : best));
  const value = floorDiv(point[column], determinant);
  const atUpper = [...resting.keys()].filter((j) => resting[j] === upper[j]);
  return { column, below: value === node.upper[column] ? value - 1n : value, bound, start: { basis, atUpper } };
}

interface OpenNode {
  readonly program: Program;
  readonly start: Start;
  readonly bound?: bigint;
}

/** Keeps `open` in order of falling bound, with the newest last among equals. */
function insert(open: OpenNode[], node: OpenNode, bound: bigint): void {
  let low = 0;
  for (let high = open.length; low < high; ) {
    const middle = (low + high) >> 1;
    if ((open[middle].bound ?? bound) >= bound) low = middle + 1;
    else high = middle;
  }
  open.splice(low, 0, node);
}

/** Past this many nodes, keeping them in order would cost more than solving them. */
const MOST_ORDERED = 100_000;

/** Best bound first while memory lasts, and depth first after that. */
export function* searchExactly(
  program: Program,
  incumbent: Incumbent,
  budget: Budget,
  options: BranchOptions,
): Steps<boolean> {
  const capacity = budget.memory / (400 + 32 * (program.cost.length + program.rows.length));
  const ordered: OpenNode[] = [{ program, start: { basis: [] } }];
  const plunge: OpenNode[] = [];
  let work = 10_000 + 100 * program.rows.length ** 2 * program.cost.length;
  for (let node = ordered.pop(); node; node = plunge.pop() ?? ordered.pop()) {
    yield work;
    const started = budget.meter.work;
    spend(budget, 10_000);
    if (node.bound !== undefined && reaches(node.bound, incumbent.cutoff())) continue;
    const split = solveNode(node.program, node.start, incumbent, budget, options.priority);
    options.onNodes?.(1);
    work = budget.meter.work - started;
    if (split === "closed") continue;
    if (split === "unbounded" || ordered.length + plunge.length > capacity) return false;
    const { column, below, bound, start } = split;
    const { lower, upper } = node.program;
    const children = [{ lower: lower.with(column, below + 1n) }, { upper: upper.with(column, below) }];
    const hasRoom = plunge.length === 0 && ordered.length < Math.min(capacity / 2, MOST_ORDERED);
    for (const child of children) {
      const open = { program: { ...node.program, ...child }, start, bound };
      if (hasRoom) insert(ordered, open, bound);
      else plunge.push(open);
    }
    if (hasRoom) incumbent.raise(ordered[ordered.length - 1].bound ?? bound);
  }
  return true;
}
