// Estimates a subtree's work from the depth of its top: the work done below that depth, over the nodes that were split there. Rounding:
// the estimates only choose which nodes the host is offered, so their errors cannot change an answer.
import { Arena, record, Vector, zeroVector } from "../../core/memory";

/** Deeper nodes count as this deep. */
const DEEPEST = 63;

@unmanaged
export class Subtrees {
  work: Vector<f64>;
  splits: Vector<f64>;
}

export function newSubtrees(arena: Arena): Subtrees {
  const subtrees = record<Subtrees>(arena);
  subtrees.work = zeroVector<f64>(arena, DEEPEST + 1);
  subtrees.splits = zeroVector<f64>(arena, DEEPEST + 1);
  return subtrees;
}

export function noteWork(subtrees: Subtrees, depth: i32, work: f64): void {
  subtrees.work[min(depth, DEEPEST)] += work;
}

export function noteSplit(subtrees: Subtrees, depth: i32): void {
  subtrees.splits[min(depth, DEEPEST)] += 1;
}

export function subtreeWork(subtrees: Subtrees, depth: i32): f64 {
  let below: f64 = 0;
  for (let deeper = depth + 1; deeper <= DEEPEST; deeper++) below += subtrees.work[deeper];
  return below / max(1, subtrees.splits[min(depth, DEEPEST)]);
}

/** The depth down to which subtrees take at least `work`; -1 if not even the whole tree has. */
export function depthWorth(subtrees: Subtrees, work: f64): i32 {
  let depth = 0;
  while (depth < DEEPEST && subtreeWork(subtrees, depth) >= work) depth++;
  return depth - 1;
}
