// The open nodes. Those of the current plunge are on a stack, with their parents' tableaux; the others are parked in a
// heap, least bound first, and start again from the root's tableau.
// Rounding: none. The nodes' proved bounds are only copied and compared.

import { Arena, newPool, Pool, record, Vector, vector } from "../../core/memory";
import { Change } from "./box";
import { Tableau } from "./tableau";

@unmanaged
export class Node {
  /** The parent's box. The node adds x[column] <= target if it is the down branch, and x[column] >= target if not. */
  history: Change;
  column: i32;
  isDown: bool;
  target: f64;
  /** How far the branching pushed the column from its value in the parent; 0 once the pseudo-costs have recorded the gain. */
  distance: f64;
  /** Proved: no feasible point of the node costs less. */
  bound: f64;
  parentObjective: f64;
  /** An ancestor's tableau. If it is not shared, the node may pivot in it. */
  tableau: Tableau;
  depth: i32;
  isShared: bool;
}

@unmanaged
export class OpenNodes {
  pool: Pool<Node>;
  stack: Vector<Node>;
  stacked: i32;
  heap: Vector<Node>;
  parked: i32;
}

export function newOpenNodes(arena: Arena, capacity: i32): OpenNodes {
  const open = record<OpenNodes>(arena);
  open.pool = newPool<Node>(arena, capacity);
  open.stack = vector<Node>(arena, capacity);
  open.heap = vector<Node>(arena, capacity);
  return open;
}

export function copyNode(target: Node, source: Node): void {
  memory.copy(changetype<usize>(target), changetype<usize>(source), offsetof<Node>());
}

export function park(open: OpenNodes, node: Node): void {
  const heap = open.heap;
  let at = open.parked++;
  for (; at > 0 && node.bound <= heap[(at - 1) >> 1].bound; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = node;
}

export function unpark(open: OpenNodes): Node {
  const heap = open.heap;
  const first = heap[0];
  const last = heap[--open.parked];
  let at = 0;
  for (let child = 1; child < open.parked; child = 2 * at + 1) {
    if (child + 1 < open.parked && heap[child + 1].bound < heap[child].bound) child++;
    if (last.bound <= heap[child].bound) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
  return first;
}

/** The least bound of an open node. A child's bound is never below its parent's, so the stack's is at its bottom. */
export function leastBound(open: OpenNodes): f64 {
  return min(open.stacked > 0 ? open.stack[0].bound : Infinity, open.parked > 0 ? open.heap[0].bound : Infinity);
}
